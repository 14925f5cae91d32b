"""What a topology tells the chain: its parts, and the loss in each over one period."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar, TypeVar

import numpy as np

from relialib.base.errors import InputError
from relialib.base.settings import Family
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import Capacitor, Device, Semiconductor
from relialib.electrothermal.operating_points import PhaseState

Kind = TypeVar("Kind", bound=Device)

# The middles of equal steps through one line period [rad].
ANGLES = (np.arange(128) + 0.5) * 2 * np.pi / 128


@dataclass(frozen=True)
class Part:
    """Devices that are alike and equally stressed.

    `loss` takes an array of converter powers [W] and the part's temperature [°C]. It returns the loss [W] in one
    device, with a row for each power and a column for each equal step of a line period; one column if it is steady.
    `loss_at` does the same for the states of a three-phase converter at one DC voltage, where the topology has those.
    """

    name: str
    count: int
    device: Device
    voltage: float | None  # V, blocked or held; None if the study does not say
    loss: Callable[[FloatArray, float], FloatArray]
    loss_at: Callable[[PhaseState, float], FloatArray] | None = None

    @property
    def on_heat_sink(self) -> bool:
        """Whether it shares the heat sink. Capacitors stand in the air."""
        return not isinstance(self.device, Capacitor)


class Converter(Family):
    """A study's [converter] table: a `Topology`, or parts whose losses were found elsewhere."""

    chosen_by = "topology"

    @abstractmethod
    def device_roles(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the keys that it needs in a study's [devices] table, and those that it may have."""

    @abstractmethod
    def build(self, devices: Mapping[str, Device]) -> list[Part]:
        """Return the converter's parts, built from a device for each role."""

    def cautions(self, devices: Mapping[str, Device], power: FloatArray) -> Iterable[str]:
        """Return warnings on what this model leaves out, with these devices and at a run's powers [W]."""
        return ()

    @property
    def line_period(self) -> float | None:
        """The period of the AC side [s], if there is one."""
        frequency = getattr(self, "line_frequency", None)
        return None if frequency is None else 1 / float(frequency)


class Topology(Converter):
    """A circuit whose losses follow from its load. A subclass in a new file in `topologies/` is a new choice."""

    roles: ClassVar[tuple[str, ...]]  # the keys that it needs in a study's [devices] table
    optional_roles: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        """Return the converter's parts, built from a device for each role."""

    def device_roles(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self.roles, self.optional_roles

    def build(self, devices: Mapping[str, Device]) -> list[Part]:
        return self.parts(devices)


def device_in(devices: Mapping[str, Device], role: str, kind: type[Kind], *, diode: bool = False) -> Kind:
    """Return the device in a role, refusing one that cannot fill it."""
    device = devices[role]
    if diode and isinstance(device, Semiconductor) and device.diode:
        device = device.diode
    if not isinstance(device, kind) or (device.kind == "diode" and not diode) or (device.kind == "igbt" and diode):
        raise InputError(f"devices.{role} cannot be {device.name}, which is of the kind {device.kind!r}.")
    return device
