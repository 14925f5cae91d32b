"""The study and profile that a command's inputs stand for."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from relialib.base.errors import InputError
from relialib.mission.profile import Profile
from relialib.study.file.loading import load_case, load_study
from relialib.study.file.schema import PROFILE_SOURCES, Study
from relialib.study.resolve import source_profile


def names_a_profile(changes: Mapping[str, Any]) -> bool:
    """Return whether dotted keys give a study another profile."""
    return any(changes.get(key) for key in PROFILE_SOURCES)


def outline_request(study_file: str | Path | None, case: str | None, changes: Mapping[str, Any]) -> Study:
    """Return a study file or a case with dotted keys changed, without reading its profile.

    A case's calibration belongs to its own profile, so another profile gets the case without it. A profile alone
    gets the inverter of "pv-2l", without its paper's conventions.
    """
    if study_file and case:
        raise InputError("Give a study file or --case, not both.")
    if study_file:
        return load_study(study_file).replace(changes)
    if case:
        return load_case(case, calibrated=not names_a_profile(changes)).replace(changes)
    if names_a_profile(changes):
        return load_case("pv-2l", calibrated=False).replace({"name": "Your profile", "lifetime": {}}).replace(changes)
    raise InputError("Give a study file, --case NAME or --profile FILE. Try: relialib assess --case pv-2l")


def resolve_request(
    study_file: str | Path | None, case: str | None, changes: Mapping[str, Any]
) -> tuple[Study, Profile]:
    """Return the study of `outline_request` and its profile. A junction temperature alone is that of one device."""
    study = outline_request(study_file, case, changes)
    profile = source_profile(study)
    if case and names_a_profile(changes):
        profile = replace(profile, notes=(*profile.notes, f"The case {case} runs uncalibrated on this profile."))
    if study_file or case:
        return study, profile
    if "junction" in profile.channels:
        return study.replace({"pv": None, "converter": None, "devices": {}, "cooling": None}), profile
    warning = "No study was given, so the converter is the 2.5 kW inverter of pv-2l. `relialib new` starts your own."
    return study, replace(profile, warnings=(warning, *profile.warnings))
