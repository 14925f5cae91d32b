"""MATLAB's .mat files: a table, a matrix, vectors of one length, or a structure of those."""

import tempfile
import warnings
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.formats.in_memory import frame_table
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.records import Log, Table

MOST_NUMBERS = 200_000_000
_DEEPEST = 4
_PARAMETERS = 0.1  # A variable with under this share of the longest one's rows is no series.


def matlab_table(content: bytes, options: ReadOptions, log: Log) -> Table:
    """Return the variables that have one length as a table, or the one that `sheet` names."""
    frames = _variables(content)
    if not frames:
        raise InputError("This MATLAB file holds no table and no array of numbers. Save an object as a timetable.")
    if options.sheet:
        wanted = [name.strip() for name in options.sheet.split("+")]
        chosen = {name: own for name, own in frames.items() if {name, name.partition(".")[0]} & {*wanted}}
        if missing := {*wanted} - {part for name in chosen for part in (name, name.partition(".")[0])}:
            name = min(missing)
            raise InputError(f"There is no variable {name!r} for {option('sheet')}. {suggestion(name, frames)}")
        frames = chosen
    longest = max(map(len, frames.values()))
    frames = {name: own for name, own in frames.items() if len(own) >= _PARAMETERS * longest}
    tables = [name for name, own in frames.items() if own.attrs.get("table")]
    if len(set(map(len, frames.values()))) > 1 or (tables and len(frames) > 1):
        listed = ", ".join(f"{name} ({len(own):,} rows)" for name, own in list(frames.items())[:30])
        choices = f"{option('sheet', 'NAME')} or {option('sheet', 'NAME+NAME')}"
        raise InputError(f"Its variables are not one table: {listed}. Choose with {choices}.")
    log.notes.append(f"Read from the MATLAB {'variables' if len(frames) > 1 else 'variable'} {', '.join(frames)}.")
    if tables:
        return frame_table(frames[tables[0]])
    columns = [_named(name, own, alone=len(frames) == 1) for name, own in frames.items()]
    return frame_table(pd.concat(columns, axis=1))


def _variables(content: bytes) -> dict[str, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "data.mat")).write_bytes(content)
        try:
            loaded = _load(path) if find_spec("matio") else _load_arrays(path)
        except InputError:
            raise
        except Exception as error:  # The libraries meet a damaged file with whatever error comes first.
            raise InputError(f"The MATLAB file is damaged ({str(error)[:80]}). Save it again, or as CSV.") from None
    return dict(found for name, own in loaded.items() if not name.startswith("__") for found in _frames(name, own))


def _load(path: Path) -> Any:
    # Importing mat-io would change how pandas treats text everywhere.
    with pd.option_context("future.infer_string", pd.get_option("future.infer_string")):
        import matio

    _require_few(shape for shape, _ in matio.whosmat(path).values())
    return matio.load_from_mat(path, add_table_attrs=True)


def _load_arrays(path: Path) -> Any:
    """Read with SciPy, where mat-io has no wheel."""
    from scipy.io import matlab

    if matlab.matfile_version(path)[0] < 2:
        try:
            _require_few(shape for _, shape, _ in matlab.whosmat(path))
        except TypeError:  # An object, such as a table, has no shape.
            pass
        else:
            loaded = matlab.loadmat(path)
            if "__function_workspace__" not in loaded:  # where objects keep their values
                return loaded
    raise InputError(
        "MATLAB's tables, dates and version 7.3 files need the package mat-io, which is not installed here. "
        "Save plain arrays with -v7, or use writetable to save a CSV file."
    )


def _require_few(shapes: Iterable[tuple[int, ...]]) -> None:
    if (size := sum(np.prod(shape, dtype=float) for shape in shapes)) > MOST_NUMBERS:
        raise InputError(f"It holds {size:,.0f} numbers; the limit is {MOST_NUMBERS:,}. Save only those needed.")


def _frames(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the series within a variable. Time runs along a matrix's longer side."""
    if isinstance(value, pd.DataFrame):
        units = value.attrs.get("VariableUnits") or value.attrs.get("varUnits") or []
        labels = {own: f"{own} [{unit}]" for own, unit in zip(value.columns, units, strict=False) if unit}
        frame = value.rename(columns=labels)
        frame.attrs = {"table": True}
        yield name, frame
    elif isinstance(value, np.ndarray) and value.dtype.names and depth < _DEEPEST:
        for at, entry in enumerate(value.ravel()[:100]):
            fields = {field: entry[field] for field in value.dtype.names}
            label = np.ravel(fields.get("label", "")).tolist()  # Simulink's name for a signal's `values`
            for field, own in fields.items():
                named = label[0] if field == "values" and label and label[0] else field
                yield from _frames(f"{name}{f'({at + 1})' * (value.size > 1)}.{named}", own, depth + 1)
    elif (
        isinstance(value, np.ndarray) and value.dtype.kind in "iufmM" and value.squeeze().ndim in (1, 2) and value.size
    ):
        array = value.squeeze()
        yield name, pd.DataFrame(array.T if array.shape[0] < array.shape[-1] else array)


def _named(name: str, frame: pd.DataFrame, *, alone: bool) -> pd.DataFrame:
    """Name a vector after its variable, and number a matrix's columns."""
    own = name.rpartition(".")[2]
    if frame.shape[1] == 1:
        return frame.set_axis([own], axis=1)
    return frame.set_axis([str(at + 1) if alone else f"{own} {at + 1}" for at in range(frame.shape[1])], axis=1)
