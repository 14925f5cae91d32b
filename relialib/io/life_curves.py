"""A vendor's power-cycling curves, from their file."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from relialib.base.errors import InputError, naming
from relialib.base.files import sha256
from relialib.base.units import FloatArray
from relialib.wearout.lifetime import TestedRange
from relialib.wearout.table_model import SHARE_OF_SWING, Curves, TableModel, piecewise_linear


def table_model(
    path: Path, heating_times: tuple[float, ...] = (), heating_factors: tuple[float, ...] = ()
) -> TableModel:
    """Return the model of a file's curves, with their extent as its tested range."""
    curves, unknown = _read_curves(path, sha256(path)), TestedRange().swing
    heating = heating_times or ((curves.heating_time,) if curves.heating_time else unknown)
    temperatures = curves.temperatures or unknown
    tested = TestedRange(curves.tested_swing, (heating[0], heating[-1]), (temperatures[0], temperatures[-1]))
    return TableModel(curves=curves, heating_times=heating_times, heating_factors=heating_factors, tested=tested)


@lru_cache(maxsize=8)
def _read_curves(path: Path, _digest: str) -> Curves:
    from relialib.io.life_tables import read_cycling_table  # It loads pandas, which most studies do not need.

    table = read_cycling_table(path)
    with naming(str(path)):
        if len(kinds := [kind for kind in SHARE_OF_SWING if kind in table]) > 1:
            raise InputError(
                f"It has both a {kinds[0]} and a {kinds[1]} temperature. Keep the one that labels the curves."
            )
        if "heating_time" in table and table["heating_time"].nunique() > 1:
            raise InputError(
                "It has several heating times. Keep the curves of one, and give the correction for others as "
                "lifetime.heating_times and lifetime.heating_factors."
            )
        groups = dict(iter(table.groupby(kinds[0]))) if kinds else {None: table}
        rows = []
        for group in groups.values():
            ordered = group.sort_values("swing")
            rows.append((ordered["swing"].to_numpy(), ordered["cycles"].to_numpy()))
            _require_falling(
                *rows[-1], f"The curve at {group[kinds[0]].iloc[0]:g} °C" if len(groups) > 1 else "The curve"
            )
        temperatures = tuple(np.unique(table[kinds[0]]).tolist()) if kinds else ()
        shared = (float(max(swings[0] for swings, _ in rows)), float(min(swings[-1] for swings, _ in rows)))
        if shared[0] >= shared[1]:
            raise InputError("Its curves have no range of swings in common, so there is nothing between them.")
        grid = np.unique(table["swing"])
        lives = np.array([piecewise_linear(np.log(swings), np.log(cycles), np.log(grid)) for swings, cycles in rows])
        rising = (np.diff(lives, axis=0) > 1e-9) & (grid >= shared[0]) & (grid <= shared[1])
        for row, column in np.argwhere(rising):
            raise InputError(
                f"Lives rise with the temperature: at {grid[column]:g} K the curve for {temperatures[row + 1]:g} °C "
                f"lies above that for {temperatures[row]:g} °C. Are their labels swapped?"
            )
    heating_time = float(table["heating_time"].iloc[0]) if "heating_time" in table else None
    return Curves(np.log(grid), lives, temperatures, kinds[0] if kinds else "minimum", heating_time, shared)


def _require_falling(swings: FloatArray, cycles: FloatArray, name: str) -> None:
    if len(set(swings)) < 2:
        raise InputError(f"{name} has too few points: it needs two swings or more, and has only {swings[0]:g} K.")
    for at in np.flatnonzero(np.diff(swings) == 0):
        raise InputError(
            f"{name} has the swing {swings[at]:g} K twice. Curves for several temperatures need a column that tells "
            "them apart, and results of tests go to `relialib fit`."
        )
    for at in np.flatnonzero(np.diff(cycles) >= 0):
        raise InputError(
            f"{name} has lives that rise or stay level: {cycles[at]:,.0f} cycles at {swings[at]:g} K, and "
            f"{cycles[at + 1]:,.0f} at {swings[at + 1]:g} K. A larger swing must give fewer cycles."
        )
