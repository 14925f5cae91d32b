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
    """Return a circuit's waveforms at each power [W]. They are cached, as each part needs them many times."""
    return _solved(circuit, finite_series("power", np.atleast_1d(power)).tobytes())


@lru_cache(maxsize=64)
def _solved(circuit: PhaseShiftedCircuit, powers: bytes) -> PhaseShiftedWaveforms:
    return circuit.waveforms(np.frombuffer(powers))


@dataclass(frozen=True)
class Switches(ABC):
    """MOSFETs of a phase-shifted bridge that are equally stressed.

    Each method takes the converter's powers [W] and the junction temperature [°C], and returns one device's loss [W].

    Attributes
    ----------
    name : str
        The part's name.
    count : int
        How many such MOSFETs there are.
    circuit : PhaseShiftedCircuit
        The circuit that they are in.
    device : Semiconductor
        One of them.
    voltage : float
        The voltage that each blocks [V].
    """

    name: ClassVar[str]
    count: ClassVar[int]

    circuit: PhaseShiftedCircuit
    device: Semiconductor
    voltage: float

    def loss(self, power: FloatArray, temperature: float) -> FloatArray:
        """Return the whole loss, as a column over the powers."""
        return (self.conduction_loss(power, temperature) + self.switching_loss(power, temperature))[:, None]

    @abstractmethod
    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        """Return the loss in the channel and the body diode, which heat the same chip."""

    def switching_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        """Return the loss of turning on and off once in each period in which the bridge runs: f · running · E."""
        waves = solved_waveforms(self.circuit, power)
        return self.circuit.frequency * waves.running * self._switching_energy(waves, temperature)

    @abstractmethod
    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        """Return the energy [J] that one device loses in a switching period."""


class _Leg(Switches):
    """Two HV switches, each of which carries the winding's current for half of the time."""

    count = 2
    diode_interval: ClassVar[Interval]

    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        waves = solved_waveforms(self.circuit, power)
        current = abs(waves.current)
        channel = self.device.conduction_loss(current, temperature)
        diode = self.circuit.diode_voltage * current
        return waves.mean(np.where(waves.interval == self.diode_interval, diode, channel)) / 2


class LaggingLeg(_Leg):
    """The HV leg that ends the freewheeling. Only the leakage drives its dead time, and may run out within it.

    The leg's voltage then rings back for the rest t of the dead time, and the turn-on shorts what has returned::

        E = C · (V · (1 - cos ωt))²        ω = 1 / √(2 C L)        ωt at most π/2
    """

    name = "HV"
    diode_interval = Interval.LAGGING_DIODE

    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        current = waves.hv_edges[:, 0].clip(0)
        inductance = self.circuit.inductance
        capacitance = self.device.output_capacitance
        seconds_per_radian = max(np.sqrt(2 * capacitance * inductance), 1e-15)
        angle = np.minimum(waves.widths[:, Interval.PAUSE] / seconds_per_radian, np.pi / 2)
        rung_back = capacitance * (self.voltage * (1 - np.cos(angle))) ** 2
        shorted = np.maximum(shorted_energy(self.device, current, self.voltage, inductance), rung_back)
        return np.asarray(self.device.turn_off_energy(current, self.voltage, temperature) + shorted)


class LeadingLeg(_Leg):
    """The HV leg that ends the transfer. It turns off the peak current, which the output inductor keeps flowing."""

    name = "HV leading"
    diode_interval = Interval.LEADING_DIODE

    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        current = waves.hv_edges[:, 1].clip(0)
        inductance = self.circuit.inductance + self.circuit.turns_ratio**2 * self.circuit.output_inductance
        shorted = shorted_energy(self.device, current, self.voltage, inductance)
        return self.device.turn_off_energy(current, self.voltage, temperature) + shorted


class Rectifier(Switches):
    """The LV bridge, which switches at zero current and so loses only what its output capacitances hold.

    With the output inductor's current i_L and the LV winding's N i, its two diagonals carry (i_L ± N i) / 2.
    """

    name = "LV"
    count = 4

    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        waves = solved_waveforms(self.circuit, power)
        winding = self.circuit.turns_ratio * waves.current
        first = self.device.conduction_loss(abs(waves.inductor_current + winding) / 2, temperature)
        second = self.device.conduction_loss(abs(waves.inductor_current - winding) / 2, temperature)
        return (waves.mean(first) + waves.mean(second)) / 2

    def _switching_energy(self, waves: PhaseShiftedWaveforms, temperature: float) -> FloatArray:
        return shorted_energy(self.device, waves.lv_edges[:, 0], self.voltage, inductance=0.0)
