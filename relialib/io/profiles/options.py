"""What a user can say about a file that the file does not say itself."""

from typing import Literal

from pydantic import Field

from relialib.base.settings import Positive, Settings, Several


class ReadOptions(Settings):
    """How to read a profile's files. Each option settles one kind of ambiguity.

    These are the keyword arguments of `read_profile`, and keys of a study's `[profile]` section.

    Examples
    --------
    >>> ReadOptions(columns={"ambient": "Temp 2"}, units={"power": "kW"}).max_missing
    0.1
    """

    columns: dict[str, str] = Field(default_factory=dict)
    """The column that holds each channel, or `time`."""
    channels: Several[str] = ()
    """Further channels to look for by their usual names, such as "reactive_power"."""
    units: dict[str, str] = Field(default_factory=dict)
    """The unit of each channel, or of `time`, where the header has none or an unknown one."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where continuity cannot settle it."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers cannot settle it."""
    step: Positive | None = None
    """The time between rows of a table without times, or the step to resample uneven times to [s]."""
    timezone: str | None = None
    """The zone of times that name none, such as "Europe/Copenhagen" or "UTC"."""
    sheet: str | None = None
    """The sheet of a workbook, or the variable of a MATLAB file."""
    where: dict[str, str | int] = Field(default_factory=dict)
    """Keep only the rows that have these values, by column, where a table holds several devices."""
    encoding: str | None = None
    """The encoding of a text whose names come out garbled, such as "cp1251" or "gbk"."""
    max_missing: float = Field(0.1, ge=0, le=1)
    """The largest share of a channel that may be filled in."""
    gaps: Literal["hold", "zero"] | None = None
    """What a gap means: "hold" in a log that is written on change, "zero" if the converter stood still."""
