"""Design backwards: find the value of an input, or the candidate, that gives a wanted life."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from relialib.analysis.ratings import exceeded_ratings
from relialib.base.displayed import Displayed
from relialib.base.errors import InputError, require_positive
from relialib.base.units import KELVIN, years_text
from relialib.mission.profile import Profile
from relialib.study.assessment import assess, assess_inputs
from relialib.study.file.schema import Study
from relialib.study.file.sections import same_part
from relialib.study.resolve import resolve
from relialib.study.shared_work import SharedWork
from relialib.study.stress import RatingCheck
from relialib.wearout.lifetime import LifetimeModel

TOLERANCE = 1e-3  # of the target
HEADROOM = 1.004  # the `_headroom` of a design that stops at a rating: about 0.2 K, or 0.04 % of a voltage
MOST_STEPS = 40
FARTHEST = 8  # The search gives up beyond e⁸, or about 3,000, times the starting value.


def design_for(
    study: Study, key: str, b10_years: float, profile: Profile | None = None, *, model: LifetimeModel | None = None
) -> float:
    """Return the value of a key that gives the converter a wanted B10.

    B10 is read from the Weibull fits, as in the papers. `design_for_target` aims at the life that a verdict reads.

    Parameters
    ----------
    study : Study
        The design to start from.
    key : str
        A dotted key that holds a real number, such as "cooling.scale".
    b10_years : float
        The wanted life [years].
    profile : Profile, optional
        In place of the study's own.
    model : LifetimeModel, optional
        In place of the study's own.

    Returns
    -------
    float
        The value, in the key's own unit. It gives the life to within 0.1 %.

    Examples
    --------
    Twice the life needs 7 % less power:

    >>> study = rl.load_case("dab")
    >>> round(rl.design_for(study, "profile.power_scale", 2 * rl.assess(study).b_life(10)), 2)
    0.93
    """
    inputs = resolve(study, profile, model)
    shared = SharedWork()

    def b10(value: float) -> float:
        return assess_inputs(inputs.changed({key: value}), shared).b_life(10)

    return _solve(key, inputs.value(key), b10, b10_years)


def design_for_target(
    study: Study, key: str, profile: Profile | None = None, *, model: LifetimeModel | None = None
) -> float:
    """Return the value of a key at which the converter's life is the study's target, within the parts' ratings.

    The life is the one that the verdict reads: that of the simulated devices, at the target's percentage. If a
    rating would be exceeded there, the value is that at which the rating is just kept, and the life is longer.

    Parameters
    ----------
    study : Study
        A study with a [target].
    key : str
        A dotted key that holds a real number, such as "cooling.scale".
    profile : Profile, optional
        In place of the study's own.
    model : LifetimeModel, optional
        In place of the study's own.

    Returns
    -------
    float
        The value, in the key's own unit.
    """
    target = study.target
    if target is None:
        raise InputError("The study has no [target] to design for. Add one, or set target.years.")
    inputs = resolve(study, profile, model)
    shared = SharedWork()
    trials: dict[float, _Trial] = {}

    def trial(value: float) -> _Trial:
        if value not in trials:
            result = assess_inputs(inputs.changed({key: value}), shared)
            life = result.b_life(target.percent, empirical=True)
            trials[value] = _Trial(life, result.stress.ratings, exceeded_ratings(result))
        return trials[value]

    # First aim at the life.
    try:
        value = _solve(key, inputs.value(key), lambda value: trial(value).life, target.years)
    except InputError:  # A short target may lie beyond a thermal runaway, and so beyond a rating too.
        over_rating = [value for value in trials if trials[value].exceeded and trials[value].life > target.years]
        if not over_rating:
            raise
        value = over_rating[-1]
    exceeded = [index for index, check in enumerate(trial(value).ratings) if check.exceeded]
    if not exceeded:
        return value

    # Then step back until the ratings that were exceeded are just kept.
    def least_headroom(value: float) -> float:
        return min(_headroom(trial(value).ratings[index]) for index in exceeded)

    obstacle = trial(value).exceeded[0]
    with suppress(InputError):
        safe = _solve(key, value, least_headroom, HEADROOM)
        if not trial(safe).exceeded and trial(safe).life >= target.years * (1 - TOLERANCE):
            return safe
    raise InputError(f"No {key} was found that gives {target.years:g} years within the ratings. {obstacle}")


def solve_input(study: Study, key: str, measure: Callable[[Study], float], target: float) -> float:
    """Return the value of a key at which any measure of a study meets a target.

    The search starts at the study's own value, and keeps its sign. The seed stays, so a simulated life is smooth.

    Parameters
    ----------
    study : Study
        The design to start from.
    key : str
        A dotted key that holds a real number, such as "cooling.scale".
    measure : callable
        Takes a study, and returns a number above zero.
    target : float
        The number that it should return.

    Returns
    -------
    float
        The value, in the key's own unit. It meets the target to within 0.1 %.

    Examples
    --------
    >>> round(solve_input(rl.load_case("dab"), "cooling.scale", lambda study: study.cooling.scale**2, target=9), 2)
    3.0
    """
    return _solve(key, study.value(key), lambda value: measure(study.replace({key: value})), target)


@dataclass(frozen=True, repr=False)
class Candidate(Displayed):
    """How one design does against a target.

    Attributes
    ----------
    name : str
        As it was given.
    life : float
        The age by which the target's percentage has failed [years].
    failed : float
        The share that has failed at the target's age [%].
    margin : float
        Its life over the target's, less one. It is negative if the design misses the target.
    """

    name: str
    life: float
    failed: float
    margin: float

    def _facts(self) -> dict[str, str]:
        return {"name": self.name, "life": f"{years_text(self.life)} years", "margin": f"{100 * self.margin:+.0f} %"}


def rank_candidates(
    study: Study,
    candidates: Mapping[str, Mapping[str, Any]],
    *,
    percent: float = 10.0,
    years: float = 25.0,
    empirical: bool = False,
    part: str | None = None,
) -> list[Candidate]:
    """Return some designs in the order of their margin to a target, "at most `percent` % failed in `years`".

    Parameters
    ----------
    study : Study
        What the designs have in common.
    candidates : mapping
        By each design's name, its changes to the study as dotted keys.
    percent : float
        The share that may fail [%].
    years : float
        The age by which it may [years].
    empirical : bool
        Whether to read the simulated lives themselves, and not their Weibull fits.
    part : str, optional
        The target is then for one device of this part, and not for the converter.

    Returns
    -------
    list of Candidate
        The longest-lived first.

    References
    ----------
    Reigosa 2015 (doi:10.1109/APEC.2015.7104787), Fig. 1.

    Examples
    --------
    >>> designs = {"as it is": {}, "better cooled": {"cooling.scale": 0.5}}
    >>> [design.name for design in rl.rank_candidates(rl.load_case("dab"), designs)]
    ['better cooled', 'as it is']
    """
    require_positive("years", years)
    shared = SharedWork()
    designs = []
    for name, changes in candidates.items():
        result = assess(study.replace(changes), shared=shared)
        if part:  # A candidate may have a MOSFET where the study has an IGBT.
            in_its_place = [component.name for component in result.components if same_part(component.name, part)]
            lives = result[in_its_place[0] if in_its_place else part].lives.distribution(empirical)
        else:
            lives = result.wear_out(empirical=empirical)
        life = lives.b_life(percent)
        designs.append(Candidate(name, life, failed=100 * float(lives.unreliability(years)), margin=life / years - 1))
    return sorted(designs, key=lambda design: -design.margin)


def _solve(key: str, start: object, measure: Callable[[float], float], target: float) -> float:
    """Return the value at which a measure meets a target: secant steps until it is bracketed, then Brent's method.

    A life is close to a power of most inputs, so the search works on logarithms. Its position is ln(value / start),
    or a tenth of the value if the start is zero.
    """
    require_positive("The target", target)
    if not isinstance(start, float):
        raise InputError(f"{key} is {start!r}. Only a key that holds a real number can be solved for.")

    def value_at(position: float) -> float:
        return float(start * np.exp(position)) if start else 10 * position

    @cache
    def miss(position: float) -> float:
        error = float(np.log(measure(value_at(position)) / target))
        return 0.0 if abs(error) < TOLERANCE else error

    if miss(0.0) == 0:
        return start
    position, step = 0.0, 0.05
    obstacle = "it has too little effect"
    for _ in range(MOST_STEPS):
        try:
            if miss(position + step) * miss(position) <= 0:
                return value_at(brentq(miss, *sorted((position, position + step)), xtol=1e-7))
        except InputError as error:  # Such as thermal runaway: the answer may lie just before it.
            step = step / 2 if position else -step / 2  # At the start, the other direction may be open.
            obstacle = str(error)
            continue
        slope = (miss(position + step) - miss(position)) / step
        position += step
        step = float(np.clip(-miss(position) / slope, -1, 1)) if slope else _step_off_plateau(miss, position)
        if step == 0 or abs(position) > FARTHEST:
            break
    nearest = f"At {value_at(position):.4g} it is {target * np.exp(miss(position)):.4g}"
    raise InputError(f"No {key} was found that gives {target:g}. {nearest}; {obstacle}")


def _step_off_plateau(miss: Callable[[float], float], position: float) -> float:
    """Return the shortest of some steps that brings the target nearer, or 0 if none does.

    A key has no effect while another part decides the life, as a heat sink has none on a capacitor.
    """
    for distance in (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0):
        for step in (distance, -distance):
            with suppress(InputError):
                if miss(position + step) / miss(position) < 1 - TOLERANCE:
                    return step
    return 0.0


class _Trial(NamedTuple):
    """What is kept of the run with one value of the key."""

    life: float  # years
    ratings: tuple[RatingCheck, ...]
    exceeded: list[str]  # a sentence on each rating that is exceeded


def _headroom(check: RatingCheck) -> float:
    """Return (rating / peak)¹⁰, which is 1 at the rating. The power makes the solver's tolerance far below a kelvin."""
    offset = KELVIN if check.quantity == "temperature" else 0.0
    return float((((check.rating or 0.0) + offset) / ((check.peak or 0.0) + offset)) ** 10)
