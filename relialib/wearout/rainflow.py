"""Rainflow counting by ASTM E1049: of a whole series, chunk by chunk, or again and again in one buffer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series, require_choice, require_number, require_positive
from relialib.base.units import FloatArray
from relialib.wearout import rainflow_kernels
from relialib.wearout.cycles import Cycles
from relialib.wearout.residue import half_cycles, repeated_cycles

BLOCK = 2**15  # samples; what the passes over a block touch stays in the processor's cache
LONG_BLOCK = 4 * BLOCK  # for threads, which wait less for the interpreter lock with fewer calls


@dataclass(frozen=True)
class Counting:
    """The conventions of a count. See `count_cycles`."""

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
        """Return the cycles that count, reusing the kernels' table: `full` whole cycles, then halves up to `total`."""
        table[2, :total] *= self.step
        if self.threshold > 0 or self.longest_heating < math.inf:
            full, total = rainflow_kernels.keep(table, full, total, self.threshold, self.longest_heating)
        count = np.ones(total)
        count[full:] = 0.5
        return Cycles(table[0, :total], table[1, :total], table[2, :total], count)


def count_cycles(
    temperature: ArrayLike, step: float = 1.0, *, residue: str = "half", heating: str = "rise", threshold: float = 0.0
) -> Cycles:
    """Return the cycles of a temperature [°C] sampled every `step` seconds, in no particular order.

    residue: "half" counts what stays open as half cycles; "repeat" closes it as if the record followed itself.
    heating: "rise" is the duration of a cycle's rising branch, from the end of its valley until the temperature
        has reached its peak; "span" is the time between its two reversals, which for some cycles is the cooling.
    threshold: cycles with a smaller swing [K] are left out.
    """
    return count_with(Counting(step, residue, heating, threshold), temperature)


def count_with(counting: Counting, temperature: ArrayLike) -> Cycles:
    """Return the cycles of a whole series by a set of conventions."""
    counter = RainflowCounter(counting)
    counter.feed(temperature)
    return counter.finish()


class RainflowCounter:
    """Counts a series that arrives in chunks. The cycles do not depend on where the chunks end."""

    def __init__(self, counting: Counting = Counting()) -> None:
        self._counting, self._rise = counting, counting.heating == "rise"
        self._stack, self._ends = np.empty((2, 0)), np.zeros(2, np.int64)
        self._table, self._closed = np.empty((3, 0)), 0
        self._scratch = np.empty((3, BLOCK + 1), np.uint32)
        self._records: list[FloatArray] = []
        # The newest sample waits here, because the next chunk may continue its plateau.
        self._waiting = np.empty(0)
        self._samples, self._finished = 0, False

    def feed(self, temperature: ArrayLike) -> None:
        """Count the next chunk [°C]."""
        self._require_unfinished()
        chunk = finite_series("temperature", temperature, self._samples)
        self._table = with_room(self._table, self._closed, len(chunk) + int(self._ends[1]) + 2)
        for begin in range(0, len(chunk), BLOCK):
            signal = chunk[begin - 1 : begin + BLOCK] if begin else np.concatenate([self._waiting, chunk[:BLOCK]])
            offset = self._samples - len(self._waiting)
            self._samples, self._waiting = offset + len(signal), signal[-1:].copy()
            if settled := rainflow_kernels.last_plateau_start(signal):
                self._count(signal[:settled], offset)

    def finish(self) -> Cycles:
        """Count the residue and return all cycles."""
        self._require_unfinished()
        self._finished = True
        if self._ends[1] == 0:
            return Cycles.joined([])
        repeats = self._counting.residue == "repeat"
        if not (repeats and self._waiting[0] == self._stack[0, 0]):  # Otherwise the plateau ends after the seam.
            self._count(self._waiting, self._samples - 1)
        levels, times = self._stack[:, : self._ends[1]]
        if repeats:
            rest = repeated_cycles(levels, times, self._samples, np.hstack(self._records) if self._rise else None)
        else:
            rest = half_cycles(levels, times, self._rise)
        table, total = with_room(self._table, self._closed, rest.shape[1]), self._closed + rest.shape[1]
        table[:, self._closed : total] = rest
        return self._counting.select(table, total if repeats else self._closed, total)

    def _count(self, signal: FloatArray, offset: int) -> None:
        self._stack = with_room(self._stack, int(self._ends[1]), len(signal))
        self._closed = rainflow_kernels.count(
            signal, offset, self._stack, self._ends, self._rise, self._scratch, self._table, self._closed
        )
        highest = self._records[-1][0, -1] if self._records else -np.inf
        if self._rise and self._counting.residue == "repeat" and signal.max() >= highest:
            is_record = signal >= np.maximum(np.maximum.accumulate(signal), highest)
            is_record[:-1] &= signal[:-1] != signal[1:]
            self._records.append(np.array([signal[is_record], offset + np.flatnonzero(is_record)]))

    def _require_unfinished(self) -> None:
        if self._finished:
            raise InputError("This counter has finished. Make a new one for another series.")


class Recounter:
    """Counts whatever its `signal` holds in the same buffers: for many noisy variants of one series."""

    def __init__(self, length: int, counting: Counting) -> None:
        self._counting, self.signal = counting, np.empty(length)
        self._stack, self._table = np.empty((2, length + 1)), np.empty((3, length + 1))
        self._scratch = np.empty((3, LONG_BLOCK), np.uint32)

    def batches(self) -> Iterator[Cycles]:
        """Yield the cycles in batches that fit the processor's cache, each valid until the next."""
        length, ends, rise = len(self.signal), np.zeros(2, np.int64), self._counting.heating == "rise"
        stretches = [(self.signal, 0)]
        if self._counting.residue == "repeat":  # From the highest peak round to itself, every cycle closes.
            top, ends[0] = int(self.signal.argmax()), -1
            stretches = [(self.signal[top:], top), (self.signal[: top + 1], length)]
        closed = 0
        for stretch, offset in stretches:
            for begin in range(0, len(stretch), LONG_BLOCK):
                if closed > BLOCK:
                    yield self._counting.select(self._table, closed, closed)
                    closed = 0
                block, state = stretch[begin : begin + LONG_BLOCK], (self._stack, ends, rise, self._scratch)
                closed = rainflow_kernels.count(block, offset + begin, *state, self._table, closed)
        total = closed + ends[1] - 1
        if total > closed:
            self._table[:, closed:total] = half_cycles(self._stack[0, : ends[1]], self._stack[1, : ends[1]], rise)
        yield self._counting.select(self._table, closed, total)


def with_room(table: FloatArray, used: int, extra: int) -> FloatArray:
    """Return the table, or a larger copy, with room for more columns."""
    if used + extra <= table.shape[1]:
        return table
    larger = np.empty((len(table), 2 * used + extra))
    larger[:, :used] = table[:, :used]
    return larger
