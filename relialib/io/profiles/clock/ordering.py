"""Rows from one file or several, put in the order of time with one row for each."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option, spelled
from relialib.base.units import FloatArray, IntArray
from relialib.io.profiles.arrays import usual_step
from relialib.io.profiles.clock.calendars import close_calendar, follow_zone
from relialib.io.profiles.clock.zones import named_zone
from relialib.io.profiles.containers import Log, Readings, require_one_clock
from relialib.io.profiles.messages import column_option, counted
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import require_size

_SOLVER_REPEATS = 0.45  # of the rows. A solver writes the time of each switching event twice.
_MOST_SHUFFLED = 0.3  # of the rows
_CLOSE_START = 0.05  # of a run's length
_ROUNDING = 0.01  # of a channel's range, by which two copies of it may differ
_MOST_CORRECTED = 0.1  # of the rows in which two copies overlap


def in_order(parts: list[Readings], options: ReadOptions, log: Log) -> Readings:
    """Return the rows of tables that have the same channels, with times that rise."""
    require_size(sum(len(part.times) for part in parts), "Joining the files")
    zone = named_zone(options.timezone) if options.timezone else None
    parts = [_oldest_first(part, log) for part in parts]
    if len({(part.clock, part.origin.zone) for part in parts}) > 1:
        parts = [follow_zone(part, zone, log) for part in parts]
    require_one_clock(parts)
    readings = _joined(parts, options, log)
    if readings.dated:
        readings = close_calendar(readings, log)
        readings = follow_zone(readings, zone, log)
    readings = _sorted(readings, log)
    return _without_repeats(readings, options, log)


def _oldest_first(readings: Readings, log: Log) -> Readings:
    """Reverse the rows if the time falls in over nine steps of ten."""
    if np.mean(readings.times[1:] < readings.times[:-1]) <= 0.9:
        return readings
    log.repairs.append("Reversed the rows, which had the newest first.")
    return readings.take(slice(None, None, -1))


def _joined(parts: list[Readings], options: ReadOptions, log: Log) -> Readings:
    """Return the rows of several files, the earliest file first."""
    if len(parts) == 1:
        return parts[0]
    if not parts[0].dated and _are_separate_runs(parts, options):
        log.notes.append("The files count time from their own starts, so they follow each other in the order given.")
        for index in range(1, len(parts)):
            begin = parts[index - 1].times[-1] + usual_step(parts[index - 1].times)
            parts[index] = replace(parts[index], times=parts[index].times - parts[index].times[0] + begin)
    parts = sorted(parts, key=lambda part: part.times[0])
    sites = {(round(part.origin.latitude or 0), round(part.origin.longitude or 0)) for part in parts} - {(0, 0)}
    if len(sites) > 1:
        log.warnings.append("The files are from different sites. The profile takes the place of the earliest.")
    return replace(
        parts[0],
        times=np.concatenate([part.times for part in parts]),
        rows=np.concatenate([part.rows for part in parts]),
        channels={name: np.concatenate([part.channels[name] for part in parts]) for name in parts[0].channels},
    )


def _are_separate_runs(parts: list[Readings], options: ReadOptions) -> bool:
    """Return whether files of elapsed time each count from their own start. Refuse those whose overlap is unclear."""
    pairs = list(pairwise(sorted(parts, key=lambda part: part.times[0])))
    if any(earlier.times[0] == later.times[0] for earlier, later in pairs):
        return True
    for earlier, later in pairs:
        overlap = _contradicted_share(earlier, later)
        if overlap and _start_together(earlier, later):
            return True
        if overlap > options.max_missing:
            raise InputError(
                f"The files overlap from {later.when(later.times[0])}, with other values. Give only one of them, or, "
                f"if they are runs that follow each other, {_ignore_times()}."
            )
    return False


def _start_together(earlier: Readings, later: Readings) -> bool:
    """Return whether two runs start so close to each other that both count from their own start."""
    shorter = min(np.ptp(earlier.times), np.ptp(later.times))
    return bool(later.times[0] - earlier.times[0] <= max(1.5 * usual_step(earlier.times), _CLOSE_START * shorter))


def _contradicted_share(earlier: Readings, later: Readings) -> float:
    """Return the share of the shorter run that the other goes over again, or 0 if they agree there as copies do."""
    shared = later.take((later.times >= earlier.times[0]) & (later.times <= earlier.times[-1]))
    if len(shared.times) < 2:
        return 0.0
    for name, values in earlier.channels.items():
        differences = np.abs(shared.channels[name] - np.interp(shared.times, earlier.times, values))
        rounding = _ROUNDING * (np.fmax.reduce(values) - np.fmin.reduce(values))
        if np.mean(differences > rounding) > _MOST_CORRECTED:
            return float(np.ptp(shared.times) / min(np.ptp(earlier.times), np.ptp(later.times)))
    return 0.0


def _starts_again(readings: Readings, reversals: IntArray) -> bool:
    """Return whether a second run of elapsed time begins after the first of the rows where the time runs back."""
    begin = reversals[0] + 1
    first = readings.take(slice(begin))
    second = readings.take(slice(begin, reversals[1] + 1 if len(reversals) > 1 else None))
    if begin <= 2:
        return False
    if second.times[0] <= first.times[0]:
        return True
    return _contradicted_share(first, second) > 0.5 and _start_together(first, second)


def _sorted(readings: Readings, log: Log) -> Readings:
    """Sort the rows by time, unless they are several runs of a simulation or the series of several devices."""
    times = readings.times
    reversals = np.flatnonzero(times[1:] < times[:-1])  # the rows after which the time runs back
    if not len(reversals):
        return readings
    place = readings.where(reversals[0] + 1)
    select = option("where", "VALUE", key="COLUMN")
    if not readings.dated and _starts_again(readings, reversals):
        raise InputError(f"The time starts again in {place}. Keep one run with {select}, or {_ignore_times()}.")
    order = np.argsort(times, kind="stable")
    if _are_shuffled(times, reversals, order):
        raise InputError(
            f"From {place} the rows go over the same period again at other times, so they are several series. "
            f"Keep one with {select}, or give only its file."
        )
    log.repairs.append(f"Sorted the rows by time, which first runs back in {place}.")
    return readings.take(order)


def _are_shuffled(times: FloatArray, reversals: IntArray, order: IntArray) -> bool:
    """Return whether sorting would shuffle long runs of rows into each other, as it would those of several devices.

    It does the same to overlapping copies of one series, but those have equal times.
    """
    changes_run = np.diff(np.searchsorted(reversals, order)) != 0
    steps = np.diff(times[order])
    interleaved = np.mean(changes_run & (steps > 0)) > _MOST_SHUFFLED
    return bool(10 * len(reversals) < len(order) and interleaved and np.mean(steps == 0) < _MOST_SHUFFLED / 2)


def _without_repeats(readings: Readings, options: ReadOptions, log: Log) -> Readings:
    """Keep, for each time and channel, the last value that is not missing."""
    rows = len(readings.times)
    repeats = np.flatnonzero(readings.times[1:] == readings.times[:-1]) + 1
    if not len(repeats):
        return readings
    differences = [np.abs(values[repeats] - values[repeats - 1]) > 0 for values in readings.channels.values()]
    conflicts = np.count_nonzero(np.any(differences, axis=0))
    allowed = max(options.max_missing, 0 if readings.dated else _SOLVER_REPEATS)
    number = counted(len(repeats), "row")
    place = readings.where(repeats[0])
    if conflicts > max(allowed * rows, 1) or len(repeats) == rows - 1:
        raise InputError(
            f"{number} of {rows:,} repeat a time, first {place}. Keep the rows of one device with "
            f"{option('where', 'VALUE', key='COLUMN')}. If the times lack digits, name finer ones with "
            f"{column_option('time')}, or {_ignore_times()}."
        )
    remark = f"; {conflicts:,} had other values, of which the last were kept" if conflicts else ""
    log.repairs.append(f"Merged {number} with a repeated time, first {place}{remark}.")
    firsts = np.delete(np.arange(rows), repeats)
    channels = {}
    for name, values in readings.channels.items():
        last_known = np.maximum.reduceat(np.where(np.isnan(values), -1, np.arange(rows)), firsts)
        channels[name] = values[np.maximum(last_known, firsts)]
    return replace(readings.take(firsts), channels=channels)


def _ignore_times() -> str:
    """Return the advice to do without the file's times."""
    separator = spelled(python=", ", command=" ")
    return f"read the rows in order with {column_option('time', 'none')}{separator}{option('step', 'SECONDS')}"
