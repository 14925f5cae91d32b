"""From a study to its life: the steps of the chain, called in order.

1. `resolve` reads the study's files.
2. `route` decides how each kind of trip is to be simulated, and picks the source of its losses.
3. `thermal` turns losses into temperatures.
4. `count` turns temperatures into thermal cycles, and into a capacitor's time at each temperature.
5. `year` adds the trips up to a year. This gives a `Stress`.
6. `lives` turns that into damage, and simulates the lives of many devices. This gives an `Assessment`.

Each step is a file of that name, which begins with the step's function.
"""

import math
from contextlib import nullcontext
from dataclasses import replace

from relialib.base.errors import InputError, naming, require_whole
from relialib.mission.profile import Profile
from relialib.mission.refinement import CHUNK
from relialib.reliability.sampling import GROUPS, MOST_SIMULATIONS
from relialib.study.count import count_stress
from relialib.study.file.schema import Study
from relialib.study.lives import nominal_damage, simulate_components
from relialib.study.resolve import ResolvedStudy, resolve
from relialib.study.result import Assessment as Assessment, inputs_behind
from relialib.study.route import plan_route
from relialib.study.shared_work import SharedWork
from relialib.study.stress import Stress
from relialib.study.thermal import temperatures
from relialib.study.year import year_of_trips
from relialib.wearout.lifetime import LifetimeModel

LARGEST_GROWTH = 16  # the factor by which one round may raise the number of simulations


def assess(
    study: Study,
    profile: Profile | None = None,
    *,
    stress: Stress | None = None,
    model: LifetimeModel | None = None,
    shared: SharedWork | None = None,
) -> Assessment:
    """Predict how long a converter lasts.

    The mission profile gives each part's losses, the losses its temperatures, and the temperatures its damage in a
    year. A Monte Carlo simulation then varies the devices, which gives a distribution of lives.

    Parameters
    ----------
    study : Study
        The converter, its mission profile, and the settings of the calculation. Get one from `load_case` or
        `load_study`, and change it with `Study.replace`. It is the only argument that is needed.
    profile : Profile, optional
        A mission profile to use in place of the study's own, such as one from `read_profile`. It holds a load, such
        as the channel "power" [W], or a "junction" temperature [°C].
    stress : Stress, optional
        The result of `simulate_stress`, or an earlier assessment's `stress`. The temperatures are then not computed
        again, and `profile` is not used. Only the lifetime model and the Monte Carlo settings may have changed.
    model : LifetimeModel, optional
        A lifetime model to use in place of the study's own, such as `LESIT`.
    shared : SharedWork, optional
        Give the same one to several runs, and they reuse each other's loss tables. It changes only the speed.

    Returns
    -------
    Assessment
        Its `b_life(10, empirical=True)` is B10, the age by which 10 % of such converters have worn out [years].
        Its `weakest` is the part that wears out first, and its `stress` holds the temperatures and the cycles.
        Pass it to `summary_text` for the warnings, and for the range in which the true life plausibly lies.

    Raises
    ------
    InputError
        If an input cannot be used, or if nothing wears.

    Examples
    --------
    A photovoltaic inverter in Arizona:

    >>> study = rl.load_case("pv-2l")
    >>> result = rl.assess(study)
    >>> round(result.b_life(10, empirical=True))
    56
    >>> result.weakest.name
    'IGBT'

    A junction temperature that you have measured needs no converter. This one swings by 30 K every 20 minutes:

    >>> log = rl.Profile(600.0, {"junction": [50, 80, 50, 80]})
    >>> round(rl.assess(rl.Study(), log).b_life(10, empirical=True))
    26
    """
    if stress is not None:
        return assess_stress(inputs_behind(stress, study, model), stress)
    return assess_inputs(resolve(study, profile, model), shared)


def assess_inputs(inputs: ResolvedStudy, shared: SharedWork | None = None) -> Assessment:
    """Return the assessment of a study whose files have been read."""
    return assess_stress(inputs, stress_of(inputs, shared))


def stress_of(inputs: ResolvedStudy, shared: SharedWork | None = None, chunk: int = CHUNK) -> Stress:
    """Return what each part goes through in a year: steps 2 to 5."""
    shared = shared or SharedWork()
    runs = {}
    for trip, profile in inputs.trips().items():
        with naming(f"usage.mix.{trip}") if trip else nullcontext():  # An error then says which trip it is about.
            route = plan_route(inputs, profile, shared)
            stretches = temperatures(route, chunk)
            runs[trip] = replace(count_stress(route, stretches), source=profile)
    year = year_of_trips(inputs.study.usage, runs)
    return replace(year, source=inputs.profile, inputs=inputs)


def assess_stress(inputs: ResolvedStudy, stress: Stress) -> Assessment:
    """Return the lives under a year's stress: step 6, repeated with more simulations if B10 is not precise enough."""
    study = inputs.study
    components = simulate_components(study, stress, inputs.model)
    result = Assessment(study, stress, inputs.model, components, inputs)
    if simulations := _simulations_for_precision(result):
        larger_study = study.replace({"monte_carlo.simulations": simulations})
        return assess_stress(replace(inputs, study=larger_study), stress)
    return result


def simulate_stress(
    study: Study, profile: Profile | None = None, *, chunk: int = CHUNK, shared: SharedWork | None = None
) -> Stress:
    """Return each part's losses, temperatures and thermal cycles: the first half of `assess`.

    Parameters
    ----------
    study : Study
        The converter and its mission profile.
    profile : Profile, optional
        A mission profile to use in place of the study's own.
    chunk : int
        How many samples are held in memory at a time. The result does not depend on it.
    shared : SharedWork, optional
        Give the same one to several runs, and they reuse each other's loss tables.

    Returns
    -------
    Stress
        Each part's temperatures [°C], losses [W] and cycles in a year. `assess` takes it as its `stress`.

    Examples
    --------
    An hour off, and then an hour at 2 kW:

    >>> load = rl.Profile(60.0, {"power": np.repeat([0, 2000], 60), "ambient": np.full(120, 25)})
    >>> stress = rl.simulate_stress(rl.load_case("pv-2l"), load)
    >>> round(stress["IGBT"].peak_temperature)
    47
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


def _simulations_for_precision(result: Assessment) -> int | None:
    """Return how many simulations to try next for the study's `precision`, or None if there were enough."""
    precision = result.study.monte_carlo.precision
    if not precision:
        return None
    shortfall = max(abs(end / result.b_life(10) - 1) for end in result.interval(10)) / precision
    if shortfall <= 1:
        return None
    needed = result.study.monte_carlo.simulations * min(shortfall**2, LARGEST_GROWTH)  # The error falls as 1/√n.
    simulations = int(GROUPS * 2 ** math.ceil(math.log2(needed / GROUPS)))  # Sobol's groups need a power of two.
    if simulations > MOST_SIMULATIONS:
        raise InputError(f"A precision of {precision:.2%} needs over {MOST_SIMULATIONS:,} simulations. Ask for less.")
    return simulations
