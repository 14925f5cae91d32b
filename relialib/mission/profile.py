"""A mission profile: evenly sampled channels, and what is known of their origin."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np

from relialib.base.errors import InputError, finite_series, require_choice, require_positive
from relialib.base.units import FloatArray, duration_text, read_only

BASIC_CHANNELS = {"irradiance": "W/m²", "ambient": "°C", "power": "W", "junction": "°C"}
# A file's columns are taken for these only when they are asked for, or when it has nothing else to go by.
FURTHER_CHANNELS = {
    "current": "A",  # RMS, of one phase
    "modulation": "-",  # the peak of the phase voltage over half the DC link
    "power_factor": "-",  # negative while power flows into the DC link
    "frequency": "Hz",
    "dc_voltage": "V",
    "reactive_power": "var",  # positive where the current lags
    "speed": "rpm",
    "torque": "N·m",
    "vehicle_speed": "m/s",
    "wind_speed": "m/s",
    "case": "°C",
}
CHANNEL_UNITS = BASIC_CHANNELS | FURTHER_CHANNELS
PART_QUANTITIES = {"loss": "W", "junction": "°C"}  # in channels of one part, such as "loss of T1"
TEMPERATURE_CHANNELS = ("ambient", "junction", "case")
MOST_SAMPLES = 100_000_000  # over three years at 1 s


@dataclass(frozen=True, eq=False)
class Profile:
    """Channels of one length. Each value holds for one step, and the first step begins at `start`."""

    step: float  # s
    channels: Mapping[str, FloatArray]
    start: datetime | None = None  # zone-aware where the zone is known
    latitude: float | None = None
    longitude: float | None = None
    repairs: tuple[str, ...] = ()  # a sentence for each change made to the data
    notes: tuple[str, ...] = ()  # origin, such as "synthetic"
    warnings: tuple[str, ...] = ()
    hashes: Mapping[str, str] = field(default_factory=dict)  # SHA-256 by file name
    unread: Mapping[str, str] = field(default_factory=dict)  # columns that look like a further channel, by channel
    rows: tuple[int, float] | None = None  # the first sample's row in its file and the rows' step, if they are even
    in_plane: bool = False  # whether the irradiance has been turned to a tilted array's plane
    segments: tuple[tuple[int, float], ...] = ()  # for a table of segments: each one's row, and its start [s]

    def __post_init__(self) -> None:
        require_positive("step", self.step)
        for name in self.channels:
            require_channel(name)
        channels = {name: finite_series(name, values) for name, values in self.channels.items()}
        lengths = {name: len(values) for name, values in channels.items()}
        if len(set(lengths.values())) != 1 or min(lengths.values()) < 2:
            raise InputError(
                f"A profile needs channels of one length, at least two samples; it has {lengths or 'none'}."
            )
        for name in channels:
            if quantity_of(name) in TEMPERATURE_CHANNELS and channels[name].min() <= -273:
                raise InputError(f"{name} is below absolute zero at index {channels[name].argmin()}.")
        object.__setattr__(self, "channels", channels)

    @property
    def samples(self) -> int:
        """The length of each channel."""
        return len(next(iter(self.channels.values())))

    @property
    def duration(self) -> float:
        """The time that the profile covers [s]."""
        return self.samples * self.step

    def place(self, time: float) -> str:
        """Return where the sample at a time [s] is, as a message gives it."""
        if self.segments:
            row = [row for row, start in self.segments if start <= time + self.step / 2][-1]
            return f"row {row} ({time:.10g} s into the profile)"
        first, step = self.rows or (0, self.step)
        number = first + int(time / step + 1e-6)
        return f"row {number}{'' if self.rows else ' of the samples, counted from 0'} ({time:.10g} s into the profile)"

    def moment(self, time: float) -> str:
        """Return when a time [s] is, as a report gives it: by its date if the profile has one."""
        if self.start is None:
            return f"{duration_text(time)} into the profile" if time else "at the start of the profile"
        start = self.start.astimezone(UTC) if self.start.tzinfo else self.start  # UTC has no change of the clocks.
        date = start + timedelta(seconds=time)
        date = date.astimezone(self.start.tzinfo) if self.start.tzinfo else date
        return f"on {date.day} {date:%B %Y at %H:%M}" + (f":{date:%S}" if date.second else "")

    def shared(self) -> Self:
        """Return a profile with the same arrays, made read-only, so that a cache can hand it out."""
        channels = {name: read_only(values) for name, values in self.channels.items()}
        return replace(self, channels=channels, hashes=dict(self.hashes), unread=dict(self.unread))

    def averaged(self, step: float) -> Self:
        """Return the means over a longer step [s]. Samples that do not fill a last step are dropped."""
        group = whole_ratio(step, self.step)
        kept = self.samples // group * group
        channels = {name: np.mean(values[:kept].reshape(-1, group), axis=1) for name, values in self.channels.items()}
        note = f"Averaged from {duration_text(self.step)} to {duration_text(step)}."
        return replace(self, step=step, channels=channels, notes=(*self.notes, note))


def part_channel(quantity: str, part: str) -> str:
    """Return the name of the channel with one part's "loss" or "junction" temperature."""
    return f"{quantity} of {part}"


def quantity_of(channel: str) -> str:
    """Return what a channel holds: "loss" for "loss of T1", and the name itself for one that is of no single part."""
    quantity, _, part = channel.partition(" of ")
    return quantity if part and quantity in PART_QUANTITIES else channel


def channel_unit(channel: str) -> str:
    """Return the unit that a channel has in a profile."""
    return (CHANNEL_UNITS | PART_QUANTITIES)[quantity_of(channel)]


def require_channel(name: str, *others: str) -> None:
    """Refuse a name that is no channel, nor one of some other names."""
    if not isinstance(name, str) or quantity_of(name) == name:
        require_choice("channel", name, (*CHANNEL_UNITS, *others))


def whole_ratio(longer: float, shorter: float) -> int:
    """Return how many of one step make another, refusing steps that do not fit."""
    ratio = round(longer / shorter)
    if ratio < 1 or abs(longer / shorter - ratio) > 1e-6:
        raise InputError(f"A step of {longer:g} s is no whole multiple of {shorter:g} s. Choose one that is.")
    return ratio


def require_size(samples: float, cause: str) -> None:
    """Refuse a profile that would be too long, before memory is taken for it."""
    if samples > MOST_SAMPLES:
        raise InputError(f"{cause} would make {samples:,.0f} samples; the limit is {MOST_SAMPLES:,}.")
