"""Step 6 of the chain: from a year's stress to each part's damage, and to its simulated lives."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError
from relialib.base.units import FloatArray, years_text
from relialib.electrothermal.devices.device_types import Capacitor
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
MOST_UNASKED_SIMULATIONS = 1_000_000  # to which a target may raise their number
EARLY_FAILURES = 100  # simulated devices that fail before a target's life; at a Weibull shape of 4 it is within 5 %


def simulate_components(study: Study, stress: Stress, model: LifetimeModel) -> list[Component]:
    """Simulate the lives of every part that wears.

    Parameters
    ----------
    study : Study
        Says which parts count, and how their devices differ.
    stress : Stress
        What the parts go through in a year.
    model : LifetimeModel
        The semiconductors' lifetime model.

    Returns
    -------
    list of Component
        Each part that counts and has any damage, with the lives [years] of its simulated devices.
    """
    components = []
    for part in stress.parts:
        damage = nominal_damage(study, part, model)
        counts = study.lifetime.counts(part.name) or part.part is None
        if counts and sum(damage.values()) > NEGLIGIBLE_DAMAGE:
            lives = simulate_lives(study, stress, part.name, model)
            components.append(Component(part.name, part.count, damage, lives, part, model_for(study, part, model)))
    if components:
        return components
    hint = ""
    if "power" in stress.series and study.converter and study.converter.line_period and not study.line_cycle_period:
        hint = " Under a steady AC load, set lifetime.line_cycles."
    raise InputError(
        "Nothing wears: the temperatures are constant, lifetime.threshold and lifetime.longest_heating leave no "
        f"cycle, or the model gives them no damage.{hint}"
    )


def nominal_damage(study: Study, part: PartStress, model: LifetimeModel | None = None) -> dict[str, float]:
    """Return the damage per year of a device with nothing varied: by class of cycle, or a capacitor's "ageing"."""
    if part.cycles:
        return {name: miner_damage(cycles, model_for(study, part, model)) for name, cycles in part.cycles.items()}
    damage = damage_function(study, part)
    no_deviations = np.zeros((len(damage.inputs), 1))
    return {"ageing": float(damage(no_deviations)[0])}


def simulate_lives(study: Study, stress: Stress, name: str, model: LifetimeModel | None = None) -> SimulatedLives:
    """Return the lives of one part's devices by the study's Monte Carlo settings. Each part draws its own numbers."""
    part = stress[name]
    settings = study.monte_carlo
    random = generator(settings.seed, stream=stress.parts.index(part))
    if settings.method == "dp" and settings.variation > 0 and part.cycles:
        damage = _dynamic_damage_function(study, stress, part, model_for(study, part, model), random)
    else:
        damage = damage_function(study, part, model)

    def simulate(devices: int) -> FloatArray:
        normals = standard_normals(len(damage.inputs), devices, random, settings.sampling)
        return lives_from(damage(normals)).lifetimes

    lifetimes = simulate(settings.simulations)
    lacking = min(simulations_for_target(study, stress), MOST_UNASKED_SIMULATIONS) - settings.simulations
    # A number that the study sets is kept, and MC-DP would take hours. A warning then says that they are too few.
    if lacking <= 0 or settings.sets_simulations or settings.method == "dp":
        return SimulatedLives(lifetimes)
    return SimulatedLives(lifetimes, further=simulate(lacking))


def damage_function(study: Study, part: PartStress, model: LifetimeModel | None = None) -> DamageFunction:
    """Return a part's damage per year, as a function of the quantities that differ from device to device.

    Parameters
    ----------
    study : Study
        Says how devices differ. With the method "sp" the function is that of MC-SP, and otherwise that of MC-SDP.
    part : PartStress
        What the part goes through in a year.
    model : LifetimeModel, optional
        A lifetime model to use in place of the study's own. A capacitor needs none.

    Returns
    -------
    DamageFunction
        It takes standard normal numbers, with a row for each of its `inputs` and a column for each device, and returns
        each device's damage [1/year]. Zeros give the nominal device.

    Examples
    --------
    >>> from relialib.study import damage_function
    >>> study = rl.Study()
    >>> part = rl.simulate_stress(study, rl.Profile(600.0, {"junction": [50, 80, 50, 80]}))["device"]
    >>> damage = damage_function(study, part)
    >>> damage(np.zeros((len(damage.inputs), 1))).round(4)
    array([0.0238])
    """
    settings = study.monte_carlo
    device = part.part.device if part.part else None
    if isinstance(device, Capacitor) and device.rated_voltage and part.dwell:
        life = CapacitorLife(device.rated_hours, device.max_temperature, device.rated_voltage)
        hotspot = life.equivalent_hotspot(part.dwell.temperature, part.dwell.seconds)
        voltage = part.ageing_voltage or device.rated_voltage
        return capacitor_damage(life, hotspot, voltage, study.lifetime.capacitor_spread, settings.scatter())
    model = model_for(study, part, model)
    independent = settings.independent_classes
    damage = cycling_damage(part.cycles, model, settings.method, settings.scatter(), independent=independent)
    return _with_scatter(study, model, damage)


def model_for(study: Study, part: PartStress, model: LifetimeModel | None = None) -> LifetimeModel:
    """Return the study's lifetime model, or another, as it applies to a part."""
    model = model or study.lifetime.lifetime_model()
    return model.for_diode() if part.part and part.part.device.kind == "diode" else model


def simulations_for_target(study: Study, stress: Stress) -> int:
    """Return how many simulations the study's target needs, in whole thousands, or 0 if it has none.

    A converter's life at a small percentage lies far out in the early tail of one device's. Enough of the simulated
    devices must fail before it.
    """
    if study.target is None:
        return 0
    devices = max((part.count for part in stress.parts if study.lifetime.counts(part.name)), default=1)
    share_failed: float = 1 - (1 - study.target.percent / 100) ** (1 / devices)
    return 1000 * math.ceil(EARLY_FAILURES / share_failed / 1000)


def _dynamic_damage_function(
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
    variation = study.monte_carlo.variation
    counting = study.lifetime.counting(stress.step)
    line_damage = semi_dynamic_damage(part.cycles.get("line", Cycles.joined([])), model, variation)

    def evaluate(normals: FloatArray) -> FloatArray:
        # The last row is the factor on the stress. MC-DP draws its own for each sample.
        profile_damage = dynamic_damage(part.temperature, counting, model, variation, normals[:-1], noise_key(random))
        return profile_damage + line_damage(normals)

    return _with_scatter(study, model, replace(line_damage, evaluate=evaluate))


def _with_scatter(study: Study, model: LifetimeModel, damage: DamageFunction) -> DamageFunction:
    """Return the function with the study's Weibull scatter among devices, if it has any."""
    shape = study.lifetime.weibull_shape
    return with_weibull_scatter(damage, shape, model.percentile) if shape else damage


@dataclass(frozen=True, eq=False, repr=False)
class Component(Displayed):
    """A part whose wear-out counts, with the damage and the lives of one of its devices.

    Attributes
    ----------
    name : str
        The part's name.
    count : int
        How many such devices the converter has.
    damage_by_class : dict of str to float
        The share of its life that a nominal device uses [1/year]: by "profile" and "line" cycles, or by "ageing".
    lives : SimulatedLives
        The life of each simulated device [years].
    stress : PartStress
        Its temperatures and cycles.
    model : LifetimeModel
        The lifetime model as it applies to this part.

    Examples
    --------
    >>> log = rl.Profile(600.0, {"junction": [50, 80, 50, 80]})
    >>> rl.assess(rl.Study(), log).weakest
    <Component: part: 1 × device; damage: 0.0238 a year; B10 of one: 26.0 years>
    """

    name: str
    count: int
    damage_by_class: dict[str, float]
    lives: SimulatedLives
    stress: PartStress
    model: LifetimeModel

    @property
    def damage_per_year(self) -> float:
        """The share of its life that a nominal device uses in a year."""
        return sum(self.damage_by_class.values())

    @property
    def together(self) -> Series:
        """The life distribution of all its devices in series, from the Weibull fit."""
        return Series([self.lives.weibull] * self.count)

    @property
    def simulated_together(self) -> Series:
        """The life distribution of all its devices in series, from the simulated lives themselves."""
        return Series([self.lives.empirical] * self.count)

    @cached_property
    def extrapolation(self) -> Extrapolation | None:
        """How much of its damage lies outside the range in which the model was tested; None for a capacitor."""
        cycles = list(self.stress.cycles.values())
        return extrapolation(Cycles.joined(cycles), self.model) if cycles else None

    def _facts(self) -> dict[str, str]:
        b10 = f"{years_text(self.lives.b_life(10, empirical=True))} years"
        return {
            "part": f"{self.count} × {self.name}",
            "damage": f"{self.damage_per_year:.3g} a year",
            "B10 of one": b10,
        }
