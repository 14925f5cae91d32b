"""A report's sensitivities. They take some twenty more runs, so each run is made cheap in a way that is stated."""

from relialib.analysis.reruns import STRETCHES, Reruns
from relialib.analysis.sensitivity import strongest_sensitivities
from relialib.base.units import duration_text, years_text
from relialib.mission.profile import Profile
from relialib.study.assessment import Assessment
from relialib.study.shared_work import SharedWork

MOST_SIMULATIONS = 2000


def quick_reruns(result: Assessment, profile: Profile, shared: SharedWork | None = None) -> Reruns:
    """Return the runs that stand for those of a result and its source profile, and are quick to make."""
    simulations = min(result.study.monte_carlo.simulations, MOST_SIMULATIONS)
    study = result.study.for_reruns().replace({"monte_carlo.simulations": simulations})
    return Reruns(result, profile, study, shorten=True, shared=shared, empirical=True)


def quick_sensitivities(
    result: Assessment, profile: Profile, reruns: Reruns | None = None
) -> tuple[dict[str, float], str]:
    """Return the strongest sensitivities of a result from its source profile, and a sentence on how they were found.

    reruns: its `quick_reruns`, if they have been made.
    """
    reruns = reruns or quick_reruns(result, profile)
    settings = reruns.study.monte_carlo
    how = f"Each input was moved by 1 % both ways, with the same {settings.simulations:,} draws of MC-"
    how += settings.method.upper() + (
        " in place of the slower MC-DP." if result.study.monte_carlo.method == "dp" else "."
    )
    if reruns.is_excerpt:
        how += (
            f" The profile is long, so {STRETCHES} evenly spread stretches of "
            f"{duration_text(reruns.profile.duration / STRETCHES)} stand for it, at its full resolution. They give a "
            f"B10 of {years_text(reruns.centre.b_life(10, empirical=True))} years, "
            f"against {years_text(result.b_life(10, empirical=True))} for the whole."
        )
    return strongest_sensitivities(reruns), how
