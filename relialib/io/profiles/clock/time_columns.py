"""The times that a table's time columns give. `time_roles.py` explains the columns' roles."""

import re
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pandas as pd

from relialib.base.options import option
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray, IntArray, duration_text
from relialib.io.profiles.arrays import Growing, usual_step
from relialib.io.profiles.clock.compact_clocks import FORMS, compact_seconds
from relialib.io.profiles.clock.dates import COMMON_YEAR, DATE_ORDERS, midnights, read_dates
from relialib.io.profiles.clock.stamps import StampColumn
from relialib.io.profiles.clock.time_roles import PART_SECONDS, is_time_name, time_roles
from relialib.io.profiles.clock.zones import fixed_zone, utc_offset
from relialib.io.profiles.containers import Clock, Log, Table
from relialib.io.profiles.messages import unit_option
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.column_names import words
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.units import find_unit, require_unit, stated_unit, without_brackets, written_unit

# Each program's number for 1 January 1970, and what its numbers are called.
_DAY_NUMBERS = {"excel": (25569, "a spreadsheet's"), "matlab": (719529, "MATLAB's")}
_DAYS_COVERED = 140 * 365  # after 1970
# Unix times [s] are larger than any elapsed time. They are recognised from 1979, or 1998 without a unit, up to 2103.
_FIRST_UNIX, _FIRST_UNIX_WITHOUT_UNIT, _LAST_UNIX = 3e8, 9e8, 4.2e9


@dataclass(frozen=True)
class Times:
    """The time of each row [s] or, in a table of segments, its duration. It is NaN where it has none."""

    seconds: FloatArray
    clock: Clock
    zone: tzinfo | None = None


class TimeColumns:
    """Finds a table's time columns, and gathers their values a block at a time.

    Dates wait until the last block, since it may take all of them to tell the day from the month.
    """

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        self.options = options
        self.roles = time_roles(table, options)
        columns = list(self.roles.values())
        self.texts = [column for role, column in self.roles.items() if role in ("stamp", "clock")]
        self.numbers = [column for column in columns if column not in self.texts]
        self.header = " ".join(f"{table.names[column]} {table.units[column]}" for column in columns).strip()
        self._dateless = set(self.roles) <= {"clock", "millisecond", *FORMS}
        self._stamps = {
            column: StampColumn(dated=column == self.roles.get("stamp"), counts_days=self._dateless)
            for column in self.texts
        }
        self._numbers = {column: NumberColumn(table.names[column], table.decimal) for column in self.numbers}
        self._dates: list[tuple[IntArray, IntArray]] = []  # of each block: its dates, and for how many rows each holds
        self._seconds = Growing()
        self._zone: tzinfo | None = None

    def add(self, block: pd.DataFrame) -> None:
        """Take the times of some more rows."""
        numbers = {column: reader.read(block[column]) for column, reader in self._numbers.items()}
        parts = {role: numbers[column] for role, column in self.roles.items() if column in numbers}
        seconds = parts.get("count", parts.get("duration"))
        if seconds is None:
            seconds = _from_parts(parts, len(block))
        for column, reader in self._stamps.items():
            if reader.dated and block[column].dtype.kind == "M":  # pandas holds them as dates already.
                self._zone = block[column].dt.tz
                epoch = pd.Timestamp(0, tz="UTC" if self._zone else None).as_unit("s")
                seconds += (block[column] - epoch).dt.total_seconds().to_numpy()
            else:
                dates, times_of_day = reader.read(block[column])
                seconds += times_of_day
                if reader.dated:
                    changes = np.flatnonzero(np.diff(dates, prepend=-1))
                    self._dates.append((dates[changes], np.diff(changes, append=len(dates))))
        self._seconds.add(seconds)

    def finish(self, log: Log) -> Times:
        """Return the times of all rows."""
        seconds = self._seconds.finish()
        if not self.roles:
            return Times(np.multiply(np.arange(len(seconds)), self._row_step(log), out=seconds), "elapsed")
        if "duration" in self.roles:
            return self._from_durations(seconds, log)
        if "count" in self.roles:
            return self._from_counts(seconds, log)
        if self._dateless:
            return self._from_times_of_day(seconds, log)
        if self._dates:
            day_starts = read_dates(list(self._stamps[self.roles["stamp"]].dates), self._date_order(), log)
            dates, lengths = np.hstack(self._dates)
            if len(day_starts) == 1 and _passes_midnight_once(seconds):
                log.repairs.append("The clock passes midnight under one date, so the later rows got the next day's.")
                seconds = _unwrapped(seconds, DAY)
            seconds += day_starts[dates].repeat(lengths)
            self._dates.clear()
        for zone in (self._zone, *(fixed_zone(reader.first_offset) for reader in self._stamps.values())):
            if zone:
                return Times(seconds, "utc", zone)
        return Times(seconds, "wall", self._header_zone())

    def _row_step(self, log: Log) -> float:
        """Return the step of rows without times [s]: the user's, or else the one that the file states."""
        given, stated = self.options.step, self.table.origin.step
        if stated and not given:
            log.notes.append(f"The rows are {duration_text(stated)} apart, as the file states.")
        elif stated and given and not np.isclose(given, stated, atol=0):
            log.warnings.append(f"The file states a step of {duration_text(stated)}, but {option('step')} is used.")
        return given or stated or 1.0

    def _from_durations(self, durations: FloatArray, log: Log) -> Times:
        """Return the durations of segments in seconds."""
        column = self.roles["duration"]
        name = self.table.names[column]
        unit = self._numbers[column].only_unit(self.options.units.get("time"))
        unit = unit or written_unit("time", name, self.table.units[column])
        return _elapsed(durations, name, unit or stated_unit("time", name, self.table.origin.preamble), log)

    def _from_counts(self, counts: FloatArray, log: Log) -> Times:
        """Return numbers as a program's day numbers, as Unix times or as elapsed times, by their unit and size."""
        column = self.roles["count"]
        name = self.table.names[column]
        unit = self._unit_of_counts(column)
        known_unit = find_unit("time", unit)
        step = self.table.origin.step
        if step and not known_unit and self._numbers_its_rows(column, counts):
            log.notes.append(f"Column {name!r} counts steps of {duration_text(step)}, as the file states.")
            return Times(counts * step, "elapsed")
        typical = np.median(counts[np.isfinite(counts)], overwrite_input=True) if np.isfinite(counts).any() else 0.0
        for program, (epoch, whose) in _DAY_NUMBERS.items():
            in_range = epoch < typical < epoch + _DAYS_COVERED and np.nanmin(counts) >= epoch
            if unit.lower() == program or (in_range and not known_unit and _are_days(counts, name)):
                remedy = unit_option("time", "s")
                log.notes.append(f"Column {name!r} is read as {whose} day numbers; {remedy} changes that.")
                return Times(np.round((counts - epoch) * DAY, 3), "wall", self._header_zone())
            if in_range and not unit:
                remedy = unit_option("time", program)
                log.warnings.append(f"Column {name!r} looks like {whose} day numbers. If so, give {remedy}.")
        for factor in [known_unit.factor] if known_unit else [1, 1e-3, 1e-6, 1e-9]:
            if _FIRST_UNIX < typical * factor < _LAST_UNIX and (known_unit or typical > _FIRST_UNIX_WITHOUT_UNIT):
                return Times(counts * factor, "utc")
        return Times(counts, "utc") if unit.lower() == "unix" else _elapsed(counts, name, unit, log)

    def _numbers_its_rows(self, column: int, counts: FloatArray) -> bool:
        """Return whether a column goes up in ones, and neither its name nor the user calls it a time."""
        is_time = is_time_name(self.table.names[column]) or "time" in self.options.units
        return not is_time and usual_step(counts) == 1

    def _unit_of_counts(self, column: int) -> str:
        """Return the unit that the user, the header, the cells, a name such as "ms" or the lines above give."""
        name = self.table.names[column]
        unit = self._numbers[column].only_unit(self.options.units.get("time"))
        unit = unit or written_unit("time", name, self.table.units[column])
        if not unit and find_unit("time", without_brackets(name)):
            return without_brackets(name)
        return unit or stated_unit("time", name, [line for line in self.table.origin.preamble if name in line])

    def _from_times_of_day(self, seconds: FloatArray, log: Log) -> Times:
        """Return times of day without a date as elapsed time. Two fields may be minutes and seconds instead."""
        stated = self.options.units.get("time", self.header).lower()
        period = DAY  # after which the clock starts again
        cells = self.table.samples[min(self.roles.values())][:20]
        if all(re.fullmatch(r"\d+:\d\d", cell) for cell in cells):
            if re.search(r"\bm(m|in)?:s|^s$", stated):
                seconds = seconds / MINUTE
                period = HOUR
            elif not re.search(r"\bhh?:m", stated):
                remedy = unit_option("time", "mm:ss")
                log.warnings.append(f"Column {self.header!r} is read as hh:mm. {remedy} changes that.")
        return Times(_unwrapped(seconds, period), "elapsed")

    def _date_order(self) -> str | None:
        """Return the order that the user gives, or a header such as "DD/MM/YYYY" or "TT.MM.JJ", or the format."""
        shown = re.search(r"([dtmyj])\1+\W([dtm])\2+\W([dtmyj])\3", self.header.lower())
        order = "".join(shown.groups()).replace("t", "d").replace("j", "y") if shown else None
        usual = self.table.origin.date_order if "/" in self.table.samples[self.roles["stamp"]][0] else None
        return self.options.date_order or (order if order in DATE_ORDERS else usual)

    def _header_zone(self) -> tzinfo | None:
        """Return the fixed zone that the header names. Others, such as CET, often head times with daylight saving."""
        match = re.search(r"(?<![a-z])((utc|gmt)(\s*[-+][\d:]+)?|[ecmph]st|mez)(?![a-z])", self.header.lower())
        return fixed_zone(utc_offset(match[0])) if match else None


def _unwrapped(seconds: FloatArray, period: float) -> FloatArray:
    """Return a clock's times, changed in place so that they run on where it starts again. The newest may come first."""
    timed = np.isfinite(seconds)
    steps = np.diff(seconds[timed], prepend=seconds[timed][:1])
    direction = -1 if np.sum(steps < 0) > 2 * np.sum(steps > 0) + 1 else 1
    starts_again = direction * steps < -period / 2
    seconds[timed] += direction * period * np.cumsum(starts_again)
    return seconds


def _passes_midnight_once(seconds: FloatArray) -> bool:
    """Return whether times of day rise but for one step over midnight, and end before the time of their start."""
    if not seconds[-1] < seconds[0]:
        return False
    steps = np.diff(seconds)
    falls = steps[steps < 0]
    return bool(len(falls) == 1 and falls[0] + DAY <= 2 * steps.max())


def _elapsed(numbers: FloatArray, name: str, unit: str, log: Log) -> Times:
    """Return a column's numbers as elapsed seconds."""
    if not unit:
        log.warnings.append(f"Column {name!r} names no unit, so it is read as seconds. {unit_option('time')} sets it.")
    return Times(numbers * require_unit("time", name, unit or "s").factor, "elapsed")


def _are_days(counts: FloatArray, name: str) -> bool:
    """Return whether numbers of the right size are days: named as dates, or no round step apart."""
    thousandths = usual_step(counts) * 1000
    named_as_dates = re.search(r"dat(e|um|o)|stamp|stempel", words(name))
    return bool(named_as_dates or abs(thousandths - np.round(thousandths)) > 1e-3)


def _from_parts(parts: dict[str, FloatArray], rows: int) -> FloatArray:
    """Return the seconds that columns of years, months, days, hours and so on add up to."""
    seconds = np.zeros(rows)
    written_year = parts.get("year", COMMON_YEAR)
    year = np.where(written_year < 8000, written_year, np.nan)  # A later one is mistyped.
    if "month" in parts and "day" in parts:
        seconds += midnights(year, parts["month"], parts["day"])
    elif "day of year" in parts:
        new_year = midnights(year, month=np.ones(rows), day=np.ones(rows))
        seconds += new_year + (parts["day of year"] - 1) * DAY
    for form in FORMS.keys() & parts.keys():
        seconds += compact_seconds(parts[form], form)
    for part in PART_SECONDS.keys() & parts.keys():
        seconds += parts[part] * PART_SECONDS[part]
    return seconds
