"""The dual active bridge of Song 2025 (doi:10.1109/TPEL.2025.3530148), Figs. 2 and 3."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from relialib.base.errors import InputError, finite_series
from relialib.base.settings import NonNegative, Positive
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part, Topology, device_in
from relialib.electrothermal.devices.device_types import Device, Semiconductor
from relialib.electrothermal.legs import shorted_energy
from relialib.electrothermal.topologies.dab.circuit import DabCircuit, Waveforms
from relialib.electrothermal.topologies.dab.phase_shifted_circuit import PhaseShiftedCircuit
from relialib.electrothermal.topologies.dab.phase_shifted_losses import (
    LaggingLeg,
    LeadingLeg,
    Rectifier,
    Switches,
    solved_waveforms,
)

CIRCUIT_TEMPERATURE = 75.0  # °C at which the switches' resistances shape the current; their losses follow their own


class DualActiveBridge(Topology):
    """A phase-shifted HV bridge and a pulse-width-modulated LV bridge, each of four MOSFETs, around a transformer."""

    roles = ("hv", "lv")

    topology: Literal["dab"] = "dab"
    input_voltage: Positive
    """Voltage of the HV side [V]."""
    output_voltage: Positive
    """Mean voltage of the LV side [V]. Negative power flows back from it."""
    switching_frequency: Positive
    """Switching frequency [Hz]."""
    turns_ratio: Positive
    """HV turns for each LV turn."""
    hv_leakage: Positive
    """Leakage and added inductance in series with the HV winding [H]."""
    lv_leakage: NonNegative = 0.0
    """The same for the LV winding [H]."""
    output_capacitance: Positive
    """Filter capacitance on the LV side [F]."""
    battery_resistance: Positive = 0.005
    """Resistance of the LV battery and its leads, which share the ripple with the capacitor if no inductor does [Ω]."""
    modulation: Literal["triangular", "single-phase-shift", "phase-shifted-bridge"] = "triangular"
    """Narrow both pulses for a triangular current, keep two square waves, or rectify into an output inductor."""
    output_inductance: Positive | None = None
    """For "phase-shifted-bridge", which needs it: the inductor between the LV bridge and the capacitor [H]."""
    dead_time: NonNegative = 0.0
    """For "phase-shifted-bridge": the time for which both switches of an HV leg are off [s]."""
    body_diode_voltage: NonNegative = 4.0
    """For "phase-shifted-bridge": the drop of an HV switch that conducts backwards within the dead time [V]."""

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if not self._rectifies:
            return self
        if self.output_inductance is None:
            raise ValueError('modulation = "phase-shifted-bridge" needs an output_inductance.')
        spare = 1 - self.turns_ratio * self.output_voltage / self.input_voltage
        if spare <= 0:
            raise ValueError(
                "A phase-shifted bridge only steps down, so input_voltage must be above turns_ratio times "
                f"output_voltage, {self.turns_ratio * self.output_voltage:g} V."
            )
        if self.dead_time >= (longest := spare / (2 * self.switching_frequency)):
            raise ValueError(f"dead_time must be under {longest:.3g} s, or no time is left to transfer the power.")
        return self

    @property
    def _rectifies(self) -> bool:
        return self.modulation == "phase-shifted-bridge"

    @property
    def circuit(self) -> DabCircuit | PhaseShiftedCircuit:
        """The equivalent circuit, with ideal switches and all the leakage on the HV side."""
        leakage = self.hv_leakage + self.turns_ratio**2 * self.lv_leakage
        voltages = (self.input_voltage, self.output_voltage)
        shared = (*voltages, self.switching_frequency, self.turns_ratio, leakage, self.output_capacitance)
        if self._rectifies and self.output_inductance:
            return PhaseShiftedCircuit(*shared, self.output_inductance, self.dead_time, self.body_diode_voltage)
        return DabCircuit(*shared, self.battery_resistance, self.modulation == "single-phase-shift")

    def waveforms(self, power: ArrayLike, devices: Mapping[str, Device] | None = None) -> Waveforms:
        """Return the steady state with the control solved for each power [W].

        devices: give the phase-shifted bridge its switches' resistances, as in a study. Otherwise they are ideal.
        """
        circuit = self.circuit
        if isinstance(circuit, PhaseShiftedCircuit):
            return solved_waveforms(_with_resistances(circuit, *self._mosfets(devices)) if devices else circuit, power)
        return _solved(circuit, finite_series("power", np.atleast_1d(power)).tobytes())

    def switches(self, devices: Mapping[str, Device]) -> list["Bridge | Switches"]:
        """Return each group of equally stressed MOSFETs: "HV", "LV" and, in a phase-shifted bridge, "HV leading"."""
        circuit, (hv, lv) = self.circuit, self._mosfets(devices)
        if isinstance(circuit, DabCircuit):
            return [
                Bridge("HV", self, hv, self.input_voltage, 1),
                Bridge("LV", self, lv, self.output_voltage, self.turns_ratio),
            ]
        circuit = _with_resistances(circuit, hv, lv)
        return [
            LaggingLeg(circuit, hv, self.input_voltage),
            Rectifier(circuit, lv, self.input_voltage / self.turns_ratio),
            LeadingLeg(circuit, hv, self.input_voltage),
        ]

    def bridges(self, devices: Mapping[str, Device]) -> list["Bridge | Switches"]:
        """Return the `switches` named "HV" and "LV"."""
        return self.switches(devices)[:2]

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        return [Part(one.name, one.count, one.device, one.voltage, one.loss) for one in self.switches(devices)]

    def cautions(self, devices: Mapping[str, Device], power: FloatArray) -> Iterator[str]:
        if self._rectifies and power.min() < 0:
            yield (
                "The phase-shifted bridge is modelled for power towards the LV side. Negative power is given the "
                "losses of the same power in that direction."
            )
        unused = [key for key in ("output_inductance", "dead_time") if getattr(self, key) and not self._rectifies]
        if unused:
            yield f'The modulation "{self.modulation}" does not use converter.{" or converter.".join(unused)}.'

    def _mosfets(self, devices: Mapping[str, Device]) -> list[Semiconductor]:
        for role in self.roles:
            if devices[role].kind != "mosfet":
                raise InputError(
                    f"devices.{role} must be a MOSFET, whose channel conducts both ways. {devices[role].name} is of "
                    f"the kind {devices[role].kind!r}."
                )
        return [device_in(devices, role, Semiconductor) for role in self.roles]


def _with_resistances(circuit: PhaseShiftedCircuit, hv: Semiconductor, lv: Semiconductor) -> PhaseShiftedCircuit:
    def resistance(device: Semiconductor, current: float) -> float:
        low, high = device.on_state_voltage([current, 2 * current], CIRCUIT_TEMPERATURE)
        return float(high - low) / current

    return replace(circuit, hv_resistance=resistance(hv, 1.0), lv_resistance=resistance(lv, circuit.turns_ratio))


@dataclass(frozen=True)
class Bridge:
    """Four MOSFETs that share the loss equally, as they do when the legs take turns to lead."""

    count: ClassVar[int] = 4

    name: Literal["HV", "LV"]
    converter: DualActiveBridge
    device: Semiconductor
    voltage: float  # V
    current_ratio: float  # of its winding's current to the HV winding's

    def loss(self, power: FloatArray, temperature: float) -> FloatArray:
        """Return one device's loss [W] as a column over the powers [W]. At zero power the converter is off."""
        total = self.conduction_loss(power, temperature) + self.switching_loss(power, temperature)
        return np.where(power == 0, 0, total)[:, None]

    def conduction_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        """Return one device's conduction loss [W]. Two of the four carry the winding's current at any time."""
        waves = self.converter.waveforms(power)
        return waves.mean(self.device.conduction_loss(self.current_ratio * abs(waves.current), temperature)) / 2

    def switching_loss(self, power: ArrayLike, temperature: float) -> FloatArray:
        """Return one device's switching loss [W]. Each of the two kinds of edge comes twice in a period."""
        waves = self.converter.waveforms(power)
        current = self.current_ratio * (waves.hv_edges if self.name == "HV" else waves.lv_edges)
        return np.asarray(self.converter.switching_frequency * self.edge_energy(current, temperature).sum(axis=-1) / 2)

    def edge_energy(self, current: FloatArray, temperature: float) -> FloatArray:
        """Return the energy [J] that a leg loses in changing over, at a current [A] that is positive if it helps.

        A helping current is turned off, and then swings the leg's two capacitances against the leakage inductance.
        If it swings them all the way, the turn-on is soft and free; what voltage is left is shorted. An opposing
        current is turned on against the whole voltage, which is hard.
        """
        inductance = self.converter.circuit.inductance / self.current_ratio**2
        shorted = shorted_energy(self.device, current, self.voltage, inductance)
        soft = self.device.turn_off_energy(abs(current), self.voltage, temperature) + shorted
        # A measured turn-on energy includes the capacitances, but its table may fall to zero without them.
        hard = np.maximum(self.device.turn_on_energy(abs(current), self.voltage, temperature), shorted)
        return np.asarray(np.where(current > 0, soft, hard))


@lru_cache(maxsize=64)
def _solved(circuit: DabCircuit, powers: bytes) -> Waveforms:
    """Both bridges ask for the same powers at every temperature, and so does every run that keeps the circuit."""
    return circuit.waveforms(circuit.control(np.frombuffer(powers)))
