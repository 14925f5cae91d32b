"""The models of Semikron's application note AN 21-001, revision 02."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relialib.base.units import BOLTZMANN, KELVIN, Floats
from relialib.wearout.lifetime import LifetimeModel, TestedRange

SIC_FACTOR = 0.33


@dataclass(frozen=True, kw_only=True, repr=False)
class Semikron(LifetimeModel):
    """Semikron's model of its modules, which gives the life by which 15 % of them have failed::

        N_f = a · ΔT^α · (60 K / ΔT)^b · (C + t_on^γ) / (C + 2^γ) · exp(E_a / (k_B · T_m)) · k

        b = exp((T_0 - ΔT) / 17 K)

    ΔT is the swing [K], T_m the cycle's mean temperature [K], t_on the heating time [s] and k_B Boltzmann's constant.
    For large swings b is nearly zero. Below T_0 it grows fast, and so does the life: the strain turns elastic, and
    does little harm. The factor of the heating time is 1 at 2 s, and levels off for long pulses.

    There are three sets of coefficients. `SEMIKRON_BASEPLATE` and `SEMIKRON_NO_BASEPLATE` are for soldered chips, in
    modules with and without a baseplate. `SEMIKRON_SINTERED` is for sintered chips.

    Attributes
    ----------
    a : float
        The scale.
    alpha : float
        The exponent of large swings, α.
    knee : float
        The swing below which the curve steepens, T_0 [K].
    activation_energy : float
        The weight of the temperature, E_a [J].
    c, gamma : float
        C and γ, which shape the effect of the heating time.
    chip_factor : float
        The factor k: 1 for IGBTs up to 1200 V, 0.65 for 1700 V IGBTs and CAL diodes, and 0.33 for SiC.

    References
    ----------
    Semikron, application note AN 21-001, revision 02.

    Examples
    --------
    A cycle from 40 to 100 °C has a mean of 343.15 K. At 60 K and 2 s the two middle factors are 1. The note's own
    example gives about 880,000 cycles. By hand and by the library:

    >>> round(2.9e9 * 60**-4.3 * np.exp(4.5e-20 / (1.380649e-23 * 343.15)))
    873777
    >>> round(rl.SEMIKRON_BASEPLATE.cycles_to_failure(swing=60, minimum=40, heating_time=2))
    873777
    """

    name = "Semikron AN 21-001"
    uses_mean = True
    module_coefficients = ("chip_factor",)

    a: float = 2.9e9
    alpha: float = -4.3
    knee: float = 40.0
    activation_energy: float = 4.50e-20
    c: float = 1.0
    gamma: float = -0.75
    chip_factor: float = 1.0

    tested: TestedRange = TestedRange(swing=(30, 120), heating_time=(0.04, 60))
    percentile: float | None = 15.0

    @property
    def only_for_silicon(self) -> bool:
        """Whether `chip_factor` is above the note's value for SiC."""
        return self.chip_factor > SIC_FACTOR

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln N_f by the equation above, for a swing [K], a mean temperature [°C] and a heating time [s]."""
        log_swing = np.log(swing)
        elastic: Floats = np.exp((self.knee - swing) / 17) * (np.log(60) - log_swing)
        heating = np.log((self.c + heating_time**self.gamma) / (self.c + 2**self.gamma))
        arrhenius = self.activation_energy / BOLTZMANN / (temperature + KELVIN)
        log_scale: Floats = np.log(self.a * self.chip_factor)
        return self.alpha * log_swing + elastic + heating + arrhenius + log_scale

    def for_diode(self) -> Self:
        """Return the model with the note's factor for CAL diodes, unless the chip's factor is lower already."""
        return replace(self, chip_factor=min(self.chip_factor, 0.65))


SEMIKRON_BASEPLATE = Semikron()
SEMIKRON_NO_BASEPLATE = Semikron(c=0.38, gamma=-0.7)
SEMIKRON_SINTERED = Semikron(a=2.05e11, knee=38.0, activation_energy=2.54e-20, c=1.44, gamma=-1.21)
