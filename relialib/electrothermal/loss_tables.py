"""Look-up tables over power and temperature, so that a year costs no more loss calculations than an hour."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from relialib.base.compiled import kernel
from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.operating_points import Corners, OperatingPoints

TEMPERATURES = np.arange(-75.0, 401.0, 25.0)  # °C of the rows; datasheets give their values at multiples of 25
COLDEST, HOTTEST = TEMPERATURES[[0, -1]]
SPACING = TEMPERATURES[1] - TEMPERATURES[0]  # K
POWER_STEPS = 128  # from zero to the largest power


@dataclass(frozen=True, eq=False)
class LossTables:
    """Tables for a converter whose power alone tells its losses. `PointTables` are for any other.

    Each table has the axes part, temperature and power.

    Attributes
    ----------
    powers : array
        The evenly spaced powers of the last axis [W].
    loss : array
        The loss in one device, as its mean over a line period [W].
    swing : array
        From the junction's lowest to its highest temperature within a line period [K].
    dip : array
        From that lowest temperature up to the mean [K].
    """

    powers: FloatArray
    loss: FloatArray
    swing: FloatArray
    dip: FloatArray

    def locate(self, points: OperatingPoints) -> Corners:
        """Return the two powers of the table around each point's power."""
        position = (points.power - self.powers[0]) / (self.powers[1] - self.powers[0])
        corners = Corners(np.empty((len(points), 2), np.int32), np.empty((len(points), 2)))
        _between_two(position, len(self.powers), corners.nodes, corners.weights)
        return corners

    def read(self, table: FloatArray, temperature: FloatArray, power: FloatArray) -> FloatArray:
        """Return one part's table at pairs of temperature [°C] and power [W]."""
        reader = RegularGridInterpolator((TEMPERATURES, self.powers), table, bounds_error=False, fill_value=None)
        return np.asarray(reader((temperature, power)))


def tabulate_losses(
    parts: Sequence[Part], lowest: float, highest: float, line_period: float | None = None
) -> LossTables:
    """Return the tables for powers from lowest to highest [W], with the swings if there is a line period [s]."""
    powers = power_nodes(lowest, highest)
    loss, swing, dip = np.zeros((3, len(parts), len(TEMPERATURES), len(powers)))
    for index, part in enumerate(parts):
        waveforms = loss_waveforms(part, powers, TEMPERATURES)
        loss[index] = waveforms.mean(axis=-1)
        if line_period:
            rise = part.device.network.periodic_rise(waveforms, line_period)
            swing[index] = np.ptp(rise, axis=-1)
            dip[index] = rise.mean(axis=-1) - rise.min(axis=-1)
    return LossTables(powers, loss, swing, dip)


def power_nodes(lowest: float, highest: float) -> FloatArray:
    """Return at least two evenly spaced powers [W] that include zero and span a range."""
    spacing = max(-lowest, highest, 1.0) / POWER_STEPS
    first = np.floor(min(lowest, 0) / spacing + 1e-9)  # The 1e-9 keeps a rounding error from adding a node.
    last = np.ceil(max(highest, 0) / spacing - 1e-9)
    return np.asarray(spacing * np.arange(first, max(last, first + 1) + 1))


def loss_waveforms(part: Part, powers: FloatArray, temperatures: FloatArray) -> FloatArray:
    """Return a part's loss [W] by temperature [°C], power [W] and angle within the line period."""
    return require_finite_loss(part, np.array([part.loss(powers, float(celsius)) for celsius in temperatures]))


def require_finite_loss(part: Part, loss: FloatArray) -> FloatArray:
    """Return a part's losses, refusing any that is not a number."""
    if not np.isfinite(loss).all():
        raise InputError(f"The loss of {part.name} ({part.device.name}) is not a number at some power or temperature.")
    return loss


@kernel
def _between_two(position: FloatArray, size: int, nodes: np.ndarray, weights: FloatArray) -> None:
    """Fill in the two nodes around each position on an axis, and their weights in a linear interpolation."""
    for sample in range(len(position)):
        left = min(max(int(position[sample]), 0), size - 2)
        share = position[sample] - left
        nodes[sample, 0], nodes[sample, 1] = left, left + 1
        weights[sample, 0], weights[sample, 1] = 1 - share, share
