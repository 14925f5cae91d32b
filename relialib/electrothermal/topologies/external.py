"""Any converter whose losses or junction temperatures were simulated or measured elsewhere."""

from collections.abc import Mapping
from typing import Literal, NoReturn, Self

from pydantic import Field, model_validator

from relialib.base.errors import InputError
from relialib.base.settings import Positive, Settings
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Converter, Part
from relialib.electrothermal.devices.device_types import Device
from relialib.mission.profile import part_channel


class ExternalPart(Settings):
    """Devices that are alike and equally stressed. Each column is that of one device."""

    loss: str | None = None
    """The profile's column with its loss [W]."""
    junction: str | None = None
    """Or else the column with its junction temperature, or with a capacitor's hot spot [°C]."""
    count: int = Field(1, ge=1)
    """How many such devices the converter has."""
    voltage: Positive | None = None
    """The voltage that it blocks or holds [V]."""

    @model_validator(mode="after")
    def _has_one_column(self) -> Self:
        if bool(self.loss) == bool(self.junction):
            raise ValueError("Give the column of either its loss or its junction temperature.")
        return self


class External(Converter):
    """Parts on one heat sink, each with a column of the profile. Capacitors stand in the air."""

    topology: Literal["external"] = "external"
    parts: dict[str, ExternalPart] = Field(min_length=1)
    """The parts by name. Each needs a device of the same name in [devices]."""

    @model_validator(mode="after")
    def _has_plain_names(self) -> Self:
        for name in self.parts:
            if not name.strip() or "." in name:
                raise ValueError(f"Dotted keys cannot reach a part that is called {name!r}. Rename it.")
        return self

    def channels(self, quantity: str) -> dict[str, str]:
        """Return the profile's channel of each part whose "loss", or whose "junction" temperature, is given."""
        return {name: part_channel(quantity, name) for name, part in self.parts.items() if getattr(part, quantity)}

    def columns(self) -> dict[str, str]:
        """Return the column of each of those channels."""
        columns = {}
        for quantity in ("loss", "junction"):
            for name, channel in self.channels(quantity).items():
                columns[channel] = getattr(self.parts[name], quantity)
        return columns

    def device_roles(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return tuple(self.parts), ()

    def build(self, devices: Mapping[str, Device]) -> list[Part]:
        return [Part(name, part.count, devices[name], part.voltage, _no_model) for name, part in self.parts.items()]


def _no_model(power: FloatArray, temperature: float) -> NoReturn:
    raise InputError('The topology "external" takes its losses from the profile, and has none for a given power.')
