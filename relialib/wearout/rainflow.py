r"""Rainflow counting: splitting an irregular temperature into the simple cycles that a lifetime model knows.

A lifetime model comes from tests that repeat one cycle. A real temperature has small wiggles on top of large swings.
Rainflow counting takes out each wiggle as a cycle of its own, and joins up the large swing that it interrupted::

    90            /\             The dip from 70 to 50 °C and back is one cycle of 20 K.
    70     /\    /  \            Without it, what remains is one cycle of 70 K,
    50    /  \__/    \           from 20 to 90 °C and back.
    20 __/            \__

`rainflow_kernels.py` has the exact rules, and the loops that apply them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.compiled import kernel
from relialib.base.errors import InputError, finite_series, require_choice, require_number, require_positive
from relialib.base.units import FloatArray
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow_kernels import NO_START, count_block
from relialib.wearout.residue import half_cycles, record_highs, repeated_cycles

BLOCK = 2**15  # samples counted at a time: few enough to stay in the processor's cache
LONG_BLOCK = 4 * BLOCK  # for threads, which wait less for the interpreter lock with fewer calls


def count_cycles(
    temperature: ArrayLike, step: float = 1.0, *, residue: str = "half", heating: str = "rise", threshold: float = 0.0
) -> Cycles:
    """Return the thermal cycles of a temperature, by rainflow counting.

    Parameters
    ----------
    temperature : array
        Evenly spaced samples [°C].
    step : float
        Time between samples [s].
    residue : {"half", "repeat"}
        What to do with the swings that are still open when the record ends. "half" counts each as half a cycle.
        "repeat" closes them as if the record followed itself, which suits a day that stands for a year.
    heating : {"rise", "span"}
        How to measure a cycle's heating time. "rise" runs from the end of its valley until the temperature has
        reached its peak. "span" is the time between its peak and its valley, which for some cycles is the cooling.
    threshold : float
        Cycles with a smaller swing are left out [K].

    Returns
    -------
    Cycles
        The swing, minimum, heating time and count of each cycle, in no particular order.

    References
    ----------
    ASTM E1049, 5.4.4 for "half" and 5.4.5 for "repeat".

    Examples
    --------
    A rise from 20 to 90 °C and back, with a dip of 20 K on the way up. The dip closes, and is a full cycle.
    The rise and the fall are half a cycle each.

    >>> cycles = rl.count_cycles([20, 70, 50, 90, 20])
    >>> cycles.swing, cycles.count
    (array([20., 70., 70.]), array([1. , 0.5, 0.5]))

    If the record repeats, the two halves make a whole.

    >>> cycles = rl.count_cycles([20, 70, 50, 90, 20], residue="repeat")
    >>> cycles.swing, cycles.count
    (array([20., 70.]), array([1., 1.]))
    """
    return count_with(Counting(step, residue, heating, threshold), temperature)


@dataclass(frozen=True)
class Counting:
    """The conventions of a rainflow count, as one object.

    Attributes
    ----------
    step : float
        Time between samples [s].
    residue : {"half", "repeat"}
        What to do with the swings that are still open at the end. See `count_cycles`.
    heating : {"rise", "span"}
        How to measure a cycle's heating time. See `count_cycles`.
    threshold : float
        Cycles with a smaller swing are left out [K].
    longest_heating : float
        Cycles that heat for this long or longer are left out [s].

    Examples
    --------
    >>> counter = rl.RainflowCounter(rl.Counting(step=60, residue="repeat"))
    >>> counter.feed([20, 50, 80, 20])
    >>> counter.finish().heating_time
    array([120.])
    """

    step: float = 1.0
    residue: str = "half"
    heating: str = "rise"
    threshold: float = 0.0
    longest_heating: float = math.inf

    def __post_init__(self) -> None:
        require_positive("step", self.step)
        require_choice("residue", self.residue, ("half", "repeat"))
        require_choice("heating", self.heating, ("rise", "span"))
        require_number("threshold", self.threshold, 0)
        if self.longest_heating != math.inf:
            require_positive("longest_heating", self.longest_heating)

    def select(self, table: FloatArray, full: int, total: int) -> Cycles:
        """Turn a counter's table into the cycles that these conventions keep.

        Parameters
        ----------
        table : array
            Rows of swing [K], minimum [°C] and heating time [samples]. It is changed in place.
        full, total : int
            The columns before `full` are full cycles, and those from there up to `total` are half cycles.

        Returns
        -------
        Cycles
            Views of the table, with heating times in seconds.
        """
        table[2, :total] *= self.step
        if self.threshold > 0 or self.longest_heating < math.inf:
            full, total = keep_within_limits(table, full, total, self.threshold, self.longest_heating)
        count = np.ones(total)
        count[full:] = 0.5
        return Cycles(table[0, :total], table[1, :total], table[2, :total], count)


def count_with(counting: Counting, temperature: ArrayLike) -> Cycles:
    """Return the cycles of a whole series [°C] by a set of conventions."""
    counter = RainflowCounter(counting)
    counter.feed(temperature)
    return counter.finish()


class RainflowCounter:
    """Counts a series that arrives in chunks, such as one that is too long to hold in memory.

    The cycles do not depend on where the chunks end.

    Parameters
    ----------
    counting : Counting
        The sample step and the other conventions.

    Examples
    --------
    >>> counter = rl.RainflowCounter()
    >>> counter.feed([20, 70, 50])
    >>> counter.feed([90, 20])
    >>> counter.finish().swing
    array([20., 70., 70.])
    """

    def __init__(self, counting: Counting = Counting()) -> None:
        self._counting = counting
        self._rise, self._repeats = counting.heating == "rise", counting.residue == "repeat"
        self._stack = np.empty((2, 0))  # the reversals that are still open
        self._ends = np.zeros(2, np.int64)  # the stack's starting point and its height
        self._table = np.empty((3, 0))  # the cycles that have closed
        self._scratch = np.empty((3, BLOCK + 1), np.uint32)
        self._records: list[FloatArray] = []  # the levels and times of the record highs
        self._waiting = np.empty(0)  # The newest sample waits, because the next chunk may continue its plateau.
        self._samples = self._closed = 0
        self._finished = False

    def feed(self, temperature: ArrayLike) -> None:
        """Count the next chunk.

        Parameters
        ----------
        temperature : array
            The samples that follow those already fed [°C].
        """
        self._require_unfinished()
        chunk = finite_series("temperature", temperature, self._samples)
        self._table = with_room(self._table, self._closed, len(chunk) + int(self._ends[1]) + 2)
        for begin in range(0, len(chunk), BLOCK):
            # Each block begins with the sample that waited.
            block = chunk[begin - 1 : begin + BLOCK] if begin else np.concatenate([self._waiting, chunk[:BLOCK]])
            offset = self._samples - len(self._waiting)
            self._samples = offset + len(block)
            self._waiting = block[-1:].copy()
            if settled := last_plateau_start(block):
                self._count(block[:settled], offset)

    def finish(self) -> Cycles:
        """Count what is still open, and end the series.

        Returns
        -------
        Cycles
            The cycles of all chunks, in no particular order.
        """
        self._require_unfinished()
        self._finished = True
        if self._ends[1] == 0:  # The temperature never changed.
            return Cycles.joined([])
        # If the record repeats and ends at its first level, its last plateau goes on into the first.
        if not (self._repeats and self._waiting[0] == self._stack[0, 0]):
            self._count(self._waiting, self._samples - 1)

        levels, times = self._stack[:, : self._ends[1]]
        if self._repeats:
            residue = repeated_cycles(levels, times, self._samples, np.hstack(self._records) if self._rise else None)
        else:
            residue = half_cycles(levels, times, self._rise)
        total = self._closed + residue.shape[1]
        table = with_room(self._table, self._closed, residue.shape[1])
        table[:, self._closed : total] = residue
        return self._counting.select(table, full=total if self._repeats else self._closed, total=total)

    def _count(self, block: FloatArray, offset: int) -> None:
        """Count a block whose first sample is number `offset` of the series."""
        self._stack = with_room(self._stack, int(self._ends[1]), len(block))
        self._closed = count_block(
            block, offset, self._stack, self._ends, self._rise, self._scratch, cycles=self._table, at=self._closed
        )
        highest = self._records[-1][0, -1] if self._records else -np.inf
        if self._rise and self._repeats and block.max() >= highest:
            highs = record_highs(block, highest)
            self._records.append(np.array([block[highs], offset + highs]))

    def _require_unfinished(self) -> None:
        if self._finished:
            raise InputError("This counter has finished. Make a new one for another series.")


class Recounter:
    """Counts many noisy copies of one series in the same memory: write each into `signal`, then read `batches`."""

    def __init__(self, length: int, counting: Counting) -> None:
        self.signal = np.empty(length)
        self._counting = counting
        self._stack, self._table = np.empty((2, length + 1)), np.empty((3, length + 1))
        self._scratch = np.empty((3, LONG_BLOCK), np.uint32)

    def batches(self) -> Iterator[Cycles]:
        """Yield the cycles in batches that fit the processor's cache. Each is overwritten by the next."""
        rise = self._counting.heating == "rise"
        ends = np.zeros(2, np.int64)  # the stack's starting point and its height
        stretches = [(self.signal, 0)]  # each with the time of its first sample
        if self._counting.residue == "repeat":  # From the highest peak round to itself, every cycle closes.
            top = int(self.signal.argmax())
            stretches = [(self.signal[top:], top), (self.signal[: top + 1], len(self.signal))]
            ends[0] = NO_START

        closed = 0
        for stretch, offset in stretches:
            for begin in range(0, len(stretch), LONG_BLOCK):
                if closed > BLOCK:
                    yield self._counting.select(self._table, closed, closed)
                    closed = 0
                block = stretch[begin : begin + LONG_BLOCK]
                closed = count_block(block, offset + begin, self._stack, ends, rise, self._scratch, self._table, closed)

        levels, times = self._stack[:, : ends[1]]
        total = closed + len(levels) - 1
        if total > closed:
            self._table[:, closed:total] = half_cycles(levels, times, rise)
        yield self._counting.select(self._table, closed, total)


def with_room(table: FloatArray, used: int, extra: int) -> FloatArray:
    """Return the table, or a larger copy of its `used` columns, with room for `extra` more."""
    if used + extra <= table.shape[1]:
        return table
    larger = np.empty((len(table), 2 * used + extra))
    larger[:, :used] = table[:, :used]
    return larger


@kernel
def last_plateau_start(signal: FloatArray) -> int:
    """Return the first index from which the signal no longer changes."""
    start = len(signal) - 1
    while start > 0 and signal[start - 1] == signal[start]:
        start -= 1
    return start


@kernel
def keep_within_limits(cycles: FloatArray, full: int, total: int, threshold: float, longest: float) -> tuple[int, int]:
    """Move the cycles within the limits to the front, and return where the full ones and all of them then end."""
    swings, minima, durations = cycles[0], cycles[1], cycles[2]
    kept = kept_full = np.uint64(0)
    for index in range(np.uint64(total)):
        # Every cycle is copied, which is quicker than an `if`. One that is not kept is overwritten by the next.
        swing, duration = swings[index], durations[index]
        swings[kept], minima[kept], durations[kept] = swing, minima[index], duration
        kept += np.uint64((swing >= threshold) & (duration < longest))
        kept_full = kept if index < full else kept_full
    return int(np.int64(kept_full)), int(np.int64(kept))
