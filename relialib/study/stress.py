"""What the first half of the chain returns: the temperatures, losses and cycles of each part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.errors import require_choice
from relialib.base.units import YEAR, FloatArray, duration_text
from relialib.electrothermal.converter import Part
from relialib.mission.profile import Profile
from relialib.wearout.capacitor import equivalent_voltage
from relialib.wearout.cycles import Cycles

if TYPE_CHECKING:
    from relialib.study.resolve import ResolvedStudy

Given = Literal["load", "losses", "temperatures"]  # what a profile holds


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Displayed):
    """What a converter's parts go through under a mission profile. `stress["IGBT"]` gives one part by its name.

    Cycles are counted on every sample, but a long run's series keep only one sample in every `stride`.

    Attributes
    ----------
    profile : Profile
        The profile that was run, with its origin, repairs and notes. Its channels may be coarser than `step`.
    step : float
        The time between the simulated samples [s].
    samples : int
        How many samples were simulated.
    stride : int
        The series keep one sample in this many.
    times : array
        The times of the kept samples [s].
    series : dict of str to array
        At those times, the channels in use and what follows from them, such as "power" [W] and "heat sink" [°C].
    parts : list of PartStress
        Each part whose temperature is known.
    source : Profile or None
        The profile before any refinement.
    used : tuple of str
        The channels that decided the result. The first is the one that drives it.
    ignored : dict of str to str
        The other channels, each with the name of its column if that was not read.
    kilometres : float or None
        The distance driven in a year [km], where the profile has a vehicle's speed.
    trips : tuple of Trip
        Each kind of trip, if the study has [usage]. The series are then those of the hottest.
    given : {"load", "losses", "temperatures"}
        What the profile holds.
    warnings : tuple of str
        About how the profile was used. Those about its files are in `profile`.
    ratings : tuple of RatingCheck
        The highest voltage and temperature of every part in every trip, beside its ratings.
    not_assessed : tuple of str
        The study's parts whose temperature is not known.
    inputs : ResolvedStudy or None
        What it was computed from.
    heat_sink_mean, heat_sink_peak : float or None
        The heat sink's temperature in operation, over all samples and all trips [°C]. None where it is not simulated,
        as under a measured junction or case temperature.

    Examples
    --------
    >>> log = rl.Profile(600.0, {"junction": [50, 80, 50, 80]})
    >>> stress = rl.simulate_stress(rl.Study(), log)
    >>> stress
    <Stress: samples: 4 of 10 min; peaks: device 80.0 °C>
    >>> stress.times.tolist()
    [0.0, 600.0, 1200.0, 1800.0]
    """

    profile: Profile
    step: float
    samples: int
    stride: int
    times: FloatArray
    series: dict[str, FloatArray]
    parts: list[PartStress]
    source: Profile | None = None
    used: tuple[str, ...] = ()
    ignored: dict[str, str] = field(default_factory=dict)
    kilometres: float | None = None
    trips: tuple[Trip, ...] = ()
    given: Given = "load"
    warnings: tuple[str, ...] = ()
    ratings: tuple[RatingCheck, ...] = ()
    not_assessed: tuple[str, ...] = ()
    inputs: ResolvedStudy | None = None
    heat_sink_mean: float | None = None
    heat_sink_peak: float | None = None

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

    def _facts(self) -> dict[str, str]:
        peaks = ", ".join(f"{part.name} {part.peak_temperature:.1f} °C" for part in self.parts)
        return {"samples": f"{self.samples:,} of {duration_text(self.step)}", "peaks": peaks} | self._rating_facts()

    def _rating_facts(self) -> dict[str, str]:
        """Return a fact that names the exceeded ratings, if there are any."""
        exceeded = sorted({f"{check.part} {check.quantity}" for check in self.ratings if check.exceeded})
        return {"ratings exceeded": ", ".join(exceeded)} if exceeded else {}


@dataclass(frozen=True, eq=False, repr=False)
class PartStress(Displayed):
    """What one device of a part goes through. A part is a group of like devices, such as an inverter's six IGBTs.

    Attributes
    ----------
    name : str
        The part's name.
    count : int
        How many such devices the converter has.
    part : Part or None
        Its device and highest voltage. None where a junction temperature was given and there is no converter.
    temperature : array
        Of the junction, or of a capacitor's hot spot, at the times of `Stress.times` [°C].
    loss : array or None
        At the same times [W]. None where the temperature was given.
    peak_temperature : float
        The highest of all samples, with the ripple within each line period where line cycles count [°C].
    cycles : dict of str to Cycles
        The thermal cycles of a year: "profile" for those from sample to sample and, if the study asks for them,
        "line" for those within each period of the current. A capacitor has none.
    dwell : Dwell or None
        The time at each stress: for a capacitor, and for line cycles that follow from the power alone.
    envelope : tuple of two arrays, or None
        The ripple's valley and its peak in each kept sample, where they are known [°C].
    peak_loss : float or None
        The highest loss of all samples and all trips [W]. A sample's loss is the mean over a period of the current.

    Examples
    --------
    One cycle every 20 minutes makes 3 · 8760 in a year:

    >>> log = rl.Profile(600.0, {"junction": [50, 80, 50, 80]})
    >>> rl.simulate_stress(rl.Study(), log)["device"]
    <PartStress: part: 1 × device; peak: 80.0 °C; profile cycles: 26,280 a year>
    """

    name: str
    count: int
    part: Part | None
    temperature: FloatArray
    loss: FloatArray | None
    peak_temperature: float
    cycles: dict[str, Cycles]
    dwell: Dwell | None
    envelope: tuple[FloatArray, FloatArray] | None = None
    peak_loss: float | None = None

    @property
    def ageing_voltage(self) -> float | None:
        """The constant voltage [V] that would age a capacitor as its samples do. `part.voltage` is their highest."""
        if self.dwell is None or self.dwell.voltage is None:
            return self.part.voltage if self.part else None
        return equivalent_voltage(self.dwell.temperature, self.dwell.voltage, self.dwell.seconds)

    def _facts(self) -> dict[str, str]:
        counts = {f"{kind} cycles": f"{cycles.count.sum():,.0f} a year" for kind, cycles in self.cycles.items()}
        return {"part": f"{self.count} × {self.name}", "peak": f"{self.peak_temperature:.1f} °C"} | counts


@dataclass(frozen=True, eq=False, repr=False)
class Dwell(Displayed):
    """The time that a part spends at each operating point, as a table with one array for each column.

    Attributes
    ----------
    power : array
        Through the converter [W].
    temperature : array
        Of the part [°C].
    seconds : array
        The time there in a year [s].
    voltage : array or None
        Across a capacitor [V].
    """

    power: FloatArray
    temperature: FloatArray
    seconds: FloatArray
    voltage: FloatArray | None = None

    @classmethod
    def joined(cls, tables: Sequence[Self]) -> Self:
        """Put several tables together.

        Parameters
        ----------
        tables : sequence of Dwell
            All of one part.

        Returns
        -------
        Dwell
            All their rows, in order.
        """
        voltages = [table.voltage for table in tables if table.voltage is not None]
        return cls(
            power=np.concatenate([table.power for table in tables]),
            temperature=np.concatenate([table.temperature for table in tables]),
            seconds=np.concatenate([table.seconds for table in tables]),
            voltage=np.concatenate(voltages) if voltages else None,
        )

    def _facts(self) -> dict[str, str]:
        return {"rows": f"{len(self.seconds):,}", "time": duration_text(self.seconds.sum())}


@dataclass(frozen=True)
class RatingCheck:
    """A part's highest voltage or temperature in one kind of trip, beside its rating.

    Attributes
    ----------
    part : str
        The part's name.
    quantity : {"voltage", "temperature"}
        What is checked.
    peak : float or None
        Its highest value [V or °C], if that is known.
    rating : float or None
        Its limit [V or °C], if the device's file gives one.
    when : str
        When the peak is reached, such as "on 2 June 2025 at 14:30".
    trip : str
        The kind of trip, if the study has a mix of them.
    usual_rating : float or None
        What to expect of a part that has no rated temperature [°C].
    """

    part: str
    quantity: Literal["voltage", "temperature"]
    peak: float | None
    rating: float | None
    when: str
    trip: str = ""
    usual_rating: float | None = None

    @property
    def margin(self) -> float | None:
        """How far the peak stays below the rating [V or K]; None if either is not known."""
        return None if self.peak is None or self.rating is None else round(self.rating - self.peak, 6)

    @property
    def exceeded(self) -> bool:
        """Whether the peak is above the rating."""
        return self.margin is not None and self.margin < 0


@dataclass(frozen=True, eq=False)
class Trip:
    """One kind of trip in a year.

    Attributes
    ----------
    name : str
        Its name in [usage.mix]; empty if there is no mix.
    duty : float
        The share of the year that it takes.
    stress : Stress
        What the parts would go through if it repeated all year.
    cold : bool
        Whether it starts and ends at the ambient temperature.
    """

    name: str
    duty: float
    stress: Stress
    cold: bool

    @property
    def repeats(self) -> float:
        """How many such trips a year has."""
        return self.duty * YEAR / self.stress.duration
