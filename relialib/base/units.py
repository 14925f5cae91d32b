"""Array types and constants. Temperatures are °C, differences K and times seconds, unless a name says otherwise."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = float | FloatArray

MINUTE = 60.0
HOUR = 3600.0
"""An hour [s]."""
DAY = 86400.0
"""A day [s]."""
YEAR = 365 * DAY
"""A year of 365 days [s]."""
FIT = 1e-9 * YEAR / HOUR
"""One FIT (failure in time), which is one failure in 10⁹ hours [1/year]. Divide a yearly rate by it to get FIT."""
RPM = 2 * np.pi / MINUTE  # rad/s
KELVIN = 273.15  # K at 0 °C
BOLTZMANN = 1.380649e-23  # J/K
BOLTZMANN_EV = 8.617333262e-5  # eV/K


def read_only(values: FloatArray) -> FloatArray:
    """Make an array read-only, and return it. A cache hands the same one to every run."""
    values.flags.writeable = False
    return values


def round_significant(value: float, digits: int) -> float:
    """Return a number rounded to this many significant digits."""
    return float(f"{value:.{digits}g}")


def digits_beside_target(value: float, digits: int, target: float) -> int:
    """Return these significant digits, or as many more as keep a rounded value on its own side of a target."""
    while (round_significant(value, digits) >= target) != (value >= target):
        digits += 1
    return digits


def duration_text(seconds: float) -> str:
    """Return a time in the largest unit that suits it, such as "5 min"."""
    for shortest, length, unit in ((2 * DAY, DAY, "days"), (HOUR, HOUR, "h"), (MINUTE, MINUTE, "min")):
        if seconds >= shortest:
            return f"{seconds / length:.4g} {unit}"
    return f"{seconds:.4g} s"


def years_text(years: float) -> str:
    """Return a life with three significant digits, such as "8.50" or "12,300"."""
    if years == 0:
        return "0"
    rounded = f"{years:#.3g}".rstrip(".")
    return f"{float(rounded):,.0f}" if 100 <= years < 1e7 else rounded
