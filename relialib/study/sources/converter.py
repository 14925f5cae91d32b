"""A converter under a load: from the profile to operating points, and from those to losses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relialib.electrothermal.inverter import Inverter
from relialib.electrothermal.operating_points import OperatingPoints
from relialib.electrothermal.thermal.coupled import Heating
from relialib.mission.refinement import CHUNK, StreamedProfile
from relialib.study.sources.stretch import Channels, Stretch, Surroundings, Tables, under_heat_sink

LoadModel = Callable[[Channels], Channels]  # from a profile's channels to the converter's power or current
ANY_POWER_RANGE = (0.0, 1.0)  # W, for where the power is not the operating point


@dataclass(frozen=True, eq=False)
class ConverterSource:
    """Looks the losses of each operating point up in tables."""

    operation: Operation
    tables: Tables

    def between(self, begin: int, end: int) -> Stretch:
        """Return the samples from one up to another. Beyond its ends, the profile repeats."""
        channels = self.operation.between(begin, end)
        points = self.operation.points(channels)
        corners = self.tables.locate(points)  # This may add nodes to the table, so it comes before that is read.
        heating = Heating(self.tables.loss, corners, channels["ambient"], under_heat_sink(channels), points.power)
        inverter = self.operation.inverter
        voltage_factor = channels.get("dc_voltage", inverter.dc_voltage) / inverter.dc_voltage if inverter else 1.0
        series = channels | {"power": points.power}
        return Stretch(begin, end, series, points=points, heating=heating, voltage_factor=voltage_factor)


@dataclass(frozen=True, eq=False)
class Operation:
    """What a converter does at each sample of a profile."""

    stream: StreamedProfile
    load: LoadModel
    used: tuple[str, ...]  # the profile's channels that count
    surroundings: Surroundings
    inverter: Inverter | None  # where an operating point is more than a power
    highest_power: float | None  # W, where the profile's own samples need not reach it

    def between(self, begin: int, end: int) -> Channels:
        """Return the channels in use, with the load and the surroundings that the converter sees."""
        logged = self.stream.repeating(begin, end)
        channels = {name: logged[name] for name in self.used} | self.load(logged)
        return channels | self.surroundings.temperatures(channels, begin, end)

    def points(self, channels: Channels) -> OperatingPoints:
        """Return the operating points of those channels."""
        return self.inverter.operating_points(channels) if self.inverter else OperatingPoints(channels["power"])

    def power_range(self) -> tuple[float, float]:
        """Return the lowest and the highest power [W] that a table of losses must span."""
        if self.inverter:
            return ANY_POWER_RANGE
        if self.highest_power is not None:
            return 0.0, self.highest_power
        extremes = []
        for channels in StreamedProfile(self.stream.source).chunks(CHUNK):
            power = self.load(channels)["power"]
            extremes += [power.min(), power.max()]
        return float(min(extremes)), float(max(extremes))

    def fixed_quantities(self) -> tuple[float | None, ...]:
        """Return the value of each quantity of an operating point, or None where it varies from sample to sample."""
        phases = self.points(self.between(0, 1)).phases if self.inverter else None
        return tuple(None if np.ndim(quantity) else float(quantity) for quantity in phases or ())
