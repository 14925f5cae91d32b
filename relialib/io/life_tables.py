"""Small tables of power-cycling lives: a vendor's curve, or the results of tests."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray, IntArray
from relialib.io.life_outcomes import find_failures, may_survive, names_outcome
from relialib.io.profiles.containers import Log, Table, cell_texts
from relialib.io.profiles.formats.opening import open_table
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.column_names import words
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
    "quantity": (
        r"quantity|qty|count|weight|anzahl|stückzahl|number in state"
        r"|((number|no|num|n) (of )?)?(devices|duts|samples|specimens|units|modules|parts)"
    ),
}
_LOWEST = {"swing": 0, "cycles": 0, "heating_time": 0, "quantity": 0, **dict.fromkeys(TEMPERATURES, -273)}
_SUMMARY = r"(grand |sub ?)?totals?|sum(me)?|mean|average|median|std ?(dev)?|gesamt|mittelwert"
MOST_DEVICES = 100_000


def read_cycling_table(path: Path, decimal: str | None = None) -> pd.DataFrame:
    """Return `swing` [K], `cycles`, and any of `TEMPERATURES` [°C], `heating_time` [s] and `failed`.

    There is a row for each device, indexed by its row in the file. The frame's `attrs["warnings"]` name each column
    and row that is not used, and each guess.
    """
    log = Log()
    try:
        with open_table(path, ReadOptions.parse({"decimal": decimal}), log) as table:
            frame = _devices(table, log.warnings)
    except InputError as error:  # The readers' own advice is for profiles.
        message = re.sub(r"Give a weather file.*", "It needs rows of swing (K) and cycles.", str(error))
        raise InputError(message) from None
    frame.attrs["warnings"] = (*table.doubts, *log.notes, *log.warnings)
    return frame


def _devices(table: Table, warnings: list[str]) -> pd.DataFrame:
    """Return the numbers and the outcome of each device."""
    columns = _find_columns(table.names)
    cells = _data_rows(table, columns, warnings)
    values = {quantity: _values(quantity, table, column, cells[column]) for quantity, column in columns.items()}
    frame = pd.DataFrame(values, cells.index)
    if table.decimal_assumed:
        warnings.append(f"Numbers such as 1.234 are read as decimals. {option('decimal')} changes that.")

    others = [cells[column].rename(name) for column, name in enumerate(table.names) if column not in columns.values()]
    empty = [str(column.name) for column in others if not any(column)]
    warnings += [f"Column {name!r} is empty." for name in empty if not name.isdecimal()]  # A number is no name.
    others = [column for column in others if any(column)]
    outcomes = [column for column in others if names_outcome(str(column.name))]
    remarks = [column for column in others if not names_outcome(str(column.name))]
    failed = find_failures(outcomes, remarks, warnings)
    if failed is not None:
        frame["failed"] = failed.astype(float)
    else:
        for line in filter(may_survive, table.origin.preamble):
            warnings.append(f"Every row counts as a failure, though a line above the table says {line!r}.")
    if "quantity" in frame:
        frame = frame.loc[frame.index.repeat(_counts(frame.pop("quantity"), table.names[columns["quantity"]]))]
    return frame


def _find_columns(names: Sequence[str]) -> dict[str, int]:
    """Return the position of each quantity's column."""
    columns: dict[str, int] = {}
    unclear_temperatures = []
    for column, name in enumerate(names):
        bare = " ".join(re.findall(r"[^\W_]+|∆", without_brackets(name).lower()))
        without_unit = re.sub(r" (k|c|f|degc|s|ms|min|h)$", "", bare)
        quantity = _quantity_named(bare) or _quantity_named(without_unit)
        if quantity in columns:
            raise InputError(f"Both {names[columns[quantity]]!r} and {name!r} could be the {quantity}. Keep one.")
        if quantity:
            columns[quantity] = column
        elif re.search(r"temp|^t ?v?j", bare):
            unclear_temperatures.append(name)
    if unclear_temperatures and columns.keys().isdisjoint(TEMPERATURES):
        name = unclear_temperatures[0]
        raise InputError(f"Is {name!r} the cycle's minimum, mean or maximum? Name the column as one of those.")
    if missing := [quantity for quantity in ("swing", "cycles") if quantity not in columns]:
        raise InputError(
            f"It has no column for the {missing[0]}. Name the columns 'swing (K)' and 'cycles'; "
            f"they are now {', '.join(map(repr, names))}."
        )
    return columns


def _data_rows(table: Table, columns: dict[str, int], warnings: list[str]) -> pd.DataFrame:
    """Return the cells of all columns as text, without empty rows, totals and a footer."""
    if below := next(filter(may_survive, table.units), ""):  # A first row without numbers looks like one of units.
        raise InputError(f"The row under the header has {below!r}, but no swing and no cycles. Fill them in.")
    everything = range(len(table.names))
    swing = columns["swing"]  # Asked for as numbers, it shows the rows that have too many cells.
    blocks = pd.concat(table.blocks([swing], [column for column in everything if column != swing]))
    cells = pd.DataFrame({column: _texts(blocks[column]) for column in everything}, blocks.index, dtype=object)
    cells = cells[(cells != "").any(axis=1)]
    last_named = max(column for column, name in enumerate(table.names) if name != str(column + 1))
    for row, surplus in cells.iloc[:, last_named + 1 :].iterrows():
        if any(map(str.isdecimal, surplus)):  # as where 900,000 stands in a file of commas
            raise InputError(f"Row {row} has more cells than the header. Name each column, and use no thousands marks.")

    has_digits = cells[[swing, columns["cycles"]]].map(lambda cell: bool(re.search(r"\d", cell)))
    first_cells = [next(filter(None, row)) for row in cells.to_numpy()]
    is_summary = np.array([bool(re.fullmatch(_SUMMARY, words(cell))) for cell in first_cells])
    has_numbers = has_digits.any(axis=1).to_numpy() & ~is_summary
    is_footer = (cells.index > max(cells.index[has_numbers], default=np.inf)) & ((cells != "").sum(axis=1) == 1)
    for row, cell, is_left_out in zip(cells.index, first_cells, is_summary | is_footer, strict=True):
        if is_left_out:
            warnings.append(f"Row {row} is no data, and is left out: {cell[:60]!r}.")
    return cells.drop(index=cells.index[is_summary | is_footer])


def _texts(cells: pd.Series) -> list[str]:
    """Return a column's cells as text. A fourth decimal keeps a number such as 1.234 from looking like thousands."""
    if cells.dtype.kind == "f":
        return ["" if np.isnan(cell) else re.sub(r"(\.\d{3})$", r"\g<1>0", f"{cell:.15g}") for cell in cells]
    return [text.strip() for text in cell_texts(cells.astype(object).where(cells.notna(), ""))]


def _counts(quantities: pd.Series, name: str) -> IntArray:
    """Return how many like devices each row stands for."""
    if (quantities % 1).any() or quantities.sum() > MOST_DEVICES:
        raise InputError(
            f"Column {name!r} is taken for each row's number of devices, and needs whole numbers that add up to "
            f"{MOST_DEVICES:,} at most. Rename it if it is something else."
        )
    if len(quantities) > 3 and (quantities.diff().iloc[1:] == 1).all():
        raise InputError(f"Column {name!r} seems to number the rows, and not to count devices. Rename it to 'id'.")
    return quantities.to_numpy(dtype=int)


def _quantity_named(name: str) -> str:
    """Return the quantity that a column's name stands for, or nothing."""
    return next((quantity for quantity, pattern in _NAMES.items() if re.fullmatch(pattern, name)), "")


def _values(quantity: str, table: Table, column: int, cells: pd.Series) -> FloatArray:
    """Return a column's values in our units, and refuse the first that is impossible."""
    name = table.names[column]
    if quantity == "cycles":
        _refuse_thousands_marks(cells, table.decimal)
    reader = NumberColumn(name, table.decimal)
    values = reader.read(cells)
    values = _in_our_unit(quantity, name, reader.only_unit(), table.units[column], values)
    wrong = ~np.isfinite(values) | (values <= _LOWEST[quantity])
    if wrong.any():
        row, cell = next(iter(cells[wrong].items()))
        raise InputError(f"Row {row} has {cell!r} for {name!r}, and needs a number above {_LOWEST[quantity]}.")
    return np.asarray(values, dtype=float)


def _refuse_thousands_marks(cells: pd.Series, decimal: str | None) -> None:
    """Refuse cycles such as 12.345. A count has no three decimals, whatever the rest of the file suggests."""
    marks = re.escape(decimal or ".,")
    marked = cells[cells.str.fullmatch(rf"\s*\d{{1,3}}[{marks}]\d{{3}}\s*", na=False)]
    if len(marked):
        row, cell = next(iter(marked.items()))
        raise InputError(f"In row {row}, {cell} cycles may have a thousands mark. Write the number without one.")


def _in_our_unit(quantity: str, header: str, in_cells: str, below: str, values: FloatArray) -> FloatArray:
    """Return values in K, °C or s, by the unit in a column's cells, in its header or in the row below that."""
    if quantity in ("cycles", "quantity"):
        if in_cells or re.search(r"\d\d|[x×^]|e\d|thousand|million|\bk|\bmio", f"{header} {below}".lower()):
            raise InputError(f"Column {header!r} seems to count in multiples. Write each number out in full.")
        return values
    channel = "time" if quantity == "heating_time" else "junction"  # a profile's channel that has the same units
    is_bare_name = channel == "time" and re.fullmatch(_NAMES[quantity], header.lower().replace("_", " "))
    text = in_cells or written_unit(channel, "" if is_bare_name else header, below)
    if not text:
        return values
    unit = find_unit(channel, text)
    if unit is None:
        raise InputError(f"Column {header!r} has the unknown unit {text!r}. Use K, °C or °F, and s, ms, min or h.")
    return values * unit.factor + (0 if quantity == "swing" else unit.offset)
