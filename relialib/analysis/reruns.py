"""A finished study run again with other inputs, without repeating the work that those leave as it is."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from relialib.base.units import DAY
from relialib.mission.profile import Profile
from relialib.mission.readers.options import ReadOptions
from relialib.mission.refinement import StreamedProfile
from relialib.study.assessment import Assessment, assess
from relialib.study.file.schema import Study
from relialib.study.mission import prepare, source_profile
from relialib.study.shared_work import SharedWork

MOST_SAMPLES = 1_100_000  # twelve days at 1 s
STRETCHES = 12
COUNTING_KEYS = ("lifetime.threshold", "lifetime.longest_heating")
READING_KEYS = tuple(f"profile.{name}" for name in ReadOptions.model_fields)


class Reruns:
    """Runs beside a result. Each draws the same random numbers, so their noise cancels in a difference.

    given: the profile that the result was given in place of its study's own.
    study: the result's with other Monte Carlo settings.
    shorten: whether an `excerpt` stands for a long profile.
    shared: what the result was assessed with.
    """

    def __init__(
        self,
        result: Assessment,
        given: Profile | None = None,
        study: Study | None = None,
        *,
        shorten: bool = False,
        shared: SharedWork | None = None,
    ) -> None:
        self._shared, self._lives = shared or SharedWork(), dict[tuple[str, float], float]()
        # A precision target would give each run its own number of simulations.
        self.study, self._result = (study or result.study).replace({"monte_carlo.precision": None}), result
        self.is_excerpt = shorten and result.stress.samples > MOST_SAMPLES and not result.stress.trips
        is_own_load = given and self.study.load and _same(given, self.study.load.profile())
        self._given = None if is_own_load else given

    @cached_property
    def profile(self) -> Profile:
        """The profile of a run that leaves it as it is, with clouds added and the array tilted already."""
        stress = self._result.stress
        if not stress.trips and stress.step == stress.profile.step:
            return excerpt(StreamedProfile(stress.profile), MOST_SAMPLES) if self.is_excerpt else stress.profile
        return self._shortened(self.study, stress.source or source_profile(self.study))

    @cached_property
    def centre(self) -> Assessment:
        """The run with nothing changed."""
        if self.is_excerpt:
            return assess(self.study, self.profile, shared=self._shared)
        same = self.study.monte_carlo == self._result.study.monte_carlo
        return self._result if same else assess(self.study, stress=self._result.stress)

    def assess(self, changes: Mapping[str, Any]) -> Assessment:
        """Return the run with some dotted keys changed."""
        study = self.study.replace(changes)
        if all(map(keeps_stress, changes)):
            return assess(study, stress=self.centre.stress)
        if not any(map(_shapes_profile, changes)):
            return assess(study, self.profile, shared=self._shared)
        is_read_anew = not study.profile.files or any(key in READING_KEYS for key in changes)
        source = self._given or (None if is_read_anew else self._result.stress.source) or source_profile(study)
        return assess(study, self._shortened(study, source), shared=self._shared)

    def b10(self, key: str, value: float) -> float:
        """Return B10 [years] with one number changed."""
        if (key, value) not in self._lives:
            self._lives[key, value] = self.assess({key: value}).b_life(10)
        return self._lives[key, value]

    def _shortened(self, study: Study, source: Profile) -> Profile:
        return excerpt(prepare(study, source), MOST_SAMPLES) if self.is_excerpt else source


def keeps_stress(key: str) -> bool:
    """Return whether a key leaves the temperatures and their cycles as they are."""
    return key.startswith(("lifetime.", "monte_carlo.", "fides.")) and key not in COUNTING_KEYS


def _shapes_profile(key: str) -> bool:
    applied_later = key in ("profile.power_scale", "profile.ambient_offset")
    return key.startswith(("profile.", "load.", "pv.", "turbine.", "usage.mix.")) and not applied_later


def _same(one: Profile, other: Profile) -> bool:
    return (one.step, set(one.channels)) == (other.step, set(other.channels)) and all(
        np.array_equal(values, other.channels[name]) for name, values in one.channels.items()
    )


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
