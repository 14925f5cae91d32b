"""Operations on long arrays that several stages of reading share.

A column of a year at 1 s takes 250 MB, so on clean data no stage holds more than one such array of its own. That is why
the stages often compute in place.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relialib.base.units import FloatArray, IntArray

Mask: TypeAlias = NDArray[np.bool_]


def usual_step(times: FloatArray) -> float:
    """Return the median time between rows that differ in time [s], or NaN if none do."""
    steps = np.diff(times)
    np.abs(steps, out=steps)
    differing = np.count_nonzero(steps > 0)
    if not differing:
        return np.nan
    middle = np.count_nonzero(steps == 0) + (differing - 1) // 2
    if not (steps == steps[middle]).all():  # Even steps need no sorting.
        steps.partition(middle)
    return float(steps[middle])


def first_true(mask: Mask) -> int:
    """Return the index of the first true value, or 0 if there is none."""
    return int(np.argmax(mask))


def runs(mask: Mask) -> tuple[IntArray, IntArray]:
    """Return where each run of true values begins, and the index after its end.

    Examples
    --------
    >>> runs(np.array([False, True, True, False, True]))
    (array([1, 4]), array([3, 5]))
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def spanned(begins: IntArray, ends: IntArray, length: int) -> Mask:
    """Return a mask that is true from each begin up to its end. This is the inverse of `runs`."""
    if len(begins) == 0:
        return np.zeros(length, bool)
    edges = np.zeros(length + 1, np.int8)
    edges[begins] += 1
    edges[ends] -= 1
    return np.cumsum(edges[:-1], dtype=np.int8) > 0


def hold(values: FloatArray) -> int:
    """Give each missing value the last one before it, in place, and return how many got one.

    Examples
    --------
    >>> values = np.array([np.nan, 5, np.nan, 7])
    >>> hold(values), values.tolist()
    (1, [nan, 5.0, 5.0, 7.0])
    """
    missing = np.isnan(values)
    missing[: first_true(~missing) if not missing.all() else None] = False
    begins, ends = runs(missing)
    values[missing] = np.repeat(values[begins - 1], ends - begins)
    return int(np.count_nonzero(missing))


def line_ends(content: bytes) -> int:
    """Return how many lines end in some bytes, several times as quickly as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n")))


class Growing:
    """A column that arrives in blocks. Joining them at the end would hold it in memory twice."""

    def __init__(self, kind: type = float) -> None:
        self._kind = kind
        self._content = bytearray()

    def add(self, values: NDArray[Any]) -> None:
        """Append a block."""
        self._content += np.ascontiguousarray(values, self._kind).data

    def finish(self) -> NDArray[Any]:
        """Return all values without copying them, and keep no reference to them."""
        values: NDArray[Any] = np.frombuffer(self._content, self._kind)
        self._content = bytearray()
        return values
