"""The wide cycles of a profile under several simulations' noise, from one call of compiled code.

Threads that came back to Python after each simulation would keep waking each other at the interpreter lock.
"""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray, IntArray
from relialib.reliability.speedups.noise import perturb
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import Counting
from relialib.wearout.rainflow_kernels import Indices, count_wide

# Numba compiles again only when this file changes. A test keeps this in step with the two files whose kernels it calls.
CALLED_SOURCES = "d251952584c0"


@kernel
def count_noisy(
    profile: FloatArray,
    noise: tuple[float, np.uint64],
    simulations: IntArray,
    rules: tuple[float, bool, bool],
    buffers: tuple[FloatArray, Indices, FloatArray, FloatArray],
) -> IntArray:
    """Store each simulation's full cycles and then its residue, and return the columns between which those lie."""
    deviation, key = noise
    narrowest, repeat, rise = rules
    noisy, reversals, stack, table = buffers
    bounds = np.zeros(2 * len(simulations) + 1, np.int64)
    for row in range(len(simulations)):
        perturb(profile, deviation, key, simulations[row], noisy)
        closed, end = count_wide(noisy, narrowest, repeat, rise, reversals, stack, table, bounds[2 * row])
        bounds[2 * row + 1], bounds[2 * row + 2] = closed, end
    return bounds


@kernel
def store_half_cycles(table: FloatArray, bounds: IntArray, rise: bool) -> None:
    """Replace each residue of `count_noisy` by its half cycles. `residue.half_cycles` is the plain version.

    There is one half cycle fewer than there were reversals. The spare column gets a negative swing, to be dropped.
    """
    for section in range(1, len(bounds) - 1, 2):
        begin, end = bounds[section], bounds[section + 1]
        levels, times = table[0, begin:end].copy(), table[1, begin:end].copy()
        swings, minima, durations = table[0, begin:end], table[1, begin:end], table[2, begin:end]
        halves = len(levels) - 1
        for half in range(halves):
            swings[half] = abs(levels[half + 1] - levels[half])
            minima[half] = min(levels[half], levels[half + 1])
            durations[half] = times[half + 1] - times[half]
        swings[halves] = -1.0
        if not rise and halves > 0:
            durations[0] = times[1]  # The record's first sample is its first reversal, even on a plateau.
        if rise and halves > 1:
            last = halves - 1
            if halves > 2 and levels[last + 1] > levels[last] and swings[last] == swings[last - 2]:
                durations[last] = max(durations[last], durations[last - 2])  # The end may have cut this pulse short.
            for half in range(halves):
                if levels[half + 1] < levels[half]:  # A fall takes the rise before it, and the first the one after it.
                    durations[half] = durations[abs(half - 1)]


@kernel
def gather_cycles(
    table: FloatArray, bounds: IntArray, narrowest: float, step: float, longest: float
) -> tuple[FloatArray, IntArray]:
    """Return the cycles within the limits, as rows of swing, minimum, heating time [s] and count, and their owners.

    Each simulation owns two sections of the table: an even one of full cycles, and an odd one of half cycles.
    """
    cycles, owners = np.empty((4, bounds[-1])), np.empty(bounds[-1], np.int64)
    kept = 0
    for section in range(len(bounds) - 1):
        count = 0.5 if section % 2 else 1.0
        for column in range(bounds[section], bounds[section + 1]):
            swing, minimum, heating_time = table[0, column], table[1, column], table[2, column] * step
            if swing >= narrowest and heating_time < longest:
                cycles[0, kept], cycles[1, kept], cycles[2, kept], cycles[3, kept] = swing, minimum, heating_time, count
                owners[kept] = section // 2
                kept += 1
    return cycles[:, :kept], owners[:kept]


class NoisyCounter:
    """Counts the cycles with a swing of at least `narrowest` [K], in at `most` so many simulations at a time.

    `noise` is its standard deviation and its key. Every count uses the same buffers.
    """

    def __init__(
        self, profile: FloatArray, noise: tuple[float, np.uint64], counting: Counting, narrowest: float, most: int
    ) -> None:
        self._profile = profile
        self._noise = noise
        self._counting = counting
        self._narrowest = float(max(narrowest, counting.threshold))
        room = len(profile) + 1
        self._table = np.empty((3, most * room))  # each cycle's swing, minimum and heating time in samples
        self._buffers = (np.empty(len(profile)), np.empty(room, np.uint32), np.empty((2, room)), self._table)

    def count(self, simulations: IntArray) -> tuple[Cycles, IntArray]:
        """Return the cycles of some simulations, and for each cycle the position of its simulation among them."""
        counting, table = self._counting, self._table
        repeat, rise = counting.residue == "repeat", counting.heating == "rise"
        bounds = count_noisy(self._profile, self._noise, simulations, (self._narrowest, repeat, rise), self._buffers)
        if not repeat:
            store_half_cycles(table, bounds, rise)
        step, longest = float(counting.step), float(counting.longest_heating)
        (swing, minimum, heating_time, count), owners = gather_cycles(table, bounds, self._narrowest, step, longest)
        return Cycles(swing, minimum, heating_time, count), owners
