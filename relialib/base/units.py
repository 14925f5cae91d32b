"""Array types and constants. Temperatures are °C, differences K and times seconds, unless a name says otherwise."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = float | FloatArray

MINUTE = 60.0
HOUR = 3600.0
DAY = 86400.0
YEAR = 365 * DAY
FIT = 1e-9 * YEAR / HOUR  # one failure in 10⁹ hours, per year
RPM = 2 * np.pi / MINUTE  # rad/s
KELVIN = 273.15
BOLTZMANN = 1.380649e-23  # J/K
BOLTZMANN_EV = 8.617333262e-5  # eV/K


def read_only(values: FloatArray) -> FloatArray:
    """Return an array that can no longer be written to. A cache hands the same one to every run."""
    values.flags.writeable = False
    return values


def duration_text(seconds: float) -> str:
    """Return a time in the largest unit that suits it, such as "5 min"."""
    for length, unit in ((2 * DAY, "days"), (HOUR, "h"), (MINUTE, "min")):
        if seconds >= length:
            return f"{seconds / min(length, DAY):.4g} {unit}"
    return f"{seconds:.4g} s"


def years_text(years: float) -> str:
    """Return a life with the three digits that it deserves."""
    if years == 0:
        return "0"
    return f"{float(f'{years:.3g}'):,.0f}" if 100 <= years < 1e7 else f"{years:#.3g}".rstrip(".")
