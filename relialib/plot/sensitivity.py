"""Plots of how much each input or assumption moves the life."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from relialib.plot.labels import label
from relialib.plot.style import COLOURS, plain_log_ticks


def plot_tornado(axes: Axes, sensitivities: Mapping[str, float]) -> Axes:
    """Draw a tornado chart: a bar for the sensitivity of B10 to each input, with the strongest on top.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    sensitivities : dict
        The change of B10 [%] when an input rises by 1 %, by the input's study key or its name.

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import new_figure, plot_tornado
    >>> figure, axes = new_figure()
    >>> axes = plot_tornado(axes, {"load.power": -6.1, "converter.dc_voltage": -1.5})
    >>> [tick.get_text() for tick in axes.get_yticklabels()]
    ['DC voltage', 'Load']
    """
    names = sorted(sensitivities, key=lambda name: abs(sensitivities[name]))
    values = [sensitivities[name] for name in names]
    colours = [COLOURS["blue" if value > 0 else "red"] for value in values]
    bars = axes.barh(range(len(names)), values, height=0.65, color=colours)
    texts = [f"{value:+.2f}".replace("-", "\N{MINUS SIGN}") if abs(value) >= 0.005 else "0.00" for value in values]
    axes.bar_label(bars, texts, padding=4, fontsize=11)
    axes.axvline(0, color="black", linewidth=1)
    axes.set_yticks(range(len(names)), [label(name) for name in names])
    axes.grid(False, axis="y")
    low, high = min([0.0, *values]), max([0.0, *values])
    room = 0.24 * (high - low) or 1.0  # for the texts at the bars' ends
    axes.set(xlabel="Change of B10 [%] for +1 % of the input", xlim=(low - room, high + room))
    return axes


def plot_ranges(axes: Axes, ranges: Mapping[str, Sequence[float]], reference: float) -> Axes:
    """Draw the range of B10 that the choices for each assumption span, with the widest on top.

    Each bar is marked with the ratio of its longest life to its shortest.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    ranges : dict
        The B10 lives [years] that the choices give, by the assumption's label.
    reference : float
        The B10 life [years] to mark with a vertical line.

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import new_figure, plot_ranges
    >>> figure, axes = new_figure()
    >>> axes = plot_ranges(axes, {"Lifetime model": [4, 20, 200], "Seed": [19, 21]}, reference=20)
    >>> [text.get_text() for text in axes.texts]
    ['× 1.11', '× 50']
    """
    names = sorted(ranges, key=lambda name: max(ranges[name]) / min(ranges[name]))
    for row, name in enumerate(names):
        low, high = min(ranges[name]), max(ranges[name])
        axes.barh(row, high - low, left=low, height=0.6, color=COLOURS["sky"])
        axes.plot(ranges[name], [row] * len(ranges[name]), "|", color=COLOURS["blue"], markersize=14)
        ratio = f"× {high / low:,.0f}" if high / low >= 10 else f"× {high / low:.2f}"
        axes.annotate(ratio, (high, row), xytext=(6, 0), textcoords="offset points", va="center")
    axes.axvline(reference, color="black", linewidth=1)
    axes.set_yticks(range(len(names)), names)
    axes.set(xscale="log", xlabel="Converter B10 [years]")
    axes.use_sticky_edges = False  # Otherwise the bars' left ends get no margin.
    axes.margins(x=0.17)
    plain_log_ticks(axes.xaxis)
    return axes
