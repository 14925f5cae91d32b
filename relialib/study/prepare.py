"""A profile at the step, and in the plane, that a study asks for."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from relialib.base.errors import InputError
from relialib.mission.profile import Profile
from relialib.mission.refinement import StreamedProfile, refine_profile
from relialib.mission.turbulence import add_turbulence
from relialib.study.channels import used_channels
from relialib.study.file.schema import Study
from relialib.study.resolve import shipped_year


def prepare(study: Study, profile: Profile) -> StreamedProfile:
    """Return the profile refined or averaged, and turned to the array's plane, as the study asks."""
    return prepare_with_warnings(study, profile)[0]


def prepare_with_warnings(study: Study, profile: Profile) -> tuple[StreamedProfile, list[str]]:
    """Return what `prepare` does, and a warning if it could not do all that was asked."""
    settings, load, warnings = study.profile, used_channels(study, profile)[0], []
    if load == "irradiance" and study.pv is None:
        raise InputError("The profile is irradiance, so the study needs a [pv] table to turn it into power.")
    finer = settings.refine_to if settings.refine_to and settings.refine_to < profile.step else None
    stream = StreamedProfile(profile)
    if settings.average_to and settings.average_to >= profile.step:
        stream = StreamedProfile(profile.averaged(settings.average_to))
    elif finer and study.turbine and load == "wind_speed":
        stream = add_turbulence(profile, study.turbine, finer, settings.seed)
    elif finer and load == "irradiance":
        stream = StreamedProfile(_located(study, profile))
        try:
            stream = _with_clouds(settings.weather, stream.source, finer, settings.seed)
        except InputError as obstacle:  # The profile is still usable as it is.
            warnings.append(f"No clouds were added for profile.refine_to = {finer:g}. {obstacle}")
    if study.pv and study.pv.tilt is not None and load == "irradiance":
        stream = replace(stream, source=study.pv.in_plane(_located(study, stream.source)))
    return stream, warnings


def _located(study: Study, profile: Profile) -> Profile:
    site = {"latitude": study.profile.latitude, "longitude": study.profile.longitude}
    given: dict[str, Any] = {name: value for name, value in site.items() if value is not None}
    return replace(profile, **given) if given else profile


def _with_clouds(site: str | None, weather: Profile, step: float, seed: int) -> StreamedProfile:
    if site is None or not _is_same(weather, shipped_year(site, wind=False)):
        return refine_profile(weather, step, seed)
    refined = _refined_year(site, step, seed)
    return replace(refined, source=refined.source.shared())


@lru_cache(maxsize=3)  # Calibrations, sensitivities and explorers run the same weather many times.
def _refined_year(site: str, step: float, seed: int) -> StreamedProfile:
    return refine_profile(shipped_year(site, wind=False), step, seed)


def _is_same(one: Profile, other: Profile) -> bool:
    """Return whether two profiles hold the very same arrays, and say the same about them."""
    same_arrays = list(map(id, one.channels.values())) == list(map(id, other.channels.values()))
    described = [name for name in vars(one) if name != "channels"]
    return same_arrays and all(getattr(one, name) == getattr(other, name) for name in described)
