"""The three-phase two-level inverter under sinusoidal PWM."""

from collections.abc import Mapping
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from relialib.base.errors import InputError
from relialib.base.settings import Positive
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import ANGLES, Part, device_in
from relialib.electrothermal.devices.device_types import Device, Semiconductor
from relialib.electrothermal.inverter import HIGHEST_MODULATION, Inverter, Phasors
from relialib.electrothermal.legs import pwm_loss, synchronous_loss

TINY = 1e-9  # W or V, which stands in for zero under a division


class TwoLevel(Inverter):
    """Six switches and six diodes on one heat sink, feeding the grid, a resistive load or a machine.

    Each of its three legs switches between the two rails of the DC link, under sinusoidal pulse-width modulation.
    All six switches are equally stressed, and so are the diodes. `pwm_loss` gives the loss in each.

    Its device roles are "switch", "diode" and, optionally, "link_capacitor". It also has the fields of `Inverter`.

    References
    ----------
    Novak 2021, Section II.

    Examples
    --------
    >>> inverter = rl.TwoLevel(dc_voltage=700, switching_frequency=8000, phase_voltage=230)
    >>> devices = {"switch": rl.load_device("FS50R12KT4-igbt"), "diode": rl.load_device("FS50R12KT4-diode")}
    >>> [(part.name, part.count) for part in inverter.parts(devices)]
    [('IGBT', 6), ('diode', 6)]
    """

    roles = ("switch", "diode")

    topology: Literal["two-level"] = "two-level"
    switching_frequency: Positive
    """Carrier frequency [Hz]."""
    load_resistance: Positive | None = None
    """In place of `phase_voltage`: each phase's resistance in a load whose voltage follows the power [Ω]."""

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        if self.phase_voltage and self.load_resistance:
            raise ValueError("Give either phase_voltage or load_resistance.")
        return self

    @property
    def follows_power(self) -> bool:
        return bool(self.phase_voltage or self.load_resistance)

    def leg_phasors(self, apparent: Phasors) -> tuple[Phasors, Phasors]:
        if self.load_resistance:  # From P = 3 V² cos²φ / R, with cos φ = P / |S|.
            voltage = abs(apparent) * np.sqrt(self.load_resistance / 3 / np.maximum(abs(apparent.real), TINY))
        elif self.phase_voltage:
            voltage = np.full(apparent.shape, self.phase_voltage)
        else:
            raise InputError("For a profile of power, give either converter.phase_voltage or load_resistance.")
        current = np.sqrt(2) * apparent.conj() / (3 * np.maximum(voltage, TINY))  # From S = 3 V I*, as a peak.
        return current, np.sqrt(2) * voltage + 0j

    def reference(self, modulation: Floats, angle: FloatArray) -> FloatArray:
        third_harmonic = np.where(modulation > 1, np.sin(3 * angle) / 6, 0) if np.max(modulation) > 1 else 0
        return np.asarray(modulation * (np.sin(angle) + third_harmonic))

    def waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return a leg's current and the duty of its upper switch over one line period.

        Parameters
        ----------
        power : array
            The power of all three phases [W].

        Returns
        -------
        current : array
            The current out of the leg [A], with a row for each power and a column for each of 128 equal steps.
        duty : array
            The share of each switching period for which the upper switch is on, in the same shape.

        Examples
        --------
        6900 W at 230 V is 10 A RMS in each phase.

        >>> inverter = rl.TwoLevel(dc_voltage=700, switching_frequency=8000, phase_voltage=230)
        >>> current, duty = inverter.waveforms(np.array([6900.0]))
        >>> print(current.max().round(1), duty.mean().round(1))
        14.1 0.5
        """
        current, reference = self._leg_waveforms(power)
        return current, _duty(reference)

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        switch = self._switch(devices, "switch")
        diode = device_in(devices, "diode", Semiconductor, diode=True)
        frequency = self.switching_frequency

        def switch_loss(current: FloatArray, reference: FloatArray, voltage: float, junction: float) -> FloatArray:
            duty = _duty(reference)
            if not self.synchronous:
                return pwm_loss(switch, current, duty, voltage, frequency, junction)
            forward = pwm_loss(switch, current, np.maximum(duty - self.dead_share, 0), voltage, frequency, junction)
            reverse = synchronous_loss(switch, diode, current, duty, self.dead_share, voltage, frequency, junction)
            return forward + reverse

        def diode_loss(current: FloatArray, reference: FloatArray, voltage: float, junction: float) -> FloatArray:
            return pwm_loss(diode, -current, _duty(reference), voltage, frequency, junction)

        parts = [self._semiconductor(switch.kind.upper(), switch, 1.0, switch_loss)]
        if not self.synchronous:  # Otherwise it is the body diode, whose loss is the MOSFET's.
            parts.append(self._semiconductor("diode", diode, 1.0, diode_loss))
        return parts + self._link_parts(devices, sections=1)

    def _leg_waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        power = np.asarray(power, dtype=float)[..., None]
        current, voltage = self.leg_phasors(self._apparent_power(power))
        modulation = 2 * voltage.real / self.dc_voltage
        if modulation.max() > HIGHEST_MODULATION:
            raise InputError(
                f"converter.dc_voltage of {self.dc_voltage:g} V cannot make the {voltage.real.max() / np.sqrt(2):.0f} "
                f"V RMS that a phase needs at {abs(power).max():.0f} W. Raise it, or lower the power, phase_voltage or "
                "load_resistance."
            )
        return np.imag(current * np.exp(1j * ANGLES)), self.reference(modulation, ANGLES)


def _duty(reference: FloatArray) -> FloatArray:
    """Return the share of a switching period that a leg spends at the upper rail."""
    return (1 + reference) / 2
