"""What `relialib profile` says about a profile, and whether the profile can stand for a year."""

from typing import Any

from relialib.base.options import option
from relialib.base.units import DAY, MINUTE, YEAR, duration_text
from relialib.mission.profile import Profile, channel_unit

COARSEST_STEP = 10 * MINUTE
SHORTEST_PROFILE = 0.9 * YEAR


def describe(profile: Profile) -> dict[str, Any]:
    """Return the profile's size, place, channels and history as values that JSON can hold."""
    return {
        "samples": profile.samples,
        "step_s": profile.step,
        "start": profile.start.isoformat() if profile.start else None,
        "latitude": profile.latitude,
        "longitude": profile.longitude,
        "wind_height": profile.wind_height,
        "in_plane": profile.in_plane,
        "channels": {
            name: {"mean": float(values.mean()), "min": float(values.min()), "max": float(values.max())}
            for name, values in profile.channels.items()
        },
        "unread": dict(profile.unread),
        "repairs": list(profile.repairs),
        "notes": list(profile.notes),
        "warnings": [*profile.warnings, *coverage_warnings(profile.step, profile.duration)],
    }


def describe_text(profile: Profile) -> str:
    """Return what `describe` does, as text for a terminal."""
    facts = describe(profile)
    size = f"{profile.samples:,} samples of {duration_text(profile.step)}: {duration_text(profile.duration)}"
    start = f" from {profile.start.isoformat(' ', 'seconds')}" if profile.start else ""
    site = f" at latitude {profile.latitude:g}, longitude {profile.longitude:g}" if profile.latitude is not None else ""
    lines = [size + start + site, "", f"{'':22}{'mean':>12}{'min':>12}{'max':>12}"]
    for name, statistics in facts["channels"].items():
        label = f"{name} [{channel_unit(name)}]"
        lines.append(f"{label:22}" + "".join(f"{value:12.6g}" for value in statistics.values()))
    if profile.unread:
        others = ", ".join(f"{channel} in {name!r}" for channel, name in profile.unread.items())
        lines += ["", f"Not read, unless a study needs them or {option('columns')} names them: {others}."]
    for heading in ("notes", "repairs", "warnings"):
        if facts[heading]:
            lines += ["", f"{heading.capitalize()}:", *(f"- {sentence}" for sentence in facts[heading])]
    return "\n".join(lines)


def coverage_warnings(step: float, duration: float | None) -> list[str]:
    """Return the warnings for too long a step or too short a duration [s]. A load that repeats has no duration."""
    warnings = []
    if step > COARSEST_STEP:
        warnings.append(
            f"The profile is coarse: a step of {duration_text(step)} hides faster cycles, such as passing "
            "clouds or gusts, so the life comes out too long."
        )
    if duration is not None and duration < SHORTEST_PROFILE:
        missed = "seasons" if duration >= DAY else "nights, pauses and seasons"
        warnings.append(
            f"The profile is short: {duration_text(duration)} stand for the whole year, repeated without a "
            f"break and without its {missed}."
        )
    return warnings
