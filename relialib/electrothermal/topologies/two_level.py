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
from relialib.electrothermal.inverter import HIGHEST_MODULATION, Inverter, LegLoss, Phasors
from relialib.electrothermal.legs import pwm_loss, synchronous_loss


class TwoLevel(Inverter):
    """Six switches and six diodes on one heat sink, feeding the grid, a resistive load or a machine."""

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
        if self.load_resistance:
            voltage = abs(apparent) * np.sqrt(self.load_resistance / 3 / np.maximum(abs(apparent.real), 1e-9))
        elif self.phase_voltage:
            voltage = np.full(apparent.shape, self.phase_voltage)
        else:
            raise InputError("For a profile of power, give either converter.phase_voltage or load_resistance.")
        return np.sqrt(2) * apparent.conj() / (3 * np.maximum(voltage, 1e-9)), np.sqrt(2) * voltage + 0j

    def reference(self, modulation: Floats, angle: FloatArray) -> FloatArray:
        third = (modulation > 1) * np.sin(3 * angle) / 6 if np.max(modulation) > 1 else 0
        return np.asarray(modulation * (np.sin(angle) + third))

    def waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return a leg's current [A] and the duty of its upper switch, with a row over `ANGLES` for each power [W]."""
        power = np.asarray(power, dtype=float)[..., None]
        current, voltage = self.leg_phasors(power * (1 + 1j * np.tan(np.arccos(self.power_factor))))
        modulation = 2 * voltage.real / self.dc_voltage
        if modulation.max() > HIGHEST_MODULATION:
            raise InputError(
                f"converter.dc_voltage of {self.dc_voltage:g} V cannot make the {voltage.real.max() / np.sqrt(2):.0f} "
                f"V RMS that a phase needs at {abs(power).max():.0f} W. Raise it, or lower the power, phase_voltage or "
                "load_resistance."
            )
        return np.imag(current * np.exp(1j * ANGLES)), (1 + self.reference(modulation, ANGLES)) / 2

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        switch, diode = self._switch(devices, "switch"), device_in(devices, "diode", Semiconductor, diode=True)
        frequency, dead = self.switching_frequency, self.dead_share

        def forward(current: FloatArray, reference: FloatArray, voltage: float, junction: float) -> FloatArray:
            return pwm_loss(switch, current, (1 + reference) / 2, voltage, frequency, junction)

        def backward(current: FloatArray, reference: FloatArray, voltage: float, junction: float) -> FloatArray:
            return pwm_loss(diode, -current, (1 + reference) / 2, voltage, frequency, junction)

        def both_ways(current: FloatArray, reference: FloatArray, voltage: float, junction: float) -> FloatArray:
            duty = (1 + reference) / 2
            reverse = synchronous_loss(switch, diode, current, duty, dead, voltage, frequency, junction)
            return reverse + pwm_loss(switch, current, np.maximum(duty - dead, 0), voltage, frequency, junction)

        if self.synchronous:
            chips = [self._upper("MOSFET", switch, both_ways)]
        else:
            chips = [self._upper(switch.kind.upper(), switch, forward), self._upper("diode", diode, backward)]
        return [*chips, *self._link_parts(devices, 1)]

    def _upper(self, name: str, device: Semiconductor, loss: LegLoss) -> Part:
        def by_power(power: FloatArray, temperature: float) -> FloatArray:
            current, duty = self.waveforms(power)
            return loss(current / self.parallel, 2 * duty - 1, self.dc_voltage, temperature)

        return self._semiconductor(name, device, 1.0, loss, by_power)
