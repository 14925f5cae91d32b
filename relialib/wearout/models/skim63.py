"""The SKiM63 model of bond wires on sintered chips."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relialib.base.units import BOLTZMANN_EV, KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange


@dataclass(frozen=True, kw_only=True, repr=False)
class Skim63(LifetimeModel):
    """The SKiM63 model of bond wires on sintered silicon chips::

        N_f = a · ΔT^α · ar^(b1 · ΔT + b0) · (C + t_on^γ) / (C + 1) · exp(E_a / (k_B · T_m)) · f

    ΔT is the swing [K], T_m the cycle's mean temperature [K], t_on the heating time [s] and k_B Boltzmann's constant.
    The factor of the heating time is 1 at 1 s, and levels off for long pulses, where Bayerer's keeps falling. N_f is
    the mean life, which is taken as the point by which half the devices have failed.

    Attributes
    ----------
    a : float
        The scale.
    alpha : float
        The exponent of the swing, α.
    b1, b0 : float
        The slope [1/K] and the offset of the aspect ratio's exponent.
    c, gamma : float
        C and γ, which shape the effect of the heating time.
    activation_energy : float
        The weight of the temperature, E_a [eV].
    aspect_ratio : float
        The height of a bond wire's loop over its length, ar.
    chip_factor : float
        The factor f: 1 for an IGBT, and 0.6204 for a diode.

    References
    ----------
    Scheuermann et al., PEMD 2014.

    Examples
    --------
    A cycle from 40 to 100 °C has a mean of 343.15 K. Heated for 1 s, by hand and by the library:

    >>> loop = 0.31 ** (-9.012e-3 * 60 + 1.942)
    >>> print(f"{3.4368e14 * 60**-4.923 * loop * np.exp(0.06606 / (8.617e-5 * 343.15)):.3g}")
    1.1e+06
    >>> print(f"{rl.SKIM63.cycles_to_failure(swing=60, minimum=40, heating_time=1):.3g}")
    1.1e+06
    """

    name = "SKiM63"
    uses_mean = True
    only_for_silicon = True
    module_coefficients = ("aspect_ratio", "chip_factor")

    a: float = 3.4368e14
    alpha: float = -4.923
    b1: float = -9.012e-3
    b0: float = 1.942
    c: float = 1.434
    gamma: float = -1.208
    activation_energy: float = 0.06606
    aspect_ratio: float = 0.31
    chip_factor: float = 1.0

    tested: TestedRange = TestedRange(heating_time=(0.07, 63), temperature=(32.5, 122))
    percentile: float | None = 50.0

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln N_f by the equation above, for a swing [K], a mean temperature [°C] and a heating time [s]."""
        loop: Floats = (self.b1 * swing + self.b0) * np.log(self.aspect_ratio)
        heating = np.log((self.c + heating_time**self.gamma) / (self.c + 1))
        arrhenius = self.activation_energy / BOLTZMANN_EV / (temperature + KELVIN)
        log_scale: Floats = np.log(self.a * self.chip_factor)
        return self.alpha * np.log(swing) + loop + heating + arrhenius + log_scale

    def for_diode(self) -> Self:
        """Return the model with the paper's factor for diodes."""
        return replace(self, chip_factor=0.6204)


SKIM63 = Skim63()
