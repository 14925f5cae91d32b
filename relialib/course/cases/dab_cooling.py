"""Song 2025, Table II: the case temperatures of the dual active bridge, and the heat paths that are fitted to them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from relialib.base.units import YEAR, FloatArray
from relialib.course.cases.dab import PARTS, case_temperatures
from relialib.electrothermal.thermal.coupled import junction_temperatures
from relialib.study.file.loading import case_calibrations, load_case
from relialib.study.file.schema import Study

TABLE_POWER = 1800.0  # W; assumed, as the table names no load
FIRST_GUESS = {"interface_resistance": 1.0, "room_resistance": 10.0}  # K/W


def fit_heat_paths() -> Study:
    """Fit the thermal resistances from the MOSFETs' cases to the paper's Table II, by least squares.

    The measured cases warm by less than a kelvin for each kelvin of coolant, so some heat must leave for the room.
    Each side therefore has two resistances: one to the cold plate and one to the room.

    Returns
    -------
    Study
        The case "dab" with the four fitted resistances [K/W], rounded to three digits.
    """
    study = load_case("dab", calibrated=False)
    calibrations = {calibration.key: calibration for calibration in case_calibrations("dab")}
    measured = measured_cases()

    def errors(log_resistances: FloatArray) -> FloatArray:  # Fitting logarithms keeps every resistance above zero.
        trial = study.replace(dict(zip(calibrations, np.exp(log_resistances), strict=True)))
        return np.ravel(modelled_cases(trial, measured.index).to_numpy() - measured.to_numpy())

    start = np.log([FIRST_GUESS[key.rpartition(".")[2]] for key in calibrations])
    resistances = np.exp(least_squares(errors, start, diff_step=1e-3, xtol=1e-6).x)
    fitted = zip(calibrations.values(), resistances, strict=True)
    return study.calibrated(tuple(replace(calibration, value=float(f"{value:.3g}")) for calibration, value in fitted))


def measured_cases() -> pd.DataFrame:
    """Return the paper's Table II with the two MOSFETs of each side averaged.

    Returns
    -------
    DataFrame
        Case temperature [°C] in the columns `HV` and `LV`, with the coolant's temperature [°C] as the index.

    Examples
    --------
    >>> measured_cases().loc[35].round(2).to_dict()  # (46.3 + 50.0) / 2 and (71.8 + 78.1) / 2
    {'HV': 48.15, 'LV': 74.95}
    """
    return pd.DataFrame({side: case_temperatures().filter(like=side).mean(axis=1) for side in PARTS})


def modelled_cases(study: Study, coolants: Iterable[float]) -> pd.DataFrame:
    """Return the temperatures at which the cases settle at 1800 W, averaged over each side's four MOSFETs.

    A case is cooler than its junction by the loss P times the resistance between the two::

        T_case = T_junction − R_jc · P

    Parameters
    ----------
    study : Study
        The case "dab", or a variant of it.
    coolants : iterable of float
        Temperatures of the coolant [°C].

    Returns
    -------
    DataFrame
        Case temperature [°C], laid out as in `measured_cases`.
    """
    coolant = np.array(list(coolants), dtype=float)
    parts = study.parts()
    settled = junction_temperatures(parts, study.heat_sink(), np.full(len(coolant), TABLE_POWER), coolant, YEAR)
    sides = {}
    for side in PARTS:
        without_interface = study.devices[side.lower()].model_copy(update={"interface_resistance": 0.0})
        junction_to_case = without_interface.device().network.resistance
        counts = {part.name: part.count for part in parts if part.name.startswith(side)}
        cases = [settled.junction[name] - junction_to_case * settled.loss[name] for name in counts]
        sides[side] = np.average(cases, axis=0, weights=list(counts.values()))
    return pd.DataFrame(sides, index=coolant)
