"""The dual active bridge."""

import schemdraw
import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.course.figures.circuits.parts import dots, sheet, switch, text, wire

TOP, UPPER, LOWER = 6.4, 4.1, 2.3


def draw_dab(axes: Axes, *, output_inductor: bool = False) -> Axes:
    """Draw both bridges and the transformer with its leakage, feeding a battery or, through an inductor, a load."""
    capacitor, load = (18.6, 20.8) if output_inductor else (17.5, 20)
    with sheet(axes) as drawing:
        drawing.add(elm.SourceV().endpoints((0, 0), (0, TOP)))
        text(drawing, (-0.7, TOP / 2), "$V_{in}$", "right")
        _bridge(drawing, (2.4, 4.9), "T", "HV bridge")
        _bridge(drawing, (13.2, 15.7), "S", "LV bridge")
        for rail in (0, TOP):
            wire(drawing, (0, rail), (4.9, rail))
            wire(drawing, (13.2, rail), (15.7, rail))
            wire(drawing, (capacitor, rail), (load, rail))
            dots(drawing, (2.4, rail), (15.7, rail), (capacitor, rail))
        wire(drawing, (15.7, 0), (capacitor, 0))
        wire(drawing, (2.4, UPPER), (6, UPPER))
        drawing.add(elm.Inductor().endpoints((6, UPPER), (8.2, UPPER)).label("$L_{lk1}$"))
        wire(drawing, (4.9, LOWER), (8.2, LOWER))
        drawing.add(elm.Inductor().endpoints((8.2, UPPER), (8.2, LOWER)))
        drawing.add(elm.Inductor().endpoints((9.4, LOWER), (9.4, UPPER)))
        for core in (8.72, 8.88):
            wire(drawing, (core, UPPER - 0.2), (core, LOWER + 0.2))
        text(drawing, (8.8, 1.6), "$N:1$")
        drawing.add(elm.Inductor().endpoints((9.4, UPPER), (11.6, UPPER)).label("$L_{lk2}$"))
        wire(drawing, (11.6, UPPER), (13.2, UPPER))
        wire(drawing, (9.4, LOWER), (15.7, LOWER))
        drawing.add(elm.Capacitor().endpoints((capacitor, TOP), (capacitor, 0)).label("$C_{out}$", loc="bottom"))
        if output_inductor:
            drawing.add(elm.Inductor().endpoints((15.7, TOP), (capacitor, TOP)).label("$L_{out}$"))
            drawing.add(elm.Resistor().endpoints((load, TOP), (load, 0)).label("load", loc="bottom"))
            text(drawing, (2.4, -0.6), "leading")
            text(drawing, (4.9, -0.6), "lagging")
        else:
            wire(drawing, (15.7, TOP), (capacitor, TOP))
            drawing.add(elm.Resistor().endpoints((load, TOP), (load, TOP / 2)).label("$R$", loc="bottom"))
            drawing.add(elm.Battery().endpoints((load, TOP / 2), (load, 0)).label("battery", loc="bottom"))
    return axes


def _bridge(drawing: schemdraw.Drawing, legs: tuple[float, float], letter: str, title: str) -> None:
    for leg, (x, tap) in enumerate(zip(legs, (UPPER, LOWER), strict=True)):
        switch(drawing, x, TOP, UPPER + 0.1, f"${letter}_{2 * leg + 1}$", mosfet=True)
        switch(drawing, x, LOWER - 0.2, 0, f"${letter}_{2 * leg + 2}$", mosfet=True)
        wire(drawing, (x, UPPER + 0.1), (x, LOWER - 0.2))
        dots(drawing, (x, tap))
    text(drawing, (sum(legs) / 2, TOP + 0.5), title)
