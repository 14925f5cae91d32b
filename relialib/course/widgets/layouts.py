"""Where the axes of a figure stand. Working that out takes longer than drawing them, so an explorer does it once."""

from collections.abc import Hashable

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from relialib.plot.style import to_png


class Layouts:
    """Draws figures, and gives each the layout of an earlier one that has the same lettering around its axes."""

    def __init__(self) -> None:
        self._known: dict[Hashable, list[Bbox]] = {}

    def to_png(self, figure: Figure) -> bytes:
        """Return the picture of a new figure."""
        if figure.texts or figure.subfigs:  # The layout moves those too.
            return to_png(figure)
        legends = [text.get_text() for legend in figure.legends for text in legend.get_texts()]
        lettering = (*figure.get_size_inches(), *legends, *map(_lettering, figure.axes))
        if positions := self._known.get(lettering):
            figure.set_layout_engine(None)
            for axes, position in zip(figure.axes, positions, strict=True):
                axes.set_position(position)
        picture = to_png(figure)
        self._known[lettering] = [axes.get_position(original=True) for axes in figure.axes]
        return picture


def _lettering(axes: Axes) -> Hashable:
    """Return the texts that need room. Inside the axes, a legend needs none."""
    legend = axes.get_legend()
    beside = legend.get_texts() if legend and legend.get_bbox_to_anchor() is not axes.bbox else []
    titles = (axes.get_title("left"), axes.get_title("center"), axes.get_title("right"))
    ticks = (
        tuple(own.get_major_formatter().format_ticks([*own.get_majorticklocs()])) for own in (axes.xaxis, axes.yaxis)
    )
    return axes.get_xlabel(), axes.get_ylabel(), *map(bool, titles), *ticks, *(text.get_text() for text in beside)
