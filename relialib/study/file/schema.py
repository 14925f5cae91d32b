"""A study: everything that decides a result, checked and immutable."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, SerializeAsAny, model_validator

import relialib.electrothermal.topologies  # noqa: F401 (defines the choices of topology)
from relialib.base.errors import InputError, require_choice, suggestion
from relialib.base.settings import Settings
from relialib.electrothermal.converter import Converter, Part
from relialib.electrothermal.devices.records import Device
from relialib.electrothermal.inverter import Inverter
from relialib.electrothermal.thermal.foster import Foster
from relialib.io.devices.toml_files import load_device_once
from relialib.mission.loads import Load
from relialib.mission.machine import PmMachine
from relialib.mission.pv import PvArray
from relialib.mission.turbine import WindTurbine
from relialib.mission.vehicle import Vehicle
from relialib.study.constant_rates import FidesSettings
from relialib.study.file.lifetime_settings import LifetimeSettings, Target
from relialib.study.file.sections import (
    Cooling,
    DeviceChoice,
    MonteCarloSettings,
    ProfileSettings,
    same_part,
)
from relialib.study.file.usage import Usage
from relialib.wearout.models import published_models

PROFILE_SOURCES = ("profile.weather", "profile.cycle", "profile.files", "load")


@dataclass(frozen=True)
class Calibration:
    """One input of a paper's case that was solved to hit published numbers."""

    key: str
    value: float
    target: str  # the id in the scorecard, or the table that several inputs were fitted to together
    reason: str


def _device_table(value: Any) -> Any:
    """Let a plain name or path stand for a device's `file`."""
    return {"file": value} if isinstance(value, str | Path) else value


class Study(Settings):
    """A converter, its mission and how its life is assessed."""

    format: Literal[1] = 1
    """The version of this file format."""
    name: str = "Study"
    """The title of its reports."""
    profile: ProfileSettings = ProfileSettings()
    load: Annotated[SerializeAsAny[Load], BeforeValidator(Load.choose)] | None = None
    pv: PvArray | None = None
    vehicle: Vehicle | None = None
    turbine: WindTurbine | None = None
    machine: PmMachine | None = None
    usage: Usage | None = None
    converter: Annotated[SerializeAsAny[Converter], BeforeValidator(Converter.choose)] | None = None
    devices: dict[str, Annotated[DeviceChoice, BeforeValidator(_device_table)]] = Field(default_factory=dict)
    cooling: Cooling | None = None
    lifetime: LifetimeSettings = LifetimeSettings()
    monte_carlo: MonteCarloSettings = MonteCarloSettings()
    fides: FidesSettings | None = None
    target: Target | None = None

    # Never read from a file, so that no user's study can carry one unseen.
    _calibrations: tuple[Calibration, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(given := [key for key in PROFILE_SOURCES if self.value(key)]) > 1:
            raise ValueError(f"Give only one of {' and '.join(given)}.")
        if self.converter:
            needed, optional = self.converter.device_roles()
            roles = (*needed, *optional)
            for role in self.devices:
                if role not in roles:
                    raise ValueError(f"Unknown key 'devices.{role}'. {suggestion(role, roles)}")
            if missing := [role for role in needed if role not in self.devices]:
                raise ValueError(f"devices.{missing[0]} is missing.")
            if self.lifetime.line_cycles and not self.converter.line_period:
                raise ValueError("lifetime.line_cycles needs a converter with an AC side, in one of our topologies.")
        return self

    @model_validator(mode="after")
    def _has_a_converter_for_its_load(self) -> Self:
        converter = self.converter
        if self.vehicle and self.turbine:
            raise ValueError("Give only one of [vehicle] and [turbine].")
        if self.vehicle and not self.machine:
            raise ValueError("[vehicle] needs a [machine] to turn its torque into current.")
        if converter and (self.machine or (self.pv and self.pv.night_reactive_power)):
            if not (isinstance(converter, Inverter) and converter.takes_operating_points):
                what = "[machine]" if self.machine else "pv.night_reactive_power"
                raise ValueError(f'{what} needs the topology "two-level", or "npc" with control = "pwm".')
            if self.machine and converter.pole_pairs not in (None, self.machine.pole_pairs):
                raise ValueError("converter.pole_pairs and machine.pole_pairs differ. Give only the machine's.")
        return self

    @property
    def calibrations(self) -> tuple[Calibration, ...]:
        """The calibrations whose values this study still has."""
        return self._calibrations

    @property
    def line_cycle_period(self) -> float | None:
        """The line period [s], if the cycles within it count."""
        return self.converter.line_period if self.converter and self.lifetime.line_cycles else None

    def calibrated(self, calibrations: tuple[Calibration, ...]) -> Self:
        """Return the study with the calibrations' values, and a record of them that every result shows."""
        study = self.replace({calibration.key: calibration.value for calibration in calibrations})
        study._calibrations += calibrations
        return study

    def value(self, key: str) -> Any:
        """Return the value of a dotted key, such as "cooling.scale" or "cooling.resistances.0"."""
        found: Any = self.model_dump()
        model = self.lifetime.lifetime_model(read=False)
        found["lifetime"] |= {"coefficients": model.coefficients, "spreads": dict(model.spreads)}
        for name in key.split("."):
            options = _children(found, key)
            require_choice(f"name in the key {key}:", name, options)
            found = options[name]
        return found

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """Return the study with dotted keys changed and checked again.

        A new profile takes the place of the old. A new lifetime model drops the old one's calibrated coefficients, and
        the spreads of coefficients that it does not have.
        """
        table = self.model_dump()
        if not self.monte_carlo.sets_simulations:
            del table["monte_carlo"]["simulations"]
        if changes.get("lifetime.model", self.lifetime.model) != self.lifetime.model:
            table["lifetime"] |= self._kept_for_model(changes)
        if any(changes.get(key) for key in PROFILE_SOURCES):
            table["profile"] |= {"weather": None, "cycle": None, "files": ()}
            table["load"] = None
        for key, value in changes.items():
            table = _with_value(table, key.split("."), value, key)
            if isinstance(table["devices"], dict):  # The next key may be one within a device just named.
                table["devices"] = {role: _device_table(own) for role, own in table["devices"].items()}
        study = self.parse(table)
        study._calibrations = tuple(kept for kept in self._calibrations if study._has(kept))
        return study

    def for_reruns(self) -> Self:
        """Return the study for a run beside the main one: MC-SDP for the slow MC-DP, and no precision to meet."""
        method = "sp" if self.monte_carlo.method == "sp" else "sdp"
        return self.replace({"monte_carlo.method": method, "monte_carlo.precision": None})

    def for_trip(self, name: str) -> Self:
        """Return the study with the profile of one entry of its mix, where that has its own."""
        entry = self.model_dump()["usage"]["mix"][name]
        return self.replace({f"profile.{key}": entry[key] for key in ("cycle", "files") if entry[key]})

    def parts(self, *, on_case: bool = False) -> list[Part]:
        """Return the converter's parts, from the device files as they are now. See `mounted` for `on_case`."""
        return self.parts_of(self.mounted(self._read_devices(), on_case=on_case))

    def mounted(self, devices: Mapping[str, Device], *, on_case: bool = False) -> dict[str, Device]:
        """Return each role's device with the study's changes. `on_case` ends each network at the device's case."""
        bare = {"interface_resistance": 0.0, "room_resistance": None} if on_case else {}
        return {role: choice.model_copy(update=bare).applied_to(devices[role]) for role, choice in self.devices.items()}

    def parts_of(self, devices: Mapping[str, Device]) -> list[Part]:
        """Return the converter's parts, built from `mounted` devices."""
        if self.converter is None:
            raise InputError("The study has no [converter] table. Only a profile of junction temperature needs none.")
        parts = self.converter.build(devices)
        for name in self.lifetime.parts or ():
            if not any(same_part(name, part.name) for part in parts):
                require_choice("part in lifetime.parts:", name, [part.name for part in parts])
        return parts

    def roles_of(self, name: str, devices: Mapping[str, Device] | None = None) -> list[str]:
        """Return the roles in [devices] whose device is that of a part. Unless given, the devices are read."""
        if self.converter is None:
            return []
        devices = devices or self.mounted(self._read_devices())
        in_part = [part.device for part in self.parts_of(devices) if part.name == name]
        return [role for role, device in devices.items() if any(device is other for other in in_part)]

    def heat_sink(self) -> Foster:
        """Return the network from the shared heat sink to the ambient."""
        if self.cooling is None:
            raise InputError(
                "The study has no [cooling] table. Only a profile of junction or case temperature needs none."
            )
        return self.cooling.network()

    def _read_devices(self) -> dict[str, Device]:
        return {role: load_device_once(choice.file, choice.variables) for role, choice in self.devices.items()}

    def _kept_for_model(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        calibrated, own = {one.key for one in self._calibrations}, self.lifetime.coefficients
        kept = {name: value for name, value in own.items() if f"lifetime.coefficients.{name}" not in calibrated}
        if model := published_models().get(str(changes["lifetime.model"])):
            names = set(model.coefficients)
        else:  # A formula's coefficients are those that the study gives.
            given = changes.get("lifetime.coefficients", kept)
            names = {*(given if isinstance(given, Mapping) else ())}
            names |= {key.removeprefix("lifetime.coefficients.") for key in changes}
        spreads = {name: spread for name, spread in self.lifetime.spreads.items() if name in names}
        curve = {"table": None, "heating_times": (), "heating_factors": ()}
        if "table" in (changes["lifetime.model"], self.lifetime.model):  # A curve shares nothing with any model.
            kept, spreads = {}, {}
        return {"coefficients": kept, "spreads": spreads, "doubt": {}, **curve}

    def _has(self, calibration: Calibration) -> bool:
        try:
            return bool(self.value(calibration.key) == calibration.value)
        except InputError:
            return False


def _children(table: Any, key: str) -> dict[str, Any]:
    if isinstance(table, list | tuple):
        return {str(index): item for index, item in enumerate(table)}
    if not isinstance(table, dict):
        raise InputError(f"The study has no key {key}.")
    return table


def _with_value(table: Any, names: list[str], value: Any, key: str) -> Any:
    if not names:
        return value
    children = _children({} if table is None else table, key)
    if isinstance(table, list | tuple):
        require_choice(f"index in the key {key}:", names[0], children)
    children = children | {names[0]: _with_value(children.get(names[0]), names[1:], value, key)}
    return list(children.values()) if isinstance(table, list | tuple) else children
