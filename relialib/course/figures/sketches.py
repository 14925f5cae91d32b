"""Pictures that explain an idea. None is to scale. Each draws on the axes that it is given, and returns them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle
from numpy.typing import ArrayLike

from relialib.plot.style import COLOURS, course_style

ALUMINIUM = "#c4c4c4"
_RED = COLOURS["red"]
# The layers of a module, from the bottom up: name, half width, thickness, colour.
_LAYERS = (
    ("heat sink", 4.0, 0.7, "#d0d0d0"),
    ("copper baseplate", 3.6, 0.6, "#e8b98a"),
    ("", 3.0, 0.14, COLOURS["grey"]),
    ("ceramic, clad with copper", 3.0, 0.55, "#f3efe0"),
    ("", 1.0, 0.14, COLOURS["grey"]),
    ("silicon chip", 1.0, 0.45, COLOURS["sky"]),
)
# The blocks of a wind turbine, from the wind to the grid: name, colour, and what leaves it.
_BLOCKS = (
    ("Rotor and\ngenerator", "#e8e8e8", "slow AC"),
    ("Generator\nside", "#fbe3b0", "DC link"),
    ("Grid\nside", "#c5e0f2", "AC at 50 Hz"),
    ("Grid", "#e8e8e8", ""),
)


def label_step(axes: Axes, words: str, *, last: bool = False) -> Axes:
    """Title a panel as one step of a chain, in an arrow that points to the next.

    Parameters
    ----------
    axes : Axes
        The panel.
    words : str
        The step's name.
    last : bool
        Whether the chain ends here, so that the title gets a plain box.
    """
    box = {"boxstyle": "round,pad=0.45" if last else "rarrow,pad=0.3", "facecolor": "#dceefa", "edgecolor": "none"}
    axes.set_title(words, bbox=box, pad=16, fontweight="bold")
    return axes


@course_style()
def draw_module(axes: Axes) -> Axes:
    """Draw a section through a power module, and point to the joints that crack.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    """
    tops = np.cumsum([thickness for _, _, thickness, _ in _LAYERS])
    for (name, half, thickness, colour), top in zip(_LAYERS, tops, strict=True):
        axes.add_patch(Rectangle((-half, top - thickness), 2 * half, thickness, facecolor=colour, edgecolor="black"))
        axes.text(0, top - thickness / 2, name, ha="center", va="center")
    ceramic, solder, chip = tops[-3:]
    along = np.linspace(0, 1, 50)
    arch = chip + (ceramic - chip) * along + 0.9 * np.sin(np.pi * along) + 0.05
    axes.plot([0.1, *(0.5 + 1.9 * along), 2.8], [arch[0], *arch, arch[-1]], color="#8a8a8a", linewidth=4)
    axes.text(2.3, chip + 0.45, "aluminium bond wire")
    pointer: dict[str, Any] = {"ha": "right", "va": "center", "color": _RED, "arrowprops": _arrow(_RED, 1.8)}
    axes.annotate("the wire lifts off", (0.1, chip + 0.06), (-2.4, chip + 0.6), **pointer)
    axes.annotate("the solder cracks", (-1.0, solder - 0.05), (-2.4, solder + 0.3), **pointer)
    return _without_frame(axes, xlim=(-5.5, 5.5), ylim=(-0.1, chip + 1))


@course_style()
def draw_bond(axes: Axes, cracked: float) -> Axes:
    """Draw the foot of a bond wire on its chip, with cracks that grow from both ends.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    cracked : float
        The share of the joint that has cracked. At 0 arrows show how each side expands, and at 1 the wire lifts off.
    """
    half = 1.2  # of the joint's length
    lift = 0.3 if cracked >= 1 else 0.0
    axes.add_patch(Rectangle((-2.2, -0.8), 4.9, 0.8, facecolor=COLOURS["sky"], edgecolor="black"))
    axes.text(0.25, -0.42, "silicon chip", ha="center", va="center")
    outline = [(-half, 0), (half, 0), (2.6, 1.25), (2.1, 1.8), (0.85, 0.7), (-0.9, 0.7), (-1.45, 0.4)]
    axes.add_patch(Polygon(np.add(outline, (0, lift)), facecolor=ALUMINIUM, edgecolor="black"))
    axes.text(-0.1, 0.4 + lift, "aluminium", ha="center", va="center")
    if cracked:
        from_middle = half * (1 - np.linspace(0, min(cracked, 1), 2 + int(24 * cracked)))
        zigzag = 0.05 + 0.035 * (-1) ** np.arange(len(from_middle))
        axes.plot(-from_middle, zigzag, from_middle, zigzag, color=_RED, linewidth=2.5)
        if cracked < 1:
            axes.annotate("crack", (-half, 0.08), (-1.9, 1.15), color=_RED, arrowprops=_arrow("black", 1.2))
    else:
        both_ways = {"arrowstyle": "<->", "color": _RED, "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (-1.5, 1.0), (1.1, 1.0), arrowprops=both_ways)
        axes.annotate("", (-0.55, -1.05), (0.15, -1.05), arrowprops=both_ways)
        axes.text(-0.2, 1.2, "expands much", ha="center", color=_RED)
        axes.text(-0.2, -1.25, "expands little", ha="center", va="top", color=_RED)
    return _without_frame(axes, xlim=(-2.4, 2.9), ylim=(-1.7, 2.2), aspect="equal")


@course_style()
def draw_capacitor(axes: Axes, wet: float) -> Axes:
    """Draw a section through an electrolytic capacitor that is drying out.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    wet : float
        The share of its liquid that the winding still holds, from 0 to 1.
    """
    axes.add_patch(FancyBboxPatch((-1.2, 0), 2.4, 3.2, "round,pad=0.1", facecolor="white", edgecolor="black", lw=2.5))
    axes.add_patch(Rectangle((-1.0, 0.6), 2.0, 2.45, facecolor="#f3efe0"))  # the paper
    axes.add_patch(Rectangle((-1.0, 0.6), 2.0, 2.45 * wet, facecolor=COLOURS["sky"]))  # the liquid
    axes.vlines(np.linspace(-1, 1, 9), 0.6, 3.05, color=COLOURS["grey"], linewidth=2)  # the foils
    axes.add_patch(Rectangle((-1.25, -0.14), 2.5, 0.55, facecolor="#444444", zorder=3))  # the seal
    axes.vlines([-0.5, 0.5], -1.0, 0.6, color=ALUMINIUM, linewidth=5, zorder=4)  # the leads
    for x in (-0.95, 0.0, 0.95):
        axes.annotate("", (x, -0.85), (x, -0.2), arrowprops=_arrow(COLOURS["blue"], 1.8))
    labels = {"rolled foils": (1.0, 2.8), "paper, wet with\nelectrolyte": (0.87, 1.2), "rubber seal": (1.2, 0.15)}
    for words, (x, y) in labels.items():
        axes.annotate(words, (x, y), (1.8, y), va="center", arrowprops=_arrow("black", 1.2))
    axes.text(1.8, -0.6, "vapour escapes", va="center", color=COLOURS["blue"])
    return _without_frame(axes, xlim=(-1.5, 4.6), ylim=(-1.1, 3.5), aspect="equal")


def draw_back_to_back(axes: Axes) -> Axes:
    """Draw a wind turbine's two converters as blocks on the power's path from the generator to the grid.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    """
    for place, (name, colour, output) in enumerate(_BLOCKS):
        axes.fill_between([place - 0.27, place + 0.27], -1, 1, facecolor=colour, edgecolor="black")
        axes.text(place, 0, name, ha="center", va="center")
        if output:
            axes.annotate("", (place + 0.73, 0), (place + 0.27, 0), arrowprops={"arrowstyle": "-|>", "color": "black"})
            axes.text(place + 0.5, 0.2, output, ha="center", fontsize="small")
    return _without_frame(axes, xlim=(-0.35, 3.35), ylim=(-1.1, 1.1))


def plot_rainflow_step(
    axes: Axes, reversals: ArrayLike, still_open: Sequence[int], closed: Sequence[tuple[int, int]]
) -> Axes:
    """Draw a rainflow count that is part of the way through a signal.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    reversals : array
        The signal's peaks and valleys [°C].
    still_open : sequence of int
        The indices of those that belong to no closed cycle yet.
    closed : sequence of (int, int)
        The two indices of each cycle that has closed.
    """
    levels = np.asarray(reversals)
    axes.plot(levels, ".-", color="#c4c4c4", linewidth=1.2, label="signal")
    axes.plot(still_open, levels[list(still_open)], "o-", color=COLOURS["blue"], label="still open")
    axes.plot([], [], "o-", color=_RED, label="closed cycle")
    white = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for pair in closed:
        ends = levels[list(pair)]
        axes.plot(pair, ends, "o-", color=_RED)
        swing = f"{np.ptp(ends):g} K"
        valley = (pair[ends.argmin()], ends.min())
        axes.annotate(swing, valley, (0, -7), textcoords="offset points", ha="center", va="top", color=_RED, bbox=white)
    axes.set(xlabel="Reversal", ylabel="Junction [°C]", xticks=range(len(levels)))
    return axes


def _arrow(colour: str, width: float) -> dict[str, Any]:
    return {"arrowstyle": "->", "color": colour, "linewidth": width}


def _without_frame(axes: Axes, **settings: Any) -> Axes:
    """Return axes with some settings of `Axes.set`, and with no frame or ticks."""
    axes.set(**settings)
    axes.set_axis_off()
    return axes
