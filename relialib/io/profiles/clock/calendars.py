"""Times that jump although no data is missing: typical years, an omitted leap day and daylight saving.

A weather service makes a typical year from the most typical January, February and so on of many years, and leaves each
month its own year.
"""

from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, YEAR, FloatArray
from relialib.io.profiles.arrays import first_true, usual_step
from relialib.io.profiles.clock.dates import COMMON_YEAR
from relialib.io.profiles.containers import EPOCH, Log, Readings

# One zone for each widespread set of dates and hours at which clocks change.
_CHANGING_ZONES = ["Europe/Berlin", "Europe/London", "Europe/Helsinki"]
_CHANGING_ZONES += ["America/New_York", "Australia/Sydney", "Pacific/Auckland"]
_MOST_JUMPS = 200


def close_calendar(readings: Readings, log: Log) -> Readings:
    """Return the months of a typical year as one year, and close the day that some services omit in leap years."""
    times = readings.times
    step = usual_step(times)
    steps = np.diff(times)
    jumps = np.flatnonzero((steps >= step + DAY - 1) | (steps <= step - DAY + 1))  # by a day or more, either way
    if not 0 < len(jumps) <= _MOST_JUMPS or step > DAY:
        return readings

    passed = {int(row): _time_passed(times[row], times[row + 1]) for row in jumps if _near_new_month(times[row + 1])}
    year_changes = [row for row in passed if abs(steps[row]) > 300 * DAY and 0 < passed[row] < step + DAY]
    # Rows with a mistyped year, or a stray one at either end, are no month.
    too_short = (np.diff(year_changes) * step < 20 * DAY).any() or 0 in year_changes or len(steps) - 1 in year_changes
    if too_short and not readings.origin.format:
        year_changes = []
    leap_days = [row for row in passed if abs(passed[row] - step) < 1 and abs(steps[row] - step - DAY) < 1]
    if not year_changes and not leap_days:
        return readings
    shifts = np.zeros(len(times))
    for row in year_changes + leap_days:
        shifts[row + 1] = passed[row] - steps[row]
    if year_changes:
        shifts[0] = _in_common_year(times[0]) - times[0]
        log.notes.append(f"A typical year: its months come from different years, and are dated {COMMON_YEAR}.")
    else:
        log.notes.append("The data leaves out 29 February, and so does the profile.")
    return replace(readings, times=times + np.cumsum(shifts))


def follow_zone(readings: Readings, zone: tzinfo | None, log: Log) -> Readings:
    """Return wall-clock times as times that run evenly: in UTC where the file or the user names the zone."""
    zone = readings.origin.zone or zone
    readings = replace(readings, origin=replace(readings.origin, zone=zone))
    if readings.clock != "wall":
        return readings
    if zone is None:
        return _without_daylight_saving(readings, log)
    times = _to_utc(readings.times, zone)
    if np.isnan(times).any():
        raise InputError(
            f"The time in {readings.where(first_true(np.isnan(times)))} does not exist in {zone}, whose clocks skip "
            f"it. If the logger ignores daylight saving, give its offset, such as {option('timezone', 'UTC+01:00')}."
        )
    return replace(readings, times=times, clock="utc")


def _time_passed(earlier: float, later: float) -> float:
    """Return the time from one date to the next, whatever their years [s]."""
    passed = _in_common_year(later) - _in_common_year(earlier)
    date = EPOCH + timedelta(seconds=earlier)
    return passed + DAY if passed <= 0 and (date.month, date.day) == (2, 29) else passed % YEAR


def _in_common_year(time: float) -> float:
    """Return the same date and time in a year without 29 February, which becomes 1 March."""
    date = EPOCH + timedelta(seconds=time)
    into_month = date - datetime(date.year, date.month, 1)
    return (datetime(COMMON_YEAR, date.month, 1) + into_month - EPOCH).total_seconds()


def _near_new_month(time: float) -> bool:
    """Return whether a time is in the first or the last days of a month."""
    return not 2 < (EPOCH + timedelta(seconds=time)).day < 28


def _without_daylight_saving(readings: Readings, log: Log) -> Readings:
    """Undo the clock's jumps by an hour, if they come just when some region's clocks change."""
    step = usual_step(readings.times)
    if step > HOUR:
        return readings
    jumps = _hour_jumps(readings.times, step)
    dates = [EPOCH + timedelta(seconds=time) for time in jumps[:10_000]]
    margin = timedelta(hours=2)
    for zone in map(ZoneInfo, _CHANGING_ZONES):
        if any(zone.utcoffset(date - margin) != zone.utcoffset(date + margin) for date in dates):
            times = _to_utc(readings.times, zone)
            if not np.isnan(times).any() and len(_hour_jumps(times, step)) < len(jumps):
                times += readings.times[0] - times[0]  # The zone is only a guess, so the start stays as it is written.
                first = first_true(np.abs(times - readings.times) > 1)
                log.repairs.append(f"Undid the jumps of daylight saving, first in {readings.where(first)}.")
                return replace(readings, times=times)
    return readings


def _hour_jumps(times: FloatArray, step: float) -> FloatArray:
    """Return the times after which the clock jumps by an hour, either way."""
    excess = np.diff(times)
    excess -= step
    np.abs(excess, out=excess)
    return times[:-1][(excess > HOUR - step / 2) & (excess < HOUR + step / 2)]


def _to_utc(times: FloatArray, zone: tzinfo) -> FloatArray:
    """Return wall-clock times in UTC, with NaN for those that the zone skips."""
    fixed_offset = zone.utcoffset(None)
    if fixed_offset is not None:
        return times - fixed_offset.total_seconds()
    wall = pd.DatetimeIndex(np.floor(times).astype("datetime64[s]"))
    first_pass = np.append(True, times[1:] > np.maximum.accumulate(times)[:-1])  # In autumn, one hour comes twice.
    utc = wall.tz_localize(zone, ambiguous=first_pass, nonexistent="NaT").tz_convert(None)
    return times + np.asarray((utc - wall).total_seconds(), dtype=np.float64)
