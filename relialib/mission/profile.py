"""A mission profile: evenly sampled channels, and what is known of their origin."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np

from relialib.base.displayed import Displayed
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


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Displayed):
    """A mission profile: what a converter lives through, as channels that are sampled at one even step.

    Each value holds for one step, and the first step begins at `start`. Only `step` and `channels` are needed. The
    rest says where the data came from, for messages and reports; `read_profile` fills it in.

    Attributes
    ----------
    step : float
        Time between samples [s].
    channels : dict
        Arrays of one length, by name. The usual ones are `irradiance` [W/m²], `ambient` [°C], `power` [W] and
        `junction` [°C]. `CHANNEL_UNITS` in this module lists them all.
    start : datetime or None
        When the first step begins, with its time zone where that is known.
    latitude, longitude : float or None
        The site, north and east [°].
    repairs : tuple of str
        A sentence for each change that was made to the data, such as a gap that was filled.
    notes : tuple of str
        Sentences on its origin, such as that it is synthetic.
    warnings : tuple of str
        Sentences on what may have been read wrongly.
    hashes : dict
        The SHA-256 of each file that it was read from, by file name.
    unread : dict
        The columns that look like a further channel but were not read, by channel.
    rows : tuple or None
        The first sample's row in its file and the time between rows [s], if the rows are evenly spaced.
    in_plane : bool
        Whether the irradiance is that in the plane of a tilted array, as its file says or as `PvArray` has turned it.
    segments : tuple
        For a table of segments, each one's row and its start [s].
    wind_height : float or None
        The height above the ground of the `wind_speed`, where its file says [m].

    Examples
    --------
    >>> rl.Profile(step=600, channels={"power": [0, 2000, 2000, 500], "ambient": [20, 21, 22, 22]})
    <Profile: duration: 40 min; step: 10 min; samples: 4; channels: power [W], ambient [°C]>
    """

    step: float
    channels: Mapping[str, FloatArray]
    start: datetime | None = None
    latitude: float | None = None
    longitude: float | None = None
    repairs: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    hashes: Mapping[str, str] = field(default_factory=dict)
    unread: Mapping[str, str] = field(default_factory=dict)
    rows: tuple[int, float] | None = None
    in_plane: bool = False
    segments: tuple[tuple[int, float], ...] = ()
    wind_height: float | None = None

    def __post_init__(self) -> None:
        require_positive("step", self.step)
        if self.wind_height is not None:
            require_positive("wind_height", self.wind_height)
        for name in self.channels:
            require_channel(name)
        channels = {name: finite_series(name, values) for name, values in self.channels.items()}
        lengths = {name: len(values) for name, values in channels.items()}
        if len(set(lengths.values())) != 1 or min(lengths.values()) < 2:
            raise InputError(
                f"A profile needs channels of one length, at least two samples; it has {lengths or 'none'}."
            )
        for name, values in channels.items():
            if quantity_of(name) in TEMPERATURE_CHANNELS and values.min() <= -273:
                raise InputError(f"{name} is below absolute zero at index {values.argmin()}.")
        object.__setattr__(self, "channels", channels)  # the one way to set a field of a frozen dataclass

    @property
    def samples(self) -> int:
        """The length of each channel."""
        return len(next(iter(self.channels.values())))

    @property
    def duration(self) -> float:
        """The time that the profile covers [s]."""
        return self.samples * self.step

    def averaged(self, step: float) -> Self:
        """Return the profile at a longer step, with the mean of each channel over that step.

        Parameters
        ----------
        step : float
            The new step, a whole multiple of the present one [s].

        Returns
        -------
        Profile
            Samples at the end that do not fill a step are dropped.

        Examples
        --------
        >>> rl.Profile(60, {"power": [0, 100, 400, 600, 50]}).averaged(120).channels["power"]
        array([ 50., 500.])
        """
        group = whole_ratio(step, self.step)
        kept = self.samples // group * group
        channels = {name: np.mean(values[:kept].reshape(-1, group), axis=1) for name, values in self.channels.items()}
        note = f"Averaged from {duration_text(self.step)} to {duration_text(step)}."
        return replace(self, step=step, channels=channels, notes=(*self.notes, note))

    def place(self, time: float) -> str:
        """Return where to find a sample, for an error message.

        Parameters
        ----------
        time : float
            Time since the start of the profile [s].

        Returns
        -------
        str
            Its row in the file if that is known, and otherwise its index.
        """
        when = f"({time:.10g} s into the profile)"
        if self.segments:
            begun = [row for row, start in self.segments if start <= time + self.step / 2]
            return f"row {begun[-1]} {when}"
        first_row, row_step = self.rows or (0, self.step)
        row = first_row + int(time / row_step + 1e-6)  # The margin keeps 2.9999999 from becoming 2.
        return f"row {row} {when}" if self.rows else f"row {row} of the samples, counted from 0 {when}"

    def moment(self, time: float) -> str:
        """Return when something happened, for a report.

        Parameters
        ----------
        time : float
            Time since the start of the profile [s].

        Returns
        -------
        str
            The date and time if the profile has a `start`, and otherwise the time into it.

        Examples
        --------
        >>> rl.load_weather("tucson").moment(36 * rl.HOUR)
        'on 2 January 2001 at 12:00'
        """
        if self.start is None:
            return f"{duration_text(time)} into the profile" if time else "at the start of the profile"
        date = self.start + timedelta(seconds=time)
        if self.start.tzinfo:  # Add the time in UTC, whose clocks do not change in summer.
            date = (self.start.astimezone(UTC) + timedelta(seconds=time)).astimezone(self.start.tzinfo)
        return f"on {date.day} {date:%B %Y at %H:%M}" + (f":{date:%S}" if date.second else "")

    def shared(self) -> Self:
        """Make the arrays read-only, so that a cache can hand them to several runs.

        Returns
        -------
        Profile
            A profile with the same arrays.
        """
        channels = {name: read_only(values) for name, values in self.channels.items()}
        return replace(self, channels=channels, hashes=dict(self.hashes), unread=dict(self.unread))

    def _facts(self) -> dict[str, str]:
        times = {"duration": duration_text(self.duration), "step": duration_text(self.step)}
        channels = ", ".join(f"{name} [{channel_unit(name)}]" for name in self.channels)
        return times | {"samples": f"{self.samples:,}", "channels": channels}


def part_channel(quantity: str, part: str) -> str:
    """Return the name of the channel with one part's "loss" or "junction" temperature."""
    return f"{quantity} of {part}"


def quantity_of(channel: str) -> str:
    """Return what a channel holds: "loss" for "loss of T1", and otherwise the channel's own name."""
    quantity, _, part = channel.partition(" of ")
    return quantity if part and quantity in PART_QUANTITIES else channel


def channel_unit(channel: str) -> str:
    """Return the unit that a channel has in a profile."""
    return (CHANNEL_UNITS | PART_QUANTITIES)[quantity_of(channel)]


def require_channel(name: str, *others: str) -> None:
    """Refuse a name that is neither a channel nor one of the `others`."""
    if not isinstance(name, str) or quantity_of(name) == name:  # A channel of one part may name any part.
        require_choice("channel", name, (*CHANNEL_UNITS, *others))


def whole_ratio(longer: float, shorter: float) -> int:
    """Return how many of the shorter step make the longer one, which must be a whole number."""
    ratio = round(longer / shorter)
    if ratio < 1 or abs(longer / shorter - ratio) > 1e-6:
        raise InputError(f"A step of {longer:g} s is no whole multiple of {shorter:g} s. Choose one that is.")
    return ratio


def require_size(samples: float, cause: str) -> None:
    """Refuse a profile that would be too long, before memory is taken for it."""
    if samples > MOST_SAMPLES:
        raise InputError(f"{cause} would make {samples:,.0f} samples; the limit is {MOST_SAMPLES:,}.")
