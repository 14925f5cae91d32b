"""Tables of segments, in which each row holds its values for a duration of its own."""

import math
from dataclasses import replace

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray, duration_text
from relialib.io.profiles.clock.resampling import Grid
from relialib.io.profiles.containers import Log, Readings, counted
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import require_size

SAMPLES_IN_SHORTEST = 10  # so that the temperatures are followed within every segment
LONGEST_STEP = 1.0  # s, for the same reason
MOST_SAMPLES = 2_000_000  # unless the `step` option asks for more


def as_segments(readings: Readings, log: Log) -> Readings:
    """Return rows whose `times` are durations [s] as segments that follow each other."""
    durations = readings.times
    has_values = np.any([np.isfinite(values) for values in readings.channels.values()], axis=0)
    if (negative := durations < 0).any():
        at = int(np.argmax(negative))
        raise InputError(f"The duration in row {readings.rows[at]} is {durations[at]:g} s, but cannot be negative.")
    if (missing := has_values & ~np.isfinite(durations)).any():
        row = readings.rows[np.argmax(missing)]
        raise InputError(f"Row {row} has no duration that can be read. Write it as a number, such as 90 for 1:30.")
    if (empty := durations == 0).any():
        first = readings.rows[np.argmax(empty)]
        log.repairs.append(f"Skipped {counted(empty.sum(), 'segment')} that lasts no time, first row {first}.")
    if not (lasting := durations > 0).any():
        raise InputError("No segment has a duration above zero.")
    segments = replace(readings, durations=durations).take(lasting)
    return replace(segments, times=np.cumsum(durations[lasting]) - durations[lasting])


def sample_segments(tables: list[Readings], options: ReadOptions, log: Log) -> Grid:
    """Return the segments of some tables, one after another, at an even step."""
    lengths = [table.durations for table in tables if table.durations is not None]
    if len(lengths) < len(tables):
        raise InputError("Some of the files have durations and others have times. Give files of one kind.")
    durations, rows = np.concatenate(lengths), np.concatenate([table.rows for table in tables])
    step = options.step or _step_for(durations)
    require_size(durations.sum() / step, f"A step of {step:g} s")
    ends = np.cumsum(durations)
    last_samples = np.round(ends / step).astype(np.int64)
    samples = np.diff(last_samples, prepend=0)
    if (lost := samples == 0).any():
        at = int(np.argmax(lost))
        raise InputError(
            f"The segment in row {rows[at]} lasts {duration_text(durations[at])}, and would be lost in a step of "
            f"{duration_text(step)}. Give a shorter {option('step')}."
        )
    if (moved := abs(last_samples * step - ends).max()) > 1e-3 * step:
        log.repairs.append(f"Moved the segments' ends by up to {duration_text(moved)}, to whole steps.")
    channels = {}
    for name in tables[0].channels:
        values = np.concatenate([table.channels[name] for table in tables])
        if (missing := np.isnan(values)).any():  # A segment is too large a part of the profile to be guessed.
            raise InputError(f"The segment in row {rows[np.argmax(missing)]} has no valid {name}. Fill it in.")
        channels[name] = np.repeat(values, samples)
    log.notes.append(f"The table has {counted(len(rows), 'segment')}, sampled every {duration_text(step)}.")
    segments = tuple(zip(rows.tolist(), ((last_samples - samples) * step).tolist(), strict=True))
    return Grid(0.0, step, channels, 0.0, tables[0].take(np.arange(0)), segments=segments)


def _step_for(durations: FloatArray) -> float:
    """Return a step [s] that is short enough, and that divides every duration if that takes no far shorter one."""
    wanted = min(durations.min() / SAMPLES_IN_SHORTEST, LONGEST_STEP)
    affordable = durations.sum() / MOST_SAMPLES
    wanted = max(wanted, affordable)
    common = math.gcd(*(round(duration * 1e6) for duration in np.unique(durations))) / 1e6
    if common < max(affordable, wanted / 100):
        return float(f"{wanted:.2g}")
    return common / math.ceil(common / wanted - 1e-9)
