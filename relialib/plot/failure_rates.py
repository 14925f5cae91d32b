"""Plots of failure rates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relialib.base.units import FIT
from relialib.plot.style import COLOURS, plain_log_ticks
from relialib.reliability.distributions import LifeDistribution

BATHTUB_STYLES: dict[str, dict[str, Any]] = {
    "constant": {"color": COLOURS["green"], "linestyle": "--"},
    "wear-out": {"color": COLOURS["blue"]},
    "total": {"color": COLOURS["red"]},
}


def plot_failure_rate(axes: Axes, life: LifeDistribution, until: float, **style: Any) -> Axes:
    """Draw a hazard rate in FIT up to an age [years], on a logarithmic scale."""
    ages = np.linspace(0, until, 400)
    axes.plot(ages, np.maximum(life.hazard(ages) / FIT, 1e-30), **style)
    axes.set(xlabel="Age [years]", ylabel="Failure rate [FIT]", xlim=(0, until), yscale="log", ylim=(1, 1e5))
    plain_log_ticks(axes.yaxis)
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
