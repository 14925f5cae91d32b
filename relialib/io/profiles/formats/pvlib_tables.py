"""The tables of weather services' files, as pvlib reads them. It is slow to import, so each reader imports it."""

import io
import re
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.units import HOUR
from relialib.io.profiles.clock.dates import COMMON_YEAR
from relialib.io.profiles.containers import Origin, Table
from relialib.io.profiles.formats import providers
from relialib.io.profiles.formats.in_memory import frame_table
from relialib.io.profiles.formats.layout import split_line

_EPW_FIELDS = 35
_FAILURES = (ValueError, LookupError, TypeError, AttributeError, OverflowError)  # how pvlib meets a faulty file
_KEEP_THEIR_TIME_COLUMNS = (providers.TMY3.format, providers.SAM.format, providers.EPW.format)
_USCRN_ERRONEOUS = 3  # the flag of a false reading


def read_with_pvlib(text: str, delimiter: str, origin: Origin) -> Table | None:
    """Return the table as pvlib reads it. Return None if it should be read as any other table of text instead."""
    with warnings.catch_warnings(action="ignore"):
        try:
            if origin.format == providers.EPW.format:
                return _epw(text, delimiter, origin)
            if origin.format == providers.TMY2.format:
                return _tmy2(text, origin)
            if origin.format == providers.USCRN.format:
                return _uscrn(text, origin)
        except _FAILURES as error:
            cause = str(error).partition("\n")[0][:80]
            raise InputError(f"A row of this {origin.format} file has no valid date, hour or value: {cause}") from None
        if origin.format in (providers.NASA_POWER.format, providers.OPEN_METEO.format):
            return None
        try:
            frame = _csv_frame(text, origin)
        except _FAILURES:  # A spreadsheet may have saved it again, with other delimiters.
            return None
    rows = [row for row, line in enumerate(text.split("\n"), 1) if re.match(r"\d{4}[,-]|\d+/|\d{8}:", line)]
    # pvlib stops at an empty row, and moves 29 February.
    is_complete = len(frame) == len(rows) and frame.index.is_unique
    return _table(frame, rows, origin) if is_complete else None


def _csv_frame(text: str, origin: Origin) -> pd.DataFrame:
    """Return the rows of a TMY3, SAM, CAMS, SolarAnywhere or PVGIS file."""
    from pvlib import iotools

    frame: pd.DataFrame
    if origin.format == providers.TMY3.format:
        frame, _ = iotools.read_tmy3(io.StringIO(text), map_variables=False)
    elif origin.format == providers.SAM.format:
        frame, _ = iotools.read_nsrdb_psm4(io.StringIO(text), map_variables=False)
    elif origin.format == providers.CAMS.format:
        frame, _ = iotools.read_cams(io.StringIO(text), integrated=True, label="left", map_variables=False)
        frame = frame.drop(columns="Observation period")
    elif origin.format == providers.SOLAR_ANYWHERE.format:
        frame, _ = _through_file(iotools.read_solaranywhere, text, map_variables=False, encoding="utf-8")
        frame = frame.drop(columns=[name for name in frame.columns if name.startswith("ObservationTime")])
    elif "month,year" in text:
        frame, _ = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), "csv", map_variables=False)
    else:
        frame, _ = iotools.read_pvgis_hourly(io.StringIO(text), "csv", map_variables=False)
    return frame


def _epw(text: str, delimiter: str, origin: Origin) -> Table:
    """Return an EnergyPlus weather file's table, with each time at the end of its interval."""
    from pvlib.iotools import read_epw

    lines = {}
    for row, line in enumerate(text.split("\n"), 1):
        cells = [cell.replace(",", ".") for cell in split_line(line, delimiter)]
        if len(cells) > 13 and all(map(str.isdecimal, cells[:4])):  # It starts with a time, and reaches the irradiance.
            if int(cells[0]) <= 1000:  # Some generators write the year as 0.
                cells[0] = str(COMMON_YEAR)
            cells += [""] * _EPW_FIELDS
            lines[row] = ",".join(cells[:_EPW_FIELDS])
    blank_preamble = ["LOCATION,,,,,,0,0,0,0"] + ["," * (_EPW_FIELDS - 1)] * 7  # The site is known already.
    frame, _ = read_epw(io.StringIO("\n".join([*blank_preamble, *lines.values()])))

    # pvlib gives each row the start of its hour, whatever its minute.
    minutes = frame["minute"].to_numpy(float)
    distinct = np.unique(minutes)
    same_hour = frame.index[1:] == frame.index[:-1]
    if len(distinct) == 1 or not same_hour.any():
        ends = np.full(len(frame), 60.0)
    elif distinct[0] == 0 and np.all(np.diff(minutes)[same_hour] >= 0):  # Each minute then starts its interval.
        ends = minutes + distinct[1]
    else:
        ends = np.where(minutes == 0, 60, minutes)
    frame.index += pd.to_timedelta(ends, "min")
    return _table(frame, list(lines), origin)


def _tmy2(text: str, origin: Origin) -> Table:
    """Return a TMY2 file's table, with all its months in one year."""
    from pvlib.iotools import read_tmy2

    lines = {row: f" {line.strip()}" for row, line in enumerate(text.split("\n")[1:], 2) if line.strip()}
    # pvlib splits the first line at spaces, which a city's name may hold. The site is known already.
    frame, _ = _through_file(read_tmy2, "\n".join([" 0 - - 0 N 0 0 E 0 0 0", *lines.values()]))
    frame.index = frame.index.map(lambda time: time.replace(year=COMMON_YEAR))
    return _table(frame[["GHI", "DNI", "DHI", "DryBulb", "Wspd"]], list(lines), origin)


def _uscrn(text: str, origin: Origin) -> Table:
    """Return the table of a U.S. Climate Reference Network file, in local standard time."""
    from pvlib.iotools import read_crn

    # pvlib takes each field from its place in the line, which padding would move.
    lines = {row: line.strip() for row, line in enumerate(text.split("\n"), 1) if line.strip()}
    frame = read_crn(io.StringIO("\n".join(lines.values())))
    first = frame.iloc[0]
    local = pd.to_datetime(f"{first['LST_DATE']}{first['LST_TIME']:04d}", format="%Y%m%d%H%M", utc=True)
    ahead_of_utc = local - frame.index[0]
    origin = providers.at_site(origin, first["latitude"], first["longitude"], ahead_of_utc.total_seconds() / HOUR)
    frame["ghi"] = frame["ghi"].mask(frame["ghi_flag"] == _USCRN_ERRONEOUS)
    frame.index += ahead_of_utc
    return _table(frame[["ghi", "temp_air", "SURFACE_TEMPERATURE", "wind_speed"]], list(lines), origin)


def _through_file(reader: Callable[..., Any], text: str, **options: object) -> Any:
    """Return what a reader that takes only a path makes of a text."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "weather")
        path.write_text(text, encoding="utf-8")
        return reader(path, **options)


def _table(frame: pd.DataFrame, rows: list[int], origin: Origin) -> Table:
    """Return pvlib's frame as a table, with the file's row numbers. The origin holds the time zone."""
    frame = frame.tz_localize(None).rename_axis("time")
    if origin.format in _KEEP_THEIR_TIME_COLUMNS:  # The joined time goes last, so that a column's number is the file's.
        frame = frame.assign(time=frame.index).reset_index(drop=True)
    return frame_table(frame, origin, rows)
