"""A permanent-magnet synchronous machine: from torque and speed to what its inverter must supply.

In the rotor's frame, with peak values, the electrical speed ω and p pairs of poles:

    torque = 1.5 p (ψ + (L_d - L_q) i_d) i_q        u_d = R i_d - ω L_q i_q        u_q = R i_q + ω (ψ + L_d i_d)
"""

from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from relialib.base.errors import refuse_where
from relialib.base.settings import NonNegative, Positive, Settings
from relialib.base.units import RPM, FloatArray, Floats

ComplexArray = NDArray[np.complex128]
HALVINGS = 40


class PmMachine(Settings):
    """A machine with constant inductances, run at the least current that gives its torque within the voltage."""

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

    def solve(self, torque: ArrayLike, speed: ArrayLike, dc_voltage: Floats) -> tuple[ComplexArray, ComplexArray]:
        """Return the peak current [A] and voltage [V] as d + jq, at a torque [N·m] and speed [rpm]; NaN beyond reach.

        Below the voltage's limit this is maximum torque per ampere (MTPA), and at it field weakening.
        """
        torque, turning = np.broadcast_arrays(torque, np.asarray(speed, dtype=float) * RPM * self.pole_pairs)
        saliency, most = self.d_inductance - self.q_inductance, np.sqrt(2) * self.max_current
        highest = self.max_modulation * dc_voltage / 2

        def flux(d: FloatArray) -> FloatArray:
            return self.flux_linkage + saliency * d

        def state(d: FloatArray) -> tuple[ComplexArray, ComplexArray]:
            q = torque / (1.5 * self.pole_pairs * flux(d))
            linked = self.flux_linkage + self.d_inductance * d + 1j * self.q_inductance * q
            return d + 1j * q, self.resistance * (d + 1j * q) + 1j * turning * linked

        def far_enough(d: FloatArray) -> NDArray[np.bool_]:
            """Whether a more negative i_d would raise the current, and is not needed or no help for the voltage."""
            current, voltage = state(d)
            q_slope = -current.imag * saliency / flux(d)
            slope = self.resistance * (1 + 1j * q_slope) + turning * (
                1j * self.d_inductance - self.q_inductance * q_slope
            )
            past_least_current, past_least_voltage = d + current.imag * q_slope <= 0, (voltage.conj() * slope).real <= 0
            return np.asarray(past_least_current & ((abs(voltage) <= highest) | past_least_voltage))

        current, voltage = state(_last_true(far_enough, np.full(torque.shape, -most)))
        within = (abs(current) <= most * (1 + 1e-9)) & (abs(voltage) <= highest * (1 + 1e-9))
        return np.where(within, current, np.nan), np.where(within, voltage, np.nan)

    def highest_torque(self, speed: ArrayLike, dc_voltage: Floats, direction: Floats = 1.0) -> FloatArray:
        """Return the size of the largest torque [N·m] at each speed [rpm], in a direction of 1 or -1."""
        current = np.sqrt(2) * self.max_current
        beyond = (
            1.5 * self.pole_pairs * (self.flux_linkage + (self.q_inductance - self.d_inductance) * current) * current
        )
        return -_last_true(
            lambda negated: np.isnan(self.solve(-direction * negated, speed, dc_voltage)[0]),
            np.full(np.shape(speed), -beyond),
        )

    def supply(self, torque: ArrayLike, speed: ArrayLike, dc_voltage: Floats) -> dict[str, FloatArray]:
        """Return `current` [A RMS], `modulation`, the `angle` of its lag [rad], `frequency` [Hz] and `power` [W]."""
        speed = np.asarray(speed, dtype=float)
        current, voltage = self.solve(torque, speed, dc_voltage)
        apparent = 1.5 * voltage * current.conj()
        return {
            "current": abs(current) / np.sqrt(2),
            "modulation": 2 * abs(voltage) / dc_voltage,
            "angle": np.angle(apparent) * np.where(speed < 0, -1, 1),
            "frequency": abs(speed) * self.pole_pairs / 60,
            "power": apparent.real,
        }

    def checked_supply(self, torque: FloatArray, speed: FloatArray, dc_voltage: Floats) -> dict[str, FloatArray]:
        """Return `supply` for series of samples, refusing the first that the machine cannot give."""
        supply = self.supply(torque, speed, dc_voltage)

        def cause(at: int) -> str:
            voltage = float(np.broadcast_to(dc_voltage, speed.shape)[at])
            most = float(self.highest_torque(speed[at], voltage, -1.0 if torque[at] < 0 else 1.0))
            remedy = "vehicle.braking_torque_limit" if torque[at] < 0 else "the torque"
            return (
                f"The machine cannot give a torque of {torque[at]:,.0f} N·m at {speed[at]:,.0f} rpm: it reaches "
                f"{most:,.0f} N·m on {voltage:g} V. Lower {remedy}, or raise machine.max_current or the DC voltage."
            )

        refuse_where(np.isnan(supply["current"]), cause)
        return supply


def _last_true(holds: Callable[[FloatArray], NDArray[np.bool_]], lowest: FloatArray) -> FloatArray:
    """Return the highest value from `lowest` up to zero at which a condition still holds, by bisection."""
    low, high = np.where(holds(0 * lowest), 0.0, lowest), 0 * lowest
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        below = holds(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return low
