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
    """Where a shipped year is from: its source, its place [° north and east], and its first hour in ISO 8601."""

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


def load_weather(name: str) -> Profile:
    """Return a typical year of hourly weather.

    Parameters
    ----------
    name : {"tucson", "rostock"}
        Tucson in Arizona is hot and clear. Rostock, on the Baltic coast of Germany, is cool and cloudy.

    Returns
    -------
    Profile
        The global horizontal `irradiance` [W/m²] and the `ambient` temperature [°C], with the site.

    References
    ----------
    NREL's typical year TMY3, and Deutscher Wetterdienst's test reference year 2010.

    Examples
    --------
    >>> for name in ("tucson", "rostock"):
    ...     channels = rl.load_weather(name).channels
    ...     print(f"{name}: {channels['irradiance'].sum() / 1000:.0f} kWh/m², {channels['ambient'].mean():.1f} °C")
    tucson: 2062 kWh/m², 20.4 °C
    rostock: 1050 kWh/m², 9.5 °C
    """
    path = _weather_file(name)
    irradiance, ambient = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2), unpack=True)
    site = SITES[name]
    return Profile(
        step=HOUR,
        channels={"irradiance": irradiance, "ambient": ambient},
        start=datetime.fromisoformat(site.start),
        latitude=site.latitude,
        longitude=site.longitude,
        notes=(f"Hourly weather of {site.origin}.",),
        hashes={path.name: sha256(path)},
    )


def load_wind(name: str) -> Profile:
    """Return the hourly wind of the same year as `load_weather`.

    Parameters
    ----------
    name : {"rostock"}
        The only shipped year that has its wind.

    Returns
    -------
    Profile
        The `wind_speed` at a height of 10 m [m/s], and the `ambient` temperature [°C].

    Examples
    --------
    >>> rl.load_wind("rostock")
    <Profile: duration: 365 days; step: 1 h; samples: 8,760; channels: wind_speed [m/s], ambient [°C]>
    """
    weather = load_weather(name)
    path = DATA / "weather" / f"{name}-wind.csv"
    if not path.exists():
        raise InputError(f'The weather of {name} has no wind. Use "rostock", or your own file.')
    wind = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    channels = {"wind_speed": wind, "ambient": weather.channels["ambient"]}
    return replace(weather, channels=channels, wind_height=10.0, hashes={**weather.hashes, path.name: sha256(path)})


def load_humidity(name: str) -> FloatArray:
    """Return the hourly relative humidity [%] of the same year as `load_weather`."""
    return np.loadtxt(_weather_file(name), delimiter=",", skiprows=1, usecols=3)


def _weather_file(name: str) -> Path:
    require_choice("weather", name, SITES)
    return DATA / "weather" / f"{name}.csv"
