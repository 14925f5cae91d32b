"""The three-level neutral-point-clamped inverter."""

import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.course.figures.circuits.parts import dots, sheet, switch, text, wire


def draw_npc(axes: Axes) -> Axes:
    """Draw the split DC link and one of the three legs, with its LC filter and its phase of the load."""
    with sheet(axes) as drawing:
        drawing.add(elm.Battery().endpoints((0, 9), (0, 0)))
        text(drawing, (-0.7, 4.5), "$V_{dc}$", "right")
        for rail, name in ((9, "+1"), (0, "−1")):
            wire(drawing, (0, rail), (7.6, rail))
            drawing.add(elm.Capacitor().endpoints((2.2, rail), (2.2, 4.5)))
            text(drawing, (1.3, (rail + 4.5) / 2), "$C_{dc}$")
            text(drawing, (3.2, rail + 0.4), f"level {name}")
            dots(drawing, (2.2, rail))
        wire(drawing, (2.2, 4.5), (4.6, 4.5))
        text(drawing, (3.4, 4.9), "level 0")
        drawing.add(elm.Diode().endpoints((4.6, 4.5), (4.6, 6.75)))
        drawing.add(elm.Diode().endpoints((4.6, 2.25), (4.6, 4.5)))
        text(drawing, (5.65, 4.5), "clamp\ndiodes")
        for index, place in enumerate(("outer", "inner", "inner", "outer")):
            top = 9 - 2.25 * index
            switch(drawing, 7.6, top, top - 2.25, f"$T_{index + 1}$")
            text(drawing, (8.6, top - 1.125), place, "left")
        for height in (2.25, 6.75):
            wire(drawing, (4.6, height), (7.6, height))
        wire(drawing, (7.6, 4.5), (10.4, 4.5))
        drawing.add(elm.Inductor().endpoints((10.4, 4.5), (12.6, 4.5)).label("$L_f$"))
        wire(drawing, (12.6, 4.5), (15.6, 4.5))
        drawing.add(elm.Capacitor().endpoints((13.4, 4.5), (13.4, 1.5)).label("$C_f$"))
        drawing.add(elm.Resistor().endpoints((15.6, 4.5), (15.6, 1.5)).label("load", loc="bottom"))
        wire(drawing, (13.4, 1.5), (15.6, 1.5))
        text(drawing, (13.4, 5.0), "$v$")
        text(drawing, (10.2, 4.1), r"$i\rightarrow$")
        text(drawing, (14.5, 0.7), "star point of\nthe three phases")
        dots(drawing, (2.2, 4.5), (4.6, 4.5), (7.6, 2.25), (7.6, 4.5), (7.6, 6.75), (13.4, 4.5), (14.5, 1.5))
    return axes
