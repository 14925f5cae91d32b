"""Tables that are in memory already: a DataFrame, a Series, a mapping of arrays or an array."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.io.profiles.records import Origin, Table
from relialib.io.profiles.table.numerals import decimal_mark
from relialib.mission.profile import require_size

_SAMPLE_ROWS = 200


def as_frame(source: Any) -> pd.DataFrame:
    """Return data as a DataFrame. The columns of an array are called 1, 2 and so on."""
    try:
        if isinstance(source, pd.DataFrame | pd.Series):
            return source.to_frame(source.name or "1") if isinstance(source, pd.Series) else source
        if isinstance(source, Mapping):
            return pd.DataFrame(dict(source))
        frame = pd.DataFrame(source if isinstance(source, np.ndarray) else list(source))
    except (ValueError, TypeError) as error:
        raise InputError(f"It is no table of equally long columns: {error}.") from None
    return frame.rename(columns=lambda name: str(name + 1) if isinstance(name, int) else name)


def frame_table(frame: pd.DataFrame, origin: Origin | None = None, rows: Sequence[int] | None = None) -> Table:
    """Return a DataFrame as a table. An index of times, or with a name, is its first column."""
    require_size(len(frame), "The table")
    index = frame.index.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame.index
    columns = [(str(name), frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    if index.nlevels == 1 and (index.name or index.dtype.kind not in "iu"):
        columns.insert(0, (str(index.name or "time"), index.to_series()))
    columns = [
        ("time (s)", cells.dt.total_seconds()) if cells.dtype.kind == "m" else (name, cells) for name, cells in columns
    ]
    samples = [[str(cell) for cell in cells.iloc[:_SAMPLE_ROWS].dropna()] for _, cells in columns]
    labels = pd.RangeIndex(len(frame)) if rows is None else pd.Index(rows)

    def blocks(numbers: list[int], stamps: list[int]) -> Iterator[pd.DataFrame]:
        yield pd.DataFrame({at: columns[at][1].set_axis(labels) for at in (*numbers, *stamps)}, copy=False)

    texts = [cells for cells, (_, column) in zip(samples, columns, strict=True) if column.dtype.kind == "O"]
    decimal = decimal_mark(cell for cells in texts for cell in cells) or "."
    return Table([name for name, _ in columns], [""] * len(columns), samples, blocks, decimal, origin or Origin())
