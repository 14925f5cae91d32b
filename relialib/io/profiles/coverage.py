"""Whether a profile can stand for a year."""

from relialib.base.units import DAY, MINUTE, YEAR, duration_text

COARSEST_STEP = 10 * MINUTE
SHORTEST_PROFILE = 0.9 * YEAR


def coverage_warnings(step: float, duration: float | None) -> list[str]:
    """Return the warnings for a step and a duration [s]. A load that is meant to repeat has no duration."""
    found = []
    if step > COARSEST_STEP:
        found.append(
            f"The profile is coarse: a step of {duration_text(step)} hides faster cycles, such as passing "
            "clouds or gusts, so the life comes out too long."
        )
    if duration is not None and duration < SHORTEST_PROFILE:
        missed = "seasons" if duration >= DAY else "nights, pauses and seasons"
        found.append(
            f"The profile is short: {duration_text(duration)} stand for the whole year, repeated without a "
            f"break and without its {missed}."
        )
    return found
