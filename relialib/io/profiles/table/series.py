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
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.containers import Log, Table, cell_texts, holds_bytes
from relialib.io.profiles.table.columns import find_column, words
from relialib.io.profiles.table.numerals import is_blank, split_number, to_number

EVERY = "*"
_IDENTIFIER = re.compile(
    r"\b(id|key|name|device|sensor|channel|ch|serial|inverter|station|stn|site|tag|unit|phase|module|chip|part|node"
    r"|variable|signal|parameter|component|switch|turbine|string|dut|gerat|kanal)( (no|nr|number|index))?$"
)
_STATE = re.compile(r"state|status|mode|flag|quality|alarm|heat|zustand")
_LOOKED_AT = 400  # rows


def one_series(table: Table, where: Mapping[str, str | int], taken: Collection[int], log: Log) -> Table:
    """Return the table with only the rows that `where` keeps. It is refused if those still take turns by device.

    taken: the columns of the time and the channels.
    """
    wanted = {find_column(table.names, name, option("where")): str(value).strip() for name, value in where.items()}
    others = [at for at in range(len(table.names)) if at not in wanted and at not in taken]
    suspects = [at for at in others if _takes_turns(table.names[at], table.samples[at])]
    wanted = {at: value for at, value in wanted.items() if value != EVERY}
    if not wanted and not suspects:
        return table

    def blocks(numbers: list[int], stamps: list[int]) -> Iterator[pd.DataFrame]:
        keys, kept, rows = [at for at in (*wanted, *suspects) if at not in (*numbers, *stamps)], 0, 0
        for block in table.blocks(numbers, [*stamps, *keys]):
            rows += len(block)
            for at, value in wanted.items():
                block = block[_equal(block[at], value)]
            for at in suspects:
                if _takes_turns(name := table.names[at], cells := cell_texts(block[at].iloc[:_LOOKED_AT].dropna())):
                    raise InputError(
                        f"The rows take turns by column {name!r} ({_listed(cells)}), so they are several series. Keep "
                        f"one with {_where(name, cells[0])}, or all as one with {_where(name, EVERY)}."
                    )
            kept += len(block)
            yield block
        if not kept:
            found = "; ".join(f"{table.names[at]!r} starts with {_listed(table.samples[at])}" for at in wanted)
            raise InputError(f"No row has the value that {option('where')} asks for. Column {found}.")
        if wanted:
            log.notes.append(f"{option('where')} keeps {kept:,} of {rows:,} rows.")

    return replace(table, blocks=blocks)


def time_of(column: int, times: Sequence[int], width: int) -> int:
    """Return the time column that a column belongs to: the one before it, unless the table ends in a time."""
    if times[0] > 0 and times[-1] == width - 1:
        return next(at for at in times if at > column)
    return max((at for at in times if at < column), default=times[0])


def _where(name: str, value: str) -> str:
    """Return how to keep the rows with a value. A shell needs quotes around a name with spaces."""
    return spelled(python=option("where", value, key=name), command=f'--where "{name}={value}"')


def _equal(cells: pd.Series, value: str) -> np.ndarray:
    codes, distinct = pd.factorize(np.array(cell_texts(cells), object) if holds_bytes(cells) else cells)
    number, text = to_number(value, "."), _plain(value)
    same = [_plain(str(own)) == text or to_number(str(own), ".") == number for own in distinct]
    return np.asarray(np.array([*same, False])[codes])


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip(" .")


def _takes_turns(name: str, cells: Sequence[str]) -> bool:
    """Return whether a column's values keep coming back, under an identifier's name or as words in a fixed order."""
    cells = [cell for cell in cells if not is_blank(cell)]
    distinct, changes = len(set(cells)), sum(one != other for one, other in pairwise(cells))
    if distinct < 2 or changes < 2 * distinct - 1:
        return False
    if _IDENTIFIER.search(words(name)):  # Under "Inverter" or "Module" there may be a measurement instead.
        numbers = [found[0] for cell in set(cells) if (found := split_number(cell))]
        if len(numbers) < distinct or (all(map(str.isdecimal, numbers)) and changes > 0.8 * len(cells) - 1):
            return True
    in_order = all(one == other for one, other in zip(cells, cells[distinct:], strict=False))
    are_words = not any(split_number(cell) or any(stamp_parts(cell)) for cell in set(cells))
    return in_order and are_words and not _STATE.search(words(name))


def _listed(cells: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(cells))
    return ", ".join(cell[:30] for cell in distinct[:8]) + ", ..." * (len(distinct) > 8)
