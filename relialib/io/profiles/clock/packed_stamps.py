"""Time stamps held as bytes of one width, where NumPy can find the rows that differ only in minutes and seconds."""

import numpy as np
from numpy.typing import NDArray

from relialib.base.units import MINUTE, FloatArray, IntArray

_MOST_SHAPES = 6  # places of the first colon, which moves where days and hours have no leading zero
_MOST_DECIMALS = 9
_ZERO = np.uint8(ord("0"))


def within_hours(stamps: NDArray[np.bytes_]) -> tuple[IntArray, FloatArray]:
    """Return the rows at which more than the minutes and seconds changes, and what those two add up to [s]."""
    colons, seconds = np.strings.find(stamps, b":"), np.zeros(len(stamps))
    # A row for each place in the stamp, and empty ones so that a look past its end finds nothing.
    places = np.zeros((stamps.itemsize + _MOST_DECIMALS + 8, len(stamps)), np.uint8)
    places[: stamps.itemsize] = np.ascontiguousarray(stamps).view(np.uint8).reshape(len(stamps), -1).T
    for colon in np.flatnonzero(np.bincount(colons + 1)[1:])[:_MOST_SHAPES]:
        seconds += _take_seconds(places[colon:], colons == colon)
    used = places[: stamps.itemsize]
    return np.flatnonzero(np.append(True, (used[:, 1:] != used[:, :-1]).any(axis=0))), seconds


def _take_seconds(places: NDArray[np.uint8], rows: NDArray[np.bool_]) -> FloatArray:
    """Return the seconds in ":mm", ":mm:ss" or ":mm:ss.fff" of some rows, and set their digits to zero."""
    marks = (places[:7] == ord(".")) | (places[:7] == ord(","))
    digits = places[: _MOST_DECIMALS + 8] - _ZERO  # Anything else wraps round to over 9.

    def sixtieths(at: int) -> NDArray[np.bool_]:
        return np.asarray(
            (places[at] == ord(":")) & (digits[at + 1] < 6) & (digits[at + 2] < 10) & (digits[at + 3] > 9)
        )

    def take(at: int, chosen: NDArray[np.bool_]) -> NDArray[np.uint8]:
        places[at] -= (digit := digits[at] * chosen)
        return np.asarray(digit)

    with_minutes = rows & sixtieths(0) & ~marks[3]  # A stopwatch's "12:34.5" has no hours.
    with_seconds = with_minutes & sixtieths(3)
    minutes = 10 * take(1, with_minutes) + take(2, with_minutes)
    ticks, ticks_a_second = (10 * take(4, with_seconds) + take(5, with_seconds)).astype(float), 1
    going_on = with_seconds & marks[6]
    for at in range(7, 7 + _MOST_DECIMALS):
        if not (going_on := going_on & (digits[at] < 10)).any():
            break
        ticks, ticks_a_second = 10 * ticks + take(at, going_on), 10 * ticks_a_second
    return np.asarray(MINUTE * minutes.astype(float) + ticks / ticks_a_second)
