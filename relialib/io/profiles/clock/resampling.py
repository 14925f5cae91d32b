"""From rows at their own times to samples at one step."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, YEAR, FloatArray, duration_text
from relialib.io.profiles.containers import Channels, Log, Mask, Readings, counted, spanned, usual_step
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import MOST_SAMPLES, TEMPERATURE_CHANNELS, quantity_of

LONGEST_BRIDGED_GAP = 3 * HOUR  # A straight line across a longer gap would flatten the day's cycle.
LONGEST_NIGHT = 20 * HOUR
LONGEST_STEP = 31 * DAY
_JITTER = 0.3  # of a step
_ROUND_STEPS = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, HOUR, 3 * HOUR, DAY)


@dataclass(frozen=True)
class Grid:
    """Evenly spaced samples, with NaN where one is missing."""

    first: float  # s, the time of the first sample
    step: float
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
    times = readings.times
    usual, steps = usual_step(times), np.diff(times)
    if (longest := max(usual, options.step or 0)) > LONGEST_STEP:
        raise InputError(
            f"Its step is {_span_text(longest)}, which shows no thermal cycle; the limit is "
            f"{duration_text(LONGEST_STEP)}. Check the times, {option('units', 'UNIT', key='time')} and "
            f"{option('step')}."
        )
    own = _even_step(steps, usual, readings.clock != "elapsed")
    one_each = bool(own and (1 - _JITTER) * own < steps.min() and steps.max() < (1 + _JITTER) * own)
    slots, first_row = _slots(steps, own) if own and not one_each else None, None
    on_slots = one_each or slots is not None
    if own and on_slots and np.isclose(options.step or own, own, rtol=1e-6, atol=0):
        step, last = own, len(steps) if slots is None else slots[-1]
        _require_dense(readings, steps, steps > 1.5 * step, step, options)
        steps -= step if slots is None else np.diff(slots) * step
        if (moved := np.abs(np.cumsum(steps, out=steps), out=steps).max()) > 0.01 * step:
            log.repairs.append(f"Moved times by up to {duration_text(moved)} to even steps of {duration_text(step)}.")
        channels = {name: _placed(values, slots) for name, values in readings.channels.items()}
        if last == len(steps) == readings.rows[-1] - readings.rows[0]:
            first_row = int(readings.rows[0])
    else:
        gaps = _gaps(steps, own, readings.clock != "elapsed") & (steps > 2 * (options.step or 0))
        step = options.step or own or _new_step(steps[~gaps], readings.clock != "elapsed")
        _require_dense(readings, steps, gaps, step, options)
        channels = _resampled(readings, gaps, step, usual, log)
        had = f"steps of {duration_text(steps.min())} to {duration_text(steps[~gaps].max())}"
        had = f"the step of {duration_text(own)}" if own and on_slots else had
        log.repairs.append(f"Resampled {had} to {duration_text(step)}; {option('step')} sets another.")
        made = 1 - np.sum(~gaps) * step / steps[~gaps].sum()
        if readings.clock != "elapsed" and made > options.max_missing:
            log.warnings.append(f"{made:.0%} of the samples lie between rows, so the real cycles there are not known.")
    lead = readings.origin.label * (own or usual) - readings.origin.delay
    return Grid(float(times[0]), float(step), channels, lead, readings.take(np.arange(0)), first_row)


def _span_text(seconds: float) -> str:
    return f"{seconds / YEAR:,.0f} years" if seconds > 2 * YEAR else duration_text(seconds)


def _rounded(step: float, tolerance: float, digits: int) -> float:
    nearest = min(_ROUND_STEPS, key=lambda usual: abs(step / usual - 1))
    return float(nearest) if abs(step / nearest - 1) < tolerance else float(f"{step:.{digits}g}")


def _gaps(steps: FloatArray, own: float | None, dated: bool) -> Mask:
    """Return the steps in which data is lost. A solver, whose times have no date, takes long steps on purpose."""
    share, factor = (0.9, 10) if dated else (0.99, 100)
    longest = 1.5 * own if own else factor * float(np.quantile(steps, share, method="lower"))
    return (steps > longest) & ~_slower_rate(steps, longest)


def _new_step(steps: FloatArray, dated: bool) -> float:
    """Return a logger's usual step or one of a solver's short ones, as long as the profile grows only modestly."""
    most_samples = np.clip(10 * len(steps), 100_000, max(len(steps), 5_000_000))
    wanted = float(np.quantile(steps, 0.5 if dated else 0.1, method="lower"))
    return _rounded(max(wanted, float(steps.sum() / most_samples)), 0.25 if dated else 0.01, digits=2)


def _slower_rate(steps: FloatArray, longest: float) -> Mask:
    """Return the long steps that come three or more in a row, as when a logger slows down at night."""
    alike = np.abs(np.diff(steps)) < 0.05 * steps[1:]
    middle = np.pad(alike[1:] & alike[:-1], 1)[: len(steps)] & (steps > longest)
    return middle | np.roll(middle, 1) | np.roll(middle, -1)


def _even_step(steps: FloatArray, usual: float, dated: bool) -> float | None:
    """Return the step that most rows keep to, if there is one."""
    regular, kept = (steps > (1 - _JITTER) * usual) & (steps < (1 + _JITTER) * usual), steps
    if not regular.all():
        wayward = np.sum(~regular & (steps < 5 * usual))
        slower = steps[_slower_rate(steps, 1.5 * usual) & (steps < LONGEST_BRIDGED_GAP)].sum()
        if regular.mean() < 0.6 or wayward > max(0.1 * len(steps), 3) or slower > 0.02 * steps.sum():
            return None
        kept = steps[regular]
    mean = float(kept.mean())
    # Jitter cancels along a run of rows, so the mean is known to about one jitter per run.
    doubt = float(np.ptp(kept)) * np.sqrt(1 + len(steps) - len(kept)) / len(kept) + (1e-6 / len(kept) if dated else 0)
    rounded = (_rounded(mean, doubt / mean, digits) for digits in range(1, 10))
    return next((step for step in rounded if abs(step - mean) <= doubt), float(f"{mean:.9g}"))


def _slots(steps: FloatArray, step: float) -> FloatArray | None:
    """Return the sample that each row becomes, or None if rows lie between samples."""
    counts = np.round(steps / step)
    if counts.min() == 0 or np.mean(np.abs(steps / step - counts) > _JITTER) > 0.05:
        return None
    return np.append(0, np.cumsum(counts))


def _placed(values: FloatArray, slots: FloatArray | None) -> FloatArray:
    if slots is None or slots[-1] + 1 == len(values):
        return values
    samples = np.full(int(slots[-1]) + 1, np.nan)
    samples[slots.astype(np.int64)] = values
    return samples


def _require_dense(readings: Readings, steps: FloatArray, gaps: Mask, step: float, options: ReadOptions) -> None:
    """Refuse a stray time or a tiny step before memory is taken for the samples that it would make."""
    duration, at = float(steps.sum() + step), int(np.argmax(steps))
    samples = duration / float(step)
    nights = gaps & (steps < LONGEST_NIGHT) & (steps > LONGEST_BRIDGED_GAP) & (readings.clock != "elapsed")
    lost = (steps[gaps & ~nights] - step).sum() / duration
    sparse = gaps[at] and lost > options.max_missing and (steps[at] > 0.5 * duration or samples > 10 * len(steps))
    if sparse or (samples > MOST_SAMPLES and gaps[at] and lost > 0.1):
        remedy = f", or raise {option('max_missing')}."
        raise InputError(
            f"{_span_text(steps[at])} pass between {readings.where(at)} and {readings.where(at + 1)}, so "
            f"{lost:.0%} of {samples:,.0f} samples would be missing. Correct or remove a stray time"
            + (remedy if samples <= MOST_SAMPLES else f"; the limit is {MOST_SAMPLES:,} samples.")
        )
    if not 2 <= samples + 1e-6 <= MOST_SAMPLES:
        raise InputError(
            f"A step of {duration_text(step)} over {duration_text(duration)} makes {counted(samples, 'sample')}; "
            f"a profile has from 2 to {MOST_SAMPLES:,}. Give another {option('step')}."
        )


def _resampled(readings: Readings, gaps: Mask, step: float, usual: float, log: Log) -> Channels:
    """Return temperatures interpolated, and the means of the other channels, which keeps the energy."""
    times = readings.times - readings.times[0]
    edges = np.arange(max(int((times[-1] + min(usual, step)) / step + 1e-6), 2) + 1) * step
    rows = np.searchsorted(times, edges[:-1] + 1e-6 * step) - 1  # the last row at or before each sample
    begins = np.searchsorted(edges[:-1], times[:-1][gaps] + usual)
    in_gap = spanned(begins, np.maximum(np.searchsorted(edges[:-1], times[1:][gaps]), begins), len(rows))
    channels = {}
    for name, values in readings.channels.items():
        known = ~np.isnan(values)
        if quantity_of(name) in TEMPERATURE_CHANNELS:
            samples = np.interp(edges[:-1], times[known], values[known])
        else:
            bounds = np.append(times[known], edges[-1] + step)
            energy = np.append(0, np.cumsum(values[known] * np.diff(bounds)))
            samples = np.clip(np.diff(np.interp(edges, bounds, energy)) / step, np.nanmin(values), np.nanmax(values))
        travel = np.abs(np.diff(values[known])).sum()
        if name != "ambient" and (kept := np.abs(np.diff(samples)).sum()) < 0.9 * travel:
            log.warnings.append(
                f"Resampling to {duration_text(step)} smooths away {1 - kept / travel:.0%} of the rises and falls of "
                f"the {name}. A shorter {option('step')} keeps more cycles."
            )
        samples[in_gap | ~known[rows]] = np.nan
        channels[name] = samples
    return channels
