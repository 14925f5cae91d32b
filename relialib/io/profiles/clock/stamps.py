"""Time stamps written as text: a date, a time of day or both."""

import re
from functools import lru_cache
from typing import TypeAlias

import numpy as np
import pandas as pd

from relialib.base.units import HOUR, MINUTE, FloatArray, IntArray
from relialib.io.profiles.clock.dates import read_date
from relialib.io.profiles.clock.packed_stamps import within_hours
from relialib.io.profiles.clock.zones import utc_offset
from relialib.io.profiles.containers import cell_texts, holds_bytes

Coded: TypeAlias = tuple[IntArray, list[str]]  # each row's index into the distinct texts

_CLOCK = re.compile(r"(\d+)[:.](\d\d?)(?:[:.](\d\d?))?(?:[.,:](\d+))?\s*(?:([ap])\.?m\b\.?)?\s*(?:uhr|h\b)?([^,;]*)")
_USUAL = re.compile(r"(\d{1,4}[-./]\d\d?[-./]\d{1,4})[ T](\d\d?:.*)")
_COMPACT = re.compile(r"((?:19|20)\d{6})[:T_ -]?(?:(\d\d):?(\d\d)?:?(\d\d(?:\.\d+)?)?)?(Z|[-+][\d:]+)?")
_DURATION = re.compile(r"(\d+) days?,? (\d+)(:.*)")  # as Python and pandas write it
_WITH_COLON = re.compile(r"(.*?)(?<![\d:])(\d+:\d.*?)((?<=\s)\d{4})?")
_NO_COLONS = re.compile(
    r"(?:(\d{1,4}[-./]\d\d?[-./]\d{1,4})[ T_]+|(?=\d+ ?(?:UTC|GMT|Z)$))(\d\d)(\d\d)(\d\d)? ?(UTC|GMT|Z)?", re.IGNORECASE
)
_WITH_POINTS = re.compile(r"(.*\d{4}.*?)[ T_]+(\d\d?\.\d\d(?:\.\d\d)?|\d\d-\d\d-\d\d)")


def split_stamp(cell: str) -> tuple[str, str]:
    """Return the date and the time of day in a cell. Either may be empty."""
    if found := _USUAL.fullmatch(cell):
        return found[1], found[2]
    cell = cell.strip()[:80].strip("'=\"")
    if found := _DURATION.fullmatch(cell):
        return "", f"{24 * int(found[1]) + int(found[2])}{found[3]}"
    if found := _COMPACT.fullmatch(cell):
        clock = f"{found[2]}:{found[3] or '00'}:{found[4] or '00'}{found[5] or ''}" if found[2] else ""
        return found[1], clock
    if found := _NO_COLONS.fullmatch(cell):
        return found[1] or "", f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
    if found := _WITH_COLON.fullmatch(cell):
        return f"{found[1]} {found[3] or ''}".strip(), found[2]
    found = _WITH_POINTS.fullmatch(cell)
    return (found[1], found[2].replace("-", ":")) if found else (cell, "")


def _only_clock(cell: str) -> tuple[str, str]:
    """Return a time of day without the date that a spreadsheet may have put before it."""
    return "", split_stamp(cell)[1] or cell or "?"


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> tuple[float, float]:
    """Return the time since midnight and the offset from UTC [s], each NaN if the text has none."""
    found = _CLOCK.fullmatch(text.strip().lower())
    if not found:
        return np.nan, np.nan
    hours, minutes, seconds, fraction, half, rest = found.groups()
    if int(minutes) > 59 or int(seconds or 0) > 60:
        return np.nan, np.nan
    if re.match(r"\d+:\d+[.,]\d", found[0]):  # A stopwatch: minutes, seconds and a fraction.
        return int(hours) * MINUTE + float(f"{minutes}.{seconds or ''}{fraction or ''}"), np.nan
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    is_range = re.fullmatch(r"\s*[-–]\s.*", rest)  # 00:00 - 00:15
    clock = hour * HOUR + int(minutes) * MINUTE + float(f"{seconds or 0}.{fraction or 0}")
    return clock, np.nan if is_range else utc_offset(rest)


def stamp_parts(cell: str) -> tuple[bool, bool]:
    """Return whether a cell has a date, and whether it has a time of day. Other text has neither."""
    day, clock = split_stamp(cell)
    dated, timed = read_date(day) is not None, not np.isnan(read_clock(clock)[0])
    return (dated, timed) if (dated or not day) and (timed or not clock) else (False, False)


class StampColumn:
    """Reads a column of dates and times. A long column repeats its dates and times of day, so each is read once."""

    def __init__(self, dated: bool) -> None:
        self.dated = dated
        self.dates: dict[str, int] = {}
        self.first_offset = np.nan

    def read(self, cells: pd.Series) -> tuple[IntArray, FloatArray]:
        """Return each row's index into `dates`, and its time since that midnight [s], less any offset from UTC."""
        if holds_bytes(cells) and (found := self._read_by_hours(cells)):
            return found
        return self._read(cell_texts(cells))

    def _read_by_hours(self, cells: pd.Series) -> tuple[IntArray, FloatArray] | None:
        """Read the first and the last row of each hour as text, and the others by their minutes and seconds."""
        firsts, seconds = within_hours(np.asarray(cells.to_numpy(), "S"))
        if 3 * len(firsts) > len(cells):
            return None
        lengths = np.diff(firsts, append=len(cells))
        ends = np.column_stack([firsts, firsts + lengths - 1])
        index, clocks = self._read(cell_texts(cells.iloc[ends.ravel()]))
        hours = clocks.reshape(-1, 2) - seconds[ends]
        whole = np.round(hours[:, :1])
        if not np.array_equal(index[::2], index[1::2]) or not np.allclose(
            hours, whole, rtol=0, atol=1e-6, equal_nan=True
        ):
            return None  # Those digits were not minutes and seconds.
        return index[::2].repeat(lengths), whole.repeat(lengths) + seconds

    def _read(self, texts: list[str]) -> tuple[IntArray, FloatArray]:
        (day_codes, days), (codes, clocks) = self._split(texts)
        index = np.array([self.dates.setdefault(day, len(self.dates)) for day in days])[day_codes]
        seconds, offsets = np.array([read_clock(clock) if clock else (0, np.nan) for clock in clocks]).T
        if np.isnan(self.first_offset) and np.isfinite(offsets).any():
            self.first_offset = float(offsets[np.isfinite(offsets)][0])
        return index, (seconds - np.nan_to_num(offsets, nan=np.nan_to_num(self.first_offset)))[codes]

    def _split(self, texts: list[str]) -> tuple[Coded, Coded]:
        """Return the dates and the times of day. Cutting every cell at one place is fastest, where that is right."""
        if self.dated and (found := _USUAL.fullmatch(texts[0])):
            cut = found.start(2)
            codes, days = _coded([text[:cut] for text in texts])
            if all(_USUAL.fullmatch(f"{day}0:") for day in days):
                return (codes, [day[:-1] for day in days]), _coded([text[cut:] for text in texts])
        parts = [(split_stamp if self.dated else _only_clock)(text) for text in texts]
        return _coded([day for day, _ in parts]), _coded([clock for _, clock in parts])


def _coded(texts: list[str]) -> Coded:
    codes, distinct = pd.factorize(np.array(texts, object))
    return codes, list(distinct)
