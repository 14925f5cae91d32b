"""A road vehicle: from its speed to the torque and speed of its machine."""

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from relialib.base.errors import finite_series, refuse_where, require_choice
from relialib.base.files import DATA, sha256
from relialib.base.settings import NonNegative, Positive, Settings
from relialib.base.units import RPM, FloatArray
from relialib.mission.profile import Profile

GRAVITY = 9.81  # m/s²
CYCLES = {
    "wltc": "the Worldwide harmonized Light vehicles Test Cycle, class 3b",
    "us06": "the US EPA's high-acceleration cycle US06",
    "udds": "the US EPA's urban cycle UDDS",
}


def load_cycle(name: str) -> Profile:
    """Return the vehicle speed [m/s] of the drive cycle "wltc", "us06" or "udds", at one sample a second."""
    require_choice("drive cycle", name, CYCLES)
    path = DATA / "cycles" / f"{name}.csv"
    speed = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    return Profile(
        1.0, {"vehicle_speed": speed}, notes=(f"Speed of {CYCLES[name]}.",), hashes={path.name: sha256(path)}
    )


class Vehicle(Settings):
    """The road load and the single gear that turn a vehicle's speed into torque."""

    mass: Positive
    """Mass with its load [kg]."""
    drag_area: NonNegative
    """Drag coefficient times frontal area [m²]."""
    rolling_resistance: float = Field(0.01, ge=0, le=1)
    """Rolling force over the weight."""
    wheel_radius: Positive
    """Rolling radius [m]."""
    gear_ratio: Positive
    """Turns of the machine for each turn of the wheels."""
    gear_efficiency: float = Field(0.97, gt=0, le=1)
    """Efficiency of the gear, in either direction."""
    inertia_factor: float = Field(1.03, ge=1, le=3)
    """Factor on the mass that is accelerated, for the parts that turn."""
    air_density: Positive = 1.2
    """Density of the air [kg/m³]."""
    grade: float = Field(0.0, ge=-1, le=1)
    """Rise of the road over its horizontal run: 0.1 is a climb of 10 %."""
    hill_hold: bool = False
    """Whether the machine holds the vehicle on its grade at rest; otherwise the brakes do."""
    braking_torque_limit: NonNegative | None = None
    """The most torque with which the machine brakes [N·m]. Friction brakes take the rest."""

    def shaft(self, speed: ArrayLike, step: float) -> dict[str, FloatArray]:
        """Return the machine's `torque` [N·m] and `speed` [rpm] over each step [s] between two speeds [m/s]."""
        speed = finite_series("vehicle_speed", speed)
        refuse_where(speed < 0, lambda at: f"vehicle_speed is {speed[at]:g} m/s. Give reversing as a positive speed.")
        following = np.append(speed[1:], speed[-1:])
        mean, acceleration = (speed + following) / 2, (following - speed) / step
        slope, moving = np.arctan(self.grade), mean > 0
        force = self.mass * (self.inertia_factor * acceleration + GRAVITY * np.sin(slope))
        force += moving * self.mass * GRAVITY * self.rolling_resistance * np.cos(slope)
        force += self.air_density / 2 * self.drag_area * mean**2
        torque = (moving | self.hill_hold) * force * self.wheel_radius / self.gear_ratio
        torque *= np.where(moving, self.gear_efficiency ** -np.sign(torque), 1)
        if self.braking_torque_limit is not None:
            torque = np.maximum(torque, -self.braking_torque_limit)
        return {"torque": torque, "speed": mean / self.wheel_radius * self.gear_ratio / RPM}
