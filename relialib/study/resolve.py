"""Step 1 of the chain: from a study's settings to its inputs. Every file is read here, once."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from relialib.base.errors import InputError, naming, require_choice
from relialib.base.files import fingerprint
from relialib.base.options import spelled
from relialib.electrothermal.converter import Part
from relialib.electrothermal.devices.device_types import Device
from relialib.io.devices.loading import device_path, load_device_once
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import Profile
from relialib.mission.vehicle import load_cycle
from relialib.mission.weather import load_weather, load_wind
from relialib.study.channels import reading_options
from relialib.study.file.lifetime_settings import LifetimeSettings
from relialib.study.file.schema import COEFFICIENT, Study
from relialib.study.file.sections import DeviceChoice
from relialib.wearout.lifetime import LifetimeModel


def resolve(study: Study, profile: Profile | None = None, model: LifetimeModel | None = None) -> ResolvedStudy:
    """Read every file that a study names: its profiles, its devices and its lifetime curve.

    Parameters
    ----------
    study : Study
        The settings.
    profile : Profile, optional
        A mission profile to use in place of the study's own.
    model : LifetimeModel, optional
        A lifetime model to use in place of the study's own.

    Returns
    -------
    ResolvedStudy
        The inputs of the later steps, which open no file.
    """
    files = InputFiles()
    inputs = ResolvedStudy(
        study,
        model=model or files.model(study.lifetime),
        profile=profile or source_profile(study, files),
        files=files,
        profile_is_given=profile is not None,
        model_is_given=model is not None,
    )
    # Asking for the trips and the devices reads their files, which `files` then remembers.
    inputs.trips()
    if study.converter:
        inputs.devices()
    return inputs


def source_profile(study: Study, files: InputFiles | None = None) -> Profile:
    """Return the study's weather, drive cycle, load or files as they are; failing those, the first trip of its mix."""
    if study.profile.weather:
        return shipped_year(study.profile.weather, wind=study.turbine is not None).shared()
    if study.profile.cycle:
        return load_cycle(study.profile.cycle)
    if study.load:
        return study.load.profile()
    if study.profile.files:
        return (files or InputFiles()).profile(study.profile.files, reading_options(study))
    mix = study.usage.mix if study.usage else {}
    if mix and all(entry.cycle or entry.files for entry in mix.values()):
        return source_profile(study.for_trip(next(iter(mix))), files)
    argument = spelled(python="or pass `profile`", command="--profile")
    raise InputError(
        f"The study has no profile. Give profile.files ({argument}), profile.weather, profile.cycle or a [load] table."
    )


@cache
def shipped_year(site: str, *, wind: bool) -> Profile:
    """Return a site's shipped weather or wind. Every call gives the same object, so hand out only its `shared()`."""
    return load_wind(site) if wind else load_weather(site)


@dataclass(frozen=True, eq=False)
class ResolvedStudy:
    """A study with the contents of its files. What is computed from it stays the same if those files change."""

    study: Study
    profile: Profile  # before any refinement
    model: LifetimeModel
    files: InputFiles
    profile_is_given: bool = False  # whether the caller passed it, in place of the study's own
    model_is_given: bool = False

    def devices(self, *, on_case: bool = False) -> dict[str, Device]:
        """Return the device in each role, with the study's changes. `on_case` ends each network at the case."""
        as_read = {role: self.files.device(choice) for role, choice in self.study.devices.items()}
        return self.study.mounted(as_read, on_case=on_case)

    def parts(self, *, on_case: bool = False) -> list[Part]:
        """Return the converter's parts."""
        return self.study.parts_of(self.devices(on_case=on_case))

    def roles_of(self, part: str) -> list[str]:
        """Return the roles in [devices] whose device is that of a part."""
        return self.study.roles_of(part, self.devices()) if self.study.converter else []

    def trips(self) -> dict[str, Profile]:
        """Return the profile of each kind of trip by its name. Without a mix there is one, and its name is empty."""
        if not (self.study.usage and self.study.usage.mix):
            return {"": self.profile}
        trips = {}
        for name, entry in self.study.usage.mix.items():
            if not entry.share:
                continue
            profile = self.profile
            if entry.cycle or entry.files:
                with naming(f"usage.mix.{name}"):
                    profile = source_profile(self.study.for_trip(name), self.files)
            if entry.ambient is not None:
                ambient = np.full(profile.samples, entry.ambient)
                profile = replace(profile, channels={**profile.channels, "ambient": ambient})
            trips[name] = profile
        return trips

    def value(self, key: str) -> Any:
        """Return the value of a dotted key. A coefficient, or the wind's height, is the one in use."""
        if key == "turbine.wind_height" and self.study.turbine:
            return self.study.turbine.for_profile(self.profile).wind_height
        if self.model_is_given and key.startswith(COEFFICIENT):
            require_choice("coefficient", key.removeprefix(COEFFICIENT), self.model.coefficients)
            return self.model.coefficients[key.removeprefix(COEFFICIENT)]
        return self.study.value(key)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """Return the inputs with dotted keys changed, reading only files that have not been read."""
        keeps_model = self.model_is_given and "lifetime.model" not in changes
        if keeps_model:
            model_keys = [key for key in changes if key.startswith(COEFFICIENT)]
            study = self.study.replace({key: value for key, value in changes.items() if key not in model_keys})
            model = self.model.with_coefficients({key.removeprefix(COEFFICIENT): changes[key] for key in model_keys})
        else:
            study = self.study.replace(changes)
            model = self.files.model(study.lifetime)
        changed = replace(self, study=study, model=model, model_is_given=keeps_model)
        if self._keeps_profile(study):
            return changed
        return replace(changed, profile=source_profile(study, self.files), profile_is_given=False)

    def with_profile(self, profile: Profile) -> Self:
        """Return the inputs with a profile in place of the study's own."""
        return replace(self, profile=profile, profile_is_given=True)

    def with_lifetime_of(self, study: Study, model: LifetimeModel | None) -> Self:
        """Return the same profile and devices for another study, with its own lifetime model or a given one."""
        files = replace(self.files, curves={}, hashes=dict(self.files.hashes))
        model_in_use = model or files.model(study.lifetime)
        return replace(self, study=study, model=model_in_use, files=files, model_is_given=model is not None)

    def _keeps_profile(self, changed_study: Study) -> bool:
        """Return whether the profile stays as it is when the study is changed."""
        load = self.study.load
        if load and load == changed_study.load:
            return True
        # A given profile that is the study's own synthetic load must follow the keys of [load].
        return self.profile_is_given and not (load and _have_equal_samples(self.profile, load.profile()))


@dataclass
class InputFiles:
    """What a study's files held when they were first read. All runs that follow from one study share it."""

    profiles: dict[str, Profile] = field(default_factory=dict)
    devices: dict[str, Device] = field(default_factory=dict)
    curves: dict[str, LifetimeModel] = field(default_factory=dict)
    versions: dict[Path, tuple[int, int]] = field(default_factory=dict)  # each file's size and time of change
    hashes: dict[str, str | None] = field(default_factory=dict)  # of each device and curve, by its name in the study

    def profile(self, names: tuple[str, ...], options: ReadOptions) -> Profile:
        """Return the profile in some files."""
        from relialib.io.profiles.reading import read_profile

        key = json.dumps([names, options.model_dump()])
        if key not in self.profiles:
            self._require_unchanged(Path(name).expanduser() for name in names)
            self.profiles[key] = read_profile(names, **options.model_dump())
        return self.profiles[key]

    def device(self, choice: DeviceChoice) -> Device:
        """Return a device as its file describes it."""
        key = json.dumps([choice.file, choice.variables])
        if key not in self.devices:
            self._require_unchanged([device_path(choice.file)])
            self.devices[key] = load_device_once(choice.file, choice.variables)
            self.hashes[choice.file] = fingerprint(device_path(choice.file))
        return self.devices[key]

    def model(self, settings: LifetimeSettings) -> LifetimeModel:
        """Return a study's lifetime model."""
        if settings.table is None:
            return settings.lifetime_model()
        key = json.dumps([settings.table, settings.heating_times, settings.heating_factors])
        if key not in self.curves:
            self.curves[key] = settings.base_model()
            self.hashes[settings.table] = fingerprint(Path(settings.table).expanduser())
        return settings.applied_to(self.curves[key])

    def _require_unchanged(self, paths: Iterable[Path]) -> None:
        """Refuse to mix two versions of a file. It is read again when its options or variables change."""
        for path in filter(Path.is_file, paths):
            version = (path.stat().st_size, path.stat().st_mtime_ns)
            if self.versions.setdefault(path, version) != version:
                raise InputError(f"{path} was changed while it was in use. Run the study again.")


def _have_equal_samples(first: Profile, second: Profile) -> bool:
    if first.step != second.step or set(first.channels) != set(second.channels):
        return False
    return all(np.array_equal(values, second.channels[name]) for name, values in first.channels.items())
