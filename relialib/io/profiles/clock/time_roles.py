"""Which columns hold the time, and what part of it each gives."""

import re
from collections.abc import Callable

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import HOUR, MINUTE
from relialib.io.profiles.clock.compact_clocks import FORMS, compact_form
from relialib.io.profiles.clock.dates import read_date
from relialib.io.profiles.clock.stamps import split_stamp, stamp_parts
from relialib.io.profiles.containers import Table
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.columns import NO_COLUMN, find_column, words
from relialib.io.profiles.table.numerals import split_number, to_number
from relialib.io.profiles.table.units import find_unit, without_brackets, written_unit

_PARTS = {
    "year": "year|yr|yyyy|jahr|ar",
    "month": "month|mo|mon|mm|monat|maned",
    "day": "day|dy|dd|tag|dag|day of month",
    "day of year": "doy|jday|day of year|julian day",
    "hour": "hour|hr|hh|stunde|hour of day|hour ending",
    "minute": "minute|min|mi|mn|minut",
    "second": "second|sec|ss|sekunde",
    "millisecond": "ms|msec|millis|milliseconds?",
    "hhmm": "hhmm|hrmn|[ecmph]st",
    "hhmmss": "hhmmss",
}
PART_SECONDS = {"hour": HOUR, "minute": MINUTE, "second": 1.0, "millisecond": 1e-3}
_TIME_NAME = re.compile(
    r"time|zeit|\btid|\bdat(e|um|o|enum)\b|klok|epoch|unix|elapsed|yyyymmdd|hhmm|\b(hora|heure|ora)\b"
    r"|^(t|ts|tout|temps|tiempo|x axis|x value)$"
)
_DURATION = re.compile(r"((segment|step|phase|time) )?(duration|dauer|zeitdauer|varighed|duree)")
_DISGUISED_CLOCK = re.compile(r"[012]?\d\.[0-5]\d(\.[0-5]\d)?|(1899|1900|1904)-.*:.*")


def is_time_name(name: str) -> bool:
    """Return whether a column's name speaks of time."""
    bare = words(without_brackets(name))
    if unit := written_unit("time", name):
        bare = bare.removesuffix(f" {words(unit)}").removesuffix(" in")
    if bare == "t" and unit and not find_unit("time", unit):
        return False
    return bool(_TIME_NAME.search(bare) or (find_unit("time", bare) and (len(bare) > 1 or bare == "s")))


def _is_duration_name(name: str) -> bool:
    bare = words(without_brackets(name))
    if unit := written_unit("time", name):
        bare = bare.removesuffix(f" {words(unit)}").removesuffix(" in")
    return bool(_DURATION.fullmatch(bare))


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells[:20]) > len(cells[:20])


def _all_dates(cells: list[str]) -> bool:
    """Return whether numbers are dates such as 2023063012, and not a count that starts like one."""
    dates = [read_date(split_stamp(cell)[0]) for cell in cells if split_number(cell)]
    return all(date and 1 <= date[0][1] <= 12 and 1 <= date[0][2] <= 31 for date in dates)


def _roles(table: Table, among: list[int], named: bool, unit: str) -> dict[str, int]:
    """Return the columns that give the time, by what each gives."""
    stamps = [at for at in among if _mostly(table.samples[at], lambda cell: any(stamp_parts(cell)))]
    numeric = [at for at in among if _mostly(table.samples[at], split_number)]
    # 20230101 is a date only under a name that says so.
    stamps = [at for at in stamps if at not in numeric or named or is_time_name(table.names[at])]
    stamps = [at for at in stamps if at not in numeric or _all_dates(table.samples[at])]
    dates = [at for at in stamps if _mostly(table.samples[at], lambda cell: stamp_parts(cell)[0])]
    # After a date, 12.30 under a name of time is a time of day, and so is the time of a spreadsheet's day zero.
    later = [at for at in among if dates and at > dates[0] and is_time_name(table.names[at])]
    clocks = [at for at in stamps if at not in dates]
    clocks += [at for at in later if _mostly(table.samples[at], _DISGUISED_CLOCK.fullmatch)]
    dates = sorted(set(dates) - set(clocks), key=lambda at: (not is_time_name(table.names[at]), at))
    parts = {
        part: at
        for at in reversed(numeric)
        for part, names in _PARTS.items()
        if re.fullmatch(names, words(without_brackets(table.names[at])))
    }
    counts = [at for at in numeric if at not in stamps and (named or is_time_name(table.names[at]))]
    counts.sort(key=lambda at: not _TIME_NAME.search(words(table.names[at])))
    if whole := [at for at in dates if any(_has_time_of_day(cell) for cell in table.samples[at])]:
        stamp = min(whole, key=lambda at: "utc" not in words(table.names[at]))
        return {"stamp": stamp} | _milliseconds(table, stamp, parts)
    day = {"stamp": dates[0]} if dates else {}
    if not day and ({"month", "day"} <= set(parts) or "day of year" in parts):
        day = {part: at for part, at in parts.items() if part in ("year", "month", "day", "day of year")}
    if clocks:
        return day | {"clock": clocks[0]} | _milliseconds(table, clocks[0], parts)
    days = [*zip(*(table.samples[at] for at in day.values()), strict=False)]
    # Where each row has its own day, a column such as "Sunshine time" is no time of day.
    counts = [at for at in counts if at not in day.values() and (not days or len(set(days)) < len(days))]
    if compact := _compact(table, parts, counts, unit, dated=bool(day)):
        return day | compact
    if day:
        return day | {part: at for part, at in parts.items() if part in PART_SECONDS and "hour" in parts}
    return {"count": counts[0]} if counts else {}


def _compact(table: Table, parts: dict[str, int], counts: list[int], unit: str, *, dated: bool) -> dict[str, int]:
    """Return the column with a time of day such as 0130, by its form."""
    hour = [parts["hour"]] if dated and "hour" in parts else []
    named = {form: parts[form] for form in FORMS if form in parts and not hour}
    if not (columns := hour or [*named.values()] or counts):
        return {}
    name, below = table.names[at := columns[0]], table.units[at]
    seconds = {part: own for part, own in parts.items() if part == "second" and dated}
    written = re.search(r"hhmm(ss)?", f"{unit} {name} {below}".lower())
    if written or (named and dated):
        return {written[0] if written else "hhmm": at} | seconds
    if not hour and (unit or written_unit("time", name, below) or find_unit("time", without_brackets(name))):
        return {}
    form = compact_form(name, table.samples[at], dated=dated)
    return {form: at} | seconds if form else {}


def _milliseconds(table: Table, stamp: int, parts: dict[str, int]) -> dict[str, int]:
    """Return the column after times of whole seconds that holds their fraction."""
    if parts.get("millisecond") != stamp + 1 or any(re.search(r":\d\d[.,]\d", cell) for cell in table.samples[stamp]):
        return {}
    return {"millisecond": stamp + 1} if all(re.fullmatch(r"\d{1,3}", own) for own in table.samples[stamp + 1]) else {}


def _has_time_of_day(cell: str) -> bool:
    """Return whether a cell has a time of day that a spreadsheet did not merely add to a date."""
    return stamp_parts(cell)[1] and not re.search(r"[ T]0?0:00(:00)?$", cell)


def _starts_with_count(table: Table) -> bool:
    """Return whether a table without a header starts with rising numbers, as simulators write their times."""
    values = [to_number(cell, table.decimal or ".") for cell in table.samples[0]] if len(table.names) > 1 else []
    return table.names[:2] == ["1", "2"] and len(set(values)) > 1 and bool(np.all(np.diff(values) >= 0))


def _is_no_clock(table: Table, times: int, durations: int) -> bool:
    """Return whether a column under a name of time stands still, or only sums up segments of unlike durations."""
    instants, lengths = (
        [to_number(cell, table.decimal or ".") for cell in table.samples[at]] for at in (times, durations)
    )
    steps = np.diff(instants)
    if len(instants) != len(lengths):
        return False
    sums_up = np.allclose(steps, lengths[:-1]) or np.allclose(steps, lengths[1:])
    return bool((sums_up and len(set(lengths)) > 1) or np.mean(steps == 0) > 0.5)


def time_roles(table: Table, options: ReadOptions) -> dict[str, int]:
    """Return the position of the "stamp", "clock", "count", "duration" and so on. With a step there may be none."""
    wanted = options.columns.get("time")
    among = list(range(len(table.names)))
    if wanted:
        names = [] if wanted.lower() == NO_COLUMN else [wanted] if wanted in table.names else wanted.split("+")
        among = [find_column(table.names, name) for name in names]
    else:
        channels = {name.strip() for name in options.columns.values()}
        among = [at for at in among if table.names[at] not in channels]
    durations = [at for at in among if _is_duration_name(table.names[at])]
    roles = _roles(table, [at for at in among if at not in durations], bool(wanted), options.units.get("time", ""))
    if durations and (not roles or ("count" in roles and _is_no_clock(table, roles["count"], durations[0]))):
        return {"duration": durations[0]}
    if not roles and not wanted and not options.step and _starts_with_count(table):
        roles = {"count": 0}
    if wanted and among and not roles:
        raise InputError(f"Column {wanted!r} holds no times that can be read. Write them as 2024-06-30 12:00:00.")
    if not roles and not options.step:
        raise InputError(
            f"No column holds times. Name it with {option('columns', 'NAME', key='time')}, "
            f"or give {option('step', 'SECONDS')}."
        )
    return roles
