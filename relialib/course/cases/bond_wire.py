"""Reigosa 2015: bond-wire fatigue from line-frequency and weather cycles.

A part's stress holds two classes of cycle. The class "line" is the swing within each period of the grid, and the class
"profile" is the slow swing that the weather causes.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.files import DATA
from relialib.base.units import FloatArray
from relialib.course.cases.calibration import Measures
from relialib.course.cases.scorecard import Finding, about
from relialib.course.changes import Limits
from relialib.reliability.damage_functions import Scatter, static_damage
from relialib.reliability.sampling import generator, standard_normals
from relialib.study.assessment import simulate_stress
from relialib.study.file.schema import Study
from relialib.study.lives import nominal_damage
from relialib.study.result import Assessment
from relialib.study.stress import PartStress
from relialib.wearout.damage import StaticCycle, miner_damage, swing_for_life
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models.bayerer import REIGOSA

# Three standard deviations of each input, as a share of its value: Section III-D.
SPREADS = {"beta1": 0.05, "beta2": 0.20, "temperature": 0.0066, "swing": 0.05}


def require_weather_cycles(result: Assessment) -> None:
    """Refuse a study whose year has no quick weather cycles to set beside its line cycles."""
    longest = result.study.lifetime.longest_heating
    if longest is None:
        raise InputError("The notebook compares two readings of lifetime.longest_heating, so it needs a value.")
    if not len(result.stress.parts[0].cycles["profile"]):
        raise InputError(
            f"At a step of {result.stress.step:g} s, no weather cycle heats for less than {longest:g} s. Raise "
            "lifetime.longest_heating, or let clouds be added to sunlight by giving profile.latitude, "
            "profile.longitude and profile.timezone."
        )


_PAPERS_METHOD = "the notebook varies two static cycles as the paper does. Notebook 05 compares other methods."
LIMITS = Limits(
    fixed={
        "lifetime.line_cycles": "the notebook is about line cycles.",
        "lifetime.parts": "the notebook follows one transistor, as the paper does.",
        "lifetime.covariance": "the notebook varies each coefficient alone.",
        "lifetime.weibull_shape": _PAPERS_METHOD,
        "monte_carlo.method": _PAPERS_METHOD,
        "monte_carlo.sampling": _PAPERS_METHOD,
        "monte_carlo.kelvin": _PAPERS_METHOD,
        "monte_carlo.heating_variation": _PAPERS_METHOD,
        "monte_carlo.independent_classes": _PAPERS_METHOD,
        "fides": "the notebook counts wear-out alone. Notebook 08 adds random failures.",
    },
    require=require_weather_cycles,
)


def at_ten_seconds(study: Study) -> Study:
    """Return the study with a sample every 10 s, which takes a tenth of the time.

    The damage by line cycles hardly changes, as the synthetic clouds have no detail below 10 s.

    Parameters
    ----------
    study : Study
        The case "bond-wire", or a variant of it.

    Returns
    -------
    Study
        The same study at the longer step.
    """
    return study.replace({"profile.refine_to": 10})


def with_long_cycles_held(study: Study) -> Study:
    """Return the study with its long cycles counted at the longest heating time, instead of left out.

    The paper leaves out the weather cycles that heat for more than 60 s. Counting them as 60 s long is the other way
    to read that limit.

    Parameters
    ----------
    study : Study
        A study that sets `lifetime.longest_heating` [s].

    Returns
    -------
    Study
        The study with that time as its `lifetime.heating_limit`.
    """
    return study.replace({"lifetime.heating_limit": study.lifetime.longest_heating, "lifetime.longest_heating": None})


def line_damage(study: Study) -> float:
    """Return the IGBT's damage from line-frequency cycles, which is the target of the calibration.

    Parameters
    ----------
    study : Study
        The case "bond-wire", or a variant of it. It is simulated with a sample every 10 s.

    Returns
    -------
    float
        Damage [1/year].
    """
    stress = simulate_stress(at_ten_seconds(study))
    return nominal_damage(study, stress["IGBT"])["line"]


MEASURES: Measures = {"bond-wire.year.line-damage": line_damage}


def year_values(stress: PartStress, model: LifetimeModel = REIGOSA) -> dict[str, float]:
    """Return what our simulated year gives for the paper's Tables II and III.

    Parameters
    ----------
    stress : PartStress
        The IGBT's stress over a year, with its line cycles.
    model : LifetimeModel
        The lifetime model; by default the paper's.

    Returns
    -------
    dict of str to float
        By their ids in the scorecard: the damage of each class of cycle [1/year], the number of weather cycles
        [1/year], their mean heating time [s], and the mean minimum temperature [°C].
    """
    weather = stress.cycles["profile"]
    return {
        "bond-wire.year.line-damage": miner_damage(stress.cycles["line"], model),
        "bond-wire.year.slow-damage": miner_damage(weather, model),
        "bond-wire.year.slow-cycles": float(weather.count.sum()),
        "bond-wire.year.slow-heating-time": float(np.average(weather.heating_time, weights=weather.count)),
        "bond-wire.year.minimum-temperature": mean_minimum_temperature(stress),
    }


def mean_minimum_temperature(stress: PartStress) -> float:
    """Return the lowest temperature of a line period [°C], averaged over the year with its nights, as in Table III."""
    line, dwell = stress.cycles["line"], stress.dwell
    assert dwell is not None  # Line cycles are made from it.
    idle = dwell.power == 0
    temperatures = np.append(line.minimum, dwell.temperature[idle])
    seconds = np.append(2 * line.heating_time * line.count, dwell.seconds[idle])  # A cycle heats for half its period.
    return float(np.average(temperatures, weights=seconds))


def printed_table() -> pd.DataFrame:
    """Return the inputs of the paper's Table III.

    Returns
    -------
    DataFrame
        A row for each class of cycle, with its `minimum_temperature` [°C], `damage_per_year`, `cycles_per_year` and
        `heating_time` [s].
    """
    return pd.read_csv(DATA / "published" / "reigosa-table-3.csv", index_col="class")


def printed_static_cycles() -> dict[str, StaticCycle]:
    """Return the two constant cycles that do the damage printed in Table III.

    By Miner's rule the life of a class is its number of cycles divided by its damage. The lifetime model is solved for
    the swing that gives this life.

    Returns
    -------
    dict of str to StaticCycle
        The cycle of the class "line", and that of "profile".

    References
    ----------
    Reigosa 2015, eqs. (5) to (8).

    Examples
    --------
    >>> round(printed_static_cycles()["profile"].swing, 1)  # The paper has 23.75 K.
    24.8
    """
    cycles = {}
    for name, (minimum, damage, count, heating_time) in printed_table().iterrows():
        swing = swing_for_life(REIGOSA, count / damage, minimum, heating_time)
        cycles[str(name)] = StaticCycle(swing, minimum, heating_time, count)
    return cycles


def simulate_damage(
    cycles: Mapping[str, StaticCycle],
    spreads: Mapping[str, float],
    simulations: int,
    seed: int = 0,
    model: LifetimeModel = REIGOSA,
) -> FloatArray:
    """Run the paper's Monte Carlo analysis as we read it: each class of cycle draws its inputs independently.

    Parameters
    ----------
    cycles : dict of str to StaticCycle
        One constant cycle for each class.
    spreads : dict of str to float
        Three standard deviations of an input, as a share of its value, by the names in `SPREADS`. The temperature's
        is a share of kelvin. An input that is left out is not varied.
    simulations : int
        The number of IGBTs to simulate.
    seed : int
        Seed of the random numbers.
    model : LifetimeModel
        The lifetime model; by default the paper's. With another, `spreads` names that one's coefficients.

    Returns
    -------
    array
        Each IGBT's damage [1/year].

    References
    ----------
    Reigosa 2015, Section III-D.

    Examples
    --------
    With nothing varied, every IGBT has the printed damage of 0.0257 + 0.0027.

    >>> simulate_damage(printed_static_cycles(), {}, simulations=2).round(4)
    array([0.0284, 0.0284])
    """
    model = replace(model, spreads={name: spreads.get(name, 0.0) for name in model.coefficients})
    scatter = Scatter(spreads.get("swing", 0.0), spreads.get("temperature", 0.0), kelvin=True)
    damage = static_damage(cycles, model, scatter, independent=True)
    return damage(standard_normals(len(damage.inputs), simulations, generator(seed)))


def percentile_values(damage: FloatArray) -> dict[str, float]:
    """Return the percentiles of the paper's Fig. 11, read from the samples with no fitted distribution.

    Parameters
    ----------
    damage : array
        Each simulated IGBT's damage [1/year].

    Returns
    -------
    dict of str to float
        Percentiles of damage [1/year] and of life [years], by their ids in the scorecard.
    """
    damages = {f"bond-wire.damage.p{percent}": float(np.percentile(damage, percent)) for percent in (5, 10, 95)}
    lives = {f"bond-wire.life.p{percent}": float(np.percentile(1 / damage, percent)) for percent in (1, 5, 10, 95)}
    return damages | lives


def findings(
    stress: PartStress, deviations: Mapping[str, float], lives: FloatArray, model: LifetimeModel = REIGOSA
) -> list[Finding]:
    """Check the paper's five conclusions on our simulated year.

    Parameters
    ----------
    stress : PartStress
        The IGBT's stress over a year, with its line cycles.
    deviations : dict of str to float
        The standard deviation of damage [1/year] when one input alone is varied, by the names in `SPREADS`.
    lives : array
        Simulated lives [years] with all inputs varied.
    model : LifetimeModel
        The lifetime model; by default the paper's.

    Returns
    -------
    list of Finding
        Each conclusion beside ours.
    """
    weather = stress.cycles["profile"]
    damage = {name: miner_damage(cycles, model) for name, cycles in stress.cycles.items()}
    weather_share = damage["profile"] / (damage["line"] + damage["profile"])
    printed_damage = printed_table()["damage_per_year"]
    small_share = np.average(weather.swing < weather.swing.max() / 10, weights=weather.count)
    ranking = sorted(deviations, key=lambda name: -deviations[name])
    shortest, longest = np.percentile(lives, [5, 95])
    return [
        Finding(
            id="bond-wire.line-dominates",
            where="Reigosa 2015 Section III-C",
            claim="Line cycles do far more damage than weather cycles.",
            ours=f"They do {100 * (1 - weather_share):.1f} % of it.",
            agrees=damage["line"] > 5 * damage["profile"],
            remark="The line damage, which decides this, is the calibration's target.",
        ),
        Finding(
            id="bond-wire.weather-share",
            where="Reigosa 2015 Table II",
            claim="Weather cycles still do about a tenth of the damage.",
            ours=f"They do {100 * weather_share:.1f} %.",
            agrees=about(weather_share, printed_damage["profile"] / printed_damage.sum()),
            remark="This is the weather damage of the table above, seen as a share.",
        ),
        Finding(
            id="bond-wire.small-cycles",
            where="Reigosa 2015 Fig. 8",
            claim="Most weather cycles are very small.",
            ours=f"{100 * small_share:.0f} % swing by less than a tenth of the largest.",
            agrees=small_share > 0.5,
            remark="Our clouds are synthetic.",
        ),
        Finding(
            id="bond-wire.ranking",
            where="Reigosa 2015 Fig. 10",
            claim="The damage scatters most through beta2, and then through beta1, the swing and the temperature.",
            ours=f"The order is {', '.join(ranking)}.",
            agrees=ranking == ["beta2", "beta1", "swing", "temperature"],
            remark="The lead of beta2 comes from drawing it with A fixed.",
        ),
        Finding(
            id="bond-wire.range",
            where="Reigosa 2015 Section IV",
            claim="Nine IGBTs in ten last from 21 to 60 years.",
            ours=f"From {shortest:.0f} to {longest:.0f} years.",
            agrees=about(shortest, 21) and about(longest, 60),
            remark="The calibration sets the middle of that range, so only its width is a test.",
        ),
    ]
