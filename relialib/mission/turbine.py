"""A wind turbine: from the wind to its power, and to the torque and speed of its generator."""

from functools import cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from relialib.base.errors import require_choice
from relialib.base.files import DATA
from relialib.base.settings import NonNegative, Positive, Settings, Several
from relialib.base.units import RPM, FloatArray, read_only

POWER_CURVES = ("nrel-5mw", "iea-3.4mw")


class WindTurbine(Settings):
    """A variable-speed turbine that follows its power curve."""

    power_curve: str | None = None
    """A shipped curve: "nrel-5mw" or "iea-3.4mw". Give this, or `wind_speeds` and `powers`."""
    wind_speeds: Several[NonNegative] = ()
    """The winds of your own curve, at the hub and rising [m/s]."""
    powers: Several[NonNegative] = ()
    """The power at each [W]. There is none below the first, and the last holds in any storm."""
    rotor_diameter: Positive
    """Diameter of the rotor [m]."""
    hub_height: Positive
    """Height of the hub [m]."""
    wind_height: Positive = 10.0
    """The height at which the profile's wind was measured [m]."""
    shear: float = Field(0.14, ge=0, le=1)
    """The wind grows with height to this power."""
    tip_speed_ratio: Positive = 7.5
    """Speed of the blades' tips over the wind's, between the rotor's limits."""
    lowest_speed: Positive
    """The rotor's lowest working speed [rpm]."""
    highest_speed: Positive
    """Its rated speed [rpm]."""
    gear_ratio: Positive = 1.0
    """Turns of the generator for each turn of the rotor."""
    turbulence: float = Field(0.12, ge=0, le=0.5)
    """Standard deviation of the synthetic gusts over the mean wind. `profile.refine_to` adds them."""
    response_time: NonNegative = 4.0
    """The time constant with which the rotor follows those gusts [s]."""

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        if (self.power_curve is None) != bool(self.wind_speeds or self.powers):
            raise ValueError("Give either power_curve, or wind_speeds and powers.")
        if self.power_curve is not None:
            require_choice("power curve", self.power_curve, POWER_CURVES)
        elif not 2 <= len(self.wind_speeds) == len(self.powers) or (np.diff(self.wind_speeds) <= 0).any():
            raise ValueError("wind_speeds needs two or more values that rise, and powers one value for each.")
        if self.lowest_speed > self.highest_speed:
            raise ValueError("lowest_speed is above highest_speed.")
        return self

    @property
    def curve(self) -> tuple[FloatArray, FloatArray]:
        """The power curve's winds at the hub [m/s] and powers [W]."""
        if self.power_curve:
            return _shipped_curve(self.power_curve)
        return np.array(self.wind_speeds), np.array(self.powers)

    @property
    def hub_factor(self) -> float:
        """The wind at the hub over the profile's."""
        return float((self.hub_height / self.wind_height) ** self.shear)

    def power(self, wind_speed: ArrayLike) -> FloatArray:
        """Return the power [W] in a wind [m/s] at `wind_height`."""
        winds, powers = self.curve
        return np.asarray(np.interp(np.asarray(wind_speed, dtype=float), winds / self.hub_factor, powers, left=0))

    def shaft(self, wind_speed: ArrayLike) -> dict[str, FloatArray]:
        """Return the generator's `torque` [N·m], negative as it brakes the rotor, and its `speed` [rpm]."""
        tips = self.tip_speed_ratio * self.hub_factor * np.asarray(wind_speed, dtype=float)
        speed = self.gear_ratio * np.clip(tips / (self.rotor_diameter / 2) / RPM, self.lowest_speed, self.highest_speed)
        return {"torque": -self.power(wind_speed) / (speed * RPM), "speed": speed}


@cache
def _shipped_curve(name: str) -> tuple[FloatArray, FloatArray]:
    winds, kilowatts = np.loadtxt(DATA / "turbines" / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)
    return read_only(winds), read_only(1e3 * kilowatts)
