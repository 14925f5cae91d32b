"""Where the table is in the first lines of a text: its delimiter, its header and its first row of data.

Each cell is of one kind: "number", "stamp" (a date or a time), "text" or "blank". Numbers and stamps are values.
The data starts where the rows begin to have values in the same columns, and the header is one of the rows above.
"""

import csv
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import mode

import numpy as np

from relialib.base.errors import InputError
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.clock.time_roles import is_time_name
from relialib.io.profiles.formats.split_names import doubts_of_spare_names, whole_names
from relialib.io.profiles.table.column_names import likelihood
from relialib.io.profiles.table.numerals import is_blank, split_number, to_number
from relialib.io.profiles.table.units import FRACTION, UNITS, find_unit
from relialib.mission.profile import BASIC_CHANNELS

SPACES = " "
ONE_COLUMN = "\x1f"  # a delimiter that no text holds
_MOST_HEADER_ROWS = 6
_LONGEST_CELL = 200  # characters; the rest is cut off
_FEWEST_TO_COMPARE = 10  # rows, to tell that a first row is unlike them
_FEWEST_SETTINGS = 4  # rows with a label and a number. Fewer may be data with a remark.
_VALUES = ("number", "stamp")
_NO_TABLE = "It holds no table of numbers. Give a weather file, or a CSV or xlsx table with a row for each time."
_UNIT_LABEL = re.compile(r"^\W*(units?|einheit|enhed)\s*[:=]\s*", re.IGNORECASE)
_TIME_SETTING = re.compile(r"time ?(interval|increment|base|scale)", re.IGNORECASE)
_NO_NAME = re.compile(r"[(\[].*[)\]]|smp|avg|tot|ts|rn|%|v|volts?|a|m/s|sequence|[-=]+", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The parts of a table's first rows."""

    names: list[str]
    units: list[str]
    first: int  # the index of the first row of data
    header: int  # the index of the row of names, or of the data if there are none
    doubts: tuple[str, ...] = ()  # warnings


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """Return the delimiter that splits most lines of numbers."""
    data = [line for line in lines if re.match(r"\W*\d", line)] or [line for line in lines if re.search(r"\d", line)]
    data = data[len(data) // 2 :][:40]  # Some from the middle, as the first may belong to a preamble.
    for delimiter in "\t;|":
        if _share_of_values(data, delimiter):
            return delimiter
    by_commas = _share_of_values(data, ",")
    by_spaces = _share_of_values(data, SPACES)
    if all(_kind(line) == "number" for line in data):  # 12,5 is one number, unless the header has two names.
        titles = [line for line in lines if re.match(r"\W*[^\W\d]", line)]
        if decimal == "," or (titles and all(len(split_line(title, ",")) <= 1 for title in titles)):
            return SPACES if by_spaces == 1 and any(" " in title for title in titles) else ONE_COLUMN
    if by_commas == 1 or (by_commas > 0 and by_spaces < 1):
        return ","
    return SPACES if by_spaces else ONE_COLUMN


def split_lines(lines: list[str], delimiter: str) -> list[list[str]]:
    """Return the cells of the first lines. Where spaces part the columns, a name may hold some too."""
    rows = [[] if re.match(r'"?sep=', line) else split_line(line, delimiter) for line in lines]
    if delimiter == SPACES:
        width = mode(len(row) for row in rows if row)
        for index, line in enumerate(lines):
            for gap in (r"\s+(?![\s(\[])", r"\s{2,}"):  # spaces that are not before a bracket, or several spaces
                cells = re.split(gap, line.lstrip("#%").strip())
                if len(rows[index]) != width and len(cells) == width:
                    rows[index] = cells
    return rows


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line, without the empty ones at its end."""
    cells = [cell.strip()[:_LONGEST_CELL] for cell in _all_cells(line, delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def column_cells(rows: list[list[str]], column: int) -> list[str]:
    """Return a column's cells, from the rows that reach so far."""
    return [row[column] for row in rows if column < len(row)]


def find_layout(rows: list[list[str]], delimiter: str, wanted: Collection[str], lines: Sequence[str] = ()) -> Layout:
    """Return the names, the units and the first row of data.

    `wanted` are names that the user expects. The `lines` that the rows came from show their empty cells too.
    """
    kinds = [_kinds(row) for row in rows]
    first, value_columns = _find_data(kinds)
    above = [index for index in range(first) if rows[index] and not _is_row_of_pairs(rows[index], wanted)]
    above = above[-_MOST_HEADER_ROWS:]
    if after_labels := _after_labelled_rows(kinds, value_columns):
        first = after_labels
        last = max(index for index in range(first) if rows[index])
        above = [last] if set(kinds[last]) == {"text"} and not any(map(_is_unit, rows[last])) else []
    width = max(map(len, rows[first : first + 20]))
    names_needed = value_columns[-1] + 1

    commas_part_it = delimiter == "," and len(lines) > 0  # Then a name that holds one is split.
    written_width = max((len(_all_cells(line, delimiter)) for line in lines[first:]), default=0)
    if commas_part_it and above:
        if width < written_width and lines[above[-1]].rstrip().endswith(","):  # Every line ends with a comma.
            written_width -= 1
        rows = [whole_names(row, lines[at], written_width) if at in above else row for at, row in enumerate(rows)]
    # A title is narrower than the table, and a line of settings has a date where the header has names.
    headers = [index for index in above if 2 * len(rows[index]) > names_needed]
    headers = [index for index in headers if index == above[-1] or "stamp" not in map(_kind, rows[index])]
    headers = [index for index in headers if not _has_settings(rows[index], wanted)]
    if not headers:
        return _layout_without_names(rows, first, width)
    header = max(headers, key=lambda index: (len(rows[index]) >= names_needed, _name_score(rows[index], wanted), index))
    names = [rows[header][0].lstrip("#% "), *rows[header][1:]]
    while len(names) > width and "=" in names[-1]:  # a setting, such as "tInc = 2e-6"
        names.pop()

    # Under the names, a row with numbers is data whose time is spoilt, and no row of units.
    while above[-1] > header and "number" in _cells_in(kinds[above[-1]], value_columns):
        first = above.pop()
    unit_rows = [rows[index] for index in above if index > header]
    unnamed = names_needed - max(map(len, [names, *unit_rows]))
    if _shifts_names(unnamed, rows[first:], delimiter) or (delimiter == SPACES and len(names) != width):
        raise InputError(
            f"Row {first + 1} has {len(rows[first])} cells, but the header in row {header + 1} has {len(names)}. "
            "Name every column, and save with semicolons or tabs if numbers have decimal commas or names have spaces."
        )

    doubts: tuple[str, ...] = ()
    if commas_part_it and all(len(row) != len(names) for row in unit_rows):
        doubts = doubts_of_spare_names(names, written_width, header + 1, wanted)

    unit_rows += [rows[index] for index in above if index < header and _is_unit_row(rows[index], len(names))]
    names += [""] * (width - len(names))
    units = [_unit_among(column_cells(unit_rows, column)) for column in range(len(names))]
    return Layout([name or str(number) for number, name in enumerate(names, 1)], units, first, header, doubts)


def _all_cells(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line as they are written. The `csv` module refuses a much longer line."""
    line = line.lstrip("#%").strip().replace("\t", " ") if delimiter == SPACES else line
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])


def _cells_in(row: list[str], columns: list[int]) -> list[str]:
    """Return a row's cells in some columns, as far as it reaches."""
    return [row[column] for column in columns if column < len(row)]


def _share_of_values(lines: list[str], delimiter: str) -> float:
    """Return the share of cells that are no text with this delimiter, or zero if it leaves most lines whole."""
    rows = [_all_cells(line, delimiter) for line in lines]
    if 2 * sum(len(row) > 1 for row in rows) <= len(rows):
        return 0
    return sum(_kind(cell.strip()) != "text" for row in rows for cell in row) / sum(map(len, rows))


@lru_cache(maxsize=10_000)
def _kind(cell: str) -> str:
    """Return "blank", "number", "stamp" or "text"."""
    if is_blank(cell):
        return "blank"
    if split_number(cell):
        return "number"
    return "stamp" if any(stamp_parts(cell)) else "text"


def _kinds(row: list[str]) -> list[str]:
    """Return the kind of each cell. In a row with no time and no other number, "0.1 °C" is a unit and not a value."""
    kinds = [_kind(cell) for cell in row]
    values = [cell for cell, kind in zip(row, kinds, strict=True) if kind in _VALUES]
    if len(values) < len(row) and all(map(_is_scaled_unit, values)):
        return ["text" if kind == "number" else kind for kind in kinds]
    return kinds


def _is_scaled_unit(cell: str) -> bool:
    """Return whether a cell starts with a fraction and is more than a bare number, as "0.1 °C" is."""
    if not FRACTION.match(cell):
        return False
    number_and_unit = split_number(cell)
    return number_and_unit is None or number_and_unit[1] != ""


def _find_data(kinds: list[list[str]]) -> tuple[int, list[int]]:
    """Return the first row that is like most rows with values, and the columns in which those have their values."""
    with_values = [row for row in kinds if "number" in row or "stamp" in row]
    if not with_values:
        raise InputError(_NO_TABLE)
    dated = [row for row in with_values if row[0] == "stamp" and len(row) > 1]
    is_dated = 4 * len(dated) > len(with_values) or dated[-2:] == with_values[-2:]
    typical = dated if is_dated else with_values
    typical = typical[len(typical) // 2 :]  # The first may belong to a preamble.
    counts = Counter(column for row in typical for column, kind in enumerate(row) if kind in _VALUES)
    columns = sorted(column for column, count in counts.items() if 2 * count >= max(counts.values()))
    usual_start = [mode(kind for kind in column_cells(typical, columns[0]) if kind != "blank")]
    most_texts = max(len(columns) - 2, len(columns) // 2)  # A row with more is a header.

    filled = {index: _cells_in(row, columns) for index, row in enumerate(kinds) if row}
    for index, (row, next_row) in zip(filled, pairwise([*filled.values(), []]), strict=True):
        lacks_its_time = row[:1] == ["blank"] and "number" in row and "text" not in row and index > 0
        stands_alone = len(row) < min(len(columns), 2) and next_row[:1] != usual_start  # as a date under the title does
        if (row[:1] == usual_start or lacks_its_time) and not stands_alone and next_row.count("text") <= most_texts:
            return index, columns
    raise InputError(_NO_TABLE)


def _after_labelled_rows(kinds: list[list[str]], value_columns: list[int]) -> int:
    """Return the first row of data if a first column only names the settings above it, as an oscilloscope's does."""
    labelled = [index for index, row in enumerate(kinds) if row[:1] == ["text"]]
    unlabelled = [index for index, row in enumerate(kinds) if row[:2] == ["blank", "number"]]
    if value_columns[0] != 1 or not unlabelled or not labelled:
        return 0
    settings = [index for index in labelled if kinds[index][1:2] == ["number"]]
    return unlabelled[0] if len(settings) >= _FEWEST_SETTINGS and labelled[-1] < unlabelled[0] else 0


def _name_score(row: list[str], wanted: Collection[str]) -> tuple[bool, int]:
    """Return whether a row is more than units, and how many known or wanted columns it names."""
    cells = [cell for cell in row if cell]
    units = [cell for cell in cells if _NO_NAME.fullmatch(cell) or _is_unit(cell)]
    has_time = any(is_time_name(cell) for cell in cells if not _TIME_SETTING.search(cell))
    named = has_time + sum(name in cells for name in wanted)
    for channel in BASIC_CHANNELS:
        named += any(likelihood(channel, cell) for cell in cells if not find_unit(channel, cell))
    return 2 * len(units) <= len(cells) or named > 1, named


def _shifts_names(unnamed: int, data: list[list[str]], delimiter: str) -> bool:
    """Return whether columns without a name may be other than the last, so that the names would stand wrongly."""
    if unnamed <= 0:
        return False
    may_be_row_labels = unnamed == 1 and _kind(data[0][0]) != "stamp"
    has_points = any(re.fullmatch(r"-?\d*\.\d+", cell) for row in data for cell in row)
    return may_be_row_labels or (delimiter == "," and not has_points)  # Decimal commas would split each number.


def _has_settings(row: list[str], wanted: Collection[str]) -> bool:
    """Return whether a row's numbers are settings. Names, as in "No., 101, 102", are whole and differ."""
    numbers = [number for number, unit in filter(None, map(split_number, row)) if not unit]
    are_names = all(cell[0].isdecimal() and not re.search("[.,]", cell) for cell in numbers)
    return not (are_names and len(set(numbers)) == len(numbers)) and not _names_a_column(row, wanted)


def _is_row_of_pairs(row: list[str], wanted: Collection[str]) -> bool:
    """Return whether a row has settings side by side, each a name and its number, as in "Offset, 1, Gain, 2"."""
    pairs = len(row) // 2
    return pairs > 1 and _kinds(row) == ["text", "number"] * pairs and not _names_a_column(row, wanted)


def _names_a_column(row: list[str], wanted: Collection[str]) -> bool:
    """Return whether a row names a known column, or one that the user wants by other than a number."""
    return _name_score(row, [name for name in wanted if not name.isdecimal()])[1] > 0


def _layout_without_names(rows: list[list[str]], first: int, width: int) -> Layout:
    """Return the layout of a table that starts with numbers. Its columns are called 1, 2 and so on."""
    names = [str(column + 1) for column in range(width)]
    if not _is_numeric_header(rows[first], rows[first + 1 :]):
        return Layout(names, units=[""] * width, first=first, header=first)
    warning = f"Row {first + 1} is unlike the others, so it is left out as a header. If it is data, add a header."
    return Layout(names, units=[""] * width, first=first + 1, header=first, doubts=(warning,))


def _is_numeric_header(row: list[str], data: list[list[str]]) -> bool:
    """Return whether a first row of numbers only counts the columns, or lies far outside what they hold."""
    values = np.array([list(map(any_number, cells)) for cells in (row, *data) if len(cells) == len(row)])
    top, below = values[0], values[1:]
    below = below[~np.isnan(below).any(axis=1)]
    if len(below) < _FEWEST_TO_COMPARE or len(row) < 2 or np.isnan(top).any():
        return False
    low, high = below.min(axis=0), below.max(axis=0)
    outliers = np.count_nonzero((top < 2 * low - high) | (top > 2 * high - low))  # by more than the column's range
    counts_columns = any(row == [str(start + column) for column in range(len(row))] for start in (0, 1))
    if np.all(np.diff(below[:, 0]) > 0):  # The first column is a time, which real data would lead up to.
        return bool(top[0] >= below[0, 0] and (outliers or counts_columns))
    return bool((outliers and counts_columns) or (2 * outliers >= max(len(row), 4) and top.any()))


def any_number(value: object) -> float:
    """Return a number that is written with either decimal mark, or NaN."""
    text = str(value)
    return to_number(text, "," if "," in text else ".")


def _is_unit(cell: str) -> bool:
    """Return whether a cell is a unit of any quantity."""
    return any(find_unit(quantity, cell) for quantity in UNITS)


def _is_unit_row(row: list[str], width: int) -> bool:
    """Return whether a row above the names is as wide as they are, and holds only units or starts with "Unit"."""
    are_units = [_is_unit(_UNIT_LABEL.sub("", cell)) for cell in row if cell]
    is_labelled = bool(_UNIT_LABEL.match(f"{row[0]}:"))
    return len(row) == width and (all(are_units) or (any(are_units) and is_labelled))


def _unit_among(cells: list[str]) -> str:
    """Return the cell that is most surely a column's unit: a known one, and else one that follows "Unit:"."""
    labelled_first = sorted(cells, key=lambda cell: not _UNIT_LABEL.match(cell))
    units = [_UNIT_LABEL.sub("", cell).strip("#()[] ") for cell in labelled_first if cell]
    return max(units, key=_is_unit, default="")
