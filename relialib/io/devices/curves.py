"""A datasheet's curves, each with its own points, gathered into tables."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.tables import Table

_CHORD = 0.2  # of a curve's length


class Curve:
    """Points traced from a plot. It goes on along the chord of its last part, as its last two points are noisy."""

    def __init__(self, along: Sequence[float], values: Sequence[float], *, from_origin: bool = False) -> None:
        if len(along) != len(values) or len({*along, *[0.0] * from_origin}) < 2:
            raise InputError(f"A curve needs two rows of equally many points; it has {len(along)} and {len(values)}.")
        points = np.abs([along, values])  # A diode's curve may be drawn in the third quadrant.
        points = points[:, np.lexsort(points[::-1])]
        self.along, self.values = np.pad(points, ((0, 0), (int(from_origin and points[0, 0] > 0), 0)))
        if self.along[0] == self.along[-1]:
            raise InputError("A curve needs at least two different points.")

    def __call__(self, at: ArrayLike) -> FloatArray:
        at, run = np.asarray(at, dtype=float), _CHORD * (self.along[-1] - self.along[0])
        slope = (self.values[-1] - np.interp(self.along[-1] - run, self.along, self.values)) / run
        return np.asarray(np.interp(at, self.along, self.values) + slope * np.maximum(at - self.along[-1], 0))


def family_table(curves: Mapping[float, Curve], what: str) -> Table:
    """Return curves over current, by their temperatures, as a table over temperature and current."""
    currents = _currents(list(curves.values()))
    return Table([sorted(curves), currents], [curves[at](currents) for at in sorted(curves)], what, ("°C", "A"))


def energy_table(curves: Mapping[tuple[float, float], Curve]) -> Table:
    """Return curves by voltage and temperature as a table over voltage, temperature and current.

    A voltage that lacks a temperature follows the trend at the voltage that has the most.
    """
    voltages, temperatures = (sorted({key[at] for key in curves}) for at in (0, 1))
    currents, fullest = _currents(list(curves.values())), Counter(key[0] for key in curves).most_common(1)[0][0]
    trend = family_table({at: curve for (voltage, at), curve in curves.items() if voltage == fullest}, "")

    def row(voltage: float, temperature: float) -> FloatArray:
        nearest = min((at for own, at in curves if own == voltage), key=lambda at: abs(at - temperature))
        wanted, known = trend(temperature, currents), trend(nearest, currents)
        return curves[voltage, nearest](currents) * np.divide(wanted, known, out=np.ones_like(known), where=known > 0)

    values = np.array([[row(voltage, at) for at in temperatures] for voltage in voltages])
    axes: list[ArrayLike] = [[0, *voltages], temperatures, currents]
    return Table(axes, np.pad(values, ((1, 0), (0, 0), (0, 0))), "the switching energy", ("V", "°C", "A"))


def _currents(curves: Sequence[Curve]) -> FloatArray:
    points = np.unique(np.concatenate([curve.along for curve in curves]))
    return np.append(points, points[-1] * (1 + 1e-7))  # This last piece has the chord's slope.
