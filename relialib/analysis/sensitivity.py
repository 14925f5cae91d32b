"""How B10 answers to any numeric input of a study: Song 2025 (doi:10.1109/TPEL.2025.3530148), eqs. (17) and (18)."""

import math
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from relialib.base.errors import InputError
from relialib.mission.profile import Profile
from relialib.mission.readers.options import ReadOptions
from relialib.study.assessment import Assessment, assess
from relialib.study.mission import driver, source_profile
from relialib.study.schema import Study

STEP = 0.01  # of the value; in its own unit where it is zero
MOST_CHOSEN = 10
COUNTING_KEYS = ("lifetime.threshold", "lifetime.longest_heating")
SAMPLING_KEYS = ("monte_carlo.simulations", "monte_carlo.precision", "monte_carlo.seed", "profile.seed")
LOAD_KEYS = {"vehicle": ("vehicle.mass",), "turbine": ("turbine.turbulence",), "usage": ("usage.trips_per_day",)}
READING_KEYS = tuple(f"profile.{name}" for name in ReadOptions.model_fields)


def sensitivities(study: Study, keys: Iterable[str] | None = None, profile: Profile | None = None) -> dict[str, float]:
    """Return d ln B10 / d ln x for dotted keys: the percent of life gained when an input grows by one percent.

    keys: such as "cooling.scale". Without them, a handful that matter in this study, the strongest first.
    profile: in place of the study's own.

    A percent of nothing is nothing, so an input of zero gives zero. Ask `life_slopes` about it, and about
    temperatures, whose zero is arbitrary.
    """
    if keys is not None:
        values = _values(study, keys)
        around = _Neighbourhood(study, profile)
        return {key: around.normalised(key, value) for key, value in values.items()}
    around, found = _Neighbourhood(study, profile), {}
    for key, value in _values(study, _likely_keys(around.centre)).items():
        with suppress(InputError):  # Nobody asked for this key, so one that cannot move is left out.
            found[key] = around.normalised(key, value)
    strongest = sorted(found, key=lambda key: -abs(found[key]))[:MOST_CHOSEN]
    return {key: found[key] for key in strongest if abs(found[key]) > 1e-6}


def life_slopes(study: Study, keys: Iterable[str], profile: Profile | None = None) -> dict[str, float]:
    """Return d ln B10 / dx for dotted keys: the share of life gained for each unit, such as a kelvin, of an input."""
    values = _values(study, keys)
    around = _Neighbourhood(study, profile)
    return {
        key: around.normalised(key, value) / value if value else around.at_zero(key, value)
        for key, value in values.items()
    }


def _values(study: Study, keys: Iterable[str]) -> dict[str, float]:
    values = {key: study.value(key) for key in ([keys] if isinstance(keys, str) else keys)}
    for key, value in values.items():
        if key in SAMPLING_KEYS:
            raise InputError(f"{key} only chooses the random numbers. The interval of B10 shows what those can do.")
        if value is None:
            raise InputError(f"{key} is not set in this study, so it has no sensitivity. Give it a value first.")
        if isinstance(value, tuple | list):
            raise InputError(f"{key} is a list. Name one of its numbers, such as {key}.0.")
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InputError(f"{key} is {value!r}. Only a key that holds a number has a sensitivity.")
    return values


class _Neighbourhood:
    """A study's B10 with one input moved. Every run draws the same random numbers, so their noise cancels."""

    def __init__(self, study: Study, profile: Profile | None) -> None:
        self._from_files = profile is None and bool(study.profile.files)
        if self._from_files:
            profile = source_profile(study)
        elif profile and study.load and _same(profile, study.load.profile()):
            profile = None  # It is the study's own load, which must follow the keys of [load].
        self._profile, self.centre = profile, assess(study, profile)
        # A precision target would give each run its own number of simulations.
        self._study = self.centre.study.replace({"monte_carlo.precision": None})

    def normalised(self, key: str, value: float) -> float:
        """Return d ln B10 / d ln x."""
        if value == 0:
            return 0.0
        if isinstance(value, int):
            step = max(1, round(STEP * abs(value)))
            low, high, gain = self._difference(key, value, value - step, value + step)
            return gain * value / (high - low)
        low, high, gain = self._difference(key, value, value / (1 + STEP), value * (1 + STEP))
        return gain / math.log(high / low)

    def at_zero(self, key: str, zero: float) -> float:
        """Return d ln B10 / dx of an input that is zero."""
        step = 1 if isinstance(zero, int) else STEP
        low, high, gain = self._difference(key, zero, -step, step)
        return gain / (high - low)

    def _difference(self, key: str, value: float, *sides: float) -> tuple[float, float, float]:
        """Return two values and the gain in ln B10 between them. The study's own replaces a side that fails."""
        lives, obstacle = {}, None
        for side in sides:
            try:
                lives[side] = self._b10(key, side)
            except InputError as error:  # A bound, or something like thermal runaway.
                obstacle, lives[value] = error, self.centre.b_life(10)
        if len(lives) < 2:
            raise InputError(f"{key} has no sensitivity, as it can move neither way from {value:g}: {obstacle}")
        low, high = min(lives), max(lives)
        return low, high, math.log(lives[high] / lives[low])

    def _b10(self, key: str, value: float) -> float:
        changed = self._study.replace({key: value})
        if key.startswith(("lifetime.", "monte_carlo.", "fides.")) and key not in COUNTING_KEYS:
            return assess(changed, stress=self.centre.stress).b_life(10)
        return assess(changed, None if self._from_files and key in READING_KEYS else self._profile).b_life(10)


def _same(one: Profile, other: Profile) -> bool:
    return (one.step, set(one.channels)) == (other.step, set(other.channels)) and all(
        np.array_equal(values, other.channels[name]) for name, values in one.channels.items()
    )


def _likely_keys(result: Assessment) -> list[str]:
    study, model = result.study, result.model
    scatter = ["monte_carlo.variation", *(["lifetime.weibull_shape"] if study.lifetime.weibull_shape else [])]
    if study.converter is None or driver(result.stress.profile) == "junction":
        return [*scatter, *(f"lifetime.coefficients.{name}" for name in model.coefficients)]
    circuit = [
        f"converter.{name}"
        for name, value in study.converter
        if name.endswith(("switching_frequency", "dc_voltage", "input_voltage")) and isinstance(value, float)
    ]
    roles, weakest = study.roles_of(result.weakest.name), result.weakest.stress.part
    scales = ["resistance", *(["conduction", "switching"] if weakest and weakest.on_heat_sink else [])]
    own = [f"devices.{role}.{scale}_scale" for role in roles for scale in scales]
    uncertain = [f"lifetime.coefficients.{name}" for name in model.uncertain]
    loads = [key for table, own in LOAD_KEYS.items() if getattr(study, table) for key in own if study.value(key)]
    cooling = ["cooling.scale"] if study.cooling else []
    return ["profile.power_scale", *loads, *cooling, *circuit, *own, *uncertain, *scatter]
