"""The SKiM63 model of bond wires on sintered chips."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relialib.base.units import BOLTZMANN_EV, KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange


@dataclass(frozen=True, kw_only=True)
class Skim63(LifetimeModel):
    """Scheuermann et al., PEMD 2014. It gives the mean life, which is taken as the 50 % point."""

    name = "SKiM63"
    uses_mean = True

    a: float = 3.4368e14
    alpha: float = -4.923
    b1: float = -9.012e-3  # 1/K
    b0: float = 1.942
    c: float = 1.434
    gamma: float = -1.208
    activation_energy: float = 0.06606  # eV
    aspect_ratio: float = 0.31  # of the bond loop
    chip_factor: float = 1.0

    tested: TestedRange = TestedRange(heating_time=(0.07, 63), temperature=(32.5, 122))
    percentile: float | None = 50.0

    @property
    def only_for_silicon(self) -> bool:
        return True

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        loop = (self.b1 * swing + self.b0) * np.log(self.aspect_ratio)
        heating = np.log((self.c + heating_time**self.gamma) / (self.c + 1))
        arrhenius = self.activation_energy / BOLTZMANN_EV / (temperature + KELVIN)
        total: Floats = self.alpha * np.log(swing) + loop + heating + arrhenius + np.log(self.a * self.chip_factor)
        return total

    def for_diode(self) -> Self:
        """Return the model with the paper's factor for diodes."""
        return replace(self, chip_factor=0.6204)


SKIM63 = Skim63()
