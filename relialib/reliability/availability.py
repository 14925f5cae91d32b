"""The share of time that a repairable system is down."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from relialib.base.errors import InputError, require_number, require_positive
from relialib.base.units import FloatArray
from relialib.reliability.distributions import LifeDistribution


def unavailability(life: LifeDistribution, time: ArrayLike, repair_time: float) -> FloatArray:
    """Return the share of time that a system is under repair, at each age.

    With the failure rate λ and the repair rate μ = 1 / repair_time::

        U = λ / (λ + μ)

    A repair is taken to leave the system as old as it was, so λ is the hazard at that age.

    Parameters
    ----------
    life : LifeDistribution
        The system's.
    time : array
        Ages [years].
    repair_time : float
        The mean time that a repair takes [years].

    Returns
    -------
    array
        Unavailability, from 0 to 1.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eq. (1).

    Examples
    --------
    >>> print(rl.unavailability(rl.Exponential(rate=0.1), time=5, repair_time=0.01).round(4))
    0.001
    """
    require_positive("repair_time", repair_time)
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(1 / (1 + 1 / (life.hazard(time) * repair_time)))


def age_at_unavailability(life: LifeDistribution, limit: float, repair_time: float) -> float:
    """Return the first age at which a system's `unavailability` reaches a limit.

    Parameters
    ----------
    life : LifeDistribution
        The system's.
    limit : float
        The share of time that it may be down, from 0 to 1.
    repair_time : float
        The mean time that a repair takes [years].

    Returns
    -------
    float
        Age [years]. It is 0 if the system starts at the limit or above, and infinite if it never gets there.

    Examples
    --------
    >>> round(rl.age_at_unavailability(rl.Weibull(shape=2, scale=10), limit=0.001, repair_time=0.01), 1)
    5.0
    """
    require_number("limit", limit)
    if not 0 < limit < 1:
        raise InputError(f"limit is a share of the time between 0 and 1, not {limit:g}: 0.1 % is 0.001.")
    # A hazard may fall again, so the first crossing is bracketed on a fine grid.
    ages = np.append(0, np.geomspace(1e-9, 1e15, 5000))
    reached = unavailability(life, ages, repair_time) >= limit
    if reached[0] or not reached.any():
        return 0.0 if reached[0] else np.inf
    first = np.argmax(reached)
    return float(brentq(lambda age: unavailability(life, age, repair_time) - limit, ages[first - 1], ages[first]))
