"""Circuit diagrams of the papers' converters. Each draws on the axes that it is given, and returns them."""

from collections.abc import Sequence
from itertools import product

import schemdraw.elements as elm
from matplotlib.axes import Axes
from schemdraw import Drawing

from relialib.course.figures.circuits.parts import Point, dots, sheet, switch, text, wire

# Heights in the dual active bridge: its positive rail, and the transformer's two terminals.
TOP, UPPER, LOWER = 6.4, 4.1, 2.3


def draw_two_level(axes: Axes, *, grid: bool = False) -> Axes:
    """Draw the three-phase two-level PV inverter.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    grid : bool
        Whether it feeds the grid through an LCL filter. If not, it feeds a resistive load through an L filter.
    """
    with sheet(axes) as drawing:
        # The array and the DC link.
        drawing.add(elm.Solar().endpoints((0, 0), (0, 7)))
        text(drawing, (-0.4, 2.3), "PV array\nand boost" if grid else "PV array", "right")
        drawing.add(elm.Capacitor().endpoints((1.8, 7), (1.8, 0)).label("$C_{dc}$", loc="bottom"))
        for rail in (0, 7):
            wire(drawing, (0, rail), (9.4, rail))
            dots(drawing, (1.8, rail), (4.4, rail), (6.9, rail))
        # Each leg stands at x, and its phase leaves at the height y.
        for leg, (x, y) in enumerate(((4.4, 4.5), (6.9, 3.5), (9.4, 2.5))):
            _leg(drawing, x, (7, 4.6, 2.4), [f"$T_{2 * leg + 1}$", f"$T_{2 * leg + 2}$"], output=(10.6, y))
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
        # The star points.
        star = 17.8 if grid else 15
        wire(drawing, (star, 4.5), (star, 2.5))
        text(drawing, (star - 0.9, 5.4), "grid" if grid else "load")
        text(drawing, (13.4 if grid else 11.5, 5.4), "LCL filter" if grid else "filter")
        if grid:
            wire(drawing, (12.5, 0.6), (14.2, 0.6))
    return axes


def draw_npc(axes: Axes) -> Axes:
    """Draw one of the three legs of the neutral-point-clamped inverter, with its filter and its phase of the load.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    """
    with sheet(axes) as drawing:
        # The split DC link.
        drawing.add(elm.Battery().endpoints((0, 9), (0, 0)))
        text(drawing, (-0.7, 4.5), "$V_{dc}$", "right")
        for rail, level in ((9, "+1"), (0, "−1")):
            wire(drawing, (0, rail), (7.6, rail))
            drawing.add(elm.Capacitor().endpoints((2.2, rail), (2.2, 4.5)))
            text(drawing, (1.3, (rail + 4.5) / 2), "$C_{dc}$")
            text(drawing, (3.2, rail + 0.4), f"level {level}")
            dots(drawing, (2.2, rail))
        wire(drawing, (2.2, 4.5), (4.6, 4.5))
        text(drawing, (3.4, 4.9), "level 0")
        # The leg.
        drawing.add(elm.Diode().endpoints((4.6, 4.5), (4.6, 6.75)))
        drawing.add(elm.Diode().endpoints((4.6, 2.25), (4.6, 4.5)))
        text(drawing, (5.65, 4.5), "clamp\ndiodes")
        for index, place in enumerate(("outer", "inner", "inner", "outer")):
            top = 9 - 2.25 * index
            switch(drawing, 7.6, top, top - 2.25, f"$T_{index + 1}$")
            text(drawing, (8.6, top - 1.125), place, "left")
        wire(drawing, (4.6, 2.25), (7.6, 2.25))
        wire(drawing, (4.6, 6.75), (7.6, 6.75))
        # The filter and the load.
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
    """Draw the single-phase double-stage PV inverter.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    boost_capacitor_across : {"array", "link"}
        Whether the boost stage's capacitor is across the PV array or across the DC link.
    """
    inductor_x, switch_x, capacitor_x = (0.6, 3.4, 6.2) if boost_capacitor_across == "link" else (1.8, 5.2, 1.8)
    with sheet(axes) as drawing:
        # The array and the two capacitors.
        drawing.add(elm.Solar().endpoints((0, 0), (0, 6)))
        text(drawing, (-0.4, 1.6), "PV\narray", "right")
        drawing.add(elm.Capacitor().endpoints((capacitor_x, 6), (capacitor_x, 0)).label("$C_b$", loc="bottom"))
        drawing.add(elm.Capacitor().endpoints((8.2, 6), (8.2, 0)).label("$C_i$", loc="bottom"))
        # The boost stage.
        wire(drawing, (0, 6), (inductor_x, 6))
        drawing.add(elm.Inductor().endpoints((inductor_x, 6), (switch_x, 6)).label("$L$"))
        boost = drawing.add(elm.IgbtN().theta(0).anchor("collector").at((switch_x, 3.7)))
        wire(drawing, (switch_x, 6), (switch_x, 3.7))
        wire(drawing, tuple(boost.absanchors["emitter"]), (switch_x, 0))
        text(drawing, (switch_x + 0.2, 3), "$Q_b$", "left")
        drawing.add(elm.Diode().endpoints((switch_x, 6), (switch_x + 3, 6)).label("$D_b$"))
        wire(drawing, (switch_x + 3, 6), (14, 6))
        wire(drawing, (0, 0), (14, 0))
        dots(drawing, *product([capacitor_x, 8.2, switch_x, 11], [0, 6]))
        # Each leg of the full bridge stands at x, and its output leaves at the height y.
        for x, y in ((11, 3.6), (14, 2.4)):
            _leg(drawing, x, (6, 3.8, 2.2), ["$Q_i$", "$Q_i$"], output=(16, y))
            text(drawing, (x + 0.85, 4.9), "$D_i$", "left")
            text(drawing, (x + 0.85, 1.1), "$D_i$", "left")
        # The filter and the grid.
        drawing.add(elm.Inductor().endpoints((16, 3.6), (18.4, 3.6)).label("filter"))
        drawing.add(elm.SourceSin().endpoints((18.4, 1.2), (18.4, 3.6)).label("grid", loc="bottom"))
        wire(drawing, (16, 2.4), (16, 1.2), (18.4, 1.2))
    return axes


def draw_dab(axes: Axes, *, output_inductor: bool = False) -> Axes:
    """Draw the dual active bridge, with its transformer's leakage inductances.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    output_inductor : bool
        Whether it feeds a load through an inductor, as a phase-shifted bridge does. If not, it feeds a battery.
    """
    capacitor_x, load_x = (18.6, 20.8) if output_inductor else (17.5, 20)
    with sheet(axes) as drawing:
        # The source, both bridges and their rails.
        drawing.add(elm.SourceV().endpoints((0, 0), (0, TOP)))
        text(drawing, (-0.7, TOP / 2), "$V_{in}$", "right")
        heights = (TOP, UPPER + 0.1, LOWER - 0.2)
        _leg(drawing, 2.4, heights, ["$T_1$", "$T_2$"], output=(6, UPPER), mosfet=True)
        _leg(drawing, 4.9, heights, ["$T_3$", "$T_4$"], output=(8.2, LOWER), mosfet=True)
        text(drawing, (3.65, TOP + 0.5), "HV bridge")
        _leg(drawing, 13.2, heights, ["$S_1$", "$S_2$"], output=(11.6, UPPER), mosfet=True)
        _leg(drawing, 15.7, heights, ["$S_3$", "$S_4$"], output=(9.4, LOWER), mosfet=True)
        text(drawing, (14.45, TOP + 0.5), "LV bridge")
        for rail in (0, TOP):
            wire(drawing, (0, rail), (4.9, rail))
            wire(drawing, (13.2, rail), (15.7, rail))
            wire(drawing, (capacitor_x, rail), (load_x, rail))
            dots(drawing, (2.4, rail), (15.7, rail), (capacitor_x, rail))
        wire(drawing, (15.7, 0), (capacitor_x, 0))
        # The transformer.
        drawing.add(elm.Inductor().endpoints((6, UPPER), (8.2, UPPER)).label("$L_{lk1}$"))
        drawing.add(elm.Inductor().endpoints((8.2, UPPER), (8.2, LOWER)))
        drawing.add(elm.Inductor().endpoints((9.4, LOWER), (9.4, UPPER)))
        for core_x in (8.72, 8.88):
            wire(drawing, (core_x, UPPER - 0.2), (core_x, LOWER + 0.2))
        text(drawing, (8.8, 1.6), "$N:1$")
        drawing.add(elm.Inductor().endpoints((9.4, UPPER), (11.6, UPPER)).label("$L_{lk2}$"))
        # The output.
        drawing.add(elm.Capacitor().endpoints((capacitor_x, TOP), (capacitor_x, 0)).label("$C_{out}$", loc="bottom"))
        if output_inductor:
            drawing.add(elm.Inductor().endpoints((15.7, TOP), (capacitor_x, TOP)).label("$L_{out}$"))
            drawing.add(elm.Resistor().endpoints((load_x, TOP), (load_x, 0)).label("load", loc="bottom"))
            text(drawing, (2.4, -0.6), "leading")
            text(drawing, (4.9, -0.6), "lagging")
        else:
            wire(drawing, (15.7, TOP), (capacitor_x, TOP))
            drawing.add(elm.Resistor().endpoints((load_x, TOP), (load_x, TOP / 2)).label("$R$", loc="bottom"))
            drawing.add(elm.Battery().endpoints((load_x, TOP / 2), (load_x, 0)).label("battery", loc="bottom"))
    return axes


def _leg(
    drawing: Drawing, x: float, heights: Sequence[float], names: Sequence[str], output: Point, mosfet: bool = False
) -> None:
    """Draw two switches in series at x, and a wire from between them to the point `output`.

    The heights are those of the positive rail, the upper switch's foot and the lower switch's head.
    """
    rail, upper, lower = heights
    switch(drawing, x, rail, upper, names[0], mosfet=mosfet)
    switch(drawing, x, lower, 0, names[1], mosfet=mosfet)
    wire(drawing, (x, upper), (x, lower))
    dots(drawing, (x, output[1]))
    wire(drawing, (x, output[1]), output)
