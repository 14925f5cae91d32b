"""Devices from our TOML files. Each class is one table of such a file."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from relialib.base.errors import InputError, naming
from relialib.base.settings import Celsius, NonNegative, Positive, Settings, Several, read_toml
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import Capacitor, Device, Semiconductor, SwitchingEnergy
from relialib.electrothermal.devices.tables import Table, note_read
from relialib.electrothermal.thermal.foster import Foster


def read_toml_device(path: Path) -> Device:
    """Return the device in a TOML file."""
    table = read_toml(path, newest_format=1)
    file_class = CapacitorFile if table.get("kind") == "capacitor" else SemiconductorFile
    with naming(str(path)):
        return file_class.parse(table).device()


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
        """Return the turn-on or the turn-off energy as a function.

        With one current in the table, it is::

            E = E_test(T) · (I / I_test)^current_exponent · (V / V_test)^voltage_exponent

        Parameters
        ----------
        rows : tuple of tuples, or None
            `turn_on` or `turn_off` [J]. None stands for no energy.

        Returns
        -------
        function
            The energy [J] at a current [A], a voltage [V] and a junction temperature [°C].
        """
        current_axis = np.power(self.currents, self.current_exponent)
        zeros = np.zeros((len(self.temperatures), len(self.currents)))
        values = Table([self.temperatures, current_axis], rows or zeros).values  # This checks them as they are written.
        if self.currents[0] > 0:  # No current takes no energy.
            current_axis = np.insert(current_axis, 0, 0)
            values = np.insert(values, 0, 0, axis=1)
        table = Table([self.temperatures, current_axis], values, "the switching energy", units=("°C", None))

        def energy(current: ArrayLike, voltage: float, junction: float) -> FloatArray:
            if rows:
                note_read(table.what, "A", (0, self.currents[-1]), current)
            on_axis = current if self.current_exponent == 1 else np.maximum(current, 0) ** self.current_exponent
            at_test_voltage = np.maximum(table(junction, on_axis), 0)
            return np.asarray(at_test_voltage * (voltage / self.voltage) ** self.voltage_exponent)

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
        threshold = Table([self.conduction.temperatures], self.conduction.threshold, "the on-state voltage", ["°C"])
        resistance = Table([self.conduction.temperatures], self.conduction.resistance, "the on-state voltage", ["°C"])

        def on_state_voltage(current: ArrayLike, junction: float) -> FloatArray:
            return np.asarray(np.maximum(threshold(junction) + resistance(junction) * np.asarray(current), 0))

        return Semiconductor(
            **self.common(),
            on_state_voltage=on_state_voltage,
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
        table = Table([np.log(self.frequencies)], self.esr)
        low, high = self.frequencies[0], self.frequencies[-1]

        def esr(frequency: ArrayLike) -> FloatArray:
            # It falls with the frequency, so holding it flatters the capacitor only below the first point.
            note_read(f"the resistance of {self.name}", "Hz", (low, high), np.minimum(frequency, high), low / 2)
            return table(np.log(np.clip(frequency, low, high)))

        return Capacitor(**self.common(), capacitance=self.capacitance, rated_hours=self.rated_hours, esr=esr)
