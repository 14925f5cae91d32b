"""The semiconductor model of Peyghami et al."""

from dataclasses import dataclass, field

import numpy as np

from relialib.base.units import KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange


@dataclass(frozen=True, kw_only=True)
class Peyghami(LifetimeModel):
    """Peyghami, eq. (14) and Table I. The paper gives no tested range; it is that of the models it draws on."""

    name = "Peyghami's eq. (14)"
    uses_mean = True

    a: float = 9.34e14
    alpha: float = -4.416
    beta: float = 1285.0  # K
    gamma: float = 0.3

    spreads: dict[str, float] = field(default_factory=lambda: dict.fromkeys(("a", "alpha", "beta", "gamma"), 0.05))
    tested: TestedRange = TestedRange(swing=(43, 130), heating_time=(0.1, 60))

    @property
    def only_for_silicon(self) -> bool:
        return True

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        heating = self.gamma * np.log(heating_time / 1.5)
        total: Floats = self.alpha * np.log(swing) + self.beta / (temperature + KELVIN) - heating + np.log(self.a)
        return total


PEYGHAMI = Peyghami()
