"""Plots of how lives are distributed."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relialib.base.units import FloatArray
from relialib.plot.style import COLOURS, plain_log_ticks
from relialib.reliability.distributions import LifeDistribution
from relialib.study.assessment import Assessment

SMALLEST_DRAWN = 0.002  # A part with a smaller share failed would lie on the axis.
SSAM_STYLES: dict[bool, dict[str, Any]] = {  # by whether it is logarithmic
    False: {"color": COLOURS["red"], "linestyle": "--", "label": "SSAM as printed"},
    True: {"color": "black", "linewidth": 1.5, "label": "logarithmic SSAM"},
}


def plot_unreliability(axes: Axes, life: LifeDistribution, until: float, top: float = 100.0, **style: Any) -> Axes:
    """Draw the percentage failed up to an age [years], with guides at B1 and B10 if `top` [%] leaves them room."""
    ages = np.linspace(0, until, 400)
    if not axes.lines:
        for percent in (1, 10) if top <= 40 else (10,):
            axes.axhline(percent, color=COLOURS["grey"], linewidth=0.8, linestyle=":")
    axes.plot(ages, 100 * life.unreliability(ages), **style)
    axes.set(xlabel="Age [years]", ylabel="Failed [%]", xlim=(0, until), ylim=(0, top))
    return axes


def plot_converter_unreliability(axes: Axes, result: Assessment) -> Axes:
    """Draw the converter's failures by each reading, what each part adds, and the intervals of B1 and B10."""
    until = 1.15 * result.b_life(20, empirical=True)
    lives = result.wear_out(empirical=True)
    plot_unreliability(axes, lives, until, 20, color="black", label="simulated lives", zorder=3)
    plot_unreliability(axes, result.wear_out(), until, 20, color="black", ls=":", label="Weibull fit")
    if result.constant_rates:
        total = result.all_failures(empirical=True)
        plot_unreliability(axes, total, until, 20, color="black", ls="--", label="with chance failures")
    for part in result.components if len(result.components) > 1 else ():
        if part.simulated_together.unreliability(until) > SMALLEST_DRAWN:
            label = f"{part.count} × {part.name}"
            plot_unreliability(axes, part.simulated_together, until, 20, linewidth=5, alpha=0.5, label=label)
    for percent in (1, 10):
        interval, named = result.interval(percent, empirical=True), "95 % interval" if percent == 1 else None
        axes.plot(interval, [percent] * 2, "|-", color=COLOURS["red"], ms=14, label=named, zorder=4)
    axes.set_yticks([1, 5, 10, 15, 20])
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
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


def plot_lives(axes: Axes, lives: FloatArray, until: float, fit: LifeDistribution | None = None, **style: Any) -> Axes:
    """Draw a histogram of lives [years] as a density of all of them, with a fitted distribution's."""
    counts, edges = np.histogram(lives, 60, (0, until))
    defaults: dict[str, Any] = {"fill": True, "alpha": 0.55, "label": "simulated lives"}
    axes.stairs(100 * counts / len(lives) / np.diff(edges), edges, **(defaults | style))
    if fit:
        ages = np.linspace(until / 400, until, 400)
        axes.plot(ages, 100 * fit.density(ages), color="black", label=f"{type(fit).__name__} fit")
    axes.set(xlabel="Life [years]", ylabel="Density [% a year]", xlim=(0, until))
    return axes


def plot_ssam_density(axes: Axes, lives: FloatArray, ssam: Mapping[bool, LifeDistribution], until: float) -> Axes:
    """Draw simulated lives [years] under the densities by SSAM, keyed by whether it is logarithmic."""
    plot_lives(axes, lives, until, color=COLOURS["sky"], label="Monte Carlo")
    ages = np.linspace(0, until, 400)
    for logarithmic, life in ssam.items():
        axes.plot(ages, 100 * life.density(ages), **SSAM_STYLES[logarithmic])
    return axes


def plot_probability_paper(axes: Axes, lives: FloatArray, fits: Mapping[str, LifeDistribution]) -> Axes:
    """Draw lives [years] and distributions on Weibull paper, where a Weibull is a straight line."""
    ordered = np.sort(lives)
    ranks = np.unique(
        np.concatenate([np.geomspace(1, len(ordered), 150), np.linspace(1, len(ordered), 60)]).astype(int)
    )
    axes.plot(ordered[ranks - 1], 100 * ranks / (len(ordered) + 1), ".", color="black", label="simulated lives")
    ages = np.geomspace(ordered[0] / 5, ordered[-1] * 1.2, 300)
    for label, fit in fits.items():
        axes.plot(ages, 100 * fit.unreliability(ages), label=label)
    to_paper = lambda percent: np.log(-np.log1p(-np.clip(percent / 100, 1e-15, 1 - 1e-15)))  # noqa: E731
    axes.set_yscale("function", functions=(to_paper, lambda height: -100 * np.expm1(-np.exp(height))))
    axes.set(xscale="log", xlabel="Life [years]", ylabel="Failed [%]", xlim=(ages[0], ages[-1]), ylim=(0.01, 99.99))
    axes.set_yticks(ticks := [0.01, 0.1, 1, 10, 50, 90, 99.9], [f"{tick:g}" for tick in ticks])
    plain_log_ticks(axes.xaxis, dense=True)
    axes.legend(loc="upper left")
    return axes
