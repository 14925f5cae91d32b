"""Tables that hold several series: the rows of several devices, or pairs of time and value side by side."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option, spelled
from relialib.io.profiles.arrays import Mask
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.containers import Log, Table, cell_texts, holds_bytes
from relialib.io.profiles.messages import abridged
from relialib.io.profiles.table.column_names import words
from relialib.io.profiles.table.columns import find_column
from relialib.io.profiles.table.numerals import is_blank, split_number, to_number

EVERY = "*"  # the value in the `where` option that keeps every row
_IDENTIFIER = re.compile(
    r"\b(id|key|name|device|sensor|channel|ch|serial|inverter|station|stn|site|tag|unit|phase|module|chip|part|node"
    r"|variable|signal|parameter|component|switch|turbine|string|dut|gerat|kanal)( (no|nr|number|index))?$"
)
_STATE = re.compile(r"state|status|mode|flag|quality|alarm|heat|zustand")
_ROWS_CHECKED = 400  # of each block


def one_series(table: Table, where: Mapping[str, str | int], taken: Collection[int], log: Log) -> Table:
    """Return the table with only the rows that `where` keeps. It is refused if those still take turns by device.

    The columns that are `taken` hold the time and the channels, so they cannot name a device.
    """
    named = {find_column(table.names, name, option("where")): str(value).strip() for name, value in where.items()}
    wanted = {column: value for column, value in named.items() if value != EVERY}
    others = [column for column in range(len(table.names)) if column not in named and column not in taken]
    suspects = [column for column in others if _takes_turns(table.names[column], table.samples[column])]
    if not wanted and not suspects:
        return table

    def blocks(numbers: list[int], stamps: list[int]) -> Iterator[pd.DataFrame]:
        keys = [column for column in (*wanted, *suspects) if column not in (*numbers, *stamps)]
        rows = kept = 0
        for block in table.blocks(numbers, stamps + keys):
            rows += len(block)
            for column, value in wanted.items():
                block = block[_equal(block[column], value)]
            for column in suspects:
                _require_one_device(table.names[column], block[column])
            kept += len(block)
            yield block
        if not kept:
            starts = [f"{table.names[column]!r} starts with {_listed(table.samples[column])}" for column in wanted]
            raise InputError(f"No row has the value that {option('where')} asks for. Column {'; '.join(starts)}.")
        if wanted:
            log.notes.append(f"{option('where')} keeps {kept:,} of {rows:,} rows.")

    return replace(table, blocks=blocks)


def time_of(column: int, times: Sequence[int], width: int) -> int:
    """Return the time column that a column belongs to: the one before it, unless the table ends in a time."""
    if times[0] > 0 and times[-1] == width - 1:
        return next(time for time in times if time > column)
    return max((time for time in times if time < column), default=times[0])


def _equal(cells: pd.Series, value: str) -> Mask:
    """Return which cells have a value, as a text or as a number."""
    codes, distinct = pd.factorize(np.array(cell_texts(cells), object) if holds_bytes(cells) else cells)
    number = to_number(value, ".")
    text = _plain(value)
    same = [_plain(cell) == text or to_number(cell, ".") == number for cell in map(str, distinct)]
    return np.array([*same, False])[codes]  # An empty cell has the code -1.


def _plain(text: str) -> str:
    """Return a text in the form in which it is compared."""
    return unicodedata.normalize("NFKC", text).casefold().strip(" .")


def _require_one_device(name: str, column: pd.Series) -> None:
    """Refuse rows that take turns by the values in a column."""
    cells = cell_texts(column.iloc[:_ROWS_CHECKED].dropna())
    if _takes_turns(name, cells):
        raise InputError(
            f"The rows take turns by column {name!r} ({_listed(cells)}), so they are several series. Keep "
            f"one with {_where_option(name, cells[0])}, or all as one with {_where_option(name, EVERY)}."
        )


def _takes_turns(name: str, cells: Sequence[str]) -> bool:
    """Return whether a column's values keep coming back, under an identifier's name or as words in a fixed order."""
    cells = [cell for cell in cells if not is_blank(cell)]
    distinct = set(cells)
    changes = sum(cell != following for cell, following in pairwise(cells))
    if len(distinct) < 2 or changes < 2 * len(distinct) - 1:
        return False
    if _IDENTIFIER.search(words(name)):  # Under "Inverter" or "Module" there may be a measurement instead.
        numbers = [number for number, _ in filter(None, map(split_number, distinct))]
        are_serial_numbers = all(map(str.isdecimal, numbers)) and changes > 0.8 * len(cells) - 1
        if len(numbers) < len(distinct) or are_serial_numbers:
            return True
    in_fixed_order = cells[len(distinct) :] == cells[: -len(distinct)]
    are_words = not any(split_number(cell) or any(stamp_parts(cell)) for cell in distinct)
    return in_fixed_order and are_words and not _STATE.search(words(name))


def _listed(cells: Sequence[str]) -> str:
    """Return a column's distinct values as a message lists them."""
    return abridged([cell[:30] for cell in dict.fromkeys(cells)], 8)


def _where_option(name: str, value: str) -> str:
    """Return how the user keeps the rows with a value. A shell needs quotes around a name with spaces."""
    return spelled(python=option("where", value, key=name), command=f'--where "{name}={value}"')
