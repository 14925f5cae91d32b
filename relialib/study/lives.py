"""The last step of the chain: from a year's stress to each part's simulated lives."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.records import Capacitor
from relialib.reliability.damage_functions import (
    DamageFunction,
    capacitor_damage,
    semi_dynamic_damage,
    with_weibull_scatter,
)
from relialib.reliability.dynamic import dynamic_damage
from relialib.reliability.monte_carlo import SimulatedLives, cycling_damage, lives_from, noise_key
from relialib.reliability.sampling import generator, standard_normals
from relialib.reliability.systems import Series
from relialib.study.file.schema import Study
from relialib.study.stress import PartStress, Stress
from relialib.wearout.capacitor import CapacitorLife
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import miner_damage
from relialib.wearout.extrapolation import Extrapolation, extrapolation
from relialib.wearout.lifetime import LifetimeModel

NEGLIGIBLE_DAMAGE = 1e-30  # a year
MOST_UNASKED_SIMULATIONS = 1_000_000
EARLY_FAILURES = (
    100  # simulated devices that fail before a target's life; at a Weibull shape of 4 it is then within 5 %
)


@dataclass(frozen=True, eq=False)
class Component:
    """A part whose wear-out counts, and the lives of one of its devices."""

    name: str
    count: int
    damage_by_class: dict[str, float]  # a year, at nominal values
    lives: SimulatedLives
    stress: PartStress
    model: LifetimeModel

    @property
    def damage_per_year(self) -> float:
        """The share of its life that a nominal device uses in a year."""
        return sum(self.damage_by_class.values())

    @property
    def together(self) -> Series:
        """The Weibull fit of all its devices in series."""
        return Series([self.lives.weibull] * self.count)

    @property
    def simulated_together(self) -> Series:
        """The simulated lives of all its devices in series."""
        return Series([self.lives.empirical] * self.count)

    @cached_property
    def extrapolation(self) -> Extrapolation | None:
        """Where its damage lies against the model's tested range; None for a capacitor."""
        return (
            extrapolation(Cycles.joined(list(self.stress.cycles.values())), self.model) if self.stress.cycles else None
        )


def simulate_components(study: Study, stress: Stress, model: LifetimeModel) -> list[Component]:
    """Return each part whose wear-out counts, with the lives of its simulated devices."""
    components = []
    for part in stress.parts:
        damage = nominal_damage(study, part, model)
        counted = study.lifetime.counts(part.name) or part.part is None
        if counted and sum(damage.values()) > NEGLIGIBLE_DAMAGE:
            lives = simulate_lives(study, stress, part.name, model)
            components.append(Component(part.name, part.count, damage, lives, part, model_for(study, part, model)))
    if not components:
        steady_ac = "power" in stress.series and study.converter and study.converter.line_period
        hint = " Under a steady AC load, set lifetime.line_cycles." if steady_ac and not study.line_cycle_period else ""
        raise InputError(
            "Nothing wears: the temperatures are constant, lifetime.threshold and lifetime.longest_heating leave no "
            f"cycle, or the model gives them no damage.{hint}"
        )
    return components


def simulations_for_target(study: Study, stress: Stress) -> int:
    """Return how many simulations the study's target needs, or 0 if it has none.

    A converter's life at a small percentage lies far out in the early tail of one device's. Enough of the simulated
    devices must fail before it.
    """
    if study.target is None:
        return 0
    devices = max((part.count for part in stress.parts if study.lifetime.counts(part.name)), default=1)
    share_of_devices: float = 1 - (1 - study.target.percent / 100) ** (1 / devices)
    return 1000 * math.ceil(EARLY_FAILURES / share_of_devices / 1000)


def model_for(study: Study, part: PartStress, model: LifetimeModel | None = None) -> LifetimeModel:
    """Return the study's lifetime model, or another, as it applies to a part."""
    model = model or study.lifetime.lifetime_model()
    return model.for_diode() if part.part and part.part.device.kind == "diode" else model


def damage_function(study: Study, part: PartStress, model: LifetimeModel | None = None) -> DamageFunction:
    """Return a part's damage per year as a function of what varies: MC-SP's if the study says so, else MC-SDP's."""
    settings = study.monte_carlo
    if part.part and part.dwell and isinstance(device := part.part.device, Capacitor) and device.rated_voltage:
        life = CapacitorLife(device.rated_hours, device.max_temperature, device.rated_voltage)
        hotspot = life.equivalent_hotspot(part.dwell.temperature, part.dwell.seconds)
        voltage = part.ageing_voltage or device.rated_voltage
        return capacitor_damage(life, hotspot, voltage, study.lifetime.capacitor_spread, settings.scatter())
    model = model_for(study, part, model)
    function = cycling_damage(
        part.cycles, model, settings.method, settings.scatter(), independent=settings.independent_classes
    )
    return _scattered(study, model, function)


def nominal_damage(study: Study, part: PartStress, model: LifetimeModel | None = None) -> dict[str, float]:
    """Return the damage per year of a device at every nominal value, by class of cycle or as "ageing"."""
    if part.cycles:
        return {name: miner_damage(cycles, model_for(study, part, model)) for name, cycles in part.cycles.items()}
    function = damage_function(study, part)
    return {"ageing": float(function(np.zeros((len(function.inputs), 1)))[0])}


def simulate_lives(study: Study, stress: Stress, name: str, model: LifetimeModel | None = None) -> SimulatedLives:
    """Return the lives of one part's devices by the study's Monte Carlo settings. Each part draws its own numbers."""
    part, settings = stress[name], study.monte_carlo
    random = generator(settings.seed, stream=stress.parts.index(part))
    if settings.method == "dp" and settings.variation > 0 and part.cycles:
        function = _dynamic(study, stress, part, model_for(study, part, model), random)
    else:
        function = damage_function(study, part, model)

    def simulate(devices: int) -> FloatArray:
        return lives_from(
            function(standard_normals(len(function.inputs), devices, random, settings.sampling))
        ).lifetimes

    lifetimes = simulate(settings.simulations)
    lacking = min(simulations_for_target(study, stress), MOST_UNASKED_SIMULATIONS) - settings.simulations
    # A number that the study sets is kept, and MC-DP would take hours. A warning then says that they are too few.
    if lacking <= 0 or settings.sets_simulations or settings.method == "dp":
        return SimulatedLives(lifetimes)
    return SimulatedLives(lifetimes, further=simulate(lacking))


def _dynamic(
    study: Study, stress: Stress, part: PartStress, model: LifetimeModel, random: np.random.Generator
) -> DamageFunction:
    """Return MC-DP's function. Line cycles lie within a sample, so they take one factor a simulation as in MC-SDP."""
    if stress.stride > 1:
        raise InputError("MC-DP needs every sample. Simulate the stress again with monte_carlo.method set to 'dp'.")
    if stress.trips or study.lifetime.line_peaks or (part.envelope and set(stress.series) & {"frequency", "speed"}):
        raise InputError(
            "MC-DP varies the samples of one unbroken profile, so it cannot follow [usage], lifetime.line_peaks or "
            "line cycles of a varying frequency. Set monte_carlo.method to 'sdp'."
        )
    variation, counting = study.monte_carlo.variation, study.lifetime.counting(stress.step)
    line = semi_dynamic_damage(part.cycles.get("line", Cycles.joined([])), model, variation)

    def evaluate(normals: FloatArray) -> FloatArray:
        return dynamic_damage(part.temperature, counting, model, variation, normals[:-1], noise_key(random)) + line(
            normals
        )

    return _scattered(study, model, replace(line, evaluate=evaluate))


def _scattered(study: Study, model: LifetimeModel, function: DamageFunction) -> DamageFunction:
    shape = study.lifetime.weibull_shape
    return with_weibull_scatter(function, shape, model.percentile) if shape else function
