"""What every power-cycling lifetime model has: coefficients, their uncertainty, and the range it was tested in."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, require_choice, require_number
from relialib.base.units import FloatArray, Floats
from relialib.wearout.cycles import Cycles

SIGMAS = 3.0  # "x % variation" is this many standard deviations of a normal distribution
WIDEST_VARIATION = 0.5  # Beyond this a normal factor turns negative often enough to be drawn.
SHAPE = "weibull_shape"  # a name in a model's doubt, where it stands for its natural logarithm
_ANY = (-math.inf, math.inf)


def require_variation(name: str, variation: float) -> None:
    """Refuse a variation that is negative, or so wide that it was probably meant as a percentage."""
    require_number(name, variation, 0)
    if variation > WIDEST_VARIATION:
        raise InputError(f"{name} is a fraction of at most {WIDEST_VARIATION}, not {variation:g}: 5 % is 0.05.")


def factor(variation: float, normal: Floats) -> Floats:
    """Return the factor on a nominal value that a standard normal draw stands for."""
    return np.maximum(1 + variation / SIGMAS * normal, 1e-3)


@dataclass(frozen=True)
class TestedRange:
    """The lowest and highest stresses in the tests behind a model. The default says that they are not known."""

    __test__ = False  # pytest collects by the name

    swing: tuple[float, float] = _ANY  # K
    heating_time: tuple[float, float] = _ANY  # s
    temperature: tuple[float, float] = _ANY  # °C, the model's own

    @property
    def not_known(self) -> tuple[str, ...]:
        """The stresses for which no range is stated."""
        return tuple(name.replace("_", " ") for name, ends in vars(self).items() if tuple(ends) == _ANY)


@dataclass(frozen=True, eq=False)
class Covariance:
    """The joint uncertainty of fitted coefficients. The scale `a` enters as its natural logarithm."""

    names: tuple[str, ...]
    matrix: FloatArray

    def __post_init__(self) -> None:
        matrix = self.matrix
        if matrix.shape != (len(self.names),) * 2 or not np.allclose(matrix, matrix.T, atol=0):
            raise InputError(f"The covariance needs a symmetric matrix with a row for each of {', '.join(self.names)}.")
        try:
            np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            raise InputError("The covariance matrix is not positive definite. Give it with more digits.") from None


@dataclass(frozen=True, kw_only=True)
class LifetimeModel(ABC):
    """Cycles to failure from a cycle's swing, temperature and heating time.

    A model is a frozen dataclass whose own fields are its coefficients, the scale being `a`. `log_cycles` must
    broadcast over stresses and coefficients alike: the Monte Carlo methods put arrays in both.
    """

    name: ClassVar[str] = "your own"
    uses_mean: ClassVar[bool] = False  # whether its temperature is the cycle's mean, or else its minimum

    spreads: Mapping[str, float] = field(default_factory=dict)  # variation of each coefficient, as a fraction
    covariance: Covariance | None = None  # takes the place of the spreads of the coefficients that it names
    doubt: Covariance | None = None  # the same, but shared by all devices, and so not drawn for each
    tested: TestedRange = TestedRange()
    percentile: float | None = None  # the share [%] failed at the predicted life, where the source says
    heating_limit: float = math.inf  # s; longer heating times are held at this one

    def __post_init__(self) -> None:
        for name, value in self.coefficients.items():
            require_number(f"The coefficient {name}", value, 1e-300 if name == "a" else -math.inf)
        for name, spread in self.spreads.items():
            require_variation(f"The spread of {name}", spread)
        doubted = [name for name in self.doubt.names if name != SHAPE] if self.doubt else []
        for name in (*self.spreads, *self.uncertain, *doubted):
            require_choice("coefficient", name, self.coefficients)

    @abstractmethod
    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure) for a swing [K], the model's temperature [°C] and a heating time [s]."""

    def log_life(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return `log_cycles` with the heating time held at `heating_limit`."""
        if self.heating_limit < math.inf:
            heating_time = np.minimum(heating_time, self.heating_limit)
        return self.log_cycles(swing, temperature, heating_time)

    def cycles_to_failure(self, swing: ArrayLike, minimum: ArrayLike, heating_time: ArrayLike) -> Floats:
        """Return the cycles to failure for a swing [K] up from a minimum [°C], heated for a time [s]."""
        swing, minimum, heating_time = (np.asarray(value, dtype=float) for value in (swing, minimum, heating_time))
        if not (np.all(swing >= 0) and np.all(minimum > -273) and np.all(heating_time > 0)):
            raise InputError("A cycle needs a swing from 0 K, a minimum above -273 °C and a heating time above 0 s.")
        with np.errstate(divide="ignore", over="ignore"):
            return np.exp(self.log_life(swing, minimum + self.uses_mean * swing / 2, heating_time))

    def temperature_of(self, cycles: Cycles) -> FloatArray:
        """Return the temperature of each cycle that this model takes [°C]."""
        return cycles.mean if self.uses_mean else cycles.minimum

    def stated_temperature(self, cycles: Cycles) -> FloatArray:
        """Return the temperature of each cycle that its tested range speaks of [°C]."""
        return self.temperature_of(cycles)

    @property
    def only_for_silicon(self) -> bool:
        """Whether it is known to describe silicon chips, and not SiC."""
        return False

    def for_diode(self) -> Self:
        """Return the model for a diode, where the source tells it from a transistor."""
        return self

    @property
    def coefficients(self) -> dict[str, float]:
        """The model's own numbers by name."""
        return {name: value for name, value in vars(self).items() if name not in LifetimeModel.__dataclass_fields__}

    def with_coefficients(self, values: Mapping[str, Floats]) -> Self:
        """Return a copy with other coefficients. They may be arrays, and are not checked."""
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), **values)
        return changed

    @property
    def uncertain(self) -> tuple[str, ...]:
        """The coefficients that differ from one simulated device to the next."""
        joint = self.covariance.names if self.covariance else ()
        return (*joint, *(name for name, spread in self.spreads.items() if spread and name not in joint))

    def shifted(self, shifts: Mapping[str, Floats]) -> dict[str, Floats]:
        """Return some coefficients moved by errors of a `Covariance`, where that of `a` is in its logarithm."""
        nominal = self.coefficients
        return {
            name: nominal[name] * np.exp(own) if name == "a" else nominal[name] + own for name, own in shifts.items()
        }

    def draw(self, normals: FloatArray) -> dict[str, Floats]:
        """Return the uncertain coefficients that standard normals stand for, one row of them for each."""
        nominal = self.coefficients
        drawn: dict[str, Floats] = {}
        if self.covariance:
            root = np.linalg.cholesky(self.covariance.matrix)
            shifts = np.einsum("ij,j...->i...", root, normals[: len(root)])
            drawn = self.shifted(dict(zip(self.covariance.names, shifts, strict=True)))
        for name, normal in list(zip(self.uncertain, normals, strict=True))[len(drawn) :]:
            drawn[name] = nominal[name] * factor(self.spreads[name], normal)
        return drawn
