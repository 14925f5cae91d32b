"""The single-phase double-stage PV inverter."""

import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.course.figures.circuits.parts import dots, sheet, switch, text, wire


def draw_double_stage(axes: Axes, *, boost_capacitor_across: str = "array") -> Axes:
    """Draw the array, the boost stage, the DC link, the full bridge and the grid."""
    on_link = boost_capacitor_across == "link"
    inductor, switch_at, capacitors = (0.6, 3.4, (6.2, 8.2)) if on_link else (1.8, 5.2, (1.8, 8.2))
    with sheet(axes) as drawing:
        drawing.add(elm.Solar().endpoints((0, 0), (0, 6)))
        text(drawing, (-0.4, 1.6), "PV\narray", "right")
        for x, name in zip(capacitors, ("$C_b$", "$C_i$"), strict=True):
            drawing.add(elm.Capacitor().endpoints((x, 6), (x, 0)).label(name, loc="bottom"))
        wire(drawing, (0, 6), (inductor, 6))
        drawing.add(elm.Inductor().endpoints((inductor, 6), (switch_at, 6)).label("$L$"))
        boost = drawing.add(elm.IgbtN().theta(0).anchor("collector").at((switch_at, 3.7)))
        wire(drawing, (switch_at, 6), (switch_at, 3.7))
        wire(drawing, tuple(boost.absanchors["emitter"]), (switch_at, 0))
        text(drawing, (switch_at + 0.2, 3), "$Q_b$", "left")
        drawing.add(elm.Diode().endpoints((switch_at, 6), (switch_at + 3, 6)).label("$D_b$"))
        wire(drawing, (switch_at + 3, 6), (14, 6))
        wire(drawing, (0, 0), (14, 0))
        dots(drawing, *((x, rail) for x in (*capacitors, switch_at, 11) for rail in (0, 6)))
        for x, y in ((11, 3.6), (14, 2.4)):
            for top, bottom in ((6, 3.8), (2.2, 0)):
                switch(drawing, x, top, bottom, "$Q_i$")
                text(drawing, (x + 0.85, (top + bottom) / 2), "$D_i$", "left")
            wire(drawing, (x, 3.8), (x, 2.2))
            wire(drawing, (x, y), (16, y))
            dots(drawing, (x, y))
        drawing.add(elm.Inductor().endpoints((16, 3.6), (18.4, 3.6)).label("filter"))
        drawing.add(elm.SourceSin().endpoints((18.4, 1.2), (18.4, 3.6)).label("grid", loc="bottom"))
        wire(drawing, (16, 2.4), (16, 1.2), (18.4, 1.2))
    return axes
