"""A lifetime model that is a vendor's power-cycling curve."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from relialib.base.errors import InputError, naming
from relialib.base.files import sha256
from relialib.base.units import KELVIN, FloatArray, Floats, read_only
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import LifetimeModel, TestedRange

SHARE_OF_SWING = {"minimum": 0.0, "mean": 0.5, "maximum": 1.0}  # by which each temperature lies above the minimum


@dataclass(frozen=True, eq=False)
class Curves:
    """Cycles to failure over the swing, with a row for each temperature."""

    log_swings: FloatArray
    log_cycles: FloatArray
    temperatures: tuple[float, ...] = ()  # °C and rising; none if the file gives none
    kind: str = "minimum"  # which of a cycle's temperatures those are
    heating_time: float | None = None  # s, where the file says
    tested_swing: tuple[float, float] = TestedRange().swing  # K: what every row covers

    def __post_init__(self) -> None:
        read_only(self.log_swings)
        read_only(self.log_cycles)


@dataclass(frozen=True, kw_only=True)
class TableModel(LifetimeModel):
    """Straight lines in ln N against ln(swing), 1/T and ln(heating time), which go on beyond the points."""

    name = "your own curve"

    a: float = 1.0  # a factor on the curve's cycles
    curves: Curves = field(default_factory=lambda: Curves(np.array([0.0, 1.0]), np.zeros((1, 2))))
    heating_times: tuple[float, ...] = ()  # s, rising
    heating_factors: tuple[float, ...] = ()

    @property
    def coefficients(self) -> dict[str, float]:
        """The factor on the curve."""
        return {"a": self.a}

    def stated_temperature(self, cycles: Cycles) -> FloatArray:
        return cycles.minimum + SHARE_OF_SWING[self.curves.kind] * cycles.swing

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln(cycles to failure)."""
        curves = self.curves
        left, along = _segment(curves.log_swings, np.log(np.maximum(swing, 1e-300)))

        def on_row(row: np.ndarray | int) -> FloatArray:
            return np.asarray((1 - along) * curves.log_cycles[row, left] + along * curves.log_cycles[row, left + 1])

        if len(curves.temperatures) > 1:
            kelvin = temperature + SHARE_OF_SWING[curves.kind] * swing + KELVIN
            colder, warmer = _segment(-1 / (np.array(curves.temperatures) + KELVIN), -1 / kelvin)
            total = (1 - warmer) * on_row(colder) + warmer * on_row(colder + 1)
        else:
            total = on_row(0)
        if self.heating_times:
            total = total + _line(np.log(self.heating_times), np.log(self.heating_factors), np.log(heating_time))
        return np.asarray(total + np.log(self.a))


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
    from relialib.mission.readers.cycling_tables import read_cycling_table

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
        lives = np.array([_line(np.log(swings), np.log(cycles), np.log(grid)) for swings, cycles in rows])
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


def _segment(nodes: FloatArray, at: Floats) -> tuple[np.ndarray, FloatArray]:
    """Return the node to the left of each value, and the way to the next as a share, which may lie beyond 0 to 1."""
    left = np.clip(np.searchsorted(nodes, at) - 1, 0, len(nodes) - 2)
    return left, (at - nodes[left]) / (nodes[left + 1] - nodes[left])


def _line(nodes: FloatArray, values: FloatArray, at: Floats) -> FloatArray:
    left, along = _segment(nodes, at)
    return np.asarray((1 - along) * values[left] + along * values[left + 1])
