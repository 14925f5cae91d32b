"""Sketches of why parts wear out, and of how that is measured. None is to scale."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle

from relialib.plot.style import COLOURS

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
