"""What a figure shows, read back from its artists: in words for a screen reader, and as a table for a researcher."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.colors import same_color
from matplotlib.container import BarContainer
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, StepPatch
from numpy.typing import ArrayLike

from relialib.base.units import FloatArray

COLUMNS = ("panel", "title", "series", "kind", "x_label", "x", "y_label", "y")
Series = tuple[str, str, ArrayLike]  # its name, its kind, and a row of x and y for each point
_GREEK = {"Delta": "Δ", "beta": "β", "eta": "η", "partial": "∂", "propto": "∝", "sqrt": "√"}


def describe(figure: Figure) -> str:
    """Return each panel's axes, ranges and curves in words. A drawing has none, so it gets its labels."""
    sentences = []
    for axes in _panels(figure):
        (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
        across, up = _label(axes, "x"), _label(axes, "y")
        words = f"{up}, from {low:.3g} to {high:.3g}, against " if up else "Bars of "
        title = f"{_plain(axes.get_title())}: " * bool(axes.get_title())
        sentences.append(f"{title}{words}{across or 'categories'}, from {left:.3g} to {right:.3g}.")
    names = dict.fromkeys(_plain(name) for axes in figure.axes for name in axes.get_legend_handles_labels()[1])
    labels = dict.fromkeys(_plain(text.get_text()) for axes in figure.axes if not axes.axison for text in axes.texts)
    sentences += [f"It shows: {'; '.join(names)}."] * bool(names)
    sentences += [f"A drawing, with the labels: {'; '.join(filter(None, labels))}."] * bool(labels)
    return " ".join(sentences)


def data_csv(figure: Figure) -> str | None:
    """Return every drawn point of a figure as CSV with `COLUMNS`, or None if it is only a drawing."""
    rows: list[tuple[object, ...]] = []
    for panel, axes in enumerate(_panels(figure), 1):
        title, across, up = _plain(axes.get_title()), _label(axes, "x"), _label(axes, "y")
        for number, (name, kind, points) in enumerate(_series(axes), 1):
            series = f"series {number}" if not name or name.startswith("_") else _plain(name)
            rows += [
                (panel, title, series, kind, across, _text(x), up, _text(y)) for x, y in np.asarray(points, object)
            ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
    return text.getvalue() if rows else None


def _panels(figure: Figure) -> list[Axes]:
    return [axes for axes in figure.axes if axes.axison and axes.get_label() != "<colorbar>"]


def _series(axes: Axes) -> Iterator[Series]:
    for line in axes.lines:
        if line.get_transform() == axes.transData:  # Guide lines are placed by the frame, and are no data.
            yield (
                _name_of(line, axes.figure.axes),
                "line" if line.get_linestyle() != "None" else "points",
                line.get_xydata(),
            )
    for bars in axes.containers:
        if isinstance(bars, BarContainer):
            yield str(bars.get_label() or ""), "bars", _bar_points(axes, bars)
    for patch in axes.patches:
        if isinstance(patch, StepPatch):
            heights, edges, _ = patch.get_data()
            yield str(patch.get_label()), "bars", np.column_stack([(edges[1:] + edges[:-1]) / 2, heights])
        elif isinstance(patch, Polygon) and patch.get_data_transform() == axes.transData:
            yield str(patch.get_label()), "outline", patch.get_path().vertices
    for collection in axes.collections:
        yield from _collected(collection)


def _name_of(line: Line2D, panels: list[Axes]) -> str:
    """Return a line's label, or that of its like in the legend. A hollow marker is a published value."""
    if not (label := str(line.get_label())).startswith("_"):
        return label
    named = [own for axes in panels for own in axes.lines if not str(own.get_label()).startswith("_")]
    alike = [own for own in named if same_color(own.get_color(), line.get_color())]
    if line.get_markerfacecolor() == "none":
        return ", ".join(["published", *(str(own.get_label()) for own in alike if own.get_linestyle() != "None")][:2])
    return next((str(own.get_label()) for own in alike if own.get_linestyle() == line.get_linestyle()), "")


def _bar_points(axes: Axes, bars: BarContainer) -> ArrayLike:
    """Return each bar's place and length. A bar that stands on a named tick takes that name."""
    upright = bars.orientation == "vertical"
    ticks = axes.get_xticklabels() if upright else axes.get_yticklabels()
    names = {tick.get_position()[int(not upright)]: _plain(tick.get_text()) for tick in ticks}
    places = [round(float(bar.get_center()[int(not upright)]), 9) for bar in bars]
    pairs = [
        (names.get(place) or place, length) for place, length in zip(places, np.asarray(bars.datavalues), strict=True)
    ]
    return np.array([pair if upright else pair[::-1] for pair in pairs], object)


def _collected(collection: Collection) -> Iterator[Series]:
    name = str(collection.get_label())
    if isinstance(collection, ContourSet):
        for level, path in zip(np.asarray(collection.levels), collection.get_paths(), strict=False):
            if not collection.filled:
                yield f"{level:.6g}", "contour", path.vertices
    elif isinstance(collection, QuadMesh):
        corners = np.asarray(collection.get_coordinates())
        centres = ((corners[1:, 1:] + corners[:-1, :-1]) / 2).reshape(-1, 2)
        values: FloatArray = np.ma.asarray(collection.get_array(), float).filled(np.nan).ravel()
        for centre, value in zip(centres, values.tolist(), strict=True):
            if np.isfinite(value):
                yield f"{value:.6g}", "cell", [centre]
    elif isinstance(collection, PathCollection):
        yield name, "points", collection.get_offsets()
    elif paths := collection.get_paths():
        yield name, "outline", np.concatenate([path.vertices for path in paths])


def _label(axes: Axes, name: str) -> str:
    """Return an axis's label, or else that of the nearest panel that shares it or stands in line with it."""
    spec, figure = axes.get_subplotspec(), axes.figure
    in_line = [
        other
        for other in figure.axes
        if spec
        and (own := other.get_subplotspec())
        and (own.colspan == spec.colspan if name == "x" else own.rowspan == spec.rowspan)
    ]
    labels = [own.get_xlabel() if name == "x" else own.get_ylabel() for own in (axes, *in_line)]
    return _plain(next(filter(None, labels), ""))


def _plain(text: str) -> str:
    """Return a label without its TeX and its line breaks."""
    spelt = re.sub(r"\\([a-zA-Z]+) ?", lambda command: _GREEK.get(command[1], command[1]), text)
    return " ".join(re.sub(r"[${}]", "", spelt).split())


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value + 0:.7g}"
