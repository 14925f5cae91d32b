"""Where the sun stands, by pvlib's closed forms, which are quick enough for every minute of a year."""

from datetime import datetime

import numpy as np
import pandas as pd

from relialib.base.units import DAY, FloatArray


class SunPath:
    """The sun at the middle of each of a profile's steps [s]. Angles are in degrees."""

    def __init__(self, start: datetime, step: float, samples: int, latitude: float, longitude: float) -> None:
        from pvlib import solarposition

        first = pd.Timestamp(start).tz_convert("UTC")
        begun = (first - first.normalize().replace(month=1, day=1)).total_seconds() / DAY
        days = begun + (np.arange(samples) + 0.5) / (DAY / step)
        self.day_of_year: FloatArray = np.asarray(days + 0.5)
        degrees = 360 * days - 180 + longitude + solarposition.equation_of_time_spencer71(self.day_of_year) / 4
        self._angles = np.radians(latitude), np.radians(degrees), solarposition.declination_spencer71(self.day_of_year)
        self.zenith: FloatArray = np.degrees(solarposition.solar_zenith_analytical(*self._angles))

    @property
    def azimuth(self) -> FloatArray:
        """East of north."""
        from pvlib import solarposition

        latitude, hour, declination = self._angles
        hour = (hour + np.pi) % (2 * np.pi) - np.pi  # pvlib tells morning from afternoon by its sign.
        azimuth = solarposition.solar_azimuth_analytical(latitude, hour, declination, np.radians(self.zenith))
        return np.asarray(np.degrees(azimuth))
