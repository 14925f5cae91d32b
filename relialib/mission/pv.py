"""The power of a PV array at its maximum power point."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from relialib.base.errors import InputError
from relialib.base.settings import Positive, Settings
from relialib.base.units import FloatArray
from relialib.mission.profile import Profile
from relialib.mission.sun import SunPath


class PvArray(Settings):
    """The array that turns irradiance into power. Without a `tilt`, it lies in the plane of the irradiance."""

    rated_power: Positive = 2500.0
    """Power at 1000 W/m² and 25 °C [W]."""
    temperature_coefficient: float = Field(-0.004, ge=-0.01, le=0.01)
    """Relative change of power with cell temperature [1/K]."""
    noct: float = Field(47.0, ge=20, le=80)
    """Nominal operating cell temperature [°C]."""
    limit: Positive | None = None
    """The most that the converter takes from the array [W]."""
    tilt: float | None = Field(None, ge=0, le=90)
    """Degrees from the horizontal. The profile's irradiance must then be global horizontal."""
    azimuth: float = Field(180.0, ge=0, le=360)
    """Where a tilted array faces, in degrees east of north."""
    albedo: float = Field(0.2, ge=0, le=1)
    """The share of light that the ground reflects onto it."""
    night_reactive_power: float = 0.0
    """Reactive power that the inverter supplies while the array gives nothing [var]."""

    def power(self, irradiance: ArrayLike, ambient: ArrayLike) -> FloatArray:
        """Return the power [W] at an irradiance [W/m²] and ambient [°C], by pvlib's PVWatts and Ross models."""
        from pvlib import pvsystem, temperature

        irradiance = np.asarray(irradiance, dtype=float)
        cell = temperature.ross(irradiance, np.asarray(ambient, dtype=float), noct=self.noct)
        power = pvsystem.pvwatts_dc(irradiance, cell, self.rated_power, self.temperature_coefficient)
        return np.asarray(np.clip(power, 0, self.limit))

    def in_plane(self, profile: Profile) -> Profile:
        """Return weather with its irradiance on the array, by pvlib's Erbs and Hay-Davies models."""
        if self.tilt is None or profile.in_plane:
            return profile
        from pvlib import irradiance

        if profile.latitude is None or profile.longitude is None or not (profile.start and profile.start.tzinfo):
            raise InputError(
                "pv.tilt needs the site and the zone: profile.latitude, profile.longitude and profile.timezone."
            )
        sun, ghi = (
            SunPath(profile.start, profile.step, profile.samples, profile.latitude, profile.longitude),
            profile.channels["irradiance"],
        )
        split, outside = (
            irradiance.erbs(ghi, sun.zenith, sun.day_of_year),
            irradiance.get_extra_radiation(sun.day_of_year),
        )
        # Synthetic clouds brighten a low sun too, which the split would turn into more beam than reaches the Earth.
        beam = np.minimum(split["dni"], outside)
        diffuse = ghi - beam * np.cos(np.radians(sun.zenith))
        total = irradiance.get_total_irradiance(
            self.tilt,
            self.azimuth,
            sun.zenith,
            sun.azimuth,
            beam,
            ghi,
            diffuse,
            outside,
            albedo=self.albedo,
            model="haydavies",
        )
        note = (
            f"The irradiance is modelled for a plane tilted by {self.tilt:g}°, facing {self.azimuth:g}° east of north."
        )
        channels = {**profile.channels, "irradiance": total["poa_global"]}
        return replace(profile, channels=channels, notes=(*profile.notes, note), in_plane=True)
