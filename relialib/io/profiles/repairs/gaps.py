"""The repair of missing samples. docs/profile-repairs.md states the rules."""

import math
from itertools import product

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, FloatArray, IntArray, duration_text
from relialib.io.profiles.arrays import Mask, first_true, hold, runs, spanned
from relialib.io.profiles.clock.pauses import KEPT_IN_A_PAUSE, are_pauses, stops
from relialib.io.profiles.clock.resampling import LONGEST_BRIDGED_GAP, Grid, lasts_a_night
from relialib.io.profiles.containers import Log
from relialib.io.profiles.messages import column_option, counted, gaps_advice
from relialib.mission.profile import TEMPERATURE_CHANNELS, quantity_of

_HELD_AT_ENDS = 3  # samples. So few, if only some channels lack them, are filled in and not trimmed.
_MOST_TRIMMED = 0.5  # of the samples
_DUSK = 0.15  # of the highest value
_NOTABLE_SHARE = 0.02  # of the samples. Filling in more earns a warning.


def repair(grid: Grid, max_missing: float, log: Log, gaps: str | None = None) -> Grid:
    """Return the samples with none missing. The channels are changed in place, and `gaps` is the reading option."""
    irradiance = grid.channels.get("irradiance", np.empty(0))
    negative = irradiance[irradiance < 0]
    if len(negative):
        number = counted(len(negative), "negative value")
        log.repairs.append(f"irradiance: set {number} to zero, down to {negative.min():.3g} W/m².")
        irradiance[irradiance < 0] = 0
    if gaps == "hold":
        _hold_gaps(grid, log)
    idle = _fill_pauses(grid, log) if gaps == "zero" else _fill_nights(grid, log)
    begin, end = _known_part(grid, idle, max_missing, log)
    grid = grid.between(begin, end)
    for name, values in grid.channels.items():
        if np.isnan(values).any():
            _fill(grid, name, idle[begin:end], max_missing, gaps, log)
    return grid


def _hold_gaps(grid: Grid, log: Log) -> None:
    """Let each value stand until the next."""
    for name, values in grid.channels.items():
        if held := hold(values):
            log.repairs.append(f"{name}: held the last value for {duration_text(held * grid.step)} without rows.")


def _fill_pauses(grid: Grid, log: Log) -> Mask:
    """Set the loads to zero where none of them has a value, and return where that is. Temperatures stay missing."""
    loads = [name for name in grid.channels if stops(name)]
    silent = np.all([np.isnan(grid.channels[name]) for name in loads or grid.channels], axis=0)
    begins, ends = runs(silent)
    long = are_pauses((ends - begins) * grid.step, grid.step)
    pauses = spanned(begins[long], ends[long], len(grid))
    if not pauses.any():
        return pauses
    how_long = f"{counted(long.sum(), 'pause')}, {duration_text(pauses.sum() * grid.step)} in all"
    for name, values in grid.channels.items():
        unknown = pauses & np.isnan(values)
        if name in loads:
            values[pauses] = 0
            log.repairs.append(f"{name}: set to zero in {how_long}.")
        elif name in KEPT_IN_A_PAUSE and unknown.any():
            held = values.copy()
            hold(held)
            values[unknown] = held[unknown]
            log.repairs.append(f"{name}: held the last value in {how_long}.")
        elif name != "ambient" and unknown.any():
            log.warnings.append(f"How far the {name} cools in a pause is not known, so its cycles may be too small.")
    return pauses


def _fill_nights(grid: Grid, log: Log) -> Mask:
    """Set to zero the nights that a solar logger sleeps through, and return where they are."""
    nights = np.zeros(len(grid), bool)
    for name in ("irradiance", "power"):
        if name in grid.channels and grid.source.dated:
            begins, ends = _night_gaps(grid.channels[name], grid.step)
            if len(begins):
                asleep = spanned(begins, ends, len(grid))
                grid.channels[name][asleep] = 0
                nights |= asleep
                log.repairs.append(f"{name}: set {counted(len(begins), 'night')} without readings to zero.")
    return nights


def _night_gaps(values: FloatArray, step: float) -> tuple[IntArray, IntArray]:
    """Return the begins and ends of the gaps that last a night, span midnight and have low values on both sides."""
    begins, ends = runs(np.isnan(values))
    lengths = (ends - begins) * step
    is_night = lasts_a_night(lengths)
    if is_night.any():
        margin = np.where((begins == 0) | (ends == len(values)), LONGEST_BRIDGED_GAP, 0)  # for a night that is cut off
        is_night &= (_midnight(values, step) - begins * step + margin) % DAY < lengths + 2 * margin
        dusk = _DUSK * (1 + 2 * min(step / HOUR, 1)) * np.nanmax(values)  # The sun climbs far in a long step.
        padded = np.pad(values, 1)
        is_night &= np.maximum(np.abs(padded[begins]), np.abs(padded[ends + 1])) <= dusk
    return begins[is_night], ends[is_night]


def _midnight(values: FloatArray, step: float) -> float:
    """Return the time from the first sample to midnight [s], or NaN if the values do not follow the sun.

    The clock's zone may be unknown, so the data must tell. Each bright sample is a point on a 24-hour dial of radius 1.
    Their mean points at noon, and lies near the centre if they are spread round the clock.
    """
    bright = np.flatnonzero(values > _DUSK * np.nanmax(values))
    bright = bright[:: len(bright) // 100_000 + 1]  # So many are enough.
    noon = np.exp(2j * np.pi * bright * step / DAY).mean() if len(bright) else 0j
    return float(np.angle(noon) / (2 * np.pi) * DAY + DAY / 2) if abs(noon) > 0.5 else np.nan


def _known_part(grid: Grid, idle: Mask, max_missing: float, log: Log) -> tuple[int, int]:
    """Return the begin and end of the part in which every channel has begun and none has ended."""
    known = {name: ~np.isnan(values) | idle for name, values in grid.channels.items()}
    begin = _samples_to_trim(list(known.values()))
    end = len(grid) - _samples_to_trim([mask[::-1] for mask in known.values()])
    if end - begin < max(2, (1 - max(_MOST_TRIMMED, max_missing)) * len(grid)):
        emptiest = min(sorted(known), key=lambda name: known[name].sum())
        raise InputError(
            f"Only {max(end - begin, 0):,} of {len(grid):,} samples lie where every channel has values; {emptiest} has "
            f"the fewest. Leave it out with {column_option(emptiest, 'none')}, or raise {option('max_missing')}."
        )
    if begin:
        log.repairs.append(f"Trimmed {duration_text(begin * grid.step)} of missing values before {grid.when(begin)}.")
    if end < len(grid):
        lost = duration_text((len(grid) - end) * grid.step)
        log.repairs.append(f"Trimmed {lost} of missing values after {grid.when(end - 1)}.")
    return begin, end


def _samples_to_trim(known: list[Mask]) -> int:
    """Return how many samples to drop from the start, given where each channel has values."""
    starts = [first_true(mask) if mask.any() else len(mask) for mask in known]
    return max(starts) if max(starts) - min(starts) > _HELD_AT_ENDS else min(starts)


def _fill(grid: Grid, name: str, idle: Mask, max_missing: float, gaps: str | None, log: Log) -> None:
    """Fill a channel's gaps with straight lines, and then the long ones from a nearby day.

    What is missing while the converter is `idle`, at night or in a pause, does not count towards the limit.
    """
    values = grid.channels[name]
    missing = np.isnan(values)
    begins, ends = runs(missing)
    lengths = (ends - begins) * grid.step
    longest = f"{duration_text(lengths.max())} from {grid.when(begins[np.argmax(lengths)])}"
    samples = max(int((~idle).sum()), 1) if gaps == "zero" else len(values)  # Pauses may be most of a log.
    share = 1.0 if missing.all() else np.count_nonzero(missing & ~idle) / samples
    if share > max_missing or missing.all():
        advice = "" if gaps else f" {gaps_advice()}"
        raise InputError(
            f"{share:.1%} of the {name} is missing, at the longest {longest}; the limit is {max_missing * 100:g}%. "
            f"Raise {option('max_missing')} to have it filled in, or leave it out with {column_option(name, 'none')}."
            f"{advice}"
        )
    neighbours = np.unique(np.clip([begins - 1, ends], 0, len(values) - 1))
    neighbours = neighbours[~missing[neighbours]]
    values[missing] = np.interp(np.flatnonzero(missing), neighbours, values[neighbours])
    long = (lengths > LONGEST_BRIDGED_GAP) & grid.source.dated & (grid.step < DAY)
    if gaps == "zero" and name != "ambient":  # Another day's trips would be false cycles.
        long &= ~idle[begins]
    copied = _copy_days(values, begins[long], ends[long], DAY / grid.step, quantity_of(name) in TEMPERATURE_CHANNELS)
    how = f"{copied:,} from a nearby day" if copied else "by straight lines"
    if 0 < copied < len(begins):
        how += " and the rest by straight lines"
    filled = f"{counted(missing.sum(), 'missing sample')} in {counted(len(begins), 'gap')}"
    log.repairs.append(f"{name}: filled {filled}, {how}. The longest is {longest}.")
    if share > _NOTABLE_SHARE:
        log.warnings.append(f"{share:.0%} of the {name} is filled in, so its real cycles there are not known.")


def _copy_days(values: FloatArray, begins: IntArray, ends: IntArray, samples_a_day: float, is_temperature: bool) -> int:
    """Give gaps the values of the same hours on the nearest whole days within a week, and return how many got them."""
    unknown = spanned(begins, ends, len(values))
    copied = 0
    for begin, end in zip(begins, ends, strict=True):
        fewest_days = math.ceil((end - begin + 1) / samples_a_day)
        for days, direction in product(range(fewest_days, fewest_days + 7), (-1, 1)):
            shift = round(direction * days * samples_a_day)
            low, high = begin + shift - 1, end + shift + 1  # with a sample to either side
            if min(low, begin - 1) >= 0 and max(high, end + 1) <= len(values) and not unknown[low:high].any():
                donor = values[low:high].copy()
                if is_temperature:  # It must meet its neighbours, or the steps would be false cycles.
                    donor += np.linspace(values[begin - 1] - donor[0], values[end] - donor[-1], len(donor))
                values[begin:end] = donor[1:-1]
                copied += 1
                break
    return copied
