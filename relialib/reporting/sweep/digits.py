"""Lives as text for a comparison: with the digits in which they differ, and never rounded across the target."""

import math
from collections.abc import Iterable

from relialib.base.units import digits_beside_target, round_significant

FEWEST_DIGITS = 3
MOST_DIGITS = 5  # Lives that agree in these are the same life.
RANGE_DIGITS = 2


def digits_to_tell_apart(lives: Iterable[float]) -> int:
    """Return how many significant digits it takes for different lives to read differently. NaN is passed over."""
    known = [life for life in lives if not math.isnan(life)]
    different = len({round_significant(life, MOST_DIGITS) for life in known})
    for digits in range(FEWEST_DIGITS, MOST_DIGITS):
        if len({round_significant(life, digits) for life in known}) >= different:
            return digits
    return MOST_DIGITS


def life_text(years: float, digits: int, target: float = math.nan) -> str:
    """Return a life with some significant digits, or with more if rounding would carry it across a target [years]."""
    digits = digits_beside_target(years, digits, target)
    rounded = round_significant(years, digits)
    if not 1e-4 <= rounded < 1e7:
        return f"{rounded:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(rounded))
    return f"{rounded:,.{max(decimals, 0)}f}"


def range_text(life: float, low: float, high: float, digits: int, target: float = math.nan) -> str:
    """Return the plausible range of a life that is shown with some digits. No end is rounded past that life."""
    shown_life = round_significant(life, digits)
    low_digits = RANGE_DIGITS if round_significant(low, RANGE_DIGITS) <= shown_life else digits
    high_digits = RANGE_DIGITS if round_significant(high, RANGE_DIGITS) >= shown_life else digits
    return f"{life_text(low, low_digits, target)} to {life_text(high, high_digits, target)}"
