"""MC-DP, the Monte Carlo method with dynamic parameters: new noise on every sample, and a new count for each device.

The method itself is `_NoisyDevices.full_damage`. What follows that only saves time.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from relialib.base.compiled import usable_cores
from relialib.base.units import YEAR, FloatArray, Floats, IntArray
from relialib.reliability.damage_functions import semi_dynamic_damage
from relialib.reliability.speedups.noise import perturb
from relialib.reliability.speedups.noisy_counts import NoisyCounter
from relialib.reliability.speedups.small_cycles import LARGEST_SHARE, small_cycles
from relialib.reliability.speedups.threads import in_batches
from relialib.wearout.damage import cycle_damage, miner_damage, require_finite_damage
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.rainflow import Counting, Recounter, count_with
from relialib.wearout.variation import SIGMAS

SHORTEST_THREADED = 16_000  # samples; below this, threads would mostly wait for the interpreter lock
FEWEST_FOR_SHORTCUT = 20  # simulations; fewer would not repay its first full count
SAMPLES_AT_ONCE = 2**21  # in one call of the compiled code, so that threads seldom meet at that lock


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
    """Return the damage per year of simulated devices by MC-DP.

    Each device multiplies every sample of the profile by a factor of its own. With a new standard normal z for each::

        T(t) = T_nominal(t) · (1 + variation / 3 · z(t))

    That makes new cycles, so each device's are counted anew, and their damage is summed by Miner's rule.

    Parameters
    ----------
    temperature : array
        The nominal junction temperature [°C].
    counting : Counting
        The time between samples, and how cycles are counted.
    model : LifetimeModel
        Its coefficients vary by its `spreads`.
    variation : float
        Three standard deviations of the factors.
    normals : array
        Standard normal draws, with a row for each of `model.uncertain` and a column for each device.
    key : numpy.uint64
        Seeds the noise. A device's noise depends only on this and on the number of its column.
    exact : bool
        Whether to count every cycle of every device. Otherwise the smallest cycles of a long profile are counted only
        for the first device, and stand for those of the others. That changes no damage by more than 0.1 %.

    Returns
    -------
    array
        Each device's damage [1/year].

    References
    ----------
    Novak 2021 (doi:10.1109/OJPEL.2021.3116070), eq. (6).

    Examples
    --------
    A constant temperature has no cycles, so here the noise does all the damage.

    >>> steady = np.full(100, 80.0)
    >>> nominal_coefficients = np.zeros((2, 3))
    >>> dynamic_damage(steady, rl.Counting(step=60), rl.BAYERER, 0.05, nominal_coefficients, np.uint64(0)) > 0
    array([ True,  True,  True])
    """
    devices = _NoisyDevices(temperature, counting, model, model.draw(normals), variation / SIGMAS, key)
    simulations = np.arange(normals.shape[1])
    if exact or len(simulations) < FEWEST_FOR_SHORTCUT or len(temperature) < SHORTEST_THREADED:
        damage = devices.count_in_full(simulations)
    else:
        damage = devices.count_with_shortcut(simulations, normals)
    return damage * YEAR / (len(temperature) * counting.step)


@dataclass(frozen=True)
class _NoisyDevices:
    """The simulated devices. Their damage is that of one pass through the profile.

    Noise and counting are compiled, but NumPy evaluates the lifetime model, so that any model works.
    """

    temperature: FloatArray
    counting: Counting
    model: LifetimeModel
    coefficients: dict[str, Floats]  # the uncertain ones, each with a value for every simulation
    deviation: float  # of the noise, as a share of the temperature
    key: np.uint64

    def full_damage(self, counter: Recounter, simulations: IntArray) -> list[float]:
        """Return the damage in some simulations by the plain method: add noise, count the cycles, sum their damage."""
        damage = []
        for simulation in simulations.tolist():
            perturb(self.temperature, self.deviation, self.key, simulation, counter.signal)
            device = self._model_of(simulation)
            damage.append(sum(miner_damage(cycles, device) for cycles in counter.batches()))
        return damage

    def count_in_full(self, simulations: IntArray, label: str = "MC-DP") -> FloatArray:
        """Return `full_damage`, from all cores if the profile is long, and with a progress bar."""
        new_counter = partial(Recounter, len(self.temperature), self.counting)
        threads = usable_cores() if len(self.temperature) >= SHORTEST_THREADED else 1
        return in_batches(self.full_damage, new_counter, simulations, size=1, threads=threads, label=label)

    def count_with_shortcut(self, simulations: IntArray, normals: FloatArray) -> FloatArray:
        """Return the damage in all simulations, with their small cycles estimated from those of the first."""
        noisy = np.empty(len(self.temperature))
        perturb(self.temperature, self.deviation, self.key, 0, noisy)
        small = small_cycles(count_with(self.counting, noisy), self.model)
        del noisy  # A year at 1 s takes 250 MB.
        if small is None:
            return self.count_in_full(simulations)

        size = max(1, SAMPLES_AT_ONCE // len(self.temperature))
        noise = (self.deviation, self.key)
        new_counter = partial(NoisyCounter, self.temperature, noise, self.counting, narrowest=small.below, most=size)
        wide = in_batches(self._wide_damage, new_counter, simulations, size=size, threads=usable_cores(), label="MC-DP")
        # MC-SDP with no variation gives the damage of the same few cycles under each device's coefficients.
        stand_in_damage = semi_dynamic_damage(small.stand_ins, self.model, variation=0.0, exact=True)
        estimated = stand_in_damage(np.vstack([normals, np.zeros(len(simulations))]))
        damage = wide + estimated
        to_recount = np.flatnonzero(~(estimated < LARGEST_SHARE * wide))  # NaN too
        if len(to_recount):
            damage[to_recount] = self.count_in_full(to_recount, "MC-DP, in full")
        return damage

    def _wide_damage(self, counter: NoisyCounter, simulations: IntArray) -> FloatArray:
        """Return the damage that the wide cycles alone do in some simulations."""
        cycles, owners = counter.count(simulations)
        damage = cycle_damage(cycles, self._model_of(simulations[owners]))
        return require_finite_damage(np.bincount(owners, damage, len(simulations)).astype(float), self.model)

    def _model_of(self, simulations: int | IntArray) -> LifetimeModel:
        drawn = {name: np.asarray(values)[simulations] for name, values in self.coefficients.items()}
        return self.model.with_coefficients(drawn)
