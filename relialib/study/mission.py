"""The profile that a study names, at the step that it asks for, and the operating points that it makes."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from relialib.base.errors import InputError, SampleError
from relialib.base.files import fingerprint
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.operating_points import OperatingPoints
from relialib.mission.machine import PmMachine
from relialib.mission.profile import Profile
from relialib.mission.readers.options import ReadOptions
from relialib.mission.refinement import StreamedProfile, refine_profile
from relialib.mission.turbine import WindTurbine
from relialib.mission.turbulence import add_turbulence
from relialib.mission.vehicle import load_cycle
from relialib.mission.weather import load_weather, load_wind
from relialib.study.channels import (
    BY_MACHINE,
    cross_check,
    driver as driver,
    inverter_of,
    used_channels,
    wanted_channels,
)
from relialib.study.file.schema import Study
from relialib.study.shared_work import SharedWork

ASSUMED_AMBIENT = 25.0  # °C
WIND_STEPS = 2048  # of the table that takes a generator from the wind to its current
Channels = dict[str, FloatArray]


def source_profile(study: Study) -> Profile:
    """Return the study's weather, drive cycle, load or files as they are; failing those, the first of its mix."""
    settings = study.profile
    if settings.weather:
        return _shipped_wind(settings.weather) if study.turbine else _shipped_weather(settings.weather)
    if settings.cycle:
        return load_cycle(settings.cycle)
    if study.load:
        return study.load.profile()
    if settings.files:
        options = settings.model_dump(include=set(ReadOptions.model_fields))
        options["channels"] = (*settings.channels, *wanted_channels(study))
        paths = [Path(name).expanduser() for name in settings.files]
        if study.usage and all(contents := tuple(map(fingerprint, paths))):
            return _read_trip(tuple(settings.files), json.dumps(options), contents)
        return _read_files(settings.files, options)
    if study.usage and study.usage.mix and all(own.cycle or own.files for own in study.usage.mix.values()):
        return source_profile(study.for_trip(next(iter(study.usage.mix))))
    raise InputError(
        "The study has no profile. Give profile.files (--profile), profile.weather, profile.cycle or a [load] table."
    )


def _read_files(files: Sequence[str], options: Mapping[str, Any]) -> Profile:
    from relialib.mission.readers.reading import read_profile

    return read_profile(files, **options)


@lru_cache(maxsize=16)
def _read_trip(files: tuple[str, ...], options: str, _contents: tuple[str | None, ...]) -> Profile:
    """Return a trip's files, which every run of a mix asks for, without reading them again unless they changed."""
    return _read_files(files, json.loads(options))


@contextmanager
def naming_rows(profile: Profile, step: float, first: int = 0) -> Iterator[None]:
    """Say where in a profile a refused sample is. The indices count steps [s] from a first sample."""
    try:
        yield
    except SampleError as error:
        raise InputError(f"In {profile.place((first + error.index) * step)}: {error.cause}") from None


def prepare(study: Study, profile: Profile) -> StreamedProfile:
    """Return the profile checked, and refined or averaged as the study asks."""
    used = used_channels(study, profile)
    if used[0] == "irradiance" and study.pv is None:
        raise InputError("The profile is irradiance, so the study needs a [pv] table to turn it into power.")
    with naming_rows(profile, profile.step):
        if doubts := [own for own in cross_check(study, profile, used) if own not in profile.warnings]:
            profile = replace(profile, warnings=(*profile.warnings, *doubts))
    mission = _resampled(study, profile, used[0])
    if study.pv and study.pv.tilt is not None and used[0] == "irradiance":
        return replace(mission, source=study.pv.in_plane(_located(study, mission.source)))
    return mission


def _resampled(study: Study, profile: Profile, load: str) -> StreamedProfile:
    settings = study.profile
    if settings.average_to and settings.average_to >= profile.step:
        return StreamedProfile(profile.averaged(settings.average_to))
    if not settings.refine_to or settings.refine_to >= profile.step or load not in ("irradiance", "wind_speed"):
        return StreamedProfile(profile)
    if study.turbine and load == "wind_speed":
        return add_turbulence(profile, study.turbine, settings.refine_to, settings.seed)
    located = _located(study, profile)
    refine = _refined_weather if settings.weather else refine_profile
    try:
        return refine(located, settings.refine_to, settings.seed)
    except InputError as obstacle:  # The profile is still usable as it is.
        warning = f"No clouds were added for profile.refine_to = {settings.refine_to:g}. {obstacle}"
        return StreamedProfile(replace(located, warnings=(*profile.warnings, warning)))


class Mission:
    """A study's profile as the converter meets it, any stretch at a time."""

    def __init__(self, study: Study, profile: Profile, shared: SharedWork) -> None:
        self._study, self.used, self.stream = study, used_channels(study, profile), prepare(study, profile)
        self.cold = bool(study.usage and study.usage.starts_cold)
        self._inverter = inverter_of(study)
        by_machine = study.machine and self.used[0] in BY_MACHINE
        self._machine = study.machine if by_machine else None
        self._night_reactive = study.pv.night_reactive_power if study.pv and self.used[0] == "irradiance" else 0.0
        beyond_power = {"current", "power_factor", "reactive_power", "dc_voltage", "frequency", "speed"} & set(
            self.used
        )
        self.has_phases = bool(beyond_power or self._machine or self._night_reactive)
        self._dc_voltage = self._inverter.dc_voltage if self._inverter else 0.0
        self._ambient = ASSUMED_AMBIENT if study.profile.ambient is None else study.profile.ambient
        self._array_power = None  # W; a profile that is refined as it is read is too long to have it whole
        if study.pv and self.used[0] == "irradiance" and self.stream.parts == 1:
            self._array_power = shared.array_power(study.pv, self.stream.source, self._ambient)

    def between(self, begin: int, end: int) -> Channels:
        """Return the channels in use, with the load and the ambient [°C] that the converter sees."""
        study, load, settings = self._study, self.used[0], self._study.profile
        # A vehicle's acceleration needs the next sample.
        given = self.stream.between(begin, min(end + (load == "vehicle_speed"), self.stream.samples))
        channels = {name: given[name][: end - begin] for name in self.used}
        ambient = channels.get("ambient")
        if ambient is None:
            ambient = np.full(end - begin, self._ambient)
        if study.vehicle and load == "vehicle_speed":
            shaft = study.vehicle.shaft(given[load], self.stream.step)
            channels |= {name: values[: end - begin] for name, values in shaft.items()}
        channels |= self._load(channels, ambient, slice(begin, end))
        channels["ambient"] = ambient + settings.ambient_offset
        if study.cooling and study.cooling.coolant_temperature is not None and "case" not in channels:
            times = self.stream.step * np.arange(begin + 1, end + 1, dtype=float)
            channels["coolant"] = study.cooling.coolant(channels["ambient"], times if self.cold else np.inf)
        return channels

    def points(self, channels: Channels) -> OperatingPoints:
        """Return the operating points of a stretch."""
        if self._inverter and self.has_phases:
            return self._inverter.operating_points(channels)
        return OperatingPoints(channels["power"])

    def fixed_quantities(self) -> tuple[float | None, ...]:
        """Return the value of each quantity of an operating point, or None where it varies from sample to sample."""
        if not (self._inverter and self.has_phases):
            return ()
        with naming_rows(self.stream.source, self.stream.step):
            phases = self.points(self.between(0, 1)).phases
        return tuple(None if np.ndim(own) else float(own) for own in phases or ())

    def power_range(self, chunk: int) -> tuple[float, float]:
        """Return the lowest and highest power [W], where that alone is the operating point."""
        study, source = self._study, self.stream.source
        if self.has_phases:
            return 0.0, 1.0
        if study.turbine and self.used[0] == "wind_speed":
            return 0.0, float(study.turbine.curve[1].max()) * study.profile.power_scale
        ends = []
        for number, channels in enumerate(StreamedProfile(source).chunks(chunk)):
            span = slice(number * chunk, (number + 1) * chunk)
            power = self._load(channels, channels.get("ambient", self._ambient), span)["power"]
            ends += [power.min(), power.max()]
        return float(min(ends)), float(max(ends))

    def _load(self, channels: Channels, ambient: Floats, span: slice) -> Channels:
        study, load, scale = self._study, self.used[0], self._study.profile.power_scale
        if study.turbine and load == "wind_speed":
            if self._machine:
                return _generator(study.turbine, self._machine, self._dc_voltage, scale, channels[load])
            return {"power": study.turbine.power(channels[load]) * scale}
        if self._machine:
            torque, voltage = channels["torque"] * scale, channels.get("dc_voltage", self._dc_voltage)
            return {"torque": torque, **self._machine.checked_supply(torque, channels["speed"], voltage)}
        if study.pv and load == "irradiance":
            whole = self._array_power
            power = (study.pv.power(channels[load], ambient) if whole is None else whole[span]) * scale
            night = self._night_reactive * (power == 0) + channels.get("reactive_power", 0.0)
            return {"power": power, "reactive_power": night} if self._night_reactive else {"power": power}
        return {load: channels[load] * scale}


def _generator(turbine: WindTurbine, machine: PmMachine, dc_voltage: float, scale: float, wind: FloatArray) -> Channels:
    """Return the generator's supply in a wind [m/s]. It is read from a table, as a year has 31 million samples."""
    winds, table = _generator_table(turbine, machine, dc_voltage, scale)
    position = np.minimum(wind * (WIND_STEPS / winds[-1]), WIND_STEPS).clip(0)
    left = position.astype(np.intp)
    position -= left
    supply = {name: values[left] + position * slopes[left] for name, (values, slopes) in table.items()}
    if np.isnan(supply["current"]).any():
        shaft = turbine.shaft(wind)
        return machine.checked_supply(scale * shaft["torque"], shaft["speed"], dc_voltage)
    return supply


@lru_cache(maxsize=4)
def _generator_table(
    turbine: WindTurbine, machine: PmMachine, dc_voltage: float, scale: float
) -> tuple[FloatArray, dict[str, tuple[FloatArray, FloatArray]]]:
    full_speed = turbine.highest_speed * np.pi / 60 * turbine.rotor_diameter / turbine.tip_speed_ratio
    winds = np.linspace(0, max(turbine.curve[0][-1], full_speed) / turbine.hub_factor, WIND_STEPS + 1)
    shaft = turbine.shaft(winds)
    supply = machine.supply(scale * shaft["torque"], shaft["speed"], dc_voltage)
    return winds, {name: (values, np.diff(values, append=values[-1])) for name, values in supply.items()}


def _located(study: Study, profile: Profile) -> Profile:
    site = {name: value for name in ("latitude", "longitude") if (value := getattr(study.profile, name)) is not None}
    return replace(profile, **site) if site else profile


# Calibrations, sensitivities and explorers run the same weather many times.
_shipped_weather, _shipped_wind = lru_cache(load_weather), lru_cache(load_wind)
_refined_weather = lru_cache(maxsize=3)(refine_profile)
