"""What a converter is doing at each sample. In the simplest case that is one number, its power."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.units import FloatArray, Floats


class PhaseState(NamedTuple):
    """The sine waves of a three-phase converter. Each field is an array over the samples, or one number for all.

    Attributes
    ----------
    current : float or array
        RMS current of a phase [A].
    modulation : float or array
        The peak of the phase voltage over half the DC link's voltage.
    angle : float or array
        By how much the current lags the voltage, from -π to π [rad]. Beyond ±π/2, power flows into the DC link.
    dc_voltage : float or array
        Voltage of the whole DC link [V].
    frequency : float or array
        Frequency of the sine waves [Hz].
    """

    current: Floats
    modulation: Floats
    angle: Floats
    dc_voltage: Floats
    frequency: Floats

    @property
    def power(self) -> Floats:
        """The power out of the DC link [W]: 3 V I cos φ, where a phase's RMS voltage V is m V_dc / √8."""
        power: Floats = 3 / np.sqrt(8) * self.modulation * self.dc_voltage * self.current * np.cos(self.angle)
        return power


@dataclass(frozen=True, eq=False, repr=False)
class OperatingPoints(Displayed):
    """A series of operating points.

    Attributes
    ----------
    power : array
        The converter's power at each sample [W].
    phases : PhaseState or None
        Its currents and voltages, where the power alone does not tell the losses.
    """

    power: FloatArray
    phases: PhaseState | None = None

    def __len__(self) -> int:
        return len(self.power)

    def _facts(self) -> dict[str, str]:
        largest = np.abs(self.power).max(initial=0)
        return {"samples": f"{np.size(self.power):,}", "largest power": f"{largest:,.0f} W"}


class Corners(NamedTuple):
    """The nodes of a loss table around each sample, and their weights in its interpolation. A row is a sample."""

    nodes: np.ndarray
    weights: FloatArray
