"""The weather services' formats: how each is recognised, and what it says of its site and its times."""

import re
from dataclasses import replace
from datetime import UTC
from itertools import pairwise
from typing import Any

import numpy as np

from relialib.base.units import HOUR, MINUTE
from relialib.io.profiles.clock.zones import fixed_zone
from relialib.io.profiles.containers import Origin
from relialib.io.profiles.formats.layout import any_number, column_cells
from relialib.io.profiles.table.numerals import split_number

_PREAMBLE_SIZE = 100  # the rows, and the cells of each, in which a format is looked for
_DEGREES_PER_HOUR = 15  # of longitude
_TMY2_SITE = re.compile(r" ?\d{5} .* (-?\d+) +([NS]) +(\d+) +(\d+) +([EW]) +(\d+) +(\d+) +-?\d+ *\n ?\d{20}")
_USCRN_ROW = re.compile(r"\s*\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){18} *\n")
_LABELS = {"beginning": 0.0, "start": 0.0, "middle": 0.5, "end": 1.0}  # where a time stands in its interval


def _service(name: str, times_at: str, irradiance: str, ambient: str, power: str = "", **fields: Any) -> Origin:
    """Return a format. The usual names of each channel's column have spaces between them, and the best comes first."""
    columns = {"irradiance": irradiance.split(), "ambient": ambient.split(), "power": power.split()}
    return Origin(name, label=_LABELS[times_at], columns=columns, **fields)


TMY3 = _service("TMY3", "end", irradiance="GHI", ambient="Dry-bulb")
EPW = _service("EPW", "end", irradiance="ghi", ambient="temp_air")
USCRN = _service("USCRN", "end", irradiance="ghi", ambient="temp_air")
SAM = _service("NSRDB/SAM", "middle", irradiance="GHI gh global POA", ambient="Temperature Tdry temp")
NASA_POWER = _service("NASA POWER", "start", irradiance="ALLSKY_SFC_SW_DWN", ambient="T2M")
PVGIS = _service("PVGIS", "middle", irradiance="G(h) G(i)", ambient="T2m", power="P", zone=UTC, units={"P": "W"})
TMY2 = _service("TMY2", "start", irradiance="GHI", ambient="DryBulb", units={"DryBulb": "0.1 °C", "Wspd": "0.1 m/s"})
SOLAR_ANYWHERE = _service(
    "SolarAnywhere", "end", "GlobalHorizontalIrradianceGHIW/m2", ambient="AmbientTemperature", date_order="mdy"
)
_CAMS_UNITS = {f"{sky}{name}": "Wh/m²" for sky in ("", "Clear sky ") for name in ("TOA", "GHI", "BHI", "DHI", "BNI")}
CAMS = _service("CAMS", "start", irradiance="GHI", ambient="", zone=UTC, units=_CAMS_UNITS)
_RADIATION = "shortwave_radiation global_tilted_irradiance shortwave_radiation_instant global_tilted_irradiance_instant"
OPEN_METEO = _service("Open-Meteo", "end", irradiance=_RADIATION, ambient="temperature_2m temperature_2m_mean")


def recognise_fixed_width(text: str) -> Origin | None:
    """Return the origin of a format whose fields go by their position in the line."""
    if site := _TMY2_SITE.match(text):
        latitude = _degrees(*site.group(2, 3, 4))
        longitude = _degrees(*site.group(5, 6, 7))
        return at_site(TMY2, latitude, longitude, hours=site[1])
    return USCRN if _USCRN_ROW.match(text) else None


def recognise(rows: list[list[str]]) -> Origin:
    """Return what the first rows of a file say about it."""
    rows = [row[:_PREAMBLE_SIZE] for row in rows if row][:_PREAMBLE_SIZE]
    text = "\n".join(" ".join(row) for row in rows)
    for row, below in pairwise(rows):
        keys = [cell.lower() for cell in row]
        if "city" in keys and len(below) > len(row):  # A comma in the city's name has split it.
            city = keys.index("city")
            below = below[:city] + below[city + len(below) - len(row) :]
        if keys[0] == "location" and len(row) >= 9 and re.search("(?im)^data periods", text):
            return _epw_origin(row, text)
        if len(row) >= 6 and split_number(row[0]):  # the number of a weather station
            if re.match(r"(?i)observation ?time", " ".join(below)):
                return _at_station(SOLAR_ANYWHERE, row)
            if re.match(r"(?i)date.* time.* (etrn?|ghi) ", " ".join(below)):
                return _at_station(TMY3, row)
        stated = dict(zip(keys, below, strict=False))
        latitude = stated.get("latitude", stated.get("lat"))
        longitude = stated.get("longitude", stated.get("lon"))
        hours = stated.get("time zone", stated.get("tz"))
        if "utc_offset_seconds" in stated:
            return at_site(OPEN_METEO, latitude, longitude, any_number(stated["utc_offset_seconds"]) / HOUR)
        if latitude and longitude and hours and re.search(r"(?i)\bmonth\b", text):
            return at_site(SAM if _has_minutes(rows) else replace(SAM, label=0), latitude, longitude, hours)
    return _recognise_by_words(text)


def at_site(origin: Origin, latitude: object, longitude: object, hours: object = None) -> Origin:
    """Return a format's origin with a site [°] and its `hours` ahead of UTC. What makes no sense is left out."""
    origin = replace(origin, zone=fixed_zone(any_number(hours) * HOUR) or origin.zone)
    north, east = any_number(latitude), any_number(longitude)
    return replace(origin, latitude=north, longitude=east) if abs(north) <= 90 and abs(east) <= 360 else origin


def nasa_origin(latitude: object, longitude: object, solar_time: bool, units: dict[str, str]) -> Origin:
    """Return the origin of NASA POWER data, whose local solar time is that of the nearest 15° meridian."""
    hours = np.round(any_number(longitude) / _DEGREES_PER_HOUR) if solar_time else 0
    units = {name: unit.replace("MJ/hr", "MJ/m^2/hr") for name, unit in units.items()}  # as its community AG writes it
    return at_site(replace(NASA_POWER, units=units), latitude, longitude, hours)


def pvgis_origin(offset: float) -> Origin:
    """Return the origin of PVGIS data, whose irradiance is that of an instant `offset` hours after each time."""
    return replace(PVGIS, delay=round(np.nan_to_num(offset) * 60) * MINUTE)


def _recognise_by_words(text: str) -> Origin:
    """Return the origin of a file whose preamble is free text."""
    latitude = _number_after("latitude|lat", text)
    longitude = _number_after("longitude|lon|long", text)
    if re.search(r"(?im)^\W*observation period\b", text):
        # True solar time is taken as mean solar time, 4 min ahead for each degree. They differ by up to 16 min.
        is_solar = re.search(r"(?i)time reference: true solar", text)
        return at_site(CAMS, latitude, longitude, hours=np.round(longitude * 4) / 60 if is_solar else 0)
    if re.search("(?i)nasa/power|-begin header-", text):
        units = dict(re.findall(r"(?m)^(\w+)\s.*\(([^()]*)\)\s*$", text))
        return nasa_origin(latitude, longitude, solar_time=not re.search(r"(?i)\bin utc\b", text), units=units)
    if re.search(r"(?im)^time.* (g[bd]?\([hi]\)|t2m)", text) and re.search(r"(?i)decimal degrees|\d{8}:\d{4}", text):
        return at_site(pvgis_origin(_number_after("irradiance time offset", text)), latitude, longitude)
    is_campbell = text.startswith("TOA5")  # These loggers write the time at the end of each interval.
    return at_site(Origin(label=1 if is_campbell else 0), latitude, longitude)


def _number_after(name: str, text: str) -> float:
    """Return the number that follows a name in a preamble, negative if it is marked as south or west, or NaN."""
    text = re.sub(r"(?i)\b(lat\w*)[ ,/]+(lon\w*)[\s:=]+(\S+?)[,;/]? +", r"\1 \3 \2 ", text)  # as in "Lat, Lon: 1, 2"
    match = re.search(rf"(?i)\b(?:{name})\b( ?\([^)]*\))?[\s:=]+(-?\d+(?:[.,]\d+)?)(°? ?[sw]\b)?", text)
    if not match:
        return np.nan
    brackets, number, south_or_west = match.groups(default="")
    is_negative = south_or_west or re.search(r"(?i)\b(s|w|south|west)\)", brackets)
    return -abs(any_number(number)) if is_negative else any_number(number)


def _degrees(direction: str, degrees: str, minutes: str) -> float:
    """Return a latitude or longitude [°], negative to the south and the west."""
    angle = int(degrees) + int(minutes) / 60
    return angle if direction in "NE" else -angle


def _at_station(origin: Origin, row: list[str]) -> Origin:
    """Return an origin with what a first row like TMY3's says: a number and names, then the zone and the site."""
    if stated := re.search(rf"(?i)({'|'.join(_LABELS)}) of period", " ".join(row)):
        origin = replace(origin, label=_LABELS[stated[1].lower()])
    for hours, latitude, longitude in zip(row[2:], row[3:], row[4:], strict=False):
        if all(map(split_number, (hours, latitude, longitude))) and fixed_zone(any_number(hours) * HOUR):
            return at_site(origin, latitude, longitude, hours)
    return origin


def _has_minutes(rows: list[list[str]]) -> bool:
    """Return whether a SAM file's times are instants. Those of hourly files without minutes start their hour."""
    columns = [column for row in rows for column, cell in enumerate(row) if cell.lower() == "minute"]
    return bool(columns) and any(any_number(cell) > 0 for cell in column_cells(rows[-12:], columns[0]))


def _epw_origin(location: list[str], text: str) -> Origin:
    """Return the origin of an EPW file, from its LOCATION row."""
    # The last numbers are the site, the zone and usually the height. A comma in a name moves them on from cell 6.
    end = max((position for position, cell in enumerate(location, 1) if split_number(cell)), default=0)
    sites = [location[first : first + 3] for first in (max(end - 4, 6), max(end - 3, 6))]
    plausible = [site for site in sites if _zone_suits(longitude=site[1], hours=site[2])]
    origin = at_site(EPW, *(plausible or sites)[0])
    offset = _number_after("irradiance time offset", text)  # Only PVGIS writes one.
    if np.isnan(offset):
        return origin
    return replace(origin, zone=UTC, label=PVGIS.label, delay=pvgis_origin(offset).delay)


def _zone_suits(longitude: str, hours: str) -> bool:
    """Return whether a time zone is within four hours of the solar time at a longitude."""
    difference = any_number(hours) - any_number(longitude) / _DEGREES_PER_HOUR
    return abs((difference + 12) % 24 - 12) < 4
