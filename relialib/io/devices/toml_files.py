"""Devices from our TOML files, by path or by the name of a shipped one."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from relialib.base.errors import InputError, naming
from relialib.base.settings import Celsius, NonNegative, Positive, Settings, Several, read_toml
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.ranges import note_read
from relialib.electrothermal.devices.records import Capacitor, Device, Semiconductor, SwitchingEnergy
from relialib.electrothermal.devices.tables import Table
from relialib.electrothermal.thermal.foster import Foster


def read_toml_device(path: Path) -> Device:
    """Return the device in a TOML file."""
    table = read_toml(path, newest_format=1)
    with naming(str(path)):
        return (CapacitorFile if table.get("kind") == "capacitor" else SemiconductorFile).parse(table).device()


class ThermalTable(Settings):
    """The network from the junction to the heat sink, or from a capacitor's hot spot to the air."""

    resistances: Several[Positive]
    """Thermal resistances [K/W]."""
    time_constants: Several[Positive] | None = None
    """For a Foster network, the time constant of each [s]."""
    capacitances: Several[Positive] | None = None
    """For a Cauer ladder, the heat capacities from the junction outwards [J/K]."""
    ends_at: Literal["heat sink", "case"] = "heat sink"
    """Where a semiconductor's network ends. After the case, a study needs an interface resistance."""

    def network(self) -> Foster:
        """Return the Foster network, converted if it was given as a ladder."""
        if self.time_constants is not None and self.capacitances is None:
            return Foster(self.resistances, self.time_constants)
        if self.capacitances is not None and self.time_constants is None:
            return Foster.from_cauer(self.resistances, self.capacitances)
        raise InputError("thermal needs either time_constants (Foster) or capacitances (Cauer).")


class ConductionTable(Settings):
    """The on-state voltage, threshold + resistance · current, at each temperature."""

    temperatures: Several[Celsius]
    """Junction temperatures [°C]."""
    threshold: Several[NonNegative]
    """Threshold voltage at each [V]."""
    resistance: Several[NonNegative]
    """Slope resistance at each [Ω]."""


class SwitchingTable(Settings):
    """Switching energies, with a row over `currents` for each temperature. They scale with the voltage."""

    voltage: Positive
    """The voltage of the test [V]."""
    temperatures: Several[Celsius]
    """Junction temperatures [°C]."""
    currents: Several[NonNegative]
    """Currents [A]. Unless one is zero, the energy falls to nothing at zero current."""
    turn_on: Several[Several[NonNegative]] | None = None
    """Turn-on energy [J]."""
    turn_off: Several[Several[NonNegative]]
    """Turn-off energy, or a diode's recovery energy [J]."""
    current_exponent: float = Field(1.0, ge=0.1, le=3)
    """Between and beyond those currents, an energy is a straight line in the current to this power."""
    voltage_exponent: float = Field(1.0, ge=0, le=3)
    """The energies go with the voltage to this power."""

    def energy(self, rows: tuple[tuple[float, ...], ...] | None) -> SwitchingEnergy:
        """Return one of the two tables as a function."""
        powered = np.power(self.currents, self.current_exponent)
        table = Table([self.temperatures, powered], rows or np.zeros((len(self.temperatures), len(self.currents))))
        origin = int(self.currents[0] > 0)
        values, what = np.pad(table.values, ((0, 0), (origin, 0))), "the switching energy"
        table = Table([self.temperatures, np.pad(powered, (origin, 0))], values, what, ("°C", None))

        def energy(current: ArrayLike, voltage: float, junction: float) -> FloatArray:
            if rows:
                note_read(what, "A", (0, self.currents[-1]), current)
            along = current if self.current_exponent == 1 else np.maximum(current, 0) ** self.current_exponent
            return np.asarray(np.maximum(table(junction, along), 0) * (voltage / self.voltage) ** self.voltage_exponent)

        return energy


class DeviceFile(Settings):
    """What every device file has."""

    format: Literal[1]
    """The version of this file format."""
    name: str
    """The part's name in reports."""
    max_temperature: Celsius
    """Rated junction temperature, or the hot spot at which a capacitor lasts its rated hours [°C]."""
    package: str | None = None
    """The package, such as "TO-247", for the constant failure rate."""
    thermal: ThermalTable
    sources: dict[str, str] = Field(default_factory=dict)
    """Where each value is from, by its key or its table."""

    def common(self) -> dict[str, Any]:
        """Return the fields of `Device`."""
        shared = {"name", "kind", "max_temperature", "rated_voltage", "package", "sources"}
        return self.model_dump(include=shared) | {"network": self.thermal.network()}


class SemiconductorFile(DeviceFile):
    """A transistor or a diode."""

    kind: Literal["igbt", "mosfet", "diode"]
    """The kind of part."""
    rated_voltage: Positive | None = None
    """Blocking voltage [V]."""
    output_capacitance: NonNegative = 0.0
    """Energy-equivalent output capacitance, for soft switching [F]."""
    material: Literal["si", "sic"] | None = None
    """Silicon or silicon carbide, so that a lifetime model for the other gives a warning."""
    conduction: ConductionTable
    switching: SwitchingTable

    def device(self) -> Semiconductor:
        """Return the device that the file describes."""
        threshold, resistance = (
            Table([self.conduction.temperatures], values, "the on-state voltage", ["°C"])
            for values in (self.conduction.threshold, self.conduction.resistance)
        )
        return Semiconductor(
            **self.common(),
            on_state_voltage=lambda current, at: np.maximum(threshold(at) + resistance(at) * np.asarray(current), 0),
            turn_on_energy=self.switching.energy(self.switching.turn_on),
            turn_off_energy=self.switching.energy(self.switching.turn_off),
            output_capacitance=self.output_capacitance,
            material=self.material,
            ends_at_case=self.thermal.ends_at == "case",
        )


class CapacitorFile(DeviceFile):
    """An aluminium electrolytic capacitor."""

    kind: Literal["capacitor"]
    """The kind of part."""
    rated_voltage: Positive
    """Rated voltage [V]."""
    capacitance: Positive
    """Capacitance [F]."""
    rated_hours: Positive
    """Life at the rated voltage and `max_temperature` [h]."""
    frequencies: Several[Positive]
    """Frequencies [Hz]. Beyond them the resistance is held."""
    esr: Several[Positive]
    """Equivalent series resistance at each [Ω]."""

    def device(self) -> Capacitor:
        """Return the device that the file describes."""
        table, ends = Table([np.log(self.frequencies)], self.esr), (self.frequencies[0], self.frequencies[-1])

        def esr(frequency: ArrayLike) -> FloatArray:
            # It falls with the frequency, so holding it flatters the capacitor only below the first point.
            note_read(f"the resistance of {self.name}", "Hz", ends, np.minimum(frequency, ends[1]), ends[0] / 2)
            return table(np.log(np.clip(frequency, *ends)))

        return Capacitor(**self.common(), capacitance=self.capacitance, rated_hours=self.rated_hours, esr=esr)
