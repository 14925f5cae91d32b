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
from relialib.electrothermal.topologies.dab.circuit import DabCircuit
from relialib.electrothermal.topologies.dab.phase_shifted_circuit import PhaseShiftedCircuit
from relialib.electrothermal.topologies.dab.phase_shifted_losses import (
    LaggingLeg,
    LeadingLeg,
    Rectifier,
    Switches,
    solved_waveforms,
)
from relialib.electrothermal.topologies.dab.steady_state import Waveforms

CIRCUIT_TEMPERATURE = 75.0  # °C at which the switches' resistances shape the current; their losses follow their own


class DualActiveBridge(Topology):
    """A phase-shifted HV bridge and a pulse-width-modulated LV bridge, each of four MOSFETs, around a transformer.

    It is an isolated DC-DC converter between a high-voltage (HV) and a low-voltage (LV) side. Its waveforms are solved
    exactly from one switching edge to the next, and the losses follow from them. Its device roles are "hv" and "lv".

    References
    ----------
    Song 2025 (doi:10.1109/TPEL.2025.3530148), Figs. 2 and 3, and Table I.

    Examples
    --------
    A triangular current carries 1800 W from 200 V to 13.5 V, through 3 µH at 100 kHz.

    >>> bridge = rl.DualActiveBridge(
    ...     input_voltage=200,
    ...     output_voltage=13.5,
    ...     switching_frequency=100e3,
    ...     turns_ratio=10,
    ...     hv_leakage=3e-6,
    ...     output_capacitance=1.0,
    ... )
    >>> bridge.waveforms(1800)
    <Waveforms: powers: 1; peak current: 44.2 A>
    """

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
        longest = spare / (2 * self.switching_frequency)
        if self.dead_time >= longest:
            raise ValueError(f"dead_time must be under {longest:.3g} s, or no time is left to transfer the power.")
        return self

    @property
    def _rectifies(self) -> bool:
        return self.modulation == "phase-shifted-bridge"

    @property
    def circuit(self) -> DabCircuit | PhaseShiftedCircuit:
        """The equivalent circuit, with ideal switches and all the leakage on the HV side."""
        leakage = self.hv_leakage + self.turns_ratio**2 * self.lv_leakage
        shared = (
            self.input_voltage,
            self.output_voltage,
            self.switching_frequency,
            self.turns_ratio,
            leakage,
            self.output_capacitance,
        )
        if self._rectifies and self.output_inductance:
            return PhaseShiftedCircuit(*shared, self.output_inductance, self.dead_time, self.body_diode_voltage)
        return DabCircuit(*shared, self.battery_resistance, full_width=self.modulation == "single-phase-shift")

    def waveforms(self, power: ArrayLike, devices: Mapping[str, Device] | None = None) -> Waveforms:
        """Return the periodic steady state, with the control solved for each power.

        Parameters
        ----------
        power : array_like
            The power that reaches the LV side [W].
        devices : mapping, optional
            The "hv" and "lv" MOSFETs, whose resistances then shape a phase-shifted bridge's current, as in a study.
            Without them the switches are ideal.

        Returns
        -------
        Waveforms
            Half a switching period, with a row for each power.
        """
        circuit = self.circuit
        if isinstance(circuit, PhaseShiftedCircuit):
            if devices:
                circuit = _with_resistances(circuit, *self._mosfets(devices))
            return solved_waveforms(circuit, power)
        return _solved(circuit, finite_series("power", np.atleast_1d(power)).tobytes())

    def switches(self, devices: Mapping[str, Device]) -> list["Bridge | Switches"]:
        """Return each group of equally stressed MOSFETs, to look at their conduction and switching losses apart.

        Parameters
        ----------
        devices : mapping
            The "hv" and "lv" MOSFETs.

        Returns
        -------
        list of Bridge or Switches
            Those named "HV", "LV" and, in a phase-shifted bridge, "HV leading".
        """
        hv, lv = self._mosfets(devices)
        circuit = self.circuit
        if isinstance(circuit, DabCircuit):
            return [
                Bridge("HV", self, hv, self.input_voltage, current_ratio=1),
                Bridge("LV", self, lv, self.output_voltage, current_ratio=self.turns_ratio),
            ]
        circuit = _with_resistances(circuit, hv, lv)
        return [
            LaggingLeg(circuit, hv, self.input_voltage),
            Rectifier(circuit, lv, self.input_voltage / self.turns_ratio),
            LeadingLeg(circuit, hv, self.input_voltage),
        ]

    def bridges(self, devices: Mapping[str, Device]) -> list["Bridge | Switches"]:
        """Return the `switches` named "HV" and "LV".

        Parameters
        ----------
        devices : mapping
            The "hv" and "lv" MOSFETs.

        Returns
        -------
        list of Bridge or Switches
            The two groups.
        """
        return self.switches(devices)[:2]

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        return [
            Part(group.name, group.count, group.device, group.voltage, group.loss) for group in self.switches(devices)
        ]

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


@dataclass(frozen=True)
class Bridge:
    """Four MOSFETs that share the loss equally, as they do when the legs take turns to lead.

    Its three loss methods take the converter's powers [W] and the junction temperature [°C].

    Attributes
    ----------
    name : str
        "HV" or "LV".
    converter : DualActiveBridge
        The converter that it belongs to.
    device : Semiconductor
        One of the MOSFETs.
    voltage : float
        The voltage that each blocks [V].
    current_ratio : float
        Its winding's current over the HV winding's.
    """

    count: ClassVar[int] = 4

    name: Literal["HV", "LV"]
    converter: DualActiveBridge
    device: Semiconductor
    voltage: float
    current_ratio: float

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
        """Return the energy that a leg loses in changing over from one rail to the other.

        A current that helps is turned off, and then recharges the leg's two capacitances. If it does so fully, the
        turn-on is free; what voltage is left is shorted. An opposing current is turned on against the whole voltage::

            soft:  E_off(i) + E_shorted(i)        hard:  max(E_on(i), E_shorted)

        Parameters
        ----------
        current : array
            The winding's current i [A], which is positive if it helps.
        temperature : float
            Junction temperature [°C].

        Returns
        -------
        array
            Energy [J], with E_shorted from `shorted_energy`.
        """
        inductance = self.converter.circuit.inductance / self.current_ratio**2
        shorted = shorted_energy(self.device, current, self.voltage, inductance)
        soft = self.device.turn_off_energy(abs(current), self.voltage, temperature) + shorted
        # A measured turn-on energy includes the capacitances, but its table may fall to zero without them.
        hard = np.maximum(self.device.turn_on_energy(abs(current), self.voltage, temperature), shorted)
        return np.asarray(np.where(current > 0, soft, hard))


def _with_resistances(circuit: PhaseShiftedCircuit, hv: Semiconductor, lv: Semiconductor) -> PhaseShiftedCircuit:
    """Return a circuit with the slopes [Ω] of its MOSFETs' on-state voltages, from 1 to 2 A in the HV winding."""

    def resistance(device: Semiconductor, current: float) -> float:
        low, high = device.on_state_voltage([current, 2 * current], CIRCUIT_TEMPERATURE)
        return float(high - low) / current

    return replace(circuit, hv_resistance=resistance(hv, 1.0), lv_resistance=resistance(lv, circuit.turns_ratio))


@lru_cache(maxsize=64)
def _solved(circuit: DabCircuit, powers: bytes) -> Waveforms:
    """Return the waveforms at some powers. They are cached, as both bridges need them at every temperature."""
    return circuit.waveforms(circuit.control(np.frombuffer(powers)))
