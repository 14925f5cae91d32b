"""Where the sun stands, by pvlib's closed forms, which are quick enough for every minute of a year."""

from datetime import datetime

import numpy as np
import pandas as pd

from relialib.base.units import DAY, FloatArray


class SunPath:
    """The sun's position at the middle of each of a profile's steps [s], seen from a latitude and longitude [°].

    Attributes
    ----------
    day_of_year : array
        The day, with its fraction. Noon on 1 January in UTC is 1.
    zenith : array
        The sun's angle from straight overhead [°].
    """

    def __init__(self, start: datetime, step: float, samples: int, latitude: float, longitude: float) -> None:
        from pvlib import solarposition

        first = pd.Timestamp(start).tz_convert("UTC")
        new_year = first.normalize().replace(month=1, day=1)
        days = (first - new_year).total_seconds() / DAY + (np.arange(samples) + 0.5) / (DAY / step)
        self.day_of_year: FloatArray = np.asarray(days + 0.5)
        # The hour angle is how far the Earth has turned since solar noon: 360° a day, or 1° in 4 minutes.
        hour_angle = 360 * days - 180 + longitude + solarposition.equation_of_time_spencer71(self.day_of_year) / 4
        declination = solarposition.declination_spencer71(self.day_of_year)
        self._angles = np.radians(latitude), np.radians(hour_angle), declination
        self.zenith: FloatArray = np.degrees(solarposition.solar_zenith_analytical(*self._angles))

    @property
    def azimuth(self) -> FloatArray:
        """The sun's bearing, east of north [°]."""
        from pvlib import solarposition

        latitude, hour_angle, declination = self._angles
        hour_angle = (hour_angle + np.pi) % (2 * np.pi) - np.pi  # pvlib tells morning from afternoon by its sign.
        azimuth = solarposition.solar_azimuth_analytical(latitude, hour_angle, declination, np.radians(self.zenith))
        return np.asarray(np.degrees(azimuth))
