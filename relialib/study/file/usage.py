"""How much a converter is used: a study's [usage] table."""

from typing import Self

from pydantic import Field, model_validator

from relialib.base.errors import InputError, require_choice
from relialib.base.settings import Celsius, Positive, Settings
from relialib.base.units import DAY, HOUR, YEAR, duration_text
from relialib.mission.vehicle import CYCLES
from relialib.study.file.sections import Names

SHARES_TOLERANCE = 0.011  # so that three thirds may be written as 0.33 each


class MixEntry(Settings):
    """One kind of trip. Without a `cycle` or `files` of its own, it has the study's profile."""

    share: float = Field(ge=0, le=1)
    """Its share of the trips if `trips_per_day` is set, and otherwise of the operating time."""
    cycle: str | None = None
    """A shipped drive cycle."""
    files: Names = ()
    """Files to read and join, with the options of [profile]."""
    ambient: Celsius | None = None
    """Its own ambient temperature, such as a winter's [°C]."""

    @model_validator(mode="after")
    def _has_one_profile(self) -> Self:
        if self.cycle and self.files:
            raise ValueError("Give only one of cycle and files.")
        if self.cycle is not None:
            require_choice("drive cycle", self.cycle, CYCLES)
        return self


class Usage(Settings):
    """The profile is one trip, and between trips the converter is off. Each kind of trip is simulated only once.

    Examples
    --------
    Two trips of an hour take a twelfth of each day:

    >>> usage = rl.Study.parse({"usage": {"trips_per_day": 2}}).usage
    >>> usage.duties(shares=[1.0], durations=[3600.0]) == [1 / 12]
    True
    """

    trips_per_day: Positive | None = None
    """How often the profile is run in a day."""
    hours_per_year: float | None = Field(None, gt=0, le=YEAR / HOUR)
    """Or else the operating hours in a year. With neither, the trips follow each other all year."""
    repeats: int = Field(1, ge=1)
    """How many times one trip runs the profile without a pause, as a shift repeats a machine's cycle."""
    cold_start: bool | None = None
    """Whether each trip starts and ends at the ambient temperature; by default, if one of those two is set."""
    mix: dict[str, MixEntry] = Field(default_factory=dict)
    """Kinds of trip by name, as in [usage.mix.city]."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if self.trips_per_day and self.hours_per_year:
            raise ValueError("Give only one of trips_per_day and hours_per_year.")
        if dotted := [name for name in self.mix if "." in name]:
            raise ValueError(f"The name {dotted[0]!r} in the mix has a dot, which dotted keys cannot reach. Rename it.")
        total = sum(entry.share for entry in self.mix.values())
        if self.mix and abs(total - 1) > SHARES_TOLERANCE:
            raise ValueError(f"The shares of the mix add up to {total:g}, and not to 1.")
        return self

    @property
    def starts_cold(self) -> bool:
        """Whether each trip starts and ends at the ambient temperature."""
        return bool(self.trips_per_day or self.hours_per_year) if self.cold_start is None else self.cold_start

    def duties(self, shares: list[float], durations: list[float]) -> list[float]:
        """Return the share of the year that each kind of trip takes, from its share of the mix and its length [s]."""
        shares = [share / sum(shares) for share in shares]
        if not self.trips_per_day:
            in_operation = self.hours_per_year * HOUR / YEAR if self.hours_per_year else 1
            return [share * in_operation for share in shares]
        duties = [self.trips_per_day * share * length / DAY for share, length in zip(shares, durations, strict=True)]
        if sum(duties) > 1 + 1e-9:  # Trips that just fill the day may add up to a rounding error more.
            raise InputError(
                f"{self.trips_per_day:g} trips of {duration_text(sum(duties) * DAY / self.trips_per_day)} do not fit "
                "in a day. Lower usage.trips_per_day, or give usage.hours_per_year."
            )
        return duties
