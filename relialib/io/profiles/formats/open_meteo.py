"""Open-Meteo's tables, whose times mean different things in each."""

import re
from dataclasses import replace

import numpy as np

from relialib.base.units import DAY, HOUR
from relialib.io.profiles.clock.stamps import split_stamp
from relialib.io.profiles.containers import Table
from relialib.io.profiles.formats.providers import OPEN_METEO
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.columns import columns_called


def longest_section(text: str) -> str:
    """Return the longest of the current, hourly and daily tables. Empty lines keep its row numbers."""
    longest = max(re.split(r"(?im)^(?=\W?time\b)", text), key=lambda section: section.count("\n"))
    return "\n" * text[: text.index(longest)].count("\n") + longest


def with_meaning_of_times(table: Table, options: ReadOptions) -> Table:
    """Return an Open-Meteo table with the place of each time in its interval, and any other table as it is.

    A date starts its day. An `_instant` radiation is that at its time, and any other the mean of the interval before.
    """
    if table.origin.format != OPEN_METEO.format:
        return table
    if any(_are_days(table.samples[column]) for column in columns_called(table.names, "time")):
        return replace(table, origin=replace(table.origin, label=0.0))
    if "_instant" in _radiation_name(table, options):
        return replace(table, origin=replace(table.origin, label=0.5))
    return table


def _are_days(times: list[str]) -> bool:
    """Return whether stamps share one time of day, or Unix times are a day apart but for daylight saving."""
    if all(time.isdecimal() and len(time) > len("20240630") for time in times):
        return bool(np.all(np.diff(np.array(times, dtype=float)) >= DAY - HOUR))
    return len({split_stamp(time)[1] for time in times}) == 1


def _radiation_name(table: Table, options: ReadOptions) -> str:
    """Return the name of the column that the irradiance will come from, or nothing."""
    named = options.columns.get("irradiance")
    for name in [named] if named else OPEN_METEO.columns["irradiance"]:
        if columns := columns_called(table.names, name):
            return table.names[columns[0]]
    # With several weather models, each name ends with its model's.
    return "" if named else next((name for name in table.names if name.startswith(("shortwave", "global"))), "")
