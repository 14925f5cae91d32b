"""Plots of counted thermal cycles, and of the damage that they do."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle

from relialib.plot.style import COLOURS, mark_durations, plain_log_ticks
from relialib.wearout.cycles import Cycles
from relialib.wearout.extrapolation import Extrapolation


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
