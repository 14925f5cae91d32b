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
from relialib.mission.profile import Profile

POWER_CURVES = ("nrel-5mw", "iea-3.4mw")


class WindTurbine(Settings):
    """A variable-speed wind turbine that follows its power curve.

    The wind is measured near the ground, and is stronger at the hub. The rotor turns so that its blades' tips move a
    fixed number of times faster than that wind, within its limits of speed::

        v_hub = v · (hub_height / wind_height)^shear
        ω_rotor = tip_speed_ratio · v_hub / radius

    The power curve gives the power at v_hub. The torque is that power over the generator's speed.

    References
    ----------
    The shipped curves are those of the NREL 5 MW and IEA 3.4 MW reference turbines.

    Examples
    --------
    >>> turbine = rl.WindTurbine(
    ...     wind_speeds=[4, 12], powers=[0, 2e6], rotor_diameter=80, hub_height=80, wind_height=80,
    ...     lowest_speed=8, highest_speed=18,
    ... )
    >>> turbine.power([3, 8, 20])
    array([      0., 1000000., 2000000.])

    At 8 m/s the tips move at 7.5 · 8 = 60 m/s, on a radius of 40 m. That is 1.5 rad/s.

    >>> turbine.shaft([3, 8, 20])["speed"].round(1)
    array([ 8. , 14.3, 18. ])
    """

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
    """The height of the profile's wind [m]. If it is left out, the height that the file gives comes first."""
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
        has_points = bool(self.wind_speeds or self.powers)
        if has_points == (self.power_curve is not None):  # both, or neither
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
    def sets_wind_height(self) -> bool:
        """Whether `wind_height` was given, and so is not left to the profile."""
        return "wind_height" in self.model_fields_set

    def for_profile(self, profile: Profile) -> Self:
        """Return the turbine with the height of a profile's wind, unless it sets a `wind_height` of its own.

        Parameters
        ----------
        profile : Profile
            Its `wind_height` [m] may be unknown, and the turbine then stays as it is.

        Returns
        -------
        WindTurbine
            Its `power` and `shaft` take the profile's `wind_speed`.
        """
        if self.sets_wind_height or profile.wind_height is None:
            return self
        return self.model_copy(update={"wind_height": profile.wind_height})

    @property
    def hub_factor(self) -> float:
        """The wind at the hub, over the wind at `wind_height`."""
        return float((self.hub_height / self.wind_height) ** self.shear)

    def power(self, wind_speed: ArrayLike) -> FloatArray:
        """Return the power, by straight lines between the points of the power curve.

        Parameters
        ----------
        wind_speed : float or array
            The wind at `wind_height` [m/s].

        Returns
        -------
        array
            Power [W].
        """
        winds, powers = self.curve
        return np.asarray(np.interp(np.asarray(wind_speed, dtype=float), winds / self.hub_factor, powers, left=0))

    def shaft(self, wind_speed: ArrayLike) -> dict[str, FloatArray]:
        """Return the torque and speed of the generator.

        Parameters
        ----------
        wind_speed : float or array
            The wind at `wind_height` [m/s].

        Returns
        -------
        dict
            The `torque` [N·m], which is negative as it brakes the rotor, and the `speed` [rpm].
        """
        tip_speed = self.tip_speed_ratio * self.hub_factor * np.asarray(wind_speed, dtype=float)
        rotor_speed = np.clip(tip_speed / (self.rotor_diameter / 2) / RPM, self.lowest_speed, self.highest_speed)
        speed = self.gear_ratio * rotor_speed
        return {"torque": -self.power(wind_speed) / (speed * RPM), "speed": speed}


@cache
def _shipped_curve(name: str) -> tuple[FloatArray, FloatArray]:
    """Return the winds [m/s] and powers [W] of a curve that ships with the library."""
    winds, kilowatts = np.loadtxt(DATA / "turbines" / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)
    return read_only(winds), read_only(1e3 * kilowatts)
