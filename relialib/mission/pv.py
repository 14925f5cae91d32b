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
    """A photovoltaic (PV) array at its maximum power point, which turns sunshine into the converter's power.

    The power is proportional to the irradiance G [W/m²], and falls as the sun warms the cells above the air::

        T_cell = T_ambient + (NOCT - 20 °C) · G / 800
        P = P_rated · G / 1000 · (1 + γ · (T_cell - 25 °C))

    NOCT is the cells' temperature at 800 W/m² in air of 20 °C, and γ the temperature coefficient. Without a `tilt`,
    the array lies in the plane in which the irradiance was measured.

    References
    ----------
    The Ross and PVWatts models, as in `pvlib.temperature.ross` and `pvlib.pvsystem.pvwatts_dc`.

    Examples
    --------
    At 800 W/m² and 20 °C these cells are at 45 °C, which costs 20 · 0.4 % of 800 W.

    >>> array = rl.PvArray(rated_power=1000, temperature_coefficient=-0.004, noct=45)
    >>> array.power(irradiance=[0, 800], ambient=20)
    array([  0., 736.])
    """

    rated_power: Positive = 2500.0
    """Power at 1000 W/m² and 25 °C [W]."""
    temperature_coefficient: float = Field(-0.004, ge=-0.01, le=0.01)
    """Relative change of power with cell temperature [1/K]."""
    noct: float = Field(47.0, ge=20, le=80)
    """Nominal operating cell temperature [°C]."""
    limit: Positive | None = None
    """The most that the converter takes from the array [W]."""
    tilt: float | None = Field(None, ge=0, le=90)
    """Degrees from the horizontal. Not used if the profile's irradiance is in the array's plane already."""
    azimuth: float = Field(180.0, ge=0, le=360)
    """Where a tilted array faces, in degrees east of north."""
    albedo: float = Field(0.2, ge=0, le=1)
    """The share of light that the ground reflects onto it."""
    night_reactive_power: float = 0.0
    """Reactive power that the inverter supplies while the array gives nothing [var]."""

    def power(self, irradiance: ArrayLike, ambient: ArrayLike) -> FloatArray:
        """Return the array's power, by the equations above.

        Parameters
        ----------
        irradiance : float or array
            Irradiance in the plane of the array [W/m²].
        ambient : float or array
            Temperature of the air [°C].

        Returns
        -------
        array
            Power, from zero up to `limit` [W].
        """
        from pvlib import pvsystem, temperature

        irradiance = np.asarray(irradiance, dtype=float)
        cell = temperature.ross(irradiance, np.asarray(ambient, dtype=float), noct=self.noct)
        power = pvsystem.pvwatts_dc(irradiance, cell, self.rated_power, self.temperature_coefficient)
        return np.asarray(np.clip(power, 0, self.limit))

    def in_plane(self, profile: Profile) -> Profile:
        """Return the weather with the irradiance that falls on the tilted array.

        Weather stations measure on a horizontal plane. Erbs' model splits that irradiance into the sun's direct beam
        and the sky's diffuse light. The Hay-Davies model adds up what the array sees of each, and of the ground.

        Parameters
        ----------
        profile : Profile
            Weather with global horizontal `irradiance` [W/m²], a site, and a start with a time zone.

        Returns
        -------
        Profile
            The same profile if the array has no `tilt`, or if its irradiance is in the plane already.

        References
        ----------
        `pvlib.irradiance.erbs` and `pvlib.irradiance.haydavies`.
        """
        if self.tilt is None or profile.in_plane:
            return profile
        from pvlib import irradiance

        if profile.latitude is None or profile.longitude is None or not (profile.start and profile.start.tzinfo):
            raise InputError(
                "pv.tilt needs the site and the zone: profile.latitude, profile.longitude and profile.timezone."
            )
        sun = SunPath(profile.start, profile.step, profile.samples, profile.latitude, profile.longitude)
        horizontal = profile.channels["irradiance"]
        above_atmosphere = irradiance.get_extra_radiation(sun.day_of_year)
        # Synthetic clouds brighten a low sun too, which the split would turn into more beam than reaches the Earth.
        beam = np.minimum(irradiance.erbs(horizontal, sun.zenith, sun.day_of_year)["dni"], above_atmosphere)
        total = irradiance.get_total_irradiance(
            surface_tilt=self.tilt,
            surface_azimuth=self.azimuth,
            solar_zenith=sun.zenith,
            solar_azimuth=sun.azimuth,
            dni=beam,
            ghi=horizontal,
            dhi=horizontal - beam * np.cos(np.radians(sun.zenith)),
            dni_extra=above_atmosphere,
            albedo=self.albedo,
            model="haydavies",
        )
        plane = f"a plane tilted by {self.tilt:g}°, facing {self.azimuth:g}° east of north"
        notes = (*profile.notes, f"The irradiance is modelled for {plane}.")
        channels = {**profile.channels, "irradiance": total["poa_global"]}
        return replace(profile, channels=channels, notes=notes, in_plane=True)
