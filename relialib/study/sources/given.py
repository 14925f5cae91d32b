"""Losses and junction temperatures that were simulated or measured elsewhere."""

from dataclasses import dataclass, field

import numpy as np

from relialib.base.errors import refuse_where
from relialib.base.units import FloatArray
from relialib.electrothermal.operating_points import Corners
from relialib.electrothermal.thermal.coupled import Heating
from relialib.mission.refinement import StreamedProfile
from relialib.study.sources.stretch import Channels, Stretch, Surroundings, under_heat_sink

NOISE = 0.01  # of a part's highest loss: how far below zero a simulator's rounding may take it


@dataclass(frozen=True, eq=False)
class GivenSource:
    """Passes on the profile's channel for each part: its loss or its junction temperature."""

    stream: StreamedProfile
    surroundings: Surroundings
    junctions: dict[str, str]  # the channel of each part whose temperature is given
    losses: dict[str, str] = field(default_factory=dict)  # the channel of each part whose loss is given
    loss_scale: float = 1.0
    dc_voltage: float | None = None  # V, the nominal one, where the profile's may differ from it

    def __post_init__(self) -> None:
        for channel in self.losses.values():
            _refuse_negative(channel, self.stream.source.channels[channel])

    def between(self, begin: int, end: int) -> Stretch:
        """Return the samples from one up to another. Beyond its ends, the profile repeats."""
        channels = self.stream.repeating(begin, end)
        part_channels = {*self.junctions.values(), *self.losses.values()}
        series = {name: values for name, values in channels.items() if name not in part_channels}
        if "ambient" in channels or self.surroundings.air is not None:
            series |= self.surroundings.temperatures(channels, begin, end)
        heating = self._heating(channels, series) if self.losses else None
        voltage_factor = channels.get("dc_voltage", self.dc_voltage) / self.dc_voltage if self.dc_voltage else 1.0
        temperature = {part: channels[channel] for part, channel in self.junctions.items()}
        return Stretch(begin, end, series, heating=heating, voltage_factor=voltage_factor, temperature=temperature)

    def _heating(self, channels: Channels, series: Channels) -> Heating:
        """Return the losses as a table with a node for each sample, and the same loss at any temperature."""
        losses = self.loss_scale * np.array([channels[channel] for channel in self.losses.values()])
        samples = losses.shape[1]
        corners = Corners(np.arange(samples, dtype=np.int32)[:, None], np.ones((samples, 1)))
        return Heating(np.stack([losses, losses], axis=1), corners, series["ambient"], under_heat_sink(series))


def _refuse_negative(channel: str, loss: FloatArray) -> None:
    refuse_where(loss < -NOISE * loss.max(), lambda at: f"The {channel} is {loss[at]:g} W, but cannot be negative.")
