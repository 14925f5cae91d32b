"""Plots of sensitivities. Each draws on the axes that it is given, and returns them."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from relialib.plot.labels import label
from relialib.plot.style import COLOURS


def plot_tornado(axes: Axes, sensitivities: Mapping[str, float]) -> Axes:
    """Draw each input's normalised sensitivity of B10 as a bar, the strongest on top."""
    names = sorted(sensitivities, key=lambda name: abs(sensitivities[name]))
    values = [sensitivities[name] for name in names]
    colours = [COLOURS["blue" if value > 0 else "red"] for value in values]
    bars = axes.barh(range(len(names)), values, height=0.65, color=colours)
    labels = [f"{value:+.2f}".replace("-", "\N{MINUS SIGN}") if abs(value) >= 0.005 else "0.00" for value in values]
    axes.bar_label(bars, labels, padding=4, fontsize=11)
    axes.axvline(0, color="black", linewidth=1)
    axes.set_yticks(range(len(names)), [label(name) for name in names])
    axes.grid(False, axis="y")
    low, high = min([0.0, *values]), max([0.0, *values])
    room = 0.24 * (high - low) or 1.0  # for the labels
    axes.set(xlabel="Change of B10 [%] for +1 % of the input", xlim=(low - room, high + room))
    return axes
