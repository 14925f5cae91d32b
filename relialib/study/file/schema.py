"""A study: everything that decides a result, checked and immutable."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from textwrap import shorten
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, SerializeAsAny, model_validator

import relialib.electrothermal.topologies  # noqa: F401 (defines the choices of topology)
from relialib.base.displayed import Displayed
from relialib.base.errors import InputError, require_choice, suggestion
from relialib.base.settings import Settings
from relialib.electrothermal.converter import Converter, Part
from relialib.electrothermal.devices.device_types import Device
from relialib.electrothermal.inverter import Inverter
from relialib.electrothermal.thermal.foster import Foster
from relialib.io.devices.loading import load_device_once
from relialib.mission.loads import Load
from relialib.mission.machine import PmMachine
from relialib.mission.pv import PvArray
from relialib.mission.turbine import WindTurbine
from relialib.mission.vehicle import Vehicle
from relialib.study.file.fides_settings import FidesSettings
from relialib.study.file.lifetime_settings import LifetimeSettings, Target
from relialib.study.file.sections import (
    Cooling,
    DeviceChoice,
    MonteCarloSettings,
    ProfileSettings,
    ReportSettings,
    same_part,
)
from relialib.study.file.usage import Usage
from relialib.wearout.models import published_models

PROFILE_SOURCES = ("profile.weather", "profile.cycle", "profile.files", "load")
COEFFICIENT = "lifetime.coefficients."  # how the key of each of a model's coefficients starts


@dataclass(frozen=True)
class Calibration:
    """One input of a paper's case that was solved to hit published numbers.

    Attributes
    ----------
    key : str
        The input's dotted key.
    value : float
        The value that was found.
    target : str
        The published number's id in the scorecard, or the table that several inputs were fitted to together.
    reason : str
        Why this input was chosen.
    """

    key: str
    value: float
    target: str
    reason: str


def _device_table(value: Any) -> Any:
    """Let a plain name or path stand for a device's `file`."""
    return {"file": value} if isinstance(value, str | Path) else value


class Study(Displayed, Settings):
    """A converter, its mission profile, and how its life is assessed: all that a study file says.

    Each table of the file is an attribute, such as `study.cooling`. A study cannot be edited: `replace` returns a
    changed copy. Get one from `load_case` or `load_study`, or from a dictionary of tables by `Study.parse`. An empty
    `Study()` suffices for a profile of junction temperature. `model_dump()` lists every key.

    Examples
    --------
    >>> study = rl.load_case("pv-2l")
    >>> study.converter.dc_voltage
    500.0
    >>> rl.Study.parse({"name": "Bench test", "target": {"years": 20}})
    <Study: name: Bench test; lifetime model: bayerer; method: MC-SDP; target: B10 of 20 years>
    """

    format: Literal[1] = 1
    """The version of this file format."""
    name: str = "Study"
    """The title of its reports."""
    profile: ProfileSettings = ProfileSettings()
    """Where the mission profile comes from, and how it is read."""
    load: Annotated[SerializeAsAny[Load], BeforeValidator(Load.choose)] | None = None
    """A synthetic load, in place of a profile's source."""
    pv: PvArray | None = None
    """The array that turns irradiance into power."""
    vehicle: Vehicle | None = None
    """The vehicle that turns its speed into torque."""
    turbine: WindTurbine | None = None
    """The turbine that turns wind into power or torque."""
    machine: PmMachine | None = None
    """The machine that turns torque into current."""
    usage: Usage | None = None
    """How often the profile is run. Without it, the profile repeats all year."""
    converter: Annotated[SerializeAsAny[Converter], BeforeValidator(Converter.choose)] | None = None
    """The topology and its ratings."""
    devices: dict[str, Annotated[DeviceChoice, BeforeValidator(_device_table)]] = Field(default_factory=dict)
    """The device in each of the topology's roles."""
    cooling: Cooling | None = None
    """The heat sink."""
    lifetime: LifetimeSettings = LifetimeSettings()
    """How cycles are counted, and the lifetime model."""
    monte_carlo: MonteCarloSettings = MonteCarloSettings()
    """How devices differ, and how many are simulated."""
    fides: FidesSettings | None = None
    """The constant rate of random failures. Without it, only wear-out counts."""
    target: Target | None = None
    """The life that the converter must reach. Without it, there is no verdict on the life."""
    report: ReportSettings = ReportSettings()
    """The author and the revision, for the title block of its reports."""

    # Never read from a file, so that no user's study can carry one unseen.
    _calibrations: tuple[Calibration, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        sources = [key for key in PROFILE_SOURCES if self.value(key)]
        if len(sources) > 1:
            raise ValueError(f"Give only one of {' and '.join(sources)}.")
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
        """The calibrations of a paper's case whose values this study still has."""
        return self._calibrations

    @property
    def line_cycle_period(self) -> float | None:
        """The period of the alternating current [s], if the thermal cycles within it count; otherwise None."""
        return self.converter.line_period if self.converter and self.lifetime.line_cycles else None

    def calibrated(self, calibrations: tuple[Calibration, ...]) -> Self:
        """Return the study with some calibrations applied.

        Parameters
        ----------
        calibrations : tuple of Calibration
            The keys and their values.

        Returns
        -------
        Study
            With those values, and with a record of them that every result shows.
        """
        study = self.replace({calibration.key: calibration.value for calibration in calibrations})
        study._calibrations += calibrations
        return study

    def value(self, key: str) -> Any:
        """Return the value of one key.

        Parameters
        ----------
        key : str
            The names of its tables and its own, joined by dots. A number picks from a list.

        Returns
        -------
        any
            The value. For a coefficient or spread that the study leaves alone, it is the lifetime model's own.

        Examples
        --------
        >>> study = rl.load_case("pv-2l")
        >>> study.value("cooling.resistances.0"), study.value("lifetime.coefficients.beta1")
        (0.067, -4.416)
        """
        node: Any = self.model_dump()
        model = self.lifetime.lifetime_model(read=False)
        node["lifetime"] |= {"coefficients": model.coefficients, "spreads": dict(model.spreads)}
        for name in key.split("."):
            children = _children(node, key)
            require_choice(f"name in the key {key}:", name, children)
            node = children[name]
        return node

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """Return a copy of the study with some keys changed, and checked again.

        A new profile takes the place of the old. A new lifetime model drops the old one's calibrated coefficients, and
        the spreads of coefficients that it does not have.

        Parameters
        ----------
        changes : mapping of str to any
            New values by dotted key. A dictionary replaces a whole table, and None removes one.

        Returns
        -------
        Study
            The changed study.

        Examples
        --------
        >>> rl.load_case("pv-2l").replace({"cooling.scale": 0.8, "target.years": 20}).cooling.scale
        0.8
        """
        table = self.model_dump()
        if not self.monte_carlo.sets_simulations:
            del table["monte_carlo"]["simulations"]
        if self.turbine and not self.turbine.sets_wind_height:
            del table["turbine"]["wind_height"]
        if changes.get("lifetime.model", self.lifetime.model) != self.lifetime.model:
            table["lifetime"] |= self._lifetime_for_new_model(changes)
        if any(changes.get(key) for key in PROFILE_SOURCES):
            table["profile"] |= {"weather": None, "cycle": None, "files": ()}
            table["load"] = None
        for key, value in changes.items():
            table = _with_value(table, key.split("."), value, key)
            if isinstance(table["devices"], dict):  # The next key may be one within a device just named.
                table["devices"] = {role: _device_table(device) for role, device in table["devices"].items()}
        study = self.parse(table)
        study._calibrations = tuple(filter(study._has, self._calibrations))
        return study

    def for_reruns(self) -> Self:
        """Return the study for the further runs that follow an assessment, such as those of a sensitivity.

        Returns
        -------
        Study
            With MC-SDP in place of the slow MC-DP, and with no precision to meet.
        """
        method = "sp" if self.monte_carlo.method == "sp" else "sdp"
        return self.replace({"monte_carlo.method": method, "monte_carlo.precision": None})

    def for_trip(self, name: str) -> Self:
        """Return the study of one kind of trip.

        Parameters
        ----------
        name : str
            The trip's name in [usage.mix].

        Returns
        -------
        Study
            With that trip's drive cycle or files as its profile, if the trip has its own.
        """
        entry = self.model_dump()["usage"]["mix"][name]
        return self.replace({f"profile.{key}": entry[key] for key in ("cycle", "files") if entry[key]})

    def parts(self, *, on_case: bool = False) -> list[Part]:
        """Read the device files, and return the converter's parts.

        Parameters
        ----------
        on_case : bool
            Whether each thermal network ends at the device's case, as it must where that temperature is measured.

        Returns
        -------
        list of Part
            Each group of like devices, with its losses and its thermal network.

        Examples
        --------
        >>> [(part.name, part.count) for part in rl.load_case("pv-2l").parts()]
        [('IGBT', 6), ('diode', 6)]
        """
        return self.parts_of(self.mounted(self._read_devices(), on_case=on_case))

    def mounted(self, devices: Mapping[str, Device], *, on_case: bool = False) -> dict[str, Device]:
        """Apply the study's changes, such as an interface resistance, to devices that have been read.

        Parameters
        ----------
        devices : mapping of str to Device
            The device in each role of [devices], as its file describes it.
        on_case : bool
            As in `parts`.

        Returns
        -------
        dict of str to Device
            The changed devices, by role.
        """
        bare = {"interface_resistance": 0.0, "room_resistance": None} if on_case else {}
        return {role: choice.model_copy(update=bare).applied_to(devices[role]) for role, choice in self.devices.items()}

    def parts_of(self, devices: Mapping[str, Device]) -> list[Part]:
        """Build the converter's parts from devices that have been read.

        Parameters
        ----------
        devices : mapping of str to Device
            The result of `mounted`.

        Returns
        -------
        list of Part
            As from `parts`.
        """
        if self.converter is None:
            raise InputError("The study has no [converter] table. Only a profile of junction temperature needs none.")
        parts = self.converter.build(devices)
        for name in self.lifetime.parts or ():
            if not any(same_part(name, part.name) for part in parts):
                require_choice("part in lifetime.parts:", name, [part.name for part in parts])
        return parts

    def roles_of(self, name: str, devices: Mapping[str, Device] | None = None) -> list[str]:
        """Return where in [devices] a part's device is chosen.

        Parameters
        ----------
        name : str
            The part's name.
        devices : mapping of str to Device, optional
            The result of `mounted`. Without it, the device files are read.

        Returns
        -------
        list of str
            The roles whose device is the part's.

        Examples
        --------
        >>> rl.load_case("pv-2l").roles_of("IGBT")
        ['switch']
        """
        if self.converter is None:
            return []
        devices = devices or self.mounted(self._read_devices())
        in_part = [part.device for part in self.parts_of(devices) if part.name == name]
        return [role for role, device in devices.items() if any(device is other for other in in_part)]

    def heat_sink(self) -> Foster:
        """Return the thermal network of the heat sink.

        Returns
        -------
        Foster
            From the heat sink, which all semiconductors share, to the ambient.
        """
        if self.cooling is None:
            raise InputError(
                "The study has no [cooling] table. Only a profile of junction or case temperature needs none."
            )
        return self.cooling.network()

    def _facts(self) -> dict[str, str]:
        files = ", ".join(Path(name).name for name in self.profile.files)
        trips = ", ".join(self.usage.mix) if self.usage else ""
        load = f"{getattr(self.load, self.load.chosen_by)} load" if self.load else ""
        facts = {
            "name": self.name,
            "profile": self.profile.weather or self.profile.cycle or files or load or trips,
            "topology": getattr(self.converter, "topology", ""),
            "devices": ", ".join(Path(choice.file).name for choice in self.devices.values()),
            "cooling": f"{self.heat_sink().resistance:.3g} K/W" if self.cooling else "",
            "lifetime model": self.lifetime.model,
            "method": f"MC-{self.monte_carlo.method.upper()}",
            "target": f"B{self.target.percent:g} of {self.target.years:g} years" if self.target else "",
        }
        return {label: shorten(text, width=120) for label, text in facts.items() if text}

    __str__ = Displayed.__repr__  # Pydantic's own lists every key.

    def _read_devices(self) -> dict[str, Device]:
        return {role: load_device_once(choice.file, choice.variables) for role, choice in self.devices.items()}

    def _lifetime_for_new_model(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return the keys of [lifetime] that depend on the model, without what the new one cannot take over."""
        new_model = str(changes["lifetime.model"])
        cleared: dict[str, Any] = {"doubt": {}, "table": None, "heating_times": (), "heating_factors": ()}
        if "table" in (new_model, self.lifetime.model):  # A curve shares nothing with any model.
            return cleared | {"coefficients": {}, "spreads": {}}
        calibrated = {calibration.key.removeprefix(COEFFICIENT) for calibration in self._calibrations}
        coefficients = {name: value for name, value in self.lifetime.coefficients.items() if name not in calibrated}
        if new_model in published_models():
            names = set(published_models()[new_model].coefficients)
        else:  # A formula's coefficients are those that the study gives, as a table or key by key.
            table = changes.get("lifetime.coefficients", coefficients)
            names = set(table) if isinstance(table, Mapping) else set()
            names |= {key.removeprefix(COEFFICIENT) for key in changes}
        spreads = {name: spread for name, spread in self.lifetime.spreads.items() if name in names}
        return cleared | {"coefficients": coefficients, "spreads": spreads}

    def _has(self, calibration: Calibration) -> bool:
        """Return whether the study still has a calibration's value."""
        try:
            return bool(self.value(calibration.key) == calibration.value)
        except InputError:
            return False


def _children(table: Any, key: str) -> dict[str, Any]:
    """Return the entries of a table by name, or of a list by number. `key` is the whole key, for the message."""
    if isinstance(table, list | tuple):
        return {str(index): item for index, item in enumerate(table)}
    if not isinstance(table, dict):
        raise InputError(f"The study has no key {key}.")
    return table


def _with_value(table: Any, names: list[str], value: Any, key: str) -> Any:
    """Return a copy of a table or list with a value at the end of a path of names, adding tables on the way."""
    if not names:
        return value
    children = _children({} if table is None else table, key)
    if isinstance(table, list | tuple):
        require_choice(f"index in the key {key}:", names[0], children)
    children = children | {names[0]: _with_value(children.get(names[0]), names[1:], value, key)}
    return list(children.values()) if isinstance(table, list | tuple) else children
