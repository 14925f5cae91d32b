"""A lifetime model that is a vendor's power-cycling curve."""

from dataclasses import dataclass, field

import numpy as np

from relialib.base.units import KELVIN, FloatArray, Floats, read_only
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import LifetimeModel, TestedRange

SHARE_OF_SWING = {"minimum": 0.0, "mean": 0.5, "maximum": 1.0}  # by which each temperature lies above the minimum


@dataclass(frozen=True, eq=False)
class Curves:
    """Cycles to failure over the swing, with one curve for each temperature.

    Attributes
    ----------
    log_swings : array
        The natural logarithms of the swings [K], rising.
    log_cycles : array
        The natural logarithm of the cycles to failure, with a row for each curve and a column for each swing.
    temperatures : tuple of float
        The temperature of each curve, rising [°C]. Empty if the vendor gives none.
    kind : {"minimum", "mean", "maximum"}
        Which of a cycle's temperatures those are.
    heating_time : float or None
        The heating time of the tests, where the vendor gives it [s].
    tested_swing : tuple of float
        The range of swings that every curve covers [K].
    warnings : tuple of str
        A sentence on each part of their file that is not used.
    """

    log_swings: FloatArray
    log_cycles: FloatArray
    temperatures: tuple[float, ...] = ()
    kind: str = "minimum"
    heating_time: float | None = None
    tested_swing: tuple[float, float] = TestedRange().swing
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        read_only(self.log_swings)
        read_only(self.log_cycles)


@dataclass(frozen=True, kw_only=True, repr=False)
class TableModel(LifetimeModel):
    """A lifetime model that interpolates in the power-cycling curves from a vendor::

        N_f = a · curves(ΔT, T) · heating factor(t_on)

    Between the points, and beyond them, ln N_f follows straight lines against ln ΔT, 1 / T and ln t_on. Those are
    the axes on which a power law and Arrhenius' law are straight, so two points give such a law back exactly.

    Attributes
    ----------
    a : float
        A factor on the curves' cycles.
    curves : Curves
        The cycles to failure over the swing ΔT [K], at one or more temperatures T [°C].
    heating_times : tuple of float
        The heating times t_on of a correction, rising [s]. Without any, the heating time has no effect.
    heating_factors : tuple of float
        The factor on the life at each.

    Examples
    --------
    From 30 to 60 K this life falls by a factor of 16, so it does so again from 60 to 120 K.

    >>> curves = Curves(log_swings=np.log([30, 60]), log_cycles=np.log([[16e6, 1e6]]))
    >>> round(TableModel(curves=curves).cycles_to_failure(swing=120, minimum=25, heating_time=2))
    62500
    """

    name = "your own curve"

    a: float = 1.0
    curves: Curves = field(default_factory=lambda: Curves(np.array([0.0, 1.0]), np.zeros((1, 2))))
    heating_times: tuple[float, ...] = ()
    heating_factors: tuple[float, ...] = ()

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln N_f for a swing [K], a minimum temperature [°C] and a heating time [s]."""
        curves = self.curves
        left, along = _segment(curves.log_swings, np.log(np.maximum(swing, 1e-300)))  # A zero has no logarithm.

        def on_curve(row: np.ndarray | int) -> FloatArray:
            return np.asarray((1 - along) * curves.log_cycles[row, left] + along * curves.log_cycles[row, left + 1])

        if len(curves.temperatures) > 1:
            kelvin = temperature + SHARE_OF_SWING[curves.kind] * swing + KELVIN
            # -1 / T rises with T, as the nodes must.
            colder, warmth = _segment(-1 / (np.array(curves.temperatures) + KELVIN), -1 / kelvin)
            log_life = (1 - warmth) * on_curve(colder) + warmth * on_curve(colder + 1)
        else:
            log_life = on_curve(0)
        if self.heating_times:
            heating = piecewise_linear(np.log(self.heating_times), np.log(self.heating_factors), np.log(heating_time))
            log_life = log_life + heating
        return np.asarray(log_life + np.log(self.a))

    @property
    def coefficients(self) -> dict[str, float]:
        """The factor on the curves."""
        return {"a": self.a}

    def stated_temperature(self, cycles: Cycles) -> FloatArray:
        """Return the minimum, mean or maximum of each cycle, whichever the curves are labelled with [°C]."""
        return cycles.minimum + SHARE_OF_SWING[self.curves.kind] * cycles.swing


def piecewise_linear(nodes: FloatArray, values: FloatArray, at: Floats) -> FloatArray:
    """Interpolate linearly between points. Unlike `np.interp`, extend the first and last segments beyond them."""
    left, along = _segment(nodes, at)
    return np.asarray((1 - along) * values[left] + along * values[left + 1])


def _segment(nodes: FloatArray, at: Floats) -> tuple[np.ndarray, FloatArray]:
    """Return the node to the left of each value, and how far the value lies towards the next: 0 to 1 between them."""
    left = np.clip(np.searchsorted(nodes, at) - 1, 0, len(nodes) - 2)
    return left, (at - nodes[left]) / (nodes[left + 1] - nodes[left])
