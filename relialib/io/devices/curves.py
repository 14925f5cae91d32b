"""A datasheet's curves, each with its own points, gathered into tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.tables import Table

_LAST_PART = 0.2  # the share of a curve that gives its slope beyond its end


class Curve:
    """Points traced from a plot, with straight lines between them. `from_origin` adds the point (0, 0).

    Beyond its end a curve keeps the mean slope of its last part, as its last two points alone are noisy.
    """

    def __init__(self, along: Sequence[float], values: Sequence[float], *, from_origin: bool = False) -> None:
        distinct = {0.0, *along} if from_origin else set(along)
        if len(along) != len(values) or len(distinct) < 2:
            raise InputError(f"A curve needs two rows of equally many points; it has {len(along)} and {len(values)}.")
        # A diode's curve may be drawn in the third quadrant.
        points = sorted((abs(x), abs(y)) for x, y in zip(along, values, strict=True))
        if from_origin and points[0][0] > 0:
            points.insert(0, (0, 0))
        self.along, self.values = np.transpose(points)
        if self.along[0] == self.along[-1]:
            raise InputError("A curve needs at least two different points.")

    def __call__(self, at: ArrayLike) -> FloatArray:
        run = _LAST_PART * (self.along[-1] - self.along[0])
        slope = (self.values[-1] - np.interp(self.along[-1] - run, self.along, self.values)) / run
        at = np.asarray(at, dtype=float)
        return np.asarray(np.interp(at, self.along, self.values) + slope * np.maximum(at - self.along[-1], 0))


def family_table(curves: Mapping[float, Curve], what: str) -> Table:
    """Return curves over current, by their temperatures, as a table over temperature and current."""
    temperatures = sorted(curves)
    currents = _currents(curves.values())
    values = [curves[temperature](currents) for temperature in temperatures]
    return Table([temperatures, currents], values, what, units=("°C", "A"))


def energy_table(curves: Mapping[tuple[float, float], Curve]) -> Table:
    """Return curves over current, by voltage and temperature, as a table over voltage, temperature and current.

    A missing curve is made from the one at the same voltage and the nearest temperature. That is scaled as the
    energy changes between the two temperatures at the voltage that has the most curves.
    """
    families: dict[float, dict[float, Curve]] = defaultdict(dict)
    for (voltage, temperature), curve in curves.items():
        families[voltage][temperature] = curve
    trend = family_table(max(families.values(), key=len), "")
    voltages = sorted(families)
    temperatures = sorted({temperature for _, temperature in curves})
    currents = _currents(curves.values())

    def energies(voltage: float, temperature: float) -> FloatArray:
        nearest = min(families[voltage], key=lambda other: abs(other - temperature))
        known = trend(nearest, currents)
        ratio = np.divide(trend(temperature, currents), known, out=np.ones_like(known), where=known > 0)
        return curves[voltage, nearest](currents) * ratio

    values = np.array([[energies(voltage, temperature) for temperature in temperatures] for voltage in voltages])
    values = np.insert(values, 0, 0, axis=0)  # No voltage takes no energy.
    return Table([[0, *voltages], temperatures, currents], values, "the switching energy", units=("V", "°C", "A"))


def _currents(curves: Iterable[Curve]) -> FloatArray:
    """Return every curve's currents, and one just beyond them, from which a table takes the slope beyond its end."""
    points = np.unique(np.concatenate([curve.along for curve in curves]))
    return np.append(points, points[-1] * (1 + 1e-7))
