"""A device's damage per year as a function of independent standard normal inputs.

Each input stands for something that differs from one device to the next: a coefficient of the lifetime model, or a
stress. Monte Carlo, Sobol indices and stress-strength analysis differ only in where they evaluate such a function.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import log_ndtr

from relialib.base.errors import InputError
from relialib.base.units import HOUR, KELVIN, YEAR, FloatArray, Floats
from relialib.reliability.speedups.surrogate import evaluate_smooth
from relialib.wearout.capacitor import CapacitorLife
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import StaticCycle
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.variation import factor, require_variation

STRESS_INPUTS = ("swing", "temperature", "heating time")
MOST_CYCLES_SUMMED = 100  # With more, MC-SDP is quicker from a polynomial.
CYCLES_AT_ONCE = 2**14  # over all simulations together, so that the arrays fit the processor's cache


@dataclass(frozen=True)
class Scatter:
    """How the stresses differ from one device to the next.

    Each stress is multiplied by a normally distributed factor around 1. A variation is three standard deviations of
    that factor, so with 0.05 nearly all devices lie within 5 % of the nominal stress.

    Parameters
    ----------
    variation : float
        Of the swing, or of a capacitor's voltage.
    temperature_variation : float, optional
        Of the temperature. By default it is the same as `variation`.
    kelvin : bool
        Whether the factor multiplies the temperature in kelvin, as in Reigosa 2015, or in °C, as in Novak 2021.
    heating_variation : float
        Of the heating time.

    Examples
    --------
    >>> print(Scatter(variation=0.05).temperature(nominal=100, normal=3).round(1))
    105.0
    """

    variation: float = 0.05
    temperature_variation: float | None = None
    kelvin: bool = False
    heating_variation: float = 0.0

    def __post_init__(self) -> None:
        require_variation("variation", self.variation)
        require_variation("temperature_variation", self.temperature_variation or 0.0)
        require_variation("heating_variation", self.heating_variation)

    def temperature(self, nominal: Floats, normal: Floats) -> Floats:
        """Return the temperature of a simulated device.

        Parameters
        ----------
        nominal : float or array
            The temperature without scatter [°C].
        normal : float or array
            The device's standard normal draw.

        Returns
        -------
        float or array
            Temperature [°C].
        """
        variation = self.variation if self.temperature_variation is None else self.temperature_variation
        offset = KELVIN if self.kelvin else 0.0
        return (nominal + offset) * factor(variation, normal) - offset


@dataclass(frozen=True)
class DamageFunction:
    """The damage per year of simulated devices, as a function of their standard normal draws.

    Call it with an array that has a row for each of its `inputs` and a column for each device. A column of zeros
    gives the nominal device.

    Attributes
    ----------
    coefficients : tuple of str
        The names of the first inputs, which vary the lifetime model.
    stresses : tuple of str
        The names of the other inputs.
    evaluate : callable
        The function itself. It returns each device's damage [1/year].
    """

    coefficients: tuple[str, ...]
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
    """Return the damage function of MC-SP, the Monte Carlo method with static parameters.

    One equivalent cycle stands for all the cycles of a class. Each device multiplies that cycle's swing, temperature
    and heating time by factors of its own. For the swing, with a standard normal z::

        ΔT = ΔT_static · (1 + variation / 3 · z)

    Parameters
    ----------
    classes : mapping of str to StaticCycle
        The equivalent cycle of each class, such as weather and line cycles, with its count in a year.
    model : LifetimeModel
        Its coefficients vary by its `spreads`.
    scatter : Scatter
        How the stresses vary.
    independent : bool
        Whether each class has its own draws, as in Reigosa 2015. Otherwise a device's classes share theirs.

    Returns
    -------
    DamageFunction
        Its inputs are the uncertain coefficients and the three stresses.

    References
    ----------
    Novak 2021 (doi:10.1109/OJPEL.2021.3116070), eq. (4).

    Examples
    --------
    >>> daily = rl.StaticCycle(swing=60, temperature=40, heating_time=10, count=365)
    >>> damage = static_damage({"daily": daily}, rl.BAYERER)
    >>> damage.inputs
    ('beta1', 'beta2', 'swing', 'temperature', 'heating time')
    >>> nominal = damage(np.zeros((5, 1)))
    >>> np.allclose(nominal, 365 / rl.BAYERER.cycles_to_failure(60, 40, 10))
    True
    """
    prefixes = [f"{name} " for name in classes] if independent and len(classes) > 1 else [""]
    coefficients = tuple(prefix + name for prefix in prefixes for name in model.uncertain)
    stresses = tuple(prefix + name for prefix in prefixes for name in STRESS_INPUTS)
    uncertain = len(model.uncertain)

    def evaluate(normals: FloatArray) -> FloatArray:
        damage = np.zeros(normals.shape[1:])
        for index, cycle in enumerate(classes.values()):
            block = index if independent else 0  # which block of rows this class reads
            device = model.with_coefficients(model.draw(normals[block * uncertain : (block + 1) * uncertain]))
            swing_normal, temperature_normal, heating_normal = normals[len(coefficients) + 3 * block :][:3]
            swing = cycle.swing * factor(scatter.variation, swing_normal)
            temperature = scatter.temperature(cycle.temperature, temperature_normal)
            heating_time = cycle.heating_time * factor(scatter.heating_variation, heating_normal)
            damage = damage + cycle.count * np.exp(-device.log_life(swing, temperature, heating_time))
        return damage

    return DamageFunction(coefficients, stresses, evaluate)


def semi_dynamic_damage(
    cycles: Cycles, model: LifetimeModel, variation: float, *, exact: bool = False
) -> DamageFunction:
    """Return the damage function of MC-SDP, the Monte Carlo method with semi-dynamic parameters.

    Each device multiplies the whole temperature profile [°C] by one factor. With a standard normal z::

        T(t) = T_nominal(t) · (1 + variation / 3 · z)

    That scales every cycle and makes no new ones, so the cycles are counted only once.

    Parameters
    ----------
    cycles : Cycles
        Those of the nominal profile, with their counts in a year.
    model : LifetimeModel
        Its coefficients vary by its `spreads`.
    variation : float
        Three standard deviations of the factor.
    exact : bool
        Whether to sum over all cycles for every device. Otherwise, with over 100 cycles, that is done for some
        devices, and the others are read from a polynomial through those, which is right to about 0.01 %.

    Returns
    -------
    DamageFunction
        Its inputs are the uncertain coefficients and the profile's factor.

    References
    ----------
    Novak 2021 (doi:10.1109/OJPEL.2021.3116070), eq. (5).

    Examples
    --------
    A device that runs 5 % hotter, at z = 3, takes a quarter more damage than the nominal one.

    >>> cycles = rl.Cycles.of(swing=60, minimum=40, heating_time=10, count=365)
    >>> damage = semi_dynamic_damage(cycles, rl.BAYERER, variation=0.05)
    >>> damage.inputs
    ('beta1', 'beta2', 'profile')
    >>> nominal, hot = damage(np.array([[0, 0], [0, 0], [0, 3]]))
    >>> print(round(hot / nominal, 2))
    1.27
    """
    require_variation("variation", variation)
    temperature = model.temperature_of(cycles)

    def miner_sums(normals: FloatArray) -> FloatArray:
        devices = model.with_coefficients(model.draw(normals[:-1]))
        scales = np.asarray(factor(variation, normals[-1]))
        damage = np.zeros(len(scales))
        # All devices take a few cycles at a time, so a term that is the same for all of them is computed only once.
        cycles_at_once = max(1, CYCLES_AT_ONCE // max(1, len(scales)))
        for begin in range(0, len(cycles), cycles_at_once):
            rows = slice(begin, begin + cycles_at_once)  # Arrays get a row for each cycle and a column for each device.
            swing, level = scales * cycles.swing[rows, None], scales * temperature[rows, None]
            log_life = devices.log_life(swing, level, cycles.heating_time[rows, None])
            damage += (cycles.count[rows, None] * np.exp(-log_life)).sum(axis=0)
        return damage

    evaluate = miner_sums if exact or len(cycles) <= MOST_CYCLES_SUMMED else partial(evaluate_smooth, miner_sums)
    return DamageFunction(model.uncertain, ("profile",), evaluate)


def capacitor_damage(
    life: CapacitorLife, hotspot: Floats, voltage: Floats, spread: float = 0.05, scatter: Scatter = Scatter()
) -> DamageFunction:
    """Return the damage function of a capacitor that is held at one stress all year.

    Parameters
    ----------
    life : CapacitorLife
        Its law of ageing.
    hotspot : float or array
        The equivalent temperature of its hot spot [°C].
    voltage : float or array
        The voltage across it [V].
    spread : float
        The variation of each of the law's three coefficients.
    scatter : Scatter
        How the temperature and the voltage vary.

    Returns
    -------
    DamageFunction
        The hours of a year over the life in hours.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eq. (15).
    """
    require_variation("spread", spread)
    coefficients = ("rated_hours", "doubling_interval", "voltage_exponent")

    def evaluate(normals: FloatArray) -> FloatArray:
        drawn = {name: getattr(life, name) * factor(spread, normals[row]) for row, name in enumerate(coefficients)}
        temperature = scatter.temperature(hotspot, normals[3])
        hours = replace(life, **drawn).hours(temperature, voltage * factor(scatter.variation, normals[4]))
        return np.asarray(YEAR / HOUR / hours)

    return DamageFunction(coefficients, ("temperature", "voltage"), evaluate)


def with_weibull_scatter(function: DamageFunction, shape: float, percentile: float | None) -> DamageFunction:
    """Return a damage function with one more input, by which even like devices under one stress differ in life.

    Their lives are Weibull with this shape, and `percentile` % of them end before the lifetime model's.
    """
    if percentile is None:
        raise InputError("A Weibull shape needs a lifetime model that states its percentile. Set lifetime.percentile.")

    def evaluate(normals: FloatArray) -> FloatArray:
        cumulative_hazard = -log_ndtr(-normals[-1])
        return function(normals[:-1]) / weibull_life_factor(cumulative_hazard, shape, percentile)

    return DamageFunction(function.coefficients, (*function.stresses, "scatter"), evaluate)


def weibull_life_factor(hazard: FloatArray, shape: float, percentile: float) -> FloatArray:
    """Return the lives of Weibull devices as multiples of a B life.

    Parameters
    ----------
    hazard : array
        The cumulative hazard, -ln R, at which each device fails.
    shape : float
        The Weibull shape.
    percentile : float
        The share that has failed at the B life [%].

    Returns
    -------
    array
        Each life over that B life.
    """
    return np.asarray((hazard / -np.log1p(-percentile / 100)) ** (1 / shape))
