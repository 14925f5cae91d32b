"""What `relialib profile` says about a profile."""

from typing import Any

from relialib.base.options import option
from relialib.base.units import duration_text
from relialib.io.profiles.coverage import coverage_warnings
from relialib.mission.profile import Profile, channel_unit


def describe(profile: Profile) -> dict[str, Any]:
    """Return the profile's size, place, channels and history as values that JSON can hold."""
    return {
        "samples": profile.samples,
        "step_s": profile.step,
        "start": profile.start.isoformat() if profile.start else None,
        "latitude": profile.latitude,
        "longitude": profile.longitude,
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
    """Return the same for a terminal."""
    facts = describe(profile)
    size = f"{profile.samples:,} samples of {duration_text(profile.step)}: {duration_text(profile.duration)}"
    start = f" from {profile.start.isoformat(' ', 'seconds')}" if profile.start else ""
    site = f" at latitude {profile.latitude:g}, longitude {profile.longitude:g}" if profile.latitude is not None else ""
    lines = [size + start + site, "", f"{'':22}{'mean':>12}{'min':>12}{'max':>12}"]
    for name, values in facts["channels"].items():
        lines.append(f"{f'{name} [{channel_unit(name)}]':22}" + "".join(f"{value:12.6g}" for value in values.values()))
    if profile.unread:
        others = ", ".join(f"{channel} in {name!r}" for channel, name in profile.unread.items())
        lines += ["", f"Not read, unless a study needs them or {option('columns')} names them: {others}."]
    for heading in ("notes", "repairs", "warnings"):
        if facts[heading]:
            lines += ["", f"{heading.capitalize()}:", *(f"- {sentence}" for sentence in facts[heading])]
    return "\n".join(lines)
