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
        self._counting, self._rise, self._repeats = counting, counting.heating == "rise", counting.residue == "repeat"
        self._stack, self._depth, self._closed, self._bins = np.empty((2, 0)), 0, np.empty((3, 0)), CycleBins()
        self._waiting = np.empty((2, 0))  # The newest point waits, because the next chunk may continue its plateau.
        self._records: list[FloatArray] = []  # the points that were the highest so far

    def feed(self, levels: FloatArray, times: FloatArray) -> None:
        """Count the next temperatures [°C], at their rising times [s]. A plateau counts at its last point."""
        if len(levels) == 0:
            return
        if self._waiting.size and self._waiting[0, 0] != levels[0]:
            self._count(self._waiting[0], self._waiting[1], 1)
        self._count(levels, times, len(levels) - 1)
        self._waiting = np.array([levels[-1:], times[-1:]])

    def _count(self, levels: FloatArray, times: FloatArray, points: int) -> None:
        self._stack = with_room(self._stack, self._depth, points)
        self._closed = with_room(self._closed, 0, self._depth + points)
        self._depth, closed = _count(levels, times, points, self._rise, self._stack, self._depth, self._closed)
        self._keep(self._closed[:, :closed], 1.0)
        highest = self._records[-1][0, -1] if self._records else -np.inf
        if self._rise and self._repeats and levels[:points].max(initial=-np.inf) >= highest:
            is_record = levels >= np.maximum(np.maximum.accumulate(levels), highest)
            is_record[:-1] &= levels[:-1] != levels[1:]
            if len(chosen := np.flatnonzero(is_record[:points])):
                self._records.append(np.array([levels[chosen], times[chosen]]))

    def finish(self, duration: float) -> Cycles:
        """Count the residue of a record that repeats after a duration [s], and return all cycles."""
        # A plateau that goes on after the seam ends there.
        if self._waiting.size and not (self._repeats and self._depth and self._waiting[0, 0] == self._stack[0, 0]):
            self._count(self._waiting[0], self._waiting[1], 1)
        levels, times = self._stack[:, : self._depth]
        if self._depth > 1 and self._repeats:
            records = np.hstack(self._records) if self._rise else None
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
    levels: FloatArray,
    times: FloatArray,
    points: int,
    rise: bool,
    stack: FloatArray,
    depth: int,
    closed: FloatArray,
) -> tuple[int, int]:
    """Apply the four-point rule at the first points, so that a cycle closes just when its level is regained."""
    cycles = 0
    for point in range(points):
        level = levels[point]
        if point + 1 < len(levels) and levels[point + 1] == level:
            continue
        if depth and (level - stack[0, depth - 1]) * (stack[0, depth - 1] - stack[0, max(depth - 2, 0)]) > 0:
            depth -= 1  # The last point was no reversal.
        while depth >= 3:
            before, first, second = stack[0, depth - 3], stack[0, depth - 2], stack[0, depth - 1]
            if abs(first - second) > min(abs(before - first), abs(second - level)):
                break
            if second == before:  # Which of the two belongs to this cycle is left to the residue.
                break
            regained = rise and first > second
            heating = times[point] - stack[1, depth - 1] if regained else stack[1, depth - 1] - stack[1, depth - 2]
            closed[0, cycles], closed[1, cycles], closed[2, cycles] = abs(first - second), min(first, second), heating
            cycles, depth = cycles + 1, depth - 2
        stack[0, depth], stack[1, depth] = level, times[point]
        depth += 1
    return depth, cycles
