"""Circuit diagrams about heat: its path out of a chip, and the rig that heats a module until it fails."""

import schemdraw
import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.course.figures.circuits.parts import dots, sheet, switch, text, wire

RAIL = 3.2  # the height of the thermal network's upper wire


def draw_thermal_network(axes: Axes) -> Axes:
    """Draw the path of a chip's heat as an electric circuit: its Foster network, and then that of the shared heat sink.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    """
    with sheet(axes) as drawing:
        text(drawing, (-0.8, 1), "$P$ of\nthis chip", "right")
        text(drawing, (6.2, 1), "$P$ of the\nother chips", "right")
        _foster(drawing, 0, "junction to case, $Z_{jc}$")
        _foster(drawing, 7, "heat sink to air, $Z_{ca}$")
        text(drawing, (14.8, 1), "ambient", "left")
        for x, source, node in ((0, elm.SourceI, "$T_j$"), (7, elm.SourceI, "$T_c$"), (14, elm.SourceV, "$T_a$")):
            drawing.add(source().endpoints((x, 0), (x, 2)))
            wire(drawing, (x, 2), (x, RAIL))
            text(drawing, (x, RAIL + 0.45), node)
        wire(drawing, (0, 0), (14, 0))
        dots(drawing, (7, 0), (7, RAIL))
    return axes


def _foster(drawing: schemdraw.Drawing, start: float, name: str) -> None:
    """Draw the first and the last term of a Foster network, from `start` to seven units right of it."""
    for left, index in ((start + 0.8, "1"), (start + 4.2, "n")):
        right = left + 2
        drawing.add(elm.Resistor().endpoints((left, RAIL + 0.5), (right, RAIL + 0.5)).label(f"$R_{index}$"))
        drawing.add(elm.Capacitor().endpoints((left, RAIL - 0.5), (right, RAIL - 0.5)).label(f"$C_{index}$", "bottom"))
        for x in (left, right):
            wire(drawing, (x, RAIL - 0.5), (x, RAIL + 0.5))
            dots(drawing, (x, RAIL))
    wire(drawing, (start, RAIL), (start + 0.8, RAIL))
    wire(drawing, (start + 6.2, RAIL), (start + 7, RAIL))
    drawing.add(elm.Line(ls=":").endpoints((start + 2.8, RAIL), (start + 4.2, RAIL)))
    text(drawing, (start + 3.5, RAIL + 1.9), name)


def draw_power_cycling_rig(axes: Axes) -> Axes:
    """Draw a power-cycling test: a timer connects a current source to the module, and a meter reads its voltage.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    """
    with sheet(axes) as drawing:
        drawing.add(elm.SourceI().endpoints((0, 0), (0, 3)))
        text(drawing, (-0.8, 1.5), "heating\ncurrent", "right")
        drawing.add(elm.Switch().endpoints((0, 3), (3.5, 3)))
        text(drawing, (1.75, 3.8), "timer")
        switch(drawing, 3.5, 3, 0)
        wire(drawing, (3.5, 3), (5.5, 3))
        drawing.add(elm.MeterV().endpoints((5.5, 0), (5.5, 3)))
        wire(drawing, (0, 0), (5.5, 0))
        dots(drawing, (3.5, 0), (3.5, 3))
        text(drawing, (3.5, -0.6), "module, on a water cooler")
    return axes
