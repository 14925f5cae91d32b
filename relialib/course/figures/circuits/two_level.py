"""The three-phase two-level PV inverter."""

import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.course.figures.circuits.parts import dots, sheet, switch, text, wire


def draw_two_level(axes: Axes, *, grid: bool = False) -> Axes:
    """Draw the inverter with a resistive load behind an L filter, or with the grid behind an LCL filter."""
    with sheet(axes) as drawing:
        drawing.add(elm.Solar().endpoints((0, 0), (0, 7)))
        text(drawing, (-0.4, 2.3), "PV array\nand boost" if grid else "PV array", "right")
        drawing.add(elm.Capacitor().endpoints((1.8, 7), (1.8, 0)).label("$C_{dc}$", loc="bottom"))
        for rail in (0, 7):
            wire(drawing, (0, rail), (9.4, rail))
            dots(drawing, (1.8, rail), (4.4, rail), (6.9, rail))
        for leg, (x, y) in enumerate(((4.4, 4.5), (6.9, 3.5), (9.4, 2.5))):
            switch(drawing, x, 7, 4.6, f"$T_{2 * leg + 1}$")
            switch(drawing, x, 2.4, 0, f"$T_{2 * leg + 2}$")
            wire(drawing, (x, 4.6), (x, 2.4))
            wire(drawing, (x, y), (10.6, y))
            dots(drawing, (x, y))
            drawing.add(elm.Inductor().endpoints((10.6, y), (12.4, y)))
            wire(drawing, (12.4, y), (14.4 if grid else 13, y))
            if grid:
                tap = 12.5 + 0.85 * leg
                wire(drawing, (tap, y), (tap, 2))
                dots(drawing, (tap, y))
                drawing.add(elm.Capacitor().endpoints((tap, 2), (tap, 0.6)))
                drawing.add(elm.Inductor().endpoints((14.4, y), (16.2, y)))
                drawing.add(elm.SourceSin().scale(0.75).endpoints((16.2, y), (17.8, y)))
            else:
                drawing.add(elm.Resistor().endpoints((13, y), (15, y)))
        star = 17.8 if grid else 15
        wire(drawing, (star, 4.5), (star, 2.5))
        text(drawing, (star - 0.9, 5.4), "grid" if grid else "load")
        text(drawing, (13.4 if grid else 11.5, 5.4), "LCL filter" if grid else "filter")
        if grid:
            wire(drawing, (12.5, 0.6), (14.2, 0.6))
    return axes
