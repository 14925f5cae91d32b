"""A second way out for a device's heat: from its case to the room, beside the interface to the heat sink."""

from dataclasses import dataclass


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
