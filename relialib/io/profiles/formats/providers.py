"""The weather services' formats: how each is recognised, and what it says of its site and its times."""

import re
from dataclasses import replace
from datetime import UTC
from itertools import pairwise

import numpy as np

from relialib.base.units import HOUR
from relialib.io.profiles.clock.zones import fixed_zone
from relialib.io.profiles.records import Origin
from relialib.io.profiles.table.numerals import split_number, to_number

_PREAMBLE_ROWS = 100
_TMY2_SITE = re.compile(r" ?\d{5} .* (-?\d+) +([NS]) +(\d+) +(\d+) +([EW]) +(\d+) +(\d+) +-?\d+ *\n ?\d{20}")
_USCRN_ROW = re.compile(r"\s*\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){18} *\n")
_LABELS = {"beginning": 0.0, "start": 0.0, "middle": 0.5, "end": 1.0}


def _usual(name: str, label: float, irradiance: str, ambient: str, power: str = "") -> Origin:
    columns = {"irradiance": irradiance.split(), "ambient": ambient.split(), "power": power.split()}
    return Origin(name, label=label, columns=columns)


TMY3 = _usual("TMY3", 1, "GHI", "Dry-bulb")
EPW = _usual("EPW", 1, "ghi", "temp_air")
SAM = _usual("NSRDB/SAM", 0.5, "GHI gh global POA", "Temperature Tdry temp")
PVGIS = replace(_usual("PVGIS", 0.5, "G(h) G(i)", "T2m", "P"), zone=UTC, units={"P": "W"})
TMY2 = replace(_usual("TMY2", 0, "GHI", "DryBulb"), units={"DryBulb": "0.1 °C", "Wspd": "0.1 m/s"})
USCRN = _usual("USCRN", 1, "ghi", "temp_air")
SOLAR_ANYWHERE = replace(
    _usual("SolarAnywhere", 1, "GlobalHorizontalIrradianceGHIW/m2", "AmbientTemperature"), date_order="mdy"
)
CAMS = replace(
    _usual("CAMS", 0, "GHI", ""),
    zone=UTC,
    units={f"{sky}{name}": "Wh/m²" for sky in ("", "Clear sky ") for name in ("TOA", "GHI", "BHI", "DHI", "BNI")},
)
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


def recognise_fixed_width(text: str) -> Origin | None:
    """Return the origin of a format whose fields go by their position in the line."""
    if site := _TMY2_SITE.match(text):
        north, east = ((int(site[at + 1]) + int(site[at + 2]) / 60) * (1 if site[at] in "NE" else -1) for at in (2, 5))
        return at_site(TMY2, north, east, site[1])
    return USCRN if _USCRN_ROW.match(text) else None


def recognise(rows: list[list[str]]) -> Origin:
    """Return what the first rows of a file say about it."""
    rows = [row[:100] for row in rows if row][:_PREAMBLE_ROWS]
    text = "\n".join(" ".join(row) for row in rows)
    for row, below in pairwise(rows):
        keys = [cell.lower() for cell in row]
        if "city" in keys and len(below) > len(row):  # A comma in the city's name has split it.
            below = below[: keys.index("city")] + below[keys.index("city") + len(below) - len(row) :]
        stated = dict(zip(keys, below, strict=False))
        site: tuple[object, object] = (
            stated.get("latitude", stated.get("lat")),
            stated.get("longitude", stated.get("lon")),
        )
        if row[0].lower() == "location" and len(row) >= 9 and re.search("(?im)^data periods", text):
            return _epw_origin(row, text)
        if len(row) >= 6 and split_number(row[0]) and (origin := _station_origin(row, " ".join(below))):
            return origin
        if "utc_offset_seconds" in stated:
            return at_site(OPEN_METEO, *site, _number(stated["utc_offset_seconds"]) / HOUR)
        if all(site) and (hours := stated.get("time zone", stated.get("tz"))) and re.search(r"(?i)\bmonth\b", text):
            return at_site(SAM if _has_minutes(rows) else replace(SAM, label=0), *site, hours)
    site = _stated("latitude|lat", text), _stated("longitude|lon|long", text)
    if re.search(r"(?im)^\W*observation period\b", text):
        solar = re.search(r"(?i)time reference: true solar", text)  # This leaves out up to 16 min of the sun's wander.
        return at_site(CAMS, *site, np.round(site[1] * 4) / 60 if solar else 0)
    if re.search("(?i)nasa/power|-begin header-", text):
        units = dict(re.findall(r"(?m)^(\w+)\s.*\(([^()]*)\)\s*$", text))
        return nasa_origin(*site, not re.search(r"(?i)\bin utc\b", text), units)
    if re.search(r"(?im)^time.* (g[bd]?\([hi]\)|t2m)", text) and re.search(r"(?i)decimal degrees|\d{8}:\d{4}", text):
        return at_site(pvgis_origin(_stated("irradiance time offset", text)), *site)
    return at_site(Origin(label=1 if text.startswith("TOA5") else 0), *site)  # Campbell loggers stamp each end.


def _station_origin(row: list[str], header: str) -> Origin | None:
    """Return the origin of a file that starts as TMY3 does: a number and names, then the zone and the site."""
    origin = SOLAR_ANYWHERE if re.match(r"(?i)observation ?time", header) else TMY3
    if origin is TMY3 and not re.match(r"(?i)date.* time.* (etrn?|ghi) ", header):
        return None
    if stated := re.search(rf"(?i)({'|'.join(_LABELS)}) of period", " ".join(row)):
        origin = replace(origin, label=_LABELS[stated[1].lower()])
    for at in range(2, len(row) - 2):
        if all(map(split_number, row[at : at + 3])) and abs(_number(row[at])) <= 14:
            return at_site(origin, row[at + 1], row[at + 2], row[at])
    return origin


def _has_minutes(rows: list[list[str]]) -> bool:
    """Return whether a SAM file's times are instants. Those of hourly files without minutes start their hour."""
    at = next((at for row in rows for at, cell in enumerate(row) if cell.lower() == "minute"), None)
    return at is not None and any(_number(row[at]) > 0 for row in rows[-12:] if at < len(row))


def pvgis_origin(offset: float) -> Origin:
    """Return the origin of PVGIS data, whose irradiance is that of an instant `offset` hours after each time."""
    return replace(PVGIS, delay=round(np.nan_to_num(offset) * 60) * 60.0)


def _epw_origin(location: list[str], text: str) -> Origin:
    # The last numbers are the site, the zone and usually the height. A comma in a name moves them along the line.
    end = max((at + 1 for at, cell in enumerate(location) if split_number(cell)), default=0)
    sites = [location[first : first + 3] for first in (max(end - 4, 6), max(end - 3, 6))]
    near = [site for site in sites if abs((_number(site[2]) - _number(site[1]) / 15 + 12) % 24 - 12) < 4]
    origin = at_site(EPW, *(near or sites)[0])
    if np.isnan(offset := _stated("irradiance time offset", text)):
        return origin
    return replace(origin, zone=UTC, label=PVGIS.label, delay=pvgis_origin(offset).delay)  # written by PVGIS
