"""Pictures that explain the chain: its steps, the inside of a power module, and rainflow counting at work."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from relialib.plot.style import COLOURS

# From the bottom up: name, half width, thickness, colour.
_LAYERS = (
    ("heat sink", 4.0, 0.7, "#d0d0d0"),
    ("copper baseplate", 3.6, 0.6, "#e8b98a"),
    ("", 3.0, 0.14, COLOURS["grey"]),
    ("ceramic, clad with copper", 3.0, 0.55, "#f3efe0"),
    ("", 1.0, 0.14, COLOURS["grey"]),
    ("silicon chip", 1.0, 0.45, COLOURS["sky"]),
)


def label_step(axes: Axes, words: str, *, last: bool = False) -> Axes:
    """Title a panel as one step of the chain, in an arrow that points to the next."""
    box = {"boxstyle": "round,pad=0.45" if last else "rarrow,pad=0.3", "facecolor": "#dceefa", "edgecolor": "none"}
    axes.set_title(words, bbox=box, pad=16, fontweight="bold")
    return axes


def draw_module(axes: Axes) -> Axes:
    """Draw a section through a power module, not to scale, and point to the joints that crack."""
    tops = np.cumsum([thickness for _, _, thickness, _ in _LAYERS])
    for (name, half, thickness, colour), top in zip(_LAYERS, tops, strict=True):
        axes.add_patch(Rectangle((-half, top - thickness), 2 * half, thickness, facecolor=colour, edgecolor="black"))
        axes.text(0, top - thickness / 2, name, ha="center", va="center")
    along = np.linspace(0, 1, 50)
    arch = tops[5] + (tops[3] - tops[5]) * along + 0.9 * np.sin(np.pi * along) + 0.05
    axes.plot([0.1, *(0.5 + 1.9 * along), 2.8], [arch[0], *arch, arch[-1]], color="#8a8a8a", linewidth=4)
    axes.text(2.3, tops[5] + 0.45, "aluminium bond wire")
    arrow = {"arrowstyle": "->", "color": COLOURS["red"], "linewidth": 1.8}
    for words, joint, place in (
        ("the wire lifts off", (0.1, tops[5] + 0.06), (-2.4, tops[5] + 0.6)),
        ("the solder cracks", (-1.0, tops[4] - 0.05), (-2.4, tops[4] + 0.3)),
    ):
        axes.annotate(words, joint, place, ha="right", va="center", color=COLOURS["red"], arrowprops=arrow)
    axes.set(xlim=(-5.5, 5.5), ylim=(-0.1, tops[5] + 1))
    axes.set_axis_off()
    return axes


def plot_rainflow_step(
    axes: Axes, reversals: ArrayLike, still_open: Sequence[int], closed: Sequence[tuple[int, int]]
) -> Axes:
    """Draw reversals [°C] part way through a count: those still open, and each closed pair, all by their index."""
    levels = np.asarray(reversals)
    axes.plot(levels, ".-", color="#c4c4c4", linewidth=1.2, label="signal")
    axes.plot(still_open, levels[list(still_open)], "o-", color=COLOURS["blue"], label="still open")
    axes.plot([], [], "o-", color=COLOURS["red"], label="closed cycle")
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for pair in closed:
        ends = levels[list(pair)]
        axes.plot(pair, ends, "o-", color=COLOURS["red"])
        swing, lower = f"{np.ptp(ends):g} K", (pair[int(ends.argmin())], ends.min())
        axes.annotate(
            swing, lower, (0, -7), textcoords="offset points", ha="center", va="top", color=COLOURS["red"], bbox=backing
        )
    axes.set(xlabel="Reversal", ylabel="Junction [°C]", xticks=range(len(levels)))
    return axes
