"""A drive: from a vehicle's speed to the torque on the shaft, and from that to the machine's current."""

from dataclasses import replace

import numpy as np

from relialib.base.units import FloatArray
from relialib.mission.machine import PmMachine
from relialib.mission.refinement import StreamedProfile
from relialib.mission.vehicle import Vehicle
from relialib.study.sources.converter import LoadModel
from relialib.study.sources.stretch import Channels

LARGEST_SEAM = 1.5  # times the largest change of speed within the profile


class MachineLoad(LoadModel):
    """The profile gives the shaft's torque and speed."""

    needs_phases = True

    def __init__(self, stream: StreamedProfile, scale: float, machine: PmMachine, dc_voltage: float) -> None:
        super().__init__(stream, scale)
        self._machine, self._dc_voltage = machine, dc_voltage

    def load(self, channels: Channels, air: FloatArray) -> Channels:
        torque, speed = channels["torque"] * self.scale, channels["speed"]
        supply = self._machine.checked_supply(torque, speed, channels.get("dc_voltage", self._dc_voltage))
        return {"torque": torque, "speed": speed, **supply}


def with_shaft(stream: StreamedProfile, vehicle: Vehicle, *, repeats: bool) -> StreamedProfile:
    """Return a profile of a vehicle's speed with the `torque` and the `speed` of its machine.

    If the profile repeats, the vehicle goes from its last speed to its first, unless that is a jump in the record.
    """
    profile = stream.source
    speed = profile.channels["vehicle_speed"]
    changes, seam = np.diff(speed), speed[0] - speed[-1]
    joins = repeats and LARGEST_SEAM * changes.min() <= seam <= LARGEST_SEAM * changes.max()
    shaft = vehicle.shaft(np.append(speed, speed[0] if joins else speed[-1]), profile.step)
    channels = {name: values[:-1] for name, values in shaft.items()}
    return StreamedProfile(replace(profile, channels={**profile.channels, **channels}))
