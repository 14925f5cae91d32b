"""Small tables of power-cycling lives: a vendor's curve, or the results of tests."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.formats.opening import open_table
from relialib.io.profiles.options import ReadOptions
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
        with open_table(path, ReadOptions.parse({"decimal": decimal}), Log()) as table:
            columns = _find_columns(table.names)
            cells = pd.concat(table.blocks([], list(columns.values())))
            is_filled = cells.apply(lambda texts: texts.str.strip().fillna("") != "")
            cells = cells[is_filled.any(axis=1)]
            values = {quantity: _values(quantity, table, column, cells[column]) for quantity, column in columns.items()}
            return pd.DataFrame(values, cells.index)
    except InputError as error:  # The readers' own advice is for profiles.
        message = re.sub(r"Give a weather file.*", "It needs rows of swing (K) and cycles.", str(error))
        raise InputError(message) from None


def _find_columns(names: Sequence[str]) -> dict[str, int]:
    """Return the position of each quantity's column."""
    columns: dict[str, int] = {}
    for column, name in enumerate(names):
        words = " ".join(re.findall(r"[^\W_]+|∆", without_brackets(name).lower()))
        without_unit = re.sub(r" (k|c|f|degc|s|ms|min|h)$", "", words)
        quantity = _quantity_named(words) or _quantity_named(without_unit)
        if quantity in columns:
            raise InputError(f"Both {names[columns[quantity]]!r} and {name!r} could be the {quantity}. Keep one.")
        if quantity:
            columns[quantity] = column
        elif re.search(r"temp|^t ?v?j", words):
            raise InputError(f"Is {name!r} the cycle's minimum, mean or maximum? Name the column as one of those.")
    if missing := [quantity for quantity in ("swing", "cycles") if quantity not in columns]:
        raise InputError(
            f"It has no column for the {missing[0]}. Name the columns 'swing (K)' and 'cycles'; "
            f"they are now {', '.join(map(repr, names))}."
        )
    return columns


def _quantity_named(words: str) -> str:
    """Return the quantity that a column's name stands for, or nothing."""
    return next((quantity for quantity, pattern in _NAMES.items() if re.fullmatch(pattern, words)), "")


def _values(quantity: str, table: Table, column: int, cells: pd.Series) -> FloatArray:
    """Return a column's values in our units, and refuse the first that is impossible."""
    if quantity == "failed":
        values = cells.str.strip().str.lower().map(_OUTCOMES).to_numpy(dtype=float)
        wrong = np.isnan(values)
    else:
        if quantity == "cycles":
            _refuse_thousands_marks(cells, table.decimal)
        values = NumberColumn(table.names[column], table.decimal).read(cells)
        values = _in_our_unit(quantity, table.names[column], table.units[column], values)
        wrong = ~np.isfinite(values) | (values <= _LOWEST[quantity])
    if wrong.any():
        row, cell = next(iter(cells.fillna("")[wrong].items()))
        wanted = "yes or no" if quantity == "failed" else f"a number above {_LOWEST[quantity]}"
        raise InputError(f"Row {row} has {cell!r} for {table.names[column]!r}, and needs {wanted}.")
    return np.asarray(values, dtype=float)


def _refuse_thousands_marks(cells: pd.Series, decimal: str | None) -> None:
    """Refuse cycles such as 12.345. A count has no three decimals, whatever the rest of the file suggests."""
    marks = re.escape(decimal or ".,")
    marked = cells[cells.str.fullmatch(rf"\s*\d{{1,3}}[{marks}]\d{{3}}\s*", na=False)]
    if len(marked):
        row, cell = next(iter(marked.items()))
        raise InputError(f"In row {row}, {cell} cycles may have a thousands mark. Write the number without one.")


def _in_our_unit(quantity: str, header: str, below: str, values: FloatArray) -> FloatArray:
    """Return values in K, °C or s, by the unit in a column's header or in the row below that."""
    if quantity == "cycles":
        if re.search(r"\d\d|[x×^]|e\d|thousand|million|\bk|\bmio", f"{header} {below}".lower()):
            raise InputError(f"Column {header!r} seems to count in multiples. Write out the number of cycles.")
        return values
    channel = "time" if quantity == "heating_time" else "junction"  # a profile's channel that has the same units
    text = written_unit(channel, header, below)
    if not text or (channel == "time" and re.fullmatch(_NAMES[quantity], header.lower().replace("_", " "))):
        return values
    unit = find_unit(channel, text)
    if unit is None:
        raise InputError(f"Column {header!r} has the unknown unit {text!r}. Use K, °C or °F, and s, ms, min or h.")
    return values * unit.factor + (0 if quantity == "swing" else unit.offset)
