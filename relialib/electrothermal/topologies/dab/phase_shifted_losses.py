"""Losses in the three kinds of MOSFET of a phase-shifted bridge with a synchronous rectifier."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import finite_series
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import Semiconductor
from relialib.electrothermal.legs import shorted_energy
from relialib.electrothermal.topologies.dab.phase_shifted_circuit import (
    Interval,
    PhaseShiftedCircuit,
    PhaseShiftedWaveforms,
)


def solved_waveforms(circuit: PhaseShiftedCircuit, power: ArrayLike) -> PhaseShiftedWaveforms:
    """Return a circuit's waveforms at each power [W]. Every part asks for the same ones at every temperature."""
    return _solved(circuit, finite_series("power", np.atleast_1d(power)).tobytes())


@lru_cache(maxsize=64)
def _solved(circuit: PhaseShiftedCircuit, powers: bytes) -> PhaseShiftedWaveforms:
    return circuit.waveforms(np.frombuffer(powers))


@dataclass(frozen=True)
class Switches(ABC):
    """MOSFETs that are equally stressed. Each loss [W] is that of one, at powers [W] and its temperature [°C]."""

    name: ClassVar[str]
    count: ClassVar[int]

    circuit: PhaseShiftedCircuit
    device: Semiconductor
    voltage: float  # V, blocked

    def loss(self, power: FloatArray, temperature: float) -> FloatArray:
        """Return the whole loss, as a column over the powers."""
        return (self.conduction_loss(power, temperature) + self.switching_loss(power, temperature))[:, None]

    @abstractmethod
    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        """Return the loss in the channel and the body diode, which heat the same chip."""

    def switching_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        """Return the loss of turning on and off once in each period."""
        waves = solved_waveforms(self.circuit, power)
        return self.circuit.frequency * waves.running * self._switching_energy(waves, temperature)

    @abstractmethod
    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray: ...


class _Leg(Switches):
    count = 2
    diode_interval: ClassVar[Interval]

    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        waves = solved_waveforms(self.circuit, power)
        current = abs(waves.current)
        channel, diode = self.device.conduction_loss(current, temperature), self.circuit.diode_voltage * current
        return waves.mean(np.where(waves.interval == self.diode_interval, diode, channel)) / 2


class LaggingLeg(_Leg):
    """The HV leg that ends the freewheeling. Only the leakage drives its dead time, and may run out within it."""

    name = "HV"
    diode_interval = Interval.LAGGING_DIODE

    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        current, inductance = waves.hv_edges[:, 0].clip(0), self.circuit.inductance
        capacitance, pause = self.device.output_capacitance, waves.widths[:, Interval.PAUSE]
        # Once the current has died the leg rings back, and within a quarter of that ringing the whole voltage is there.
        ringing = np.minimum(pause / max(np.sqrt(2 * capacitance * inductance), 1e-15), np.pi / 2)
        rung_back = capacitance * (self.voltage * (1 - np.cos(ringing))) ** 2
        shorted = np.maximum(shorted_energy(self.device, current, self.voltage, inductance), rung_back)
        return np.asarray(self.device.turn_off_energy(current, self.voltage, temperature) + shorted)


class LeadingLeg(_Leg):
    """The HV leg that ends the transfer. It turns off the peak current, which the output inductor keeps flowing."""

    name = "HV leading"
    diode_interval = Interval.LEADING_DIODE

    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        circuit, current = self.circuit, waves.hv_edges[:, 1].clip(0)
        inductance = circuit.inductance + circuit.turns_ratio**2 * circuit.output_inductance
        shorted = shorted_energy(self.device, current, self.voltage, inductance)
        return self.device.turn_off_energy(current, self.voltage, temperature) + shorted


class Rectifier(Switches):
    """The LV bridge. Its two diagonals carry half the sum and half the difference of i_L and N i."""

    name = "LV"
    count = 4

    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        waves = solved_waveforms(self.circuit, power)
        winding = self.circuit.turns_ratio * waves.current
        diagonals = (abs(waves.inductor_current + sign * winding) / 2 for sign in (1, -1))
        return np.asarray(sum(waves.mean(self.device.conduction_loss(own, temperature)) for own in diagonals) / 2)

    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        return shorted_energy(self.device, waves.lv_edges[:, 0], self.voltage, 0.0)
