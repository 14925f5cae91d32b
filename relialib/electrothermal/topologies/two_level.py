"""The three-phase two-level inverter under sinusoidal PWM."""

from collections.abc import Mapping
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from relialib.base.errors import InputError
from relialib.base.settings import Positive
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import ANGLES, Part, Topology, device_in
from relialib.electrothermal.devices.records import Device, Semiconductor
from relialib.electrothermal.legs import pwm_loss

HIGHEST_MODULATION = 2 / np.sqrt(3)  # with a third harmonic added


class TwoLevel(Topology):
    """Six switches and six diodes on one heat sink, feeding the grid or a resistive load."""

    roles = ("switch", "diode")

    topology: Literal["two-level"] = "two-level"
    dc_voltage: Positive
    """DC-link voltage [V]."""
    switching_frequency: Positive
    """Carrier frequency [Hz]."""
    line_frequency: Positive = 50.0
    """Output frequency [Hz]."""
    phase_voltage: Positive | None = None
    """RMS voltage of a grid phase [V]. Give this or `load_resistance`."""
    load_resistance: Positive | None = None
    """Resistance of each phase of a stand-alone load, whose voltage follows the power [Ω]."""
    power_factor: float = Field(1.0, gt=0, le=1)
    """Cosine of the angle between voltage and current. Negative power reverses the current."""

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        if (self.phase_voltage is None) == (self.load_resistance is None):
            raise ValueError("Give either phase_voltage or load_resistance.")
        return self

    def waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return a leg's current [A] and the duty of its upper switch, with a row over `ANGLES` for each power [W]."""
        power = np.asarray(power, dtype=float)[..., None]
        if self.load_resistance:
            voltage = np.sqrt(abs(power) / 3 * self.load_resistance) / self.power_factor
        else:
            voltage = np.full(power.shape, self.phase_voltage)
        modulation = 2 * np.sqrt(2) * voltage / self.dc_voltage
        if modulation.max() > HIGHEST_MODULATION:
            raise InputError(
                f"converter.dc_voltage of {self.dc_voltage:g} V cannot make the {voltage.max():.0f} V RMS that a phase "
                f"needs at {abs(power).max():.0f} W. Raise it, or lower the power, phase_voltage or load_resistance."
            )
        peak = np.sqrt(2) * power / (3 * np.maximum(voltage, 1e-9) * self.power_factor)
        reference = modulation * (np.sin(ANGLES) + (modulation > 1) * np.sin(3 * ANGLES) / 6)
        return peak * np.sin(ANGLES - np.arccos(self.power_factor)), (1 + reference) / 2

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        def upper(name: str, device: Semiconductor, direction: float) -> Part:
            def loss(power: FloatArray, temperature: float) -> FloatArray:
                current, duty = self.waveforms(power)
                return pwm_loss(
                    device, direction * current, duty, self.dc_voltage, self.switching_frequency, temperature
                )

            return Part(name, 6, device, self.dc_voltage, loss)

        switch, diode = (
            device_in(devices, "switch", Semiconductor),
            device_in(devices, "diode", Semiconductor, diode=True),
        )
        return [upper(switch.kind.upper(), switch, 1.0), upper("diode", diode, -1.0)]
