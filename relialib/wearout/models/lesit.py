"""The LESIT model of modules from the 1990s."""

from dataclasses import dataclass

import numpy as np

from relialib.base.units import BOLTZMANN, KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange


@dataclass(frozen=True, kw_only=True, repr=False)
class Lesit(LifetimeModel):
    """The LESIT model of silicon modules from the 1990s: the Coffin-Manson law times Arrhenius' law::

        N_f = a · ΔT^α · exp(E_a / (k_B · T_m))

    ΔT is the swing [K], T_m the cycle's mean temperature [K] and k_B Boltzmann's constant. The heating time plays no
    part. Today's modules last several times longer than it predicts.

    Attributes
    ----------
    a : float
        The scale.
    alpha : float
        The exponent of the swing, α.
    activation_energy : float
        The weight of the temperature, E_a [J].

    References
    ----------
    The LESIT project's coefficients, as other authors quote them.

    Examples
    --------
    A cycle from 40 to 100 °C has a mean of 343.15 K. By hand and by the library:

    >>> round(302500 * 60**-5.039 * np.exp(9.89e-20 / (1.380649e-23 * 343.15)))
    385986
    >>> round(rl.LESIT.cycles_to_failure(swing=60, minimum=40, heating_time=1.5))
    385986
    """

    name = "LESIT"
    uses_mean = True
    only_for_silicon = True

    a: float = 302500.0
    alpha: float = -5.039
    activation_energy: float = 9.89e-20

    tested: TestedRange = TestedRange(swing=(30, 80))

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln N_f by the equation above, for a swing [K], a mean temperature [°C] and a heating time [s]."""
        arrhenius = self.activation_energy / BOLTZMANN / (temperature + KELVIN)
        log_scale: Floats = np.log(self.a)
        return self.alpha * np.log(swing) + arrhenius + log_scale


LESIT = Lesit()
