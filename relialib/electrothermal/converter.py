"""What every converter provides: its parts, and the loss in each of them."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar, TypeVar

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError
from relialib.base.settings import Family
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import Capacitor, Device, Semiconductor
from relialib.electrothermal.operating_points import PhaseState

Kind = TypeVar("Kind", bound=Device)

# The middles of 128 equal steps through one line period [rad].
ANGLES = (np.arange(128) + 0.5) * 2 * np.pi / 128


@dataclass(frozen=True, repr=False)
class Part(Displayed):
    """Devices that are alike and equally stressed, such as the six IGBTs of an inverter.

    Attributes
    ----------
    name : str
        Its name in results.
    count : int
        How many such devices the converter has.
    device : Device
        One of them.
    voltage : float or None
        The voltage that each blocks or holds [V], or None if the study does not say.
    loss : callable
        Takes an array of converter powers [W] and the part's temperature [°C]. Returns the loss in one device [W],
        with a row for each power and a column for each equal step of a line period. A steady loss has one column.
    loss_at : callable or None
        The same for a three-phase converter, with a `PhaseState` at one DC voltage in place of the powers.

    Examples
    --------
    >>> igbt, diode = rl.load_case("pv-2l").parts()
    >>> igbt.count, diode.count
    (6, 6)
    >>> igbt.loss(np.array([1000.0, 2000.0]), 75.0).shape
    (2, 128)
    """

    name: str
    count: int
    device: Device
    voltage: float | None
    loss: Callable[[FloatArray, float], FloatArray]
    loss_at: Callable[[PhaseState, float], FloatArray] | None = None

    @property
    def on_heat_sink(self) -> bool:
        """Whether it shares the heat sink. Capacitors stand in the air."""
        return not isinstance(self.device, Capacitor)

    def _facts(self) -> dict[str, str]:
        voltage = "not given" if self.voltage is None else f"{self.voltage:g} V"
        return {"name": self.name, "devices": f"{self.count} × {self.device.name}", "voltage": voltage}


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
        """Return warnings on what this model leaves out.

        Parameters
        ----------
        devices : mapping
            The device in each role.
        power : array
            The powers of a run [W].

        Returns
        -------
        iterable of str
            The text of each warning.
        """
        return ()

    @property
    def line_period(self) -> float | None:
        """The period of the AC side [s], if there is one."""
        frequency = getattr(self, "line_frequency", None)
        return None if frequency is None else 1 / float(frequency)


class Topology(Converter):
    """A circuit whose losses follow from its load.

    To add one, define a subclass with a `topology` field, its `roles` and `parts`. Its fields become the keys of a
    study's [converter] table. Every file in `topologies/` is imported, so a subclass there is always a choice.

    Attributes
    ----------
    roles : tuple of str
        The keys that it needs in a study's [devices] table.
    optional_roles : tuple of str
        The keys that it may also have there.
    """

    roles: ClassVar[tuple[str, ...]]
    optional_roles: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        """Return the converter's parts.

        Parameters
        ----------
        devices : mapping
            A device for each of the `roles`, as `load_device` returns it.

        Returns
        -------
        list of Part
            Each group of equally stressed devices, with the function that gives its loss.
        """

    def device_roles(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self.roles, self.optional_roles

    def build(self, devices: Mapping[str, Device]) -> list[Part]:
        return self.parts(devices)


def device_in(devices: Mapping[str, Device], role: str, kind: type[Kind], *, diode: bool = False) -> Kind:
    """Return the device in a role, refusing one that cannot fill it. With `diode`, a switch gives its own diode."""
    device = devices[role]
    if diode and isinstance(device, Semiconductor) and device.diode:
        device = device.diode
    unsuitable = "igbt" if diode else "diode"
    if not isinstance(device, kind) or device.kind == unsuitable:
        raise InputError(f"devices.{role} cannot be {device.name}, which is of the kind {device.kind!r}.")
    return device
