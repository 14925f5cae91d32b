"""The models of Semikron's application note AN 21-001, revision 02."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relialib.base.units import BOLTZMANN, KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange

SIC_FACTOR = 0.33


@dataclass(frozen=True, kw_only=True)
class Semikron(LifetimeModel):
    """Life to 15 % failures. The exponent of the swing steepens below about 40 K, where strain turns elastic."""

    name = "Semikron AN 21-001"
    uses_mean = True

    a: float = 2.9e9
    alpha: float = -4.3
    knee: float = 40.0  # K
    activation_energy: float = 4.50e-20  # J
    c: float = 1.0
    gamma: float = -0.75
    chip_factor: float = 1.0  # 1 for IGBTs up to 1200 V, 0.65 for 1700 V IGBTs and CAL diodes, 0.33 for SiC

    tested: TestedRange = TestedRange(swing=(30, 120), heating_time=(0.04, 60))
    percentile: float | None = 15.0

    @property
    def only_for_silicon(self) -> bool:
        return self.chip_factor > SIC_FACTOR

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        log_swing = np.log(swing)
        elastic = np.exp((self.knee - swing) / 17) * (np.log(60) - log_swing)
        heating = np.log((self.c + heating_time**self.gamma) / (self.c + 2**self.gamma))
        arrhenius = self.activation_energy / BOLTZMANN / (temperature + KELVIN)
        total: Floats = self.alpha * log_swing + elastic + heating + arrhenius + np.log(self.a * self.chip_factor)
        return total

    def for_diode(self) -> Self:
        """Return the model with the note's factor for CAL diodes, unless the chip's factor is lower already."""
        return replace(self, chip_factor=min(self.chip_factor, 0.65))


SEMIKRON_BASEPLATE = Semikron()
SEMIKRON_NO_BASEPLATE = Semikron(c=0.38, gamma=-0.7)
SEMIKRON_SINTERED = Semikron(a=2.05e11, knee=38.0, activation_energy=2.54e-20, c=1.44, gamma=-1.21)
