"""Rainflow counting of points at uneven times, such as the valleys and peaks of a ripple."""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray
from relialib.wearout.cycle_bins import NEGLIGIBLE_SWING, CycleBins
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import Counting, with_room
from relialib.wearout.residue import half_cycles, record_highs, repeated_cycles


class TimedCounter:
    """Like `RainflowCounter`, but each point has its own time, so the step is not used. Very many cycles are binned."""

    def __init__(self, counting: Counting) -> None:
        self._counting = counting
        self._rise, self._repeats = counting.heating == "rise", counting.residue == "repeat"
        self._stack = np.empty((2, 0))  # the levels and times of the reversals that are still open
        self._height = 0  # of the stack
        self._table = np.empty((3, 0))  # room for the cycles that one chunk closes
        self._bins = CycleBins()
        self._waiting = np.empty((2, 0))  # The newest point waits, because the next chunk may continue its plateau.
        self._records: list[FloatArray] = []  # the levels and times of the record highs

    def feed(self, levels: FloatArray, times: FloatArray) -> None:
        """Count the next temperatures [°C], at their rising times [s]. A plateau counts at its last point."""
        if len(levels) == 0:
            return
        if self._waiting.size and self._waiting[0, 0] != levels[0]:
            self._count(self._waiting[0], self._waiting[1], points=1)
        self._count(levels, times, points=len(levels) - 1)
        self._waiting = np.array([levels[-1:], times[-1:]])

    def finish(self, duration: float) -> Cycles:
        """Count the residue of a record that lasts for a duration [s], and return all cycles."""
        if self._height == 0:  # The temperature never changed.
            return Cycles.joined([])
        # If the record repeats and ends at its first level, its last plateau goes on into the first.
        if not (self._repeats and self._waiting[0, 0] == self._stack[0, 0]):
            self._count(self._waiting[0], self._waiting[1], points=1)

        levels, times = self._stack[:, : self._height]
        if self._repeats:
            records = np.hstack(self._records) if self._rise else None
            self._keep(repeated_cycles(levels, times, duration, records), count=1.0)
        else:
            self._keep(half_cycles(levels, times, self._rise), count=0.5)
        return self._bins.finish()

    def _count(self, levels: FloatArray, times: FloatArray, points: int) -> None:
        """Count the first `points` of a chunk. A point after them only shows whether their plateau goes on."""
        self._stack = with_room(self._stack, self._height, points)
        self._table = with_room(self._table, 0, self._height + points)
        self._height, closed = _push_points(levels, times, points, self._rise, self._stack, self._height, self._table)
        self._keep(self._table[:, :closed], count=1.0)

        highest = self._records[-1][0, -1] if self._records else -np.inf
        if self._rise and self._repeats and levels[:points].max(initial=-np.inf) >= highest:
            highs = record_highs(levels, highest)
            highs = highs[highs < points]
            if len(highs):
                self._records.append(np.array([levels[highs], times[highs]]))

    def _keep(self, table: FloatArray, count: float) -> None:
        """Add the cycles of a table that lie within the limits to the bins."""
        swing, minimum, heating = table
        kept = (swing >= max(self._counting.threshold, NEGLIGIBLE_SWING)) & (heating < self._counting.longest_heating)
        self._bins.add(Cycles.of(swing[kept], minimum[kept], heating[kept], count))


@kernel
def _push_points(
    levels: FloatArray, times: FloatArray, points: int, rise: bool, stack: FloatArray, height: int, table: FloatArray
) -> tuple[int, int]:
    """Push points on the stack, store the cycles that close in the table, and return the new height and their number.

    This is the four-point rule: of four points in a row, the middle two are a cycle if their swing is no larger than
    the swings on either side. Every point is tried as the fourth, so a cycle closes just when its level is regained.
    """
    open_levels, open_times = stack[0], stack[1]
    closed = 0
    for point in range(points):
        level = levels[point]
        if point + 1 < len(levels) and levels[point + 1] == level:  # A plateau counts at its last point.
            continue
        if height > 1 and (level - open_levels[height - 1]) * (open_levels[height - 1] - open_levels[height - 2]) > 0:
            height -= 1  # The signal goes on in the same direction, so the last point was no reversal.
        while height >= 3:
            before, first, second = open_levels[height - 3], open_levels[height - 2], open_levels[height - 1]
            swing = abs(first - second)
            # If `before` and `second` are level, the residue decides which of them belongs to this cycle.
            if swing > min(abs(before - first), abs(second - level)) or second == before:
                break
            heating = open_times[height - 1] - open_times[height - 2]
            if rise and first > second:  # From `first` to `second` it cooled. It heats from there to this point.
                heating = times[point] - open_times[height - 1]
            table[0, closed], table[1, closed], table[2, closed] = swing, min(first, second), heating
            closed += 1
            height -= 2
        open_levels[height], open_times[height] = level, times[point]
        height += 1
    return height, closed
