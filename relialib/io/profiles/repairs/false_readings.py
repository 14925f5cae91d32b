"""Values that a logger wrote but no sensor measured. The rules are narrow, because a real cycle must never go."""

from functools import reduce
from operator import or_

import numpy as np

from relialib.base.units import HOUR, MINUTE, FloatArray, IntArray
from relialib.io.profiles.containers import Log, Mask, Readings, counted, runs, spanned, usual_step
from relialib.mission.profile import channel_unit, quantity_of

RANGES = {"irradiance": (-100, 2500), "ambient": (-90, 150), "junction": (-200, 600), "case": (-200, 600)}
RANGES |= {"wind_speed": (0, 120), "vehicle_speed": (-200, 200)}
# An over-modulated row is no sensor's fault to be filled in. The chain refuses it.
ANY_SIZE = (-1e12, 1e12)
_CODES = [-999999, -99999, -9999.9, -9999, -9900, -7999, -6999, -999.99, -999.9, -999, 9999, 9999.9, 99999, 999999]
_CODES += [-(2**31), -32768, 65535, 2**31 - 1, 2**32 - 1]
_MORE_CODES: dict[str, list[float]] = {
    "ambient": [-99.9, -99, 99.9, 999, 999.9],
    "junction": [-127, -99.9, -99, 999, 999.9],
    "case": [-127, -99.9, -99, 999, 999.9],
    "irradiance": [-99],
}
_RARE = 0.05  # What happens more often than this is the signal itself.
_JUMPS = {"irradiance": 100.0, "junction": 15.0, "case": 15.0, "ambient": 4.0}
_LONGEST_RUNS = {"irradiance": 1, "junction": 3, "case": 3, "ambient": np.inf}  # samples


def missing_codes(channel: str, values: FloatArray) -> Mask:
    """Return where a value is a code such as -999, unless the readings next to it are close to it."""
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    codes = [code for code in _CODES + _MORE_CODES.get(channel, []) if lowest <= code <= highest]
    begins, ends = runs(np.isin(values, codes))
    code = values[begins]
    before = np.where(begins > 0, values[begins - 1], np.nan)
    after = np.where(ends < len(values), values[ends % len(values)], np.nan)
    real = np.fmin(np.abs(before - code), np.abs(after - code)) < 0.1 * np.abs(code)
    return spanned(begins[~real], ends[~real], len(values)) | np.isinf(values)


def remove_dropouts(readings: Readings, log: Log) -> Readings:
    """Mark dropouts as missing, in place. This comes before resampling, which would smear them."""
    step = usual_step(readings.times)
    for name, values in readings.channels.items():
        published = name == "irradiance" and readings.origin.format  # Its sum stays the service's own.
        if not published and (false := _dropouts(quantity_of(name), values, step, name in log.guessed)).any():
            first = int(np.argmax(false))
            example = f"{values[first]:g} {channel_unit(name)} in {readings.where(first)}"
            log.repairs.append(f"{name}: removed {counted(false.sum(), 'sensor dropout')}, first {example}.")
            values[false] = np.nan
        if quantity_of(name) == "junction" and (at := _lone_spike(values)) is not None:
            log.warnings.append(
                f"{name}: {values[at]:g} °C in {readings.where(at)} stands alone, far from its neighbours. It was "
                "kept, as it may be real. If it is not, remove it: one large cycle can decide the life."
            )
    return readings


def _dropouts(channel: str, values: FloatArray, step: float, guessed: bool) -> Mask:
    """Return where a reading leaves two neighbours that agree, in a way that the quantity itself cannot.

    Air cannot jump for one sample; daylight and a warm junction cannot be exactly zero for one. A load can do anything.
    A column that is only guessed to be the air may be a module's sensor, whose peaks are real.
    """
    if channel not in _JUMPS or step > HOUR:
        return np.zeros(len(values), bool)
    if np.isnan(values).any():
        found = ~np.isnan(values)
        found[found.copy()] = _dropouts(channel, values[found], step, guessed)
        return found
    slow = 3 if channel == "ambient" and step > 15 * MINUTE else 1
    spikes = _spikes(values, 5 * slow) if channel == "ambient" and not guessed else None
    # What a dead sensor reads: zero, also in °F, or the end of its range.
    levels = (0.0,) if channel == "irradiance" else (0.0, -160 / 9, -40.0)
    stuck = reduce(or_, (_stuck_at(level, values, _JUMPS[channel] * slow, _LONGEST_RUNS[channel]) for level in levels))
    false = stuck.copy()
    if spikes is not None:
        false[spikes] = True
        false[1:-1] &= ~(false[:-2] & false[2:]) | stuck[1:-1]  # A sound reading between two dropouts is no spike.
    return false & (np.count_nonzero(false) <= _RARE * len(values))


def _spikes(values: FloatArray, jump: float) -> IntArray:
    """Return the samples that jump away and nearly back."""
    steps = np.diff(values)
    at = np.flatnonzero((steps[:-1] > jump) | (steps[:-1] < -jump))
    return at[np.abs(steps[at] + steps[at + 1]) < np.abs(steps[at]) / 4] + 1


def _stuck_at(level: float, values: FloatArray, jump: float, longest: float) -> Mask:
    """Return the short runs at exactly one level between readings that are both more than a jump to one side of it."""
    begins, ends = runs((values > level - 1e-9) & (values < level + 1e-9))
    kept = (begins > 0) & (ends < len(values)) & (ends - begins <= longest)
    begins, ends = begins[kept], ends[kept]
    before, after = values[begins - 1] - level, values[ends] - level
    kept = (np.minimum(np.abs(before), np.abs(after)) > jump) & (before * after > 0)
    return spanned(begins[kept], ends[kept], len(values))


def _lone_spike(values: FloatArray) -> int | None:
    """Return the sample that leaves both neighbours the furthest, if that is far beyond the signal's usual steps."""
    steps = np.empty(len(values) + 1)
    np.subtract(values[1:], values[:-1], out=steps[1:-1])
    steps[0], steps[-1] = -steps[1], -steps[-2]  # An end has one neighbour, which counts twice.
    rises, falls = steps > _JUMPS["junction"] / 2, steps < -_JUMPS["junction"] / 2
    turns = np.flatnonzero((rises[:-1] & falls[1:]) | (falls[:-1] & rises[1:]))
    away = np.minimum(np.abs(steps[turns]), np.abs(steps[turns + 1]))
    if (most := away.max(initial=0)) <= _JUMPS["junction"] or np.count_nonzero(away > most / 2) > 3:
        return None
    usual = np.nanpercentile(np.abs(steps, out=steps), 100 * (1 - _RARE), overwrite_input=True)
    return int(turns[np.argmax(away)]) if most > 5 * usual else None
