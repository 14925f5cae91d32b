"""Bayerer et al., CIPS 2008, and Reigosa's variant of it."""

from dataclasses import dataclass, field

import numpy as np

from relialib.base.units import Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange


@dataclass(frozen=True, kw_only=True)
class Bayerer(LifetimeModel):
    """Novak 2021 (doi:10.1109/OJPEL.2021.3116070), eq. (2) and Table III, with the spreads of Reigosa 2015."""

    name = "Bayerer"

    a: float = 9.34e14
    beta1: float = -4.416  # swing
    beta2: float = 1285.0  # K; minimum temperature
    beta3: float = -0.463  # heating time
    beta4: float = -0.716  # bond current
    beta5: float = -0.761  # voltage class
    beta6: float = -0.5  # bond diameter
    bond_current: float = 12.5  # A in each bond
    voltage_class: float = 12.0  # hundreds of volts
    bond_diameter: float = 300.0  # µm

    spreads: dict[str, float] = field(default_factory=lambda: {"beta1": 0.05, "beta2": 0.20})
    tested: TestedRange = TestedRange(swing=(43, 130), heating_time=(1, 15))  # Lutz et al., EPE 2020

    @property
    def only_for_silicon(self) -> bool:
        return True

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure). The paper adds 273 to the minimum temperature, not 273.15."""
        build = self.a * self.bond_current**self.beta4 * self.voltage_class**self.beta5 * self.bond_diameter**self.beta6
        heating = self.beta3 * np.log(heating_time)
        total: Floats = self.beta1 * np.log(swing) + self.beta2 / (temperature + 273) + heating + np.log(build)
        return total


@dataclass(frozen=True, kw_only=True)
class CorrectedBayerer(Bayerer):
    """Bayerer's model at 1.5 s, times (t_on/1.5 s)^gamma: Reigosa 2015 (doi:10.1109/APEC.2015.7104787), eq. (2)."""

    name = "Bayerer with Reigosa's heating-time correction"

    gamma: float = -0.3

    tested: TestedRange = TestedRange(swing=(43, 130), heating_time=(0.1, 60))

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        return super().log_cycles(swing, temperature, 1.5) + self.gamma * np.log(heating_time / 1.5)


BAYERER = Bayerer()
REIGOSA = CorrectedBayerer()
