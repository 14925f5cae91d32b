"""The LESIT model of modules from the 1990s."""

from dataclasses import dataclass

import numpy as np

from relialib.base.units import BOLTZMANN, KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange


@dataclass(frozen=True, kw_only=True)
class Lesit(LifetimeModel):
    """Coffin-Manson times Arrhenius, with LESIT's coefficients as others quote them. Heating time has no part."""

    name = "LESIT"
    uses_mean = True

    a: float = 302500.0
    alpha: float = -5.039
    activation_energy: float = 9.89e-20  # J

    tested: TestedRange = TestedRange(swing=(30, 80))

    @property
    def only_for_silicon(self) -> bool:
        return True

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        total: Floats = (
            self.alpha * np.log(swing) + self.activation_energy / BOLTZMANN / (temperature + KELVIN) + np.log(self.a)
        )
        return total


LESIT = Lesit()
