"""The two years of hourly weather that ship with the course. data/README.md gives their origin and terms."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from relialib.base.errors import InputError, require_choice
from relialib.base.files import DATA, sha256
from relialib.base.units import HOUR, FloatArray
from relialib.mission.profile import Profile


@dataclass(frozen=True)
class Site:
    """Where a shipped year is from."""

    origin: str
    latitude: float
    longitude: float
    start: str


SITES = {
    "tucson": Site("Tucson, Arizona: NREL's typical year TMY3", 32.133, -110.950, "2001-01-01T00:00-07:00"),
    "rostock": Site(
        "Rostock: Deutscher Wetterdienst's test reference year 2010", 54.183, 12.083, "2001-01-01T00:00+01:00"
    ),
}


def _file(name: str) -> Path:
    require_choice("weather", name, SITES)
    return DATA / "weather" / f"{name}.csv"


def load_weather(name: str) -> Profile:
    """Return hourly global horizontal irradiance and ambient temperature for "tucson" or "rostock"."""
    path = _file(name)
    irradiance, ambient = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2), unpack=True)
    site = SITES[name]
    return Profile(
        HOUR,
        {"irradiance": irradiance, "ambient": ambient},
        datetime.fromisoformat(site.start),
        site.latitude,
        site.longitude,
        notes=(f"Hourly weather of {site.origin}.",),
        hashes={path.name: sha256(path)},
    )


def load_wind(name: str) -> Profile:
    """Return the hourly wind at 10 m and the ambient temperature of the same year. Only "rostock" has its wind."""
    weather, path = load_weather(name), DATA / "weather" / f"{name}-wind.csv"
    if not path.exists():
        raise InputError(f'The weather of {name} has no wind. Use "rostock", or your own file.')
    wind = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    channels = {"wind_speed": wind, "ambient": weather.channels["ambient"]}
    return replace(weather, channels=channels, hashes={**weather.hashes, path.name: sha256(path)})


def load_humidity(name: str) -> FloatArray:
    """Return the hourly relative humidity [%] of the same year."""
    return np.loadtxt(_file(name), delimiter=",", skiprows=1, usecols=3)
