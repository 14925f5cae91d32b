"""Which columns hold the time, and what part of it each gives.

A column's role is one of these:

- "stamp": a date as text, with or without a time of day
- "clock": a time of day as text, such as 12:30
- "hhmm" or "hhmmss": a time of day without colons, such as 1230
- "year", "month", "day", "day of year", "hour", "minute", "second" or "millisecond": a number that is part of a time
- "count": a number that is the whole time, such as elapsed seconds or Unix time
- "duration": how long the row's values hold
"""

import re
from collections.abc import Callable

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import HOUR, MINUTE, FloatArray
from relialib.io.profiles.clock.compact_clocks import FORMS, compact_form
from relialib.io.profiles.clock.dates import read_date
from relialib.io.profiles.clock.stamps import FIRST_DATES, read_clock, split_stamp, stamp_parts
from relialib.io.profiles.containers import Table
from relialib.io.profiles.messages import column_option
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.column_names import bare_words, words
from relialib.io.profiles.table.columns import NO_COLUMN, find_column
from relialib.io.profiles.table.numerals import split_number, to_number
from relialib.io.profiles.table.units import find_unit, without_brackets, written_unit

PART_SECONDS = {"hour": HOUR, "minute": MINUTE, "second": 1.0, "millisecond": 1e-3}
_PART_NAMES = {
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
_TIME_NAME = re.compile(
    r"time|zeit|\btid|\bdat(e|um|o|enum)\b|klok|epoch|unix|elapsed|yyyymmdd|hhmm|\b(hora|heure|ora)\b"
    r"|^(t|ts|tout|temps|tiempo|x axis|x value)$"
)
_DURATION_NAME = re.compile(r"((segment|step|phase|time) )?(duration|dauer|zeitdauer|varighed|duree)")
# A time of day that looks like something else: 12.30, or one on a spreadsheet's day zero.
_DISGUISED_CLOCK = re.compile(r"[012]?\d\.[0-5]\d(\.[0-5]\d)?|(1899|1900|1904)-.*:.*")
# The name of a further series' time column has a word of the first kind, and none of the second, as "Run time" has.
_TIME_WORD = re.compile(r"\b(time|zeit|tid|timestamp|date|datum|x)\b|^t\b")
_OTHER_MEANING = re.compile(r"\b(run|up|on|off|dead|operat\w*|remain\w*|rise|fall|sun\w*|of|min|max|cycle|heat\w*)\b")


def time_roles(table: Table, options: ReadOptions) -> dict[str, int]:
    """Return the position of each time column, by its role. With a given or stated step there may be none."""
    wanted = options.columns.get("time", "")
    candidates = _candidates(table, wanted, options)
    durations = [column for column in candidates if _is_duration_name(table.names[column])]
    others = [column for column in candidates if column not in durations]
    roles = _roles(table, others, named=bool(wanted), unit=options.units.get("time", ""))
    if durations and (not roles or ("count" in roles and _is_no_clock(table, roles["count"], durations[0]))):
        return {"duration": durations[0]}
    if roles:
        return roles
    if wanted and candidates:
        raise InputError(f"Column {wanted!r} holds no times that can be read. Write them as 2024-06-30 12:00:00.")
    if options.step:
        return {}
    if not wanted and _starts_with_count(table):
        return {"count": 0}
    if table.origin.step:
        return {}
    step = option("step", "SECONDS")
    raise InputError(f"No column holds times. Name it with {column_option('time')}, or give {step}.")


def is_time_name(name: str) -> bool:
    """Return whether a column's name speaks of time. "t (s)" does, and "T (°C)" does not."""
    unit = written_unit("time", name)
    bare = bare_words(name, unit)
    if bare == "t" and unit and not find_unit("time", unit):
        return False
    return bool(_TIME_NAME.search(bare) or (find_unit("time", bare) and (len(bare) > 1 or bare == "s")))


def time_columns_like(table: Table, own: int) -> list[int]:
    """Return the time column `own` and those of other series, in order, as in "time, power, time, junction"."""
    columns = [own]
    for column, name in enumerate(table.names):
        bare = bare_words(name)
        if column == own or not is_time_name(name) or not _TIME_WORD.search(bare) or _OTHER_MEANING.search(bare):
            continue
        between = table.names[min(column, *columns) + 1 : max(column, *columns)]
        values_between = not all(map(is_time_name, between))
        if values_between and column - 1 not in columns and _is_other_clock(table, own, column):
            columns.append(column)
    return sorted(columns)


def _candidates(table: Table, wanted: str, options: ReadOptions) -> list[int]:
    """Return the columns that the user names for the time, or else all that are not named for a channel."""
    if not wanted:
        channels = {name.strip() for name in options.columns.values()}
        return [column for column, name in enumerate(table.names) if name not in channels]
    if wanted.lower() == NO_COLUMN:
        return []
    names = [wanted] if wanted in table.names else wanted.split("+")
    return [find_column(table.names, name) for name in names]


def _roles(table: Table, candidates: list[int], named: bool, unit: str) -> dict[str, int]:
    """Return the best that the candidates give: a whole stamp, or else a day and a time of day, or else a count."""
    numeric = _mostly(table, candidates, split_number)
    time_named = [column for column in candidates if is_time_name(table.names[column])]
    time_numbers = [column for column in numeric if named or column in time_named]
    # A number such as 20230101 is a date only under a name that says so.
    stamps = [
        column
        for column in _mostly(table, candidates, lambda cell: any(stamp_parts(cell)))
        if column not in numeric or (column in time_numbers and _all_dates(table.samples[column]))
    ]
    dates, clocks = _dates_and_clocks(table, stamps, time_named)
    parts = _parts(table, numeric)

    if whole := [column for column in dates if any(map(_has_time_of_day, table.samples[column]))]:
        in_utc = [column for column in whole if "utc" in words(table.names[column])]
        stamp = (in_utc or whole)[0]
        return {"stamp": stamp} | _milliseconds(table, stamp, parts)

    day = {"stamp": dates[0]} if dates else {}
    if not day and ({"month", "day"} <= set(parts) or "day of year" in parts):
        day = {part: column for part, column in parts.items() if part in ("year", "month", "day", "day of year")}
    if clocks:
        return day | {"clock": clocks[0]} | _milliseconds(table, clocks[0], parts)

    counts = [column for column in time_numbers if column not in stamps and column not in day.values()]
    counts.sort(key=lambda column: not _TIME_NAME.search(words(table.names[column])))  # "Time" comes before "ms".
    days = list(zip(*(table.samples[column] for column in day.values()), strict=False))
    if days and len(set(days)) == len(days):
        counts = []  # Where each row has its own day, a column such as "Sunshine time" is no time of day.
    if compact := _compact_clock(table, parts, counts, unit, dated=bool(day)):
        return day | compact
    if day:
        return day | {part: column for part, column in parts.items() if part in PART_SECONDS and "hour" in parts}
    return {"count": counts[0]} if counts else {}


def _mostly(table: Table, columns: list[int], test: Callable[[str], object]) -> list[int]:
    """Return the columns in which most of the first 20 cells pass a test."""
    heads = {column: table.samples[column][:20] for column in columns}
    return [column for column, cells in heads.items() if sum(bool(test(cell)) for cell in cells) > len(cells) / 2]


def _all_dates(cells: list[str]) -> bool:
    """Return whether numbers are dates such as 2023063012, and not a count that starts like one."""
    dates = [read_date(split_stamp(cell)[0]) for cell in cells if split_number(cell)]
    return all(date and 1 <= date.numbers[1] <= 12 and 1 <= date.numbers[2] <= 31 for date in dates)


def _dates_and_clocks(table: Table, stamps: list[int], time_named: list[int]) -> tuple[list[int], list[int]]:
    """Return the columns that have a date, first those under a name of time, and those with only a time of day."""
    dates = _mostly(table, stamps, lambda cell: stamp_parts(cell)[0])
    dates = [column for column in dates if not _is_clock_past_midnight(table.samples[column])]
    clocks = [column for column in stamps if column not in dates]
    if dates:
        clocks += _mostly(table, [column for column in time_named if column > dates[0]], _DISGUISED_CLOCK.fullmatch)
    return sorted(set(dates) - set(clocks), key=lambda column: (column not in time_named, column)), clocks


def _is_clock_past_midnight(cells: list[str]) -> bool:
    """Return whether times of day go on as a spreadsheet's first dates, as they do where they count past 24 h."""
    dated = (cell for cell in cells if stamp_parts(cell)[0])
    return all(map(FIRST_DATES.match, dated)) and any(stamp_parts(cell) == (False, True) for cell in cells)


def _parts(table: Table, numeric: list[int]) -> dict[str, int]:
    """Return the first column that is named as a year, as a month and so on."""
    parts: dict[str, int] = {}
    for column in reversed(numeric):
        name = bare_words(table.names[column])
        parts |= {part: column for part, pattern in _PART_NAMES.items() if re.fullmatch(pattern, name)}
    return parts


def _has_time_of_day(cell: str) -> bool:
    """Return whether a cell has a time of day, other than the midnight that a spreadsheet adds to a date."""
    return stamp_parts(cell)[1] and not re.search(r"[ T]0?0:00(:00)?$", cell)


def _milliseconds(table: Table, stamp: int, parts: dict[str, int]) -> dict[str, int]:
    """Return the column after times of whole seconds that holds their fraction, if there is one."""
    column = stamp + 1
    if parts.get("millisecond") != column or any(re.search(r":\d\d[.,]\d", cell) for cell in table.samples[stamp]):
        return {}
    return {"millisecond": column} if all(re.fullmatch(r"\d{1,3}", cell) for cell in table.samples[column]) else {}


def _compact_clock(table: Table, parts: dict[str, int], counts: list[int], unit: str, dated: bool) -> dict[str, int]:
    """Return the column with a time of day such as 0130, by its form, and any column of seconds that goes with it."""
    is_hour = dated and "hour" in parts  # Some loggers write 0130 under "Hour".
    named = [parts[form] for form in FORMS if form in parts]
    candidates = [parts["hour"]] if is_hour else named + counts
    if not candidates:
        return {}
    column = candidates[0]
    name, below = table.names[column], table.units[column]
    form: str | None = None
    if written := re.search(r"hhmm(ss)?", f"{unit} {name} {below}".lower()):
        form = written[0]
    elif named and dated and not is_hour:
        form = "hhmm"
    elif is_hour or not (unit or written_unit("time", name, below) or find_unit("time", without_brackets(name))):
        form = compact_form(name, table.samples[column], dated=dated)
    seconds = {"second": parts["second"]} if dated and "second" in parts else {}
    return {form: column} | seconds if form else {}


def _is_duration_name(name: str) -> bool:
    """Return whether a column's name says how long each row lasts."""
    return bool(_DURATION_NAME.fullmatch(bare_words(name, written_unit("time", name))))


def _is_no_clock(table: Table, time_column: int, duration_column: int) -> bool:
    """Return whether a column under a name of time stands still, or only sums up segments of unlike durations."""
    times = _first_numbers(table, time_column)
    durations = _first_numbers(table, duration_column)
    if len(times) != len(durations):
        return False
    steps = np.diff(times)
    sums_up = np.allclose(steps, durations[:-1]) or np.allclose(steps, durations[1:])
    return bool((sums_up and len(set(durations)) > 1) or np.mean(steps == 0) > 0.5)


def _starts_with_count(table: Table) -> bool:
    """Return whether a table without a header starts with rising numbers, as simulators write their times."""
    if table.names[:2] != ["1", "2"]:
        return False
    values = _first_numbers(table, 0)
    return len(set(values)) > 1 and bool(np.all(np.diff(values) >= 0))


def _first_numbers(table: Table, column: int) -> list[float]:
    """Return the numbers in a column's first cells."""
    return [to_number(cell, table.decimal or ".") for cell in table.samples[column]]


def _is_other_clock(table: Table, known: int, other: int) -> bool:
    """Return whether a column has rising times of its own. UTC beside local time, or ms beside s, is the same clock."""
    rows = min(len(table.samples[known]), len(table.samples[other]), 50)
    first = _first_seconds(table, known, rows)
    second = _first_seconds(table, other, rows)
    if rows < 3 or np.isnan([first, second]).any() or np.mean(np.diff(second) > 0) < 0.7:
        return False
    tolerance = 0.25 * np.median(np.abs(np.diff(first)))
    if table.names[known] == table.names[other]:
        return not np.allclose(first, second, rtol=0, atol=tolerance)
    return bool(np.median(np.abs(np.diff(first) - np.diff(second))) > tolerance)


def _first_seconds(table: Table, column: int, rows: int) -> FloatArray:
    """Return the times in a column's first rows [s], which may be counts or times of day."""
    unit = find_unit("time", written_unit("time", table.names[column], table.units[column]))
    factor = unit.factor if unit else 1
    seconds = [
        to_number(cell, table.decimal or ".") * factor if split_number(cell) else read_clock(split_stamp(cell)[1])[0]
        for cell in table.samples[column][:rows]
    ]
    return np.array(seconds)
