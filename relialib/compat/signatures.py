"""Functions as a release had them, where today's take other arguments."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

from nbformat import NotebookNode

from relialib.course import pages
from relialib.course.cases.scorecard import Score
from relialib.course.pages import scorecard
from relialib.electrothermal.devices import tables
from relialib.io.devices.plecs import elements
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.table import columns
from relialib.reporting import html

page = partial(html.page, folder=Path(pages.__file__).parent)


def read_table(parent: Element, axis_tags: Sequence[str], values_tag: str) -> tables.Table:
    """Return a PLECS table whose axes are named from the outermost rows inwards."""
    axes = [elements.child(parent, tag) for tag in axis_tags]
    return elements.read_table(parent, axes, values_tag, values_tag, [""] * len(axes))


def choose_columns(table: Table, named: Mapping[str, str], times: list[int], log: Log) -> dict[str, int]:
    """Return the position of each channel's column."""
    return columns.choose_columns(table, named, (), times, log)


def scores_in(notebook: NotebookNode) -> list[Score]:
    """Return the scores that a notebook showed when it ran."""
    return scorecard.scores_in(notebook)
