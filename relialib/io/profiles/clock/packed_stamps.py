"""A fast way through millions of time stamps, which come as bytes of one width.

Reading a stamp as text is slow. But within an hour only its minutes and seconds change, and NumPy can take those digits
from all rows at once. What is left of the stamps then needs reading only where it changes.
"""

import numpy as np
from numpy.typing import NDArray

from relialib.base.units import MINUTE, FloatArray, IntArray
from relialib.io.profiles.arrays import Mask

_MOST_SHAPES = 6  # places of the first colon, which moves where days and hours have no leading zero
_FIRST_DECIMAL = len(":mm:ss.")
_MOST_DECIMALS = 9
_WIDEST = _FIRST_DECIMAL + _MOST_DECIMALS


def within_hours(stamps: NDArray[np.bytes_]) -> tuple[IntArray, FloatArray]:
    """Return the rows at which more than the minutes and seconds changes, and what those two add up to [s].

    Examples
    --------
    >>> within_hours(np.array([b"09:58:30", b"09:59:30", b"10:00:30"]))
    (array([0, 2]), array([3510., 3570.,   30.]))
    """
    width = stamps.itemsize
    # A row for each place in the stamp, and empty ones so that a look past its end finds nothing.
    characters = np.zeros((width + _WIDEST, len(stamps)), np.uint8)
    characters[:width] = np.ascontiguousarray(stamps).view(np.uint8).reshape(len(stamps), -1).T
    colons = np.strings.find(stamps, b":")  # -1 where there is none
    seconds = np.zeros(len(stamps))
    for colon in np.flatnonzero(np.bincount(colons + 1)[1:])[:_MOST_SHAPES]:
        seconds += _take_seconds(characters[colon:], colons == colon)
    changed = (characters[:width, 1:] != characters[:width, :-1]).any(axis=0)
    return np.flatnonzero(np.append(True, changed)), seconds


def _take_seconds(characters: NDArray[np.uint8], chosen: Mask) -> FloatArray:
    """Return the seconds in ":mm", ":mm:ss" or ":mm:ss.fff" of the chosen stamps, and set their digits to zero."""
    is_point = (characters[:_FIRST_DECIMAL] == ord(".")) | (characters[:_FIRST_DECIMAL] == ord(","))
    digits = characters[:_WIDEST] - np.uint8(ord("0"))  # Anything but a digit wraps round to over 9.

    def has_field(place: int) -> Mask:
        """Return which stamps have a colon at a place, and then exactly two digits from 00 to 59."""
        two_digits = (digits[place + 1] < 6) & (digits[place + 2] < 10) & (digits[place + 3] > 9)
        return np.asarray((characters[place] == ord(":")) & two_digits)

    def take(place: int, stamps: Mask) -> NDArray[np.uint8]:
        """Return the digit at a place in some stamps, and zero for the others. It leaves a "0" behind."""
        digit: NDArray[np.uint8] = digits[place] * stamps
        characters[place] -= digit
        return digit

    has_minutes = chosen & has_field(0) & ~is_point[3]  # A stopwatch's "12:34.5" has no hours.
    has_seconds = has_minutes & has_field(3)
    minutes = 10 * take(1, has_minutes) + take(2, has_minutes)
    ticks = (10 * take(4, has_seconds) + take(5, has_seconds)).astype(float)
    ticks_a_second = 1
    has_decimal = has_seconds & is_point[6]
    for place in range(_FIRST_DECIMAL, _WIDEST):
        has_decimal &= digits[place] < 10
        if not has_decimal.any():
            break
        ticks = 10 * ticks + take(place, has_decimal)
        ticks_a_second *= 10
    return np.asarray(MINUTE * minutes.astype(float) + ticks / ticks_a_second)
