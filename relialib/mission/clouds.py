"""Synthetic clouds for hourly irradiance, which hides the passing shadows that cycle a junction.

The sun is either clear or behind a cloud. A random field says how thick the sky in front of it is at each minute,
and a threshold on that field, solved for each hour, gives that hour its measured energy. An overcast or a clear
hour has no room between the two states, so only broken skies flicker. docs/methods.md has the validation.
"""

from datetime import datetime

import numpy as np
import pandas as pd
from scipy.ndimage import percentile_filter
from scipy.special import ndtri

from relialib.base.errors import InputError
from relialib.base.units import MINUTE, FloatArray
from relialib.mission.subdivision import subdivide_means
from relialib.mission.sun import SunPath

SHADED_INDEX = 0.3  # share of the clear-sky irradiance that is left behind a cloud
ENHANCED_INDEX = 1.3  # Between clouds, their bright edges add to the clear sky.
NEARLY_CLEAR = (0.9, 0.95)  # Over this range of the index, broken clouds give way to a clear sky.
CLOUD_MINUTES = (3.0, 10.0, 30.0)  # correlation times of the field, equally strong
EDGE_SOFTNESS = 0.15  # width of a cloud's edge, in standard deviations of the field
TEXTURE = 0.2  # standard deviation of the logarithm of the light behind clouds
TEXTURE_MINUTES = (10.0,)
VEILED_SHARE = 0.5  # of the time
VEIL_MINUTES = (180.0,)
FLICKER = 0.25  # detail within a minute, relative to the change between minutes


def clear_sky(start: datetime, minutes: int, latitude: float, longitude: float) -> FloatArray:
    """Return Haurwitz's clear-sky irradiance [W/m²] at the middle of each minute."""
    from pvlib import clearsky

    zenith = SunPath(start, MINUTE, minutes, latitude, longitude).zenith
    return np.asarray(clearsky.haurwitz(pd.Series(zenith))["ghi"])


def add_clouds(means: FloatArray, clear: FloatArray, random: np.random.Generator) -> FloatArray:
    """Return irradiance for each minute of `clear` that has the given means over longer steps."""
    minutes = len(clear) // len(means)
    smooth = subdivide_means(means, minutes).reshape(-1, minutes)
    index = _clear_sky_index(means, clear.reshape(-1, minutes).mean(axis=1), 1440 // minutes)
    index = subdivide_means(index, minutes).reshape(-1, minutes).clip(1e-3, 1)
    field, grain, veil = (
        _random_field(len(clear), times, random).reshape(-1, minutes)
        for times in (CLOUD_MINUTES, TEXTURE_MINUTES, VEIL_MINUTES)
    )

    brokenness = np.interp(index, NEARLY_CLEAR, (1, 0)) * (clear.reshape(-1, minutes) > 0)
    shaded = smooth * np.minimum(SHADED_INDEX / index, 1) * np.exp(TEXTURE * grain - TEXTURE**2 / 2)
    sunny = smooth * (1 + brokenness * (ENHANCED_INDEX / index - 1))
    # Haze and thin layers dim the sun as much as broken clouds do, but evenly.
    contrast = np.clip(1 + 2 * (veil - ndtri(VEILED_SHARE)), 0.1, 1)
    contrast *= np.minimum(0.4 + clear.reshape(-1, minutes) / 1000, 1)  # A low sun shines through many clouds at once.
    shaded, sunny = (smooth + contrast * (state - smooth) for state in (shaded, sunny))
    day = means > 0
    cloudy = np.zeros_like(smooth)
    cloudy[day] = _with_mean(means[day], np.minimum(shaded, sunny)[day], sunny[day], field[day])
    return _rescaled(cloudy, means)


def add_flicker(minutes: FloatArray, parts: int, random: np.random.Generator) -> FloatArray:
    """Return steps shorter than a minute, rougher where the minutes differ more. No measurement backs this."""
    padded = np.pad(minutes, 1, mode="edge")
    roughness = abs(np.diff(padded, 2)) / np.maximum(padded[:-2] + 2 * minutes + padded[2:], 1)
    fine = subdivide_means(minutes, parts).reshape(-1, parts)
    fine *= np.exp(FLICKER * roughness[:, None] * random.standard_normal(fine.shape).clip(-2, 2))
    brightest_nearby = np.maximum(np.maximum(padded[:-2], padded[2:]), minutes)
    return _rescaled(np.minimum(fine, 1.1 * brightest_nearby[:, None]), minutes)


def _rescaled(rows: FloatArray, means: FloatArray) -> FloatArray:
    return np.ravel(rows * (means / np.maximum(rows.mean(axis=1), 1e-300))[:, None])


def _clear_sky_index(means: FloatArray, clear: FloatArray, per_day: int) -> FloatArray:
    """Return irradiance over that of a clear sky, as the brightest days of the month at that time of day show it."""
    if means[clear == 0].sum() > 0.05 * means.sum():
        raise InputError("The irradiance is high while the sun is down. Check the time zone, latitude and longitude.")
    index = np.where(clear > 20, means / np.maximum(clear, 20), 1.0)
    days = np.pad(index, (0, -len(index) % per_day), constant_values=1).reshape(-1, per_day)
    brightest = percentile_filter(days, 90, size=(31, 1), mode="reflect").clip(0.9, 1.3)
    return np.asarray(index / brightest.ravel()[: len(index)])


def _random_field(length: int, minutes: tuple[float, ...], random: np.random.Generator) -> FloatArray:
    """Return a Gaussian series of unit variance: a sum of first-order processes, for clouds of several sizes."""
    from scipy.signal import lfilter  # It takes most of a second to import, and most studies have no clouds.

    total = np.zeros(length)
    for memory in np.exp(-1 / np.array(minutes)):
        total += lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(length))
    return np.asarray(total / np.sqrt(len(minutes)))


def _with_mean(means: FloatArray, shaded: FloatArray, sunny: FloatArray, field: FloatArray) -> FloatArray:
    """Return each row switched between its two states, at the threshold that bisection finds for its mean."""
    threshold = np.zeros((len(means), 1))
    for move in 3.0 / 2 ** np.arange(12):
        mixed = shaded + (sunny - shaded) / (1 + np.exp((field - threshold) / EDGE_SOFTNESS))
        threshold += move * np.sign(means - mixed.mean(axis=1))[:, None]
    return np.asarray(mixed)
