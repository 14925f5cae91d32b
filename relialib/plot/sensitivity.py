"""Plots of how much each input moves the life."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from relialib.plot.labels import label
from relialib.plot.style import COLOURS, plain_log_ticks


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
