"""What a converter is doing at each sample. In the simplest case that is one number, its power."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relialib.base.units import FloatArray, Floats


class PhaseState(NamedTuple):
    """The sine waves of a three-phase converter. Each field is an array over the samples, or one number for all."""

    current: Floats  # A RMS
    modulation: Floats  # the peak of the phase voltage over half the DC link
    angle: Floats  # rad from -π to π by which the current lags; beyond ±π/2, power flows into the DC link
    dc_voltage: Floats  # V
    frequency: Floats  # Hz

    @property
    def power(self) -> Floats:
        """The power out of the DC link [W]."""
        power: Floats = 3 / np.sqrt(8) * self.modulation * self.dc_voltage * self.current * np.cos(self.angle)
        return power


@dataclass(frozen=True, eq=False)
class OperatingPoints:
    """A series of operating points."""

    power: FloatArray  # W
    phases: PhaseState | None = None  # where the power alone does not tell the losses

    def __len__(self) -> int:
        return len(self.power)


class Corners(NamedTuple):
    """The nodes of a table that lie around each sample, and their weights. Both have a row for each sample."""

    nodes: np.ndarray
    weights: FloatArray
