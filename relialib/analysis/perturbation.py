"""Perturbation: a finished study is run again with an input changed, without repeating what that leaves as it is."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from relialib.base.units import DAY
from relialib.mission.profile import Profile
from relialib.mission.refinement import StreamedProfile
from relialib.study.assessment import Assessment, assess_inputs, assess_stress
from relialib.study.file.schema import Study
from relialib.study.prepare import prepare
from relialib.study.resolve import ResolvedStudy
from relialib.study.shared_work import SharedWork

MOST_SAMPLES = 1_100_000  # twelve days at 1 s. A longer profile may be replaced by excerpts.
STRETCHES = 12  # how many excerpts
MOST_SIMULATIONS = 2000  # in a quick run
COUNTING_KEYS = tuple(
    f"lifetime.{name}" for name in ("threshold", "longest_heating", "heating", "residue", "line_cycles", "line_peaks")
)


def quick_reruns(result: Assessment, profile: Profile, shared: SharedWork | None = None) -> "PerturbedRuns":
    """Prepare quick runs of a result's study with changed inputs, of which a report needs some twenty.

    They take at most 2,000 simulations, MC-SDP in place of MC-DP, and twelve excerpts in place of a profile of over
    1.1 million samples.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    profile : Profile
        The one that it was computed from, `result.stress.source`.
    shared : SharedWork, optional
        What the result was assessed with.

    Returns
    -------
    PerturbedRuns
        To pass to `quick_sensitivities` and `design_improvements`, which then share their work.

    Examples
    --------
    >>> result = rl.assess(rl.load_case("dab"))
    >>> runs = quick_reruns(result, result.stress.source)
    >>> runs.b10("cooling.scale", 2.0) < runs.life(runs.centre)
    True
    """
    simulations = min(result.study.monte_carlo.simulations, MOST_SIMULATIONS)
    study = result.study.for_reruns().replace({"monte_carlo.simulations": simulations})
    return PerturbedRuns(result, profile, study, shorten=True, shared=shared, empirical=True)


class PerturbedRuns:
    """Runs of a result's study with some inputs changed.

    All draw the same random numbers, so the sampling error cancels from the difference between two of them.

    Parameters
    ----------
    result : Assessment
        The run to start from.
    given : Profile, optional
        In place of the profile that the result was computed from.
    study : Study, optional
        The result's, with other Monte Carlo settings.
    shorten : bool
        Whether to replace a long profile by twelve excerpts. `is_excerpt` tells if that happened.
    shared : SharedWork, optional
        What the result was assessed with.
    empirical : bool
        Whether `life` is of the simulated lives, and not of their Weibull fits.
    """

    def __init__(
        self,
        result: Assessment,
        given: Profile | None = None,
        study: Study | None = None,
        *,
        shorten: bool = False,
        shared: SharedWork | None = None,
        empirical: bool = False,
    ) -> None:
        self._result = result
        self._shared = shared or SharedWork()
        self._empirical = empirical
        self._known_lives: dict[tuple[str, float], float] = {}
        # A precision target would give each run its own number of simulations.
        self.study = (study or result.study).replace({"monte_carlo.precision": None})
        self.inputs = replace(result.inputs.with_profile(given) if given else result.inputs, study=self.study)
        self.is_excerpt = shorten and result.stress.samples > MOST_SAMPLES and not result.stress.trips

    @cached_property
    def profile(self) -> Profile:
        """The profile of every run whose changes do not affect it. What was already computed for it is kept."""
        stress = self._result.stress
        if not stress.trips and stress.step == stress.profile.step:
            return excerpt(StreamedProfile(stress.profile), MOST_SAMPLES) if self.is_excerpt else stress.profile
        return self._profile_of(self.inputs)

    @cached_property
    def centre(self) -> Assessment:
        """The run with nothing changed."""
        if self.is_excerpt:
            return self.assess_on(self.profile)
        if self.study.monte_carlo == self._result.study.monte_carlo:
            return self._result
        return assess_stress(self.inputs, self._result.stress)

    def assess(self, changes: Mapping[str, Any]) -> Assessment:
        """Return the run with new values for some dotted keys, such as "cooling.scale"."""
        inputs = self.inputs.changed(changes)
        if all(keeps_stress(key) for key in changes):
            return assess_stress(inputs, self.centre.stress)
        profile = self._profile_of(inputs) if any(_changes_profile(key) for key in changes) else self.profile
        return assess_inputs(inputs.with_profile(profile), self._shared)

    def assess_on(self, profile: Profile) -> Assessment:
        """Return the run on another profile."""
        return assess_inputs(self.inputs.with_profile(profile), self._shared)

    def life(self, result: Assessment) -> float:
        """Return a run's B10 [years], in a form that changes smoothly with the inputs.

        B10 of the simulated lives is the life of one particular device, and jumps to another as an input changes.
        So the geometric mean of nine lives from B5 to B20 takes its place.
        """
        if not self._empirical:
            return result.b_life(10)
        lives = result.wear_out(empirical=True)
        return float(np.exp(np.mean([np.log(lives.b_life(percent)) for percent in np.geomspace(5, 20, 9)])))

    def b10(self, key: str, value: float) -> float:
        """Return `life` [years] with a new value for one dotted key."""
        if (key, value) not in self._known_lives:
            self._known_lives[key, value] = self.life(self.assess({key: value}))
        return self._known_lives[key, value]

    def _profile_of(self, inputs: ResolvedStudy) -> Profile:
        return excerpt(prepare(inputs.study, inputs.profile), MOST_SAMPLES) if self.is_excerpt else inputs.profile


def excerpt(mission: StreamedProfile, samples: int) -> Profile:
    """Return twelve evenly spread excerpts of a long profile, joined into one of at most this many samples.

    They keep the profile's time step. If a day fits in each, they are cut to whole days, so that they meet at the
    same time of day and the joints make no large cycles.
    """
    day = round(DAY / mission.step)
    unit = day if 0 < day <= samples // STRETCHES else 1  # Lengths and starts are multiples of this many samples.
    length = samples // STRETCHES // unit * unit
    middles = (np.arange(STRETCHES) + 0.5) * mission.samples / STRETCHES
    starts = [int(middle - length / 2) // unit * unit for middle in middles]
    pieces = [mission.between(start, start + length) for start in starts]
    channels = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    return replace(mission.source, step=mission.step, channels=channels)


def keeps_stress(key: str) -> bool:
    """Return whether a key leaves the temperatures and their cycles as they are."""
    return key.startswith(("lifetime.", "monte_carlo.", "fides.")) and key not in COUNTING_KEYS


def _changes_profile(key: str) -> bool:
    """Return whether the profile must be made again after a key has changed."""
    applied_later = key in ("profile.power_scale", "profile.ambient_offset")
    return key.startswith(("profile.", "load.", "pv.", "turbine.", "usage.mix.")) and not applied_later
