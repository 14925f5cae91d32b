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

TEMPERATURES = np.arange(-75.0, 401.0, 25.0)  # °C; datasheets give their values at multiples of 25
POWER_STEPS = 128


@dataclass(frozen=True, eq=False)
class LossTables:
    """Each table has the axes part, temperature and power."""

    powers: FloatArray  # W, evenly spaced
    loss: FloatArray  # W in one device, over a line period
    swing: FloatArray  # K from valley to peak within a line period
    dip: FloatArray  # K from that valley up to the mean

    def locate(self, points: OperatingPoints) -> Corners:
        """Return the two powers around each point's."""
        position = (points.power - self.powers[0]) / (self.powers[1] - self.powers[0])
        corners = Corners(np.empty((len(points), 2), np.int32), np.empty((len(points), 2)))
        _between_two(position, len(self.powers), *corners)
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
        waveforms = require_finite_loss(part, np.array([part.loss(powers, float(row)) for row in TEMPERATURES]))
        loss[index] = waveforms.mean(axis=-1)
        if line_period:
            rise = part.device.network.periodic_rise(waveforms, line_period)
            swing[index], dip[index] = np.ptp(rise, axis=-1), rise.mean(axis=-1) - rise.min(axis=-1)
    return LossTables(powers, loss, swing, dip)


def power_nodes(lowest: float, highest: float) -> FloatArray:
    """Return evenly spaced powers [W] that hold zero and span a range."""
    spacing = max(-lowest, highest, 1.0) / POWER_STEPS
    first, last = np.floor(min(lowest, 0) / spacing + 1e-9), np.ceil(max(highest, 0) / spacing - 1e-9)
    return np.asarray(spacing * np.arange(first, max(last, first + 1) + 1))


def require_finite_loss(part: Part, loss: FloatArray) -> FloatArray:
    """Return a part's losses, refusing any that is not a number."""
    if not np.isfinite(loss).all():
        raise InputError(f"The loss of {part.name} ({part.device.name}) is not a number at some power or temperature.")
    return loss


@kernel
def _between_two(position: FloatArray, size: int, nodes: np.ndarray, weights: FloatArray) -> None:
    for sample in range(len(position)):
        left = min(max(int(position[sample]), 0), size - 2)
        nodes[sample, 0], nodes[sample, 1] = left, left + 1
        weights[sample, 0], weights[sample, 1] = 1 - (position[sample] - left), position[sample] - left
