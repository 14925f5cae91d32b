"""A converter under a load: from the profile to operating points, and from those to losses."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from relialib.base.units import FloatArray
from relialib.electrothermal.inverter import Inverter
from relialib.electrothermal.operating_points import OperatingPoints
from relialib.electrothermal.thermal.coupled import Heating
from relialib.mission.refinement import CHUNK, StreamedProfile
from relialib.study.sources.stretch import Channels, Source, Stretch, Surroundings, Tables, under_heat_sink


class LoadModel(ABC):
    """Turns a profile's channels into the converter's power, or into its current with the rest of its state."""

    needs_phases = False  # whether what it gives is more than a power

    def __init__(self, stream: StreamedProfile, scale: float) -> None:
        self.stream, self.scale = stream, scale

    @abstractmethod
    def load(self, channels: Channels, air: FloatArray) -> Channels:
        """Return the channels that follow from some samples of `stream`, in air of a temperature [°C]."""

    def power_range(self, surroundings: Surroundings) -> tuple[float, float]:
        """Return the lowest and the highest power [W], where that alone is the operating point."""
        unrefined, extremes = StreamedProfile(self.stream.source), []
        for channels in unrefined.chunks(CHUNK):
            samples = len(next(iter(channels.values())))
            power = self.load(channels, surroundings.outside_air(channels, samples))["power"]
            extremes += [power.min(), power.max()]
        return float(min(extremes)), float(max(extremes))


@dataclass(frozen=True, eq=False)
class Operation:
    """What a converter does at each sample of a profile."""

    model: LoadModel
    used: tuple[str, ...]  # the profile's channels that count
    surroundings: Surroundings
    inverter: Inverter | None  # where an operating point is more than a power

    def between(self, begin: int, end: int) -> Channels:
        """Return the channels in use, with the load and the surroundings that the converter sees."""
        given = self.model.stream.repeating(begin, end)
        channels = {name: given[name] for name in self.used}
        channels |= self.model.load(given, self.surroundings.outside_air(channels, end - begin))
        return channels | self.surroundings.temperatures(channels, begin, end)

    def points(self, channels: Channels) -> OperatingPoints:
        """Return the operating points of those channels."""
        return self.inverter.operating_points(channels) if self.inverter else OperatingPoints(channels["power"])

    def power_range(self) -> tuple[float, float]:
        """Return the lowest and the highest power [W] where that is the operating point, and else any range."""
        return (0.0, 1.0) if self.inverter else self.model.power_range(self.surroundings)

    def fixed_quantities(self) -> tuple[float | None, ...]:
        """Return the value of each quantity of an operating point, or None where it varies from sample to sample."""
        phases = self.points(self.between(0, 1)).phases if self.inverter else None
        return tuple(None if np.ndim(quantity) else float(quantity) for quantity in phases or ())


class ConverterSource(Source):
    """Looks the losses of each operating point up in tables."""

    tables: Tables

    def __init__(self, operation: Operation, tables: Tables) -> None:
        self.operation, self.tables = operation, tables

    def between(self, begin: int, end: int) -> Stretch:
        channels, inverter = self.operation.between(begin, end), self.operation.inverter
        points = self.operation.points(channels)
        corners = self.tables.locate(points)  # This may add nodes to the table, so it comes before that is read.
        heating = Heating(self.tables.loss, corners, channels["ambient"], under_heat_sink(channels), points.power)
        return Stretch(
            begin,
            end,
            series=channels | {"power": points.power},
            points=points,
            heating=heating,
            voltage_factor=channels.get("dc_voltage", inverter.dc_voltage) / inverter.dc_voltage if inverter else 1.0,
        )
