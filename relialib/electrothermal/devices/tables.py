"""Tables of a device's characteristics, read by straight lines between and beyond their points."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series
from relialib.base.units import FloatArray


class Table:
    """Values on a grid, with one axis for each dimension. An axis of one point means no dependence."""

    def __init__(self, axes: Sequence[ArrayLike], values: ArrayLike) -> None:
        self.axes = [finite_series("A table's axis", axis) for axis in axes]
        if any(len(axis) == 0 or np.any(np.diff(axis) <= 0) for axis in self.axes):
            raise InputError("A table's axes need points in rising order, none of them twice.")
        shape = tuple(len(axis) for axis in self.axes)
        try:
            self.values = np.asarray(values, dtype=float)
        except ValueError:
            raise InputError(f"A table with axes of {shape} points has rows of unequal length.") from None
        if self.values.shape != shape or not np.isfinite(self.values).all():
            raise InputError(f"A table with axes of {shape} points needs as many numbers; it has {self.values.shape}.")

    def __call__(self, *coordinates: ArrayLike) -> FloatArray:
        """Return the value at a coordinate on each axis. Only one coordinate may be an array."""
        if sum(np.ndim(coordinate) > 0 for coordinate in coordinates) > 1:
            raise InputError("A table is read along one axis at a time; give single numbers for the others.")
        values = self.values
        along = sorted(range(len(self.axes)), key=lambda axis: np.ndim(coordinates[axis]))
        values = values.transpose(along)
        for axis in along:
            values = _interpolate(self.axes[axis], values, np.asarray(coordinates[axis], dtype=float))
        return np.asarray(values)


def _interpolate(axis: FloatArray, values: FloatArray, at: FloatArray) -> FloatArray:
    if len(axis) == 1:
        return np.asarray(values[0] + np.zeros_like(at))
    below = np.searchsorted(axis[1:-1], at)
    slopes = (np.diff(values, axis=0).T / np.diff(axis)).T
    return np.asarray(values[below] + slopes[below] * (at - axis[below]))
