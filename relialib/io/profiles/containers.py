"""What passes from one stage of reading to the next.

A column of a year at 1 s takes 250 MB, so on clean data no stage holds more than one such array of its own.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray, IntArray

Mask: TypeAlias = NDArray[np.bool_]
Channels: TypeAlias = dict[str, FloatArray]
# Dates count seconds from 1970, in UTC or on a wall clock. Elapsed times have no date.
Clock: TypeAlias = Literal["utc", "wall", "elapsed"]
EPOCH = datetime(1970, 1, 1)


@dataclass
class Log:
    """The sentences that the profile will carry."""

    repairs: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)  # column names, by the further channel that each looks like
    guessed: set[str] = field(default_factory=set)  # the channels whose column only may be one


@dataclass(frozen=True)
class Origin:
    """What a file's format and preamble say about its table."""

    format: str = ""
    latitude: float | None = None
    longitude: float | None = None
    zone: tzinfo | None = None
    label: float = 0.0  # where a time stands in its interval: 0 at the start, 1 at the end
    delay: float = 0.0  # s, to add to each time
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # each channel's usual names, best first
    units: Mapping[str, str] = field(default_factory=dict)  # by column name
    date_order: str | None = None  # of dates with slashes
    preamble: Sequence[str] = ()  # the lines above the header


@dataclass(frozen=True)
class Table:
    """Named columns whose cells are not read yet."""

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
    rows: IntArray
    channels: Channels
    clock: Clock
    origin: Origin
    durations: FloatArray | None = None  # s, where each row is a segment that holds its values for so long

    def take(self, index: IntArray | Mask | slice) -> Self:
        """Return some of the rows."""
        channels = {name: values[index] for name, values in self.channels.items()}
        durations = None if self.durations is None else self.durations[index]
        return replace(self, times=self.times[index], rows=self.rows[index], channels=channels, durations=durations)

    def when(self, time: float) -> str:
        """Return a time as a message gives it."""
        if self.clock == "elapsed":
            return f"{time:.10g} s"
        return f"{self.date(round(time)).replace(tzinfo=None)}".removesuffix(":00")

    def where(self, index: int) -> str:
        """Return a row and its time."""
        return f"row {self.rows[index]} ({self.when(self.times[index])})"

    def date(self, time: float) -> datetime:
        """Return the date of a time, with its zone if that is known."""
        date = EPOCH + timedelta(seconds=float(time))
        return date.replace(tzinfo=UTC).astimezone(self.origin.zone or UTC) if self.clock == "utc" else date


class Growing:
    """A column that arrives in blocks. Joining them at the end would hold it twice."""

    def __init__(self, kind: type = float) -> None:
        self._room: NDArray[Any] = np.empty(0, kind)
        self._length = 0

    def add(self, values: NDArray[Any]) -> None:
        """Append a block."""
        begin, self._length = self._length, self._length + len(values)
        if self._length > len(self._room):  # Room takes no memory until it is written to.
            earlier, self._room = self._room[:begin], np.empty(2 * self._length, self._room.dtype)
            self._room[:begin] = earlier
        self._room[begin : self._length] = values

    def finish(self) -> NDArray[Any]:
        """Return all values, and let go of them."""
        values, self._room = self._room, np.empty(0, self._room.dtype)
        values.resize(self._length, refcheck=False)
        return values


def line_ends(content: bytes) -> int:
    """Return how many lines end in some bytes, several times as quickly as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n")))


def require_one_clock(parts: list[Readings]) -> None:
    """Refuse files whose times cannot be compared."""
    if len({part.clock for part in parts}) > 1:
        raise InputError(
            f"The files' times differ in kind. All need dates, and {option('timezone')} if only some name a zone."
        )


def holds_bytes(cells: pd.Series) -> bool:
    """Return whether a column came as bytes. pandas 3 keeps them in one array, and pandas 2 as objects."""
    return len(cells) > 0 and isinstance(cells.iloc[0], bytes) and pd.api.types.infer_dtype(cells) == "bytes"


def cell_texts(cells: pd.Series) -> list[str]:
    """Return the cells of a text column."""
    if holds_bytes(cells):
        return [cell.decode(errors="replace") for cell in cells.tolist()]
    return list(map(str, cells.tolist()))


def counted(number: float, noun: str) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def usual_step(times: FloatArray) -> float:
    """Return the median time between rows that differ in time [s], or NaN if none do."""
    steps = np.diff(times)
    np.abs(steps, out=steps)
    if not (differing := np.count_nonzero(steps > 0)):
        return np.nan
    middle = np.count_nonzero(steps == 0) + (differing - 1) // 2
    if not (steps == steps[middle]).all():  # Even steps need no sorting.
        steps.partition(middle)
    return float(steps[middle])


def runs(mask: Mask) -> tuple[IntArray, IntArray]:
    """Return where each stretch of true values begins, and the index after its end."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def spanned(begins: IntArray, ends: IntArray, length: int) -> Mask:
    """Return the mask whose runs these are."""
    if len(begins) == 0:
        return np.zeros(length, bool)
    edges = np.zeros(length + 1, np.int8)
    edges[begins] += 1
    edges[ends] -= 1
    return np.cumsum(edges[:-1], dtype=np.int8) > 0
