"""Design backwards: the input, or the candidate, that gives a wanted life."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from relialib.base.errors import InputError, require_positive
from relialib.mission.profile import Profile
from relialib.study.assessment import assess, assess_inputs
from relialib.study.file.schema import Study
from relialib.study.resolve import resolve
from relialib.study.shared_work import SharedWork
from relialib.wearout.lifetime import LifetimeModel

TOLERANCE = 1e-3  # of the target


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
        if slope == 0 or abs(reached) > 8:
            break
        move = float(np.clip(-miss(reached) / slope, -1, 1))
    nearest = target * np.exp(miss(reached))
    raise InputError(
        f"No {key} was found that gives {target:g}. At {value_at(reached):.4g} it is {nearest:.4g}; {obstacle}"
    )


def design_for(
    study: Study, key: str, b10_years: float, profile: Profile | None = None, *, model: LifetimeModel | None = None
) -> float:
    """Return the value of a key, such as "cooling.scale", that gives the converter a B10."""
    inputs, shared = resolve(study, profile, model), SharedWork()

    def b10(value: float) -> float:
        return assess_inputs(inputs.changed({key: value}), shared).b_life(10)

    return _solve(key, inputs.value(key), b10, b10_years)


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
