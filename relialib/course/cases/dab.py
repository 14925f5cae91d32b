"""Song 2025: the dual active bridge, its stress over load and ambient, and the paper's two tables.

HV and LV are the MOSFETs on the high-voltage and the low-voltage side of the transformer.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import stats

from relialib.base.errors import InputError, naming
from relialib.base.files import DATA
from relialib.base.units import Floats
from relialib.course.changes import Limits
from relialib.study.assessment import nominal_damages, simulate_stress
from relialib.study.file.schema import Study
from relialib.study.result import Assessment
from relialib.wearout.lifetime import LifetimeModel

PARTS = ("HV", "LV")  # The paper has one HV result. In the phase-shifted bridge, "HV" is the lagging leg.
CIRCUIT_KEYS = {"leakage": "converter.hv_leakage", "capacitance": "converter.output_capacitance"}
FACTORS = {"life_at_half": 0.5, "life_at_rated": 1.0, "life_at_one_and_a_half": 1.5}  # by Table III's columns


def require_a_map(result: Assessment) -> None:
    """Refuse a study that lacks what the notebook varies, or that cannot run at the hottest corner of its maps."""
    study = result.study
    if not study.lifetime.weibull_shape:
        raise InputError(
            "The notebook lays a Weibull distribution through each life, so it needs lifetime.weibull_shape."
        )
    if not study.devices["lv"].interface_resistance:
        raise InputError("The notebook varies the gap filler, so it needs devices.lv.interface_resistance above zero.")
    load, ambient = 1.2 * study.value("load.power"), study.value("profile.ambient") + 40
    with naming(f"The notebook's maps reach {load:g} W at {ambient:g} °C"):
        simulate_stress(at(study, load, ambient))


_ONE_CYCLE = "the notebook follows one load cycle that repeats. Set the keys of [load], or give a log to notebook 10."
LIMITS = Limits(
    fixed={
        "load.kind": _ONE_CYCLE,
        "profile.power_scale": _ONE_CYCLE,
        "converter.modulation": "the notebook compares the phase-shifted bridge with the triangular one.",
        "cooling.coolant_temperature": "profile.ambient is the coolant's temperature here.",
        "lifetime.parts": "the notebook follows all eight MOSFETs.",
        "monte_carlo.variation": "the notebook varies the tolerances of manufacture, by its parameter `variation`.",
        "fides": "the notebook counts wear-out alone. Notebook 08 adds random failures.",
    },
    require=require_a_map,
)


def at(study: Study, load: float, ambient: float) -> Study:
    """Return the study at another operating point.

    Parameters
    ----------
    study : Study
        The case "dab", or a variant of it.
    load : float
        The power while the load is on [W].
    ambient : float
        Ambient temperature [°C].

    Returns
    -------
    Study
        A changed copy.
    """
    return study.replace({"load.power": load, "profile.ambient": ambient})


def device_lives(study: Study) -> dict[str, float]:
    """Return the life of one device of each part, from its losses and temperatures, with nothing varied.

    Parameters
    ----------
    study : Study
        The case "dab", or a variant of it.

    Returns
    -------
    dict of str to float
        Life [years] by part.
    """
    return {name: 1 / damage for name, damage in nominal_damages(study).items()}


def can_run(study: Study) -> bool:
    """Return whether the converter delivers its load without overheating, at each leakage of the paper's Table III.

    Parameters
    ----------
    study : Study
        The case "dab", or a variant of it.

    Returns
    -------
    bool
    """
    key = CIRCUIT_KEYS["leakage"]
    try:
        for factor in FACTORS.values():
            simulate_stress(study.replace({key: factor * study.value(key)}))
    except InputError:
        return False
    return True


def log_cycles(model: LifetimeModel, mean: Floats, swing: Floats, heating_time: float) -> Floats:
    """Return ln N_f by any lifetime model, for a cycle that is described by its mean, as the paper does.

    Parameters
    ----------
    model : LifetimeModel
        The lifetime model.
    mean : float or array
        The cycle's mean temperature [°C].
    swing : float or array
        Its swing [K].
    heating_time : float
        How long the load is on [s].

    Returns
    -------
    float or array
        The natural logarithm of the cycles to failure.
    """
    return model.log_life(swing, mean if model.uses_mean else mean - swing / 2, heating_time)


def stress_grid(study: Study, loads: Iterable[float], ambients: Iterable[float]) -> pd.DataFrame:
    """Simulate each part's temperature cycle at every combination of load and ambient.

    Parameters
    ----------
    study : Study
        The case "dab", or a variant of it.
    loads : iterable of float
        Powers [W].
    ambients : iterable of float
        Ambient temperatures [°C].

    Returns
    -------
    DataFrame
        A row for each `part`, `load` and `ambient`, with the junction temperature's `mean` [°C] and `swing` [K].
    """
    rows = []
    for load, ambient in pd.MultiIndex.from_product([list(loads), list(ambients)]):
        for part in simulate_stress(at(study, load, ambient)).parts:
            cycles = part.cycles["profile"]
            rows.append((part.name, load, ambient, np.median(cycles.mean), np.median(cycles.swing)))
    return pd.DataFrame(rows, columns=["part", "load", "ambient", "mean", "swing"])


def case_temperatures() -> pd.DataFrame:
    """Return the paper's Table II: the measured temperatures of four MOSFETs' cases.

    Returns
    -------
    DataFrame
        Case temperature [°C], with a column for each MOSFET and the coolant's temperature [°C] as the index.
    """
    return pd.read_csv(DATA / "published" / "song-2025-table-2.csv", index_col="coolant")


def coolant_slopes(temperatures: pd.DataFrame) -> pd.DataFrame:
    """Fit a straight line to each case temperature against the coolant's, by least squares.

    Parameters
    ----------
    temperatures : DataFrame
        At least three rows of a table like `case_temperatures()` [°C].

    Returns
    -------
    DataFrame
        A row for each column, with its `slope` [K/K] and Student's 95 % confidence interval from `low` to `high`.

    Examples
    --------
    The first case warms by 83.5 − 46.3 = 37.2 K while the coolant warms by 40 K.

    >>> coolant_slopes(case_temperatures()).loc["HV_CH1"].round(2).to_dict()
    {'slope': 0.93, 'low': 0.91, 'high': 0.95}
    """
    if len(temperatures) < 3:
        raise InputError("A slope with an interval needs at least three readings.")
    fits = [stats.linregress(temperatures.index, temperatures[name]) for name in temperatures]
    slope = np.array([fit.slope for fit in fits])
    margin = stats.t.ppf(0.975, df=len(temperatures) - 2) * np.array([fit.stderr for fit in fits])
    return pd.DataFrame({"slope": slope, "low": slope - margin, "high": slope + margin}, index=temperatures.columns)


def printed_lives() -> pd.DataFrame:
    """Return the paper's Table III: how life changes with the leakage inductance and the output capacitance.

    Our copy lacks its row for the LV devices and the capacitance.

    Returns
    -------
    DataFrame
        Life relative to the rated one, with a row for each `part` and `input`. The columns are for half, once and one
        and a half times the input's rated value.
    """
    return pd.read_csv(DATA / "published" / "song-2025-table-3.csv", index_col=["part", "input"])


def modelled_lives(study: Study) -> pd.DataFrame:
    """Compute our version of the paper's Table III.

    Parameters
    ----------
    study : Study
        The case "dab", or a variant of it. Its leakage and capacitance count as the rated ones.

    Returns
    -------
    DataFrame
        Life relative to the rated one, laid out as in `printed_lives`.
    """
    rated = device_lives(study)
    rows = {}
    for name, key in CIRCUIT_KEYS.items():
        changed = [device_lives(study.replace({key: factor * study.value(key)})) for factor in FACTORS.values()]
        for part in rated:
            rows[part, name] = [lives[part] / rated[part] for lives in changed]
    return pd.DataFrame(rows, index=list(FACTORS)).T.rename_axis(["part", "input"])


def average_sensitivity(lives: pd.DataFrame) -> "pd.Series[float]":
    """Return the last column of the paper's Table III: the change of life for each percent of an input.

    From half to one and a half times its rated value, an input changes by 100 %. So the sensitivity is the difference
    between the two relative lives.

    Parameters
    ----------
    lives : DataFrame
        The result of `printed_lives` or `modelled_lives`.

    Returns
    -------
    Series
        Sensitivity [%/%] by part and input.

    Examples
    --------
    >>> print(round(average_sensitivity(printed_lives())["HV", "leakage"], 3))  # 0.961 − 1.059
    -0.098
    """
    return lives["life_at_one_and_a_half"] - lives["life_at_half"]


def table_values(slopes: pd.DataFrame, modelled: pd.DataFrame) -> dict[str, float]:
    """Return our numbers for the paper's Tables II and III.

    Parameters
    ----------
    slopes : DataFrame
        The result of `coolant_slopes`.
    modelled : DataFrame
        The result of `modelled_lives`.

    Returns
    -------
    dict of str to float
        By their ids in the scorecard: the slopes [K/K], the difference between the two HV slopes [%], the average
        sensitivities of the printed lives [%/%], and our relative lives.
    """
    slope = slopes["slope"]
    values = {f"dab.slope.{name.lower().replace('_ch', '')}": slope[name] for name in slopes.index}
    values["dab.slope.hv-difference"] = 100 * (slope["HV_CH1"] / slope["HV_CH2"] - 1)
    averages = average_sensitivity(printed_lives())
    for part, name in averages.index:
        values[f"dab.average.{part.lower()}.{name}"] = averages[part, name]
        values[f"dab.{part.lower()}.life.{name}-low"] = modelled["life_at_half"][part, name]
        values[f"dab.{part.lower()}.life.{name}-high"] = modelled["life_at_one_and_a_half"][part, name]
    return values
