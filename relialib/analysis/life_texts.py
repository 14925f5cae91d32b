"""A life and its plausible range as text. Only numbers go in, so a command can use this without loading the library."""

import math
from typing import Any

from relialib.base.units import digits_beside_target, round_significant


def b10_texts(table: dict[str, Any]) -> tuple[str, str, str]:
    """Return a summary's B10 of the simulated lives and its plausible ends, with the digits that they support."""
    target = table["target"]["years"] if table["target"] and table["target"]["percent"] == 10 else None
    low, high = table["plausible_b10_years"]
    return range_texts(table["empirical_b10_years"], low, high, target)


def range_texts(life: float, low: float, high: float, target: float | None = None) -> tuple[str, str, str]:
    """Return a life and the ends of its range as text, with no digit finer than the range supports.

    That is one or two digits. A number gets two if one would move the life, or narrow the range, by over a tenth.
    It gets more if rounding would carry it across the target.
    """
    finest_place = math.floor(math.log10(max((high - low) / 2, life / 100)))

    def text(value: float, lowest: float, highest: float) -> str:
        """Return a value with one digit only if that lies between two limits."""
        is_fine = math.floor(math.log10(value)) > finest_place
        digits = 1 if not is_fine and lowest <= round_significant(value, 1) <= highest else 2
        if target:
            digits = digits_beside_target(value, digits, target)
        rounded = round_significant(value, digits)
        return f"{rounded:,.10g}" if 1e-4 <= rounded < 1e7 else f"{rounded:.{digits}g}"

    return text(life, 0.9 * life, 1.1 * life), text(low, 0, 1.1 * low), text(high, 0.9 * high, math.inf)
