"""A lifetime model's coefficients, and their covariance, from power-cycling tests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import block_diag
from scipy.optimize import minimize
from scipy.special import ndtri, stdtrit

from relialib.base.errors import InputError, finite_series, require_choice
from relialib.base.units import FloatArray
from relialib.reliability.distributions import failed_share
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import SHAPE, Covariance, LifetimeModel, TestedRange
from relialib.wearout.models.bayerer import BAYERER

Prediction = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class ModelFit:
    """A fitted model, which carries its covariance and its tested range, and the scatter of lives around it."""

    model: LifetimeModel
    covariance: Covariance
    shape: float  # Weibull
    failures: int = 0
    with_shape: FloatArray | None = None  # the covariance with a last row and column for ln(shape)

    @property
    def corrected_shape(self) -> float:
        """The shape without its bias: a curve fitted to few lives lies nearer to them than the true one does."""
        return self.shape / float(np.sqrt(self._few))

    @property
    def doubt(self) -> Covariance:
        """The covariance of the coefficients and ln(shape), widened so that 90 % intervals hold with few tests."""
        if self.with_shape is None:
            return self.covariance
        count = len(self.covariance.names)
        widths = np.append(np.full(count, stdtrit(self.failures - count, 0.95) / ndtri(0.95)), 1.0)
        return Covariance((*self.covariance.names, SHAPE), self._few * self.with_shape * np.outer(widths, widths))

    @property
    def _few(self) -> float:
        return self.failures / (self.failures - len(self.covariance.names) - 1) if self.failures else 1.0

    def life_interval(self, swing: ArrayLike, minimum: ArrayLike, heating_time: ArrayLike) -> FloatArray:
        """Return the two ends of the 90 % interval of the model's cycles to failure, from the fitted coefficients."""
        names = self.covariance.names

        def log_life(shifts: FloatArray) -> FloatArray:
            moved = self.model.with_coefficients(self.model.shifted(dict(zip(names, shifts, strict=True))))
            return np.asarray(np.log(moved.cycles_to_failure(swing, minimum, heating_time)))

        root = np.linalg.cholesky(self.doubt.matrix[: len(names), : len(names)]).astype(float)
        reach = ndtri(0.95) * np.linalg.norm(_slopes(log_life, np.zeros(len(names)), root), axis=-1)
        return np.asarray(np.exp([log_life(np.zeros(len(names))) + side * reach for side in (-1, 1)]))

    @property
    def standard_errors(self) -> dict[str, float]:
        """The standard error of each fitted coefficient; for `a`, of its natural logarithm."""
        return dict(zip(self.covariance.names, np.sqrt(np.diag(self.covariance.matrix)).tolist(), strict=True))

    def lifetime_keys(self) -> dict[str, Any]:
        """Return this fit as keys of [lifetime], with the scatter among devices and the doubt about it kept apart."""
        return {
            "percentile": self.model.percentile,
            "weibull_shape": self.corrected_shape,
            "coefficients": {name: self.model.coefficients[name] for name in self.covariance.names},
            "spreads": dict(self.model.spreads),
            "tested": {name: list(ends) for name, ends in vars(self.model.tested).items()},
            "doubt": dict(zip(self.doubt.names, self.doubt.matrix.tolist(), strict=True)),
        }

    def study_changes(self) -> dict[str, Any]:
        """Return the dotted keys that put this fit in a study of the same model, with coefficients drawn per device."""
        return {
            "lifetime.coefficients": self.model.coefficients,
            "lifetime.spreads": dict(self.model.spreads),
            "lifetime.covariance": dict(zip(self.covariance.names, self.covariance.matrix.tolist(), strict=True)),
            "lifetime.tested": vars(self.model.tested),
            "lifetime.percentile": self.model.percentile,
            "lifetime.weibull_shape": self.shape,
        }


def fit_lifetime_model(
    swing: ArrayLike,
    minimum: ArrayLike,
    heating_time: ArrayLike,
    cycles: ArrayLike,
    failed: ArrayLike = True,
    *,
    model: LifetimeModel = BAYERER,
    coefficients: Sequence[str] = ("a", "beta1", "beta2", "beta3"),
    percentile: float = 50.0,
) -> ModelFit:
    """Return the most likely coefficients, taking lives at each stress to be Weibull with one shape.

    Each device was tested with a swing [K] from a minimum [°C] and a heating time [s], for a number of cycles at
    which it `failed` or was suspended. Coefficients that are not named keep the model's values and lose their
    spreads. The fitted model gives the life at which `percentile` % have failed.
    """
    tests, ended = _checked_tests(swing, minimum, heating_time, cycles, failed)
    names, temperature = tuple(coefficients), model.temperature_of(tests)
    for name in names:
        require_choice("coefficient", name, model.coefficients)
    if not names or ended.sum() < len(names) + 2:
        raise InputError(
            f"Fitting {len(names)} coefficients needs at least one, and {len(names) + 2} failures or more."
        )
    offset = np.log(-np.log1p(-failed_share(percentile)))

    def values_of(parameters: FloatArray) -> dict[str, float]:
        return {name: float(np.exp(own) if name == "a" else own) for name, own in zip(names, parameters, strict=True)}

    def excess(parameters: FloatArray) -> FloatArray:
        predicted = model.with_coefficients(values_of(parameters)).log_life(
            tests.swing, temperature, tests.heating_time
        )
        return np.asarray(np.log(tests.count) - predicted)

    start = np.array([np.log(model.coefficients[name]) if name == "a" else model.coefficients[name] for name in names])
    best, shape, matrix = _most_likely(excess, start, _directions(excess, start, ended, names), ended, offset)
    stresses = (tests.swing, tests.heating_time, temperature)
    covariance = Covariance(names, matrix[:-1, :-1])
    fitted = replace(
        model.with_coefficients(values_of(best)),
        spreads=dict.fromkeys(model.spreads, 0.0),
        covariance=covariance,
        tested=TestedRange(*((float(stress.min()), float(stress.max())) for stress in stresses)),
        percentile=percentile,
    )
    return ModelFit(fitted, covariance, shape, int(ended.sum()), matrix)


def _checked_tests(*columns: ArrayLike) -> tuple[Cycles, NDArray[np.bool_]]:
    names = ("swing", "minimum", "heating_time", "cycles", "failed")
    series = {name: finite_series(name, np.atleast_1d(column)) for name, column in zip(names, columns, strict=True)}
    if len({len(column) for column in series.values()} - {1}) > 1:
        raise InputError(f"The columns differ in length: { {name: len(column) for name, column in series.items()} }.")
    for name, lowest in (("swing", 0), ("minimum", -273), ("heating_time", 0), ("cycles", 0)):
        if np.any(series[name] <= lowest):
            raise InputError(f"{name} must be above {lowest}, but is not at index {np.argmax(series[name] <= lowest)}.")
    if not np.isin(series["failed"], (0, 1)).all():
        raise InputError("failed must be True for a failure and False for a suspension.")
    *stresses, ended = np.broadcast_arrays(*series.values())
    return Cycles.of(*stresses), ended == 1


def _slopes(function: Prediction, at: FloatArray, directions: FloatArray) -> FloatArray:
    return np.transpose([(function(at + 1e-3 * one) - function(at - 1e-3 * one)) / 2e-3 for one in directions.T])


def _directions(excess: Prediction, start: FloatArray, ended: NDArray[np.bool_], names: Sequence[str]) -> FloatArray:
    """Return columns along which the predictions change alike and independently, whatever the coefficients' units."""
    sizes = np.diag(np.where(start == 0, 1.0, abs(start)))
    slopes = _slopes(excess, start, sizes)[ended]
    triangle = np.linalg.qr(slopes, mode="r")
    for name, own, whole in zip(names, abs(np.diag(triangle)), np.linalg.norm(slopes, axis=0), strict=True):
        if own <= 1e-6 * whole:
            raise InputError(f"The failures cannot tell {name} from the rest. Test at more stresses, or leave it out.")
    return np.asarray(sizes @ np.linalg.inv(triangle))


def _most_likely(
    excess: Prediction, start: FloatArray, directions: FloatArray, ended: NDArray[np.bool_], offset: float
) -> tuple[FloatArray, float, FloatArray]:
    """Return the parameters, the Weibull shape, and the inverse of the observed information, with ln(shape) last."""

    def scores(point: FloatArray) -> FloatArray:
        """The logarithm of each device's cumulative hazard. The last coordinate is ln(shape)."""
        return np.asarray(np.exp(point[-1]) * excess(start + directions @ point[:-1]) + offset)

    def cost(point: FloatArray) -> float:
        score = scores(point)
        return float(np.exp(np.minimum(score, 300)).sum() - (score + point[-1])[ended].sum())

    least_squares = np.linalg.lstsq(_slopes(excess, start, directions)[ended], -excess(start)[ended])[0]
    with np.errstate(all="ignore"):  # The search may try coefficients at which the model has no value.
        # Least squares is near the answer unless the model is far from linear; then its own values are safer.
        tries = (minimize(cost, np.append(share * least_squares, 0.0), jac="3-point") for share in (0, 1))
        found = min(tries, key=lambda attempt: np.nan_to_num(attempt.fun, nan=np.inf))
        axes = np.eye(len(found.x))
        information = _slopes(lambda at: _slopes(lambda x: np.array([cost(x)]), at, axes)[0], found.x, axes)
    settled = np.isfinite(information).all() and abs(found.jac).max() < 1e-2 and found.x[-1] < np.log(200)
    if not settled or np.linalg.eigvalsh(information).min() <= 0:
        raise InputError(
            "The fit did not settle. The lives need some scatter, and more failures or fewer coefficients."
        )
    to_parameters = block_diag(directions, 1.0)
    matrix = to_parameters @ np.linalg.inv(information) @ to_parameters.T
    return start + directions @ found.x[:-1], float(np.exp(found.x[-1])), (matrix + matrix.T) / 2
