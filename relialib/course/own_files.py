"""The files that a reader gives notebook 10 in place of its synthetic ones."""

import json
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from relialib.base.errors import InputError, listed, naming, require_choice
from relialib.io.devices.loading import load_device, shipped_devices
from relialib.io.profiles.description import describe_text
from relialib.io.profiles.reading import read_profile
from relialib.mission.profile import Profile, channel_unit
from relialib.reporting.formatting import literal
from relialib.reporting.work_folder import written_by_a_notebook
from relialib.study.file.loading import load_study
from relialib.study.file.schema import Study
from relialib.study.file.sections import DeviceChoice
from relialib.study.prepare import prepare
from relialib.study.resolve import resolve
from relialib.study.result import Assessment

EXAMPLE_ROLES = ("switch", "diode")


class OwnFiles:
    """A reader's profile, devices and study. Each is read at once, so that a faulty one stops a notebook at its top.

    A profile and devices take the place of those that the study names. Paths count from the working folder.

    Parameters
    ----------
    profile_files : str or sequence of str
        The files of the mission profile, which are joined.
    device_files : mapping of str to str or dict
        For a role in the study's [devices], a file or a shipped name, or a table such as
        `{"file": "vendor.xml", "variables": {"Rg": 10}}`. The role keeps its other keys, but not its variables.
    study_file : str
        A study file.

    Attributes
    ----------
    changes : dict
        What the profile and the devices change in the study, by dotted key.
    profile : Profile or None
        The reader's profile, or that of the reader's study.
    devices : dict of str to DeviceChoice
        The reader's devices, with those of the reader's study, by role.

    Examples
    --------
    >>> OwnFiles([], {"switch": "FS50R12KT4-igbt"}, "").changes
    {'devices.switch.file': 'FS50R12KT4-igbt', 'devices.switch.variables': {}}
    """

    def __init__(self, profile_files: str | Sequence[str], device_files: Mapping[str, Any], study_file: str) -> None:
        if not isinstance(profile_files, list | tuple):
            profile_files = [str(profile_files)] if profile_files else []
        self.profile_files = [_existing(name, "profile_files") for name in profile_files]
        self.study_file = _existing(study_file, "study_file") if study_file else ""
        self.changes: dict[str, Any] = {"profile.files": self.profile_files} if self.profile_files else {}
        tables = _device_tables(device_files)
        for role, table in tables.items():
            self.changes |= {f"devices.{role}.{key}": value for key, value in table.items()}

        self.profile: Profile | None = None
        self.devices: dict[str, DeviceChoice] = {}
        if self.study_file:
            study = load_study(self.study_file)
            with naming(self.study_file):
                study = study.replace(self.changes)
                self.profile = resolve(study).profile
            with naming(", ".join([self.study_file, *study.profile.files])):
                prepare(study, self.profile)  # This refuses a profile that cannot drive the converter.
            self.devices = dict(study.devices)
            return
        for role, table in tables.items():
            require_choice("role in device_files:", role, EXAMPLE_ROLES)
            with naming(f"device_files, {role}"):
                self.devices[role] = DeviceChoice.parse(table)
                load_device(table["file"], self.devices[role].variables)
        if self.profile_files:
            self.profile = read_profile(self.profile_files)
            if not {"power", "junction"} & set(self.profile.channels):
                raise InputError(
                    f"{', '.join(self.profile_files)} gives {listed(self.profile.channels)}, but the example's study "
                    "needs a power or a junction temperature. Name a study in study_file; `relialib new` writes one."
                )

    def __bool__(self) -> bool:
        return bool(self.study_file or self.changes)

    @property
    def uses_example_switch(self) -> bool:
        """Whether the notebook's synthetic transistor is in the study."""
        return not self.study_file and "switch" not in self.devices

    def profile_text(self) -> str:
        """Return what `relialib profile` prints, for the reader's profile as the study reads it."""
        return describe_text(self.profile) if self.profile else ""

    def channel_labels(self) -> dict[str, str]:
        """Return the label of an axis for each channel of the reader's profile."""
        channels = self.profile.channels if self.profile else {}
        return {name: f"{name.replace('_', ' ')} [{channel_unit(name) or '1'}]" for name in channels}

    def device_arguments(self) -> list[str]:
        """Return the arguments by which `relialib device` reads each of the reader's devices."""
        arguments = []
        for role, choice in self.devices.items():
            words = [choice.file]
            for name, value in choice.variables.items():
                words += ["--set", f"{name}={value}"]
            if role.endswith("diode") and getattr(load_device(choice.file, choice.variables), "diode", None):
                words.append("--diode")
            arguments.append(shlex.join(words))
        return list(dict.fromkeys(arguments))

    def arguments(self, study_path: str | Path, result: Assessment, profile: Profile) -> str:
        """Return the arguments by which a command runs the very study of a result.

        Parameters
        ----------
        study_path : str or Path
            The reader's study file, or the notebook's.
        result : Assessment
            What the notebook has shown.
        profile : Profile
            The profile that it has drawn.

        Returns
        -------
        str
            For `relialib report` or `relialib sweep`, in the notebook's folder.

        Raises
        ------
        InputError
            If the command would run another study, or another profile than the one that was drawn.
        """
        study = load_study(study_path).replace(self.changes)
        if study.model_dump() != result.study.model_dump() or resolve(study).profile.hashes != profile.hashes:
            raise InputError(
                f"The profile or the study in this notebook is not the one that {Path(study_path).name} now gives. "
                "Name your files in profile_files, device_files and study_file at the top, and run all cells again."
            )
        words = [self.study_file or Path(study_path).name]
        for key, value in self.changes.items():
            words += ["--set", f"{key}={_toml(value)}"]
        return shlex.join(words)

    def origins(self, study: Study | None = None) -> str:
        """Return a list, in Markdown, of which inputs are the reader's and which are examples.

        Parameters
        ----------
        study : Study, optional
            The study that was run. Without it, the list is of what is going to be run.

        Returns
        -------
        str
            A line for the profile, for each device and for the study.
        """
        if study is None and self.study_file:
            study = load_study(self.study_file).replace(self.changes)
        if study is None:
            profile = ", ".join(map(_origin, self.profile_files)) or "a synthetic example"
            devices = {"switch": "a synthetic example", "diode": "a shipped example"}
            devices |= {role: _origin(choice.file) for role, choice in self.devices.items()}
        else:
            profile = _profile_origin(study)
            devices = {role: _origin(choice.file) for role, choice in study.devices.items()}
        example = "a synthetic example, which assumes the circuit and the cooling of a 10 kW inverter"
        lines = [f"- Profile: {profile}."]
        lines += [f"- Device for {literal(role)}: {origin}." for role, origin in devices.items()]
        lines.append(f"- Study: {_origin(self.study_file) if self.study_file else example}.")
        return "\n".join(lines)


def design_values(result: Assessment, *, with_nominal: bool = True) -> dict[str, list[float]]:
    """Return values for a sweep around a study's design, of only those keys that bear on its result.

    Parameters
    ----------
    result : Assessment
        The study's result.
    with_nominal : bool
        Whether the study's own switching frequency is among the values.

    Returns
    -------
    dict of str to list of float
        The heat sink's scale if the heat sink is simulated, and the switching frequency [Hz] if the losses follow from
        it. With neither, as for a log of junction temperature, it is the variation between devices.

    Examples
    --------
    >>> design_values(rl.assess(rl.Study(), rl.Profile(600.0, {"junction": [50, 80, 50, 80]})))
    {'monte_carlo.variation': [0.025, 0.05, 0.1]}
    """
    study = result.study
    values = {}
    if study.cooling and result.stress.heat_sink_mean is not None:
        values["cooling.scale"] = [factor * study.cooling.scale for factor in (0.6, 0.8, 1, 1.2)]
    frequency = getattr(study.converter, "switching_frequency", None)
    has_carrier = getattr(study.converter, "control", "") != "predictive"
    if frequency and has_carrier and result.stress.given == "load":
        factors = (0.8, 1, 1.2) if with_nominal else (0.8, 1.2)
        values["converter.switching_frequency"] = [factor * frequency for factor in factors]
    return values or {"monte_carlo.variation": sorted({0.025, 0.05, 0.1, study.monte_carlo.variation})}


def gate_resistances(result: Assessment) -> dict[str, float]:
    """Return the gate resistances that a study sets, if its losses follow from them.

    Parameters
    ----------
    result : Assessment
        The study's result.

    Returns
    -------
    dict of str to float
        The devices' variables whose names begin with "Rg" and that are above zero [Ω], by dotted key.

    Examples
    --------
    >>> gate_resistances(rl.assess(rl.Study(), rl.Profile(600.0, {"junction": [50, 80, 50, 80]})))
    {}
    """
    resistances = {}
    if result.stress.given == "load":
        for role, choice in result.study.devices.items():
            for name, value in choice.variables.items():
                if name.lower().startswith("rg") and value > 0:
                    resistances[f"devices.{role}.variables.{name}"] = value
    return resistances


def _existing(name: str, parameter: str) -> str:
    """Return the full path of a file that a parameter names."""
    path = Path(str(name)).expanduser().resolve()
    if not path.is_file():
        raise InputError(f"{parameter} names {name}, but there is no file {path}.")
    return str(path)


def _device_tables(device_files: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the keys of [devices.ROLE] for each role, with the file's full path."""
    if not isinstance(device_files, Mapping):
        raise InputError(f'device_files needs the role of each file, as in {{"switch": "{device_files}"}}.')
    tables = {}
    for role, given in device_files.items():
        table = dict(given) if isinstance(given, Mapping) else {"file": given}
        if "file" not in table:
            raise InputError(f'device_files names no "file" for {role}.')
        if str(table["file"]) not in shipped_devices():
            table["file"] = _existing(table["file"], "device_files")
        table.setdefault("variables", {})
        tables[role] = table
    return tables


def _toml(value: Any) -> str:
    """Return a value as `--set` reads it."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return "none" if value is None else json.dumps(value, ensure_ascii=False)


def _origin(name: str) -> str:
    """Return whose a file is, in Markdown."""
    if name in shipped_devices():
        return f"the shipped example {literal(name)}"
    path = Path(name)
    whose = "the synthetic example" if written_by_a_notebook(path) else "**your file**"
    return f"{whose} {literal(path.name)}"


def _profile_origin(study: Study) -> str:
    """Return where the profiles of a study and of its trips come from, in Markdown."""
    origins = ["a synthetic load, as the study describes it"] if study.load else []
    if study.profile.weather:
        origins.append(f"the shipped weather of {study.profile.weather}")
    sources: list[Any] = [study.profile, *(study.usage.mix.values() if study.usage else ())]
    for source in sources:
        origins += map(_origin, source.files)
        if source.cycle:
            origins.append(f"the shipped drive cycle {source.cycle}")
    return ", ".join(dict.fromkeys(origins))
