"""Tables of a device's characteristics, and a note wherever one is extrapolated far beyond its points."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series
from relialib.base.units import FloatArray

LEAST_KEPT = 0.5  # An extrapolated value keeps at least this share of the value at the table's edge.
MARGIN = 1 / 3  # of an axis's span: how far it may be extrapolated without a note
TEMPERATURE_MARGINS = (25.0, 45.0)  # K, the least and the most: an axis may have one point, or padding at 1000 °C
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class Table:
    """Values on a grid, which are interpolated and extrapolated by straight lines.

    Parameters
    ----------
    axes : sequence of array_like
        The rising points of each axis. The values do not depend on an axis that has only one.
    values : array_like
        The values, with one dimension for each axis.
    what : str
        The values' name in a warning.
    units : sequence of str or None
        The unit of each axis. Beyond an axis in "°C", "A" or "V", a falling line is stopped short of zero. Give ""
        if the unit is not known, and None to have no warning either.
    steps : bool
        Whether a point may come twice, as a diode's threshold does.
    """

    def __init__(
        self,
        axes: Sequence[ArrayLike],
        values: ArrayLike,
        what: str = "",
        units: Sequence[str | None] = (),
        *,
        steps: bool = False,
    ) -> None:
        self.axes = [finite_series("A table's axis", axis) for axis in axes]
        self.what = what
        self.units = list(units or [None] * len(axes))
        for axis in self.axes:
            rises = np.diff(axis) >= 0 if steps else np.diff(axis) > 0
            if len(axis) == 0 or not rises.all():
                raise InputError("A table's axes need points in rising order, none of them twice.")
        shape = tuple(len(axis) for axis in self.axes)
        try:
            self.values = np.asarray(values, dtype=float)
        except ValueError:
            raise InputError(f"A table with axes of {shape} points has rows of unequal length.") from None
        if self.values.shape != shape or not np.isfinite(self.values).all():
            raise InputError(f"A table with axes of {shape} points needs as many numbers; it has {self.values.shape}.")
        if any(np.ptp(axis) == 0 and np.ptp(self.values, axis=index).any() for index, axis in enumerate(self.axes)):
            raise InputError("A table's axis has only one point, but several different values for it.")

    def __call__(self, *coordinates: ArrayLike) -> FloatArray:
        """Return the value at a coordinate on each axis. It is fast while at most one of them is an array."""
        if sum(np.ndim(coordinate) > 0 for coordinate in coordinates) > 1:
            return np.asarray(np.vectorize(self.__call__, otypes=[float])(*coordinates))
        array_last = sorted(range(len(self.axes)), key=lambda axis: np.ndim(coordinates[axis]))
        values = self.values.transpose(array_last)
        for axis in array_last:
            values = self._read_along(axis, values, np.asarray(coordinates[axis], dtype=float))
        return np.asarray(values)

    def _read_along(self, axis: int, grid: FloatArray, at: FloatArray) -> FloatArray:
        """Return a grid's values at coordinates on its first dimension, which is the table's axis of this number."""
        points = self.axes[axis]
        unit = self.units[axis]
        values = _interpolate(points, grid, at)
        if unit is None:
            return values
        for end, beyond in ((0, at < points[0]), (-1, at > points[-1])):
            # Zeros at an edge are how a file says that there is no loss on that side.
            if beyond.any() and np.any(grid[end]):
                note_read(self.what, unit, points, at[beyond])
                if unit:
                    least = _least_share(at, points[end], unit) * grid[end]
                    too_small = np.sign(grid[end]) * (values - least) < 0
                    values = np.where(beyond & too_small, least, values)
        return values


@contextmanager
def reads_beyond() -> Iterator[list[str]]:
    """Yield a list that gets a note for each table that is extrapolated far within the block."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def note_read(what: str, unit: str, points: ArrayLike, at: ArrayLike, margin: float | None = None) -> None:
    """Give `reads_beyond` a note if data that is given at some points is read more than a margin beyond them."""
    notes = _notes.get()
    if notes is None or not np.size(at):
        return
    low, high = float(np.min(points)), float(np.max(points))
    if margin is None and unit == "°C":
        margin = float(np.clip(MARGIN * (high - low), *TEMPERATURE_MARGINS))
    elif margin is None:
        margin = MARGIN * (high - low) if high > low else np.inf
    furthest = max(float(np.min(at)), float(np.max(at)), key=lambda end: max(low - end, end - high))
    if not low - margin <= furthest <= high + margin:
        span = f"at {low:g}" if low == high else f"from {low:g} to {high:g}"
        suffix = f" {unit}".rstrip()
        rounded = float(f"{furthest:.3g}")
        note = f"{what} is given only {span}{suffix}, but read at {rounded:g}{suffix}"
        if note not in notes:
            notes.append(note)


def _interpolate(points: FloatArray, values: FloatArray, at: FloatArray) -> FloatArray:
    """Interpolate along the first dimension. Unlike `np.interp`, go on in a straight line beyond the ends."""
    if len(points) == 1:
        return np.asarray(values[0] + np.zeros_like(at))
    widths = np.diff(points)
    slopes = (np.diff(values, axis=0).T / np.where(widths > 0, widths, np.inf)).T
    below = np.searchsorted(points[1:], at, side="right")
    return np.asarray(values[below] + slopes[np.minimum(below, len(widths) - 1)] * (at - points[below]))


def _least_share(at: FloatArray, edge: float, unit: str) -> float | FloatArray:
    """Return the share of an edge's value that is kept beyond it. A smaller current or voltage lowers it in step."""
    if unit == "°C":
        return LEAST_KEPT
    return LEAST_KEPT * np.clip(at / edge, 0, 1) if edge else 0.0
