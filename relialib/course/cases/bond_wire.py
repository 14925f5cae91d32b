"""Reigosa 2015: bond-wire fatigue from line-frequency and weather cycles."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relialib.base.files import DATA
from relialib.base.units import FloatArray
from relialib.course.cases.calibration import Measures
from relialib.course.cases.scorecard import Finding, about
from relialib.reliability.damage_functions import Scatter, static_damage
from relialib.reliability.sampling import generator, standard_normals
from relialib.study.assessment import simulate_stress
from relialib.study.file.schema import Study
from relialib.study.lives import nominal_damage
from relialib.study.records import PartStress
from relialib.wearout.damage import StaticCycle, miner_damage, swing_for_life
from relialib.wearout.models.bayerer import REIGOSA, CorrectedBayerer

SPREADS = {"beta1": 0.05, "beta2": 0.20, "temperature": 0.0066, "swing": 0.05}  # Section III-D


def at_ten_seconds(study: Study) -> Study:
    """Return the study at a tenth of the cost. Line cycles hardly notice, as the clouds have no detail below 10 s."""
    return study.replace({"profile.refine_to": 10})


def line_damage(study: Study) -> float:
    """Return the IGBT's damage a year from line-frequency cycles, the target of the calibration."""
    return nominal_damage(study, simulate_stress(at_ten_seconds(study))["IGBT"])["line"]


MEASURES: Measures = {"bond-wire.year.line-damage": line_damage}


def with_long_cycles_held(study: Study) -> Study:
    """Return the study with each slow cycle counted as if it heated for the longest time, instead of left out."""
    return study.replace({"lifetime.heating_limit": study.lifetime.longest_heating, "lifetime.longest_heating": None})


def year_values(stress: PartStress) -> dict[str, float]:
    """Return what our own year gives for Tables II and III, by the ids in the scorecard."""
    weather = stress.cycles["profile"]
    values = {
        "line-damage": miner_damage(stress.cycles["line"], REIGOSA),
        "slow-damage": miner_damage(weather, REIGOSA),
        "slow-cycles": weather.count.sum(),
        "slow-heating-time": np.average(weather.heating_time, weights=weather.count),
        "minimum-temperature": mean_minimum_temperature(stress),
    }
    return {f"bond-wire.year.{name}": float(value) for name, value in values.items()}


def mean_minimum_temperature(stress: PartStress) -> float:
    """Return the valley of each line period [°C], averaged over the year with its nights, as Table III has it."""
    line, dwell = stress.cycles["line"], stress.dwell
    assert dwell is not None  # Line cycles are made from it.
    off = dwell.power == 0
    seconds = np.append(2 * line.heating_time * line.count, dwell.seconds[off])
    return float(np.average(np.append(line.minimum, dwell.temperature[off]), weights=seconds))


def printed_table() -> pd.DataFrame:
    """Return the inputs of Table III, a row for each class of cycle."""
    return pd.read_csv(DATA / "published" / "reigosa-table-3.csv", index_col="class")


def printed_static_cycles() -> dict[str, StaticCycle]:
    """Return Table III's two cycles, with each swing solved from the printed damage: eqs. (5) to (8)."""
    cycles = {}
    for name, (minimum, damage, count, heating_time) in printed_table().iterrows():
        swing = swing_for_life(REIGOSA, count / damage, minimum, heating_time)
        cycles[str(name)] = StaticCycle(swing, minimum, heating_time, count)
    return cycles


def simulate_damage(
    cycles: Mapping[str, StaticCycle], spreads: Mapping[str, float], simulations: int, seed: int = 0
) -> FloatArray:
    """Return each simulated IGBT's damage a year, with those of `SPREADS` varied that are given."""
    model = CorrectedBayerer(spreads={name: spreads.get(name, 0.0) for name in ("beta1", "beta2")})
    scatter = Scatter(spreads.get("swing", 0.0), spreads.get("temperature", 0.0), kelvin=True)
    function = static_damage(cycles, model, scatter, independent=True)
    return function(standard_normals(len(function.inputs), simulations, generator(seed)))


def percentile_values(damage: FloatArray) -> dict[str, float]:
    """Return the points of Fig. 11 by their ids in the scorecard. They are read from the samples, with no fit."""
    damages = {f"bond-wire.damage.p{percent}": float(np.percentile(damage, percent)) for percent in (5, 10, 95)}
    return damages | {
        f"bond-wire.life.p{percent}": float(np.percentile(1 / damage, percent)) for percent in (1, 5, 10, 95)
    }


def findings(stress: PartStress, deviations: Mapping[str, float], lives: FloatArray) -> list[Finding]:
    """Return the paper's findings, from our own year: the IGBT's stress, each input's σ of damage, and the lives."""
    weather, printed = stress.cycles["profile"], printed_table()["damage_per_year"]
    line, slow = (miner_damage(stress.cycles[name], REIGOSA) for name in ("line", "profile"))
    share, printed_share = slow / (line + slow), printed["profile"] / printed.sum()
    small = float(np.average(weather.swing < weather.swing.max() / 10, weights=weather.count))
    order = sorted(deviations, key=lambda name: -deviations[name])
    low, high = np.percentile(lives, [5, 95])
    calibrated = "The line damage, which decides this, is the calibration's target."
    return [
        Finding(
            "bond-wire.line-dominates",
            "Reigosa 2015 Section III-C",
            "Line cycles do far more damage than weather cycles.",
            f"They do {100 * (1 - share):.1f} % of it.",
            line > 5 * slow,
            calibrated,
        ),
        Finding(
            "bond-wire.weather-share",
            "Reigosa 2015 Table II",
            "Weather cycles still do about a tenth of the damage.",
            f"They do {100 * share:.1f} %.",
            about(share, printed_share),
            "This is the weather damage of the table above, seen as a share.",
        ),
        Finding(
            "bond-wire.small-cycles",
            "Reigosa 2015 Fig. 8",
            "Most weather cycles are very small.",
            f"{100 * small:.0f} % swing by less than a tenth of the largest.",
            small > 0.5,
            "Our clouds are synthetic.",
        ),
        Finding(
            "bond-wire.ranking",
            "Reigosa 2015 Fig. 10",
            "The damage scatters most through beta2, and then through beta1, the swing and the temperature.",
            f"The order is {', '.join(order)}.",
            order == ["beta2", "beta1", "swing", "temperature"],
        ),
        Finding(
            "bond-wire.range",
            "Reigosa 2015 Section IV",
            "Nine IGBTs in ten last from 21 to 60 years.",
            f"From {low:.0f} to {high:.0f} years.",
            about(low, 21) and about(high, 60),
            "The calibration sets the middle of that range, so only its width is a test.",
        ),
    ]
