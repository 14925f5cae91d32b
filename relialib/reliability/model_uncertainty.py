"""Doubt about a lifetime model. Unlike scatter, it moves the lives of all devices together."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import KELVIN, FloatArray, read_only
from relialib.reliability.sampling import generator, standard_normals
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import cycle_damage, miner_damage
from relialib.wearout.lifetime import SHAPE, LifetimeModel
from relialib.wearout.models.bayerer import BAYERER

DRAWS, KEPT_CYCLES = 1024, 256
# Standard deviations, from Bayerer et al., CIPS 2008: the scatter of its tests in ln N, and its intervals of β1, β2
# and β3, taken as 95 % ones. No other model publishes any, so these stand in wherever a fit gives none.
BORROWED = {"level": 0.32, "swing": 0.281 / 1.96, "temperature": 269.197 / 1.96, "heating": 0.099 / 1.96}
SOURCES = (*BORROWED, "fit")
MIDDLE_PEAK = 142.5  # °C, of Bayerer's tests
DOUBLING_UNCERTAINTY = 0.1  # assumed: the standard deviation of a capacitor's doubling interval, as a share


@cache
def normals(count: int) -> FloatArray:
    """Return rows of evenly spread draws: one for each borrowed doubt, and then a count more. Always the same ones."""
    half = standard_normals(len(BORROWED) + count, DRAWS // 2, generator(0), "sobol")
    return read_only(np.hstack([half, -half]))


def fitted_shifts(model: LifetimeModel) -> dict[str, FloatArray]:
    """Return draws of the error of each coefficient that was fitted; for `a` and the shape, of its logarithm."""
    if (joint := model.doubt or model.covariance) is None:
        return {}
    shifts = np.linalg.cholesky(joint.matrix) @ normals(len(joint.names))[len(BORROWED) :]
    return dict(zip(joint.names, shifts, strict=True))


class ModelUncertainty:
    """How much more damage some cycles might do than a model says."""

    def __init__(self, cycles: Cycles, model: LifetimeModel) -> None:
        self._model, self._fitted = model, fitted_shifts(model)
        self._normals = dict(zip(BORROWED, normals(len(self._fitted)), strict=False))
        tested, unknown = model.tested, model.tested.not_known
        self._swing = _middle(tested.swing, BAYERER.tested.swing)
        heating = BAYERER.tested.heating_time if "heating time" in unknown else tested.heating_time
        self._heating, self.longest_tested = _middle(heating, BAYERER.tested.heating_time), heating[1]
        usual = float(model.stated_temperature(Cycles.of(self._swing, MIDDLE_PEAK - self._swing, 1.0))[0])
        self._temperature = float(np.mean(tested.temperature)) if np.isfinite(tested.temperature).all() else usual
        total = cycle_damage(cycles, model).sum()
        self._readings = []
        for reading, damage in self._heating_readings(cycles):
            self._readings.append((damage.sum() / total, self._shifts(_typical(cycles, damage), reading)))

    def factors(self, sources: Collection[str]) -> list[FloatArray]:
        """Return draws of the factor on the damage: with long heating harmful, and with it held at the tested limit."""
        readings = self._readings[1:] if "heating" in sources else self._readings[:1] * 2
        with np.errstate(over="ignore"):
            return [
                ratio
                * np.exp(-sum((own for name, own in shifts.items() if name in sources), np.zeros((DRAWS, 1)))).mean(1)
                for ratio, shifts in readings
            ]

    def _heating_readings(self, cycles: Cycles) -> list[tuple[LifetimeModel, FloatArray]]:
        """Return the model as it is, with its law going on and with it held, each with the damage of every cycle."""
        model, limit = self._model, self.longest_tested
        going_on, held = replace(model, heating_limit=np.inf), replace(model, heating_limit=limit)
        as_it_is, if_held = cycle_damage(cycles, model), cycle_damage(cycles, held)
        try:
            miner_damage(cycles, going_on)
        except InputError:  # The study holds the time because its formula has no value beyond.
            going_on = model
        if np.array_equal(unheld := cycle_damage(cycles, going_on), if_held):  # It has no law, so it borrows one.
            unheld = unheld * np.maximum(cycles.heating_time / limit, 1) ** -BAYERER.beta3
        return [(model, as_it_is), (going_on, unheld), (held, if_held)]

    def _shifts(self, cycles: Cycles, model: LifetimeModel) -> dict[str, FloatArray]:
        """Return the error of ln N by source, draw and cycle. The borrowed ones turn about the tests' centre."""
        distances = {
            "level": np.ones(len(cycles)),
            "swing": np.log(cycles.swing / self._swing),
            "temperature": 1 / (model.stated_temperature(cycles) + KELVIN) - 1 / (self._temperature + KELVIN),
            "heating": np.log(np.minimum(cycles.heating_time, model.heating_limit) / self._heating),
        }
        shifts = {
            name: np.outer(BORROWED[name] * self._normals[name], distance)
            for name, distance in distances.items()
            if not self._is_fitted(name)
        }
        if self._fitted:
            shifts["fit"] = self._fit_error(model, cycles.swing, model.temperature_of(cycles), cycles.heating_time)
        return shifts

    def _fit_error(self, model: LifetimeModel, *stresses: FloatArray) -> FloatArray:
        drawn = model.shifted({name: shift[:, None] for name, shift in self._fitted.items() if name != SHAPE})
        error = model.with_coefficients(drawn).log_life(*stresses) - model.log_life(*stresses)
        return np.asarray(error * np.ones((DRAWS, len(stresses[0]))))

    def _is_fitted(self, source: str) -> bool:
        """Return whether the fit's own error covers a source: whether it changes along that stress."""
        if not self._fitted or source == "level":
            return bool(self._fitted.keys() - {SHAPE})
        at = {"swing": self._swing, "temperature": 60.0, "heating": self._heating}
        stresses = [np.array([value, value * (0.8 if name == source else 1)]) for name, value in at.items()]
        return bool(np.ptp(self._fit_error(replace(self._model, heating_limit=np.inf), *stresses), axis=1).max() > 1e-9)


def capacitor_factors(hours: float, rated_hours: float, fitted: int, sources: Collection[str]) -> FloatArray:
    """Return draws of the factor on the ageing of a capacitor, whose law turns about its rated point."""
    level, _, temperature, *_ = normals(fitted)
    shift = ("level" in sources) * BORROWED["level"] * level
    return np.asarray(
        np.exp(-shift - ("temperature" in sources) * DOUBLING_UNCERTAINTY * np.log(hours / rated_hours) * temperature)
    )


def _middle(ends: tuple[float, float], usual: tuple[float, float]) -> float:
    """Return the geometric middle of a range, or its only end that is finite and above zero, or a usual one's."""
    return float(np.exp(np.mean(np.log([end for end in ends if 0 < end < np.inf] or usual))))


def _typical(cycles: Cycles, damage: FloatArray) -> Cycles:
    """Return a few cycles that each stand for an equal share of the damage."""
    order = np.lexsort((cycles.swing, np.round(2 * np.log10(cycles.heating_time))))
    summed = np.cumsum(damage[order])
    return cycles[order[np.searchsorted(summed, (np.arange(KEPT_CYCLES) + 0.5) / KEPT_CYCLES * summed[-1])]]
