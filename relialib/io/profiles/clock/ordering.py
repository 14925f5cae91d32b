"""Rows from one file or several, put in the order of time with one row for each."""

from dataclasses import replace

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option, spelled
from relialib.base.units import IntArray
from relialib.io.profiles.clock.calendars import close_calendar, follow_zone
from relialib.io.profiles.clock.zones import named_zone
from relialib.io.profiles.containers import Log, Readings, counted, require_one_clock, usual_step
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import require_size

_SOLVER_REPEATS = 0.45  # A solver writes the time of each switching event twice.
_MOST_SHUFFLED = 0.3  # of the rows


def in_order(parts: list[Readings], options: ReadOptions, log: Log) -> Readings:
    """Return the rows of tables that have the same channels, with times that rise."""
    require_size(sum(len(part.times) for part in parts), "Joining the files")
    zone = named_zone(options.timezone) if options.timezone else None
    parts = [_oldest_first(part, log) for part in parts]
    if len({(part.clock, part.origin.zone) for part in parts}) > 1:
        parts = [follow_zone(part, zone, log) for part in parts]
    require_one_clock(parts)
    readings = _joined(parts, log)
    if readings.clock != "elapsed":
        readings = follow_zone(close_calendar(readings, log), zone, log)
    late = np.flatnonzero(readings.times[1:] < readings.times[:-1])
    if len(late):
        if readings.clock == "elapsed" and readings.times[late[0] + 1] <= readings.times[0] and late[0] > 1:
            raise InputError(
                f"The time starts again in {readings.where(late[0] + 1)}. Keep one run with "
                f"{option('where', 'VALUE', key='COLUMN')}, "
                f"or {_ignore_times()}."
            )
        log.repairs.append(f"Sorted the rows by time, which first runs back in {readings.where(late[0] + 1)}.")
        order = np.argsort(readings.times, kind="stable")
        _require_one_series(readings, late, order)
        readings = readings.take(order)
    return _without_repeats(readings, options, log)


def _require_one_series(readings: Readings, late: IntArray, order: IntArray) -> None:
    """Refuse long runs of rows that sorting would shuffle into each other, as it would one device's into another's."""
    turns, steps = np.diff(np.searchsorted(late, order)) != 0, np.diff(readings.times[order])
    shuffled = 10 * len(late) < len(order) and np.mean(turns & (steps > 0)) > _MOST_SHUFFLED
    if shuffled and np.mean(steps == 0) < _MOST_SHUFFLED / 2:  # Overlapping copies of one series have the same times.
        raise InputError(
            f"From {readings.where(late[0] + 1)} the rows go over the same period again at other times, so they "
            f"are several series. Keep one with {option('where', 'VALUE', key='COLUMN')}, or give only its file."
        )


def _ignore_times() -> str:
    """Return the advice to do without the file's times."""
    both = [option("columns", "none", key="time"), option("step", "SECONDS")]
    return "read the rows in order with " + spelled(python=", ".join(both), command=" ".join(both))


def _oldest_first(readings: Readings, log: Log) -> Readings:
    if np.mean(readings.times[1:] < readings.times[:-1]) <= 0.9:
        return readings
    log.repairs.append("Reversed the rows, which had the newest first.")
    return readings.take(slice(None, None, -1))


def _joined(parts: list[Readings], log: Log) -> Readings:
    if len(parts) == 1:
        return parts[0]
    if parts[0].clock == "elapsed" and len({part.times[0] for part in parts}) < len(parts):
        log.notes.append("The files count time from their own starts, so they follow each other in the order given.")
        for at in range(1, len(parts)):
            begin = parts[at - 1].times[-1] + usual_step(parts[at - 1].times)
            parts[at] = replace(parts[at], times=parts[at].times - parts[at].times[0] + begin)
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


def _without_repeats(readings: Readings, options: ReadOptions, log: Log) -> Readings:
    """Keep, for each time and channel, the last value that is not missing."""
    repeats = np.flatnonzero(readings.times[1:] == readings.times[:-1]) + 1
    if not len(repeats):
        return readings
    differing = repeats[
        np.any([np.abs(each[repeats] - each[repeats - 1]) > 0 for each in readings.channels.values()], axis=0)
    ]
    allowed = max(options.max_missing, _SOLVER_REPEATS if readings.clock == "elapsed" else 0)
    if len(differing) > max(allowed * len(readings.times), 1) or len(repeats) == len(readings.times) - 1:
        raise InputError(
            f"{counted(len(repeats), 'row')} of {len(readings.times):,} repeat a time, first "
            f"{readings.where(repeats[0])}. Keep the rows of one device with {option('where', 'VALUE', key='COLUMN')}. "
            f"If the times lack digits, name finer ones with {option('columns', 'NAME', key='time')}, "
            f"or {_ignore_times()}."
        )
    conflict = f"; {len(differing):,} had other values, of which the last were kept" if len(differing) else ""
    log.repairs.append(
        f"Merged {counted(len(repeats), 'row')} with a repeated time, first {readings.where(repeats[0])}{conflict}."
    )
    firsts = np.delete(np.arange(len(readings.times)), repeats)
    channels = {}
    for name, values in readings.channels.items():
        last_known = np.maximum.reduceat(np.where(np.isnan(values), -1, np.arange(len(values))), firsts)
        channels[name] = values[np.maximum(last_known, firsts)]
    return replace(readings.take(firsts), channels=channels)
