"""Model uncertainty: how wrong the lifetime model itself may be.

Scatter makes one device differ from the next. An error in the model moves the lives of all devices together, so
more simulations do not reduce it. Its sources are the model's level, its slope along each of three stresses, and
the errors of a fit to the user's own tests. docs/evidence.md gives their sizes.
"""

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

DRAWS = 1024
KEPT_CYCLES = 256
# Standard deviations, from Bayerer et al., CIPS 2008: the scatter of its tests in ln N, and its intervals of β1, β2
# and β3, taken as 95 % ones. No other model publishes any, so every model borrows these where a fit gives none.
BORROWED = {"level": 0.32, "swing": 0.281 / 1.96, "temperature": 269.197 / 1.96, "heating": 0.099 / 1.96}
SOURCES = (*BORROWED, "fit")
MIDDLE_PEAK = 142.5  # °C: the middle of the peak temperatures in Bayerer's tests
DOUBLING_UNCERTAINTY = 0.1  # assumed: the standard deviation of a capacitor's doubling interval, as a share


class ModelUncertainty:
    """How much more, or less, damage some cycles may do than a lifetime model says.

    A model is most certain in the middle of its tests. An error in one of its slopes turns it about that point::

        error of ln N = error of the level + Σ error of a slope · distance of the cycle from the middle

    Nobody knows what heating does beyond the longest tested time. So there are two variants of the model: in one
    its law goes on, and in the other longer heating does no more harm.

    Parameters
    ----------
    cycles : Cycles
        Those that a device goes through.
    model : LifetimeModel
        With its tested range, and the errors of its fit if it has any.
    """

    def __init__(self, cycles: Cycles, model: LifetimeModel) -> None:
        self._model = model
        self._fitted = fitted_shifts(model)
        tested = model.tested
        tested_heating = BAYERER.tested.heating_time if "heating time" in tested.not_known else tested.heating_time
        self.longest_tested = tested_heating[1]
        self._middle_heating = _geometric_middle(tested_heating, BAYERER.tested.heating_time)
        self._middle_swing = _geometric_middle(tested.swing, BAYERER.tested.swing)
        if np.isfinite(tested.temperature).all():
            self._middle_temperature = float(np.mean(tested.temperature))
        else:
            usual_test = Cycles.of(self._middle_swing, MIDDLE_PEAK - self._middle_swing, heating_time=1.0)
            self._middle_temperature = float(model.stated_temperature(usual_test)[0])

        # For each variant: its damage over the model's, and its errors of ln N.
        total = cycle_damage(cycles, model).sum()
        self._variants = [
            (damage.sum() / total, self._errors(_representative(cycles, damage), variant))
            for variant, damage in self._heating_variants(cycles)
        ]

    def factors(self, sources: Collection[str]) -> list[FloatArray]:
        """Return draws of the factor on the damage, from some of the `SOURCES`.

        There are two arrays: with the law of heating going on, and with it held. They are the same unless "heating"
        is among the sources.
        """
        factors = []
        unchanged, going_on, held = self._variants
        for damage_ratio, errors in (going_on, held) if "heating" in sources else (unchanged, unchanged):
            error = sum((errors[source] for source in errors if source in sources), np.zeros((DRAWS, 1)))
            with np.errstate(over="ignore"):
                factors.append(damage_ratio * np.exp(-error).mean(axis=1))
        return factors

    def _heating_variants(self, cycles: Cycles) -> list[tuple[LifetimeModel, FloatArray]]:
        """Return the model unchanged, with its law going on and with it held, each with the damage of every cycle."""
        held = replace(self._model, heating_limit=self.longest_tested)
        going_on = replace(self._model, heating_limit=np.inf)
        try:
            miner_damage(cycles, going_on)
        except InputError:  # The study limits the heating time because its formula has no value beyond.
            going_on = self._model
        held_damage = cycle_damage(cycles, held)
        damage = cycle_damage(cycles, going_on)
        if np.array_equal(damage, held_damage):  # The model has no law of heating, so it borrows Bayerer's.
            damage = damage * np.maximum(cycles.heating_time / self.longest_tested, 1) ** -BAYERER.beta3
        return [(self._model, cycle_damage(cycles, self._model)), (going_on, damage), (held, held_damage)]

    def _errors(self, cycles: Cycles, model: LifetimeModel) -> dict[str, FloatArray]:
        """Return each source's error of ln N, with a row for each draw and a column for each cycle."""
        distances = {
            "level": np.ones(len(cycles)),
            "swing": np.log(cycles.swing / self._middle_swing),
            "temperature": 1 / (model.stated_temperature(cycles) + KELVIN) - 1 / (self._middle_temperature + KELVIN),
            "heating": np.log(np.minimum(cycles.heating_time, model.heating_limit) / self._middle_heating),
        }
        errors = {}
        for source, draws in zip(BORROWED, normals(len(self._fitted)), strict=False):
            if not self._fit_covers(source):
                errors[source] = np.outer(BORROWED[source] * draws, distances[source])
        if self._fitted:
            errors["fit"] = self._fit_error(model, cycles.swing, model.temperature_of(cycles), cycles.heating_time)
        return errors

    def _fit_error(self, model: LifetimeModel, *stresses: FloatArray) -> FloatArray:
        """Return the error of ln N from the fitted coefficients, at some swings, temperatures and heating times."""
        drawn = model.shifted({name: shift[:, None] for name, shift in self._fitted.items() if name != SHAPE})
        error = model.with_coefficients(drawn).log_life(*stresses) - model.log_life(*stresses)
        return np.broadcast_to(error, (DRAWS, len(stresses[0])))

    def _fit_covers(self, source: str) -> bool:
        """Return whether the fit's own error replaces a borrowed one. It does for a stress along which it changes."""
        if not self._fitted or source == "level":
            return any(name != SHAPE for name in self._fitted)
        cycle = {"swing": self._middle_swing, "temperature": 60.0, "heating": self._middle_heating}
        milder_cycle = cycle | {source: 0.8 * cycle[source]}
        stresses = [np.array([cycle[stress], milder_cycle[stress]]) for stress in cycle]
        errors = self._fit_error(replace(self._model, heating_limit=np.inf), *stresses)
        return bool(np.ptp(errors, axis=1).max() > 1e-9)


def capacitor_factors(hours: float, rated_hours: float, fitted: int, sources: Collection[str]) -> FloatArray:
    """Return draws of the factor on a capacitor's ageing.

    Its law is most certain at its rated point, and an error in the doubling interval grows with the distance from it.

    Parameters
    ----------
    hours, rated_hours : float
        Its life in service and at its ratings [h].
    fitted : int
        How many `fitted_shifts` the semiconductors' model has, so that all parts take the same draws.
    sources : collection of str
        Of the `SOURCES`, "level" and "temperature" act on a capacitor.

    Returns
    -------
    array
        Factors on its damage.
    """
    draws = dict(zip(BORROWED, normals(fitted), strict=False))
    error = np.zeros(DRAWS)  # of ln(life)
    if "level" in sources:
        error += BORROWED["level"] * draws["level"]
    if "temperature" in sources:
        error += DOUBLING_UNCERTAINTY * np.log(hours / rated_hours) * draws["temperature"]
    return np.exp(-error)


def fitted_shifts(model: LifetimeModel) -> dict[str, FloatArray]:
    """Return draws of the error of each coefficient that was fitted; for `a` and the shape, of its logarithm."""
    covariance = model.doubt or model.covariance
    if covariance is None:
        return {}
    shifts = np.linalg.cholesky(covariance.matrix) @ normals(len(covariance.names))[len(BORROWED) :]
    return dict(zip(covariance.names, shifts, strict=True))


@cache
def normals(count: int) -> FloatArray:
    """Return evenly spread draws, always the same: a row for each borrowed source, and then `count` rows more."""
    half = standard_normals(len(BORROWED) + count, DRAWS // 2, generator(0), "sobol")
    return read_only(np.hstack([half, -half]))


def _geometric_middle(ends: tuple[float, float], usual_ends: tuple[float, float]) -> float:
    """Return the geometric mean of a range's ends that are finite and above zero. If none is, take the usual ones."""
    known_ends = [end for end in ends if 0 < end < np.inf]
    return float(np.exp(np.mean(np.log(known_ends or usual_ends))))


def _representative(cycles: Cycles, damage: FloatArray) -> Cycles:
    """Return a few cycles that each stand for an equal share of the damage."""
    # Order them by half decades of heating time, and within each by swing, so that neighbours are alike.
    order = np.lexsort((cycles.swing, np.round(2 * np.log10(cycles.heating_time))))
    cumulative = np.cumsum(damage[order])
    return cycles[order[np.searchsorted(cumulative, (np.arange(KEPT_CYCLES) + 0.5) / KEPT_CYCLES * cumulative[-1])]]
