"""The weather services' formats: how each is recognised, and what it says of its site and its times."""

import io
import re
import warnings
from dataclasses import replace
from datetime import UTC
from itertools import pairwise

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.units import HOUR
from relialib.mission.readers.clock.dates import COMMON_YEAR
from relialib.mission.readers.clock.zones import fixed_zone
from relialib.mission.readers.formats.in_memory import frame_table
from relialib.mission.readers.formats.layout import split_line
from relialib.mission.readers.records import Origin, Table
from relialib.mission.readers.table.numerals import split_number, to_number

_EPW_FIELDS = 35
_PREAMBLE_ROWS = 80
_PVLIB_FAILURES = (ValueError, LookupError, TypeError, AttributeError, OverflowError)


def _usual(name: str, label: float, irradiance: str, ambient: str, power: str = "") -> Origin:
    columns = {"irradiance": irradiance.split(), "ambient": ambient.split(), "power": power.split()}
    return Origin(name, label=label, columns=columns)


TMY3 = _usual("TMY3", 1, "GHI", "Dry-bulb")
EPW = _usual("EPW", 1, "ghi", "temp_air")
SAM = _usual("NSRDB/SAM", 0.5, "GHI gh global POA", "Temperature Tdry temp")
PVGIS = replace(_usual("PVGIS", 0.5, "G(h) G(i)", "T2m", "P"), zone=UTC, units={"P": "W"})
NASA_POWER = _usual("NASA POWER", 0, "ALLSKY_SFC_SW_DWN", "T2M")
OPEN_METEO = _usual(
    "Open-Meteo",
    1,
    "shortwave_radiation global_tilted_irradiance shortwave_radiation_instant global_tilted_irradiance_instant",
    "temperature_2m temperature_2m_mean",
)


def at_site(origin: Origin, latitude: object, longitude: object, hours: object = None) -> Origin:
    """Return a format's origin with those of a site's values that make sense."""
    north, east, ahead = (_number(value) for value in (latitude, longitude, hours))
    origin = replace(origin, zone=fixed_zone(ahead * HOUR) or origin.zone)
    return replace(origin, latitude=north, longitude=east) if abs(north) <= 90 and abs(east) <= 360 else origin


def nasa_origin(latitude: object, longitude: object, solar_time: bool, units: dict[str, str]) -> Origin:
    """Return the origin of NASA POWER data, whose local solar time is that of the nearest 15° meridian."""
    hours = np.round(_number(longitude) / 15) if solar_time else 0
    units = {name: unit.replace("MJ/hr", "MJ/m^2/hr") for name, unit in units.items()}  # as its community AG writes it
    return at_site(replace(NASA_POWER, units=units), latitude, longitude, hours)


def _number(value: object) -> float:
    text = str(value)
    return to_number(text, "," if "," in text else ".")


def _stated(name: str, text: str) -> float:
    """Return the number that follows a name in a preamble, negative if it is marked as south or west."""
    text = re.sub(r"(?i)\b(lat\w*)[ ,/]+(lon\w*)[\s:=]+(\S+?)[,;/]? +", r"\1 \3 \2 ", text)  # as in "Lat, Lon: 1, 2"
    found = re.search(rf"(?i)\b(?:{name})\b( ?\([^)]*\))?[\s:=]+(-?\d+(?:[.,]\d+)?)(°? ?[sw]\b)?", text)
    if not found:
        return np.nan
    mirrored = found[3] or re.search(r"(?i)\b(s|w|south|west)\)", found[1] or "")
    return -abs(_number(found[2])) if mirrored else _number(found[2])


def recognise(rows: list[list[str]]) -> Origin:
    """Return what the first rows of a file say about it."""
    rows = [row[:100] for row in rows if row][:_PREAMBLE_ROWS]
    text = "\n".join(" ".join(row) for row in rows)
    for row, below in pairwise(rows):
        stated = dict(zip((cell.lower() for cell in row), below, strict=False))
        site: tuple[object, object] = (
            stated.get("latitude", stated.get("lat")),
            stated.get("longitude", stated.get("lon")),
        )
        if row[0].lower() == "location" and len(row) >= 9 and re.search("(?im)^data periods", text):
            return _epw_origin(row, text)
        if len(row) == 7 and split_number(row[0]) and re.search(r"(?im)^date.* time.* etrn? ", text):
            return at_site(TMY3, row[4], row[5], row[3])
        if "utc_offset_seconds" in stated:
            return at_site(OPEN_METEO, *site, _number(stated["utc_offset_seconds"]) / HOUR)
        if all(site) and (hours := stated.get("time zone", stated.get("tz"))) and re.search(r"(?i)\bmonth\b", text):
            return at_site(SAM if _has_minutes(rows) else replace(SAM, label=0), *site, hours)
    site = _stated("latitude|lat", text), _stated("longitude|lon|long", text)
    if re.search("(?i)nasa/power|-begin header-", text):
        units = dict(re.findall(r"(?m)^(\w+)\s.*\(([^()]*)\)\s*$", text))
        return nasa_origin(*site, not re.search(r"(?i)\bin utc\b", text), units)
    if re.search(r"(?im)^time.* (g[bd]?\([hi]\)|t2m)", text) and re.search(r"(?i)decimal degrees|\d{8}:\d{4}", text):
        return at_site(pvgis_origin(_stated("irradiance time offset", text)), *site)
    return at_site(Origin(label=1 if text.startswith("TOA5") else 0), *site)  # Campbell loggers stamp each end.


def _has_minutes(rows: list[list[str]]) -> bool:
    """Return whether a SAM file's times are instants. Those of hourly files without minutes start their hour."""
    at = next((at for row in rows for at, cell in enumerate(row) if cell.lower() == "minute"), None)
    return at is not None and any(_number(row[at]) > 0 for row in rows[-12:] if at < len(row))


def pvgis_origin(offset: float) -> Origin:
    """Return the origin of PVGIS data, whose irradiance is that of an instant `offset` hours after each time."""
    return replace(PVGIS, delay=round(np.nan_to_num(offset) * 60) * 60.0)


def _epw_origin(location: list[str], text: str) -> Origin:
    origin = at_site(EPW, *location[6:9])
    if np.isnan(offset := _stated("irradiance time offset", text)):
        return origin
    return replace(origin, zone=UTC, label=PVGIS.label, delay=pvgis_origin(offset).delay)  # written by PVGIS


def read_with_pvlib(text: str, delimiter: str, origin: Origin) -> Table | None:
    """Return the table as pvlib reads it, or None for a file that it has no reader for or that was saved anew."""
    if origin.format not in (EPW.format, TMY3.format, SAM.format, PVGIS.format):
        return None
    from pvlib import iotools

    if origin.format == EPW.format:
        return _epw_table(text, delimiter, origin)
    try:
        with warnings.catch_warnings(action="ignore"):
            if origin.format == TMY3.format:
                frame, _ = iotools.read_tmy3(io.StringIO(text), map_variables=False)
            elif origin.format == SAM.format:
                frame, _ = iotools.read_nsrdb_psm4(io.StringIO(text), map_variables=False)
            elif "month,year" in text:
                frame, _ = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), "csv", map_variables=False)
            else:
                frame, _ = iotools.read_pvgis_hourly(io.StringIO(text), "csv", map_variables=False)
    except _PVLIB_FAILURES:
        return None
    rows = [at + 1 for at, line in enumerate(text.split("\n")) if re.match(r"\d{4},|\d+/|\d{8}:", line)]
    whole = len(frame) == len(rows) and frame.index.is_unique  # pvlib stops at an empty row, and moves 29 February.
    return _weather_table(frame, rows, origin) if whole else None


def _epw_table(text: str, delimiter: str, origin: Origin) -> Table:
    from pvlib.iotools import read_epw

    lines = {at + 1: split_line(line, delimiter) for at, line in enumerate(text.split("\n"))}
    data = {row: cells for row, cells in lines.items() if len(cells) > 13 and all(map(str.isdecimal, cells[:4]))}
    for cells in data.values():  # Some generators write the year as 0.
        cells[0] = cells[0] if int(cells[0]) > 1000 else str(COMMON_YEAR)
    tidied = [
        ",".join([*(cell.replace(",", ".") for cell in cells), *[""] * _EPW_FIELDS][:_EPW_FIELDS])
        for cells in data.values()
    ]
    try:  # The site is known already, so pvlib gets a blank preamble.
        frame, _ = read_epw(io.StringIO("\n".join(["LOCATION,,,,,,0,0,0,0", *["," * (_EPW_FIELDS - 1)] * 7, *tidied])))
        minutes = frame["minute"].astype(float)
    except _PVLIB_FAILURES as error:
        raise InputError(f"An EPW row has no valid date and hour: {str(error).splitlines()[0][:80]}") from None
    hourly = minutes.nunique() == 1 or frame.index.is_unique
    frame.index += pd.Timedelta(hours=1) if hourly else pd.to_timedelta(minutes.replace(0, 60).to_numpy(), "min")
    return _weather_table(frame, list(data), origin)


def _weather_table(frame: pd.DataFrame, rows: list[int], origin: Origin) -> Table:
    return frame_table(frame.tz_localize(None).rename_axis("time"), origin, rows)
