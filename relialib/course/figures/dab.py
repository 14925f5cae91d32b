"""Plots of the dual active bridge. Each draws on the axes that it is given, and returns them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.ticker import MaxNLocator

from relialib.base.units import FloatArray
from relialib.electrothermal.topologies.dab.circuit import Waveforms
from relialib.electrothermal.topologies.dab.phase_shifted_circuit import Interval, PhaseShiftedWaveforms
from relialib.electrothermal.topologies.dab.topology import DualActiveBridge
from relialib.plot.style import COLOURS

PART_COLOURS = {"HV": COLOURS["blue"], "LV": COLOURS["red"]}
LEADING_COLOUR = COLOURS["sky"]
LABEL_REACH = 0.42  # of a panel's size, from its centre


def plot_bridge_voltages(axes: Axes, converter: DualActiveBridge, waves: Waveforms) -> Axes:
    """Draw the voltages of both bridges over a period of the first operating point."""
    voltages = {
        "HV": waves.hv_level[0] * converter.input_voltage,
        "LV": waves.lv_level[0] * converter.turns_ratio * waves.output_voltage[0],
    }
    time = _whole_period(converter, waves)
    for (name, voltage), label in zip(voltages.items(), ("HV bridge", "LV bridge × N"), strict=True):
        axes.plot(time, np.append(voltage, -voltage), color=PART_COLOURS[name], label=label)
    axes.set(ylabel="Voltage [V]")
    return axes


def plot_waveforms(axes: Sequence[Axes], converter: DualActiveBridge, waves: Waveforms) -> Sequence[Axes]:
    """Draw a period of the first operating point on two axes: the bridges' voltages, and the current they drive."""
    plot_bridge_voltages(axes[0], converter, waves)
    time = _whole_period(converter, waves)
    axes[1].plot(time, np.append(waves.current[0], -waves.current[0]), color="black")
    axes[1].set(xlabel="Time [µs]", ylabel="HV current [A]", xlim=(0, time[-1]))
    return axes


def _whole_period(converter: DualActiveBridge, waves: Waveforms) -> FloatArray:
    """Return the times [µs] of both half periods."""
    return np.append(1e6 * waves.time[0], 1e6 * (waves.time[0] + 0.5 / converter.switching_frequency))


def plot_half_period(axes: Axes, waves: PhaseShiftedWaveforms, turns_ratio: float) -> Axes:
    """Draw the first operating point of a phase-shifted bridge over half a period, with its five stages numbered."""
    time, ends = 1e6 * waves.time[0], 1e6 * np.append(0, waves.widths[0].cumsum())
    stages = np.delete(ends, Interval.FREEWHEELING)  # The leading leg's dead time is part of the freewheeling.
    for number, (start, end) in enumerate(pairwise(stages), 1):
        axes.axvspan(start, end, color="#f0f0f0" if number % 2 else "white", zorder=0)
        axes.text((start + end) / 2, 1.02, str(number), ha="center", transform=axes.get_xaxis_transform())
    axes.plot(
        time, waves.inductor_current[0] / turns_ratio, "--", color=PART_COLOURS["LV"], label="output inductor / N"
    )
    axes.plot(time, waves.current[0], color=PART_COLOURS["HV"], label="HV winding")
    axes.set(xlabel="Time [µs]", ylabel="Current [A]", xlim=(0, time[-1]))
    axes.grid(axis="x", visible=False)
    axes.legend(loc="lower center")
    return axes


def plot_map(axes: Axes, values: FloatArray, mesh: Sequence[FloatArray], title: str) -> Axes:
    """Draw labelled contours over a mesh of load [W] and ambient [°C]. Darker is larger in size."""
    load, ambient = mesh
    levels = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(values.min(), values.max())
    shades = "Oranges" if values.mean() > 0 else "Oranges_r"
    axes.contourf(load / 1e3, ambient, values, levels, cmap=shades, alpha=0.55)
    lines = axes.contour(load / 1e3, ambient, values, levels, colors="black", linewidths=0.7, linestyles="solid")
    _label_contours(axes, lines)
    axes.set(xlabel="Load [kW]", ylabel="Ambient [°C]", title=title)
    axes.grid(False)
    axes.label_outer()
    return axes


def _label_contours(axes: Axes, lines: ContourSet) -> None:
    """Label each contour where it is furthest from the frame, unless that is so near that the label would be cut."""
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
    corner, size = axes.dataLim.min, axes.dataLim.size
    for level, path in zip(np.asarray(lines.levels), lines.get_paths(), strict=True):
        points = np.asarray(path.vertices)
        off_centre = np.abs((points - corner) / size - 0.5)
        if len(points) and (inside := (off_centre < LABEL_REACH).all(axis=1)).any():
            x, y = points[inside][np.hypot(*off_centre[inside].T).argmin()]
            text = f"{level:.4g}".replace("-", "\N{MINUS SIGN}")
            axes.text(x, y, text, ha="center", va="center", fontsize=11, bbox=backing)


def plot_jacobian(axes: Sequence[Axes], jacobian: FloatArray, mesh: Sequence[FloatArray], part: str) -> Sequence[Axes]:
    """Draw on four axes the derivatives of the mean and the swing, each by load [K/W] and by ambient, over a mesh."""
    for stress, panels, (by_load, by_ambient) in zip(
        ("T_j", r"\Delta T_j"), (axes[:2], axes[2:]), jacobian, strict=True
    ):
        plot_map(panels[0], 1e3 * by_load, mesh, rf"{part}: $\partial {stress}/\partial P$ [K/kW]")
        plot_map(panels[1], by_ambient, mesh, rf"{part}: $\partial {stress}/\partial T_a$ [K/K]")
    return axes
