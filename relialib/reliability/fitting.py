"""Maximum-likelihood fits of life distributions, and how well they fit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from relialib.base.errors import InputError, finite_series
from relialib.base.units import FloatArray
from relialib.reliability.distributions import TINY, Empirical, LifeDistribution, Lognormal, Weibull


def fit_weibull(failures: ArrayLike, suspensions: ArrayLike = ()) -> Weibull:
    """Return the two-parameter Weibull distribution under which some lives are most likely.

    The likelihood is highest at the shape β that solves the first line, and the scale follows from the second.
    The sums run over the ages t of all units, and r is the number of failures::

        Σ t^β ln t / Σ t^β - 1/β - mean(ln t of the failures) = 0
        scale = (Σ t^β / r)^(1/β)

    Parameters
    ----------
    failures : array
        Ages at which units failed [years, or any one unit].
    suspensions : array, optional
        Ages of the units that still worked when the test ended.

    Returns
    -------
    Weibull
        The fit, with its scale in the unit of the ages.

    Examples
    --------
    Ten of twenty units fail in a test of 500 hours: NIST's e-Handbook, Section 8.4.1.3.

    >>> rl.fit_weibull([54, 187, 216, 240, 244, 335, 361, 373, 375, 386], suspensions=[500] * 10)
    <Weibull: shape: 1.721; scale: 606.5>
    """
    log_failures = _log_lives("failures", failures)
    if len(log_failures) == 0:
        raise InputError("A Weibull fit needs failures, and there are none.")
    log_ages = np.concatenate([log_failures, _log_lives("suspensions", suspensions)])
    log_oldest = log_ages.max()
    log_ages -= log_oldest  # As shares of the greatest age, no power of an age can overflow.
    mean_log_failure = log_ages[: len(log_failures)].mean()
    if mean_log_failure > -1e-13:
        raise InputError("All failures are at one age and no unit is older, so the Weibull shape would be infinite.")

    def residual(shape: float) -> float:
        powers = np.exp(shape * log_ages)
        return float((powers * log_ages).sum() / powers.sum() - 1 / shape - mean_log_failure)

    low = -0.5 / mean_log_failure  # The residual rises with the shape, and is negative here.
    while residual(4 * low) < 0:
        low *= 4
    shape = float(brentq(residual, low, 4 * low, rtol=1e-12))
    log_scale = log_oldest + np.log(np.exp(shape * log_ages).sum() / len(log_failures)) / shape
    return Weibull(shape, float(np.exp(log_scale)))


def fit_lognormal(failures: ArrayLike) -> Lognormal:
    """Return the lognormal distribution under which some lives are most likely.

    Parameters
    ----------
    failures : array
        Ages at which units failed [years, or any one unit].

    Returns
    -------
    Lognormal
        Its median is the geometric mean of the ages, and its sigma the standard deviation of their logarithms.

    Examples
    --------
    >>> rl.fit_lognormal([10, 40])
    <Lognormal: median: 20; sigma: 0.6931>
    """
    log_failures = _log_lives("failures", failures)
    if len(log_failures) < 2 or np.ptp(log_failures) == 0:
        raise InputError("A lognormal fit needs failures at two ages or more.")
    return Lognormal(median=float(np.exp(log_failures.mean())), sigma=float(log_failures.std()))


@dataclass(frozen=True)
class GoodnessOfFit:
    """Two distances between a sample of lives and a distribution. Smaller is better.

    Attributes
    ----------
    kolmogorov_smirnov : float
        The largest gap between the two cumulative distributions, from 0 to 1.
    anderson_darling : float
        A distance that gives more weight to the tails. A fitted distribution of the right kind seldom exceeds 0.76.
    """

    kolmogorov_smirnov: float
    anderson_darling: float


def goodness_of_fit(lives: ArrayLike, distribution: LifeDistribution) -> GoodnessOfFit:
    """Return how far a sample of lives lies from a distribution.

    Parameters
    ----------
    lives : array
        Ages at failure [years]. All units must have failed.
    distribution : LifeDistribution
        Usually a fit to those lives.

    Returns
    -------
    GoodnessOfFit
        The Kolmogorov-Smirnov and the Anderson-Darling statistic.

    Examples
    --------
    A single life at the median: the sample's F jumps from 0 to 1 where the distribution's is 0.5.

    >>> rl.goodness_of_fit([40], rl.Normal(mean=40, deviation=10)).kolmogorov_smirnov
    0.5
    """
    ordered = Empirical(lives).lives
    count = len(ordered)
    failed = distribution.unreliability(ordered)
    middles = (np.arange(count) + 0.5) / count  # of the steps in the sample's cumulative distribution
    largest_gap = abs(failed - middles).max() + 0.5 / count
    log_tails = np.log(np.maximum(failed, TINY)) + distribution.log_reliability(ordered)[::-1]
    return GoodnessOfFit(float(largest_gap), anderson_darling=float(-count - 2 * (middles * log_tails).sum()))


def _log_lives(name: str, lives: ArrayLike) -> FloatArray:
    series = finite_series(name, lives)
    if np.any(series <= 0):
        index = int(np.argmax(series <= 0))
        raise InputError(f"{name} must be above zero, but index {index} is {series[index]:g}.")
    return np.log(series)
