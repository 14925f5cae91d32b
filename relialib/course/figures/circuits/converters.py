"""Circuit diagrams of the papers' converters."""

import schemdraw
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
