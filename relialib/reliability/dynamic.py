"""MC-DP: new noise on every sample and a new count in every simulation, on all cores."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial

import numpy as np

from relialib.base.compiled import usable_cores
from relialib.base.progress import progress
from relialib.base.units import YEAR, FloatArray, IntArray
from relialib.reliability.damage_functions import semi_dynamic_damage
from relialib.reliability.speedups.noise import perturb
from relialib.reliability.speedups.noisy_counts import NoisyCounter
from relialib.reliability.speedups.small_cycles import LARGEST_SHARE, small_cycles
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import cycle_damage, miner_damage, require_finite_damage
from relialib.wearout.lifetime import SIGMAS, LifetimeModel
from relialib.wearout.rainflow import Counting, Recounter, count_with

SHORTEST_THREADED = 16_000  # samples; below this, threads would mostly wait for the interpreter lock
FEWEST_FOR_SHORTCUT = 20  # simulations; fewer would not repay its first full count
SAMPLES_AT_ONCE = 2**21  # in one call of the kernels, so that threads seldom meet at that lock


def dynamic_damage(
    temperature: FloatArray,
    counting: Counting,
    model: LifetimeModel,
    variation: float,
    normals: FloatArray,
    key: np.uint64,
    *,
    exact: bool = False,
) -> FloatArray:
    """Return the damage per year in each simulation: Novak 2021, eq. (6).

    `normals` has a row for each uncertain coefficient. A simulation's noise depends on its number alone.

    Unless `exact`, the smallest cycles of a long profile are counted only in the first simulation, and stand for
    those of the others. A simulation in which they would do over 0.09 % of the damage is counted in full.
    """
    drawn = {name: np.asarray(values) for name, values in model.draw(normals).items()}
    fleet, every = _Fleet(temperature, variation / SIGMAS, key, model, drawn), np.arange(normals.shape[1])
    shortcut = not exact and len(every) >= FEWEST_FOR_SHORTCUT and len(temperature) >= SHORTEST_THREADED
    small = small_cycles(fleet.first_cycles(counting), model) if shortcut else None
    damage = fleet.damage(every, counting, small.below if small else 0.0, "MC-DP")
    if small:
        unscaled = np.vstack([normals, np.zeros(len(every))])
        left_out = semi_dynamic_damage(small.stand_ins, model, 0.0, exact=True)(unscaled)
        again = np.flatnonzero(~(left_out < LARGEST_SHARE * damage))
        damage += left_out
        if len(again):
            damage[again] = fleet.damage(again, counting, 0.0, "MC-DP, in full")
    return damage * YEAR / (len(temperature) * counting.step)


@dataclass(frozen=True)
class _Fleet:
    """The simulated devices. Noise and counting are compiled; NumPy evaluates the model, so any model runs here."""

    temperature: FloatArray
    deviation: float
    key: np.uint64
    model: LifetimeModel
    drawn: dict[str, FloatArray]  # the coefficients of each simulation

    def first_cycles(self, counting: Counting) -> Cycles:
        """Return every cycle of the first simulation."""
        noisy = np.empty(len(self.temperature))
        perturb(self.temperature, self.deviation, self.key, 0, noisy)
        return count_with(counting, noisy)

    def damage(self, simulations: IntArray, counting: Counting, narrowest: float, label: str) -> FloatArray:
        """Return the damage that the profile does once in some simulations, by cycles from a swing [K] on."""
        damage, length = np.empty(len(simulations)), len(self.temperature)
        at_once = max(1, SAMPLES_AT_ONCE // length) if narrowest else 1
        threads = min(usable_cores(), len(damage)) if length >= SHORTEST_THREADED else 1
        beginnings, finished, stop = iter(range(0, len(damage), at_once)), [0] * threads, threading.Event()

        def work(thread: int) -> None:
            if narrowest:
                counter = NoisyCounter(self.temperature, (self.deviation, self.key), counting, narrowest, at_once)
                damage_of = partial(self._of_wide, counter)
            else:
                damage_of = partial(self._of_all, Recounter(length, counting))
            for begin in beginnings:  # shared, so that a thread that is held up takes fewer
                if stop.is_set():
                    return
                own = simulations[begin : begin + at_once]
                damage[begin : begin + at_once] = damage_of(own)
                finished[thread] += len(own)

        with ThreadPoolExecutor(threads) as pool, progress(len(damage), label) as advance:
            try:
                running, reported = {pool.submit(work, thread) for thread in range(threads)}, 0
                while running:
                    ended, running = wait(running, timeout=0.1)
                    for future in ended:
                        future.result()
                    newly = sum(finished) - reported
                    advance(newly)
                    reported += newly
            finally:
                stop.set()  # After Ctrl-C or an error, each thread ends with its current simulation.
        return damage

    def _device(self, simulations: int | IntArray) -> LifetimeModel:
        return self.model.with_coefficients({name: values[simulations] for name, values in self.drawn.items()})

    def _of_all(self, counter: Recounter, simulations: IntArray) -> FloatArray:
        (simulation,) = simulations.tolist()
        perturb(self.temperature, self.deviation, self.key, simulation, counter.signal)
        device = self._device(simulation)
        return np.array([sum(miner_damage(cycles, device) for cycles in counter.batches())])

    def _of_wide(self, counter: NoisyCounter, simulations: IntArray) -> FloatArray:
        cycles, rows = counter.count(simulations)
        each = cycle_damage(cycles, self._device(simulations[rows]))
        return require_finite_damage(np.bincount(rows, each, len(simulations)).astype(float), self.model)
