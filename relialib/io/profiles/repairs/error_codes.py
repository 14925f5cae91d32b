"""Numbers that a logger writes in place of a reading, judged as they are written and before any unit is converted.

The digits alone never decide. A code must also stand apart from the readings, and one in doubt is kept and pointed out.
"""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relialib.base.units import FloatArray, IntArray
from relialib.io.profiles.arrays import Mask, first_true, runs, spanned
from relialib.mission.profile import TEMPERATURE_CHANNELS

RARE = 0.05  # of the samples. What happens more often than this is the signal itself.
# What loggers write for "no value", even amid the range of the readings: in any channel, and in some.
_CODES = [-999999, -99999, -9999.9, -9999, -9900, -7999, -6999, -999.99, -999.9, -999, 9999, 9999.9, 99999, 999999]
_CODES += [-32768, 65535]
_MORE_CODES: dict[str, list[float]] = {
    "ambient": [-99.9, -99, 99.9, 999, 999.9],
    "junction": [-127, -99.9, -99, 999, 999.9],
    "case": [-127, -99.9, -99, 999, 999.9],
    "irradiance": [-99],
    "vehicle_speed": [255],
}
_NEVER_NEGATIVE = ("dc_voltage", "current", "frequency")  # so that -1 is a code
# The digits of the ends of a register of 16, 24 or 32 bits. A scale such as 0.1 W only moves the decimal point.
_REGISTER_ENDS = {str(2**bits - less) for bits in (15, 16, 23, 24, 31, 32) for less in (0, 1)} | {"65534"}
_NINES = re.compile(r"(-|9)999+(\.9+)?")
# Where unsigned registers wrap round, in the unit of one count and in up to a thousand counts.
_SPANS = [2**bits / 10**decimals for bits in (16, 32) for decimals in range(4)]
_NEAR = 0.1  # A reading within this share of a code shows that the code is a reading too.
_FAR = 5  # times the largest other reading
_SMALL = 0.1  # of the largest reading: what a load is while it changes sign
_LEVELS = 10  # A table of set points has fewer distinct values than this, and a measurement has more.
_FEWEST_ROWS = 100  # in which a value as ordinary as 327.67 can be told from the readings


def missing_codes(channel: str, values: FloatArray) -> Mask:
    """Return where a value is a code such as -999, the end of a register, or a negative number that has wrapped round.

    Examples
    --------
    >>> missing_codes("power", np.array([900, -999, 950, 3276.7, 940, -980, -999])).nonzero()
    (array([1, 3]),)
    """
    low, high = _extremes(values)
    listed = [code for code in _CODES + _MORE_CODES.get(channel, []) if low <= code <= high]
    codes = _sudden(np.isin(values, listed), values) | np.isinf(values)
    while True:  # One code may hide another.
        readings = np.where(codes, np.nan, values) if codes.any() else values
        found = _codes_at_extremes(channel, readings)
        if found is None:
            return codes
        codes |= found


def doubtful_extreme(channel: str, values: FloatArray) -> int | None:
    """Return the first of some values that are far beyond all others, and that may be either a code or a real load."""
    if channel in TEMPERATURE_CHANNELS:  # They have a range, and rules of their own.
        return None
    low, high = _extremes(values)
    if low < 0 and _is_round(low) and _stands_alone(low, values) and _is_measured(values[values > low]):
        return first_true(values == low)
    peak = max(low, high, key=abs)
    far = _far_beyond(peak, values)
    if far is None:
        return None
    size = max(np.fmax.reduce(values, where=~far, initial=0), -np.fmin.reduce(values, where=~far, initial=0))
    may_have_wrapped = any(0 < span - peak < size for span in _SPANS)
    signs = [may_have_wrapped or _is_round(peak), far.mean() <= RARE, _is_measured(_some(values)[~_some(far)])]
    return first_true(far) if size > 0 and sum(signs) >= 2 else None


def _codes_at_extremes(channel: str, values: FloatArray) -> Mask | None:
    """Return where the lowest or the highest value is, if it is a code."""
    low, high = _extremes(values)
    if low == -1 and channel in _NEVER_NEGATIVE:
        codes = _sudden(values == low, values)
        if codes.any():
            return codes
    for extreme in (low, high):
        if _is_end_of_scale(extreme, values):
            return np.asarray(values == extreme)
    if low < 0 and _is_round(low):  # It may also be a set point, such as a battery's charging power.
        others = values[values > low]
        if _is_one_way_load(others) and -low > _FAR * others.max():
            return np.asarray(values == low)
    return _wrapped_negatives(high, values) if low >= 0 and channel not in TEMPERATURE_CHANNELS else None


def _is_end_of_scale(extreme: float, values: FloatArray) -> bool:
    """Return whether the lowest or highest value is the end of a register or a row of nines, and no reading."""
    text = f"{extreme:.12g}"
    digits = re.sub(r"\D", "", text).strip("0")
    if not (digits in _REGISTER_ENDS or _NINES.fullmatch(text)) or not _stands_alone(extreme, values):
        return False
    if len(digits) > 5:
        return True
    # Five digits may be chance, and standing alone says little in a short table or a load that is on or off.
    is_short = len(values) < _FEWEST_ROWS and abs(extreme) < 1000
    is_switched = np.any(values == 0) and not _is_measured(values)
    return not is_short and not is_switched


def _wrapped_negatives(high: float, values: FloatArray) -> Mask | None:
    """Return the values just under a register's span, such as 65,497 for -39, where a far smaller load idles."""
    span = next((span for span in _SPANS if 0 < span - high < span * _SMALL / _FAR), None)
    if span is None:
        return None
    high_half = values > span / 2
    others = values[values <= span / 2]
    if not _is_one_way_load(others) or others.max() > span / _FAR:
        return None
    small = _SMALL * others.max()
    are_small = span - values[high_half].min() < small
    before, after = _neighbours(*runs(high_half), values)
    come_at_idle = not np.any(np.fmin(before, after) > small)
    return high_half if are_small and come_at_idle else None


def _extremes(values: FloatArray) -> tuple[float, float]:
    """Return the lowest and the highest value that is not missing."""
    return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))


def _neighbours(begins: IntArray, ends: IntArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the value before each run and the one after it, or NaN at an end."""
    before = np.where(begins > 0, values[begins - 1], np.nan)
    after = np.where(ends < len(values), values[ends % len(values)], np.nan)
    return before, after


def _sudden(candidates: Mask, values: FloatArray) -> Mask:
    """Return the runs of candidates that no neighbour leads up to. An offset of a few counts leads up to -1."""
    begins, ends = runs(candidates)
    code = values[begins]
    before, after = _neighbours(begins, ends, values)
    real = np.fmin(np.abs(before - code), np.abs(after - code)) < np.maximum(_NEAR * np.abs(code), 5)
    return spanned(begins[~real], ends[~real], len(values))


def _stands_alone(extreme: float, values: FloatArray) -> bool:
    """Return whether there are other readings, and none of them is near a value."""
    distances = np.abs(values[values != extreme] - extreme)
    return bool(np.fmin.reduce(distances, initial=np.inf) > _NEAR * abs(extreme) and np.isfinite(distances).any())


def _far_beyond(peak: float, values: FloatArray) -> Mask | None:
    """Return the values that are about as large as the peak, if all others are far smaller."""
    size = abs(peak)
    for some in (_some(values), values):  # A few values settle it for nearly every long log.
        far = (some > size / 2) | (some < -size / 2)
        not_small = (some > size / _FAR) | (some < -size / _FAR)
        if np.any(not_small & ~far) or far.mean() > 0.9:
            return None
    return np.asarray(far)


def _some(values: NDArray[Any]) -> NDArray[Any]:
    """Return up to 10,000 of the values, evenly spread."""
    return values[:: len(values) // 10_000 + 1]


def _is_round(value: float) -> bool:
    """Return whether a value's size is 100,000 or a higher power of ten."""
    return abs(value) >= 1e5 and math.log10(abs(value)) % 1 == 0


def _is_measured(values: FloatArray) -> bool:
    """Return whether values have as many levels as a sensor gives."""
    return len(np.unique(values[~np.isnan(values)])) >= _LEVELS


def _is_one_way_load(values: FloatArray) -> bool:
    """Return whether measured values rise gradually from about zero, unlike the noise of a converter on standby."""
    if not _is_measured(values):
        return False
    starts_from_zero = abs(values.min()) < _SMALL * values.max()
    is_gradual = np.median(np.abs(np.diff(values))) < 0.7 * values.std()  # For noise the two are about equal.
    return bool(starts_from_zero and is_gradual)
