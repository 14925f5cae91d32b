"""The time between rows that an oscilloscope or a logger states above its table, in place of a column of times."""

import re
from collections.abc import Iterator

import numpy as np

from relialib.io.profiles.formats.layout import any_number
from relialib.io.profiles.table.column_names import bare_words
from relialib.io.profiles.table.units import find_unit

_STEP = re.compile(
    r"(sampl\w+|time|log\w*|record\w*|scan) ?(interval|period|increment)|(time )?step size|time ?step|interval"
    r"|([tx] ?)?inc(rement)?|delta x|h ?resolution|abtast(zeit|intervall)"
)
_RATE = re.compile(r"(sampl\w+|scan) ?(rate|freq\w*)|abtast(rate|frequenz)")
_QUANTITY = re.compile(r"(\d*[.,]?\d+(?:[eE][-+]?\d+)?)\s*(.*)")
_PER_SECOND = re.compile(r"([kKMG]?)(?i:hz|sa?/s|sps|samples/s(ec)?)")
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
# A bare "Interval: 10" may be in any unit, and a bare "Sample rate: 10" may be seconds. Oscilloscopes write SI units.
_LONGEST_BARE_STEP = 0.1  # s
_LOWEST_BARE_RATE = 1e3  # Hz


def stated_step(rows: list[list[str]]) -> float | None:
    """Return the step [s] that the rows above a table give, if they give one beyond doubt.

    An interval goes before a rate, which may be that of the acquisition and not of the rows that were saved.

    Examples
    --------
    >>> stated_step([["X", "CH1", "Start", "Increment"], ["Sequence", "Volt", "-1e-3", "2e-6"]])
    2e-06
    """
    settings = list(_settings(rows))
    for pattern in (_STEP, _RATE):
        found = [(name, value) for name, value in settings if pattern.fullmatch(bare_words(name))]
        steps = [_seconds(name, value, is_rate=pattern is _RATE) for name, value in found]
        if steps:
            return steps[0] if 0 < steps[0] < np.inf and np.allclose(steps, steps[0], atol=0) else None
    return None


def _settings(rows: list[list[str]]) -> Iterator[tuple[str, str]]:
    """Yield each name that has a number within its cell, or else after it, or else under it."""
    for row, next_row in zip(rows, [*rows[1:], []], strict=False):
        for column, cell in enumerate(row):
            name, *own = re.split(r"\s*[:=]\s*", cell, maxsplit=1)
            after = [*filter(None, own), *row[column + 1 : column + 3]][:2]
            for cells in (after, next_row[column : column + 1]):
                if cells and _QUANTITY.fullmatch(cells[0]):
                    has_unit_cell = len(cells) > 1 and (find_unit("time", cells[1]) or _PER_SECOND.fullmatch(cells[1]))
                    yield name, " ".join(cells) if has_unit_cell else cells[0]
                    break


def _seconds(name: str, value: str, *, is_rate: bool) -> float:
    """Return the step [s] that an interval or a rate gives, or NaN."""
    digits, unit = _QUANTITY.findall(value)[0]
    unit = unit or "".join(re.findall(r"[(\[](.*)[)\]]", name))
    number = any_number(digits)
    if number == 0 or re.fullmatch(r"[1-9]\d*,\d{3}", digits):  # The comma may mark thousands.
        return np.nan
    if rate_unit := _PER_SECOND.fullmatch(unit):
        return 1 / (number * _PREFIXES[rate_unit[1]])
    if unit.isalpha() and (time_unit := find_unit("time", unit)):  # "/s" and "per minute" are no times.
        return number * time_unit.factor
    if is_rate:
        return 1 / number if not unit and number >= _LOWEST_BARE_RATE else np.nan
    return number if not unit and (number <= _LONGEST_BARE_STEP or "e" in digits.lower()) else np.nan
