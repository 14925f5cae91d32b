"""What the loss and thermal models need to know of a part, whichever kind of file described it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.units import FloatArray
from relialib.electrothermal.thermal.foster import Foster

LOWEST_SIC = 600.0  # V
ASSUMED_RATING = 150.0  # °C, the lower of the two usual ones
OnState = Callable[[ArrayLike, float], FloatArray]
SwitchingEnergy = Callable[[ArrayLike, float, float], FloatArray]


@dataclass(frozen=True)
class RoomPath:
    """The two resistances that meet at a case. They divide its heat, and the temperatures at their far ends."""

    interface_resistance: float  # K/W to the heat sink
    resistance: float  # K/W to the room
    temperature: float | None = None  # °C of the room; None for the ambient

    @property
    def conductance(self) -> float:
        """The flow from the heat sink through the case to the room, for each kelvin between them [W/K]."""
        return 1 / (self.interface_resistance + self.resistance)

    @property
    def share(self) -> float:
        """The share of the device's loss that goes to the room, and of the room's temperature in the case's."""
        return self.interface_resistance * self.conductance


@dataclass(frozen=True, kw_only=True)
class Device:
    """A part with a thermal network from its junction or hot spot outwards."""

    name: str
    kind: str  # "igbt", "mosfet", "diode" or "capacitor"
    network: Foster
    max_temperature: float  # °C
    rated_voltage: float | None = None  # V
    package: str | None = None
    sources: Mapping[str, str] = field(default_factory=dict)  # where each value is from
    warnings: tuple[str, ...] = ()
    room_path: RoomPath | None = None  # `network` then ends in its two resistances in parallel
    ends_at_case: bool = False  # whether the file's network leaves out the way to the heat sink
    temperature_is_rated: bool = True  # False where `max_temperature` is only assumed


@dataclass(frozen=True, kw_only=True)
class Semiconductor(Device):
    """A transistor or diode. Currents may be arrays; they and the blocking voltage are positive."""

    on_state_voltage: OnState  # V, of current [A] and junction temperature [°C]
    turn_on_energy: SwitchingEnergy  # J, of current [A], voltage [V] and junction temperature [°C]
    turn_off_energy: SwitchingEnergy  # the same; for a diode, its reverse recovery
    output_capacitance: float = 0.0  # F, energy-equivalent
    diode: "Semiconductor | None" = None  # the antiparallel diode, where one file describes both
    material: str | None = None  # "si" or "sic", where the file says

    @property
    def may_be_sic(self) -> bool:
        """Whether it is SiC or, if that is not stated, is named so or is a MOSFET not known to be of low voltage."""
        if self.material:
            return self.material == "sic"
        return "SiC" in self.name or (self.kind == "mosfet" and (self.rated_voltage or LOWEST_SIC) >= LOWEST_SIC)

    def conduction_loss(self, current: FloatArray, temperature: float) -> FloatArray:
        """Return the loss [W] while it carries a current [A] at a junction temperature [°C]."""
        return current * self.on_state_voltage(current, temperature)

    def switching_energy(self, current: FloatArray, voltage: float, temperature: float) -> FloatArray:
        """Return the energy [J] of one turn-on and one turn-off, and zero where there is no current [A]."""
        both = self.turn_on_energy(current, voltage, temperature) + self.turn_off_energy(current, voltage, temperature)
        return both * (current > 0)

    def scaled(self, conduction: float = 1.0, switching: float = 1.0) -> Self:
        """Return the device with its on-state voltage and its switching energies multiplied."""
        return replace(
            self,
            on_state_voltage=lambda *at: conduction * self.on_state_voltage(*at),
            turn_on_energy=lambda *at: switching * self.turn_on_energy(*at),
            turn_off_energy=lambda *at: switching * self.turn_off_energy(*at),
            diode=self.diode and self.diode.scaled(conduction, switching),
        )


@dataclass(frozen=True, kw_only=True)
class Capacitor(Device):
    """An aluminium electrolytic capacitor. Its network leads to the air, and its life is rated at `max_temperature`."""

    capacitance: float  # F
    rated_hours: float
    esr: Callable[[ArrayLike], FloatArray]  # Ω, of frequency [Hz]


def no_energy(current: ArrayLike, voltage: float, temperature: float) -> FloatArray:
    """Return the energy [J] of an edge for which a file gives none."""
    return np.zeros(np.shape(current))


def shared_chain(name: str) -> str:
    """Return the warning for a file that gives a switch and its diode one thermal network."""
    return (
        f"{name} has one thermal chain for the switch and its diode. Each is given a copy of it, so neither heats the "
        "other and both run too cool if they are one chip."
    )
