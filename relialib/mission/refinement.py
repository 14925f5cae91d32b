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


def refine_irradiance(ghi: pd.Series, step: float, *, latitude: float, longitude: float, seed: int = 0) -> pd.Series:
    """Return irradiance at a shorter step, with synthetic clouds.

    Hourly means hide the passing clouds that heat and cool a PV inverter many times an hour, so a life from hourly
    data is too long. This puts random clouds back, and keeps every mean. The model was set on one year measured in
    Denmark, and is not validated below one minute.

    Parameters
    ----------
    ghi : pandas.Series
        Global horizontal irradiance [W/m²]. Its index is evenly spaced, has a time zone, and labels each mean by the
        start of its interval. Negative readings, which a sensor gives at night, become zero.
    step : float
        The new step: whole minutes, or whole seconds that divide a minute [s].
    latitude, longitude : float
        The site, north and east [°].
    seed : int
        The same seed gives the same clouds.

    Returns
    -------
    pandas.Series
        Irradiance [W/m²], labelled in the same way.

    Examples
    --------
    >>> import pandas as pd
    >>> hours = pd.date_range("2024-06-01 10:00", periods=3, freq="h", tz="Europe/Berlin")
    >>> minutes = rl.refine_irradiance(pd.Series([400, 550, 500], hours), 60, latitude=54.2, longitude=12.1)
    >>> len(minutes), minutes.resample("h").mean().round().tolist()
    (180, [400.0, 550.0, 500.0])
    """
    if not isinstance(ghi, pd.Series) or not isinstance(ghi.index, pd.DatetimeIndex) or ghi.index.tz is None:
        raise InputError("ghi must be a pandas Series with a zone-aware time index; tz_localize gives it a zone.")
    steps = np.unique((ghi.index[1:] - ghi.index[:-1]).total_seconds())
    if len(steps) != 1 or steps[0] <= 0:
        raise InputError("ghi needs two values or more, at times that rise in even steps. Resample it first.")
    channels = {"irradiance": np.maximum(ghi.to_numpy(dtype=float, na_value=np.nan), 0)}
    profile = Profile(float(steps[0]), channels, start=ghi.index[0], latitude=latitude, longitude=longitude)
    refined = refine_profile(profile, step, seed)
    times = pd.date_range(ghi.index[0], periods=refined.samples, freq=pd.Timedelta(seconds=step))
    return pd.Series(refined.between(0, refined.samples)["irradiance"], times, name=ghi.name)


def refine_profile(profile: Profile, step: float, seed: int = 0) -> "StreamedProfile":
    """Return weather at a shorter step [s]: irradiance with synthetic clouds, and the other channels interpolated.

    It goes in up to three stages: clouds down to a minute, flicker down to `FLICKER_STEP`, and then interpolation.
    """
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
    cloudy = _with_clouds(profile, random) if profile.step > MINUTE else profile
    if step >= MINUTE:
        return StreamedProfile(replace(cloudy.averaged(step), notes=(*profile.notes, f"{note}.")))

    # The flicker's step must be a whole number of final steps.
    parts = math.gcd(whole_ratio(cloudy.step, step), round(MINUTE / FLICKER_STEP))
    channels = {name: subdivide_linearly(values, parts) for name, values in cloudy.channels.items()}
    channels["irradiance"] = add_flicker(cloudy.channels["irradiance"], parts, random)
    notes = (*profile.notes, f"{note}, and not validated below 1 min.")
    flickering = replace(profile, step=cloudy.step / parts, channels=channels, notes=notes)
    return StreamedProfile(flickering, whole_ratio(flickering.step, step))


def refinable(step: float) -> float:
    """Return a step [s], or refuse it if clouds that are made by the minute cannot be brought to it."""
    if step != round(step) or (MINUTE % step != 0 and step % MINUTE != 0):
        raise InputError(f"Cannot refine to {step:g} s. Choose whole minutes, or whole seconds that divide a minute.")
    return step


def _with_clouds(profile: Profile, random: np.random.Generator) -> Profile:
    """Return the weather at a step of one minute, with clouds in its irradiance."""
    minutes = whole_ratio(profile.step, MINUTE)
    require_size(profile.samples * minutes, "Adding clouds by the minute")
    if profile.latitude is None or profile.longitude is None or profile.start is None or not profile.start.tzinfo:
        raise InputError("Clouds need the site and the zone: profile.latitude, profile.longitude and profile.timezone.")
    require_number("latitude", profile.latitude, -90, 90)
    require_number("longitude", profile.longitude, -180, 360)
    if profile.step > 3 * HOUR:
        raise InputError(f"Clouds cannot be added to steps of {duration_text(profile.step)}; 3 h is the longest.")

    clear = clear_sky(profile.start, profile.samples * minutes, profile.latitude, profile.longitude)
    channels = {name: subdivide_linearly(values, minutes) for name, values in profile.channels.items()}
    channels["irradiance"] = add_clouds(profile.channels["irradiance"], clear, random)
    return replace(profile, step=MINUTE, channels=channels)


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
        """Return each channel from sample `begin` up to, but not including, sample `end`."""
        if self.parts == 1:
            return {name: values[begin:end] for name, values in self.source.channels.items()}
        # A step's shape depends on two neighbours on either side. So divide those too, and cut them off afterwards.
        first = max(begin // self.parts - 2, 0)
        coarse = slice(first, end // self.parts + 3)
        fine = slice(begin - first * self.parts, end - first * self.parts)
        channels = {}
        for name, values in self.source.channels.items():
            subdivide = subdivide_means if name == "irradiance" else subdivide_linearly
            channels[name] = subdivide(values[coarse], self.parts)[fine]
        return channels

    def repeating(self, begin: int, end: int) -> dict[str, FloatArray]:
        """Return the same as `between`, for the profile following itself for ever. `begin` may be negative."""
        first = begin % self.samples
        length = end - begin
        if first + length <= self.samples:  # within one repeat
            return self.between(first, first + length)
        if length >= self.samples:  # a whole repeat or more
            indices = np.arange(begin, end) % self.samples
            return {name: values[indices] for name, values in self.between(0, self.samples).items()}
        tail, head = self.between(first, self.samples), self.between(0, end % self.samples)
        return {name: np.concatenate([tail[name], head[name]]) for name in tail}

    def chunks(self, size: int) -> Iterator[dict[str, FloatArray]]:
        """Yield the channels, `size` samples at a time."""
        require_whole("chunk size", size, 1)
        for begin in range(0, self.samples, size):
            yield self.between(begin, min(begin + size, self.samples))
