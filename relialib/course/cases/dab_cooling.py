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


def measured_cases() -> pd.DataFrame:
    """Return Table II's case temperatures [°C] by the coolant's, as the mean of each side's two channels."""
    return pd.DataFrame({side: case_temperatures().filter(like=side).mean(axis=1) for side in PARTS})


def modelled_cases(study: Study, coolants: Iterable[float]) -> pd.DataFrame:
    """Return the settled case temperatures [°C] by the coolant's, as the mean of each side's four MOSFETs."""
    coolant, parts = np.array(list(coolants), dtype=float), study.parts()
    state = junction_temperatures(parts, study.heat_sink(), np.full(len(coolant), TABLE_POWER), coolant, YEAR)
    sides = {}
    for side in PARTS:
        bare = study.devices[side.lower()].model_copy(update={"interface_resistance": 0.0})
        own, junction_to_case = [part for part in parts if part.name.startswith(side)], bare.device().network.resistance
        cases = [state.junction[part.name] - junction_to_case * state.loss[part.name] for part in own]
        sides[side] = np.average(cases, axis=0, weights=[part.count for part in own])
    return pd.DataFrame(sides, coolant)


def fit_heat_paths() -> Study:
    """Return the case with each side's resistances to the plate and to the room fitted anew, by least squares."""
    study, declared, measured = load_case("dab", calibrated=False), case_calibrations("dab"), measured_cases()

    def errors(logarithms: FloatArray) -> FloatArray:
        trial = study.replace({one.key: value for one, value in zip(declared, np.exp(logarithms), strict=True)})
        return np.ravel(modelled_cases(trial, measured.index).to_numpy() - measured.to_numpy())

    start = np.log([FIRST_GUESS[one.key.rpartition(".")[2]] for one in declared])
    fitted = np.exp(least_squares(errors, start, diff_step=1e-3, xtol=1e-6).x)
    return study.calibrated(
        tuple(replace(one, value=float(f"{value:.3g}")) for one, value in zip(declared, fitted, strict=True))
    )
