"""What the chain keeps of a run through the mission profile."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from relialib.base.errors import require_choice
from relialib.base.units import YEAR, FloatArray
from relialib.electrothermal.converter import Part
from relialib.mission.profile import Profile
from relialib.wearout.capacitor import equivalent_voltage
from relialib.wearout.cycles import Cycles

if TYPE_CHECKING:
    from relialib.study.resolve import ResolvedStudy

Given = Literal["load", "losses", "temperatures"]  # what a profile holds


@dataclass(frozen=True, eq=False)
class Dwell:
    """The time that a part spends at each operating point."""

    power: FloatArray  # W through the converter
    temperature: FloatArray  # °C
    seconds: FloatArray  # in a year
    voltage: FloatArray | None = None  # V across a capacitor

    @classmethod
    def joined(cls, tables: Sequence[Self]) -> Self:
        """Return several tables as one."""
        voltages = [table.voltage for table in tables if table.voltage is not None]
        return cls(
            power=np.concatenate([table.power for table in tables]),
            temperature=np.concatenate([table.temperature for table in tables]),
            seconds=np.concatenate([table.seconds for table in tables]),
            voltage=np.concatenate(voltages) if voltages else None,
        )


@dataclass(frozen=True)
class RatingCheck:
    """A part's highest voltage or temperature in one kind of trip, beside its rating."""

    part: str
    quantity: Literal["voltage", "temperature"]
    peak: float | None  # V or °C; None if it is not known
    rating: float | None  # None if the part's file gives none
    when: str  # such as "on 2 June 2025 at 14:30"
    trip: str = ""
    usual_rating: float | None = None  # °C: what to expect of a part without a rated temperature

    @property
    def margin(self) -> float | None:
        """How far the peak stays below the rating [V or K]; None if either is not known."""
        return None if self.peak is None or self.rating is None else round(self.rating - self.peak, 6)

    @property
    def exceeded(self) -> bool:
        """Whether the peak is above the rating."""
        return self.margin is not None and self.margin < 0


@dataclass(frozen=True, eq=False)
class PartStress:
    """What one device of a part goes through."""

    name: str
    count: int
    part: Part | None  # None where the junction temperature was given and there is no converter
    temperature: FloatArray  # °C, at the times of `Stress.times`
    loss: FloatArray | None  # W, at the same times
    peak_temperature: float  # °C, over all samples and within the line period where those cycles count
    cycles: dict[str, Cycles]  # "profile" and, if asked for, "line"; counts are per year; a capacitor has none
    dwell: Dwell | None  # for capacitors, and for line cycles that follow from the power alone
    envelope: tuple[FloatArray, FloatArray] | None = None  # °C: each kept sample's valley and peak, where known

    @property
    def ageing_voltage(self) -> float | None:
        """The constant voltage [V] that would age a capacitor as its samples do. `part.voltage` is their highest."""
        if self.dwell is None or self.dwell.voltage is None:
            return self.part.voltage if self.part else None
        return equivalent_voltage(self.dwell.temperature, self.dwell.voltage, self.dwell.seconds)


@dataclass(frozen=True, eq=False)
class Trip:
    """One kind of trip in a year."""

    name: str
    duty: float  # the share of the year that it takes
    stress: "Stress"  # as if it repeated all year
    cold: bool  # whether it starts and ends at the ambient temperature

    @property
    def repeats(self) -> float:
        """How many a year has."""
        return self.duty * YEAR / self.stress.duration


@dataclass(frozen=True, eq=False)
class Stress:
    """A run through the profile. Cycles are from every sample, but the series keep only every `stride`-th."""

    profile: Profile  # origin, repairs and notes; its channels may be coarser than `step`
    step: float  # s
    samples: int
    stride: int
    times: FloatArray  # s
    series: dict[str, FloatArray]  # the channels in use and what follows from them, such as "power" and "heat sink"
    parts: list[PartStress]
    source: Profile | None = None  # the profile before any refinement
    used: tuple[str, ...] = ()  # its channels that decided the result, from the one that drives it
    ignored: dict[str, str] = field(default_factory=dict)  # the others, each with its column if that was not read
    kilometres: float | None = None  # in a year, where the profile has a vehicle's speed
    trips: tuple[Trip, ...] = ()  # under [usage]
    given: Given = "load"
    warnings: tuple[str, ...] = ()  # about how the profile was used; those about its files are in `profile`
    ratings: tuple[RatingCheck, ...] = ()  # of every part in every trip
    not_assessed: tuple[str, ...] = ()  # the study's parts whose temperature is not known
    inputs: "ResolvedStudy | None" = field(default=None, repr=False)  # what it was computed from

    @property
    def duration(self) -> float:
        """The length of the run [s]: that of the profile, times its repeats within a trip."""
        return self.samples * self.step

    @property
    def duty(self) -> float:
        """The share of the year in operation."""
        return sum(trip.duty for trip in self.trips) if self.trips else 1.0

    def __getitem__(self, name: str) -> PartStress:
        by_name = {part.name: part for part in self.parts}
        require_choice("part", name, by_name)
        return by_name[name]
