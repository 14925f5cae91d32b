"""Pictures that explain an idea."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle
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


ALUMINIUM = "#c4c4c4"
_POINTER = {"arrowstyle": "->", "color": "black", "linewidth": 1.2}


def draw_bond(axes: Axes, cracked: float) -> Axes:
    """Draw the foot of a bond wire on its chip, with a share of the joint cracked from both ends. At 1 it lifts."""
    lift, half = 0.3 * (cracked >= 1), 1.2
    axes.add_patch(Rectangle((-2.2, -0.8), 4.9, 0.8, facecolor=COLOURS["sky"], edgecolor="black"))
    axes.text(0.25, -0.42, "silicon chip", ha="center", va="center")
    outline = [(-half, 0), (half, 0), (2.6, 1.25), (2.1, 1.8), (0.85, 0.7), (-0.9, 0.7), (-1.45, 0.4)]
    axes.add_patch(Polygon(np.add(outline, (0, lift)), facecolor=ALUMINIUM, edgecolor="black"))
    axes.text(-0.1, 0.4 + lift, "aluminium", ha="center", va="center")
    along = np.linspace(0, min(cracked, 1), 2 + int(24 * cracked))
    for side in (-1, 1) if cracked else ():
        zigzag = 0.05 + 0.035 * (-1) ** np.arange(len(along))
        axes.plot(side * half * (1 - along), zigzag, color=COLOURS["red"], linewidth=2.5)
    if not cracked:
        for height, reach in ((1.0, 1.3), (-1.05, 0.35)):
            arrow = {"arrowstyle": "<->", "color": COLOURS["red"], "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", (-0.2 - reach, height), (-0.2 + reach, height), arrowprops=arrow)
        axes.text(-0.2, 1.2, "expands much", ha="center", color=COLOURS["red"])
        axes.text(-0.2, -1.25, "expands little", ha="center", va="top", color=COLOURS["red"])
    elif cracked < 1:
        axes.annotate("crack", (-half, 0.08), (-1.9, 1.15), color=COLOURS["red"], arrowprops=_POINTER)
    axes.set(xlim=(-2.4, 2.9), ylim=(-1.7, 2.2), aspect="equal")
    axes.set_axis_off()
    return axes


def draw_capacitor(axes: Axes, wet: float) -> Axes:
    """Draw a section through an electrolytic capacitor whose winding still holds a share of its liquid."""
    axes.add_patch(FancyBboxPatch((-1.2, 0), 2.4, 3.2, "round,pad=0.1", facecolor="white", edgecolor="black", lw=2.5))
    axes.add_patch(Rectangle((-1.0, 0.6), 2.0, 2.45, facecolor="#f3efe0"))
    axes.add_patch(Rectangle((-1.0, 0.6), 2.0, 2.45 * wet, facecolor=COLOURS["sky"]))
    axes.vlines(np.linspace(-1, 1, 9), 0.6, 3.05, color=COLOURS["grey"], linewidth=2)
    axes.add_patch(Rectangle((-1.25, -0.14), 2.5, 0.55, facecolor="#444444", zorder=3))
    axes.vlines([-0.5, 0.5], -1.0, 0.6, color=ALUMINIUM, linewidth=5, zorder=4)
    for x in (-0.95, 0.0, 0.95):
        vapour = {"arrowstyle": "->", "color": COLOURS["blue"], "linewidth": 1.8}
        axes.annotate("", (x, -0.85), (x, -0.2), arrowprops=vapour)
    labels = {"rolled foils": (1.0, 2.8), "paper, wet with\nelectrolyte": (0.87, 1.2), "rubber seal": (1.2, 0.15)}
    for words, (x, y) in labels.items():
        axes.annotate(words, (x, y), (1.8, y), va="center", arrowprops=_POINTER)
    axes.text(1.8, -0.6, "vapour escapes", va="center", color=COLOURS["blue"])
    axes.set(xlim=(-1.5, 4.6), ylim=(-1.1, 3.5), aspect="equal")
    axes.set_axis_off()
    return axes


# From the wind to the grid: each block, its colour, and what leaves it.
_BLOCKS = (
    ("Rotor and\ngenerator", "#e8e8e8", "slow AC"),
    ("Generator\nside", "#fbe3b0", "DC link"),
    ("Grid\nside", "#c5e0f2", "AC at 50 Hz"),
    ("Grid", "#e8e8e8", ""),
)


def draw_back_to_back(axes: Axes) -> Axes:
    """Draw the path of the power from the generator to the grid."""
    for place, (name, colour, output) in enumerate(_BLOCKS):
        axes.fill_between([place - 0.27, place + 0.27], -1, 1, facecolor=colour, edgecolor="black")
        axes.text(place, 0, name, ha="center", va="center")
        if output:
            axes.annotate("", (place + 0.73, 0), (place + 0.27, 0), arrowprops={"arrowstyle": "-|>", "color": "black"})
            axes.text(place + 0.5, 0.2, output, ha="center", fontsize="small")
    axes.set(xlim=(-0.35, 3.35), ylim=(-1.1, 1.1))
    axes.set_axis_off()
    return axes
