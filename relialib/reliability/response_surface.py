"""A response surface: a polynomial that is fitted to a few runs of a slow model, and then takes its place."""

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series, require_whole
from relialib.base.units import FloatArray


class ResponseSurface:
    """The least-squares polynomial in two inputs through some values. Call it with x and y to evaluate it.

    Parameters
    ----------
    x, y : array
        The two inputs at each point, in any units.
    values : array
        The model's result at each point.
    degree : int
        The highest sum of the powers of x and y in a term, from 1 to 10.

    Attributes
    ----------
    residuals : array
        Each value minus the polynomial at its point.

    References
    ----------
    Song 2025 (doi:10.1109/TPEL.2025.3530148), eqs. (10) and (11).

    Examples
    --------
    Three points of the plane 1 + 2x + 3y:

    >>> plane = ResponseSurface(x=[0, 1, 0], y=[0, 0, 1], values=[1, 3, 4], degree=1)
    >>> print(plane(1, 1).round(3), plane.gradient(1, 1).round(3))
    6.0 [2. 3.]
    """

    def __init__(self, x: ArrayLike, y: ArrayLike, values: ArrayLike, degree: int) -> None:
        x, y, values = finite_series("x", x), finite_series("y", y), finite_series("values", values)
        require_whole("degree", degree, 1, 10)
        if not len(x) == len(y) == len(values) > 0:
            raise InputError(f"A surface needs as many x, y and values; it has {len(x)}, {len(y)} and {len(values)}.")
        self._centre = (x.mean(), y.mean())
        self._span = (np.ptp(x) or 1.0, np.ptp(y) or 1.0)
        is_term = np.add.outer(range(degree + 1), range(degree + 1)) <= degree  # by the powers of x and of y
        columns = polynomial.polyvander2d(*self._scaled(x, y), [degree, degree])[:, is_term.ravel()]
        solution, _, rank, _ = np.linalg.lstsq(columns, values)
        if rank < is_term.sum():
            raise InputError(f"These points do not settle a polynomial of degree {degree}. Add some, or lower it.")
        self._coefficients = np.zeros(is_term.shape)
        self._coefficients[is_term] = solution
        self.residuals = values - self(x, y)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """Return the polynomial's value at points (x, y)."""
        return np.asarray(polynomial.polyval2d(*self._scaled(x, y), self._coefficients))

    def gradient(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """Return the polynomial's slopes.

        Parameters
        ----------
        x, y : array
            The points.

        Returns
        -------
        array
            The derivative by x and that by y, along a new first axis.
        """
        slopes = [polynomial.polyder(self._coefficients, scl=1 / self._span[axis], axis=axis) for axis in (0, 1)]
        return np.array([polynomial.polyval2d(*self._scaled(x, y), slope) for slope in slopes])

    def _scaled(self, x: ArrayLike, y: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Return the inputs centred and within ±1. Powers of, say, raw watts would swamp the other terms."""
        xs, ys = np.broadcast_arrays(x, y)
        return (xs - self._centre[0]) / self._span[0], (ys - self._centre[1]) / self._span[1]
