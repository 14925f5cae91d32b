"""Design backwards: the input, or the candidate, that gives a wanted life."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from relialib.analysis.ratings import exceeded_ratings
from relialib.base.errors import InputError, require_positive
from relialib.base.units import KELVIN
from relialib.mission.profile import Profile
from relialib.study.assessment import assess, assess_inputs
from relialib.study.file.schema import Study
from relialib.study.records import RatingCheck
from relialib.study.resolve import resolve
from relialib.study.shared_work import SharedWork
from relialib.wearout.lifetime import LifetimeModel

TOLERANCE = 1e-3  # of the target
HEADROOM = 1.004  # the `_headroom` of a design that stops at a rating: about 0.2 K, or 0.04 % of a voltage


def solve_input(study: Study, key: str, measure: Callable[[Study], float], target: float) -> float:
    """Return the value of a numeric key at which a positive measure of the study meets a target.

    The search starts at the study's own value and keeps its sign. The seed stays, so the measure is smooth.
    """
    return _solve(key, study.value(key), lambda value: measure(study.replace({key: value})), target)


def _solve(key: str, start: object, measure: Callable[[float], float], target: float) -> float:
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
    reached, move, obstacle = 0.0, 0.05, "it has too little effect"
    for _ in range(40):
        try:
            if miss(reached + move) * miss(reached) <= 0:
                return value_at(brentq(miss, *sorted((reached, reached + move)), xtol=1e-7))
        except InputError as error:  # Such as thermal runaway: the answer may lie just before it.
            move, obstacle = move / 2 if reached else -move / 2, str(error)
            continue
        slope = (miss(reached + move) - miss(reached)) / move
        reached += move
        move = float(np.clip(-miss(reached) / slope, -1, 1)) if slope else _move_off_plateau(miss, reached)
        if move == 0 or abs(reached) > 8:
            break
    nearest = target * np.exp(miss(reached))
    raise InputError(
        f"No {key} was found that gives {target:g}. At {value_at(reached):.4g} it is {nearest:.4g}; {obstacle}"
    )


def _move_off_plateau(miss: Callable[[float], float], position: float) -> float:
    """Return the shortest of some moves that brings the target nearer, or 0 if none does.

    A key has no effect while another part decides the life, as a heat sink has none on a capacitor.
    """
    here = miss(position)
    for distance in (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0):
        for move in (distance, -distance):
            with suppress(InputError):
                if miss(position + move) / here < 1 - TOLERANCE:
                    return move
    return 0.0


def design_for(
    study: Study, key: str, b10_years: float, profile: Profile | None = None, *, model: LifetimeModel | None = None
) -> float:
    """Return the value of a key, such as "cooling.scale", that gives the converter a B10 by the Weibull fits.

    The papers read their lives so. `design_for_target` aims at the life that a verdict reads.
    """
    inputs, shared = resolve(study, profile, model), SharedWork()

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
    if (target := study.target) is None:
        raise InputError("The study has no [target] to design for. Add one, or set target.years.")
    inputs, shared = resolve(study, profile, model), SharedWork()
    tried: dict[float, _Trial] = {}

    def trial(value: float) -> _Trial:
        if value not in tried:
            result = assess_inputs(inputs.changed({key: value}), shared)
            life = result.b_life(target.percent, empirical=True)
            tried[value] = _Trial(life, result.stress.ratings, exceeded_ratings(result))
        return tried[value]

    try:
        value = _solve(key, inputs.value(key), lambda value: trial(value).life, target.years)
    except InputError:  # A short target may lie beyond a thermal runaway, and so beyond a rating too.
        over_rating = [value for value, found in tried.items() if found.exceeded and found.life > target.years]
        if not over_rating:
            raise
        value = over_rating[-1]
    exceeded = [at for at, check in enumerate(trial(value).ratings) if check.exceeded]
    if not exceeded:
        return value
    obstacle = trial(value).exceeded[0]
    with suppress(InputError):
        value = _solve(key, value, lambda value: min(_headroom(trial(value).ratings[at]) for at in exceeded), HEADROOM)
        if not trial(value).exceeded and trial(value).life >= target.years * (1 - TOLERANCE):
            return value
    raise InputError(f"No {key} was found that gives {target.years:g} years within the ratings. {obstacle}")


class _Trial(NamedTuple):
    life: float  # years
    ratings: tuple[RatingCheck, ...]
    exceeded: list[str]


def _headroom(check: RatingCheck) -> float:
    """Return a measure that is 1 at the rating. It is steep, so the solver's tolerance is far below a kelvin."""
    zero = KELVIN if check.quantity == "temperature" else 0.0
    return float((((check.rating or 0.0) + zero) / ((check.peak or 0.0) + zero)) ** 10)


@dataclass(frozen=True)
class Candidate:
    """How one design does against a target."""

    name: str
    life: float  # years, until the target's percentage has failed
    failed: float  # %, at the target's age
    margin: float  # its life over the target's, less one; negative if it misses


def rank_candidates(
    study: Study,
    candidates: Mapping[str, Mapping[str, Any]],
    *,
    percent: float = 10.0,
    years: float = 25.0,
    empirical: bool = False,
    part: str | None = None,
) -> list[Candidate]:
    """Return designs by their margin to "at most `percent` % failed in `years`": Reigosa 2015, Fig. 1.

    Each candidate is a set of changes to the study, such as another device. The longest-lived comes first. The
    target is for the converter, or for one device of a `part`.
    """
    require_positive("years", years)
    ranked, shared = [], SharedWork()
    for name, changes in candidates.items():
        result = assess(study.replace(changes), shared=shared)
        lives = result[part].lives.distribution(empirical) if part else result.wear_out(empirical=empirical)
        life = lives.b_life(percent)
        ranked.append(Candidate(name, life, 100 * float(lives.unreliability(years)), life / years - 1))
    return sorted(ranked, key=lambda candidate: -candidate.margin)
