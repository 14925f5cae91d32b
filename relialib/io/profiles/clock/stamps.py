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

Coded: TypeAlias = tuple[IntArray, list[str]]  # each row's index into the distinct texts, and those texts

# 2024-06-30 12:30
_USUAL = re.compile(r"(\d{1,4}[-./]\d\d?[-./]\d{1,4})[ T](\d\d?:.*)")
# 2 days, 12:30:00, as Python and pandas write a duration
_DURATION = re.compile(r"(\d+) days?,? (\d+)(:.*)")
# 20240630T1230
_COMPACT = re.compile(r"((?:19|20)\d{6})[:T_ -]?(?:(\d\d):?(\d\d)?:?(\d\d(?:\.\d+)?)?)?(Z|[-+][\d:]+)?")
# 2024-06-30 1230, or 1230 UTC
_NO_COLONS = re.compile(
    r"(?:(\d{1,4}[-./]\d\d?[-./]\d{1,4})[ T_]+|(?=\d+ ?(?:UTC|GMT|Z)$))(\d\d)(\d\d)(\d\d)? ?(UTC|GMT|Z)?", re.IGNORECASE
)
# 30 June 2024 12:30, or Sun Jun 30 12:30:00 2024
_WITH_COLON = re.compile(r"(.*?)(?<![\d:])(\d+:\d.*?)((?<=\s)\d{4})?")
# 30.06.2024 12.30, or 2024-06-30_12-30-00
_WITH_POINTS = re.compile(r"(.*\d{4}.*?)[ T_]+(\d\d?\.\d\d(?:\.\d\d)?|\d\d-\d\d-\d\d)")
# A time of day: hours, minutes, seconds, their fraction, "a" or "p" for AM or PM, and the rest, such as a zone
_CLOCK = re.compile(r"(\d+)[:.](\d\d?)(?:[:.](\d\d?))?(?:[.,:](\d+))?\s*(?:([ap])\.?m\b\.?)?\s*(?:uhr|h\b)?([^,;]*)")
# A spreadsheet counts days from 1900 or 1904, so its clock goes on from 23:00 to 1900-01-01 00:00.
FIRST_DATES = re.compile(r"(1900|1904)-\d\d-\d\d")
_DAYS_IN_MONTHS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)  # A spreadsheet's 1900 is a leap year too.


class StampColumn:
    """Reads a column of dates and times. A long column repeats its dates and times of day, so each is read once."""

    def __init__(self, dated: bool, counts_days: bool = False) -> None:
        self.dated = dated
        self.counts_days = counts_days  # whether times of day may pass 24 h, as no other column has their date
        self.dates: dict[str, int] = {}  # the distinct dates so far, numbered from 0
        self.first_offset = np.nan  # s, from UTC. It also serves the stamps that name none.

    def read(self, cells: pd.Series) -> tuple[IntArray, FloatArray]:
        """Return each row's index into `dates`, and its time since that midnight [s], less any offset from UTC."""
        by_hours = self._read_by_hours(cells) if holds_bytes(cells) else None
        return by_hours or self._read(cell_texts(cells))

    def _read_by_hours(self, cells: pd.Series) -> tuple[IntArray, FloatArray] | None:
        """Read the first and the last row of each hour as text, and the others by their minutes and seconds."""
        firsts, seconds = within_hours(np.asarray(cells.to_numpy(), "S"))
        if 3 * len(firsts) > len(cells):
            return None  # With under three rows an hour, there is nothing to gain.
        lengths = np.diff(firsts, append=len(cells))
        first_and_last = np.column_stack([firsts, firsts + lengths - 1])
        dates, times_of_day = self._read(cell_texts(cells.iloc[first_and_last.ravel()]))
        hour_starts = times_of_day.reshape(-1, 2) - seconds[first_and_last]
        rounded = np.round(hour_starts[:, :1])
        same_hour = np.allclose(hour_starts, rounded, rtol=0, atol=1e-6, equal_nan=True)
        if not same_hour or not np.array_equal(dates[::2], dates[1::2]):
            return None  # Those digits were not minutes and seconds.
        return dates[::2].repeat(lengths), rounded.repeat(lengths) + seconds

    def _read(self, texts: list[str]) -> tuple[IntArray, FloatArray]:
        """Return what `read` does, from the text of every stamp."""
        (day_codes, days), (clock_codes, clocks) = self._split(texts)
        dates = np.array([self.dates.setdefault(day, len(self.dates)) for day in days])
        seconds, offsets = np.array([read_clock(clock) if clock else (0, np.nan) for clock in clocks]).T
        if np.isnan(self.first_offset) and np.isfinite(offsets).any():
            self.first_offset = float(offsets[np.isfinite(offsets)][0])
        offsets = np.nan_to_num(offsets, nan=np.nan_to_num(self.first_offset))
        return dates[day_codes], (seconds - offsets)[clock_codes]

    def _split(self, texts: list[str]) -> tuple[Coded, Coded]:
        """Return the dates and the times of day. Cutting every cell at one place is fastest, where that is right."""
        if not self.dated:
            return _coded([""] * len(texts)), _coded([self._without_date(text) for text in texts])
        if match := _USUAL.fullmatch(texts[0]):
            cut = match.start(2)
            codes, days = _coded([text[:cut] for text in texts])
            if all(_USUAL.fullmatch(f"{day}0:") for day in days):
                return (codes, [day[:-1] for day in days]), _coded([text[cut:] for text in texts])
        parts = [split_stamp(text) for text in texts]
        return _coded([day for day, _ in parts]), _coded([clock for _, clock in parts])

    def _without_date(self, text: str) -> str:
        """Return the time of day in a cell. Any date is one that a spreadsheet put there."""
        day, clock = split_stamp(text)
        if not day or not FIRST_DATES.fullmatch(day):
            return clock or text or "?"  # An empty cell is no midnight.
        hours, _, rest = (clock or "00:00:00").partition(":")
        if not self.counts_days or not hours.isdecimal():
            return f"{hours}:{rest}"
        return f"{24 * _serial_day(day) + int(hours)}:{rest}"


def _serial_day(day: str) -> int:
    """Return a spreadsheet's number for one of its first dates: 1 for 1900-01-01, and 0 for 1904-01-01."""
    year, month, day_of_month = map(int, day.split("-"))
    day_of_year = sum(_DAYS_IN_MONTHS[: month - 1]) + day_of_month
    return day_of_year if year == 1900 else day_of_year - 1


def stamp_parts(cell: str) -> tuple[bool, bool]:
    """Return whether a cell has a date, and whether it has a time of day. Other text has neither."""
    day, clock = split_stamp(cell)
    dated = read_date(day) is not None
    timed = not np.isnan(read_clock(clock)[0])
    return (dated, timed) if (dated or not day) and (timed or not clock) else (False, False)


def split_stamp(cell: str) -> tuple[str, str]:
    """Return the date and the time of day in a cell. Either may be empty.

    Examples
    --------
    >>> split_stamp("20240630T1230")
    ('20240630', '12:30:00')
    """
    if match := _USUAL.fullmatch(cell):
        return match[1], match[2]
    cell = cell.strip()[:80].strip("'=\"")
    if match := _DURATION.fullmatch(cell):
        days, hours, rest = match.groups()
        return "", f"{24 * int(days) + int(hours)}{rest}"
    if match := _COMPACT.fullmatch(cell) or _NO_COLONS.fullmatch(cell):
        day, hours, minutes, seconds, zone = match.groups(default="")
        clock = f"{hours}:{minutes or '00'}:{seconds or '00'}{zone}" if hours else ""
        return day, clock
    if match := _WITH_COLON.fullmatch(cell):
        day, clock, year = match.groups(default="")
        return f"{day} {year}".strip(), clock
    if match := _WITH_POINTS.fullmatch(cell):
        return match[1], match[2].replace("-", ":")
    return cell, ""


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> tuple[float, float]:
    """Return the time since midnight and the offset from UTC [s], each NaN if the text has none.

    Examples
    --------
    >>> read_clock("1:00 AM +02:00")
    (3600.0, 7200.0)
    """
    match = _CLOCK.fullmatch(text.strip().lower())
    if not match:
        return np.nan, np.nan
    hours, minutes, seconds, fraction, half, rest = match.groups(default="")
    if int(minutes) > 59 or int(seconds or 0) > 60:
        return np.nan, np.nan
    if re.match(r"\d+:\d+[.,]\d", match[0]):  # A stopwatch's 12:34.5, whose fields are minutes, seconds and a fraction
        return int(hours) * MINUTE + float(f"{minutes}.{seconds}{fraction}"), np.nan
    hour = int(hours) % 12 if half else int(hours)
    if half == "p":
        hour += 12
    clock = hour * HOUR + int(minutes) * MINUTE + float(f"{seconds or 0}.{fraction or 0}")
    is_range = re.fullmatch(r"\s*[-–]\s.*", rest)  # 00:00 - 00:15
    return clock, np.nan if is_range else utc_offset(rest)


def _coded(texts: list[str]) -> Coded:
    """Return each text's index into the distinct ones, and those."""
    codes, distinct = pd.factorize(np.array(texts, object))
    return codes, list(distinct)
