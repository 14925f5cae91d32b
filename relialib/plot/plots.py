"""Plots of the chain's results. Each draws on the axes that it is given, and returns them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike, NDArray

from relialib.base.units import FloatArray
from relialib.plot.style import COLOURS, mark_durations, plain_log_ticks
from relialib.reliability.distributions import LifeDistribution
from relialib.study.records import PartStress
from relialib.wearout.cycles import Cycles
from relialib.wearout.extrapolation import Extrapolation

MOST_POINTS = 4000
EVERY = slice(None)


def plot_series(axes: Axes, time: ArrayLike, values: ArrayLike, **style: Any) -> Axes:
    """Draw a series. A long one is drawn as the band between its extremes, which looks the same and is quick."""
    time, values = np.asarray(time), np.asarray(values)
    if len(values) <= MOST_POINTS:
        axes.plot(time, values, **{"linewidth": 1.5, **style})
    else:
        starts = np.arange(0, len(values), len(values) // 1000)
        low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        band = axes.fill_between(time[starts], low, high, **{"linewidth": 0.5, **style})
        band.set_edgecolor(band.get_facecolor())
    axes.margins(x=0)
    return axes


def plot_envelope(
    axes: Axes, time: FloatArray, part: PartStress, chosen: NDArray[np.bool_] | slice = EVERY, **style: Any
) -> Axes:
    """Draw a part's temperature at the chosen times as a line, and its ripple within each sample as a band."""
    (line,) = axes.plot(time[chosen], part.temperature[chosen], **{"linewidth": 1.2, **style})
    if part.envelope:
        valley, peak = part.envelope
        axes.fill_between(time[chosen], valley[chosen], peak[chosen], color=line.get_color(), alpha=0.3, linewidth=0)
    axes.margins(x=0)
    return axes


def plot_unreliability(axes: Axes, life: LifeDistribution, until: float, top: float = 100.0, **style: Any) -> Axes:
    """Draw the percentage failed up to an age [years], with guides at B1 and B10 if `top` [%] leaves them room."""
    ages = np.linspace(0, until, 400)
    if not axes.lines:
        for percent in (1, 10) if top <= 40 else (10,):
            axes.axhline(percent, color=COLOURS["grey"], linewidth=0.8, linestyle=":")
    axes.plot(ages, 100 * life.unreliability(ages), **style)
    axes.set(xlabel="Age [years]", ylabel="Failed [%]", xlim=(0, until), ylim=(0, top))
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


def plot_cycle_histogram(axes: Axes, cycles: Cycles, **style: Any) -> Axes:
    """Draw a year's number of cycles against their swing."""
    counts, edges = np.histogram(cycles.swing, 40, (0, cycles.swing.max()), weights=cycles.count)
    axes.stairs(counts, edges, **{"fill": True, **style})
    axes.set(xlabel="Swing [K]", ylabel="Cycles a year", yscale="log")
    return axes


def plot_damage_map(axes: Axes, outside: Extrapolation) -> Axes:
    """Draw the share of damage over heating time and swing, with a frame around the model's tested range."""
    shares = np.ma.masked_less(100 * outside.damage_map, 0.01)
    mesh = axes.pcolormesh(outside.heating_edges, outside.swing_edges, shares, norm=LogNorm(0.01, 100), cmap="YlOrBr")
    plain_log_ticks(axes.figure.colorbar(mesh, ax=axes, label="Share of the damage [%]").ax.yaxis)
    times = [end for end in (*outside.tested.heating_time, *outside.heating_edges[[0, -1]]) if 0 < end < np.inf]
    swings = [end for end in (*outside.tested.swing, outside.swing_edges[-1]) if 0 < end < np.inf]
    x_limits, y_limits = (min(times) / 3, max(times) * 3), (0.0, 1.05 * max(swings))
    if np.isfinite([*outside.tested.heating_time, *outside.tested.swing]).any():
        (left, right), (low, high) = (
            np.clip(outside.tested.heating_time, *x_limits),
            np.clip(outside.tested.swing, *y_limits),
        )
        frame = Rectangle(
            (left, low), right - left, high - low, fill=False, color=COLOURS["blue"], lw=2, label="tested"
        )
        axes.legend(handles=[axes.add_patch(frame)], loc="upper right")
    axes.set(xscale="log", xlabel="Heating time [s]", ylabel="Swing [K]", xlim=x_limits, ylim=y_limits)
    return mark_durations(axes)


def plot_ranges(axes: Axes, ranges: Mapping[str, Sequence[float]], reference: float) -> Axes:
    """Draw the range of B10 [years] that each effect spans, the widest on top, around a reference."""
    ordered = sorted(ranges, key=lambda name: max(ranges[name]) / min(ranges[name]))
    for row, name in enumerate(ordered):
        low, high = min(ranges[name]), max(ranges[name])
        axes.barh(row, high - low, left=low, height=0.6, color=COLOURS["sky"])
        axes.plot(ranges[name], [row] * len(ranges[name]), "|", color=COLOURS["blue"], markersize=14)
        ratio = f"× {high / low:,.0f}" if high / low >= 10 else f"× {high / low:.2f}"
        axes.annotate(ratio, (high, row), (6, 0), textcoords="offset points", va="center")
    axes.axvline(reference, color="black", linewidth=1)
    axes.set_yticks(range(len(ordered)), ordered)
    axes.set(xscale="log", xlabel="Converter B10 [years]")
    axes.use_sticky_edges = False
    axes.margins(x=0.17)
    plain_log_ticks(axes.xaxis)
    return axes
