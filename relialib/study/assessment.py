"""The whole chain, and its result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from relialib.base.errors import InputError, require_choice
from relialib.base.units import FIT, HOUR, YEAR, FloatArray
from relialib.mission.profile import Profile
from relialib.reliability.distributions import Exponential
from relialib.reliability.intervals import b_life_interval
from relialib.reliability.monte_carlo import SimulatedLives
from relialib.reliability.sampling import GROUPS, MOST_SIMULATIONS
from relialib.reliability.systems import Series
from relialib.study.file.schema import Study
from relialib.study.lives import model_for, nominal_damage, simulate_lives
from relialib.study.records import PartStress, Stress
from relialib.study.shared_work import SharedWork
from relialib.study.stress import simulate_stress
from relialib.wearout.cycles import Cycles
from relialib.wearout.extrapolation import Extrapolation, extrapolation, held_at_tested_heating
from relialib.wearout.lifetime import LifetimeModel

NEGLIGIBLE_DAMAGE = 1e-30  # a year


@dataclass(frozen=True, eq=False)
class Component:
    """A part whose wear-out counts, and the lives of one of its devices."""

    name: str
    count: int
    damage_by_class: dict[str, float]  # a year, at nominal values
    lives: SimulatedLives
    stress: PartStress
    model: LifetimeModel

    @property
    def damage_per_year(self) -> float:
        """The share of its life that a nominal device uses in a year."""
        return sum(self.damage_by_class.values())

    @property
    def together(self) -> Series:
        """The Weibull fit of all its devices in series."""
        return Series([self.lives.weibull] * self.count)

    @cached_property
    def extrapolation(self) -> Extrapolation | None:
        """Where its damage lies against the model's tested range; None for a capacitor."""
        return (
            extrapolation(Cycles.joined(list(self.stress.cycles.values())), self.model) if self.stress.cycles else None
        )


@dataclass(frozen=True, eq=False)
class Assessment:
    """A converter's life. B lives are in years, of all its components in series, and from wear-out alone."""

    study: Study  # with the number of simulations that were run
    stress: Stress
    model: LifetimeModel
    components: list[Component]

    def __getitem__(self, name: str) -> Component:
        by_name = {component.name: component for component in self.components}
        require_choice("component", name, by_name)
        return by_name[name]

    def wear_out(self, *, empirical: bool = False) -> Series:
        """Return the converter's life distribution, from Weibull fits or from the simulated lives themselves."""
        return self._in_series([component.lives for component in self.components], empirical)

    def b_life(self, percent: float, *, empirical: bool = False) -> float:
        """Return the age by which this percentage of converters has worn out."""
        return self.wear_out(empirical=empirical).b_life(percent)

    def b_life_hours(self, percent: float, *, empirical: bool = False) -> float:
        """Return `b_life` in operating hours."""
        return self.b_life(percent, empirical=empirical) * self.stress.duty * YEAR / HOUR

    def b_life_kilometres(self, percent: float, *, empirical: bool = False) -> float:
        """Return `b_life` as the distance driven [km]."""
        if self.stress.kilometres is None:
            raise InputError("The distance is not known, because the profile has no vehicle_speed.")
        return self.b_life(percent, empirical=empirical) * self.stress.kilometres

    def interval(self, percent: float, *, empirical: bool = False, with_chance: bool = False) -> tuple[float, float]:
        """Return the 95 % sampling interval of `b_life`, or of that of `all_failures`."""
        if known := self._intervals.get(asked := (percent, empirical, with_chance)):
            return known
        others = [self.by_chance] if with_chance else []

        def system(lives: Sequence[FloatArray]) -> Series:
            return Series([self._in_series([SimulatedLives(own) for own in lives], empirical), *others])

        self._intervals[asked] = b_life_interval(system, [own.lives.lifetimes for own in self.components], percent)
        return self._intervals[asked]

    @cached_property
    def _intervals(self) -> dict[tuple[float, bool, bool], tuple[float, float]]:
        return {}

    @property
    def weakest(self) -> Component:
        """The component whose devices together have the shortest B10."""
        return min(self.components, key=lambda component: component.together.b_life(10))

    @cached_property
    def with_heating_held(self) -> "Assessment":
        """The same with heating times held at the model's tested limit. MC-SDP stands in for the slow MC-DP."""
        return assess(self.study.for_reruns(), stress=self.stress, model=held_at_tested_heating(self.model))

    @cached_property
    def constant_rates(self) -> dict[str, dict[str, float]]:
        """The FIDES rate [FIT] of one device of each part, by cause; empty unless the study has [fides]."""
        return self.study.fides.rates(self.stress) if self.study.fides else {}

    @property
    def by_chance(self) -> Exponential:
        """The converter's failures at the constant rate."""
        rates = self.constant_rates
        return Exponential(FIT * sum(self.stress[name].count * sum(causes.values()) for name, causes in rates.items()))

    def all_failures(self) -> Series:
        """Return the distribution of failures by wear-out and by chance: Peyghami, eq. (2)."""
        return Series([self.wear_out(), self.by_chance])

    def _in_series(self, lives: Sequence[SimulatedLives], empirical: bool) -> Series:
        each = zip(self.components, lives, strict=True)
        return Series(own.distribution(empirical) for part, own in each for _ in range(part.count))


def assess(
    study: Study,
    profile: Profile | None = None,
    *,
    stress: Stress | None = None,
    model: LifetimeModel | None = None,
    shared: SharedWork | None = None,
) -> Assessment:
    """Run a study from its profile to its life distribution.

    profile: in place of the study's own.
    stress: from an earlier run that differs only in the Monte Carlo settings or the model, to skip the first half.
    model: in place of the study's lifetime model.
    shared: the same for several runs, so that each takes over what an earlier one has computed.
    """
    model = model or study.lifetime.lifetime_model()
    stress = stress or simulate_stress(study, profile, shared=shared)
    result = Assessment(study, stress, model, _components(study, stress, model))
    while precision := study.monte_carlo.precision:
        shortfall = max(abs(end / result.b_life(10) - 1) for end in result.interval(10)) / precision
        if shortfall <= 1:
            break
        # The error falls as 1/√n. Doubling keeps Sobol's groups at their balanced sizes.
        done = result.study.monte_carlo.simulations
        more = GROUPS * 2 ** math.ceil(math.log2(done * min(shortfall**2, 16) / GROUPS))
        if more > MOST_SIMULATIONS:
            raise InputError(
                f"A precision of {precision:.2%} needs over {MOST_SIMULATIONS:,} simulations. Ask for less."
            )
        longer = study.replace({"monte_carlo.simulations": more})
        result = replace(result, study=longer, components=_components(longer, stress, model))
    return result


def _components(study: Study, stress: Stress, model: LifetimeModel) -> list[Component]:
    components = []
    for part in stress.parts:
        damage = nominal_damage(study, part, model)
        counted = study.lifetime.counts(part.name) or part.part is None
        if counted and sum(damage.values()) > NEGLIGIBLE_DAMAGE:
            lives = simulate_lives(study, stress, part.name, model)
            components.append(Component(part.name, part.count, damage, lives, part, model_for(study, part, model)))
    if not components:
        steady_ac = "power" in stress.series and study.converter and study.converter.line_period
        hint = " Under a steady AC load, set lifetime.line_cycles." if steady_ac and not study.line_cycle_period else ""
        raise InputError(
            "Nothing wears: the temperatures are constant, lifetime.threshold and lifetime.longest_heating leave no "
            f"cycle, or the model gives them no damage.{hint}"
        )
    return components
