"""A report's sensitivities. They take some twenty more runs, so each run is made cheap in a way that is stated."""

from dataclasses import replace

import numpy as np

from relialib.analysis.sensitivity import sensitivities
from relialib.base.units import DAY, duration_text, years_text
from relialib.mission.profile import Profile
from relialib.mission.refinement import StreamedProfile
from relialib.study.assessment import Assessment, assess
from relialib.study.mission import prepare
from relialib.study.schema import Study

MOST_SIMULATIONS = 2000
MOST_SAMPLES = 1_100_000  # twelve days at 1 s
STRETCHES = 12


def quick_inputs(result: Assessment, profile: Profile) -> tuple[Study, Profile]:
    """Return a study and a profile that stand for a result's, and are quick to run many times."""
    simulations = min(result.study.monte_carlo.simulations, MOST_SIMULATIONS)
    study = result.study.for_reruns().replace({"monte_carlo.simulations": simulations})
    is_long = result.stress.samples > MOST_SAMPLES and not result.stress.trips
    return study, excerpt(prepare(study, profile), MOST_SAMPLES) if is_long else profile


def quick_sensitivities(result: Assessment, profile: Profile) -> tuple[dict[str, float], str]:
    """Return the strongest sensitivities of a result from its source profile, and a sentence on how they were found."""
    settings, whole = result.study.monte_carlo, profile
    study, profile = quick_inputs(result, whole)
    simulations = study.monte_carlo.simulations
    method = study.monte_carlo.method.upper()
    how = f"Each input was moved by 1 % both ways, with the same {simulations:,} draws of MC-{method}"
    how += " in place of the slower MC-DP." if settings.method == "dp" else "."
    if profile is not whole:
        how += (
            f" The profile is long, so {STRETCHES} evenly spread stretches of "
            f"{duration_text(profile.duration / STRETCHES)} stand for it, at its full resolution. They give a B10 of "
            f"{years_text(assess(study, profile).b_life(10))} years, "
            f"against {years_text(result.b_life(10))} for the whole."
        )
    return sensitivities(study, profile=profile), how


def excerpt(mission: StreamedProfile, samples: int) -> Profile:
    """Return evenly spread stretches of a longer profile, joined. Whole days, if any fit, meet without a jump."""
    day = round(DAY / mission.step)
    unit = day if 0 < day <= samples // STRETCHES else 1
    length = samples // STRETCHES // unit * unit
    middles = (np.arange(STRETCHES) + 0.5) * mission.samples / STRETCHES
    starts = [int(middle - length / 2) // unit * unit for middle in middles]
    pieces = [mission.between(start, start + length) for start in starts]
    channels = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    return replace(mission.source, step=mission.step, channels=channels)
