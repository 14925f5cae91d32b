"""The second half of the chain: from a part's stress to its simulated lives."""

from dataclasses import replace

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.records import Capacitor
from relialib.mission.profile import Profile
from relialib.reliability.damage_functions import (
    DamageFunction,
    capacitor_damage,
    semi_dynamic_damage,
    with_weibull_scatter,
)
from relialib.reliability.dynamic import dynamic_damage
from relialib.reliability.monte_carlo import SimulatedLives, cycling_damage, lives_from, noise_key
from relialib.reliability.sampling import generator, standard_normals
from relialib.study.file.schema import Study
from relialib.study.records import PartStress, Stress
from relialib.study.stress import simulate_stress
from relialib.wearout.capacitor import CapacitorLife
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import miner_damage
from relialib.wearout.lifetime import LifetimeModel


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
        return capacitor_damage(life, hotspot, part.part.voltage, study.lifetime.capacitor_spread, settings.scatter())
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


def nominal_damages(study: Study, profile: Profile | None = None) -> dict[str, float]:
    """Return the damage per year of one device of each part, with nothing varied."""
    return {part.name: sum(nominal_damage(study, part).values()) for part in simulate_stress(study, profile).parts}


def simulate_lives(study: Study, stress: Stress, name: str, model: LifetimeModel | None = None) -> SimulatedLives:
    """Return the lives of one part's devices by the study's Monte Carlo settings. Each part draws its own numbers."""
    part, settings = stress[name], study.monte_carlo
    random = generator(settings.seed, stream=stress.parts.index(part))
    if settings.method == "dp" and settings.variation > 0 and part.cycles:
        function = _dynamic(study, stress, part, model_for(study, part, model), random)
    else:
        function = damage_function(study, part, model)
    return lives_from(function(standard_normals(len(function.inputs), settings.simulations, random, settings.sampling)))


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
