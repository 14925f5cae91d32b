"""The tables of weather services' files, as pvlib reads them."""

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
from relialib.io.profiles.formats import providers
from relialib.io.profiles.formats.in_memory import frame_table
from relialib.io.profiles.formats.layout import split_line
from relialib.io.profiles.records import Origin, Table

_EPW_FIELDS = 35
_FAILURES = (ValueError, LookupError, TypeError, AttributeError, OverflowError)
_USCRN_ERRONEOUS = 3


def read_with_pvlib(text: str, delimiter: str, origin: Origin) -> Table | None:
    """Return the table as pvlib reads it, or None for a file that it has no reader for or that was saved anew."""
    own = {providers.EPW.format: _epw, providers.TMY2.format: _tmy2, providers.USCRN.format: _uscrn}
    try:
        with warnings.catch_warnings(action="ignore"):
            if origin.format in own:
                return own[origin.format](text, delimiter, origin)
            frame = _delimited(text, origin)
    except _FAILURES as error:
        if origin.format not in own:
            return None
        cause = str(error).partition("\n")[0][:80]
        raise InputError(f"A row of this {origin.format} file has no valid date, hour or value: {cause}") from None
    rows = [at + 1 for at, line in enumerate(text.split("\n")) if re.match(r"\d{4}[,-]|\d+/|\d{8}:", line)]
    # pvlib stops at an empty row, and moves 29 February.
    return (
        _table(frame, rows, origin) if frame is not None and len(frame) == len(rows) and frame.index.is_unique else None
    )


def _delimited(text: str, origin: Origin) -> pd.DataFrame | None:
    if origin.format in (providers.NASA_POWER.format, providers.OPEN_METEO.format):
        return None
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
        frame, _ = _from_file(lambda path: iotools.read_solaranywhere(path, False, "utf-8"), text)
        frame = frame.drop(columns=[name for name in frame.columns if name.startswith("ObservationTime")])
    elif "month,year" in text:
        frame, _ = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), "csv", map_variables=False)
    else:
        frame, _ = iotools.read_pvgis_hourly(io.StringIO(text), "csv", map_variables=False)
    return frame


def _epw(text: str, delimiter: str, origin: Origin) -> Table:
    from pvlib.iotools import read_epw

    lines = {at + 1: split_line(line, delimiter) for at, line in enumerate(text.split("\n"))}
    data = {row: cells for row, cells in lines.items() if len(cells) > 13 and all(map(str.isdecimal, cells[:4]))}
    for cells in data.values():  # Some generators write the year as 0.
        cells[0] = cells[0] if int(cells[0]) > 1000 else str(COMMON_YEAR)
    tidied = [
        ",".join([*(cell.replace(",", ".") for cell in cells), *[""] * _EPW_FIELDS][:_EPW_FIELDS])
        for cells in data.values()
    ]
    # The site is known already, so pvlib gets a blank preamble.
    frame, _ = read_epw(io.StringIO("\n".join(["LOCATION,,,,,,0,0,0,0", *["," * (_EPW_FIELDS - 1)] * 7, *tidied])))
    minutes = frame["minute"].to_numpy(float)
    distinct, same_hour = np.unique(minutes), frame.index[1:] == frame.index[:-1]
    if len(distinct) == 1 or not same_hour.any():
        ends = np.full(len(frame), 60.0)
    elif distinct[0] == 0 and np.all(np.diff(minutes)[same_hour] >= 0):  # Each minute then starts its interval.
        ends = minutes + distinct[1]
    else:
        ends = np.where(minutes == 0, 60, minutes)
    frame.index += pd.to_timedelta(ends, "min")
    return _table(frame, list(data), origin)


def _tmy2(text: str, _delimiter: str, origin: Origin) -> Table:
    from pvlib.iotools import read_tmy2

    # pvlib splits the first line at spaces, which a city's name may hold. The site is known already.
    data = {at + 1: f" {line.strip()}" for at, line in enumerate(text.split("\n")) if at and line.strip()}
    frame, _ = _from_file(read_tmy2, "\n".join([" 0 - - 0 N 0 0 E 0 0 0", *data.values()]))
    frame.index = frame.index.map(lambda time: time.replace(year=COMMON_YEAR))
    return _table(frame[["GHI", "DNI", "DHI", "DryBulb", "Wspd"]], list(data), origin)


def _uscrn(text: str, _delimiter: str, origin: Origin) -> Table:
    from pvlib.iotools import read_crn

    data = {at + 1: line for at, line in enumerate(text.split("\n")) if line.strip()}
    frame = read_crn(io.StringIO("\n".join(data.values())))
    first = frame.iloc[0]
    local = pd.to_datetime(f"{first['LST_DATE']}{first['LST_TIME']:04d}", format="%Y%m%d%H%M", utc=True)
    ahead = local - frame.index[0]
    origin = providers.at_site(origin, first["latitude"], first["longitude"], ahead.total_seconds() / HOUR)
    frame["ghi"] = frame["ghi"].mask(frame["ghi_flag"] == _USCRN_ERRONEOUS)
    frame.index += ahead
    return _table(frame[["ghi", "temp_air", "SURFACE_TEMPERATURE", "wind_speed"]], list(data), origin)


def _from_file(reader: Callable[[Path], Any], text: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "weather")).write_text(text, encoding="utf-8")
        return reader(path)


def _table(frame: pd.DataFrame, rows: list[int], origin: Origin) -> Table:
    return frame_table(frame.tz_localize(None).rename_axis("time"), origin, rows)
