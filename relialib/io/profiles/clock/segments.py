"""Tables of segments, in which each row holds its values for a duration of its own."""

import math
from dataclasses import replace

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray, duration_text
from relialib.io.profiles.clock.resampling import Grid
from relialib.io.profiles.containers import Log, Readings
from relialib.io.profiles.messages import counted
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import require_size

SAMPLES_IN_SHORTEST = 10  # so that the temperatures are followed within every segment
LONGEST_STEP = 1.0  # s, for the same reason
MOST_SAMPLES = 2_000_000  # unless the `step` option asks for more


def as_segments(readings: Readings, log: Log) -> Readings:
    """Return rows whose `times` are durations [s] as segments that follow each other."""
    durations, rows = readings.times, readings.rows
    negative = durations < 0
    if negative.any():
        duration = durations[negative][0]
        raise InputError(f"The duration in row {rows[negative][0]} is {duration:g} s, but cannot be negative.")
    unread = rows[readings.has_values() & ~np.isfinite(durations)]
    if len(unread):
        raise InputError(
            f"Row {unread[0]} has no duration that can be read. Write it as a number, such as 90 for 1:30."
        )
    empty = rows[durations == 0]
    if len(empty):
        log.repairs.append(f"Skipped {counted(len(empty), 'segment')} that lasts no time, first row {empty[0]}.")
    lasting = durations > 0
    if not lasting.any():
        raise InputError("No segment has a duration above zero.")
    durations = durations[lasting]
    return replace(readings.take(lasting), times=np.cumsum(durations) - durations, durations=durations)


def sample_segments(tables: list[Readings], options: ReadOptions, log: Log) -> Grid:
    """Return the segments of some tables, one after another, at an even step."""
    durations_by_table = [table.durations for table in tables if table.durations is not None]
    if len(durations_by_table) < len(tables):
        raise InputError("Some of the files have durations and others have times. Give files of one kind.")
    durations = np.concatenate(durations_by_table)
    rows = np.concatenate([table.rows for table in tables])
    step = options.step or _step_for(durations)
    require_size(durations.sum() / step, f"A step of {step:g} s")
    ends = np.cumsum(durations)
    end_samples = np.round(ends / step).astype(np.int64)
    samples = np.diff(end_samples, prepend=0)
    lost = samples == 0
    if lost.any():
        raise InputError(
            f"The segment in row {rows[lost][0]} lasts {duration_text(durations[lost][0])}, and would be lost in a "
            f"step of {duration_text(step)}. Give a shorter {option('step')}."
        )
    moved = abs(end_samples * step - ends).max()
    if moved > 1e-3 * step:
        log.repairs.append(f"Moved the segments' ends by up to {duration_text(moved)}, to whole steps.")
    channels = {}
    for name in tables[0].channels:
        values = np.concatenate([table.channels[name] for table in tables])
        if np.isnan(values).any():  # A segment is too large a part of the profile to be guessed.
            raise InputError(f"The segment in row {rows[np.isnan(values)][0]} has no valid {name}. Fill it in.")
        channels[name] = np.repeat(values, samples)
    log.notes.append(f"The table has {counted(len(rows), 'segment')}, sampled every {duration_text(step)}.")
    starts = (end_samples - samples) * step
    segments = tuple(zip(rows.tolist(), starts.tolist(), strict=True))
    return Grid(0.0, step, channels, lead=0.0, source=tables[0].take(np.arange(0)), segments=segments)


def _step_for(durations: FloatArray) -> float:
    """Return a step [s] that is short enough, and that divides every duration if that takes no far shorter one."""
    shortest = durations.sum() / MOST_SAMPLES
    wanted = min(durations.min() / SAMPLES_IN_SHORTEST, LONGEST_STEP)
    wanted = max(wanted, shortest)
    microseconds = [round(duration * 1e6) for duration in np.unique(durations)]
    divisor = math.gcd(*microseconds) / 1e6
    if divisor < max(shortest, wanted / 100):
        return float(f"{wanted:.2g}")
    return divisor / math.ceil(divisor / wanted - 1e-9)
