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


@dataclass(frozen=True)
class GustyProfile(StreamedProfile):
    """Interpolated means, whose wind is multiplied by a record of gusts."""

    factors: FloatArray = field(default_factory=lambda: np.ones(1))

    def between(self, begin: int, end: int) -> dict[str, FloatArray]:
        channels, first = super().between(begin, end), begin % len(self.factors)
        factors = self.factors[first : first + end - begin]
        if len(factors) < end - begin:
            factors = np.take(self.factors, np.arange(first, first + end - begin), mode="wrap")
        return channels | {"wind_speed": channels["wind_speed"] * factors}


def add_turbulence(profile: Profile, turbine: WindTurbine, step: float, seed: int = 0) -> StreamedProfile:
    """Return a profile at a shorter step [s], with its wind as the turbine's rotor feels it."""
    parts = whole_ratio(profile.step, step)
    require_size(profile.samples * parts, f"A step of {step:g} s")
    passage = LENGTH_SCALE / max(turbine.hub_factor * float(profile.channels["wind_speed"].mean()), 1.0)
    gusts = _gusts(step, profile.step, passage, turbine.response_time, seed)
    note = f"The wind is synthetic below {duration_text(profile.step)} (seeded turbulence, not validated)."
    factors = np.maximum(1 + turbine.turbulence * gusts, 0)
    return GustyProfile(replace(profile, notes=(*profile.notes, note)), parts, factors)


@lru_cache(maxsize=2)
def _gusts(step: float, longest: float, passage: float, response: float, seed: int) -> FloatArray:
    """Return noise with Kaimal's spectrum and unit variance, less what is slower than the record or than the rotor."""
    frequency, random = np.fft.rfftfreq(RECORD, step), np.random.default_rng(seed)
    variance = 4 * passage / (1 + 6 * frequency * passage) ** (5 / 3) * frequency[1] * (frequency >= 0.5 / longest)
    noise = random.standard_normal(len(frequency)) + 1j * random.standard_normal(len(frequency))
    return np.fft.irfft(RECORD / 2 * np.sqrt(variance) * noise / (1 + 2j * np.pi * frequency * response), RECORD)
