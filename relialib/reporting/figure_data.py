"""What a figure shows, read back from its artists: in words for a screen reader, and as a table for a researcher.

A figure is read in the course's style, because matplotlib's settings decide its ticks and which colour "C0" is.
"""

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
from relialib.plot.style import course_style

COLUMNS = ("panel", "title", "series", "kind", "x_label", "x", "y_label", "y")
Series = tuple[str, str, ArrayLike]  # its name, its kind, and a row of x and y for each point
_SYMBOLS = {"Delta": "Δ", "beta": "β", "eta": "η", "partial": "∂", "propto": "∝", "sqrt": "√"}


@course_style()
def describe(figure: Figure) -> str:
    """Return each panel's axes, ranges and curves in words. A drawing has none, so it gets its labels."""
    sentences = []
    for axes in _panels(figure):
        title, x_label, y_label = _titles(axes)
        left, right = axes.get_xlim()
        low, high = axes.get_ylim()
        if axes.get_title():
            sentences.append(f"{title}:")
        sentences.append(f"{y_label}, from {low:.3g} to {high:.3g}, against" if y_label else "Bars of")
        sentences.append(f"{x_label or 'categories'}, from {left:.3g} to {right:.3g}.")
    if names := [_plain(name) for axes in figure.axes for name in axes.get_legend_handles_labels()[1]]:
        sentences.append(f"It shows: {'; '.join(dict.fromkeys(names))}.")
    if labels := [_plain(text.get_text()) for axes in figure.axes if not axes.axison for text in axes.texts]:
        sentences.append(f"A drawing, with the labels: {'; '.join(label for label in dict.fromkeys(labels) if label)}.")
    return " ".join(sentences)


@course_style()
def data_csv(figure: Figure) -> str | None:
    """Return every drawn point of a figure as CSV with `COLUMNS`, or None if it is only a drawing."""
    rows = []
    for panel, axes in enumerate(_panels(figure), 1):
        title, x_label, y_label = _titles(axes)
        for number, (name, kind, points) in enumerate(_series(axes), 1):
            series = f"series {number}" if not name or name.startswith("_") else _plain(name)
            for x, y in np.asarray(points, object):
                rows.append((panel, title, series, kind, x_label, _cell(x), y_label, _cell(y)))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
    return text.getvalue() if rows else None


def _panels(figure: Figure) -> list[Axes]:
    """Return the axes that hold data: neither drawings nor colour bars."""
    return [axes for axes in figure.axes if axes.axison and axes.get_label() != "<colorbar>"]


def _titles(axes: Axes) -> tuple[str, str, str]:
    """Return a panel's title and its x and y labels. One that it lacks is taken from a panel in its column or row."""
    x_label, y_label = axes.get_xlabel(), axes.get_ylabel()
    place = axes.get_subplotspec()
    for other in axes.figure.axes:
        other_place = other.get_subplotspec()
        if place and other_place and other_place.colspan == place.colspan:
            x_label = x_label or other.get_xlabel()
        if place and other_place and other_place.rowspan == place.rowspan:
            y_label = y_label or other.get_ylabel()
    return _plain(axes.get_title()), _plain(x_label), _plain(y_label)


def _series(axes: Axes) -> Iterator[Series]:
    """Yield everything that a panel draws at the coordinates of its data."""
    for line in axes.lines:
        if line.get_transform() == axes.transData:  # Guide lines are placed by the frame, and are no data.
            kind = "points" if line.get_linestyle() == "None" else "line"
            yield _line_name(line, axes.figure.axes), kind, line.get_xydata()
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
        yield from _collection_series(collection)


def _line_name(line: Line2D, panels: list[Axes]) -> str:
    """Return a line's label, or else that of a line that looks the same. A hollow marker is a published value."""
    if not str(line.get_label()).startswith("_"):  # That is how matplotlib marks a line without a label.
        return str(line.get_label())
    published = line.get_markerfacecolor() == "none"
    labelled = [other for axes in panels for other in axes.lines if not str(other.get_label()).startswith("_")]
    for other in labelled:
        if same_color(other.get_color(), line.get_color()):
            if published and other.get_linestyle() != "None":
                return f"published, {other.get_label()}"
            if not published and other.get_linestyle() == line.get_linestyle():
                return str(other.get_label())
    return "published" if published else ""


def _bar_points(axes: Axes, bars: BarContainer) -> ArrayLike:
    """Return each bar's place and length. A bar that stands on a named tick takes that name as its place."""
    upright = bars.orientation == "vertical"
    along = 0 if upright else 1  # the coordinate in which the bars stand side by side
    ticks = axes.get_xticklabels() if upright else axes.get_yticklabels()
    names = {tick.get_position()[along]: _plain(tick.get_text()) for tick in ticks}
    places = [round(float(bar.get_center()[along]), 9) for bar in bars]
    places_or_names = np.array([names.get(place) or place for place in places], object)
    lengths = np.asarray(bars.datavalues)
    return np.column_stack([places_or_names, lengths] if upright else [lengths, places_or_names])


def _collection_series(collection: Collection) -> Iterator[Series]:
    """Yield the contours, cells, points or outline of a collection. Contours and cells are named by their values."""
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
        yield str(collection.get_label()), "points", collection.get_offsets()
    elif paths := collection.get_paths():
        yield str(collection.get_label()), "outline", np.concatenate([path.vertices for path in paths])


def _plain(text: str) -> str:
    """Return a label without its TeX and its line breaks."""
    spelt = re.sub(r"\\([a-zA-Z]+) ?", lambda command: _SYMBOLS.get(command[1], command[1]), text)
    return " ".join(re.sub(r"[${}]", "", spelt).split())


def _cell(value: float | str) -> str:
    """Return a coordinate as text. Adding zero takes the sign from -0.0."""
    return value if isinstance(value, str) else f"{value + 0:.7g}"
