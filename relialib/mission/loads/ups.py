"""The load of an uninterruptible power supply: long standby, and short intervals at nominal power."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from relialib.base.settings import NonNegative, Positive
from relialib.base.units import DAY, duration_text
from relialib.mission.loads import Load
from relialib.mission.profile import Profile, require_size


class UpsLoad(Load):
    """A synthetic load for an uninterruptible power supply (UPS): long standby, and short pulses at full power.

    The standby power fluctuates a little. The day is divided into equal slots, and each has one pulse at a random time.

    References
    ----------
    Novak 2020 (doi:10.1109/COMPEL49091.2020.9265685) describes such a load, but does not publish its own.

    Examples
    --------
    Four pulses of 10 min are 1/36 of the day, so the mean is 100 W + 900 W / 36.

    >>> profile = rl.UpsLoad(nominal_power=1000, fluctuation=0).profile()
    >>> print(f"{profile.channels['power'].mean():.0f} W")
    125 W
    """

    kind: Literal["ups"] = "ups"
    nominal_power: Positive
    """Power during a pulse [W]."""
    standby: float = Field(0.1, ge=0, le=1)
    """Mean power between the pulses, as a share of the nominal power."""
    fluctuation: NonNegative = 0.1
    """Standard deviation of the standby power, as a share of its mean. It stays from zero to the nominal power."""
    fluctuation_time: Positive = 60.0
    """How long each standby value lasts [s]."""
    pulses_per_day: int = Field(4, ge=0)
    """Intervals at nominal power in a day."""
    pulse_length: Positive = 600.0
    """The length of each [s]."""
    days: int = Field(1, ge=1)
    """Length of the profile, which stands for the whole year."""
    step: Positive = 10.0
    """Sample step [s]. Each sample is the mean over its step, and every step samples the same load."""
    seed: int = Field(0, ge=0)
    """Seed of the pulses' times and of the fluctuation."""

    @model_validator(mode="after")
    def _fits_in_its_days(self) -> Self:
        if self.pulses_per_day * self.pulse_length > DAY:
            raise ValueError(
                f"{self.pulses_per_day} pulses of {duration_text(self.pulse_length)} do not fit in a day. "
                "Lower pulses_per_day or pulse_length."
            )
        for key, length in (("step", self.step), ("fluctuation_time", self.fluctuation_time)):
            require_size(self.days * DAY / length, f"days = {self.days} with {key} = {length:g}")
        require_size(self.days * self.pulses_per_day, "So many pulses")
        samples = self.days * DAY / self.step
        if samples < 2 or abs(samples - round(samples)) > 1e-6:
            raise ValueError(f"A step of {self.step:g} s does not divide the load's days into two samples or more.")
        return self

    def profile(self) -> Profile:
        """Generate the load.

        Returns
        -------
        Profile
            The `power` [W], with a note that calls it synthetic.
        """
        duration = self.days * DAY
        pulses = self.days * self.pulses_per_day
        timing, noise = np.random.default_rng(self.seed).spawn(2)
        slot = DAY / max(self.pulses_per_day, 1)
        # Keeping to the middle half of the free time leaves the heat sink time to cool before the next pulse.
        starts = slot * np.arange(pulses) + (slot - self.pulse_length) * timing.uniform(0.25, 0.75, pulses)
        ends = starts + self.pulse_length
        changes = np.arange(0, duration, self.fluctuation_time)  # the times at which the standby power changes
        standby = (self.standby * (1 + self.fluctuation * noise.standard_normal(len(changes)))).clip(0, 1)

        # Between these edges the load is a constant share of the nominal power.
        edges = np.unique(np.concatenate([changes, starts, ends, [duration]]))
        in_pulse = np.searchsorted(starts, edges[:-1], "right") > np.searchsorted(ends, edges[:-1], "right")
        share = np.where(in_pulse, 1.0, standby[np.searchsorted(changes, edges[:-1], "right") - 1])

        # A sample's mean is the energy within its step over that step, wherever the edges fall.
        energy = np.append(0, np.cumsum(share * np.diff(edges)))
        times = self.step * np.arange(round(duration / self.step) + 1)
        power = self.nominal_power * (np.diff(np.interp(times, edges, energy)) / self.step).clip(0, 1)
        note = (
            f"The load is synthetic: standby at {100 * self.standby:g} % of {self.nominal_power:,.0f} W, with "
            f"pulses of {duration_text(self.pulse_length)} at full power, {self.pulses_per_day} a day."
        )
        return Profile(self.step, {"power": power}, notes=(note,))
