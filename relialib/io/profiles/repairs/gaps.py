"""The repair of missing samples. docs/input-formats.md states the rules."""

import math

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, FloatArray, IntArray, duration_text
from relialib.io.profiles.clock.resampling import LONGEST_BRIDGED_GAP, LONGEST_NIGHT, Grid
from relialib.io.profiles.containers import Log, Mask, counted, runs, spanned
from relialib.mission.profile import TEMPERATURE_CHANNELS, quantity_of

_HELD_AT_ENDS = 3  # samples
_MOST_TRIMMED = 0.5
_DUSK = 0.15  # of the highest value
_NOTABLE_SHARE = 0.02


def repair(grid: Grid, max_missing: float, log: Log) -> Grid:
    """Return the samples with none missing. The channels are changed in place."""
    if "irradiance" in grid.channels and (negative := (values := grid.channels["irradiance"]) < 0).any():
        lowest = values[negative].min()
        log.repairs.append(
            f"irradiance: set {counted(negative.sum(), 'negative value')} to zero, down to {lowest:.3g} W/m²."
        )
        values[negative] = 0
    nights = _fill_nights(grid, log)
    begin, end = _known_part(grid, nights, max_missing, log)
    grid = grid.between(begin, end)
    for name in grid.channels:
        _fill(grid, name, nights[begin:end], max_missing, log)
    return grid


def _fill_nights(grid: Grid, log: Log) -> Mask:
    """Set to zero the nights that a solar logger sleeps through, and return where they are."""
    nights = np.zeros(len(grid), bool)
    for name in [name for name in ("irradiance", "power") if name in grid.channels and grid.source.clock != "elapsed"]:
        values = grid.channels[name]
        begins, ends = runs(np.isnan(values))
        length = (ends - begins) * grid.step
        if not ((length > LONGEST_BRIDGED_GAP) & (length < LONGEST_NIGHT)).any():
            continue
        # The time of day is told by the data, since the clock's zone may be unknown.
        lit = np.flatnonzero(values > _DUSK * np.nanmax(values))
        noon = np.exp(2j * np.pi * lit[:: len(lit) // 100_000 + 1] * grid.step / DAY).mean() if len(lit) else 0j
        midnight = np.angle(noon) / (2 * np.pi) * DAY + DAY / 2
        margin = np.where((begins == 0) | (ends == len(values)), LONGEST_BRIDGED_GAP, 0)
        covers = (midnight - begins * grid.step + margin) % DAY < length + 2 * margin
        padded = np.pad(values, 1)
        dusk = _DUSK * (1 + 2 * min(grid.step / HOUR, 1)) * np.nanmax(values)  # The sun climbs far in a long step.
        dark = np.maximum(np.abs(padded[begins]), np.abs(padded[ends + 1])) <= dusk
        night = covers & dark & (length > LONGEST_BRIDGED_GAP) & (length < LONGEST_NIGHT) & (abs(noon) > 0.5)
        if night.any():
            asleep = spanned(begins[night], ends[night], len(values))
            values[asleep] = 0
            nights |= asleep
            log.repairs.append(f"{name}: set {counted(night.sum(), 'night')} without readings to zero.")
    return nights


def _known_part(grid: Grid, nights: Mask, max_missing: float, log: Log) -> tuple[int, int]:
    """Return the part in which every channel has begun and none has ended."""
    known = [~np.isnan(values) | nights for values in grid.channels.values()]

    def lacking(masks: list[Mask]) -> int:
        counts = [int(np.argmax(mask)) if mask.any() else len(mask) for mask in masks]
        return max(counts) if max(counts) - min(counts) > _HELD_AT_ENDS else min(counts)

    begin, end = lacking(known), len(grid) - lacking([mask[::-1] for mask in known])
    if end - begin < max(2, (1 - max(_MOST_TRIMMED, max_missing)) * len(grid)):
        name = min(zip(map(np.sum, known), grid.channels, strict=True))[1]
        raise InputError(
            f"Only {max(end - begin, 0):,} of {len(grid):,} samples lie where every channel has values; {name} has "
            f"the fewest. Leave it out with {option('columns', 'none', key=name)}, or raise {option('max_missing')}."
        )
    if begin:
        log.repairs.append(f"Trimmed {duration_text(begin * grid.step)} of missing values before {grid.when(begin)}.")
    if end < len(grid):
        lost = duration_text((len(grid) - end) * grid.step)
        log.repairs.append(f"Trimmed {lost} of missing values after {grid.when(end - 1)}.")
    return begin, end


def _fill(grid: Grid, name: str, nights: Mask, max_missing: float, log: Log) -> None:
    values = grid.channels[name]
    missing = np.isnan(values)
    if not missing.any():
        return
    begins, ends = runs(missing)
    longest = int(np.argmax(ends - begins))
    worst = f"{duration_text((ends - begins)[longest] * grid.step)} from {grid.when(begins[longest])}"
    share = 1.0 if missing.all() else (missing & ~nights).mean()
    if share > max_missing or missing.all():
        raise InputError(
            f"{share:.1%} of the {name} is missing, at the longest {worst}; the limit is {max_missing * 100:g}%. "
            f"Raise {option('max_missing')} to have it filled in, "
            f"or leave it out with {option('columns', 'none', key=name)}."
        )
    beside = np.unique(np.clip([begins - 1, ends], 0, len(values) - 1))
    beside = beside[~missing[beside]]
    values[missing] = np.interp(np.flatnonzero(missing), beside, values[beside])
    long = ((ends - begins) * grid.step > LONGEST_BRIDGED_GAP) & (grid.source.clock != "elapsed") & (grid.step < DAY)
    copied = _copy_days(values, begins[long], ends[long], DAY / grid.step, quantity_of(name) in TEMPERATURE_CHANNELS)
    how = (
        "by straight lines"
        if not copied
        else f"{copied:,} from a nearby day" + " and the rest by straight lines" * (copied < len(begins))
    )
    log.repairs.append(
        f"{name}: filled {counted(missing.sum(), 'missing sample')} in {counted(len(begins), 'gap')}, {how}. "
        f"The longest is {worst}."
    )
    if share > _NOTABLE_SHARE:
        log.warnings.append(f"{share:.0%} of the {name} is filled in, so its real cycles there are not known.")


def _copy_days(values: FloatArray, begins: IntArray, ends: IntArray, day: float, joined: bool) -> int:
    """Give long gaps the values of the same hours on the nearest whole days, and return how many got them."""
    unknown = spanned(begins, ends, len(values))
    copied = 0
    for begin, end in zip(begins, ends, strict=True):
        days = math.ceil((end - begin + 1) / day)
        for shift in (round(sign * (days + more) * day) for more in range(7) for sign in (-1, 1)):
            low, high = begin + shift - 1, end + shift + 1
            if min(low, begin - 1) >= 0 and max(high, end + 1) <= len(values) and not unknown[low:high].any():
                donor = values[low:high].copy()
                if joined:  # A temperature must meet its neighbours, or the steps would be false cycles.
                    donor += np.linspace(values[begin - 1] - donor[0], values[end] - donor[-1], len(donor))
                values[begin:end] = donor[1:-1]
                copied += 1
                break
    return copied
