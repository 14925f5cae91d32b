"""The three Monte Carlo methods of Novak 2021 (doi:10.1109/OJPEL.2021.3116070), Section IV."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series, require_choice, require_whole
from relialib.base.units import FloatArray
from relialib.reliability.damage_functions import DamageFunction, Scatter, semi_dynamic_damage, static_damage
from relialib.reliability.distributions import Empirical, LifeDistribution
from relialib.reliability.dynamic import dynamic_damage
from relialib.reliability.fitting import fit_weibull
from relialib.reliability.intervals import b_life_interval
from relialib.reliability.sampling import generator, standard_normals
from relialib.reliability.systems import Series
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import static_equivalent
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models.bayerer import BAYERER
from relialib.wearout.rainflow import Counting, count_with

METHODS = ("sp", "sdp", "dp")


@dataclass(frozen=True, eq=False)
class SimulatedLives:
    """One device's life in each simulation, in years of 365 days."""

    lifetimes: FloatArray
    further: FloatArray = field(default_factory=lambda: np.empty(0))  # to fill the early tail; the fit needs none

    def sample(self, empirical: bool) -> FloatArray:
        """Return the lives behind `distribution`."""
        return np.append(self.lifetimes, self.further) if empirical else self.lifetimes

    @property
    def scatter(self) -> bool:
        """Whether the lives differ at all."""
        return bool(np.ptp(self.lifetimes) > 1e-9 * self.lifetimes[0])

    @cached_property
    def weibull(self) -> LifeDistribution:
        """The Weibull fit, from which the papers read their B lives; without scatter, its limit of a single age."""
        return fit_weibull(self.lifetimes) if self.scatter else self.empirical

    @cached_property
    def empirical(self) -> Empirical:
        """The lives themselves as a distribution."""
        return Empirical(self.sample(empirical=True))

    def distribution(self, empirical: bool) -> LifeDistribution:
        """Return the lives themselves, or else their Weibull fit."""
        return self.empirical if empirical else self.weibull

    def b_life(self, percent: float, devices: int = 1, *, empirical: bool = False) -> float:
        """Return the B life [years] of this many devices in series, from the fit or from the lives themselves."""
        return self._in_series(devices, empirical).b_life(percent)

    def interval(self, percent: float, devices: int = 1, *, empirical: bool = False) -> tuple[float, float]:
        """Return the 95 % sampling interval of `b_life`: how far another seed could move it."""
        return b_life_interval(
            lambda own: SimulatedLives(own[0])._in_series(devices, empirical), [self.sample(empirical)], percent
        )

    def _in_series(self, devices: int, empirical: bool) -> Series:
        require_whole("devices", devices, 1)
        return Series([self.distribution(empirical)] * devices)


def monte_carlo(
    temperature: ArrayLike,
    step: float,
    *,
    method: str = "sdp",
    variation: float = 0.05,
    simulations: int = 10_000,
    seed: int = 0,
    model: LifetimeModel = BAYERER,
    residue: str = "repeat",
    heating: str = "rise",
    threshold: float = 0.0,
    sampling: str = "random",
) -> SimulatedLives:
    """Return the lives of devices whose junction goes through a temperature [°C] again and again.

    method: "sp" varies the swing and temperature of one equivalent cycle, "sdp" scales the whole profile by one
        factor in each simulation, and "dp" scales each sample by its own and counts again.
    variation: three standard deviations of those factors. The model's coefficients vary by its own `spreads`.
    sampling: "random", or "sobol" for a smaller sampling error.
    The other arguments are those of `count_cycles`.
    """
    require_choice("method", method, METHODS)
    if not isinstance(model, LifetimeModel):
        raise InputError(f"model must be a LifetimeModel, such as relialib.LESIT, not {model!r}.")
    scatter, counting = Scatter(variation), Counting(step, residue, heating, threshold)
    profile = finite_series("temperature", temperature)
    if len(profile) == 0:
        raise InputError("The temperature profile is empty.")
    if profile.min() <= -273:
        raise InputError(f"temperature is below absolute zero at index {profile.argmin()}. Is it a missing-value code?")
    cycles = count_with(counting, profile).per_year(len(profile) * step)
    if len(cycles) == 0:
        raise InputError("The temperature profile is constant, or its swings are below the threshold: nothing wears.")
    function = cycling_damage({"profile": cycles}, model, method, scatter)
    random = generator(seed)
    normals = standard_normals(len(function.inputs), simulations, random, sampling)
    if method == "dp" and variation > 0:
        return lives_from(dynamic_damage(profile, counting, model, variation, normals[:-1], noise_key(random)))
    return lives_from(function(normals))


def cycling_damage(
    classes: Mapping[str, Cycles], model: LifetimeModel, method: str, scatter: Scatter, *, independent: bool = False
) -> DamageFunction:
    """Return MC-SP's function of a year's classes of cycle, or for the other methods MC-SDP's."""
    if method == "sp":
        static = {name: static_equivalent(cycles, model) for name, cycles in classes.items() if len(cycles)}
        return static_damage(static, model, scatter, independent=independent)
    return semi_dynamic_damage(Cycles.joined(list(classes.values())), model, scatter.variation)


def noise_key(random: np.random.Generator) -> np.uint64:
    """Return the key of MC-DP's noise."""
    return np.uint64(random.integers(2**64, dtype=np.uint64))


def lives_from(damage_per_year: FloatArray) -> SimulatedLives:
    """Return the age at which each simulation's damage reaches one."""
    if not np.all(np.isfinite(damage_per_year) & (damage_per_year > 1e-100)):
        raise InputError(
            "Some simulations have no damage or no finite damage. Check the lifetime model's coefficients and "
            "spreads, and that cycles remain above the threshold."
        )
    return SimulatedLives(1 / damage_per_year)
