"""The whole chain, and its result.

The steps are `resolve`, `route`, `thermal`, `count`, `year` and `lives`. Each is a function of the one before.
"""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property

from relialib.base.errors import InputError, naming, require_choice, require_whole
from relialib.base.units import FIT, HOUR, YEAR, FloatArray
from relialib.mission.profile import Profile
from relialib.mission.refinement import CHUNK
from relialib.reliability.distributions import Exponential
from relialib.reliability.intervals import b_life_interval
from relialib.reliability.monte_carlo import SimulatedLives
from relialib.reliability.sampling import GROUPS, MOST_SIMULATIONS
from relialib.reliability.systems import Series
from relialib.study.count import count_stress
from relialib.study.file.schema import Study
from relialib.study.lives import Component, nominal_damage, simulate_components
from relialib.study.resolve import ResolvedStudy, resolve
from relialib.study.route import plan_route
from relialib.study.shared_work import SharedWork
from relialib.study.stress import Stress
from relialib.study.thermal import temperatures
from relialib.study.year import year_of_trips
from relialib.wearout.extrapolation import held_at_tested_heating
from relialib.wearout.lifetime import LifetimeModel


@dataclass(frozen=True, eq=False)
class Assessment:
    """A converter's life. B lives are in years, of all its components in series, and from wear-out alone."""

    study: Study  # with the number of simulations that its precision took
    stress: Stress
    model: LifetimeModel
    components: list[Component]
    resolved: ResolvedStudy | None = field(default=None, repr=False)  # see `inputs`

    @property
    def inputs(self) -> ResolvedStudy:
        """The study with all that its files held. Further runs start from it, and so see what this one saw."""
        return self.resolved or inputs_behind(self.stress, self.study, self.model)

    @property
    def simulations(self) -> int:
        """How many devices of each part were simulated, with any that were added for the target."""
        lives = self.components[0].lives
        return len(lives.lifetimes) + len(lives.further)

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

        samples = [component.lives.sample(empirical) for component in self.components]
        self._intervals[asked] = b_life_interval(system, samples, percent)
        return self._intervals[asked]

    @cached_property
    def _intervals(self) -> dict[tuple[float, bool, bool], tuple[float, float]]:
        return {}

    @cached_property
    def weakest(self) -> Component:
        """The component whose simulated devices together have the shortest life: at the target's percentage, or B10."""
        percent = self.study.target.percent if self.study.target else 10
        return min(self.components, key=lambda component: component.simulated_together.b_life(percent))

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

    def all_failures(self, *, empirical: bool = False) -> Series:
        """Return the distribution of failures by wear-out and by chance: Peyghami, eq. (2)."""
        return Series([self.wear_out(empirical=empirical), self.by_chance])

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

    Parameters
    ----------
    study : Study
        The converter, its mission and how its life is assessed.
    profile : Profile, optional
        In place of the study's own.
    stress : Stress, optional
        From an earlier run that differs only in the Monte Carlo settings or the model. It is not computed again.
    model : LifetimeModel, optional
        In place of the study's lifetime model.
    shared : SharedWork, optional
        The same for several runs, so that each takes over what an earlier one has computed.

    Returns
    -------
    Assessment
        The converter's lives [years], and the stress and the damage behind them.
    """
    if stress:
        return assess_stress(inputs_behind(stress, study, model), stress)
    return assess_inputs(resolve(study, profile, model), shared)


def assess_inputs(inputs: ResolvedStudy, shared: SharedWork | None = None) -> Assessment:
    """Return the assessment of a study whose files have been read."""
    return assess_stress(inputs, stress_of(inputs, shared))


def stress_of(inputs: ResolvedStudy, shared: SharedWork | None = None, chunk: int = CHUNK) -> Stress:
    """Return what each part goes through in a year: the first half of the chain."""
    shared, runs = shared or SharedWork(), {}
    for trip, profile in inputs.trips().items():
        with naming(f"usage.mix.{trip}") if trip else nullcontext():
            route = plan_route(inputs, profile, shared)
            stretches = temperatures(route, chunk)
            runs[trip] = replace(count_stress(route, stretches), source=profile)
    year = year_of_trips(inputs.study.usage, runs)
    return replace(year, source=inputs.profile, inputs=inputs)


def assess_stress(inputs: ResolvedStudy, stress: Stress) -> Assessment:
    """Return the lives under a year's stress: the second half of the chain."""
    study, model = inputs.study, inputs.model
    while True:
        components = simulate_components(study, stress, model)
        result = Assessment(study, stress, model, components, replace(inputs, study=study))
        simulations = _simulations_for_precision(result)
        if simulations == study.monte_carlo.simulations:
            return result
        study = study.replace({"monte_carlo.simulations": simulations})


def simulate_stress(
    study: Study, profile: Profile | None = None, *, chunk: int = CHUNK, shared: SharedWork | None = None
) -> Stress:
    """Return what each part goes through: the first half of `assess`.

    Parameters
    ----------
    study : Study
        The converter and its mission.
    profile : Profile, optional
        In place of the study's own.
    chunk : int
        How many samples are worked on at a time. The result does not depend on it.
    shared : SharedWork, optional
        The same for several runs, so that each takes over what an earlier one has computed.

    Returns
    -------
    Stress
        Each part's temperatures [°C], losses [W] and cycles in a year.
    """
    require_whole("chunk size", chunk, 1)
    return stress_of(resolve(study, profile), shared, chunk)


def nominal_damages(study: Study, profile: Profile | None = None) -> dict[str, float]:
    """Return the damage per year of one device of each part, with nothing varied."""
    return damages_of(resolve(study, profile))


def damages_of(inputs: ResolvedStudy) -> dict[str, float]:
    """Return `nominal_damages` of a study whose files have been read."""
    parts = stress_of(inputs).parts
    return {part.name: sum(nominal_damage(inputs.study, part, inputs.model).values()) for part in parts}


def inputs_behind(stress: Stress, study: Study, model: LifetimeModel | None) -> ResolvedStudy:
    """Return the inputs that a stress was computed from, with another study's settings and lifetime model."""
    if stress.inputs is None:  # It was put together by hand.
        return resolve(study, stress.source or stress.profile, model)
    return stress.inputs.with_lifetime_of(study, model)


def _simulations_for_precision(result: Assessment) -> int:
    """Return how many simulations to try next for the study's `precision`, or as many as ran if they were enough."""
    precision, done = result.study.monte_carlo.precision, result.study.monte_carlo.simulations
    if not precision:
        return done
    shortfall = max(abs(end / result.b_life(10) - 1) for end in result.interval(10)) / precision
    if shortfall <= 1:
        return done
    # The error falls as 1/√n. Doubling keeps Sobol's groups at their balanced sizes.
    more = int(GROUPS * 2 ** math.ceil(math.log2(done * min(shortfall**2, 16) / GROUPS)))
    if more > MOST_SIMULATIONS:
        raise InputError(f"A precision of {precision:.2%} needs over {MOST_SIMULATIONS:,} simulations. Ask for less.")
    return more
