"""Plots of counted thermal cycles, and of the damage that they do."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle

from relialib.plot.style import COLOURS, course_style, mark_durations, plain_log_ticks
from relialib.wearout.cycles import Cycles
from relialib.wearout.extrapolation import Extrapolation


def plot_cycle_histogram(axes: Axes, cycles: Cycles, **style: Any) -> Axes:
    """Draw how many cycles a year has of each temperature swing, on a logarithmic scale.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    cycles : Cycles
        The swings [K] and their counts [1/year].
    **style
        Passed to matplotlib, such as `color`, `label` or `fill`.

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import new_figure, plot_cycle_histogram
    >>> cycles = rl.Cycles.of(swing=[5, 20, 60], minimum=25, heating_time=10, count=[1e5, 3000, 365])
    >>> figure, axes = new_figure()
    >>> axes = plot_cycle_histogram(axes, cycles)
    """
    counts, edges = np.histogram(cycles.swing, bins=40, range=(0, cycles.swing.max()), weights=cycles.count)
    axes.stairs(counts, edges, **{"fill": True, **style})
    axes.set(xlabel="Swing [K]", ylabel="Cycles a year", yscale="log")
    return axes


@course_style()
def plot_damage_map(axes: Axes, outside: Extrapolation) -> Axes:
    """Draw the share of the damage [%] that cycles of each heating time [s] and swing [K] do.

    A frame marks the cycles with which the lifetime model was tested. Outside it, the model is extrapolated.
    Shares below 0.01 % are left blank.

    Parameters
    ----------
    axes : Axes
        Where to draw. A colour bar is added beside it.
    outside : Extrapolation
        The map and the tested range, as `relialib.extrapolation` returns them.

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import new_figure, plot_damage_map
    >>> cycles = rl.Cycles.of(swing=[20, 60], minimum=25, heating_time=[2, 3600], count=[1e5, 365])
    >>> figure, axes = new_figure()
    >>> axes = plot_damage_map(axes, rl.extrapolation(cycles, rl.BAYERER))
    """
    shares = np.ma.masked_less(100 * outside.damage_map, 0.01)
    mesh = axes.pcolormesh(outside.heating_edges, outside.swing_edges, shares, norm=LogNorm(0.01, 100), cmap="YlOrBr")
    colour_bar = axes.figure.colorbar(mesh, ax=axes, label="Share of the damage [%]")
    plain_log_ticks(colour_bar.ax.yaxis)

    # The view holds the whole map, and each end of the tested range that is known.
    times = [end for end in (*outside.tested.heating_time, *outside.heating_edges) if 0 < end < np.inf]
    swings = [end for end in (*outside.tested.swing, *outside.swing_edges) if 0 < end < np.inf]
    axes.set(xscale="log", xlim=(min(times) / 3, max(times) * 3), ylim=(0.0, 1.05 * max(swings)))
    axes.set(xlabel="Heating time [s]", ylabel="Swing [K]")

    if np.isfinite([outside.tested.heating_time, outside.tested.swing]).any():
        left, right = np.clip(outside.tested.heating_time, *axes.get_xlim())
        low, high = np.clip(outside.tested.swing, *axes.get_ylim())
        box = Rectangle((left, low), right - left, high - low, fill=False, color=COLOURS["blue"], lw=2, label="tested")
        axes.add_patch(box)
        axes.legend(handles=[box], loc="upper right")
    return mark_durations(axes)
