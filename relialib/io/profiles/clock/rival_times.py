"""Further time columns, each of which belongs to the values beside it."""

import re

import numpy as np

from relialib.base.units import FloatArray
from relialib.io.profiles.clock.stamps import read_clock, split_stamp
from relialib.io.profiles.clock.time_roles import is_time_name
from relialib.io.profiles.containers import Table
from relialib.io.profiles.table.columns import words
from relialib.io.profiles.table.numerals import split_number, to_number
from relialib.io.profiles.table.units import find_unit, without_brackets, written_unit

_TIME_WORD = re.compile(r"\b(time|zeit|tid|timestamp|date|datum|x)\b|^t\b")
_OTHER_MEANING = re.compile(r"\b(run|up|on|off|dead|operat\w*|remain\w*|rise|fall|sun\w*|of|min|max|cycle|heat\w*)\b")


def time_columns_like(table: Table, own: int) -> list[int]:
    """Return a time column and those of other series, in order. Their times differ, and values lie between them."""
    found = [own]
    for at, name in enumerate(table.names):
        bare = words(without_brackets(name))
        if at == own or not is_time_name(name) or not _TIME_WORD.search(bare) or _OTHER_MEANING.search(bare):
            continue
        between = range(min(at, *found) + 1, max(at, *found))
        apart = any(not is_time_name(table.names[column]) for column in between) and at - 1 not in found
        if apart and _differ(table, own, at):
            found.append(at)
    return sorted(found)


def _differ(table: Table, one: int, other: int) -> bool:
    """Return whether the second column is another clock. UTC beside local time, or ms beside s, is the same one."""
    first, second = _seconds(table, one), _seconds(table, other)
    count = min(len(first), len(second))
    first, second = first[:count], second[:count]
    if count < 3 or np.isnan([first, second]).any() or np.mean(np.diff(second) > 0) < 0.7:
        return False
    tolerance = 0.25 * np.median(np.abs(np.diff(first)))
    if table.names[one] == table.names[other]:
        return not np.allclose(first, second, rtol=0, atol=tolerance)
    return bool(np.median(np.abs(np.diff(first) - np.diff(second))) > tolerance)


def _seconds(table: Table, at: int) -> FloatArray:
    unit = find_unit("time", written_unit("time", table.names[at], table.units[at]))
    return np.array(
        [
            to_number(cell, table.decimal or ".") * (unit.factor if unit else 1)
            if split_number(cell)
            else read_clock(split_stamp(cell)[1])[0]
            for cell in table.samples[at][:50]
        ]
    )
