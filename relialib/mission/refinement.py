"""Weather at a shorter step than it was recorded at."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from relialib.base.errors import InputError, require_number, require_positive, require_whole
from relialib.base.units import HOUR, MINUTE, FloatArray, duration_text
from relialib.mission.clouds import add_clouds, add_flicker, clear_sky
from relialib.mission.profile import Profile, require_size, whole_ratio
from relialib.mission.subdivision import subdivide_linearly, subdivide_means

CHUNK = 2**18  # samples of a long profile that are worked on at a time
FLICKER_STEP = 10  # s; below this the irradiance is only interpolated


@dataclass(frozen=True)
class StreamedProfile:
    """A profile whose steps are divided into `parts` only as they are read, so a year at 1 s is never held whole."""

    source: Profile
    parts: int = 1

    @property
    def step(self) -> float:
        """The time between samples [s]."""
        return self.source.step / self.parts

    @property
    def samples(self) -> int:
        """The number of samples in all chunks."""
        return self.source.samples * self.parts

    def between(self, begin: int, end: int) -> dict[str, FloatArray]:
        """Return each channel from one sample up to another."""
        if self.parts == 1:
            return {name: values[begin:end] for name, values in self.source.channels.items()}
        first = max(begin // self.parts - 2, 0)  # Each step's shape depends on its neighbours.
        coarse = slice(first, end // self.parts + 3)
        fine = slice(begin - first * self.parts, end - first * self.parts)
        return {
            name: (subdivide_means if name == "irradiance" else subdivide_linearly)(values[coarse], self.parts)[fine]
            for name, values in self.source.channels.items()
        }

    def repeating(self, begin: int, end: int) -> dict[str, FloatArray]:
        """Return the same as `between`, of the profile following itself for ever. The numbers may be negative."""
        first, length = begin % self.samples, end - begin
        if first + length <= self.samples:
            return self.between(first, first + length)
        if length >= self.samples:
            chosen = np.arange(begin, end) % self.samples
            return {name: values[chosen] for name, values in self.between(0, self.samples).items()}
        last_part, first_part = self.between(first, self.samples), self.between(0, end % self.samples)
        return {name: np.concatenate([last_part[name], first_part[name]]) for name in last_part}

    def chunks(self, size: int) -> Iterator[dict[str, FloatArray]]:
        """Yield the channels, `size` samples at a time."""
        require_whole("chunk size", size, 1)
        for begin in range(0, self.samples, size):
            yield self.between(begin, min(begin + size, self.samples))


def refine_profile(profile: Profile, step: float, seed: int = 0) -> StreamedProfile:
    """Return weather at a shorter step [s]: irradiance with synthetic clouds, other channels interpolated."""
    require_positive("step", step)
    require_whole("seed", seed, 0)
    if whole_ratio(profile.step, step) == 1:
        return StreamedProfile(profile)
    require_size(profile.duration / refinable(step), f"A step of {step:g} s")
    irradiance = profile.channels["irradiance"]
    if irradiance.min() < 0:
        raise InputError(f"irradiance is negative at index {np.argmax(irradiance < 0)}. Set night readings to zero.")
    random = np.random.default_rng(seed)
    note = f"Irradiance is synthetic below {duration_text(profile.step)} (seeded clouds that keep each mean)"
    minutes = _by_the_minute(profile, random) if profile.step > MINUTE else profile
    if step >= MINUTE:
        return StreamedProfile(replace(minutes.averaged(step), notes=(*profile.notes, f"{note}.")))
    parts = math.gcd(whole_ratio(minutes.step, step), round(MINUTE / FLICKER_STEP))
    channels = {name: subdivide_linearly(values, parts) for name, values in minutes.channels.items()}
    channels["irradiance"] = add_flicker(minutes.channels["irradiance"], parts, random)
    notes = (*profile.notes, f"{note}, and not validated below 1 min.")
    held = replace(profile, step=minutes.step / parts, channels=channels, notes=notes)
    return StreamedProfile(held, whole_ratio(held.step, step))


def _by_the_minute(profile: Profile, random: np.random.Generator) -> Profile:
    minutes = whole_ratio(profile.step, MINUTE)
    require_size(profile.samples * minutes, "Adding clouds by the minute")
    channels = {name: subdivide_linearly(values, minutes) for name, values in profile.channels.items()}
    channels["irradiance"] = add_clouds(profile.channels["irradiance"], _clear_sky_of(profile), random)
    return replace(profile, step=MINUTE, channels=channels)


def refine_irradiance(ghi: pd.Series, step: float, *, latitude: float, longitude: float, seed: int = 0) -> pd.Series:
    """Return global horizontal irradiance [W/m²] at a shorter step [s], with synthetic clouds.

    `ghi` has an evenly spaced, zone-aware index that labels each mean by the start of its interval, and so has the
    result. Every mean is kept. Negative readings, which a sensor gives at night, become zero.
    """
    if not isinstance(ghi, pd.Series) or not isinstance(ghi.index, pd.DatetimeIndex) or ghi.index.tz is None:
        raise InputError("ghi must be a pandas Series with a zone-aware time index; tz_localize gives it a zone.")
    steps = np.unique((ghi.index[1:] - ghi.index[:-1]).total_seconds())
    if len(steps) != 1 or steps[0] <= 0:
        raise InputError("ghi needs two values or more, at times that rise in even steps. Resample it first.")
    channels = {"irradiance": np.maximum(ghi.to_numpy(dtype=float, na_value=np.nan), 0)}
    refined = refine_profile(Profile(float(steps[0]), channels, ghi.index[0], latitude, longitude), step, seed)
    times = pd.date_range(ghi.index[0], periods=refined.samples, freq=pd.Timedelta(seconds=step))
    return pd.Series(refined.between(0, refined.samples)["irradiance"], times, name=ghi.name)


def refinable(step: float) -> float:
    """Return a step [s], refusing one that clouds made by the minute cannot be brought to."""
    if step != round(step) or (MINUTE % step and step % MINUTE):
        raise InputError(f"Cannot refine to {step:g} s. Choose whole minutes, or whole seconds that divide a minute.")
    return step


def _clear_sky_of(profile: Profile) -> FloatArray:
    if profile.latitude is None or profile.longitude is None or profile.start is None or not profile.start.tzinfo:
        raise InputError("Clouds need the site and the zone: profile.latitude, profile.longitude and profile.timezone.")
    require_number("latitude", profile.latitude, -90, 90)
    require_number("longitude", profile.longitude, -180, 360)
    if profile.step > 3 * HOUR:
        raise InputError(f"Clouds cannot be added to steps of {duration_text(profile.step)}; 3 h is the longest.")
    minutes = profile.samples * whole_ratio(profile.step, MINUTE)
    return clear_sky(profile.start, minutes, profile.latitude, profile.longitude)
