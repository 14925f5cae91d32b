"""What `gaps="zero"` takes for a pause, and which channels are zero in one."""

from relialib.base.units import MINUTE, FloatArray
from relialib.io.profiles.arrays import Mask
from relialib.mission.profile import TEMPERATURE_CHANNELS, quantity_of

# A converter that stands still keeps these as they were. Zero would be no operating point.
KEPT_IN_A_PAUSE = ("dc_voltage", "power_factor")
_LOST_ROWS = 3  # So few, within a minute, were lost by the logger. Zeros there would be a false cycle.


def stops(channel: str) -> bool:
    """Return whether a channel is zero while the converter stands still, as a load is and a temperature is not."""
    return quantity_of(channel) not in (*TEMPERATURE_CHANNELS, *KEPT_IN_A_PAUSE)


def are_pauses(lengths: FloatArray, step: float) -> Mask:
    """Return which gaps [s] are too long to be a few lost rows, at a step [s]."""
    return lengths > min((_LOST_ROWS + 0.5) * step, MINUTE)
