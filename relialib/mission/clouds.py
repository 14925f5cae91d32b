"""Synthetic clouds for hourly irradiance, whose means hide the passing shadows that cycle a junction.

At each minute the sun is either shaded or shining. A random series says how thick the sky in front of it is, and the
sun is shaded wherever that exceeds a threshold. The threshold is solved for each hour, so that the hour keeps its
measured mean. An overcast or a clear hour has no room between the two states, so only broken skies flicker.

The *clear-sky index* is the irradiance over that of a cloudless sky: about 1 on a clear day, and near 0 on a dark one.
The constants were chosen on one year measured in Denmark. docs/methods.md has the validation.
"""

from datetime import datetime

import numpy as np
import pandas as pd
from scipy.ndimage import percentile_filter
from scipy.special import ndtri

from relialib.base.errors import InputError
from relialib.base.units import DAY, MINUTE, FloatArray
from relialib.mission.subdivision import subdivide_means
from relialib.mission.sun import SunPath

SHADED_INDEX = 0.3  # the clear-sky index behind a cloud
ENHANCED_INDEX = 1.3  # Between clouds, their bright edges add to the clear sky.
NEARLY_CLEAR = (0.9, 0.95)  # Over this range of the index, broken clouds give way to a clear sky.
CLOUD_MINUTES = (3.0, 10.0, 30.0)  # correlation times of the clouds' thickness, equally strong
EDGE_SOFTNESS = 0.15  # width of a cloud's edge, in standard deviations of the thickness
TEXTURE = 0.2  # standard deviation of the logarithm of the light behind clouds
TEXTURE_MINUTES = (10.0,)  # its correlation time
VEILED_SHARE = 0.5  # of the time, during which haze lowers the contrast between sun and shade
VEIL_MINUTES = (180.0,)  # the correlation time of that haze
FLICKER = 0.25  # detail within a minute, relative to the change between minutes
TWILIGHT = 20  # W/m²; a clear sky darker than this gives no usable index


def add_clouds(means: FloatArray, clear: FloatArray, random: np.random.Generator) -> FloatArray:
    """Return an irradiance for each minute, with passing clouds, that keeps the measured means.

    Parameters
    ----------
    means : array
        The mean irradiance over each step of whole minutes, such as each hour [W/m²].
    clear : array
        The irradiance of a cloudless sky at each minute of the same time [W/m²].
    random : numpy.random.Generator
        The source of the clouds.

    Returns
    -------
    array
        Irradiance [W/m²].
    """
    # Each array has a row for each step, and a column for each of its minutes.
    minutes = len(clear) // len(means)
    clear = clear.reshape(-1, minutes)
    smooth = subdivide_means(means, minutes).reshape(clear.shape)
    index = _clear_sky_index(means, clear.mean(axis=1), steps_per_day=int(DAY / MINUTE) // minutes)
    index = subdivide_means(index, minutes).reshape(clear.shape).clip(1e-3, 1)
    thickness = _correlated_noise(clear.shape, CLOUD_MINUTES, random)
    texture = _correlated_noise(clear.shape, TEXTURE_MINUTES, random)
    veil = _correlated_noise(clear.shape, VEIL_MINUTES, random)

    # The irradiance in each of the two states. The exponential has a mean of 1.
    brokenness = np.where(clear > 0, np.interp(index, NEARLY_CLEAR, (1, 0)), 0)
    shaded = smooth * np.minimum(SHADED_INDEX / index, 1) * np.exp(TEXTURE * texture - TEXTURE**2 / 2)
    sunny = smooth * (1 + brokenness * (ENHANCED_INDEX / index - 1))

    # Haze and thin layers dim the sun as much as broken clouds do, but evenly. They draw both states together.
    contrast = np.clip(1 + 2 * (veil - ndtri(VEILED_SHARE)), 0.1, 1)
    contrast *= np.minimum(0.4 + clear / 1000, 1)  # So does a low sun, which shines through many clouds at once.
    shaded, sunny = (smooth + contrast * (state - smooth) for state in (shaded, sunny))

    day = means > 0
    cloudy = np.zeros_like(smooth)
    cloudy[day] = _switch_states(means[day], np.minimum(shaded, sunny)[day], sunny[day], thickness[day])
    return _scaled_to_means(cloudy, means)


def add_flicker(minutes: FloatArray, parts: int, random: np.random.Generator) -> FloatArray:
    """Divide each minute's irradiance [W/m²] into parts that keep its mean. No measurement backs this model.

    The parts differ at random, and the more so the more a minute differs from its neighbours.
    """
    padded = np.pad(minutes, 1, mode="edge")
    before, after = padded[:-2], padded[2:]
    roughness = abs(np.diff(padded, 2)) / np.maximum(before + 2 * minutes + after, 1)
    fine = subdivide_means(minutes, parts).reshape(-1, parts)
    fine *= np.exp(FLICKER * roughness[:, None] * random.standard_normal(fine.shape).clip(-2, 2))
    ceiling = 1.1 * np.max([before, minutes, after], axis=0)  # a little above the brightest minute nearby
    return _scaled_to_means(np.minimum(fine, ceiling[:, None]), minutes)


def clear_sky(start: datetime, minutes: int, latitude: float, longitude: float) -> FloatArray:
    """Return the irradiance of a cloudless sky [W/m²] at the middle of each minute, by Haurwitz's model in pvlib."""
    from pvlib import clearsky

    zenith = SunPath(start, MINUTE, minutes, latitude, longitude).zenith
    return np.asarray(clearsky.haurwitz(pd.Series(zenith))["ghi"])


def _clear_sky_index(means: FloatArray, clear: FloatArray, steps_per_day: int) -> FloatArray:
    """Return the clear-sky index of each step, with the model's clear sky corrected to that of the site."""
    if means[clear == 0].sum() > 0.05 * means.sum():
        raise InputError("The irradiance is high while the sun is down. Check the time zone, latitude and longitude.")
    index = np.where(clear > TWILIGHT, means / np.maximum(clear, TWILIGHT), 1.0)
    # The site's clear sky shows in the brightest tenth of the 31 days around, at the same time of day.
    days = np.pad(index, (0, -len(index) % steps_per_day), constant_values=1).reshape(-1, steps_per_day)
    brightest = percentile_filter(days, percentile=90, size=(31, 1), mode="reflect").clip(0.9, 1.3)
    return np.asarray(index / brightest.ravel()[: len(index)])


def _correlated_noise(shape: tuple[int, ...], minutes: tuple[float, ...], random: np.random.Generator) -> FloatArray:
    """Return Gaussian noise of unit variance, row after row: a sum of first-order low-pass noises with these times."""
    from scipy.signal import lfilter  # It takes most of a second to import, and most studies have no clouds.

    total = np.zeros(np.prod(shape))
    for memory in np.exp(-1 / np.array(minutes)):  # the share of its value that a noise keeps from minute to minute
        total += lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(len(total)))
    return np.reshape(total / np.sqrt(len(minutes)), shape)


def _switch_states(means: FloatArray, shaded: FloatArray, sunny: FloatArray, thickness: FloatArray) -> FloatArray:
    """Return each row switched between sun and shade, at the threshold of thickness that gives it nearly its mean."""
    threshold = np.zeros((len(means), 1))
    for move in 3.0 / 2 ** np.arange(12):  # Bisection: a row that is too dark raises its threshold, by less each time.
        mixed = shaded + (sunny - shaded) / (1 + np.exp((thickness - threshold) / EDGE_SOFTNESS))
        threshold += move * np.sign(means - mixed.mean(axis=1))[:, None]
    return np.asarray(mixed)


def _scaled_to_means(rows: FloatArray, means: FloatArray) -> FloatArray:
    """Return the rows as one series, each scaled to have exactly its mean. A row of zeros stays so."""
    return np.ravel(rows * (means / np.maximum(rows.mean(axis=1), 1e-300))[:, None])
