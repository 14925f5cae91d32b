"""Times that jump although no data is missing: typical years, an omitted leap day and daylight saving."""

from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, FloatArray
from relialib.io.profiles.clock.dates import COMMON_YEAR
from relialib.io.profiles.containers import EPOCH, Log, Readings, usual_step

# One zone for each widespread set of dates and hours at which clocks change.
_CHANGING_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_MOST_JUMPS = 200


def _in_common_year(time: float) -> float:
    """Return the same date and time in a year without 29 February, which becomes 1 March."""
    date = EPOCH + timedelta(seconds=time)
    month = datetime(COMMON_YEAR, date.month, 1) - EPOCH
    return (month + (date - datetime(date.year, date.month, 1))).total_seconds()


def _near_new_month(time: float) -> bool:
    return not 2 < (EPOCH + timedelta(seconds=time)).day < 28


def _passed(earlier: float, later: float) -> float:
    """Return the time from one date to the next, whatever their years [s]."""
    passed = _in_common_year(later) - _in_common_year(earlier)
    date = EPOCH + timedelta(seconds=earlier)
    return passed + DAY if passed <= 0 and (date.month, date.day) == (2, 29) else passed % (365 * DAY)


def close_calendar(readings: Readings, log: Log) -> Readings:
    """Return the months of a typical year as one year, and close the day that some services omit in leap years."""
    times, step = readings.times, usual_step(readings.times)
    steps = np.diff(times)
    jumps = np.flatnonzero((steps >= step + DAY - 1) | (steps <= step - DAY + 1))
    if not 0 < len(jumps) <= _MOST_JUMPS or step > DAY:
        return readings

    passed = {int(at): _passed(times[at], times[at + 1]) for at in jumps if _near_new_month(times[at + 1])}
    years = [at for at in passed if abs(steps[at]) > 300 * DAY and 0 < passed[at] < step + DAY]
    # Rows with a mistyped year, or a stray one at either end, are no month.
    if not readings.origin.format and ((np.diff(years) * step < 20 * DAY).any() or {0, len(steps) - 1} & set(years)):
        years = []
    leap_days = [at for at in passed if abs(passed[at] - step) < 1 and abs(steps[at] - step - DAY) < 1]
    if not years and not leap_days:
        return readings
    shifts = np.zeros(len(times))
    for at in years + leap_days:
        shifts[at + 1] = passed[at] - steps[at]
    if years:
        shifts[0] = _in_common_year(times[0]) - times[0]
        log.notes.append(f"A typical year: its months come from different years, and are dated {COMMON_YEAR}.")
    else:
        log.notes.append("The data leaves out 29 February, and so does the profile.")
    return replace(readings, times=times + np.cumsum(shifts))


def _to_utc(times: FloatArray, zone: tzinfo) -> FloatArray:
    """Return wall-clock times in UTC, with NaN for those that the zone skips."""
    if (fixed := zone.utcoffset(None)) is not None:
        return times - fixed.total_seconds()
    wall = pd.DatetimeIndex(np.floor(times).astype("datetime64[s]"))
    first_pass = np.append(True, times[1:] > np.maximum.accumulate(times)[:-1])
    utc = wall.tz_localize(zone, ambiguous=first_pass, nonexistent="NaT").tz_convert(None)
    return times + np.asarray((utc - wall).total_seconds(), dtype=np.float64)


def _guess_zone(times: FloatArray) -> FloatArray | None:
    """Return even times, if the clock jumps by an hour just when some region's clocks do."""
    step = usual_step(times)

    def jumps(values: FloatArray) -> FloatArray:
        excess = np.diff(values)
        excess -= step
        np.abs(excess, out=excess)
        return values[:-1][(excess > HOUR - min(step, HOUR) / 2) & (excess < HOUR + min(step, HOUR) / 2)]

    found = jumps(times)
    if step > HOUR:
        return None
    for zone in map(ZoneInfo, _CHANGING_ZONES):
        dates = [EPOCH + timedelta(seconds=time) for time in found[:10_000]]
        if any(
            zone.utcoffset(date - timedelta(hours=2)) != zone.utcoffset(date + timedelta(hours=2)) for date in dates
        ):
            utc = _to_utc(times, zone)
            if not np.isnan(utc).any() and len(jumps(utc)) < len(found):
                return utc + float(times[0] - utc[0])
    return None


def follow_zone(readings: Readings, zone: tzinfo | None, log: Log) -> Readings:
    """Return wall-clock times as times that run evenly: in UTC where the file or the user names the zone."""
    zone = readings.origin.zone or zone
    readings = replace(readings, origin=replace(readings.origin, zone=zone))
    if readings.clock != "wall":
        return readings
    if zone is None:
        if (times := _guess_zone(readings.times)) is None:
            return readings
        first = readings.where(int(np.argmax(np.abs(times - readings.times) > 1)))
        log.repairs.append(f"Undid the jumps of daylight saving, first in {first}.")
        return replace(readings, times=times)
    times = _to_utc(readings.times, zone)
    if np.isnan(times).any():
        raise InputError(
            f"The time in {readings.where(int(np.argmax(np.isnan(times))))} does not exist in {zone}, whose clocks "
            f"skip it. If the logger ignores daylight saving, give its offset, "
            f"such as {option('timezone', 'UTC+01:00')}."
        )
    return replace(readings, times=times, clock="utc")
