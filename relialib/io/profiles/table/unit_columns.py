"""Units that stand among the rows: after each number, or in a column of their own."""

import re
from collections.abc import Mapping

from relialib.io.profiles.containers import Table
from relialib.io.profiles.table.column_names import words
from relialib.io.profiles.table.numerals import is_blank, split_number
from relialib.io.profiles.table.units import find_unit, is_unit, written_unit

_UNIT_WORD = re.compile(r"\b(units?( of measure\w*)?|uom|(mass)?einheit|enhed|unite|unidad)\b")
_VALUE_NAMES = ("value", "wert", "state", "reading")


def unit_columns(table: Table, channels: Mapping[int, str]) -> dict[int, int]:
    """Return the column of units for each column that has one. `channels` has the channel of each column that is read.

    It is the column that names it, as "Power unit" does, or the next one, or else the table's only one. A column with
    a unit in its header needs none.
    """
    others = [column for column in range(len(table.names)) if column not in channels]
    candidates = [column for column in others if _holds_units(table, column)]
    plain = [column for column in candidates if _UNIT_WORD.fullmatch(words(table.names[column]))]
    found = {}
    for column, channel in channels.items():
        if written_unit(channel, table.names[column], table.units[column]):
            continue
        own = _own_unit_column(table, column, candidates)
        if own is None and len(plain) == 1 and _may_serve(table, plain[0], column):
            own = plain[0]
        if own is not None and not _is_label(table, own, channel):
            found[column] = own
    return found


def unit_in_rows(table: Table, column: int) -> str:
    """Return the unit of a column's first number, if it stands after the number or in the next column."""
    _, unit = next(filter(None, map(split_number, table.samples[column])), ("", ""))
    if not unit and column + 1 < len(table.names) and _holds_units(table, column + 1):
        return table.samples[column + 1][0]
    return unit


def _holds_units(table: Table, column: int) -> bool:
    """Return whether a column's cells are units."""
    cells = {cell for cell in table.samples[column] if not is_blank(cell)}
    if _UNIT_WORD.search(words(table.names[column])):
        return any(map(is_unit, cells))
    return bool(cells) and all(is_unit(cell) and (len(cell) > 1 or cell in "WV") for cell in cells)


def _own_unit_column(table: Table, column: int, candidates: list[int]) -> int | None:
    """Return the column of units that names a column, or else the next one if that names no other."""
    names = [words(name) for name in table.names]
    subjects = {other: _UNIT_WORD.sub("", names[other]).strip().removeprefix("of ") for other in candidates}
    for other, subject in subjects.items():
        if subject == names[column]:
            return other
    following = column + 1
    if following not in subjects:
        return None
    other_names = names[:following] + names[following + 1 :]
    return None if subjects[following] and subjects[following] in other_names else following


def _may_serve(table: Table, unit_column: int, column: int) -> bool:
    """Return whether a column of units may be that of a column that is elsewhere. Most follow their own numbers."""
    follows_numbers = any(map(split_number, table.samples[unit_column - 1])) and unit_column > 1
    return words(table.names[column]) in _VALUE_NAMES or not follows_numbers


def _is_label(table: Table, unit_column: int, channel: str) -> bool:
    """Return whether what looks like units is a machine's letter, or the unit of the time."""
    cells = set(table.samples[unit_column])
    if any(find_unit(channel, cell) for cell in cells):
        return "B" in cells
    return all(len(cell) == 1 or find_unit("time", cell) for cell in cells)
