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
CALLED_SOURCES = "1953e5dd26a9"


@kernel
def count_noisy(
    profile: FloatArray,
    noise: tuple[float, np.uint64],
    simulations: IntArray,
    rules: tuple[float, bool, bool],
    buffers: tuple[FloatArray, Indices, FloatArray, FloatArray],
) -> IntArray:
    """Store each simulation's full cycles and then its residue, and return the columns between which those lie."""
    (deviation, key), (narrowest, repeat, rise), (noisy, reversals, stack, table) = noise, rules, buffers
    bounds = np.zeros(2 * len(simulations) + 1, np.int64)
    for row in range(len(simulations)):
        perturb(profile, deviation, key, simulations[row], noisy)
        closed, end = count_wide(noisy, narrowest, repeat, rise, reversals, stack, table, bounds[2 * row])
        bounds[2 * row + 1], bounds[2 * row + 2] = closed, end
    return bounds


class NoisyCounter:
    """Counts the cycles from a swing [K] on in up to a number of simulations at once, always in the same buffers."""

    def __init__(
        self, profile: FloatArray, noise: tuple[float, np.uint64], counting: Counting, narrowest: float, most: int
    ) -> None:
        self._profile, self._noise, self._counting, room = profile, noise, counting, len(profile) + 1
        self._rules = (
            float(max(narrowest, counting.threshold)),
            counting.residue == "repeat",
            counting.heating == "rise",
        )
        self._buffers = np.empty(room - 1), np.empty(room, np.uint32), np.empty((2, room)), np.empty((3, most * room))

    def count(self, simulations: IntArray) -> tuple[Cycles, IntArray]:
        """Return the cycles of some simulations, and the position of each cycle's simulation among them."""
        (narrowest, repeat, rise), table, step = self._rules, self._buffers[-1], self._counting.step
        bounds = count_noisy(self._profile, self._noise, simulations, self._rules, self._buffers)
        for begin, end in () if repeat else bounds[1:].reshape(-1, 2).tolist():
            table[:, begin : end - 1] = half_cycles(table[0, begin:end], table[1, begin:end], rise)
            table[0, end - 1] = -1.0  # There is one half cycle fewer than there were reversals.
        swing, minimum, samples = table[:, : bounds[-1]]
        kept = np.flatnonzero((swing >= narrowest) & (samples * step < self._counting.longest_heating))
        run = np.arange(len(bounds) - 1).repeat(np.diff(bounds))[kept]  # Runs of full and of half cycles take turns.
        return Cycles(swing[kept], minimum[kept], samples[kept] * step, 1 - (run & 1) / 2), run >> 1
