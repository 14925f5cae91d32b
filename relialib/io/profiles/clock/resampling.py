"""From rows at their own times to samples at one step.

Rows that keep to an even step, apart from jitter and lost rows, become samples as they are. Others are resampled.
Throughout, `steps` are the times from each row to the next [s].
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, YEAR, FloatArray, Floats, duration_text
from relialib.io.profiles.arrays import Mask, spanned, usual_step
from relialib.io.profiles.clock.pauses import are_pauses, stops
from relialib.io.profiles.containers import Channels, Log, Readings
from relialib.io.profiles.messages import counted, gaps_advice, unit_option
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import MOST_SAMPLES, TEMPERATURE_CHANNELS, quantity_of

LONGEST_BRIDGED_GAP = 3 * HOUR  # A straight line across a longer gap would flatten the day's cycle.
LONGEST_NIGHT = 20 * HOUR
LONGEST_STEP = 31 * DAY
_JITTER = 0.3  # of a step: how far a row's time may be off
_GAP = 1.5  # even steps. Rows that are further apart have lost one between them.
_ROUND_STEPS = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, HOUR, 3 * HOUR, DAY)


@dataclass(frozen=True)
class Grid:
    """Evenly spaced samples, with NaN where one is missing."""

    first: float  # s, the time of the first sample
    step: float  # s
    channels: Channels
    lead: float  # s, by which each interval starts before its time
    source: Readings  # without its rows: it tells how to write a time
    first_row: int | None = None  # of the first sample, where the samples are the rows one by one
    segments: tuple[tuple[int, float], ...] = ()  # see `Profile`

    def __len__(self) -> int:
        return len(next(iter(self.channels.values())))

    def when(self, index: float) -> str:
        """Return the time of a sample as a message gives it."""
        return self.source.when(self.first + index * self.step)

    def between(self, begin: int, end: int) -> Self:
        """Return the samples from one up to another."""
        channels = {name: values[begin:end] for name, values in self.channels.items()}
        first_row = None if self.first_row is None else self.first_row + begin
        return replace(self, first=self.first + begin * self.step, channels=channels, first_row=first_row)


def to_grid(readings: Readings, options: ReadOptions, log: Log) -> Grid:
    """Return the readings at their own step if they have one, and otherwise resampled."""
    usual = usual_step(readings.times)
    longest = max(usual, options.step or 0)
    if longest > LONGEST_STEP:
        raise InputError(
            f"Its step is {_span_text(longest)}, which shows no thermal cycle; the limit is "
            f"{duration_text(LONGEST_STEP)}. Check the times, {unit_option('time')} and {option('step')}."
        )
    steps = np.diff(readings.times)
    if options.gaps and steps.max() > LONGEST_STEP:
        after = readings.where(int(np.argmax(steps)))
        log.warnings.append(f"No row comes for {_span_text(steps.max())} after {after}. Check that no time is stray.")
    even = _even_step(steps, usual, readings.dated)
    multiples = _multiples(steps, even) if even else None
    first_row = None
    if even and multiples is not None and np.isclose(options.step or even, even, rtol=1e-6, atol=0):
        step = even
        _require_dense(readings, steps, steps > _GAP * step, step, options)
        _report_jitter(steps, multiples, step, log)
        channels = {name: _with_lost_rows(values, multiples) for name, values in readings.channels.items()}
        if np.all(multiples == 1) and readings.rows[-1] - readings.rows[0] == len(steps):
            first_row = int(readings.rows[0])
    else:
        is_logger = readings.dated or options.gaps is not None
        is_held = options.gaps == "hold"
        long_steps = _gaps(steps, even, is_logger) & (not is_held)
        gaps = long_steps & (steps > 2 * (options.step or 0))
        pauses = long_steps & are_pauses(steps - usual, usual) & (options.gaps == "zero")
        step = options.step or even or _new_step(steps[~gaps], is_logger, is_held)
        _require_dense(readings, steps, gaps, step, options)
        channels = _resampled(readings, gaps, pauses, step, usual, is_held, log)
        before = f"steps of {duration_text(steps.min())} to {duration_text(steps[~gaps].max())}"
        if even and multiples is not None:
            before = f"the step of {duration_text(even)}"
        log.repairs.append(f"Resampled {before} to {duration_text(step)}; {option('step')} sets another.")
        added = 1 - np.sum(~gaps) * step / steps[~gaps].sum()
        if readings.dated and not is_held and added > options.max_missing:
            log.warnings.append(f"{added:.0%} of the samples lie between rows, so the real cycles there are not known.")
    lead = readings.origin.label * (even or usual) - readings.origin.delay
    source = readings.take(np.arange(0))
    return Grid(float(readings.times[0]), float(step), channels, lead=lead, source=source, first_row=first_row)


def lasts_a_night(lengths: FloatArray) -> Mask:
    """Return which gaps [s] are as long as a night."""
    return (lengths > LONGEST_BRIDGED_GAP) & (lengths < LONGEST_NIGHT)


def _even_step(steps: FloatArray, usual: float, dated: bool) -> float | None:
    """Return the step that most rows keep to, if there is one, with no more digits than their jitter justifies."""
    regular = (steps > (1 - _JITTER) * usual) & (steps < (1 + _JITTER) * usual)
    kept = steps
    if not regular.all():
        irregular = np.sum(~regular & (steps < 5 * usual))  # Longer steps are gaps.
        time_at_slower_rate = steps[_slower_rate(steps, _GAP * usual) & (steps < LONGEST_BRIDGED_GAP)].sum()
        if regular.mean() < 0.6 or irregular > max(0.1 * len(steps), 3) or time_at_slower_rate > 0.02 * steps.sum():
            return None
        kept = steps[regular]
    mean = float(kept.mean())
    # Jitter cancels along a run of rows, so the mean is known to about one jitter per run.
    uncertainty = float(np.ptp(kept)) * np.sqrt(1 + len(steps) - len(kept)) / len(kept)
    if dated:
        uncertainty += 1e-6 / len(kept)  # A float holds a date to about a microsecond.
    candidates = (_rounded(mean, uncertainty / mean, digits) for digits in range(1, 10))
    return next((step for step in candidates if abs(step - mean) <= uncertainty), float(f"{mean:.9g}"))


def _slower_rate(steps: FloatArray, longest: float) -> Mask:
    """Return the long steps that come three or more in a row, within 5 %, as when a logger slows down at night."""
    alike = np.abs(np.diff(steps)) < 0.05 * steps[1:]
    middle = np.pad(alike[1:] & alike[:-1], 1)[: len(steps)] & (steps > longest)
    return middle | np.roll(middle, 1) | np.roll(middle, -1)


def _rounded(step: float, tolerance: float, digits: int) -> float:
    """Return a round step such as 15 min if one is within a relative tolerance, or else the step to some digits."""
    nearest = min(_ROUND_STEPS, key=lambda candidate: abs(step / candidate - 1))
    return float(nearest) if abs(step / nearest - 1) < tolerance else float(f"{step:.{digits}g}")


def _multiples(steps: FloatArray, even: float) -> Floats | None:
    """Return how many even steps each step is, or just 1 if all are one. None means that rows lie between samples."""
    if (1 - _JITTER) * even < steps.min() and steps.max() < (1 + _JITTER) * even:
        return 1.0
    multiples = np.round(steps / even)
    share_between = np.mean(np.abs(steps / even - multiples) > _JITTER)
    return None if multiples.min() == 0 or share_between > 0.05 else multiples


def _report_jitter(steps: FloatArray, multiples: Floats, step: float, log: Log) -> None:
    """Say how far rows are moved to even steps, if by over 1 % of one. To save memory, this overwrites `steps`."""
    steps -= multiples * step
    offsets = np.cumsum(steps, out=steps)
    moved = np.abs(offsets, out=offsets).max()
    if moved > 0.01 * step:
        log.repairs.append(f"Moved times by up to {duration_text(moved)} to even steps of {duration_text(step)}.")


def _with_lost_rows(values: FloatArray, multiples: Floats) -> FloatArray:
    """Return the values with NaN in the place of each lost row."""
    if np.all(multiples == 1):
        return values
    places = np.append(0, np.cumsum(multiples)).astype(np.int64)
    samples = np.full(places[-1] + 1, np.nan)
    samples[places] = values
    return samples


def _gaps(steps: FloatArray, even: float | None, is_logger: bool) -> Mask:
    """Return the steps in which data is lost. A solver, whose times have no date, takes long steps on purpose."""
    quantile, factor = (0.9, 10) if is_logger else (0.99, 100)
    longest = _GAP * even if even else factor * float(np.quantile(steps, quantile, method="lower"))
    return (steps > longest) & ~_slower_rate(steps, longest)


def _new_step(steps: FloatArray, is_logger: bool, is_held: bool) -> float:
    """Return a logger's median step, as long as the profile grows only modestly.

    A solver, and a log that is written on change, take short steps when most happens. They get one of those.
    """
    quantile = 0.5 if is_logger and not is_held else 0.1
    tolerance = 0.25 if is_logger else 0.01
    wanted = float(np.quantile(steps, quantile, method="lower"))
    most_samples = np.clip(10 * len(steps), 100_000, max(len(steps), 5_000_000))
    return _rounded(max(wanted, float(steps.sum() / most_samples)), tolerance, digits=2)


def _require_dense(readings: Readings, steps: FloatArray, gaps: Mask, step: float, options: ReadOptions) -> None:
    """Refuse a stray time or a tiny step before memory is taken for the samples that it would make."""
    duration = float(steps.sum() + step)
    samples = duration / float(step)
    nights = gaps & lasts_a_night(steps) & readings.dated
    lost = (steps[gaps & ~nights] - step).sum() / duration
    widest = int(np.argmax(steps))
    is_sparse = steps[widest] > 0.5 * duration or samples > 10 * len(steps)
    too_sparse = is_sparse and lost > options.max_missing and options.gaps is None
    too_long = lost > 0.1 and samples > MOST_SAMPLES
    if gaps[widest] and (too_sparse or too_long):
        limit = f"; the limit is {MOST_SAMPLES:,} samples, and a longer {option('step')} makes fewer."
        ending = limit if samples > MOST_SAMPLES else f", or raise {option('max_missing')}. {gaps_advice()}"
        raise InputError(
            f"{_span_text(steps[widest])} pass between {readings.where(widest)} and {readings.where(widest + 1)}, so "
            f"{lost:.0%} of {samples:,.0f} samples would be missing. Correct or remove a stray time{ending}"
        )
    if not 2 <= samples + 1e-6 <= MOST_SAMPLES:
        raise InputError(
            f"A step of {duration_text(step)} over {duration_text(duration)} makes {counted(samples, 'sample')}; "
            f"a profile has from 2 to {MOST_SAMPLES:,}. Give another {option('step')}."
        )


def _resampled(
    readings: Readings, gaps: Mask, pauses: Mask, step: float, usual: float, is_held: bool, log: Log
) -> Channels:
    """Return temperatures interpolated or held, and the other channels as means over each step.

    That keeps their energy. A load holds until the next row, but for only one usual step before a pause.
    """
    times = readings.times - readings.times[0]
    length = max(int((times[-1] + min(usual, step)) / step + 1e-6), 2)
    edges = np.arange(length + 1, dtype=np.float64) * step
    starts = edges[:-1]
    rows = np.searchsorted(times, starts + 1e-6 * step) - 1  # the last row at or before each sample
    gap_begins = np.searchsorted(starts, times[:-1][gaps] + usual)
    gap_ends = np.maximum(np.searchsorted(starts, times[1:][gaps]), gap_begins)
    in_gap = spanned(gap_begins, gap_ends, length)
    channels = {}
    for name, values in readings.channels.items():
        known = ~np.isnan(values)
        if quantity_of(name) in TEMPERATURE_CHANNELS:
            samples = values[rows] if is_held else np.interp(starts, times[known], values[known])
        else:
            stop_times = times[:-1][pauses & stops(name)] + usual
            samples = _means(times[known], values[known], stop_times, edges)
        variation = np.abs(np.diff(values[known])).sum()
        kept = np.abs(np.diff(samples)).sum()
        if name != "ambient" and kept < 0.9 * variation:
            log.warnings.append(
                f"Resampling to {duration_text(step)} smooths away {1 - kept / variation:.0%} of the rises and falls "
                f"of the {name}. A shorter {option('step')} keeps more cycles."
            )
        lost = in_gap | ~known[rows]
        if pauses.any() and stops(name):  # The sample in which a pause ends has a part of the next load.
            lost &= ~known[rows] | (samples == 0)
        samples[lost] = np.nan
        channels[name] = samples
    return channels


def _means(times: FloatArray, values: FloatArray, stop_times: FloatArray, edges: FloatArray) -> FloatArray:
    """Return the mean between each two even edges [s] of values that hold until the next time, or until a stop."""
    if len(stop_times):
        places = np.searchsorted(times, stop_times)
        times, values = np.insert(times, places, stop_times), np.insert(values, places, 0)
    step = edges[1]
    bounds = np.append(times, edges[-1] + step)
    energy = np.append(0, np.cumsum(values * np.diff(bounds)))
    means = np.diff(np.interp(edges, bounds, energy)) / step
    return np.asarray(np.clip(means, values.min(), values.max()))  # against rounding errors


def _span_text(seconds: float) -> str:
    """Return a time as a message gives it, even if it is centuries."""
    return f"{seconds / YEAR:,.0f} years" if seconds > 2 * YEAR else duration_text(seconds)
