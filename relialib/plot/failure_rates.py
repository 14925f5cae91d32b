"""Plots of failure rates: by cause, by part and over a converter's whole life."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relialib.base.units import FIT, FloatArray
from relialib.plot.plots import plot_lives
from relialib.plot.style import COLOURS, plain_log_ticks
from relialib.reliability.distributions import LifeDistribution

SSAM_STYLES: dict[bool, dict[str, Any]] = {  # by whether it is logarithmic
    False: {"color": COLOURS["red"], "linestyle": "--", "label": "SSAM as printed"},
    True: {"color": "black", "linewidth": 1.5, "label": "logarithmic SSAM"},
}
BATHTUB_STYLES: dict[str, dict[str, Any]] = {
    "constant": {"color": COLOURS["green"], "linestyle": "--"},
    "wear-out": {"color": COLOURS["blue"]},
    "total": {"color": COLOURS["red"]},
}


def plot_ssam_density(axes: Axes, lives: FloatArray, ssam: Mapping[bool, LifeDistribution], until: float) -> Axes:
    """Draw simulated lives [years] under the densities by SSAM, keyed by whether it is logarithmic."""
    plot_lives(axes, lives, until, color=COLOURS["sky"], label="Monte Carlo")
    ages = np.linspace(0, until, 400)
    for logarithmic, life in ssam.items():
        axes.plot(ages, 100 * life.density(ages), **SSAM_STYLES[logarithmic])
    return axes


def plot_rates_by_cause(axes: Axes, rates: Mapping[str, Mapping[str, float]]) -> Axes:
    """Draw each part's constant rate [FIT] as a bar stacked by cause."""
    stacked = np.zeros(len(rates))
    for cause in dict.fromkeys(cause for causes in rates.values() for cause in causes):
        heights = np.array([causes.get(cause, 0.0) for causes in rates.values()])
        axes.bar(list(rates), heights, bottom=stacked, label=cause)
        stacked = stacked + heights
    axes.set(xlabel="Part", ylabel="Rate of one device [FIT]", ylim=(0, 1.1 * stacked.max() or 1))
    return axes


def plot_failure_rate(axes: Axes, life: LifeDistribution, until: float, **style: Any) -> Axes:
    """Draw a hazard rate in FIT up to an age [years], on a logarithmic scale."""
    ages = np.linspace(0, until, 400)
    axes.plot(ages, np.maximum(life.hazard(ages) / FIT, 1e-30), **style)
    axes.set(xlabel="Age [years]", ylabel="Failure rate [FIT]", xlim=(0, until), yscale="log", ylim=(1, 1e5))
    plain_log_ticks(axes.yaxis)
    return axes


def plot_early_failures(axes: Axes, life: LifeDistribution, first: float, last: float, **style: Any) -> Axes:
    """Draw the percentage failed between two ages [years] on logarithmic scales, which spread out the early tail."""
    ages = np.geomspace(first, last, 300)
    axes.plot(ages, np.maximum(100 * life.unreliability(ages), 1e-30), **style)
    axes.set(xscale="log", yscale="log", xlabel="Age [years]", ylabel="Failed [%]")
    axes.set(xlim=(first, last), ylim=(0.1, 110))
    plain_log_ticks(axes.xaxis, dense=True)
    plain_log_ticks(axes.yaxis)
    return axes
