"""The rig of a power-cycling test."""

import schemdraw.elements as elm
from matplotlib.axes import Axes

from relialib.course.figures.circuits.parts import dots, sheet, switch, text, wire


def draw_power_cycling_rig(axes: Axes) -> Axes:
    """Draw a current source that a timer connects to the module under test, and the meter across that module."""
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
