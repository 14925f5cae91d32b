"""A device's damage per year as a function of independent standard normal inputs.

Monte Carlo, Sobol indices and stress-strength analysis differ only in where they evaluate such a function.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from relialib.base.errors import InputError
from relialib.base.units import HOUR, KELVIN, YEAR, FloatArray, Floats
from relialib.reliability.speedups.surrogate import evaluate_smooth
from relialib.wearout.capacitor import CapacitorLife
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import StaticCycle
from relialib.wearout.lifetime import LifetimeModel, factor, require_variation

STRESS_INPUTS = ("swing", "temperature", "heating time")


@dataclass(frozen=True)
class Scatter:
    """How the stresses differ among devices. Each variation is three standard deviations, as a fraction."""

    variation: float = 0.05  # of the swing, or of a capacitor's voltage
    temperature_variation: float | None = None  # the same unless given
    kelvin: bool = False  # whether the temperature's factor multiplies kelvin, or else °C
    heating_variation: float = 0.0

    def __post_init__(self) -> None:
        require_variation("variation", self.variation)
        require_variation("temperature_variation", self.temperature_variation or 0.0)
        require_variation("heating_variation", self.heating_variation)

    def temperature(self, nominal: Floats, normal: Floats) -> Floats:
        """Return the temperature [°C] that a standard normal draw stands for."""
        variation = self.variation if self.temperature_variation is None else self.temperature_variation
        zero = KELVIN if self.kelvin else 0.0
        return (nominal + zero) * factor(variation, normal) - zero


@dataclass(frozen=True)
class DamageFunction:
    """Damage per year from an array with a row of standard normals for each input. Zeros give the typical device."""

    coefficients: tuple[str, ...]  # the first inputs: those of the lifetime model
    stresses: tuple[str, ...]
    evaluate: Callable[[FloatArray], FloatArray]

    @property
    def inputs(self) -> tuple[str, ...]:
        """The name of each row."""
        return self.coefficients + self.stresses

    def __call__(self, normals: FloatArray) -> FloatArray:
        return self.evaluate(normals)


def static_damage(
    classes: Mapping[str, StaticCycle], model: LifetimeModel, scatter: Scatter = Scatter(), *, independent: bool = False
) -> DamageFunction:
    """Return MC-SP's function, for static cycles whose counts are per year: Novak 2021, eq. (4).

    A device's classes of cycle share its draws, unless `independent` gives each its own as Reigosa 2015 does.
    """
    prefixes = [f"{name} " for name in classes] if independent and len(classes) > 1 else [""]
    uncertain = len(model.uncertain)

    def evaluate(normals: FloatArray) -> FloatArray:
        coefficients, stresses = normals[: uncertain * len(prefixes)], normals[uncertain * len(prefixes) :]
        damage = np.zeros(normals.shape[1:])
        for index, cycle in enumerate(classes.values()):
            own = index % len(prefixes)
            device = model.with_coefficients(model.draw(coefficients[own * uncertain : (own + 1) * uncertain]))
            swing, temperature, heating = stresses[3 * own : 3 * own + 3]
            log_life = device.log_life(
                cycle.swing * factor(scatter.variation, swing),
                scatter.temperature(cycle.temperature, temperature),
                cycle.heating_time * factor(scatter.heating_variation, heating),
            )
            damage = damage + cycle.count * np.exp(-log_life)
        return damage

    return DamageFunction(
        tuple(prefix + name for prefix in prefixes for name in model.uncertain),
        tuple(prefix + name for prefix in prefixes for name in STRESS_INPUTS),
        evaluate,
    )


def semi_dynamic_damage(
    cycles: Cycles, model: LifetimeModel, variation: float, *, exact: bool = False
) -> DamageFunction:
    """Return MC-SDP's function, for cycles whose counts are per year: Novak 2021, eq. (5).

    One factor scales the whole profile in °C, which leaves the cycles as they were counted. Unless `exact`, most
    simulations are read from a checked polynomial: see `evaluate_smooth`.
    """
    require_variation("variation", variation)
    temperature = model.temperature_of(cycles)
    at_once = max(1, 2**14 // max(1, len(cycles)))

    def summed(normals: FloatArray) -> FloatArray:
        damage = np.empty(normals.shape[1])
        drawn = model.draw(normals[:-1, :, None])
        scales = np.asarray(factor(variation, normals[-1, :, None]))
        for begin in range(0, len(damage), at_once):
            rows = slice(begin, begin + at_once)
            device = model.with_coefficients({name: np.asarray(values)[rows] for name, values in drawn.items()})
            log_life = device.log_life(scales[rows] * cycles.swing, scales[rows] * temperature, cycles.heating_time)
            damage[rows] = (cycles.count * np.exp(-log_life)).sum(axis=-1)
        return damage

    shortcut = not exact and len(cycles) > 100
    return DamageFunction(model.uncertain, ("profile",), (lambda z: evaluate_smooth(summed, z)) if shortcut else summed)


def capacitor_damage(
    life: CapacitorLife, hotspot: Floats, voltage: Floats, spread: float = 0.05, scatter: Scatter = Scatter()
) -> DamageFunction:
    """Return the function of a capacitor held at its equivalent hot spot [°C] and a voltage [V] all year."""
    require_variation("spread", spread)
    names = ("rated_hours", "doubling_interval", "voltage_exponent")

    def evaluate(normals: FloatArray) -> FloatArray:
        unit = replace(
            life,
            rated_hours=life.rated_hours * factor(spread, normals[0]),
            doubling_interval=life.doubling_interval * factor(spread, normals[1]),
            voltage_exponent=life.voltage_exponent * factor(spread, normals[2]),
        )
        hours = unit.hours(scatter.temperature(hotspot, normals[3]), voltage * factor(scatter.variation, normals[4]))
        return np.asarray(YEAR / HOUR / hours)

    return DamageFunction(names, ("temperature", "voltage"), evaluate)


def weibull_life_factor(hazard: FloatArray, shape: float, percentile: float) -> FloatArray:
    """Return the age at a cumulative hazard, over the age by which `percentile` % have failed."""
    return np.asarray((hazard / -np.log1p(-percentile / 100)) ** (1 / shape))


def with_weibull_scatter(function: DamageFunction, shape: float, percentile: float | None) -> DamageFunction:
    """Return the function with one more input, which scatters lives so that `percentile` % end before the model's."""
    if percentile is None:
        raise InputError("A Weibull shape needs a lifetime model that states its percentile. Set lifetime.percentile.")

    def evaluate(normals: FloatArray) -> FloatArray:
        return function(normals[:-1]) / weibull_life_factor(-log_ndtr(-normals[-1]), shape, percentile)

    return DamageFunction(function.coefficients, (*function.stresses, "scatter"), evaluate)
