"""A load that is switched on and off."""

import math
from fractions import Fraction
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from relialib.base.settings import Positive
from relialib.base.units import HOUR, duration_text
from relialib.mission.loads import Load
from relialib.mission.profile import Profile, require_size

FEWEST_SAMPLES = 50  # in the shorter of the two phases
FEWEST_CYCLES = 3
LONGEST_RATIO = 1000  # of the longer phase to the shorter


class PowerCycles(Load):
    """A load that is switched on and off in equal cycles, day and night.

    References
    ----------
    Song 2025 (doi:10.1109/TPEL.2025.3530148), Fig. 4.

    Examples
    --------
    >>> profile = PowerCycles(power=1800, on_time=10, off_time=30).profile()
    >>> print(profile.channels["power"].mean())
    450.0
    """

    kind: Literal["power-cycles"] = "power-cycles"
    power: float
    """Power while on [W]."""
    on_time: Positive
    """Time on in each cycle [s]."""
    off_time: Positive
    """Time off in each cycle [s]."""
    off_power: float = 0.0
    """Power in between [W]."""
    duration: Positive = HOUR
    """About how long to simulate, in whole cycles [s]."""

    @model_validator(mode="after")
    def _is_a_cycle(self) -> Self:
        if self.power == self.off_power:
            raise ValueError("power and off_power are equal, so nothing cycles.")
        if not 1 / LONGEST_RATIO <= self.on_time / self.off_time <= LONGEST_RATIO:
            raise ValueError(f"on_time and off_time must be within a factor of {LONGEST_RATIO} of each other.")
        return self

    def profile(self) -> Profile:
        """Return the cycles at a step that fits both times, so that a small change of either is not rounded away."""
        period = self.on_time + self.off_time
        # With the share of time on as a fraction, such as 1/4, both phases are whole numbers of samples: 1 and 3.
        share_on = Fraction(self.on_time / period).limit_denominator(5 * LONGEST_RATIO)
        phase_samples = np.array([share_on.numerator, share_on.denominator - share_on.numerator])
        phase_samples *= math.ceil(FEWEST_SAMPLES / phase_samples.min())
        cycles = max(round(self.duration / period), FEWEST_CYCLES)
        require_size(cycles * int(phase_samples.sum()), f"A load.duration of {duration_text(self.duration)}")
        power = np.tile(np.repeat([self.power, self.off_power], phase_samples), cycles)
        note = (
            f"The load is synthetic: {self.power:g} W for {duration_text(self.on_time)}, then {self.off_power:g} W for "
            f"{duration_text(self.off_time)}, without a break."
        )
        # It begins with the last sample of a pause, so that the first cycle is whole.
        return Profile(period / int(phase_samples.sum()), {"power": np.roll(power, 1)}, notes=(note,))
