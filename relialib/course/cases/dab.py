"""Song 2025: the dual active bridge, its stress over load and ambient, and the paper's two tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import stats

from relialib.base.errors import InputError
from relialib.base.files import DATA
from relialib.study.assessment import nominal_damages, simulate_stress
from relialib.study.file.schema import Study

PARTS = ("HV", "LV")  # The paper has one HV result. In the phase-shifted bridge, "HV" is the lagging leg.
CIRCUIT_KEYS = {"leakage": "converter.hv_leakage", "capacitance": "converter.output_capacitance"}
FACTORS = {"life_at_half": 0.5, "life_at_rated": 1.0, "life_at_one_and_a_half": 1.5}


def at(study: Study, load: float, ambient: float) -> Study:
    """Return the study at another load [W] and ambient [°C]."""
    return study.replace({"load.power": load, "profile.ambient": ambient})


def device_lives(study: Study) -> dict[str, float]:
    """Return the life [years] that the lifetime model gives one device of each part, by the whole chain."""
    return {name: 1 / damage for name, damage in nominal_damages(study).items()}


def stress_grid(study: Study, loads: Iterable[float], ambients: Iterable[float]) -> pd.DataFrame:
    """Return the `mean` [°C] and `swing` [K] of each `part`'s power cycle at every `load` [W] and `ambient` [°C]."""
    rows = []
    for load, ambient in pd.MultiIndex.from_product([list(loads), list(ambients)]):
        for part in simulate_stress(at(study, load, ambient)).parts:
            cycles = part.cycles["profile"]
            rows.append((part.name, load, ambient, np.median(cycles.mean), np.median(cycles.swing)))
    return pd.DataFrame(rows, columns=["part", "load", "ambient", "mean", "swing"])


def case_temperatures() -> pd.DataFrame:
    """Return Table II as printed: four measured case temperatures [°C] by the coolant's."""
    return pd.read_csv(DATA / "published" / "song-2025-table-2.csv", index_col="coolant")


def coolant_slopes(temperatures: pd.DataFrame) -> pd.DataFrame:
    """Return each column's least-squares `slope` against the index, with its 95 % interval from `low` to `high`."""
    if len(temperatures) < 3:
        raise InputError("A slope with an interval needs at least three readings.")
    fits = [stats.linregress(temperatures.index, temperatures[name]) for name in temperatures]
    slope = np.array([fit.slope for fit in fits])
    margin = stats.t.ppf(0.975, len(temperatures) - 2) * np.array([fit.stderr for fit in fits])
    return pd.DataFrame({"slope": slope, "low": slope - margin, "high": slope + margin}, temperatures.columns)


def printed_lives() -> pd.DataFrame:
    """Return Table III's relative lives as printed. Its row for the LV devices and the capacitance was not at hand."""
    return pd.read_csv(DATA / "published" / "song-2025-table-3.csv", index_col=["part", "input"])


def modelled_lives(study: Study) -> pd.DataFrame:
    """Return Table III's relative lives from the whole chain."""
    rated = device_lives(study)
    rows: dict[tuple[str, str], list[float]] = {}
    for name, key in CIRCUIT_KEYS.items():
        lives = [device_lives(study.replace({key: factor * study.value(key)})) for factor in FACTORS.values()]
        rows |= {(part, name): [life[part] / rated[part] for life in lives] for part in rated}
    return pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(rows, names=["part", "input"]), list(FACTORS))


def average_sensitivity(lives: pd.DataFrame) -> "pd.Series[float]":
    """Return Table III's last column: the change of life from half to one and a half times, which is +100 %."""
    return lives["life_at_one_and_a_half"] - lives["life_at_half"]


def table_values(slopes: pd.DataFrame, modelled: pd.DataFrame) -> dict[str, float]:
    """Return our numbers for Tables II and III by their ids in the scorecard."""
    slope = slopes["slope"]
    values = {f"dab.slope.{name.lower().replace('_ch', '')}": slope[name] for name in slopes.index}
    values["dab.slope.hv-difference"] = 100 * (slope["HV_CH1"] / slope["HV_CH2"] - 1)
    averages = average_sensitivity(printed_lives())
    for part, name in averages.index:
        values[f"dab.average.{part.lower()}.{name}"] = averages[part, name]
        for end, column in (("low", "life_at_half"), ("high", "life_at_one_and_a_half")):
            values[f"dab.{part.lower()}.life.{name}-{end}"] = modelled[column][part, name]
    return values
