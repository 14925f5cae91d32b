"""Shorter steps for a sampled signal, without inventing detail."""

import numpy as np

from relialib.base.units import FloatArray


def subdivide_means(means: FloatArray, parts: int) -> FloatArray:
    """Divide each step into parts that follow a continuous curve, and keep the step's mean.

    Straight lines would take energy from a bright hour and give it to its neighbours. So each step becomes the
    parabola that has the step's mean, and meets its neighbours at the edges.

    Parameters
    ----------
    means : array
        The mean of each step. None may be negative.
    parts : int
        The number of parts in each step.

    Returns
    -------
    array
        The mean of each part. None is negative.

    Examples
    --------
    >>> subdivide_means(np.array([0.0, 60.0, 0.0]), parts=3).round(1)
    array([ 0. ,  0. ,  0. , 46.7, 86.7, 46.7,  0. ,  0. ,  0. ])
    """
    # The value at each edge is that of the cubic with the means of the two steps on either side. Holding it within
    # three times the nearer means keeps the parabolas above zero.
    padded = np.pad(means, 2, mode="edge")
    before, after = padded[1:-2], padded[2:-1]
    edges = np.clip((7 * (before + after) - padded[:-3] - padded[3:]) / 12, 0, 3 * np.minimum(before, after))
    # Two parabolas of zero mean, which are 1 at one edge and 0 at the other. Their integrals give each part's mean.
    x = np.linspace(0, 1, parts + 1)
    left, right = parts * np.diff(x * (1 - x) ** 2), parts * np.diff(x**2 * (x - 1))
    fine = means[:, None] + np.outer(edges[:-1] - means, left) + np.outer(edges[1:] - means, right)
    return np.maximum(fine.ravel(), 0)


def subdivide_linearly(values: FloatArray, parts: int) -> FloatArray:
    """Divide each step into parts that lie on straight lines between the middles of the steps."""
    padded = np.pad(values, 1, mode="edge")
    from_middle = (np.arange(parts) + 0.5) / parts - 0.5  # of each part, in steps
    first_half = np.outer(values - padded[:-2], np.minimum(from_middle, 0))
    return np.ravel(values[:, None] + first_half + np.outer(padded[2:] - values, np.maximum(from_middle, 0)))
