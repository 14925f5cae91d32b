"""The times that a table's time columns give."""

import re
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray, IntArray
from relialib.io.profiles.clock.compact_clocks import FORMS, compact_seconds
from relialib.io.profiles.clock.dates import COMMON_YEAR, read_dates
from relialib.io.profiles.clock.stamps import StampColumn
from relialib.io.profiles.clock.time_roles import PART_SECONDS, time_roles
from relialib.io.profiles.clock.zones import fixed_zone, utc_offset
from relialib.io.profiles.containers import Clock, Growing, Log, Table, usual_step
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.columns import words
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.preamble import stated_unit
from relialib.io.profiles.table.units import find_unit, require_unit, without_brackets, written_unit

_DATE_NAME = re.compile(r"dat(e|um|o)|stamp|stempel")
# Each program's number for 1 January 1970, and what its numbers are called.
_DAY_NUMBERS = {"excel": (25569, "a spreadsheet's"), "matlab": (719529, "MATLAB's")}
_DAYS_COVERED = 140 * 365  # after 1970
_DATED_SECONDS = (3e8, 4.2e9)  # 1979 to 2103: larger than any elapsed time


@dataclass(frozen=True)
class Times:
    """The time of each row [s] or, in a table of segments, its duration. It is NaN where it has none."""

    seconds: FloatArray
    clock: Clock
    zone: tzinfo | None = None


class TimeColumns:
    """Finds a table's time columns, and gathers their values a block at a time."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.roles = time_roles(table, options)
        self.texts = [at for role, at in self.roles.items() if role in ("stamp", "clock")]
        self.numbers = [at for at in self.roles.values() if at not in self.texts]
        self.header = " ".join(f"{table.names[at]} {table.units[at]}" for at in self.roles.values()).strip()
        self._stamps = {at: StampColumn(at == self.roles.get("stamp")) for at in self.texts}
        self._numbers = {at: NumberColumn(table.names[at], table.decimal) for at in self.numbers}
        self._dates: list[tuple[IntArray, IntArray]] = []  # of each block: its dates, and for how many rows each holds
        self._seconds = Growing()
        self._zone: tzinfo | None = None

    def add(self, block: pd.DataFrame) -> None:
        """Take the times of some more rows."""
        parts = {role: self._numbers[at].read(block[at]) for role, at in self.roles.items() if at in self._numbers}
        counted = parts.get("count", parts.get("duration"))
        seconds = _from_parts(parts, len(block)) if counted is None else counted
        for role, at in self.roles.items():
            if role == "stamp" and block[at].dtype.kind == "M":
                self._zone = block[at].dt.tz
                since = block[at] - pd.Timestamp(0, tz="UTC" if self._zone else None).as_unit("s")
                seconds += since.dt.total_seconds().to_numpy()
            elif at in self._stamps:
                dates, clocks = self._stamps[at].read(block[at])
                if role == "stamp":
                    changes = np.flatnonzero(np.diff(dates, prepend=-1))
                    self._dates.append((dates[changes], np.diff(changes, append=len(dates))))
                seconds += clocks
        self._seconds.add(seconds)

    def finish(self, log: Log) -> Times:
        """Return the times of all rows."""
        seconds = self._seconds.finish()
        if not self.roles:
            return Times(np.multiply(np.arange(len(seconds)), self.options.step or 1.0, out=seconds), "elapsed")
        if "duration" in self.roles:
            return Times(seconds * self._duration_unit(log), "elapsed")
        if "count" in self.roles:
            return self._counted(seconds, log)
        if set(self.roles) <= {"clock", "millisecond", *FORMS}:
            return self._clock_alone(seconds, log)
        if self._dates:
            days = read_dates(list(self._stamps[self.roles["stamp"]].dates), self._date_order(), log)
            dates, lengths = np.hstack(self._dates)
            seconds += days[dates].repeat(lengths)
            self._dates.clear()
        zones = [self._zone, *(fixed_zone(column.first_offset) for column in self._stamps.values())]
        if zone := next(filter(None, zones), None):
            return Times(seconds, "utc", zone)
        return Times(seconds, "wall", self._header_zone())

    def _duration_unit(self, log: Log) -> float:
        """Return the seconds in the unit of the durations."""
        at = self.roles["duration"]
        name, in_cells = self.table.names[at], self._numbers[at].units
        if len(in_cells) > 1:
            raise InputError(f"Column {name!r} mixes the units {' and '.join(sorted(in_cells))}. Convert it to one.")
        unit = self.options.units.get("time") or min(in_cells, default="")
        unit = unit or written_unit("time", name, self.table.units[at])
        unit = unit or stated_unit("time", name, self.table.origin.preamble)
        if not unit:
            log.warnings.append(
                f"Column {name!r} names no unit, so it is read as seconds. "
                f"{option('units', 'UNIT', key='time')} sets it."
            )
        return require_unit("time", name, unit or "s").factor

    def _clock_alone(self, seconds: FloatArray, log: Log) -> Times:
        """Return times of day without a date as elapsed time. Two fields may be minutes and seconds instead."""
        stated, turn = self.options.units.get("time", self.header).lower(), DAY
        cells = self.table.samples[min(self.roles.values())][:20]
        if all(re.fullmatch(r"\d+:\d\d", cell) for cell in cells):
            if re.search(r"\bm(m|in)?:s|^s$", stated):
                seconds, turn = seconds / MINUTE, HOUR
            elif not re.search(r"\bhh?:m", stated):
                log.warnings.append(
                    f"Column {self.header!r} is read as hh:mm. {option('units', 'mm:ss', key='time')} changes that."
                )
        timed = np.isfinite(seconds)  # A clock that falls back by most of a turn has come round.
        seconds[timed] += turn * np.cumsum(np.diff(seconds[timed], prepend=seconds[timed][:1]) < -turn / 2)
        return Times(seconds, "elapsed")

    def _date_order(self) -> str | None:
        shown = re.search(r"([dtmyj])\1+\W([dtm])\2+\W([dtmyj])\3", self.header.lower())
        order = "".join(shown.groups()).replace("t", "d").replace("j", "y") if shown else None
        usual = self.table.origin.date_order if "/" in self.table.samples[self.roles["stamp"]][0] else None
        return self.options.date_order or (order if order in ("dmy", "mdy", "ymd") else usual)

    def _header_zone(self) -> tzinfo | None:
        # Other abbreviations, such as CET, often head times that follow daylight saving.
        found = re.search(r"(?<![a-z])((utc|gmt)(\s*[-+][\d:]+)?|[ecmph]st|mez)(?![a-z])", self.header.lower())
        return fixed_zone(utc_offset(found[0])) if found else None

    def _counted(self, counts: FloatArray, log: Log) -> Times:
        at = self.roles["count"]
        name, bare = self.table.names[at], without_brackets(self.table.names[at])
        unit = self.options.units.get("time") or written_unit("time", name, self.table.units[at])
        unit = unit or min(self._numbers[at].units, default="") or (bare if find_unit("time", bare) else "")
        unit = unit or stated_unit("time", name, [line for line in self.table.origin.preamble if name in line])
        typical = (
            float(np.median(counts[np.isfinite(counts)], overwrite_input=True)) if np.isfinite(counts).any() else 0.0
        )
        for program, (epoch, whose) in _DAY_NUMBERS.items():
            in_range = epoch < typical < epoch + _DAYS_COVERED and np.nanmin(counts) >= epoch
            if unit.lower() == program or (in_range and not find_unit("time", unit) and _are_days(counts, name)):
                log.notes.append(
                    f"Column {name!r} is read as {whose} day numbers; {option('units', 's', key='time')} changes that."
                )
                return Times(np.round((counts - epoch) * DAY, 3), "wall", self._header_zone())
            if in_range and not unit:
                log.warnings.append(
                    f"Column {name!r} looks like {whose} day numbers. If so, "
                    f"give {option('units', program, key='time')}."
                )
        stated = find_unit("time", unit)
        for factor in [stated.factor] if stated else [1, 1e-3, 1e-6, 1e-9]:
            if _DATED_SECONDS[0] < typical * factor < _DATED_SECONDS[1] and (stated or typical > 9e8):
                return Times(counts * factor, "utc")
        if unit.lower() == "unix":
            return Times(counts, "utc")
        if not unit:
            log.warnings.append(
                f"Column {name!r} names no unit, so it is read as seconds. "
                f"{option('units', 'UNIT', key='time')} sets it."
            )
        return Times(counts * require_unit("time", name, unit or "s").factor, "elapsed")


def _are_days(counts: FloatArray, name: str) -> bool:
    """Return whether numbers of the right size are days: named as dates, or no round step apart."""
    thousandths = usual_step(counts) * 1000
    return bool(_DATE_NAME.search(words(name))) or abs(thousandths - np.round(thousandths)) > 1e-3


def _from_parts(parts: dict[str, FloatArray], rows: int) -> FloatArray:
    """Return the seconds that columns of years, months, days, hours and so on add up to."""
    seconds = np.zeros(rows)
    if "day" in parts or "day of year" in parts:
        year = parts.get("year", np.full(rows, COMMON_YEAR))
        year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
        by_month = "month" in parts and "day" in parts
        month, day = (parts["month"], parts["day"]) if by_month else (np.ones(rows), np.ones(rows))
        valid = (year > 1000) & (year < 8000) & (month >= 1) & (month <= 12) & (day >= 1)
        months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
        first, following = (each.astype("datetime64[D]").astype(float) for each in (months, months + 1))
        seconds += np.where(valid & (first + day <= following), first + day - 1, np.nan) * DAY
        seconds += 0 if by_month else (parts["day of year"] - 1) * DAY
    for form in FORMS.keys() & parts.keys():
        seconds += compact_seconds(parts[form], form)
    for part in PART_SECONDS.keys() & parts.keys():
        seconds += parts[part] * PART_SECONDS[part]
    return seconds
