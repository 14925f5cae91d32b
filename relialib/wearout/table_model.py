"""A lifetime model that is a vendor's power-cycling curve."""

from dataclasses import dataclass, field

import numpy as np

from relialib.base.units import KELVIN, FloatArray, Floats, read_only
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import LifetimeModel, TestedRange

SHARE_OF_SWING = {"minimum": 0.0, "mean": 0.5, "maximum": 1.0}  # by which each temperature lies above the minimum


@dataclass(frozen=True, eq=False)
class Curves:
    """Cycles to failure over the swing, with a row for each temperature."""

    log_swings: FloatArray
    log_cycles: FloatArray
    temperatures: tuple[float, ...] = ()  # °C and rising; none if the file gives none
    kind: str = "minimum"  # which of a cycle's temperatures those are
    heating_time: float | None = None  # s, where the file says
    tested_swing: tuple[float, float] = TestedRange().swing  # K: what every row covers

    def __post_init__(self) -> None:
        read_only(self.log_swings)
        read_only(self.log_cycles)


@dataclass(frozen=True, kw_only=True)
class TableModel(LifetimeModel):
    """Straight lines in ln N against ln(swing), 1/T and ln(heating time), which go on beyond the points."""

    name = "your own curve"

    a: float = 1.0  # a factor on the curve's cycles
    curves: Curves = field(default_factory=lambda: Curves(np.array([0.0, 1.0]), np.zeros((1, 2))))
    heating_times: tuple[float, ...] = ()  # s, rising
    heating_factors: tuple[float, ...] = ()

    @property
    def coefficients(self) -> dict[str, float]:
        """The factor on the curve."""
        return {"a": self.a}

    def stated_temperature(self, cycles: Cycles) -> FloatArray:
        return cycles.minimum + SHARE_OF_SWING[self.curves.kind] * cycles.swing

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        curves = self.curves
        left, along = _segment(curves.log_swings, np.log(np.maximum(swing, 1e-300)))

        def on_row(row: np.ndarray | int) -> FloatArray:
            return np.asarray((1 - along) * curves.log_cycles[row, left] + along * curves.log_cycles[row, left + 1])

        if len(curves.temperatures) > 1:
            kelvin = temperature + SHARE_OF_SWING[curves.kind] * swing + KELVIN
            colder, warmer = _segment(-1 / (np.array(curves.temperatures) + KELVIN), -1 / kelvin)
            total = (1 - warmer) * on_row(colder) + warmer * on_row(colder + 1)
        else:
            total = on_row(0)
        if self.heating_times:
            total = total + piecewise_linear(
                np.log(self.heating_times), np.log(self.heating_factors), np.log(heating_time)
            )
        return np.asarray(total + np.log(self.a))


def _segment(nodes: FloatArray, at: Floats) -> tuple[np.ndarray, FloatArray]:
    """Return the node to the left of each value, and the way to the next as a share, which may lie beyond 0 to 1."""
    left = np.clip(np.searchsorted(nodes, at) - 1, 0, len(nodes) - 2)
    return left, (at - nodes[left]) / (nodes[left + 1] - nodes[left])


def piecewise_linear(nodes: FloatArray, values: FloatArray, at: Floats) -> FloatArray:
    """Interpolate linearly between points, and extrapolate the first and last segments."""
    left, along = _segment(nodes, at)
    return np.asarray((1 - along) * values[left] + along * values[left + 1])
