"""What the circuit diagrams share."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Literal

import schemdraw
import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.plot.style import course_style

Point = tuple[float, float]
SWITCH_HEIGHT = 1.6


@contextmanager
def sheet(axes: Axes) -> Iterator[schemdraw.Drawing]:
    """Yield a drawing, and put it on the axes when the block ends."""
    drawing = schemdraw.Drawing(canvas=axes, show=False, fontsize=11, lw=1.4, unit=2)
    yield drawing
    with course_style():  # schemdraw makes its own patches, which read matplotlib's settings.
        drawing.draw(show=False)
    box = drawing.get_bbox()
    axes.set(xlim=(box.xmin - 0.3, box.xmax + 0.3), ylim=(box.ymin - 0.3, box.ymax + 0.3), aspect="equal")
    axes.set_axis_off()


def wire(drawing: schemdraw.Drawing, *points: Point) -> None:
    """Draw straight lines through points."""
    for begin, end in pairwise(points):
        drawing.add(elm.Line().endpoints(begin, end))


def dots(drawing: schemdraw.Drawing, *points: Point) -> None:
    """Mark where wires join."""
    for point in points:
        drawing.add(elm.Dot(radius=0.06).at(point))


def text(
    drawing: schemdraw.Drawing, point: Point, words: str, align: Literal["left", "center", "right"] = "center"
) -> None:
    """Write at a point."""
    drawing.add(elm.Label().at(point).theta(0).label(words, halign=align))


def switch(
    drawing: schemdraw.Drawing, x: float, top: float, bottom: float, name: str = "", *, mosfet: bool = False
) -> None:
    """Draw an IGBT or MOSFET with its antiparallel diode, between two heights."""
    upper = (top + bottom + SWITCH_HEIGHT) / 2
    lower = (top + bottom - SWITCH_HEIGHT) / 2
    symbol, high, low = (elm.NFet().reverse(), "drain", "source") if mosfet else (elm.IgbtN(), "collector", "emitter")
    placed = drawing.add(symbol.theta(0).anchor(high).at((x, upper - 0.1)))
    wire(drawing, (x, top), (x, upper - 0.1))
    wire(drawing, tuple(placed.absanchors[low]), (x, bottom))
    wire(drawing, (x, upper), (x + 0.5, upper))
    wire(drawing, (x, lower), (x + 0.5, lower))
    drawing.add(elm.Diode().scale(0.7).endpoints((x + 0.5, lower), (x + 0.5, upper)))
    if name:
        text(drawing, (x - 0.75, upper - 0.1), name)
