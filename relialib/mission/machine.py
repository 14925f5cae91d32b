"""A permanent-magnet synchronous machine: from torque and speed to what its inverter must supply."""

from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from relialib.base.errors import refuse_where
from relialib.base.settings import NonNegative, Positive, Settings
from relialib.base.units import MINUTE, RPM, FloatArray, Floats

ComplexArray = NDArray[np.complex128]
HALVINGS = 40  # in a bisection, which leaves a relative error of 1e-12
ROUNDING = 1e-9  # the share by which a solution on a limit may pass it


class PmMachine(Settings):
    """A permanent-magnet synchronous machine, run at the least current that gives its torque within the voltage.

    Seen from the turning rotor, the three phase currents are two constant ones: i_d along the magnets, and i_q across
    them. With peak values and constant inductances::

        torque = 1.5 p (ψ + (L_d - L_q) i_d) i_q
        u_d = R i_d - ω L_q i_q
        u_q = R i_q + ω (ψ + L_d i_d)

    Here p is the number of pole pairs, ψ the magnets' flux linkage, R the resistance, and ω the electrical speed: p
    times that of the shaft [rad/s].

    Many pairs of currents give the same torque. At low speed the machine takes the smallest, which is called maximum
    torque per ampere (MTPA). At high speed that would need more voltage than the inverter has, so a negative i_d
    opposes the magnets. This is field weakening, and it costs current.

    Examples
    --------
    With equal inductances, 60 N·m needs i_q = 60 / (1.5 · 4 · 0.1) = 100 A, and no i_d.

    >>> machine = rl.PmMachine(pole_pairs=4, flux_linkage=0.1, d_inductance=2e-4, q_inductance=2e-4, max_current=300)
    >>> supply = machine.supply(torque=60, speed=1500, dc_voltage=400)
    >>> print(f"{supply['current']:.1f} A RMS at {supply['frequency']:.0f} Hz")
    70.7 A RMS at 100 Hz
    """

    pole_pairs: int = Field(ge=1)
    """Electrical periods in one turn."""
    flux_linkage: Positive
    """Peak flux linkage of the magnets with one phase [V·s]."""
    d_inductance: Positive
    """Inductance along the magnets [H]."""
    q_inductance: Positive
    """Inductance across them, at least as large [H]."""
    resistance: NonNegative = 0.0
    """Resistance of one phase [Ω]."""
    max_current: Positive
    """The highest phase current [A RMS]."""
    max_modulation: float = Field(1.1, gt=0, le=1.15)
    """The modulation at which field weakening starts."""

    @model_validator(mode="after")
    def _has_the_usual_saliency(self) -> Self:
        if self.q_inductance < self.d_inductance:
            raise ValueError("q_inductance must be at least d_inductance. Are the two swapped?")
        return self

    def supply(self, torque: ArrayLike, speed: ArrayLike, dc_voltage: Floats) -> dict[str, FloatArray]:
        """Return what the inverter must supply for a torque and a speed.

        Parameters
        ----------
        torque : float or array
            Torque at the shaft [N·m]. Against the direction of turning, the machine generates.
        speed : float or array
            Speed of the shaft [rpm].
        dc_voltage : float or array
            Voltage of the inverter's DC link [V].

        Returns
        -------
        dict
            The phase `current` [A RMS], the `modulation` (peak phase voltage over half the DC link), the `angle` by
            which the current lags [rad], the electrical `frequency` [Hz] and the `power` [W]. All but the frequency
            are NaN where the machine cannot give the torque.
        """
        speed = np.asarray(speed, dtype=float)
        current, voltage = self.solve(torque, speed, dc_voltage)
        complex_power = 1.5 * voltage * current.conj()
        return {
            "current": abs(current) / np.sqrt(2),
            "modulation": 2 * abs(voltage) / dc_voltage,
            "angle": np.angle(complex_power) * np.where(speed < 0, -1, 1),
            "frequency": abs(speed) * self.pole_pairs / MINUTE,
            "power": complex_power.real,
        }

    def checked_supply(self, torque: FloatArray, speed: FloatArray, dc_voltage: Floats) -> dict[str, FloatArray]:
        """Return `supply` for series of samples, and refuse the first sample that the machine cannot give.

        Parameters
        ----------
        torque, speed, dc_voltage : array
            As for `supply` [N·m, rpm, V]. The voltage may be a single number.

        Returns
        -------
        dict
            As from `supply`, with no NaN.
        """
        supply = self.supply(torque, speed, dc_voltage)

        def cause(index: int) -> str:
            voltage = float(np.broadcast_to(dc_voltage, speed.shape)[index])
            highest = float(self.highest_torque(speed[index], voltage, direction=-1.0 if torque[index] < 0 else 1.0))
            remedy = "vehicle.braking_torque_limit" if torque[index] < 0 else "the torque"
            return (
                f"The machine cannot give a torque of {torque[index]:,.0f} N·m at {speed[index]:,.0f} rpm: it reaches "
                f"{highest:,.0f} N·m on {voltage:g} V. Lower {remedy}, or raise machine.max_current or the DC voltage."
            )

        refuse_where(np.isnan(supply["current"]), cause)
        return supply

    def solve(self, torque: ArrayLike, speed: ArrayLike, dc_voltage: Floats) -> tuple[ComplexArray, ComplexArray]:
        """Return the least current that gives a torque within the inverter's voltage, and the voltage that it needs.

        For a given torque, i_q follows from i_d. So this is a search in i_d alone, from zero downwards.

        Parameters
        ----------
        torque, speed, dc_voltage : float or array
            As for `supply` [N·m, rpm, V].

        Returns
        -------
        current, voltage : complex array
            The peak values i_d + j i_q [A] and u_d + j u_q [V]. Both are NaN where the torque is beyond reach.
        """
        torque, omega = np.broadcast_arrays(torque, np.asarray(speed, dtype=float) * RPM * self.pole_pairs)
        l_d, l_q = self.d_inductance, self.q_inductance
        current_limit = np.sqrt(2) * self.max_current
        voltage_limit = self.max_modulation * dc_voltage / 2

        def current_and_voltage(i_d: FloatArray) -> tuple[ComplexArray, ComplexArray]:
            i_q = torque / (1.5 * self.pole_pairs * (self.flux_linkage + (l_d - l_q) * i_d))
            flux = self.flux_linkage + l_d * i_d + 1j * l_q * i_q
            return i_d + 1j * i_q, self.resistance * (i_d + 1j * i_q) + 1j * omega * flux

        def is_negative_enough(i_d: FloatArray) -> NDArray[np.bool_]:
            """Whether a more negative i_d would raise the current, and is not needed or no help for the voltage."""
            current, voltage = current_and_voltage(i_d)
            # The slopes are derivatives by i_d, at constant torque.
            i_q_slope = -current.imag * (l_d - l_q) / (self.flux_linkage + (l_d - l_q) * i_d)
            voltage_slope = self.resistance * (1 + 1j * i_q_slope) + omega * (1j * l_d - l_q * i_q_slope)
            past_least_current = i_d + current.imag * i_q_slope <= 0
            past_least_voltage = (voltage.conj() * voltage_slope).real <= 0
            return np.asarray(past_least_current & ((abs(voltage) <= voltage_limit) | past_least_voltage))

        i_d = _highest_where(is_negative_enough, lowest=np.full(torque.shape, -current_limit))
        current, voltage = current_and_voltage(i_d)
        within = (abs(current) <= current_limit * (1 + ROUNDING)) & (abs(voltage) <= voltage_limit * (1 + ROUNDING))
        return np.where(within, current, np.nan), np.where(within, voltage, np.nan)

    def highest_torque(self, speed: ArrayLike, dc_voltage: Floats, direction: Floats = 1.0) -> FloatArray:
        """Return the largest torque that the limits of current and voltage allow.

        Parameters
        ----------
        speed, dc_voltage : float or array
            As for `supply` [rpm, V].
        direction : float or array
            The sign of the torque: 1 or -1.

        Returns
        -------
        array
            The size of that torque [N·m].
        """

        def is_out_of_reach(negated_size: FloatArray) -> NDArray[np.bool_]:
            return np.isnan(self.solve(-direction * negated_size, speed, dc_voltage)[0])

        # No torque can exceed that with the whole current in both axes at once.
        current = np.sqrt(2) * self.max_current
        flux = self.flux_linkage + (self.q_inductance - self.d_inductance) * current
        bound = 1.5 * self.pole_pairs * flux * current
        return -_highest_where(is_out_of_reach, lowest=np.full(np.shape(speed), -bound))


def _highest_where(holds: Callable[[FloatArray], NDArray[np.bool_]], lowest: FloatArray) -> FloatArray:
    """Return the highest value from `lowest` up to zero at which a condition still holds, by bisection."""
    high = 0 * lowest
    low = np.where(holds(high), 0.0, lowest)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        still_holds = holds(middle)
        low, high = np.where(still_holds, middle, low), np.where(still_holds, high, middle)
    return low
