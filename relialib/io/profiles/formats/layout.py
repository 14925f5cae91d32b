"""Where the table is in the first lines of a text: its delimiter, its header and its first row."""

import csv
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from relialib.base.errors import InputError
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.clock.time_roles import is_time_name
from relialib.io.profiles.table.columns import likelihood
from relialib.io.profiles.table.numerals import is_blank, split_number, to_number
from relialib.io.profiles.table.units import FRACTION, UNITS, find_unit
from relialib.mission.profile import BASIC_CHANNELS

SPACES = " "
ONE_COLUMN = "\x1f"  # a delimiter that no text holds
_MOST_HEADER_ROWS = 6
_LONGEST_CELL = 200
_NO_TABLE = "It holds no table of numbers. Give a weather file, or a CSV or xlsx table with a row for each time."
_UNIT_LABEL = re.compile(r"^\W*(units?|einheit|enhed)\s*[:=]\s*", re.IGNORECASE)
_NO_NAME = re.compile(r"[(\[].*[)\]]|smp|avg|tot|ts|rn|%|v|volts?|a|m/s|[-=]+", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The parts of a table's first rows."""

    names: list[str]
    units: list[str]
    first: int  # the index of the first row of data
    header: int  # that of the names, or of the data if there are none
    doubts: tuple[str, ...] = ()


def _all_cells(line: str, delimiter: str) -> list[str]:
    line = line.lstrip("#%").strip().replace("\t", " ") if delimiter == SPACES else line
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line, without the empty ones at its end."""
    cells = [cell.strip()[:_LONGEST_CELL] for cell in _all_cells(line, delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def split_lines(lines: list[str], delimiter: str) -> list[list[str]]:
    """Return the cells of the first lines. Where spaces part the columns, a name may hold some too."""
    rows = [[] if re.match(r'"?sep=', line) else split_line(line, delimiter) for line in lines]
    if delimiter == SPACES:
        width = Counter(len(row) for row in rows if row).most_common(1)[0][0]
        for at, line in enumerate(lines):
            splits = (re.split(gap, line.lstrip("#%").strip()) for gap in (r"\s+(?![\s(\[])", r"\s{2,}"))
            rows[at] = next((cells for cells in (rows[at], *splits) if len(cells) == width), rows[at])
    return rows


@lru_cache(maxsize=10_000)
def _kind(cell: str) -> str:
    if is_blank(cell):
        return "blank"
    if split_number(cell):
        return "number"
    return "stamp" if any(stamp_parts(cell)) else "text"


def _kinds(row: list[str]) -> list[str]:
    """Return the kind of each cell. In a row with no time and no other number, "0.1 °C" is a unit and not a value."""
    kinds = [_kind(cell) for cell in row]
    values = [cell for cell, kind in zip(row, kinds, strict=True) if kind in ("number", "stamp")]
    if len(values) < len(row) and all(FRACTION.match(cell) and (split_number(cell) or "  ")[1] for cell in values):
        return ["text" if kind == "number" else kind for kind in kinds]
    return kinds


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """Return the delimiter that splits most lines of numbers."""
    numbered = [line for line in lines if re.match(r"\W*\d", line)] or [
        line for line in lines if re.search(r"\d", line)
    ]
    numbered = numbered[len(numbered) // 2 :][:40]  # The first may belong to a preamble.

    def values(delimiter: str) -> float:
        """Return the share of cells that are no text, or zero if most lines stay whole."""
        rows = [_all_cells(line, delimiter) for line in numbered]
        if 2 * sum(len(row) > 1 for row in rows) <= len(rows):
            return 0
        return sum(_kind(cell.strip()) != "text" for row in rows for cell in row) / sum(map(len, rows))

    for delimiter in "\t;|":
        if values(delimiter):
            return delimiter
    if all(_kind(line) == "number" for line in numbered):  # 12,5 is one number, unless the header has two names.
        titles = [line for line in lines if re.match(r"\W*[^\W\d]", line)]
        if decimal == "," or (titles and not any(len(split_line(title, ",")) > 1 for title in titles)):
            return ONE_COLUMN if values(SPACES) < 1 or not any(" " in title for title in titles) else SPACES
    if values(",") and (values(",") >= values(SPACES) or values(SPACES) < 1):
        return ","
    return SPACES if values(SPACES) else ONE_COLUMN


def _first_data_row(kinds: list[list[str]]) -> tuple[int, list[int]]:
    """Return the first row that is like most rows with values, and the columns in which those have them."""
    valued = [row for row in kinds if {"number", "stamp"} & set(row)]
    if not valued:
        raise InputError(_NO_TABLE)
    dated = [row for row in valued if row[0] == "stamp" and len(row) > 1]
    body = dated if 4 * len(dated) > len(valued) or dated[-2:] == valued[-2:] else valued
    body = body[len(body) // 2 :]
    counts = Counter(at for row in body for at, kind in enumerate(row) if kind in ("number", "stamp"))
    steady = sorted(at for at, count in counts.items() if 2 * count >= max(counts.values()))
    lead = Counter(row[steady[0]] for row in body if len(row) > steady[0] and row[steady[0]] != "blank")
    filled = [(at, [row[column] for column in steady if column < len(row)]) for at, row in enumerate(kinds) if row]
    usual = [lead.most_common(1)[0][0]]
    for (at, row), (_, following) in zip(filled, [*filled[1:], (0, [])], strict=True):
        leads = row[:1] == usual or (row[:1] == ["blank"] and "text" not in row and "number" in row and at > 0)
        alone = len(row) < min(len(steady), 2) and following[:1] != usual  # such as a date under the title
        if leads and not alone and following.count("text") < max(len(steady) - 1, len(steady) // 2 + 1):
            return at, steady
    raise InputError(_NO_TABLE)


def _name_score(row: list[str], wanted: Collection[str]) -> tuple[bool, int]:
    """Return whether a row is more than units, and how many kinds of column it names."""
    cells = [cell for cell in row if cell]
    units = sum(bool(_NO_NAME.fullmatch(cell) or any(find_unit(kind, cell) for kind in UNITS)) for cell in cells)
    kinds = sum(
        any(likelihood(channel, cell) for cell in cells if not find_unit(channel, cell)) for channel in BASIC_CHANNELS
    )
    kinds += any(map(is_time_name, cells)) + sum(name in cells for name in wanted)
    return 2 * units <= len(cells) or kinds > 1, kinds


def find_layout(rows: list[list[str]], delimiter: str, wanted: Collection[str]) -> Layout:
    """Return the names, the units and the first row of data. `wanted` are names that the user expects."""
    kinds = [_kinds(row) for row in rows]
    first, steady = _first_data_row(kinds)
    width = max(map(len, rows[first : first + 20]))
    above = [at for at in range(first) if rows[at]][-_MOST_HEADER_ROWS:]
    # A title is narrower than the table, and a line of settings has values where the header has names.
    headers = [at for at in above if 2 * len(rows[at]) > steady[-1] + 1]
    headers = [at for at in headers if at == above[-1] or not any(_kind(cell) == "stamp" for cell in rows[at])]
    if not headers:
        numbers, blank = [str(at + 1) for at in range(width)], [""] * width
        if not _is_numeric_header(rows[first], rows[first + 1 :]):
            return Layout(numbers, blank, first, first)
        doubt = f"Row {first + 1} is unlike the others, so it is left out as a header. If it is data, add a header."
        return Layout(numbers, blank, first + 1, first, (doubt,))
    header = max(headers, key=lambda at: (len(rows[at]) > steady[-1], *_name_score(rows[at], wanted), at))
    names = [rows[header][0].lstrip("#% "), *rows[header][1:]]
    for at in reversed([at for at in above if at > header]):  # Data whose time is spoilt is no row of units.
        if not any(kinds[at][column] == "number" for column in steady if column < len(rows[at])):
            break
        first = at
    below = [rows[at] for at in above if header < at < first]
    unnamed = steady[-1] + 1 - max(len(row) for row in (names, *below))
    # Unnamed columns are harmless at the end. They are not if they are row labels or the decimals of other cells.
    at_end = (unnamed > 1 or _kind(rows[first][0]) == "stamp") and (
        delimiter != "," or any(re.fullmatch(r"-?\d*\.\d+", cell) for row in rows[first:] for cell in row)
    )
    if (unnamed > 0 and not at_end) or (delimiter == SPACES and len(names) != width):
        raise InputError(
            f"Row {first + 1} has {len(rows[first])} cells, but the header in row {header + 1} has {len(names)}. "
            "Name every column, and save with semicolons or tabs if numbers have decimal commas or names have spaces."
        )
    width = max(width, len(names))
    beside = below + [rows[at] for at in above if at < header and _is_unit_row(rows[at], len(names))]
    units = [_unit_among([row[at] for row in beside if at < len(row)]) for at in range(width)]
    names += [""] * (width - len(names))
    return Layout([name or str(at + 1) for at, name in enumerate(names)], units, first, header)


def _is_numeric_header(row: list[str], data: list[list[str]]) -> bool:
    """Return whether a first row of numbers only counts the columns, or lies far outside what they hold."""
    data = [cells for cells in data if len(cells) == len(row)]
    if len(data) < 10 or len(row) < 2:
        return False
    values = np.array([[to_number(cell, "," if "," in cell else ".") for cell in cells] for cells in (row, *data)])
    own, rest = values[0], values[1:][~np.isnan(values[1:]).any(axis=1)]
    if len(rest) < 10 or np.isnan(own).any():
        return False
    low, high = rest.min(axis=0), rest.max(axis=0)
    outside = np.count_nonzero((own < 2 * low - high) | (own > 2 * high - low))
    if np.all(np.diff(rest[:, 0]) > 0):  # The first column is a time, which real data would lead up to.
        return bool(own[0] >= rest[0, 0] and (outside or _counts_columns(row)))
    return bool((outside and _counts_columns(row)) or (2 * outside >= max(len(row), 4) and own.any()))


def _counts_columns(row: list[str]) -> bool:
    return any(row == [str(first + at) for at in range(len(row))] for first in (0, 1))


def _is_unit_row(row: list[str], width: int) -> bool:
    """Return whether a row above the names is as wide as they are, and holds only units or starts with "Unit"."""
    known = [any(find_unit(kind, _UNIT_LABEL.sub("", cell)) for kind in UNITS) for cell in row if cell]
    return len(row) == width and (all(known) or (any(known) and bool(_UNIT_LABEL.match(f"{row[0]}:"))))


def _unit_among(cells: list[str]) -> str:
    cells = sorted(cells, key=lambda cell: not _UNIT_LABEL.match(cell))
    cells = [_UNIT_LABEL.sub("", cell).strip("#()[] ") for cell in cells if cell]
    return max(cells, key=lambda cell: any(find_unit(kind, cell) for kind in UNITS), default="")
