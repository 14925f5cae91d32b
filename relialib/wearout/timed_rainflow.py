"""Rainflow counting of points at uneven times, such as the valleys and peaks of a ripple."""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray
from relialib.wearout.cycle_bins import CycleBins
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import Counting, with_room
from relialib.wearout.residue import half_cycles, repeated_cycles


class TimedCounter:
    """Counts points that arrive in chunks, by a `Counting` whose step is not used. Very many cycles are binned."""

    def __init__(self, counting: Counting) -> None:
        self._counting, self._rise = counting, counting.heating == "rise"
        self._stack, self._depth, self._closed, self._bins = np.empty((2, 0)), 0, np.empty((3, 0)), CycleBins()

    def feed(self, levels: FloatArray, times: FloatArray) -> None:
        """Count the next temperatures [°C], at their rising times [s]."""
        self._stack = with_room(self._stack, self._depth, len(levels))
        self._closed = with_room(self._closed, 0, self._depth + len(levels))
        self._depth, closed = _count(levels, times, self._rise, self._stack, self._depth, self._closed)
        self._keep(self._closed[:, :closed], 1.0)

    def finish(self, duration: float) -> Cycles:
        """Count the residue of a record that repeats after a duration [s], and return all cycles."""
        levels, times = self._stack[:, : self._depth]
        if self._depth > 1 and self._counting.residue == "repeat":
            records = np.array([levels, times])[:, levels >= np.maximum.accumulate(levels)] if self._rise else None
            self._keep(repeated_cycles(levels, times, duration, records), 1.0)
        elif self._depth > 1:
            self._keep(half_cycles(levels, times, self._rise), 0.5)
        return self._bins.finish()

    def _keep(self, table: FloatArray, count: float) -> None:
        swing, minimum, heating = table
        kept = (swing >= max(self._counting.threshold, 1e-9)) & (heating < self._counting.longest_heating)
        self._bins.add(Cycles.of(swing[kept], minimum[kept], heating[kept], count))


@kernel
def _count(
    levels: FloatArray, times: FloatArray, rise: bool, stack: FloatArray, depth: int, closed: FloatArray
) -> tuple[int, int]:
    """Apply the four-point rule at every point, so that a cycle closes just when its level is regained."""
    cycles = 0
    for point in range(len(levels)):
        level = levels[point]
        if depth and (level - stack[0, depth - 1]) * (stack[0, depth - 1] - stack[0, max(depth - 2, 0)]) > 0:
            depth -= 1  # The last point was no reversal.
        elif depth and level == stack[0, depth - 1]:
            depth -= 1
        while depth >= 3:
            before, first, second = stack[0, depth - 3], stack[0, depth - 2], stack[0, depth - 1]
            if abs(first - second) > min(abs(before - first), abs(second - level)):
                break
            regained = rise and first > second
            heating = times[point] - stack[1, depth - 1] if regained else stack[1, depth - 1] - stack[1, depth - 2]
            closed[0, cycles], closed[1, cycles], closed[2, cycles] = abs(first - second), min(first, second), heating
            cycles, depth = cycles + 1, depth - 2
        stack[0, depth], stack[1, depth] = level, times[point]
        depth += 1
    return depth, cycles
