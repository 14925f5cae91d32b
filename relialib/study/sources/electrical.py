"""Loads that need no machine: a logged power or current, and a PV array."""

import numpy as np

from relialib.base.units import FloatArray
from relialib.mission.pv import PvArray
from relialib.mission.refinement import StreamedProfile
from relialib.study.sources.converter import LoadModel
from relialib.study.sources.stretch import Channels


class LoggedLoad(LoadModel):
    """The profile gives the power or the current itself."""

    def __init__(self, stream: StreamedProfile, scale: float, channel: str) -> None:
        super().__init__(stream, scale)
        self._channel = channel

    def load(self, channels: Channels, air: FloatArray) -> Channels:
        return {self._channel: channels[self._channel] * self.scale}


class PvLoad(LoadModel):
    """The profile gives the irradiance on an array, and the array's power too where that has been computed whole."""

    def __init__(self, stream: StreamedProfile, scale: float, array: PvArray) -> None:
        super().__init__(stream, scale)
        self._array, self.needs_phases = array, bool(array.night_reactive_power)

    def load(self, channels: Channels, air: FloatArray) -> Channels:
        power = channels["power"] if "power" in channels else self._array.power(channels["irradiance"], air)
        power = power * self.scale
        if not self._array.night_reactive_power:
            return {"power": power}
        by_night = np.where(power == 0, self._array.night_reactive_power, 0.0)
        return {"power": power, "reactive_power": by_night + channels.get("reactive_power", 0.0)}
