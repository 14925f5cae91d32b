"""The first step of the chain: from a study's settings to its inputs. Every file is read here, once."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from relialib.base.errors import InputError, naming, require_choice
from relialib.electrothermal.converter import Part
from relialib.electrothermal.devices.records import Device
from relialib.io.devices.toml_files import device_path, load_device_once
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import Profile
from relialib.mission.vehicle import load_cycle
from relialib.mission.weather import load_weather, load_wind
from relialib.study.channels import reading_options
from relialib.study.file.lifetime_settings import LifetimeSettings
from relialib.study.file.schema import Study
from relialib.study.file.sections import DeviceChoice
from relialib.wearout.lifetime import LifetimeModel

COEFFICIENT = "lifetime.coefficients."  # how the key of each of a model's coefficients starts


@dataclass
class InputFiles:
    """What a study's files held when they were first read. All runs that follow from one study share it."""

    profiles: dict[str, Profile] = field(default_factory=dict)
    devices: dict[str, Device] = field(default_factory=dict)
    curves: dict[str, LifetimeModel] = field(default_factory=dict)
    versions: dict[Path, tuple[int, int]] = field(default_factory=dict)  # each file's size and time of change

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
        return self.devices[key]

    def model(self, settings: LifetimeSettings) -> LifetimeModel:
        """Return a study's lifetime model."""
        if settings.table is None:
            return settings.lifetime_model()
        key = json.dumps([settings.table, settings.heating_times, settings.heating_factors])
        if key not in self.curves:
            self.curves[key] = settings.base_model()
        return settings.applied_to(self.curves[key])

    def _require_unchanged(self, paths: Iterable[Path]) -> None:
        """Refuse to mix two versions of a file, which other options or variables make us read again."""
        for path in filter(Path.is_file, paths):
            version = (path.stat().st_size, path.stat().st_mtime_ns)
            if self.versions.setdefault(path, version) != version:
                raise InputError(f"{path} was changed while it was in use. Run the study again.")


@dataclass(frozen=True, eq=False)
class ResolvedStudy:
    """A study with all that its files hold. What follows from it no longer depends on those files."""

    study: Study
    profile: Profile  # before any refinement
    model: LifetimeModel
    files: InputFiles
    profile_is_given: bool = False  # in place of the study's own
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
        """Return the value of a dotted key. A coefficient is that of the model in use."""
        if self.model_is_given and key.startswith(COEFFICIENT):
            require_choice("coefficient", key.removeprefix(COEFFICIENT), self.model.coefficients)
            return self.model.coefficients[key.removeprefix(COEFFICIENT)]
        return self.study.value(key)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """Return the inputs with dotted keys changed, reading only files that have not been read."""
        keeps_model = self.model_is_given and "lifetime.model" not in changes
        if keeps_model:
            of_model = [key for key in changes if key.startswith(COEFFICIENT)]
            study = self.study.replace({key: value for key, value in changes.items() if key not in of_model})
            model = self.model.with_coefficients({key.removeprefix(COEFFICIENT): changes[key] for key in of_model})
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
        files = replace(self.files, curves={})
        in_use = model or files.model(study.lifetime)
        return replace(self, study=study, model=in_use, files=files, model_is_given=model is not None)

    def _keeps_profile(self, study: Study) -> bool:
        load = self.study.load
        if load and load == study.load:
            return True
        # A given profile that is the study's own synthetic load must follow the keys of [load].
        return self.profile_is_given and not (load and _same_samples(self.profile, load.profile()))


def resolve(study: Study, profile: Profile | None = None, model: LifetimeModel | None = None) -> ResolvedStudy:
    """Read all that a study names.

    Parameters
    ----------
    study : Study
        The settings.
    profile : Profile, optional
        In place of the study's own.
    model : LifetimeModel, optional
        In place of the study's own.

    Returns
    -------
    ResolvedStudy
        The inputs of the chain.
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
    # Asking for these now puts their files among those that have been read.
    inputs.trips()
    if study.converter:
        inputs.devices()
    return inputs


def source_profile(study: Study, files: InputFiles | None = None) -> Profile:
    """Return the study's weather, drive cycle, load or files as they are; failing those, the first of its mix."""
    settings, files = study.profile, files or InputFiles()
    if settings.weather:
        return shipped_year(settings.weather, wind=study.turbine is not None)
    if settings.cycle:
        return load_cycle(settings.cycle)
    if study.load:
        return study.load.profile()
    if settings.files:
        return files.profile(settings.files, reading_options(study))
    mix = study.usage.mix if study.usage else {}
    if mix and all(entry.cycle or entry.files for entry in mix.values()):
        return source_profile(study.for_trip(next(iter(mix))), files)
    raise InputError(
        "The study has no profile. Give profile.files (--profile), profile.weather, profile.cycle or a [load] table."
    )


def shipped_year(site: str, *, wind: bool) -> Profile:
    """Return a site's shipped weather or wind. Every call gives the same arrays, which are read-only."""
    return _read_year(site, wind).shared()


@cache
def _read_year(site: str, wind: bool) -> Profile:
    return load_wind(site) if wind else load_weather(site)


def _same_samples(one: Profile, other: Profile) -> bool:
    if one.step != other.step or set(one.channels) != set(other.channels):
        return False
    return all(np.array_equal(values, other.channels[name]) for name, values in one.channels.items())
