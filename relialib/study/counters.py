"""What wears one part, counted as its temperatures arrive: its thermal cycles, or its time at each stress."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.loss_tables import LossTables
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.ripple import RippleModel
from relialib.study.sources.stretch import Stretch
from relialib.study.stress import Dwell
from relialib.study.time_at_load import DwellCounter, line_cycles
from relialib.wearout.cycle_bins import CycleBins
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import Counting, RainflowCounter
from relialib.wearout.timed_rainflow import TimedCounter


def to_microkelvin(temperature: FloatArray) -> FloatArray:
    """Return temperatures rounded for counting.

    Like pulses must reach exactly the same level. Otherwise a rounding error decides which valley is the lowest and
    which peak the highest, and the cycle between those two seems to heat through all the pulses in between.
    """
    return np.round(temperature, 6)


class Decimator:
    """Keeps every `stride`-th sample of a series that arrives in chunks."""

    def __init__(self, samples: int, stride: int) -> None:
        self.values, self._stride, self._seen = np.empty(-(-samples // stride)), stride, 0

    def add(self, chunk: FloatArray) -> None:
        """Take the next samples."""
        chosen, begin = chunk[-self._seen % self._stride :: self._stride], -(-self._seen // self._stride)
        self.values[begin : begin + len(chosen)] = chosen
        self._seen += len(chunk)


@dataclass(frozen=True, eq=False)
class Wear:
    """What a counter has found. The fields are those of `PartStress`."""

    cycles: dict[str, Cycles] = field(default_factory=dict)
    dwell: Dwell | None = None
    envelope: tuple[FloatArray, FloatArray] | None = None
    line_peak: float = -np.inf  # °C within a line period, where `add` could not tell


class Counter(ABC):
    """Counts what wears the part of one name."""

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def add(self, stretch: Stretch) -> FloatArray:
        """Count the next stretch, and return the highest temperature within each of its samples [°C]."""

    def lead_in(self, stretch: Stretch) -> None:  # noqa: B027 (Only a ripple has a state of its own.)
        """Follow a stretch before the run, without counting it."""

    def rest(self, ambient: float, time: float) -> None:  # noqa: B027 (Only cycles reach back to a cold start.)
        """Note that the part is as cold as the ambient [°C] at a time [s] before or after the run."""

    @abstractmethod
    def finish(self, duration: float) -> Wear:
        """Return the wear of a year, if that is filled with runs of this duration [s]."""


class AgeingCounter(Counter):
    """A capacitor ages with its time at each temperature and voltage. `voltage` is its nominal one [V]."""

    def __init__(self, name: str, powers: FloatArray, voltage: float) -> None:
        super().__init__(name)
        self._dwell, self._voltage = DwellCounter(powers[0], powers[-1]), voltage

    def add(self, stretch: Stretch) -> FloatArray:
        hotspot = stretch.temperature[self.name]
        power = stretch.series.get("power", np.zeros(len(hotspot)))
        self._dwell.add(power, hotspot, np.full(len(hotspot), self._voltage * stretch.voltage_factor))
        return hotspot

    def finish(self, duration: float) -> Wear:
        return Wear(dwell=self._dwell.finish())


class SampleCounter(Counter):
    """Counts the samples as they are."""

    def __init__(self, name: str, counting: Counting) -> None:
        super().__init__(name)
        self._rainflow = RainflowCounter(counting)

    def add(self, stretch: Stretch) -> FloatArray:
        self._rainflow.feed(to_microkelvin(stretch.temperature[self.name]))
        return stretch.temperature[self.name]

    def rest(self, ambient: float, time: float) -> None:
        self._rainflow.feed(to_microkelvin(np.array([ambient])))

    def finish(self, duration: float) -> Wear:
        return Wear({"profile": self._rainflow.finish().per_year(duration)})


class LineCycleCounter(SampleCounter):
    """Also counts the line cycles of one period [s]. They follow from the time at each power and temperature."""

    def __init__(self, name: str, counting: Counting, tables: LossTables, row: int, period: float) -> None:
        super().__init__(name, counting)
        self._tables, self._row, self._period = tables, row, period
        self._dwell = DwellCounter(tables.powers[0], tables.powers[-1])

    def add(self, stretch: Stretch) -> FloatArray:
        self._dwell.add(stretch.series["power"], stretch.temperature[self.name])
        return super().add(stretch)

    def finish(self, duration: float) -> Wear:
        dwell = self._dwell.finish()
        line = line_cycles(dwell, self._tables, self._row, self._period)
        peak = float(np.max(line.minimum + line.swing, initial=-np.inf))
        return Wear(super().finish(duration).cycles | {"line": line}, dwell, line_peak=peak)


class TimedSampleCounter(Counter):
    """Counts the samples at their own times. Very many cycles are binned."""

    def __init__(self, name: str, counting: Counting) -> None:
        super().__init__(name)
        self._rainflow, self._step, self._rests = TimedCounter(counting), counting.step, 0

    def add(self, stretch: Stretch) -> FloatArray:
        ends = self._step * np.arange(stretch.begin + 1, stretch.end + 1, dtype=float)
        self._feed(stretch.temperature[self.name], ends)
        return stretch.temperature[self.name]

    def rest(self, ambient: float, time: float) -> None:
        self._feed(np.array([ambient]), np.array([time]))
        self._rests += 1

    def finish(self, duration: float) -> Wear:
        return Wear({"profile": self._rainflow.finish(duration + self._rests * self._step).per_year(duration)})

    def _feed(self, levels: FloatArray, times: FloatArray) -> None:
        self._rainflow.feed(to_microkelvin(levels), times)


class RippleCounter(TimedSampleCounter):
    """Also counts the ripple within each sample, at whatever frequency that sample has."""

    def __init__(
        self,
        name: str,
        counting: Counting,
        tables: PointTables,
        ripple: RippleModel,
        samples: int,
        stride: int,
        restarts: NDArray[np.bool_] | None = None,
    ) -> None:
        super().__init__(name, counting)
        self._tables, self._ripple, self._line = tables, ripple, CycleBins()
        self._restarts, self._had_lead_in = restarts, False
        self._valleys, self._peaks = Decimator(samples, stride), Decimator(samples, stride)

    def lead_in(self, stretch: Stretch) -> None:
        self._follow(stretch, lambda levels, times: None)
        self._had_lead_in = True

    def add(self, stretch: Stretch) -> FloatArray:
        frequency, (valley, peak, periods, seam) = self._follow(stretch, self._feed)
        samples = stretch.end - stretch.begin
        half_period = np.broadcast_to(0.5 / np.maximum(frequency, 1 / self._step), samples)
        self._line.add(Cycles(peak - valley, valley, half_period, periods))
        self._line.add(Cycles(seam, valley, half_period, np.ones(samples)))
        self._valleys.add(valley)
        self._peaks.add(peak)
        return np.asarray(np.maximum(peak, stretch.temperature[self.name]))

    def rest(self, ambient: float, time: float) -> None:
        self._feed(*self._ripple.take_waiting())
        super().rest(ambient, time)

    def finish(self, duration: float) -> Wear:
        if not self._had_lead_in:  # Otherwise the point that still waits was the run's first.
            self._feed(*self._ripple.take_waiting())
        cycles = super().finish(duration).cycles | {"line": self._line.finish().per_year(duration)}
        return Wear(cycles, envelope=(self._valleys.values, self._peaks.values))

    def _follow(self, stretch: Stretch, take: Callable[[FloatArray, FloatArray], None]) -> tuple[Floats, FloatArray]:
        """Hand a stretch's points to `take`. Return its frequency [Hz], and the `swings` of `RippleModel.run`."""
        assert stretch.points and stretch.heating, "A ripple follows from operating points."
        frequency, swings = self._tables.frequency(stretch.points), np.empty((4, stretch.end - stretch.begin))
        table, corners = self._tables.ripple[self.name], stretch.heating.corners
        temperature, loss = stretch.temperature[self.name], stretch.loss[self.name]
        restarts = []
        if self._restarts is not None:
            restarts = np.flatnonzero(
                self._restarts[np.arange(stretch.begin, stretch.end) % len(self._restarts)]
            ).tolist()
        for levels, times in self._ripple.run(table, corners, frequency, temperature, loss, swings, restarts):
            take(levels, times)
        return frequency, swings
