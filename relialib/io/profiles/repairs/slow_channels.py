"""Channels that are not in every row, because they are logged at a rate of their own or only when they change."""

import numpy as np

from relialib.base.units import duration_text
from relialib.io.profiles.arrays import hold, usual_step
from relialib.io.profiles.clock.resampling import LONGEST_BRIDGED_GAP
from relialib.io.profiles.containers import Log, Readings
from relialib.io.profiles.messages import counted

_REGULAR = 0.8  # of a channel's steps are within half of its usual one, if it has a rate of its own
_FEWEST = 3  # values that show a rate
_MUCH_SLOWER = 10  # times the rows' step


def hold_values(readings: Readings, log: Log) -> None:
    """Let each channel's value stand, in place, in the rows that follow it without one."""
    for name, values in readings.channels.items():
        if held := hold(values):
            log.repairs.append(f"{name}: held the last value in {counted(held, 'row')} without one.")


def bridge_slow_channels(readings: Readings, log: Log) -> None:
    """Interpolate, in place, between the values of each channel that keeps a rate of its own. Its gaps stay missing."""
    for name, values in readings.channels.items():
        missing = np.isnan(values)
        if not missing.any() or np.count_nonzero(~missing) < _FEWEST:
            continue
        times = readings.times[~missing]
        own_step = usual_step(times)
        steps = np.diff(times)
        if own_step > LONGEST_BRIDGED_GAP or np.mean(np.abs(steps / own_step - 1) < 0.5) < _REGULAR:
            continue
        slowness = own_step / usual_step(readings.times)
        longest = own_step * (3 if slowness > 1.5 else 1.5)  # A slow channel is often polled, and may come late.
        wanted = readings.times[missing]
        # A row before the first value or after the last is bridged if it is less than a step from that.
        spans = np.concatenate([[0], steps, [0]])[np.searchsorted(times, wanted)]
        is_near = (wanted > times[0] - 0.99 * own_step) & (wanted < times[-1] + 0.99 * own_step)
        bridged = is_near & (spans < longest)
        if not bridged.any():
            continue
        values[np.flatnonzero(missing)[bridged]] = np.interp(wanted[bridged], times, values[~missing])
        rate = f"logged every {duration_text(own_step)}"
        log.repairs.append(f"{name}: {rate}, and interpolated in {counted(bridged.sum(), 'row')} between.")
        if slowness > _MUCH_SLOWER and name != "ambient":
            log.warnings.append(f"The {name} is only {rate}, so its faster cycles are not known.")
