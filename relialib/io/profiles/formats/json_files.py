"""The JSON that PVGIS, NASA POWER and Open-Meteo return, and plain JSON tables."""

import io
import json
from dataclasses import replace
from typing import Any

import pandas as pd

from relialib.base.errors import InputError
from relialib.base.units import HOUR
from relialib.io.profiles.containers import Table
from relialib.io.profiles.formats.in_memory import as_frame, frame_table
from relialib.io.profiles.formats.providers import OPEN_METEO, at_site, nasa_origin, pvgis_origin


def json_table(text: str) -> Table:
    """Return the table in a JSON text."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"It is not valid JSON: {error}. Download it again.") from None
    if isinstance(content, list) and len(content) == 1:
        content = content[0]
    try:
        match content:
            case {"outputs": _}:
                return _pvgis(content, text)
            case {"utc_offset_seconds": _}:
                return _open_meteo(content)
            case {"geometry": _}:
                return _nasa_power(content)
        return frame_table(as_frame(content))
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        message = "This JSON is no time series of PVGIS, NASA POWER or Open-Meteo, nor a list of rows. Save it as CSV."
        raise InputError(message) from None


def _pvgis(content: dict[str, Any], text: str) -> Table:
    """Return PVGIS's typical year or hourly series."""
    from pvlib import iotools

    reader = iotools.read_pvgis_tmy if "tmy_hourly" in content["outputs"] else iotools.read_pvgis_hourly
    frame, _ = reader(io.StringIO(text), "json", map_variables=False)
    site = content["inputs"]["location"]
    origin = at_site(pvgis_origin(site.get("irradiance_time_offset") or 0), site["latitude"], site["longitude"])
    mounts = content["inputs"].get("mounting_system", {})  # by kind, such as "fixed" or "two_axis"
    preamble = [f"{kind} slope: {mount.get('slope', {}).get('value')}" for kind, mount in mounts.items()]
    return frame_table(frame.tz_localize(None), replace(origin, preamble=preamble))


def _open_meteo(content: dict[str, Any]) -> Table:
    """Return the one of Open-Meteo's tables that has the shortest step."""
    section = next((name for name in ("minutely_15", "hourly") if name in content), "daily")
    origin = replace(OPEN_METEO, units=content.get(f"{section}_units", {}))
    origin = at_site(origin, content["latitude"], content["longitude"], float(content["utc_offset_seconds"]) / HOUR)
    return frame_table(pd.DataFrame(content[section]), origin)


def _nasa_power(content: dict[str, Any]) -> Table:
    """Return NASA POWER's series for one point."""
    longitude, latitude, *_height = content["geometry"]["coordinates"]
    units = {name: parameter["units"] for name, parameter in content.get("parameters", {}).items()}
    solar_time = content.get("header", {}).get("time_standard", "LST").upper() != "UTC"
    frame = pd.DataFrame(content["properties"]["parameter"]).rename_axis("time")
    return frame_table(frame, nasa_origin(latitude, longitude, solar_time, units))
