"""Tables of a device's characteristics, read by straight lines between and beyond their points."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series
from relialib.base.units import FloatArray

LEAST_KEPT = 0.5  # of the value at the table's edge
MARGIN = 1 / 3  # of an axis's span
TEMPERATURE_MARGINS = (25.0, 45.0)  # K, the least and the most: an axis may have one point, or padding at 1000 °C
_found: ContextVar[list[str] | None] = ContextVar("beyond", default=None)


class Table:
    """Values on a grid, with one axis for each dimension. An axis of one point means no dependence.

    what: the values' name in a warning.
    units: of each axis; "" if it is not known, and None to have no warning. Beyond an axis in °C, A or V, a straight
        line is not followed down to nothing.
    steps: whether a point may come twice, as a diode's threshold does.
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
        self.what, self.units = what, list(units or [None] * len(axes))
        if any(len(axis) == 0 or np.any(np.diff(axis) < 0 if steps else np.diff(axis) <= 0) for axis in self.axes):
            raise InputError("A table's axes need points in rising order, none of them twice.")
        shape = tuple(len(axis) for axis in self.axes)
        try:
            self.values = np.asarray(values, dtype=float)
        except ValueError:
            raise InputError(f"A table with axes of {shape} points has rows of unequal length.") from None
        if self.values.shape != shape or not np.isfinite(self.values).all():
            raise InputError(f"A table with axes of {shape} points needs as many numbers; it has {self.values.shape}.")
        if any(np.ptp(axis) == 0 and np.ptp(self.values, axis=at).any() for at, axis in enumerate(self.axes)):
            raise InputError("A table's axis has only one point, but several different values for it.")

    def __call__(self, *coordinates: ArrayLike) -> FloatArray:
        """Return the value at a coordinate on each axis. It is fast while at most one of them is an array."""
        if sum(np.ndim(coordinate) > 0 for coordinate in coordinates) > 1:
            return np.asarray(np.vectorize(self.__call__, otypes=[float])(*coordinates))
        along = sorted(range(len(self.axes)), key=lambda axis: np.ndim(coordinates[axis]))
        values = self.values.transpose(along)
        for axis in along:
            points, at, unit = self.axes[axis], np.asarray(coordinates[axis], dtype=float), self.units[axis]
            values = _interpolate(points, edges := values, at)
            for end, beyond in ((0, at < points[0]), (-1, at > points[-1])) if unit is not None else ():
                # Zeros at an edge are how a file says that there is no loss on that side.
                if beyond.any() and np.any(edges[end]):
                    note_read(self.what, unit or "", points, at[beyond])
                    values = np.where(beyond, _kept(values, edges[end], at, points[end], unit), values)
        return np.asarray(values)


def _interpolate(axis: FloatArray, values: FloatArray, at: FloatArray) -> FloatArray:
    if len(axis) == 1:
        return np.asarray(values[0] + np.zeros_like(at))
    widths = np.diff(axis)
    slopes = (np.diff(values, axis=0).T / np.where(widths > 0, widths, np.inf)).T
    below = np.searchsorted(axis[1:], at, side="right")
    return np.asarray(values[below] + slopes[np.minimum(below, len(widths) - 1)] * (at - axis[below]))


def _kept(values: FloatArray, edge: FloatArray, at: FloatArray, point: float, unit: str | None) -> FloatArray:
    """Return values beyond an edge, with none under half the edge's. A smaller current or voltage lowers that limit."""
    if not unit:
        return values
    share = 1.0 if unit == "°C" else np.clip(at / point, 0, 1) if point else 0.0
    least = LEAST_KEPT * share * edge
    return np.where(np.sign(edge) * (values - least) < 0, least, values)


@contextmanager
def reads_beyond() -> Iterator[list[str]]:
    """Yield a list that gets a clause for each table that is read well beyond its points within the block."""
    token = _found.set(found := list[str]())
    try:
        yield found
    finally:
        _found.reset(token)


def note_read(what: str, unit: str, points: ArrayLike, at: ArrayLike, margin: float | None = None) -> None:
    """Tell `reads_beyond` where data that is given at some points is being read."""
    if (found := _found.get()) is None or not np.size(at):
        return
    low, high = float(np.min(points)), float(np.max(points))
    if margin is None:
        margin = MARGIN * (high - low)
        margin = float(np.clip(margin, *TEMPERATURE_MARGINS)) if unit == "°C" else margin or np.inf
    furthest = max(float(np.min(at)), float(np.max(at)), key=lambda end: max(low - end, end - high))
    if not low - margin <= furthest <= high + margin:
        given, unit = f"at {low:g}" if low == high else f"from {low:g} to {high:g}", f" {unit}".rstrip()
        clause = f"{what} is given only {given}{unit}, but read at {float(f'{furthest:.3g}'):g}{unit}"
        found += [clause] * (clause not in found)
