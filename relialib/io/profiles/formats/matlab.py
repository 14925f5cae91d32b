"""MATLAB's .mat files: a table, a matrix, vectors of one length, or a structure of those."""

import tempfile
import warnings
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.formats.in_memory import frame_table
from relialib.io.profiles.options import ReadOptions

MOST_NUMBERS = 200_000_000
_DEEPEST = 4  # structures within structures
_LEAST_SHARE = 0.1  # of the longest variable's rows. A shorter variable holds parameters, and is no series.


def matlab_table(content: bytes, options: ReadOptions, log: Log) -> Table:
    """Return the variables that have one length as a table, or those that `options.sheet` names."""
    frames = _variables(content)
    if not frames:
        raise InputError("This MATLAB file holds no table and no array of numbers. Save an object as a timetable.")
    if options.sheet:
        frames = _chosen(frames, options.sheet)
    longest = max(map(len, frames.values()))
    frames = {name: frame for name, frame in frames.items() if len(frame) >= _LEAST_SHARE * longest}
    tables = [frame for frame in frames.values() if frame.attrs.get("table")]
    if any(len(frame) < longest for frame in frames.values()) or (tables and len(frames) > 1):
        listed = ", ".join(f"{name} ({len(frames[name]):,} rows)" for name in list(frames)[:30])
        choices = f"{option('sheet', 'NAME')} or {option('sheet', 'NAME+NAME')}"
        raise InputError(f"Its variables are not one table: {listed}. Choose with {choices}.")
    log.notes.append(f"Read from the MATLAB {'variables' if len(frames) > 1 else 'variable'} {', '.join(frames)}.")
    if tables:
        return frame_table(tables[0])
    columns = [_with_names(frame, name, alone=len(frames) == 1) for name, frame in frames.items()]
    return frame_table(pd.concat(columns, axis=1))


def _chosen(frames: dict[str, pd.DataFrame], names: str) -> dict[str, pd.DataFrame]:
    """Return the variables that are named as in "t+Tj". A structure's name stands for all its fields."""
    wanted = {name.strip() for name in names.split("+")}
    structures = {name: name.partition(".")[0] for name in frames}
    if missing := sorted(wanted.difference(frames, structures.values())):
        raise InputError(f"There is no variable {missing[0]!r} for {option('sheet')}. {suggestion(missing[0], frames)}")
    return {name: frame for name, frame in frames.items() if name in wanted or structures[name] in wanted}


def _variables(content: bytes) -> dict[str, pd.DataFrame]:
    """Return every series in a file by its name, which for a field of a structure is like "log.time"."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "data.mat")
        path.write_bytes(content)
        try:
            loaded = _load(path) if find_spec("matio") else _load_arrays(path)
        except InputError:
            raise
        except Exception as error:  # The libraries meet a damaged file with whatever error comes first.
            raise InputError(f"The MATLAB file is damaged ({str(error)[:80]}). Save it again, or as CSV.") from None
    names = [name for name in loaded if not name.startswith("__")]
    return dict(chain.from_iterable(_frames(name, loaded[name]) for name in names))


def _load(path: Path) -> Any:
    """Read with mat-io, which knows MATLAB's tables and dates."""
    # Importing mat-io would change how pandas treats text everywhere.
    with pd.option_context("future.infer_string", pd.get_option("future.infer_string")):
        import matio

    _require_few(shape for shape, _ in matio.whosmat(path).values())
    return matio.load_from_mat(path, add_table_attrs=True)


def _load_arrays(path: Path) -> Any:
    """Read with SciPy, where mat-io has no wheel."""
    from scipy.io import matlab

    if matlab.matfile_version(path)[0] < 2:  # before MATLAB's version 7.3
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
    """Refuse arrays that would fill the memory."""
    size = sum(np.prod(shape, dtype=float) for shape in shapes)
    if size > MOST_NUMBERS:
        raise InputError(f"It holds {size:,.0f} numbers; the limit is {MOST_NUMBERS:,}. Save only those needed.")


def _frames(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the series within a table, a structure or an array, each with its name."""
    if isinstance(value, pd.DataFrame):
        units = value.attrs.get("VariableUnits") or value.attrs.get("varUnits") or []
        labels = {column: f"{column} [{unit}]" for column, unit in zip(value.columns, units, strict=False) if unit}
        frame = value.rename(columns=labels)
        frame.attrs = {"table": True}
        yield name, frame
    elif isinstance(value, np.ndarray) and value.dtype.names and depth < _DEEPEST:
        for number, structure in enumerate(value.ravel()[:100], 1):
            prefix = f"{name}({number})" if value.size > 1 else name
            # Simulink keeps a signal in the field `values`, and its name in `label`.
            label = np.ravel(structure["label"]).tolist() if "label" in value.dtype.names else []
            for field in value.dtype.names:
                field_name = label[0] if field == "values" and label and label[0] else field
                yield from _frames(f"{prefix}.{field_name}", structure[field], depth + 1)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "iufmM" and value.size:  # numbers or times
        array = value.squeeze()
        if array.ndim in (1, 2):  # Time runs along a matrix's longer side.
            yield name, pd.DataFrame(array.T if array.shape[0] < array.shape[-1] else array)


def _with_names(frame: pd.DataFrame, variable: str, *, alone: bool) -> pd.DataFrame:
    """Name a vector after its variable, and number a matrix's columns."""
    name = variable.rpartition(".")[2]
    if frame.shape[1] == 1:
        return frame.set_axis([name], axis=1)
    return frame.rename(columns=lambda column: str(column + 1) if alone else f"{name} {column + 1}")
