"""A finished study run again with other inputs, without repeating the work that those leave as it is."""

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
from relialib.study.mission import prepare
from relialib.study.resolve import ResolvedStudy
from relialib.study.shared_work import SharedWork

MOST_SAMPLES = 1_100_000  # twelve days at 1 s
STRETCHES = 12
MOST_SIMULATIONS = 2000
COUNTING_KEYS = tuple(
    f"lifetime.{name}" for name in ("threshold", "longest_heating", "heating", "residue", "line_cycles", "line_peaks")
)


class PerturbedRuns:
    """Runs beside a result, from its own inputs. Each draws the same random numbers, so their noise cancels.

    Parameters
    ----------
    result : Assessment
        The run to start from.
    given : Profile, optional
        In place of the profile that the result was computed from.
    study : Study, optional
        The result's, with other Monte Carlo settings.
    shorten : bool
        Whether an `excerpt` stands for a long profile.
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
        self._empirical = empirical
        self._result, self._shared, self._lives = result, shared or SharedWork(), dict[tuple[str, float], float]()
        # A precision target would give each run its own number of simulations.
        self.study = (study or result.study).replace({"monte_carlo.precision": None})
        self.inputs = replace(result.inputs.with_profile(given) if given else result.inputs, study=self.study)
        self.is_excerpt = shorten and result.stress.samples > MOST_SAMPLES and not result.stress.trips

    @cached_property
    def profile(self) -> Profile:
        """The profile of a run that leaves it as it is, with clouds added and the array tilted already."""
        stress = self._result.stress
        if not stress.trips and stress.step == stress.profile.step:
            return excerpt(StreamedProfile(stress.profile), MOST_SAMPLES) if self.is_excerpt else stress.profile
        return self._shortened(self.inputs)

    @cached_property
    def centre(self) -> Assessment:
        """The run with nothing changed."""
        if self.is_excerpt:
            return self.assess_on(self.profile)
        same = self.study.monte_carlo == self._result.study.monte_carlo
        return self._result if same else assess_stress(self.inputs, self._result.stress)

    def assess(self, changes: Mapping[str, Any]) -> Assessment:
        """Return the run with some dotted keys changed."""
        inputs = self.inputs.changed(changes)
        if all(map(keeps_stress, changes)):
            return assess_stress(inputs, self.centre.stress)
        profile = self._shortened(inputs) if any(map(_shapes_profile, changes)) else self.profile
        return assess_inputs(inputs.with_profile(profile), self._shared)

    def assess_on(self, profile: Profile) -> Assessment:
        """Return the run on another profile."""
        return assess_inputs(self.inputs.with_profile(profile), self._shared)

    def life(self, result: Assessment) -> float:
        """Return a run's B10 [years], in a form that changes smoothly with the inputs.

        B10 of the simulated lives is that of a single device, so the lives from B5 to B20 are averaged instead.
        """
        if not self._empirical:
            return result.b_life(10)
        lives = result.wear_out(empirical=True)
        return float(np.exp(np.mean([np.log(lives.b_life(percent)) for percent in np.geomspace(5, 20, 9)])))

    def b10(self, key: str, value: float) -> float:
        """Return `life` [years] with one number changed."""
        if (key, value) not in self._lives:
            self._lives[key, value] = self.life(self.assess({key: value}))
        return self._lives[key, value]

    def _shortened(self, inputs: ResolvedStudy) -> Profile:
        return excerpt(prepare(inputs.study, inputs.profile), MOST_SAMPLES) if self.is_excerpt else inputs.profile


def quick_reruns(result: Assessment, profile: Profile, shared: SharedWork | None = None) -> PerturbedRuns:
    """Return the runs that stand for those of a result and its source profile, and are quick to make."""
    simulations = min(result.study.monte_carlo.simulations, MOST_SIMULATIONS)
    study = result.study.for_reruns().replace({"monte_carlo.simulations": simulations})
    return PerturbedRuns(result, profile, study, shorten=True, shared=shared, empirical=True)


def keeps_stress(key: str) -> bool:
    """Return whether a key leaves the temperatures and their cycles as they are."""
    return key.startswith(("lifetime.", "monte_carlo.", "fides.")) and key not in COUNTING_KEYS


def _shapes_profile(key: str) -> bool:
    applied_later = key in ("profile.power_scale", "profile.ambient_offset")
    return key.startswith(("profile.", "load.", "pv.", "turbine.", "usage.mix.")) and not applied_later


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
