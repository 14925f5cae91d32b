"""The containers that pass from one stage of reading to the next: a `Table`, then `Readings`, beside a `Log`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal, Self, TypeAlias

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray, IntArray
from relialib.io.profiles.arrays import Mask

Channels: TypeAlias = dict[str, FloatArray]
# Dates count seconds from 1970, in UTC or on a wall clock, which may have daylight saving. Elapsed times have no date.
Clock: TypeAlias = Literal["utc", "wall", "elapsed"]
EPOCH = datetime(1970, 1, 1)


@dataclass
class Log:
    """What the reader has to tell the user. The profile will carry it."""

    repairs: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)  # column names, by the further channel that each looks like
    guessed: set[str] = field(default_factory=set)  # the channels whose column is only a guess


@dataclass(frozen=True)
class Origin:
    """What a file's format, and the lines above its header, say about its table."""

    format: str = ""  # a weather service's name, or nothing for a plain table
    latitude: float | None = None
    longitude: float | None = None
    zone: tzinfo | None = None
    label: float = 0.0  # where a time stands in its interval: 0 at the start, 1 at the end
    delay: float = 0.0  # s, to add to each time
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # each channel's usual names, best first
    units: Mapping[str, str] = field(default_factory=dict)  # by column name
    date_order: str | None = None  # of dates with slashes
    preamble: Sequence[str] = ()  # the lines above the header
    wind_height: float | None = None  # m
    in_plane: bool | None = None  # whether the irradiance is that on a tilted array, if the file tells
    step: float | None = None  # s, from row to row, where the lines above the data state it


@dataclass(frozen=True)
class Table:
    """Named columns whose cells are not read yet. The stages refer to a column by its position, from 0."""

    names: list[str]
    units: list[str]  # from a row of their own
    samples: list[list[str]]  # the first filled cells of each column
    # Given the positions of number and text columns, yields them in pieces that are indexed by row.
    # Time stamps may come as bytes, which `cell_texts` reads.
    blocks: Callable[[list[int], list[int]], Iterator[pd.DataFrame]]
    decimal: str | None = "."
    origin: Origin = field(default_factory=Origin)
    decimal_assumed: bool = False  # whether its points could also be thousands marks
    doubts: Sequence[str] = ()  # warnings about its layout


@dataclass(frozen=True)
class Readings:
    """Channels in our units at the times of their rows, with NaN where a value is missing."""

    times: FloatArray  # s
    rows: IntArray  # each one's number in its file
    channels: Channels
    clock: Clock
    origin: Origin
    durations: FloatArray | None = None  # s, where each row is a segment that holds its values for so long

    @property
    def dated(self) -> bool:
        """Whether the times have dates, as a logger's do. A simulation's only count from its start."""
        return self.clock != "elapsed"

    def has_values(self) -> Mask:
        """Return which rows have a value in some channel."""
        return np.asarray(np.any([np.isfinite(values) for values in self.channels.values()], axis=0))

    def take(self, index: IntArray | Mask | slice) -> Self:
        """Return some of the rows."""
        channels = {name: values[index] for name, values in self.channels.items()}
        durations = None if self.durations is None else self.durations[index]
        return replace(self, times=self.times[index], rows=self.rows[index], channels=channels, durations=durations)

    def when(self, time: float) -> str:
        """Return a time as a message gives it."""
        if not self.dated:
            return f"{time:.10g} s"
        return f"{self.date(round(time)).replace(tzinfo=None)}".removesuffix(":00")

    def where(self, index: int) -> str:
        """Return a row and its time as a message gives them."""
        return f"row {self.rows[index]} ({self.when(self.times[index])})"

    def date(self, time: float) -> datetime:
        """Return the date of a time, with its zone if that is known."""
        date = EPOCH + timedelta(seconds=float(time))
        return date.replace(tzinfo=UTC).astimezone(self.origin.zone or UTC) if self.clock == "utc" else date


def require_one_clock(parts: list[Readings]) -> None:
    """Refuse files whose times cannot be compared."""
    if len({part.clock for part in parts}) > 1:
        raise InputError(
            f"The files' times differ in kind. All need dates, and {option('timezone')} if only some name a zone."
        )


def holds_bytes(cells: pd.Series) -> bool:
    """Return whether a table's column came as bytes. pandas 3 keeps them in one array, and pandas 2 as objects."""
    return len(cells) > 0 and isinstance(cells.iloc[0], bytes) and pd.api.types.infer_dtype(cells) == "bytes"


def cell_texts(cells: pd.Series) -> list[str]:
    """Return the cells of a table's text column."""
    if holds_bytes(cells):
        return [cell.decode(errors="replace") for cell in cells.tolist()]
    return list(map(str, cells.tolist()))
