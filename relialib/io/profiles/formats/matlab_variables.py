"""The series in a MATLAB file, each with what the file says of its name, its unit and its time."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError

_DEEPEST = 4  # structures within structures
_MOST_STRUCTURES = 2_000  # of one array
_SIGNAL_FIELDS = ("data", "values")  # where a structure that describes one signal keeps its numbers
_PORT = re.compile(r"(in|out) ?\d*|value|", re.IGNORECASE)  # A block's port says nothing of its signal.


@dataclass(frozen=True)
class Variable:
    """A variable or a structure's field."""

    value: Any
    title: str = ""  # the signal's name, where its structure gives one
    unit: str = ""
    clock: str = ""  # the variable that holds its times, where its structure says so


def find_series(loaded: dict[str, Any], load_stored: Callable[[], dict[str, Any]]) -> dict[str, Variable]:
    """Return each table, vector and matrix as a DataFrame, by its name, which for a field is like "log.time".

    mat-io's conversion drops a date's zone and a variable's width. `load_stored` gives the objects unconverted.
    """
    variables = _flattened(loaded)
    has_objects = any(isinstance(item.value, pd.DataFrame) or _holds(item.value, "M") for item in variables.values())
    stored = _flattened(load_stored()) if has_objects else {}
    series = {}
    for name, variable in variables.items():
        as_stored = stored.get(name, variable).value
        if isinstance(variable.value, pd.DataFrame):
            series[name] = replace(variable, value=_table_frame(name, variable.value, as_stored))
        elif _holds(variable.value, "iufmM") and variable.value.squeeze().ndim in (1, 2):  # numbers or times
            series[name] = replace(variable, value=_array_frame(variable.value.squeeze(), as_stored))
    return series


def _flattened(loaded: dict[str, Any]) -> dict[str, Variable]:
    """Return the variables, with the fields of each structure in its place."""
    variables: dict[str, Variable] = {}
    for name, value in loaded.items():
        if not name.startswith("__"):
            variables.update(_fields(name, Variable(value)))
    return variables


def _fields(name: str, variable: Variable, depth: int = 0) -> Iterator[tuple[str, Variable]]:
    """Yield a variable with its name or, if it is a structure, all that it holds."""
    value = variable.value
    if not isinstance(value, np.ndarray) or not value.dtype.names or depth >= _DEEPEST:
        yield name, variable
        return
    for number, structure in enumerate(value.ravel()[:_MOST_STRUCTURES], 1):
        prefix = f"{name}({number})" if value.size > 1 else name
        about = {field.lower(): structure[field] for field in value.dtype.names}
        for field in value.dtype.names:
            is_signal = field.lower() in _SIGNAL_FIELDS
            inner = _signal(structure[field], name, about) if is_signal else Variable(structure[field])
            key = _text(about.get("label")) if field == "values" else ""  # Simulink's name for the signal
            yield from _fields(f"{prefix}.{key or field}", inner, depth + 1)


def _signal(values: Any, structure: str, about: dict[str, Any]) -> Variable:
    """Return a signal with the name and unit that the fields beside it give, as dSPACE and Simulink write them."""
    parent, _, own_name = structure.rpartition(".")
    unit = _text(about.get("unit", about.get("units")))
    title = _text(about.get("label", about.get("name")))
    if own_name == "X" and not title:  # dSPACE keeps the times in X, and the signals in Y.
        return Variable(values, "time", unit)
    if "path" in about or title.startswith('"'):  # as in "Model Root"/"Tj"/"Out1"
        blocks = re.split(r'"/"', title) if title.startswith('"') else [*_text(about.get("path")).split("/"), title]
        named = [block.strip('"') for block in blocks if not _PORT.fullmatch(block.strip('"'))]
        title = named[-1] if named else title
    raster: Any = about.get("xindex")
    clock = f"{parent}.X({int(np.ravel(raster)[0])}).Data" if _holds(raster, "iuf") else ""
    return Variable(values, title or (own_name if unit else ""), unit, clock)


def _text(value: Any) -> str:
    """Return the one text that a field holds, or nothing."""
    return " ".join(str(value.item()).split()) if _holds(value, "UT") and value.size == 1 else ""


def _holds(value: Any, kinds: str) -> bool:
    """Return whether a value is a filled array of one of NumPy's kinds."""
    return isinstance(value, np.ndarray) and value.dtype.kind in kinds and value.size > 0


def _array_frame(array: Any, stored: Any) -> pd.DataFrame:
    """Return a vector or a matrix. Time runs along a matrix's longer side."""
    frame = pd.DataFrame(array.T if array.shape[0] < array.shape[-1] else array)
    return frame.apply(lambda dates: dates.dt.tz_localize("UTC")) if _has_zone(stored) else frame


def _table_frame(name: str, table: pd.DataFrame, stored: Any) -> pd.DataFrame:
    """Return a table or a timetable with each unit in its column's name, and with dates that have a zone in UTC."""
    is_timetable = stored.classname == "timetable"
    properties = stored.properties["any"][0, 0] if is_timetable else stored.properties
    variables = properties["data"].ravel()
    units = table.attrs.get("VariableUnits") or table.attrs.get("varUnits") or [""] * len(variables)
    # A variable such as the voltages of three phases has several columns, and one unit.
    widths = [values.shape[1] if np.ndim(values) == 2 else 1 for values in variables]
    if sum(widths) != table.shape[1]:
        raise InputError(f"The table {name} has a variable of several texts or dates. Split it with splitvars.")
    owners = np.repeat(np.arange(len(variables)), widths)
    columns = {}
    for (title, cells), owner in zip(table.items(), owners, strict=True):
        label = f"{title} [{units[owner]}]" if units[owner] else title
        columns[label] = cells.dt.tz_localize("UTC") if _has_zone(variables[owner]) else cells
    frame = pd.DataFrame(columns)
    if is_timetable and _has_zone(properties["rowTimes"]):
        frame = frame.tz_localize("UTC")
    frame.attrs = {"table": True}
    return frame


def _has_zone(stored: Any) -> bool:
    """Return whether an object is a datetime with a time zone. MATLAB stores those in UTC."""
    if isinstance(stored, np.ndarray) and "origin" in (stored.dtype.names or ()):  # even times, from their first
        stored = stored[0, 0]["origin"]
    return getattr(stored, "classname", "") == "datetime" and bool(_text(stored.properties.get("tz")))
