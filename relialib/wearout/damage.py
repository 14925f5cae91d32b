"""Miner's rule, and the one cycle that does the same damage as many."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from relialib.base.errors import InputError
from relialib.base.units import FloatArray, Floats
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models.bayerer import BAYERER


def cycle_damage(cycles: Cycles, model: LifetimeModel = BAYERER) -> FloatArray:
    """Return the share of life that each cycle uses: n / N_f."""
    with np.errstate(divide="ignore"):  # A cycle without a swing lasts for ever.
        return cycles.count * np.exp(-model.log_life(cycles.swing, model.temperature_of(cycles), cycles.heating_time))


def miner_damage(cycles: Cycles, model: LifetimeModel = BAYERER) -> float:
    """Return the share of life that all cycles use: Novak 2021, eq. (3). The device fails at 1."""
    return float(require_finite_damage(cycle_damage(cycles, model).sum(), model))


def require_finite_damage(damage: FloatArray, model: LifetimeModel) -> FloatArray:
    """Return sums of damage, or refuse the model that left one without a value."""
    if not np.isfinite(damage).all():
        raise InputError(f"The lifetime model ({model.name}) has no value for these cycles. Check its coefficients.")
    return damage


@dataclass(frozen=True)
class StaticCycle:
    """One cycle that repeats. Fields may be arrays with a last axis of length one, for a fleet of converters."""

    swing: Floats  # K
    temperature: Floats  # °C: the minimum or the mean, as the model takes it
    heating_time: Floats  # s
    count: Floats


def static_equivalent(cycles: Cycles, model: LifetimeModel = BAYERER) -> StaticCycle:
    """Return the cycle of mean temperature and mean heating time that does the same damage in as many repeats.

    Novak 2021, Section IV-A; Peyghami, eqs. (19) to (23).
    """
    damage, count = miner_damage(cycles, model), float(cycles.count.sum())
    if damage == 0:
        raise InputError("There are no thermal cycles, so no static cycle is equivalent.")
    temperature = float(np.average(model.temperature_of(cycles), weights=cycles.count))
    heating_time = float(np.average(cycles.heating_time, weights=cycles.count))
    return StaticCycle(
        swing_for_life(model, count / damage, temperature, heating_time), temperature, heating_time, count
    )


def swing_for_life(model: LifetimeModel, cycles_to_failure: float, temperature: float, heating_time: float) -> float:
    """Return the smallest swing [K] with this life, at the model's temperature [°C] and a heating time [s]."""

    def excess_life(log_swing: Floats) -> Floats:
        return model.log_life(np.exp(log_swing), temperature, heating_time) - math.log(cycles_to_failure)

    log_swings = np.linspace(math.log(1e-12), math.log(1e3), 140)
    with np.errstate(all="ignore"):
        enough = int(np.argmax(excess_life(log_swings) <= 0))
    if enough == 0:
        raise InputError(f"No swing gives {cycles_to_failure:.3g} cycles in this model ({model.name}). Use MC-SDP.")
    return math.exp(brentq(excess_life, log_swings[enough - 1], log_swings[enough], xtol=1e-13))
