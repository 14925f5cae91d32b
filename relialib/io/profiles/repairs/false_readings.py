"""Values that a logger wrote but no sensor measured. The rules are narrow, because a real cycle must never go."""

import math

import numpy as np

from relialib.base.units import HOUR, MINUTE, FloatArray, IntArray
from relialib.io.profiles.arrays import Mask, first_true, runs, spanned, usual_step
from relialib.io.profiles.containers import Log, Readings
from relialib.io.profiles.messages import counted
from relialib.io.profiles.repairs.error_codes import RARE
from relialib.mission.profile import TEMPERATURE_CHANNELS, channel_unit, quantity_of

# The possible values, in our units. The modulation has no range: too high a one is refused later, and never filled in.
RANGES = {"irradiance": (-100, 2500), "ambient": (-90, 150), "junction": (-200, 600), "case": (-200, 600)}
RANGES |= {"wind_speed": (0, 120), "vehicle_speed": (-200, 200)}
ANY_SIZE = (-1e12, 1e12)
_DEAD_TEMPERATURES = (0.0, -160 / 9, -40.0)  # °C. A dead sensor reads 0 °C, 0 °F or the end of its range.
_JUMPS = {"irradiance": 100.0, "junction": 15.0, "case": 15.0, "ambient": 4.0}  # the least that a dropout falls by
_LONGEST_RUNS = {"irradiance": 1, "junction": 3, "case": 3, "ambient": np.inf}  # samples that a dropout lasts
_AIR_SPIKE = 5  # K, more than the air can rise and fall back in two steps
_RESET_VALUE = 85.0  # °C, which a digital sensor such as the DS18B20 gives until it has measured
_RESET_JUMP = 20.0  # K, by which all other readings are cooler
_LONGEST_RESET = 15 * MINUTE  # The air may really be that hot for longer, as in a climate chamber.


def remove_dropouts(readings: Readings, log: Log) -> Readings:
    """Mark a sensor's short failures as missing, in place. This comes before resampling, which would smear them."""
    step = usual_step(readings.times)
    for name, values in readings.channels.items():
        if name == "irradiance" and readings.origin.format:
            continue  # A weather service's irradiance keeps the sum that the service publishes.
        dropouts = _dropouts(quantity_of(name), values, step, guessed=name in log.guessed)
        if quantity_of(name) in TEMPERATURE_CHANNELS:
            dropouts[_resets(readings, name, dropouts, step, log)] = True
        if dropouts.any():
            first = first_true(dropouts)
            example = f"{values[first]:g} {channel_unit(name)} in {readings.where(first)}"
            log.repairs.append(f"{name}: removed {counted(dropouts.sum(), 'sensor dropout')}, first {example}.")
            values[dropouts] = np.nan
        spike = _lone_spike(values) if quantity_of(name) == "junction" else None
        if spike is not None:
            log.warnings.append(
                f"{name}: {values[spike]:g} °C in {readings.where(spike)} stands alone, far from its neighbours. It "
                "was kept, as it may be real. If it is not, remove it: one large cycle can decide the life."
            )
    return readings


def _dropouts(channel: str, values: FloatArray, step: float, guessed: bool) -> Mask:
    """Return where a reading leaves two neighbours that agree, in a way that the quantity itself cannot.

    Air cannot jump for one sample; daylight and a warm junction cannot be exactly zero for one. A load can do anything.
    A column that is only guessed to be the air may be a module's sensor, whose peaks are real.
    """
    dropouts = np.zeros(len(values), bool)
    if channel not in _JUMPS or step > HOUR:
        return dropouts
    if np.isnan(values).any():
        known = ~np.isnan(values)
        dropouts[known] = _dropouts(channel, values[known], step, guessed)
        return dropouts
    scale = 3 if channel == "ambient" and step > 15 * MINUTE else 1  # The air changes more in a long step.
    if channel == "ambient" and not guessed:
        dropouts[_spikes(values, _AIR_SPIKE * scale)] = True
    stuck = np.zeros(len(values), bool)
    for level in (0.0,) if channel == "irradiance" else _DEAD_TEMPERATURES:
        stuck |= _stuck_at(level, values, _JUMPS[channel] * scale, _LONGEST_RUNS[channel])
    dropouts |= stuck
    dropouts[1:-1] &= stuck[1:-1] | ~(dropouts[:-2] & dropouts[2:])  # A sound reading between two dropouts is no spike.
    return dropouts if np.count_nonzero(dropouts) <= RARE * len(values) else np.zeros_like(dropouts)


def _resets(readings: Readings, name: str, dropouts: Mask, step: float, log: Log) -> IntArray:
    """Return the air's short stays at exactly 85 °C, in a measurement that is otherwise far cooler.

    A longer stay, or one of a part of the converter, may be real and gets a warning.
    """
    values = readings.channels[name]
    nowhere = np.empty(0, np.int64)
    if not math.isclose(np.fmax.reduce(values), _RESET_VALUE):
        return nowhere
    stuck = np.isclose(values, _RESET_VALUE) & ~dropouts
    others = values[values < _RESET_VALUE - 1e-3]
    if not len(others) or others.max() > _RESET_VALUE - _RESET_JUMP:
        return nowhere
    are_set_points = np.count_nonzero(np.diff(others)) < RARE * len(others)
    if are_set_points and stuck.mean() > RARE:
        return nowhere
    begins, ends = runs(stuck)
    is_air = name == "ambient" and name not in log.guessed and not are_set_points
    false = is_air & ((ends - begins) * step <= max(_LONGEST_RESET, step))
    if not false.all():
        log.warnings.append(
            f"{name}: exactly 85 °C from {readings.where(begins[~false][0])} is far above every other reading. It "
            "was kept, as it may be real. Some sensors give 85 °C when they fail; if this one did, empty those cells."
        )
    return np.flatnonzero(spanned(begins[false], ends[false], len(values)))


def _spikes(values: FloatArray, jump: float) -> IntArray:
    """Return the samples that jump away, after which the next one comes at least three quarters of the way back."""
    changes = np.diff(values)
    jumps = np.flatnonzero((changes[:-1] > jump) | (changes[:-1] < -jump))
    comes_back = np.abs(changes[jumps] + changes[jumps + 1]) < np.abs(changes[jumps]) / 4
    return jumps[comes_back] + 1


def _stuck_at(level: float, values: FloatArray, jump: float, longest: float) -> Mask:
    """Return the short runs at exactly one level between readings that are both more than a jump to one side of it."""
    begins, ends = runs((values > level - 1e-9) & (values < level + 1e-9))
    short = (begins > 0) & (ends < len(values)) & (ends - begins <= longest)
    begins, ends = begins[short], ends[short]
    before = values[begins - 1] - level
    after = values[ends] - level
    sudden = (np.minimum(np.abs(before), np.abs(after)) > jump) & (before * after > 0)
    return spanned(begins[sudden], ends[sudden], len(values))


def _lone_spike(junction: FloatArray) -> int | None:
    """Return the sample that is furthest from both its neighbours, if it stands out.

    It does if at most two others reach half its height, and if that is over five times the signal's usual change.
    """
    jump = _JUMPS["junction"]
    changes = np.empty(len(junction) + 1)
    np.subtract(junction[1:], junction[:-1], out=changes[1:-1])
    changes[[0, -1]] = -changes[[1, -2]]  # An end has one neighbour, which counts twice.
    rises, falls = changes > jump / 2, changes < -jump / 2
    turns = np.flatnonzero((rises[:-1] & falls[1:]) | (falls[:-1] & rises[1:]))
    heights = np.minimum(np.abs(changes[turns]), np.abs(changes[turns + 1]))
    highest = heights.max(initial=0)
    if highest <= jump or np.count_nonzero(heights > highest / 2) > 3:
        return None
    usual = np.nanpercentile(np.abs(changes, out=changes), 100 * (1 - RARE), overwrite_input=True)
    return int(turns[np.argmax(heights)]) if highest > 5 * usual else None
