"""Miner's rule, which adds up the damage of unlike cycles, and the one cycle that does the same damage as many."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from relialib.base.errors import InputError
from relialib.base.units import FloatArray, Floats
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models.bayerer import BAYERER


def miner_damage(cycles: Cycles, model: LifetimeModel = BAYERER) -> float:
    """Return the share of a device's life that some cycles use, by Miner's rule.

    If a device survives N_f cycles of one kind, each of them uses 1 / N_f of its life. Miner's rule assumes that the
    shares of different kinds simply add up, in whatever order the cycles come::

        D = Σ n / N_f

    where n is the count of each kind. The device fails when D reaches 1.

    Parameters
    ----------
    cycles : Cycles
        The cycles, with their counts n.
    model : LifetimeModel
        Gives N_f for each cycle.

    Returns
    -------
    float
        The damage D. If the cycles are those of a year, the life is 1 / D years.

    References
    ----------
    Novak 2021 (doi:10.1109/OJPEL.2021.3116070), eq. (3).

    Examples
    --------
    A device survives about a million of these cycles, so 50,000 a year use 5 % of its life, and it lasts 20 years.

    >>> year = rl.Cycles.of(swing=60, minimum=40, heating_time=1.5, count=50_000)
    >>> damage = rl.miner_damage(year)
    >>> print(f"{damage:.3f} a year, {1 / damage:.0f} years")
    0.053 a year, 19 years
    """
    damage = cycle_damage(cycles, model).sum()
    return float(require_finite_damage(damage, model))


def cycle_damage(cycles: Cycles, model: LifetimeModel = BAYERER) -> FloatArray:
    """Return the share of life that each row of cycles uses: the terms n / N_f that `miner_damage` adds up.

    Parameters
    ----------
    cycles : Cycles
        The cycles, with their counts n.
    model : LifetimeModel
        Gives the cycles to failure N_f for each.

    Returns
    -------
    array
        The damage of each row.

    References
    ----------
    Novak 2021, eq. (3).

    Examples
    --------
    Twice the swing does 2^4.416 times the damage in Bayerer's model. That is why a few large cycles decide a life.

    >>> small, large = rl.cycle_damage(rl.Cycles.of(swing=[30, 60], minimum=40, heating_time=1.5))
    >>> print(f"{large / small:.1f}")
    21.3
    """
    with np.errstate(divide="ignore"):  # A cycle without a swing lasts for ever.
        log_life = model.log_life(cycles.swing, model.temperature_of(cycles), cycles.heating_time)
        return cycles.count * np.exp(-log_life)


@dataclass(frozen=True)
class StaticCycle:
    """One cycle that repeats, and stands for all the cycles of a profile. `static_equivalent` finds it.

    For a fleet of converters, the fields may be arrays with a last axis of length one.

    Attributes
    ----------
    swing : float or array
        The highest temperature less the lowest [K].
    temperature : float or array
        The minimum or the mean, whichever the lifetime model takes [°C].
    heating_time : float or array
        How long the heating lasts [s].
    count : float or array
        How often it repeats.
    """

    swing: Floats
    temperature: Floats
    heating_time: Floats
    count: Floats


def static_equivalent(cycles: Cycles, model: LifetimeModel = BAYERER) -> StaticCycle:
    """Return the one cycle that does the same damage as many different ones, in as many repeats.

    The Monte Carlo method with static parameters (MC-SP) varies this one cycle, in place of a whole profile. Its
    temperature and heating time are the means over all cycles. Its swing is then solved from::

        N_f(swing, temperature, heating time) = Σ n / D

    where Σ n is the number of cycles and D their damage by Miner's rule.

    Parameters
    ----------
    cycles : Cycles
        The cycles to stand for.
    model : LifetimeModel
        Gives the cycles to failure N_f.

    Returns
    -------
    StaticCycle

    References
    ----------
    Novak 2021, Section IV-A; Peyghami, Wang and Blaabjerg, eqs. (19) to (23).

    Examples
    --------
    The equivalent of 20 K and 60 K is well above their mean of 40 K, as the larger does nearly all the damage.

    >>> static = rl.static_equivalent(rl.Cycles.of(swing=[20, 60], minimum=40, heating_time=2))
    >>> round(static.swing, 1), static.count
    (51.4, 2.0)
    """
    damage = miner_damage(cycles, model)
    if damage == 0:
        raise InputError("There are no thermal cycles, so no static cycle is equivalent.")
    count = float(cycles.count.sum())
    temperature = float(np.average(model.temperature_of(cycles), weights=cycles.count))
    heating_time = float(np.average(cycles.heating_time, weights=cycles.count))
    swing = swing_for_life(model, count / damage, temperature, heating_time)
    return StaticCycle(swing, temperature, heating_time, count)


def swing_for_life(model: LifetimeModel, cycles_to_failure: float, temperature: float, heating_time: float) -> float:
    """Return the smallest swing [K] with this life, at the model's temperature [°C] and a heating time [s]."""

    def excess_life(log_swing: Floats) -> Floats:
        return model.log_life(np.exp(log_swing), temperature, heating_time) - math.log(cycles_to_failure)

    # A model's life need not fall steadily with the swing. So scan from 1e-12 to 1000 K for the first swing whose life
    # is too short, and solve between it and the one before.
    log_swings = np.linspace(math.log(1e-12), math.log(1e3), 140)
    with np.errstate(all="ignore"):
        too_large = int(np.argmax(excess_life(log_swings) <= 0))
    if too_large == 0:
        raise InputError(f"No swing gives {cycles_to_failure:.3g} cycles in this model ({model.name}). Use MC-SDP.")
    return math.exp(brentq(excess_life, log_swings[too_large - 1], log_swings[too_large], xtol=1e-13))


def require_finite_damage(damage: FloatArray, model: LifetimeModel) -> FloatArray:
    """Return sums of damage, or refuse the model that left one without a value."""
    if not np.isfinite(damage).all():
        raise InputError(f"The lifetime model ({model.name}) has no value for these cycles. Check its coefficients.")
    return damage
