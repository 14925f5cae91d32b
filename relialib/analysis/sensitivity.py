"""How B10 answers to any numeric input of a study: Song 2025 (doi:10.1109/TPEL.2025.3530148), eqs. (17) and (18)."""

import math
from collections.abc import Iterable
from contextlib import suppress

from relialib.analysis.perturbation import STRETCHES, PerturbedRuns, keeps_stress, quick_reruns
from relialib.base.errors import InputError
from relialib.base.units import duration_text, years_text
from relialib.mission.profile import Profile
from relialib.study.assessment import Assessment, assess_inputs
from relialib.study.file.schema import Study
from relialib.study.resolve import ResolvedStudy, resolve
from relialib.study.shared_work import SharedWork
from relialib.wearout.lifetime import LifetimeModel

STEP = 0.01  # of the value; in its own unit where it is zero
MOST_CHOSEN = 10
AGREEMENT = 0.05
SAMPLING_KEYS = ("monte_carlo.simulations", "monte_carlo.precision", "monte_carlo.seed", "profile.seed")
LOAD_KEYS = {"vehicle": ("vehicle.mass",), "turbine": ("turbine.turbulence",), "usage": ("usage.trips_per_day",)}


def sensitivities(
    study: Study,
    keys: Iterable[str] | None = None,
    profile: Profile | None = None,
    *,
    exact: bool = False,
    model: LifetimeModel | None = None,
) -> dict[str, float]:
    """Return d ln B10 / d ln x for dotted keys: the percent of life gained when an input grows by one percent.

    keys: such as "cooling.scale". Without them, a handful that matter in this study, the strongest first.
    profile, model: in place of the study's own.
    exact: without keys, twelve stretches stand for a profile of over 1.1 million samples, provided that they answer to
        the load within 5 % as the whole does. True takes the whole, as named keys always do.

    A percent of nothing is nothing, so an input of zero gives zero. Ask `life_slopes` about it, and about
    temperatures, whose zero is arbitrary.
    """
    inputs, shared = resolve(study, profile, model), SharedWork()
    values = None if keys is None else _values(inputs, keys)
    result = assess_inputs(inputs, shared)
    whole = PerturbedRuns(result, shared=shared)
    if values is not None:
        return {key: _Neighbourhood(whole).normalised(key, value) for key, value in values.items()}
    short = PerturbedRuns(result, shorten=not exact, shared=shared)
    worth_trying = short.is_excerpt and not all(map(keeps_stress, _likely_keys(result)))
    return strongest_sensitivities(whole, short if worth_trying and _stands_for(short, whole) else None)


def strongest_sensitivities(reruns: PerturbedRuns, short: PerturbedRuns | None = None) -> dict[str, float]:
    """Return the sensitivities that matter most. `short` takes the keys that need the temperatures again."""
    found = {}
    for key, value in _values(reruns.inputs, _likely_keys(reruns.centre)).items():
        with suppress(InputError):  # Nobody asked for this key, so one that cannot move is left out.
            found[key] = _Neighbourhood(reruns if keeps_stress(key) else short or reruns).normalised(key, value)
    strongest = sorted(found, key=lambda key: -abs(found[key]))[:MOST_CHOSEN]
    return {key: found[key] for key in strongest if abs(found[key]) > 1e-6}


def life_slopes(
    study: Study, keys: Iterable[str], profile: Profile | None = None, *, model: LifetimeModel | None = None
) -> dict[str, float]:
    """Return d ln B10 / dx for dotted keys: the share of life gained for each unit, such as a kelvin, of an input."""
    inputs, shared = resolve(study, profile, model), SharedWork()
    values = _values(inputs, keys)
    around = _Neighbourhood(PerturbedRuns(assess_inputs(inputs, shared), shared=shared))
    return {
        key: around.normalised(key, value) / value if value else around.at_zero(key, value)
        for key, value in values.items()
    }


def quick_sensitivities(
    result: Assessment, profile: Profile, reruns: PerturbedRuns | None = None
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


def _stands_for(short: PerturbedRuns, whole: PerturbedRuns) -> bool:
    """Return whether an excerpt has the whole's weakest part, and gains as much life from a little less load."""
    lighter = whole.study.profile.power_scale / (1 + STEP)
    try:
        gains = [math.log(own.b10("profile.power_scale", lighter) / own.life(own.centre)) for own in (short, whole)]
    except InputError:  # Such as an excerpt in which nothing wears.
        return False
    return short.centre.weakest.name == whole.centre.weakest.name and math.isclose(*gains, rel_tol=AGREEMENT)


def _values(inputs: ResolvedStudy, keys: Iterable[str]) -> dict[str, float]:
    values = {key: inputs.value(key) for key in ([keys] if isinstance(keys, str) else keys)}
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
    """A study's B10 with one input moved."""

    def __init__(self, reruns: PerturbedRuns) -> None:
        self._reruns = reruns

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
                lives[side] = self._reruns.b10(key, side)
            except InputError as error:  # A bound, or something like thermal runaway.
                obstacle, lives[value] = error, self._reruns.life(self._reruns.centre)
        if len(lives) < 2:
            raise InputError(f"{key} has no sensitivity, as it can move neither way from {value:g}: {obstacle}")
        low, high = min(lives), max(lives)
        return low, high, math.log(lives[high] / lives[low])


def _likely_keys(result: Assessment) -> list[str]:
    study, model = result.study, result.model
    scatter = ["monte_carlo.variation", *(["lifetime.weibull_shape"] if study.lifetime.weibull_shape else [])]
    if study.converter is None or result.stress.given == "temperatures":
        return [*scatter, *(f"lifetime.coefficients.{name}" for name in model.coefficients)]
    circuit = [
        f"converter.{name}"
        for name, value in study.converter
        if name.endswith(("switching_frequency", "dc_voltage", "input_voltage")) and isinstance(value, float)
    ]
    roles, weakest = result.inputs.roles_of(result.weakest.name), result.weakest.stress.part
    scales = [
        "resistance",
        *(["conduction", "switching"] if weakest and weakest.on_heat_sink and result.stress.given == "load" else []),
    ]
    own = [f"devices.{role}.{scale}_scale" for role in roles for scale in scales]
    uncertain = [f"lifetime.coefficients.{name}" for name in model.uncertain]
    loads = [key for table, own in LOAD_KEYS.items() if getattr(study, table) for key in own if study.value(key)]
    cooling = ["cooling.scale"] if study.cooling else []
    return ["profile.power_scale", *loads, *cooling, *circuit, *own, *uncertain, *scatter]
