"""A lifetime model's error, taken from measured lives. `data/README.md` says whose they are, and how they got here."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtrit

from relialib.base.errors import InputError
from relialib.base.files import DATA
from relialib.base.units import Floats
from relialib.wearout.lifetime import LifetimeModel

NORMAL_95 = float(ndtri(0.95))  # a 90 % range ends this many standard deviations from its middle


def measured_lives() -> pd.DataFrame:
    """Return the power-cycling tests that come with the library, with a row for each tested module.

    Most are second-hand: they were read from the papers' figures and tables by others.

    Returns
    -------
    DataFrame
        Its columns are laboratory, source, condition, mechanism, swing (K), minimum (°C), heating time (s), cycles
        and failed.

    Examples
    --------
    >>> tests = measured_lives()
    >>> int(tests["failed"].sum()), tests["condition"].nunique(), tests["laboratory"].nunique()
    (127, 36, 4)
    """
    return _read_measured_lives().copy()


def prediction_errors(model: LifetimeModel) -> pd.Series:
    """Return how far a model misses the measured lives, once for each condition of the tests::

        r = ln(predicted / measured)

    A condition's r is the mean over its modules. The two tests that were stopped early are left out.

    Parameters
    ----------
    model : LifetimeModel
        What it says of the user's own module, such as its chip factor, is put back to the published value.

    Returns
    -------
    Series
        r by laboratory and condition. It is positive where the model promises too much.

    Examples
    --------
    >>> errors = prediction_errors(rl.BAYERER)
    >>> np.exp(errors.groupby("laboratory").mean()).round(2).to_dict()
    {'Aalborg': 1.34, 'Ghrabli': 0.54, 'SINTEF': 1.83, 'Semikron': 0.53}
    """
    published = model.with_coefficients({name: getattr(type(model), name) for name in model.module_coefficients})
    failures = _read_measured_lives().query("failed")
    predicted = published.cycles_to_failure(
        failures["swing (K)"], failures["minimum (°C)"], failures["heating time (s)"]
    )
    if not np.all(np.isfinite(predicted) & (predicted > 0)):
        raise InputError(f"The lifetime model ({model.name}) has no value at some of the measured conditions.")
    errors = pd.Series(np.log(predicted / failures["cycles"].to_numpy()), index=failures.index)
    return errors.groupby([failures["laboratory"], failures["condition"]]).mean()


@dataclass(frozen=True)
class ModelError:
    """The error of ln(life) that a lifetime model makes for a module which it has never seen.

    The error has two parts. A laboratory's mean stands for its module and its way of testing, and differs from one
    laboratory to the next. What is left varies within a laboratory, from one condition to the next.

    Attributes
    ----------
    bias : float
        The mean of the laboratories' means.
    between : float
        The standard deviation of those means.
    within : float
        The standard deviation of the conditions around their laboratory's mean.
    laboratories, conditions : int
        How many there were.

    Examples
    --------
    Nine times in ten, a module lasts from a fifth to five times what Bayerer's model says:

    >>> error = ModelError.of(prediction_errors(rl.BAYERER))
    >>> print(np.round([error.bias, error.between, error.within], 2))
    [-0.09  0.64  0.34]
    >>> print(error.life_factors().round(2))
    [0.22 5.56]
    """

    bias: float
    between: float
    within: float
    laboratories: int
    conditions: int

    @classmethod
    def of(cls, errors: pd.Series) -> "ModelError":
        """Split some errors into their two parts.

        Parameters
        ----------
        errors : Series
            From `prediction_errors`, for two laboratories or more.

        Returns
        -------
        ModelError
        """
        by_laboratory = errors.groupby("laboratory")
        means = by_laboratory.mean()
        if not 2 <= len(means) < len(errors):
            raise InputError("A model's error needs two laboratories or more, and more conditions than laboratories.")
        left = errors - by_laboratory.transform("mean")
        within = np.sqrt((left**2).sum() / (len(errors) - len(means)))
        return cls(float(means.mean()), float(means.std()), float(within), len(means), len(errors))

    def for_new_module(self, normal: Floats) -> Floats:
        """Return the error for a module from a further laboratory.

        With k laboratories, their mean is itself uncertain, so the variance is::

            between² · (1 + 1 / k) + within²

        As k is small, the error follows Student's t, with Satterthwaite's degrees of freedom.

        Parameters
        ----------
        normal : float or array
            Standard normal draws.

        Returns
        -------
        float or array
            ln(predicted / true) at the same probabilities.
        """
        between = self.between**2 * (1 + 1 / self.laboratories)
        within = self.within**2
        spread_of_variance = between**2 / (self.laboratories - 1) + within**2 / (self.conditions - self.laboratories)
        degrees = (between + within) ** 2 / spread_of_variance
        error: Floats = self.bias + np.sqrt(between + within) * stdtrit(degrees, ndtr(normal))
        return error

    def for_tested_module(self, normal: Floats) -> Floats:
        """Return the error for a module whose level is known from its own tests: the part within a laboratory.

        Parameters
        ----------
        normal : float or array
            Standard normal draws.

        Returns
        -------
        float or array
            ln(predicted / true) at the same probabilities.
        """
        error: Floats = self.within * stdtrit(self.conditions - self.laboratories, ndtr(normal))
        return error

    def life_factors(self) -> Floats:
        """Return the 90 % range of a new module's life.

        Returns
        -------
        array
            Its two ends, as factors on the predicted life.
        """
        return np.exp(-self.for_new_module(np.array([NORMAL_95, -NORMAL_95])))


@cache
def _read_measured_lives() -> pd.DataFrame:
    return pd.read_csv(DATA / "measured" / "power_cycling.csv", true_values=["yes"], false_values=["no"])
