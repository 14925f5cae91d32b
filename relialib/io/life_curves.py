"""A vendor's power-cycling curves, from their file."""

from dataclasses import replace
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
    """Return the model of a file's curves, with their extent as its tested range.

    `heating_factors` multiply the cycles to failure at the `heating_times` [s].
    """
    curves = _read_curves(path, sha256(path))
    tested = TestedRange(swing=curves.tested_swing)
    if curves.temperatures:
        tested = replace(tested, temperature=(curves.temperatures[0], curves.temperatures[-1]))
    if heating_times:
        tested = replace(tested, heating_time=(heating_times[0], heating_times[-1]))
    elif curves.heating_time:
        tested = replace(tested, heating_time=(curves.heating_time, curves.heating_time))
    return TableModel(curves=curves, heating_times=heating_times, heating_factors=heating_factors, tested=tested)


@lru_cache(maxsize=8)
def _read_curves(path: Path, _digest: str) -> Curves:
    """Read a file's curves. Its hash is an argument only so that the cache notices a change."""
    from relialib.io.life_tables import read_cycling_table  # It loads pandas, which most studies do not need.

    table = read_cycling_table(path)
    warnings = tuple(f"{path.name}: {warning}" for warning in table.attrs["warnings"])
    table = table.sort_values("swing")
    with naming(str(path)):
        if "failed" in table and not table["failed"].all():
            row = table.index[table["failed"] == 0].min()
            raise InputError(f"Row {row} is a survivor, and a curve has only lives. Tests go to `relialib fit`.")
        kinds = [kind for kind in SHARE_OF_SWING if kind in table]  # of temperature: minimum, mean or maximum
        if len(kinds) > 1:
            both = f"a {kinds[0]} and a {kinds[1]}"
            raise InputError(f"It has both {both} temperature. Keep the one that labels the curves.")
        if "heating_time" in table and table["heating_time"].nunique() > 1:
            raise InputError(
                "It has several heating times. Keep the curves of one, and give the correction for others as "
                "lifetime.heating_times and lifetime.heating_factors."
            )
        temperatures = tuple(np.unique(table[kinds[0]]).tolist()) if kinds else ()
        curves = [table[table[kinds[0]] == temperature] for temperature in temperatures] or [table]
        for row, curve in enumerate(curves):
            name = f"The curve at {temperatures[row]:g} °C" if len(curves) > 1 else "The curve"
            _require_falling(curve["swing"].to_numpy(), curve["cycles"].to_numpy(), name)
        low = float(max(curve["swing"].min() for curve in curves))
        high = float(min(curve["swing"].max() for curve in curves))
        if low >= high:
            raise InputError("Its curves have no range of swings in common, so there is nothing between them.")

        # Every curve gets a point at each swing that any of them has.
        swings = np.unique(table["swing"])
        points = [np.log(curve[["swing", "cycles"]].to_numpy()).T for curve in curves]
        log_cycles = np.array([piecewise_linear(x, y, np.log(swings)) for x, y in points])
        rising = (np.diff(log_cycles, axis=0) > 1e-9) & (swings >= low) & (swings <= high)
        if rising.any():
            row, column = np.argwhere(rising)[0]
            raise InputError(
                f"Lives rise with the temperature: at {swings[column]:g} K the curve for {temperatures[row + 1]:g} °C "
                f"lies above that for {temperatures[row]:g} °C. Are their labels swapped?"
            )
    kind = kinds[0] if kinds else "minimum"
    heating_time = float(table["heating_time"].iloc[0]) if "heating_time" in table else None
    return Curves(
        np.log(swings), log_cycles, temperatures, kind, heating_time, tested_swing=(low, high), warnings=warnings
    )


def _require_falling(swings: FloatArray, cycles: FloatArray, name: str) -> None:
    """Refuse a curve, in the order of its swings, unless each larger swing gives fewer cycles."""
    if len(set(swings)) < 2:
        raise InputError(f"{name} has too few points: it needs two swings or more, and has only {swings[0]:g} K.")
    repeated = swings[1:][np.diff(swings) == 0]
    if len(repeated):
        raise InputError(
            f"{name} has the swing {repeated[0]:g} K twice. Curves for several temperatures need a column that tells "
            "them apart, and results of tests go to `relialib fit`."
        )
    rising = np.diff(cycles) >= 0
    if rising.any():
        first = np.argmax(rising)
        raise InputError(
            f"{name} has lives that rise or stay level: {cycles[first]:,.0f} cycles at {swings[first]:g} K, and "
            f"{cycles[first + 1]:,.0f} at {swings[first + 1]:g} K. A larger swing must give fewer cycles."
        )
