"""Synthetic gusts for a wind that was recorded as means."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from relialib.base.units import FloatArray, duration_text
from relialib.mission.profile import Profile, require_size, whole_ratio
from relialib.mission.refinement import StreamedProfile
from relialib.mission.turbine import WindTurbine

LENGTH_SCALE = 340.2  # m: Kaimal's, along the wind, for a hub above 60 m (IEC 61400-1)
RECORD = 2**21  # samples after which the gusts repeat, on other means: 24 days at 1 s


def add_turbulence(profile: Profile, turbine: WindTurbine, step: float, seed: int = 0) -> StreamedProfile:
    """Return a profile at a shorter step, with random gusts in its wind as the turbine's rotor feels them.

    The mean wind is multiplied by 1 + turbulence · gusts. The gusts are noise with Kaimal's spectrum::

        S(f) = 4 τ / (1 + 6 f τ)^(5/3)

    where τ is the time in which the mean wind at the hub travels the length of a typical eddy, `LENGTH_SCALE`.

    Parameters
    ----------
    profile : Profile
        Has the means of `wind_speed` [m/s].
    turbine : WindTurbine
        Gives the strength of the turbulence, the hub's height and the rotor's response time.
    step : float
        The new step, which divides the profile's [s].
    seed : int
        The same seed gives the same gusts.

    Returns
    -------
    StreamedProfile

    References
    ----------
    IEC 61400-1.
    """
    parts = whole_ratio(profile.step, step)
    require_size(profile.samples * parts, f"A step of {step:g} s")
    hub_factor = turbine.for_profile(profile).hub_factor
    mean_wind = max(hub_factor * float(profile.channels["wind_speed"].mean()), 1.0)  # m/s, even in a calm
    gusts = _gusts(step, profile.step, LENGTH_SCALE / mean_wind, turbine.response_time, seed)
    factors = np.maximum(1 + turbine.turbulence * gusts, 0)
    note = f"The wind is synthetic below {duration_text(profile.step)} (seeded turbulence, not validated)."
    return GustyProfile(replace(profile, notes=(*profile.notes, note)), parts, factors)


@dataclass(frozen=True)
class GustyProfile(StreamedProfile):
    """Interpolated means, whose wind is multiplied by a record of gusts that repeats."""

    factors: FloatArray = field(default_factory=lambda: np.ones(1))

    def between(self, begin: int, end: int) -> dict[str, FloatArray]:
        """Return each channel from sample `begin` up to, but not including, sample `end`."""
        channels = super().between(begin, end)
        first = begin % len(self.factors)
        factors = self.factors[first : first + end - begin]
        if len(factors) < end - begin:  # The record of gusts ends within this stretch, and begins again.
            factors = np.take(self.factors, np.arange(first, first + end - begin), mode="wrap")
        return channels | {"wind_speed": channels["wind_speed"] * factors}


@lru_cache(maxsize=2)
def _gusts(step: float, recorded_step: float, eddy_time: float, response_time: float, seed: int) -> FloatArray:
    """Return noise with Kaimal's spectrum of unit variance, less what the means hold and what the rotor smooths out."""
    frequency = np.fft.rfftfreq(RECORD, step)
    variance = 4 * eddy_time / (1 + 6 * frequency * eddy_time) ** (5 / 3) * frequency[1]  # in each band of frequency
    variance[frequency < 0.5 / recorded_step] = 0  # The recorded means hold these slow changes already.
    random = np.random.default_rng(seed)
    noise = random.standard_normal(len(frequency)) + 1j * random.standard_normal(len(frequency))
    # The denominator is the rotor's inertia, as a first-order low-pass filter.
    return np.fft.irfft(RECORD / 2 * np.sqrt(variance) * noise / (1 + 2j * np.pi * frequency * response_time), RECORD)
