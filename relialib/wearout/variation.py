"""How uncertain a number is: as "x % variation" for one, or as a covariance for several that were fitted together."""

from dataclasses import dataclass

import numpy as np

from relialib.base.errors import InputError, require_number
from relialib.base.units import FloatArray, Floats

SIGMAS = 3.0  # "x % variation" is this many standard deviations of a normal distribution
WIDEST_VARIATION = 0.5  # Beyond this a normal factor turns negative often enough to be drawn.


def factor(variation: float, normal: Floats) -> Floats:
    """Return the factor on a nominal value that a random draw stands for.

    A variation of 5 % means that nearly all values, three standard deviations, lie within 5 % of the nominal one::

        factor = 1 + variation / 3 · normal

    Parameters
    ----------
    variation : float
        As a fraction: 5 % is 0.05.
    normal : float or array
        Draws from the standard normal distribution.

    Returns
    -------
    float or array
        The factor. It is at least 0.001, so that no draw changes a value's sign.

    Examples
    --------
    >>> factor(0.05, np.array([-3, 0, 3]))
    array([0.95, 1.  , 1.05])
    """
    return np.maximum(1 + variation / SIGMAS * normal, 1e-3)


def require_variation(name: str, variation: float) -> None:
    """Refuse a variation that is negative, or so wide that it was probably meant as a percentage."""
    require_number(name, variation, 0)
    if variation > WIDEST_VARIATION:
        raise InputError(f"{name} is a fraction of at most {WIDEST_VARIATION}, not {variation:g}: 5 % is 0.05.")


@dataclass(frozen=True, eq=False)
class Covariance:
    """The joint uncertainty of a lifetime model's coefficients.

    Coefficients that were fitted to the same tests do not err independently: a steeper exponent goes with a larger
    scale. Drawing each by itself would give far too wide a range of lives.

    Attributes
    ----------
    names : tuple of str
        The coefficients. The scale `a` enters as its natural logarithm.
    matrix : array
        Their covariance matrix, with a row and a column for each name.
    """

    names: tuple[str, ...]
    matrix: FloatArray

    def __post_init__(self) -> None:
        size = len(self.names)
        if self.matrix.shape != (size, size) or not np.allclose(self.matrix, self.matrix.T, atol=0):
            raise InputError(f"The covariance needs a symmetric matrix with a row for each of {', '.join(self.names)}.")
        try:
            np.linalg.cholesky(self.matrix)
        except np.linalg.LinAlgError:
            raise InputError("The covariance matrix is not positive definite. Give it with more digits.") from None
