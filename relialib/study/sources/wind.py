"""A wind turbine: the power on its grid side, or the current on its generator side."""

import numpy as np

from relialib.base.units import FloatArray
from relialib.mission.machine import PmMachine
from relialib.mission.refinement import StreamedProfile
from relialib.mission.turbine import WindTurbine
from relialib.study.sources.converter import LoadModel
from relialib.study.sources.stretch import Channels, Surroundings

WIND_STEPS = 2048  # of the table that takes a generator from the wind to its current


class GridSideLoad(LoadModel):
    """The turbine's power goes to the grid."""

    def __init__(self, stream: StreamedProfile, scale: float, turbine: WindTurbine) -> None:
        super().__init__(stream, scale)
        self._turbine = turbine

    def load(self, channels: Channels, air: FloatArray) -> Channels:
        return {"power": self._turbine.power(channels["wind_speed"]) * self.scale}

    def power_range(self, surroundings: Surroundings) -> tuple[float, float]:
        return 0.0, float(self._turbine.curve[1].max()) * self.scale  # Gusts can reach any point of the curve.


class GeneratorLoad(LoadModel):
    """The converter brakes the generator. Its supply is read from a table, as a year has 31 million samples."""

    needs_phases = True

    def __init__(
        self, stream: StreamedProfile, scale: float, turbine: WindTurbine, machine: PmMachine, dc_voltage: float
    ) -> None:
        super().__init__(stream, scale)
        self._turbine, self._machine, self._dc_voltage = turbine, machine, dc_voltage
        full_speed = turbine.highest_speed * np.pi / 60 * turbine.rotor_diameter / turbine.tip_speed_ratio
        self._highest_wind = max(turbine.curve[0][-1], full_speed) / turbine.hub_factor
        shaft = turbine.shaft(np.linspace(0, self._highest_wind, WIND_STEPS + 1))
        self._table = machine.supply(scale * shaft["torque"], shaft["speed"], dc_voltage)
        self._slopes = {name: np.diff(values, append=values[-1]) for name, values in self._table.items()}

    def load(self, channels: Channels, air: FloatArray) -> Channels:
        wind = channels["wind_speed"]
        position = np.minimum(wind * (WIND_STEPS / self._highest_wind), WIND_STEPS).clip(0)
        left = position.astype(np.intp)
        position -= left
        supply = {name: values[left] + position * self._slopes[name][left] for name, values in self._table.items()}
        if np.isnan(supply["current"]).any():  # The machine cannot brake that hard. Let it say where.
            shaft = self._turbine.shaft(wind)
            return self._machine.checked_supply(self.scale * shaft["torque"], shaft["speed"], self._dc_voltage)
        return supply
