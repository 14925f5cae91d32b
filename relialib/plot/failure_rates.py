"""Plots of failure rates. One FIT is one failure in 10⁹ hours."""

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
"""The lines of a bathtub curve: the constant rate of random failures, the rate of wear-out, and their sum."""


def plot_failure_rate(axes: Axes, life: LifeDistribution, until: float, **style: Any) -> Axes:
    """Draw the rate [FIT] at which the survivors fail against their age, on a logarithmic scale.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    life : LifeDistribution
        The distribution of lives [years].
    until : float
        The highest age to show [years].
    **style
        Passed to matplotlib, such as `color` or `label`.

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import BATHTUB_STYLES, new_figure, plot_failure_rate
    >>> figure, axes = new_figure()
    >>> axes = plot_failure_rate(axes, rl.Weibull(shape=3, scale=40), until=30, **BATHTUB_STYLES["wear-out"])
    """
    ages = np.linspace(0, until, 400)
    axes.plot(ages, np.maximum(life.hazard(ages) / FIT, 1e-30), **style)  # Zero has no logarithm.
    axes.set(xlabel="Age [years]", ylabel="Failure rate [FIT]", xlim=(0, until), yscale="log", ylim=(1, 1e5))
    plain_log_ticks(axes.yaxis)
    return axes


def plot_rates_by_cause(axes: Axes, rates: Mapping[str, Mapping[str, float]]) -> Axes:
    """Draw each part's constant failure rate as a bar, stacked by cause.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    rates : dict
        For each part, the rate of one device by each cause [FIT].

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import new_figure, plot_rates_by_cause
    >>> figure, axes = new_figure()
    >>> axes = plot_rates_by_cause(axes, {"IGBT": {"thermal": 30, "humidity": 5}, "diode": {"thermal": 12}})
    """
    stacked = np.zeros(len(rates))
    causes = dict.fromkeys(cause for by_cause in rates.values() for cause in by_cause)
    for cause in causes:
        heights = [by_cause.get(cause, 0.0) for by_cause in rates.values()]
        axes.bar(list(rates), heights, bottom=stacked, label=cause)
        stacked = stacked + heights
    axes.set(xlabel="Part", ylabel="Rate of one device [FIT]", ylim=(0, 1.1 * stacked.max() or 1))
    return axes
