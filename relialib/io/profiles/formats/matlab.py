"""MATLAB's .mat files: a table, a matrix, vectors of one length, or a structure of those."""

import tempfile
import warnings
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.formats.in_memory import frame_table
from relialib.io.profiles.formats.matlab_variables import Variable, find_series
from relialib.io.profiles.messages import abridged
from relialib.io.profiles.options import ReadOptions

MOST_NUMBERS = 200_000_000
_LEAST_SHARE = 0.1  # of the longest variable's rows. A shorter one without times of its own holds parameters.


def matlab_table(content: bytes, options: ReadOptions, log: Log) -> Table:
    """Return the variables that have one length as a table, or those that `options.sheet` names."""
    variables = _variables(content)
    if not variables:
        raise InputError("This MATLAB file holds no table and no array of numbers. Save an object as a timetable.")
    if options.sheet:
        variables = _chosen(variables, options.sheet)
    longest = max(len(item.value) for item in variables.values())
    variables = {
        name: item for name, item in variables.items() if len(item.value) >= _LEAST_SHARE * longest or item.clock
    }
    tables = [item.value for item in variables.values() if item.value.attrs.get("table")]
    clocks = {item.clock for item in variables.values() if item.clock}
    lengths = {len(item.value) for item in variables.values()}
    if len(lengths) > 1 or len(clocks) > 1 or (tables and len(variables) > 1):
        listed = abridged([_described(name, item) for name, item in variables.items()], 30)
        choices = f"{option('sheet', 'NAME')} or {option('sheet', 'NAME+NAME')}"
        raise InputError(f"Its variables are not one table: {listed}. Choose with {choices}.")
    names = abridged(list(variables), 30)
    log.notes.append(f"Read from the MATLAB {'variables' if len(variables) > 1 else 'variable'} {names}.")
    if tables:
        return frame_table(tables[0])
    columns = [_with_names(name, item, alone=len(variables) == 1) for name, item in variables.items()]
    return frame_table(pd.concat(columns, axis=1))


def _chosen(variables: dict[str, Variable], names: str) -> dict[str, Variable]:
    """Return the variables or signals that are named as in "t+Tj". A structure's name stands for all its fields."""
    wanted = {name.strip() for name in names.split("+")}
    called = {name: {name, name.partition(".")[0], item.title} for name, item in variables.items()}
    if missing := sorted(wanted.difference(*called.values())):
        offer = suggestion(missing[0], [item.title or name for name, item in variables.items()])
        raise InputError(f"There is no variable {missing[0]!r} for {option('sheet')}. {offer}")
    chosen = {name for name in variables if called[name] & wanted}
    for clock in {variables[name].clock for name in chosen}:
        chosen |= {clock, clock.replace(".X(1).", ".X.")}  # The only structure of an array has no number.
    return {name: item for name, item in variables.items() if name in chosen}


def _variables(content: bytes) -> dict[str, Variable]:
    """Return every series in a file by its name."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "data.mat")
        path.write_bytes(content)
        try:
            loaded = _load(path) if find_spec("matio") else _load_arrays(path)
            return find_series(loaded, lambda: _load(path, raw_data=True))
        except InputError:
            raise
        except Exception as error:  # The libraries meet a damaged file with whatever error comes first.
            raise InputError(f"The MATLAB file is damaged ({str(error)[:80]}). Save it again, or as CSV.") from None


def _load(path: Path, raw_data: bool = False) -> Any:
    """Read with mat-io, which knows MATLAB's tables and dates."""
    # Importing mat-io would change how pandas treats text everywhere.
    with pd.option_context("future.infer_string", pd.get_option("future.infer_string")):
        import matio

    _require_few(shape for shape, _ in matio.whosmat(path).values())
    return matio.load_from_mat(path, raw_data=raw_data, add_table_attrs=True)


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
        "Try the extra relialib[matlab], save plain arrays with -v7, or use writetable to save a CSV file."
    )


def _require_few(shapes: Iterable[tuple[int, ...]]) -> None:
    """Refuse arrays that would fill the memory."""
    size = sum(np.prod(shape, dtype=float) for shape in shapes)
    if size > MOST_NUMBERS:
        raise InputError(f"It holds {size:,.0f} numbers; the limit is {MOST_NUMBERS:,}. Save only those needed.")


def _described(name: str, variable: Variable) -> str:
    """Return a variable as a message lists it."""
    return f"{variable.title if variable.clock else name} ({len(variable.value):,} rows)"


def _with_names(name: str, variable: Variable, *, alone: bool) -> pd.DataFrame:
    """Name a vector after its signal or its variable, and number a matrix's columns."""
    frame: pd.DataFrame = variable.value
    title = variable.title or name.rpartition(".")[2]
    unit = f" [{variable.unit}]" if variable.unit else ""
    if frame.shape[1] == 1:
        return frame.set_axis([f"{title}{unit}"], axis=1)
    return frame.rename(columns=lambda column: f"{column + 1}{unit}" if alone else f"{title} {column + 1}{unit}")
