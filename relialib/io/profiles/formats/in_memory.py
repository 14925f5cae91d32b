"""Tables that are in memory already: a DataFrame, a Series, a mapping of arrays or an array."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.io.profiles.containers import Origin, Table
from relialib.io.profiles.table.numerals import decimal_mark
from relialib.mission.profile import require_size

_SAMPLE_ROWS = 200


def as_frame(source: Any) -> pd.DataFrame:
    """Return data as a DataFrame. The columns of an array are called 1, 2 and so on."""
    if isinstance(source, pd.DataFrame):
        return source
    try:
        if isinstance(source, pd.Series):
            return source.to_frame(source.name or "1")
        if isinstance(source, Mapping):
            return pd.DataFrame(dict(source))
        frame = pd.DataFrame(source if isinstance(source, np.ndarray) else list(source))
    except (ValueError, TypeError) as error:
        raise InputError(f"It is no table of equally long columns: {error}.") from None
    return frame.rename(columns=lambda name: str(name + 1) if isinstance(name, int) else name)


def frame_table(frame: pd.DataFrame, origin: Origin | None = None, rows: Sequence[int] | None = None) -> Table:
    """Return a DataFrame as a table. An index of times, or with a name, is its first column."""
    require_size(len(frame), "The table")
    names = [str(name) for name in frame.columns]
    columns = [cells for _, cells in frame.items()]
    index = frame.index.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame.index
    if index.nlevels == 1 and (index.name or index.dtype.kind not in "iu"):  # Unnamed integers only count the rows.
        names.insert(0, str(index.name or "time"))
        columns.insert(0, index.to_series())
    for position, cells in enumerate(columns):
        if cells.dtype.kind == "m":  # timedelta
            names[position] = "time (s)"
            columns[position] = cells.dt.total_seconds()
    samples = [[str(cell) for cell in cells.iloc[:_SAMPLE_ROWS].dropna()] for cells in columns]
    texts = [cell for sample, cells in zip(samples, columns, strict=True) if cells.dtype.kind == "O" for cell in sample]
    row_numbers = pd.RangeIndex(len(frame)) if rows is None else pd.Index(rows)

    def blocks(numbers: list[int], stamps: list[int]) -> Iterator[pd.DataFrame]:
        yield pd.DataFrame({column: columns[column].set_axis(row_numbers) for column in numbers + stamps}, copy=False)

    return Table(
        names, [""] * len(names), samples, blocks, decimal=decimal_mark(texts) or ".", origin=origin or Origin()
    )
