"""Thermal networks from what is at hand: Foster terms from a Zth curve, and a Cauer ladder from Foster terms."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import hessenberg
from scipy.optimize import least_squares

from relialib.base.errors import InputError, finite_series, require_whole
from relialib.base.units import FloatArray
from relialib.electrothermal.thermal.foster import Foster

SLOWEST_TERM = 1 / 2  # of the last time, so that a term has made 86 % of its rise when the curve ends
FASTEST_TERM = 1 / 5  # of the first time, so that a term has made at most 99 % of its rise when the curve begins
LARGEST_LATE_RISE = 0.04  # over the second half of a curve that has settled
LARGEST_FINAL_ERROR = 0.05  # of a fit, over that half
LARGEST_ERROR = 0.1  # of a fit, as a root mean square over the whole curve


def fit_foster(time: ArrayLike, impedance: ArrayLike, terms: int = 4) -> Foster:
    """Return the Foster network that best fits a heating curve, such as a datasheet's Zth curve.

    The error is relative, so that the first milliseconds weigh as much as the steady state. Many sets of terms fit
    almost equally well, so trust their sum and not any one of them. No term is slower or faster than the curve can
    show. A curve that has not settled gives a warning, and so does a fit that misses the curve, as too few terms do.

    Parameters
    ----------
    time : array_like
        Time since the loss was switched on [s].
    impedance : array_like
        The temperature rise for each watt at those times [K/W].
    terms : int
        How many terms to fit, from 1 to 10.

    Returns
    -------
    Foster
        The network, with its fastest term first.

    References
    ----------
    Song 2025, eq. (3).

    Examples
    --------
    >>> time = np.geomspace(0.001, 10, 30)
    >>> curve = rl.Foster([0.2, 0.3], [0.01, 0.5]).impedance(time)
    >>> rl.fit_foster(time, curve, terms=2).resistances.round(3)
    array([0.2, 0.3])
    """
    network, faults = fit_with_faults(time, impedance, terms)
    for fault in faults:
        warnings.warn(fault, stacklevel=2)
    return network


def rising_part(time: ArrayLike, impedance: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return a Zth curve without its start: the point at time zero, and any before the impedance leaves zero."""
    time = finite_series("time", time)
    impedance = finite_series("impedance", impedance)
    if len(time) != len(impedance):
        raise InputError(f"The curve has {len(time)} times, but {len(impedance)} impedances.")
    if np.any(time < 0):
        raise InputError("A Zth curve needs times above zero. Leave out the samples before the step.")
    # Every network passes through the origin, and a zero has no relative error.
    started = time >= time[(time > 0) & (impedance > 0)].min(initial=np.inf)
    if not started.any() or np.any(impedance[started] <= 0):
        raise InputError("A Zth curve needs impedances above zero. Leave out the samples before the step.")
    return time[started], impedance[started]


def fit_with_faults(time: ArrayLike, impedance: ArrayLike, terms: int) -> tuple[Foster, list[str]]:
    """Return what `fit_foster` does, and its warnings as sentences."""
    require_whole("terms", terms, 1, 10)
    time, impedance = rising_part(time, impedance)
    if len(np.unique(time)) < 2 * terms:
        raise InputError(f"{terms} terms need at least {2 * terms} different times. Give more, or ask for fewer terms.")
    if impedance[time.argmax()] < impedance[time.argmin()]:
        raise InputError("The curve falls. Subtract a cooling curve from its first value to get the heating curve.")

    network = _best_fit(time, impedance, terms)
    faults = []
    errors = network.impedance(time) / impedance - 1
    final_error = np.median(errors[time >= time.max() / 2])
    overall_error = np.sqrt(np.mean(errors**2))
    if abs(final_error) > LARGEST_FINAL_ERROR or overall_error > LARGEST_ERROR:
        faults.append(
            f"The fit misses the curve by {overall_error:.0%} overall and by {final_error:+.0%} at its end, which "
            f"gives the resistance. Its number of terms, {terms}, may be too small, or the curve too noisy."
        )
    halfway, end = network.impedance([time.max() / 2, time.max()])
    late_rise = end / halfway - 1
    if late_rise > LARGEST_LATE_RISE:
        faults.append(
            f"The curve has not settled: it still rises by about {late_rise:.0%} in its second half. The fit holds up "
            f"to {time.max():g} s, and the true resistance may be far above its {network.resistance:.3g} K/W."
        )
    return network, faults


def to_cauer(network: Foster) -> tuple[FloatArray, FloatArray]:
    """Return the Cauer ladder with the same impedance as a Foster network. This undoes `Foster.from_cauer`.

    The terms' rates 1 / τ are rotated into a tridiagonal matrix, from which the rungs are read one by one. That keeps
    the digits which the textbook's continued fraction loses. Terms with the same time constant become one rung.

    Parameters
    ----------
    network : Foster
        The network to convert.

    Returns
    -------
    resistances : array
        From each node to the next [K/W], starting at the junction.
    capacitances : array
        Heat capacity of each node [J/K].

    Examples
    --------
    >>> rl.to_cauer(rl.Foster([0.5], [2.0]))
    (array([0.5]), array([4.]))
    """
    _, first, rung = np.unique(np.log(network.time_constants).round(9), return_index=True, return_inverse=True)
    rates = 1 / network.time_constants[first]
    slopes = np.bincount(rung, network.resistances) * rates  # K/J: how fast each term rises at first
    # The rotation turns this border of √slopes onto one axis, which makes the junction the ladder's first node.
    bordered = np.diag(np.append(0, rates))
    bordered[0, 1:] = bordered[1:, 0] = np.sqrt(slopes)
    ladder = hessenberg(bordered)[1:, 1:]
    capacitances = [1 / slopes.sum()]
    conductances = [ladder[0, 0] / slopes.sum()]
    for rate, coupling in zip(np.diag(ladder)[1:], np.diag(ladder, -1), strict=True):
        capacitances.append((conductances[-1] / coupling) ** 2 / capacitances[-1])
        conductances.append(rate * capacitances[-1] - conductances[-1])
    return 1 / np.array(conductances), np.array(capacitances)


def _best_fit(time: FloatArray, impedance: FloatArray, terms: int) -> Foster:
    """Fit the logarithms of the resistances and of the time constants, which keeps both positive."""

    def errors(logarithms: FloatArray) -> FloatArray:
        resistances, time_constants = np.exp(logarithms).reshape(2, -1)
        return np.asarray(Foster(resistances, time_constants).impedance(time) / impedance - 1)

    first_time, last_time, top = np.log([time.min(), time.max(), impedance.max()])
    fastest = first_time + np.log(FASTEST_TERM)
    slowest = last_time + np.log(SLOWEST_TERM)
    # A resistance may be anything from negligible (e⁻²⁵ of the curve's top) to e times that top.
    bounds = np.repeat([top - 25, fastest], terms), np.repeat([top + 1, slowest], terms)
    fastest_guess = min(first_time, (fastest + slowest) / 2)
    fits = []
    for offset in (0.1, 0.5, 0.9):  # Sums of exponentials have local minima, so start from three guesses.
        evenly_spread = fastest_guess + (slowest - fastest_guess) * (np.arange(terms) + offset) / terms
        guess = np.append(np.full(terms, top - np.log(terms)), evenly_spread)
        fits.append(least_squares(errors, guess, bounds=bounds, max_nfev=200))
    best = min(fits, key=lambda fit: fit.cost)
    resistances, time_constants = np.exp(best.x).reshape(2, -1)
    order = np.argsort(time_constants)
    return Foster(resistances[order], time_constants[order])
