"""Plots of the dual active bridge. Each draws on the axes that it is given, and returns them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from relialib.base.units import FloatArray
from relialib.electrothermal.topologies.dab.phase_shifted_circuit import Interval, PhaseShiftedWaveforms
from relialib.electrothermal.topologies.dab.steady_state import Waveforms
from relialib.electrothermal.topologies.dab.topology import DualActiveBridge
from relialib.plot.style import COLOURS

PART_COLOURS = {"HV": COLOURS["blue"], "LV": COLOURS["red"]}
LEADING_COLOUR = COLOURS["sky"]  # of the HV bridge's leading leg
LABEL_REACH = 0.42  # how far a contour's label may lie from the centre, as a share of the panel's size


def plot_bridge_voltages(axes: Axes, converter: DualActiveBridge, waves: Waveforms) -> Axes:
    """Draw the voltages of both bridges over a switching period.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    converter : DualActiveBridge
        The converter that the waveforms belong to.
    waves : Waveforms
        Half a period of it. The first operating point is drawn.
    """
    hv = waves.hv_level[0] * converter.input_voltage
    lv = waves.lv_level[0] * converter.turns_ratio * waves.output_voltage[0]
    microseconds = 1e6 * np.append(waves.time[0], waves.time[0] + 0.5 / converter.switching_frequency)
    axes.plot(microseconds, np.append(hv, -hv), color=PART_COLOURS["HV"], label="HV bridge")
    axes.plot(microseconds, np.append(lv, -lv), color=PART_COLOURS["LV"], label="LV bridge × N")
    axes.set(ylabel="Voltage [V]")
    return axes


def plot_half_period(axes: Axes, waves: PhaseShiftedWaveforms, turns_ratio: float) -> Axes:
    """Draw the currents of a phase-shifted bridge over half a switching period, with its five stages numbered.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    waves : PhaseShiftedWaveforms
        The currents. The first operating point is drawn.
    turns_ratio : float
        The transformer's ratio N, which refers the output inductor's current to the HV side.
    """
    edges = 1e6 * np.append(0, waves.widths[0].cumsum())
    edges = np.delete(edges, Interval.FREEWHEELING)  # The leading leg's dead time is part of the freewheeling.
    for number, (start, end) in enumerate(pairwise(edges), 1):
        axes.axvspan(start, end, color="#f0f0f0" if number % 2 else "white", zorder=0)
        axes.text((start + end) / 2, 1.02, str(number), ha="center", transform=axes.get_xaxis_transform())
    microseconds = 1e6 * waves.time[0]
    referred_current = waves.inductor_current[0] / turns_ratio
    axes.plot(microseconds, referred_current, "--", color=PART_COLOURS["LV"], label="output inductor / N")
    axes.plot(microseconds, waves.current[0], color=PART_COLOURS["HV"], label="HV winding")
    axes.set(xlabel="Time [µs]", ylabel="Current [A]", xlim=(0, microseconds[-1]))
    axes.grid(axis="x", visible=False)
    axes.legend(loc="lower center")
    return axes


def plot_jacobian(axes: Sequence[Axes], jacobian: FloatArray, mesh: Sequence[FloatArray], part: str) -> Sequence[Axes]:
    """Draw four maps of how a junction's mean temperature and swing change with load and ambient.

    Parameters
    ----------
    axes : sequence of Axes
        Four panels.
    jacobian : array
        The derivatives at each point of the mesh. The first index picks the mean or the swing, and the second the
        derivative by load [K/W] or by ambient [K/K].
    mesh : (array, array)
        Load [W] and ambient temperature [°C], from `numpy.meshgrid`.
    part : str
        The part's name, for the titles.
    """
    for row, symbol in enumerate(["T_j", r"\Delta T_j"]):
        by_load, by_ambient = jacobian[row]
        plot_map(axes[2 * row], 1e3 * by_load, mesh, rf"{part}: $\partial {symbol}/\partial P$ [K/kW]")
        plot_map(axes[2 * row + 1], by_ambient, mesh, rf"{part}: $\partial {symbol}/\partial T_a$ [K/K]")
    return axes


def plot_map(axes: Axes, values: FloatArray, mesh: Sequence[FloatArray], title: str) -> Axes:
    """Draw labelled contours of a quantity over load and ambient. Darker is further from zero.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    values : array
        The quantity at each point of the mesh.
    mesh : (array, array)
        Load [W] and ambient temperature [°C], from `numpy.meshgrid`.
    title : str
        The quantity's name and unit.
    """
    load, ambient = mesh
    levels = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(values.min(), values.max())
    shades = "Oranges" if values.mean() > 0 else "Oranges_r"
    axes.contourf(load / 1e3, ambient, values, levels, cmap=shades, alpha=0.55)
    lines = axes.contour(load / 1e3, ambient, values, levels, colors="black", linewidths=0.7, linestyles="solid")
    for level, path in zip(np.asarray(lines.levels), lines.get_paths(), strict=True):
        _label_contour(axes, level, np.asarray(path.vertices))
    axes.set(xlabel="Load [kW]", ylabel="Ambient [°C]", title=title)
    axes.grid(False)
    axes.label_outer()
    return axes


def _label_contour(axes: Axes, level: float, points: FloatArray) -> None:
    """Label a contour where it is nearest the centre, unless it keeps so near the frame that the label would be cut."""
    off_centre = np.abs((points - axes.dataLim.min) / axes.dataLim.size - 0.5)
    inside = (off_centre < LABEL_REACH).all(axis=1)
    if inside.any():
        x, y = points[inside][np.hypot(*off_centre[inside].T).argmin()]
        text = f"{level:.4g}".replace("-", "\N{MINUS SIGN}")
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
        axes.text(x, y, text, ha="center", va="center", fontsize=11, bbox=backing)
