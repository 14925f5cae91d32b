"""A part of step 2: a profile at the time step, and in the plane of the array, that a study asks for."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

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
    """Return the same as `prepare`, with a warning if it could not do all that was asked."""
    settings = study.profile
    load = used_channels(study, profile)[0]
    if load == "irradiance" and study.pv is None:
        raise InputError("The profile is irradiance, so the study needs a [pv] table to turn it into power.")
    finer_step = settings.refine_to if settings.refine_to and settings.refine_to < profile.step else None
    stream = StreamedProfile(profile)
    warnings = list(_sensor_warnings(study, profile, load))
    if settings.average_to and settings.average_to >= profile.step:
        stream = StreamedProfile(profile.averaged(settings.average_to))
    elif finer_step and study.turbine and load == "wind_speed":
        stream = add_turbulence(profile, study.turbine, finer_step, settings.seed)
    elif finer_step and load == "irradiance":
        stream = StreamedProfile(_at_site(study, profile))
        try:
            stream = _with_clouds(settings.weather, stream.source, finer_step, settings.seed)
        except InputError as error:  # The profile is still usable as it is.
            warnings.append(f"No clouds were added for profile.refine_to = {finer_step:g}. {error}")
    if study.pv and study.pv.tilt is not None and load == "irradiance":
        stream = replace(stream, source=study.pv.in_plane(_at_site(study, stream.source)))
    return stream, warnings


def _sensor_warnings(study: Study, profile: Profile, load: str) -> Iterator[str]:
    """Warn where the study contradicts the irradiance's plane or the wind's height, or that height is assumed."""
    if load == "irradiance" and study.pv and study.pv.tilt is not None and profile.in_plane:
        yield f"pv.tilt = {study.pv.tilt:g} is not used, because the irradiance is in an array's plane already."
    if load != "wind_speed" or study.turbine is None:
        return
    height = study.turbine.for_profile(profile).wind_height
    if profile.wind_height is None and not study.turbine.sets_wind_height:
        yield f"The profile gives no height for its wind, so it is taken as {height:g} m. Set turbine.wind_height."
    if profile.wind_height is not None and not math.isclose(height, profile.wind_height, rel_tol=0.01):
        yield (
            f"The profile gives its wind at {profile.wind_height:g} m, but turbine.wind_height = {height:g} is used. "
            "Leave that key out to follow the profile."
        )


def _at_site(study: Study, profile: Profile) -> Profile:
    """Return the profile with the study's latitude and longitude, where the study sets them."""
    site = study.profile.model_dump(include={"latitude", "longitude"}, exclude_none=True)
    return replace(profile, **site) if site else profile


def _with_clouds(site: str | None, weather: Profile, step: float, seed: int) -> StreamedProfile:
    """Return weather with synthetic clouds down to a step [s]. Those of an unchanged shipped year are cached."""
    if site is None or not _are_identical(weather, shipped_year(site, wind=False)):
        return refine_profile(weather, step, seed)
    refined = _shipped_year_with_clouds(site, step, seed)
    return replace(refined, source=refined.source.shared())


@lru_cache(maxsize=3)  # Calibrations, sensitivities and explorers run the same weather many times.
def _shipped_year_with_clouds(site: str, step: float, seed: int) -> StreamedProfile:
    return refine_profile(shipped_year(site, wind=False).shared(), step, seed)


def _are_identical(first: Profile, second: Profile) -> bool:
    """Return whether two profiles hold the very same arrays in memory, and agree in all other fields."""
    if list(map(id, first.channels.values())) != list(map(id, second.channels.values())):
        return False
    return all(getattr(first, name) == getattr(second, name) for name in vars(first) if name != "channels")
