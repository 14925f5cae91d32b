"""Small tables of power-cycling lives: a vendor's curve, or the results of tests."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.io.profiles.formats.opening import open_table
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.records import Log, Table
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.units import find_unit, without_brackets, written_unit

TEMPERATURES = ("minimum", "mean", "maximum")
_CHIP = r"(junction |temperature |t ?(v?j)? ?)*"
# Patterns over a name in lower case, without its brackets and its unit.
_NAMES = {
    "swing": r"(temperature )?swing|(d|delta ?|δ ?|∆ ?)t ?(v?j)?",
    "cycles": r"(number of )?cycles( to failure)?|n ?f?|life",
    "minimum": rf"{_CHIP}min(imum)?( temperature)?",
    "mean": rf"{_CHIP}mean( temperature)?|t ?(v?j)? ?m",
    "maximum": rf"{_CHIP}(max(imum)?|peak)( temperature)?",
    "heating_time": r"heating( time)?|t ?on|on time",
    "failed": r"failed|failure",
}
_LOWEST = {"swing": 0, "cycles": 0, "heating_time": 0, **dict.fromkeys(TEMPERATURES, -273)}
_OUTCOMES = dict.fromkeys(("1", "true", "yes", "failed"), 1.0) | dict.fromkeys(("0", "false", "no", "suspended"), 0.0)


def read_cycling_table(path: Path, decimal: str | None = None) -> pd.DataFrame:
    """Return `swing` [K], `cycles`, and any of `TEMPERATURES` [°C], `heating_time` [s] and `failed`."""
    try:
        return _read(path, decimal)
    except InputError as error:  # The readers' own advice is for profiles.
        raise InputError(
            re.sub(r"Give a weather file.*", "It needs rows of swing (K) and cycles.", str(error))
        ) from None


def _read(path: Path, decimal: str | None) -> pd.DataFrame:
    with open_table(path, ReadOptions.parse({"decimal": decimal}), Log()) as table:
        places = _find_columns(table.names)
        cells = pd.concat(table.blocks([], list(places.values())))
        cells = cells[cells.apply(lambda column: column.str.strip().fillna("") != "").any(axis=1)]
        return pd.DataFrame({name: _values(name, table, at, cells[at]) for name, at in places.items()}, cells.index)


def _find_columns(names: Sequence[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for at, name in enumerate(names):
        words = " ".join(re.findall(r"[^\W_]+|∆", without_brackets(name).lower()))
        bare = re.sub(r" (k|c|f|degc|s|ms|min|h)$", "", words)
        found = [own for text in (words, bare) for own, pattern in _NAMES.items() if re.fullmatch(pattern, text)]
        if not found and re.search(r"temp|^t ?v?j", words):
            raise InputError(f"Is {name!r} the cycle's minimum, mean or maximum? Name the column as one of those.")
        if found and found[0] in places:
            raise InputError(f"Both {names[places[found[0]]]!r} and {name!r} could be the {found[0]}. Keep one.")
        places |= dict.fromkeys(found[:1], at)
    if missing := [name for name in ("swing", "cycles") if name not in places]:
        raise InputError(
            f"It has no column for the {missing[0]}. Name the columns 'swing (K)' and 'cycles'; "
            f"they are now {', '.join(map(repr, names))}."
        )
    return places


def _values(name: str, table: Table, at: int, cells: pd.Series) -> FloatArray:
    if name == "failed":
        values = cells.str.strip().str.lower().map(_OUTCOMES).to_numpy(dtype=float)
        wanted, wrong = "yes or no", np.isnan(values)
    else:
        if name == "cycles":
            _refuse_doubtful_marks(table, cells)
        values = NumberColumn(table.names[at], table.decimal).read(cells)
        values = _in_our_unit(name, table.names[at], table.units[at], values)
        wanted, wrong = f"a number above {_LOWEST[name]}", ~(np.isfinite(values) & (values > _LOWEST[name]))
    if wrong.any():
        row, cell = next(iter(cells.fillna("")[wrong].items()))
        raise InputError(f"Row {row} has {cell!r} for {table.names[at]!r}, and needs {wanted}.")
    return np.asarray(values, dtype=float)


def _refuse_doubtful_marks(table: Table, cells: pd.Series) -> None:
    """A count of cycles has no three decimals, whatever the rest of the file suggests."""
    marks = re.escape(table.decimal or ".,")
    for row, cell in cells[cells.str.fullmatch(rf"\s*\d{{1,3}}[{marks}]\d{{3}}\s*", na=False)].items():
        raise InputError(f"In row {row}, {cell} cycles may have a thousands mark. Write the number without one.")


def _in_our_unit(name: str, header: str, below: str, values: FloatArray) -> FloatArray:
    channel = "time" if name == "heating_time" else "junction"
    text = written_unit(channel, header, below)
    if name == "cycles":
        if re.search(r"\d\d|[x×^]|e\d|thousand|million|\bk|\bmio", f"{header} {below}".lower()):
            raise InputError(f"Column {header!r} seems to count in multiples. Write out the number of cycles.")
        return values
    if not text or (channel == "time" and re.fullmatch(_NAMES[name], header.lower().replace("_", " "))):
        return values
    if (unit := find_unit(channel, text)) is None:
        raise InputError(f"Column {header!r} has the unknown unit {text!r}. Use K, °C or °F, and s, ms, min or h.")
    return values * unit.factor + (0 if name == "swing" else unit.offset)
