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
from relialib.wearout.residue import half_cycles

# Numba compiles again only when this file changes. A test keeps this in step with the two files whose kernels it calls.
CALLED_SOURCES = "836fe08703dc"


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
        if not repeat:  # Turn the reversals of each residue into half cycles.
            for begin, end in bounds[1:].reshape(-1, 2).tolist():
                table[:, begin : end - 1] = half_cycles(table[0, begin:end], table[1, begin:end], rise)
                table[0, end - 1] = -1.0  # There is one half cycle fewer, and a negative swing is dropped below.
        swing, minimum, samples = table[:, : bounds[-1]]
        kept = np.flatnonzero((swing >= self._narrowest) & (samples * counting.step < counting.longest_heating))
        # Each simulation has two sections of the table: an even one of full cycles, and an odd one of half cycles.
        section = np.arange(len(bounds) - 1).repeat(np.diff(bounds))[kept]
        count = np.where(section & 1, 0.5, 1.0)
        return Cycles(swing[kept], minimum[kept], samples[kept] * counting.step, count), section // 2
