"""A shortcut for many evaluations of a costly function whose logarithm is smooth."""

import math
from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from relialib.base.progress import progress
from relialib.base.units import FloatArray, IntArray

TOLERANCE = 2e-5  # relative error allowed at the checked points
CHECKS = 32
BATCH = 4096


def evaluate_smooth(function: Callable[[FloatArray], FloatArray], points: FloatArray) -> FloatArray:
    """Return a positive function at every column of standard normal points, computing it at only some.

    A polynomial is fitted to its logarithm at the outermost points and some typical ones, so the rest are
    interpolated. It is checked at the next outermost and at other typical points. Its degree rises until it passes;
    if that would save no work, every point is computed.
    """
    inputs, total = points.shape
    values = np.full(total, np.nan)
    order = np.argsort(-np.square(points).sum(axis=0))

    def compute(chosen: IntArray) -> FloatArray:
        missing = chosen[np.isnan(values[chosen])]
        values[missing] = function(points[:, missing])
        return values[chosen]

    def outer_and_typical(skip: int, count: int) -> IntArray:
        return np.union1d(order[skip : skip + count], np.arange(skip, skip + count))

    for degree in range(3, 9):
        size = math.comb(inputs + degree, degree) + CHECKS
        if 8 * size > total or size > 1500:
            break
        fitted, checked = outer_and_typical(0, size), outer_and_typical(size, CHECKS)
        if not all(np.all(np.isfinite(known) & (known > 0)) for known in (compute(fitted), compute(checked))):
            break
        weights = np.linalg.lstsq(_monomials(points[:, fitted], degree).T, np.log(values[fitted]))[0]
        if np.all(abs(_polynomial(weights, points[:, checked], degree) - np.log(values[checked])) < TOLERANCE):
            return np.where(np.isnan(values), np.exp(_polynomial(weights, points, degree)), values)
    with progress(total, "MC-SDP") as advance:
        for batch in np.array_split(np.arange(total), total // 256 + 1):
            compute(batch)
            advance(len(batch))
    return values


def _monomials(points: FloatArray, degree: int) -> FloatArray:
    scaled = points / 3
    terms: dict[tuple[int, ...], FloatArray] = {(): np.ones(points.shape[1])}
    for power in range(1, degree + 1):
        for factors in combinations_with_replacement(range(len(points)), power):
            terms[factors] = terms[factors[:-1]] * scaled[factors[-1]]
    return np.array(list(terms.values()))


def _polynomial(weights: FloatArray, points: FloatArray, degree: int) -> FloatArray:
    batches = (points[:, begin : begin + BATCH] for begin in range(0, points.shape[1], BATCH))
    return np.concatenate([np.einsum("t,tp->p", weights, _monomials(batch, degree)) for batch in batches])
