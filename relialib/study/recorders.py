"""What is kept of one part as its temperatures arrive, chunk by chunk."""

from abc import ABC, abstractmethod

import numpy as np

from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import LossTables
from relialib.electrothermal.operating_points import Corners, OperatingPoints
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.ripple import RippleModel
from relialib.study.file.schema import Study
from relialib.study.records import Dwell, PartStress
from relialib.study.time_at_load import DwellCounter, line_cycles
from relialib.wearout.cycle_bins import CycleBins
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import RainflowCounter
from relialib.wearout.timed_rainflow import TimedCounter


class Kept:
    """Every `stride`-th sample of a series that arrives in chunks."""

    def __init__(self, samples: int, stride: int) -> None:
        self.values, self._stride, self._seen = np.empty(-(-samples // stride)), stride, 0

    def add(self, chunk: FloatArray) -> None:
        chosen, begin = chunk[-self._seen % self._stride :: self._stride], -(-self._seen // self._stride)
        self.values[begin : begin + len(chosen)] = chosen
        self._seen += len(chunk)


class Recorder(ABC):
    """Keeps a part's temperature and loss, and leaves its wear to a subclass."""

    def __init__(self, part: Part, step: float, samples: int, stride: int) -> None:
        self._part, self._step, self._duration, self._peak = part, step, step * samples, -np.inf
        self._temperature, self._loss = Kept(samples, stride), Kept(samples, stride)

    def add(self, points: OperatingPoints, corners: Corners, temperature: FloatArray, loss: FloatArray) -> None:
        """Take the next chunk's temperature [°C] and loss [W]."""
        self._temperature.add(temperature)
        self._loss.add(loss)
        self._peak = max(self._peak, float(temperature.max()))

    def rest(self, ambient: float, time: float) -> None:  # noqa: B027 (Only cycles reach back to a cold start.)
        """Note that the part is as cold as the ambient [°C] at a time [s] before or after the run."""

    @abstractmethod
    def finish(self) -> PartStress:
        """Return what the part went through, as if the run repeated all year."""

    def _stress(
        self,
        cycles: dict[str, Cycles],
        dwell: Dwell | None = None,
        envelope: tuple[FloatArray, FloatArray] | None = None,
    ) -> PartStress:
        part, series = self._part, (self._temperature.values, self._loss.values)
        return PartStress(part.name, part.count, part, *series, self._peak, cycles, dwell, envelope)


class CapacitorRecorder(Recorder):
    """A capacitor ages with its time at each temperature."""

    def __init__(self, part: Part, step: float, samples: int, stride: int, powers: FloatArray) -> None:
        super().__init__(part, step, samples, stride)
        self._dwell = DwellCounter(powers[0], powers[-1])

    def add(self, points: OperatingPoints, corners: Corners, temperature: FloatArray, loss: FloatArray) -> None:
        super().add(points, corners, temperature, loss)
        self._dwell.add(points.power, temperature)

    def finish(self) -> PartStress:
        return self._stress({}, self._dwell.finish())


class SampleRecorder(Recorder):
    """Counts the samples as they are. Line cycles of one frequency follow from the time at each power."""

    def __init__(
        self, study: Study, part: Part, step: float, samples: int, stride: int, tables: LossTables, index: int
    ) -> None:
        super().__init__(part, step, samples, stride)
        self._tables, self._index, self._line_period = tables, index, study.line_cycle_period
        self._counter = RainflowCounter(study.lifetime.counting(step))
        self._dwell = DwellCounter(tables.powers[0], tables.powers[-1]) if self._line_period else None

    def add(self, points: OperatingPoints, corners: Corners, temperature: FloatArray, loss: FloatArray) -> None:
        super().add(points, corners, temperature, loss)
        self._counter.feed(temperature)
        if self._dwell:
            self._dwell.add(points.power, temperature)

    def finish(self) -> PartStress:
        cycles = {"profile": self._counter.finish().per_year(self._duration)}
        if not (self._dwell and self._line_period):
            return self._stress(cycles)
        line = line_cycles(dwell := self._dwell.finish(), self._tables, self._index, self._line_period)
        self._peak = float(np.max(line.minimum + line.swing, initial=self._peak))
        return self._stress(cycles | {"line": line}, dwell)


class RippleRecorder(Recorder):
    """Counts points at their own times: a cold start, and the ripple of whatever frequency each sample has."""

    def __init__(
        self, study: Study, part: Part, step: float, samples: int, stride: int, tables: PointTables, cold: bool
    ) -> None:
        super().__init__(part, step, samples, stride)
        self._tables, self._samples, self._cold = tables, 0, cold
        self._counter, self._line = TimedCounter(study.lifetime.counting(step)), CycleBins()
        lifetime = study.lifetime
        self._ripple = (
            RippleModel(part, step, peaks=lifetime.line_peaks, at_rest=cold) if lifetime.line_cycles else None
        )
        self._envelope = (Kept(samples, stride), Kept(samples, stride)) if self._ripple else None

    def add(self, points: OperatingPoints, corners: Corners, temperature: FloatArray, loss: FloatArray) -> None:
        super().add(points, corners, temperature, loss)
        first, self._samples = self._samples, self._samples + len(points)
        if not (self._ripple and self._envelope):
            self._counter.feed(temperature, self._step * np.arange(first + 1, self._samples + 1, dtype=float))
            return
        frequency, swings = self._tables.frequency(points), np.empty((4, len(points)))
        table = self._tables.ripple[self._part.name]
        for levels, times in self._ripple.run(table, corners, frequency, temperature, loss, swings):
            self._counter.feed(levels, times)
        valley, peak, periods, seam = swings
        half_period = np.broadcast_to(0.5 / np.maximum(frequency, 1 / self._step), len(points))
        self._line.add(Cycles(peak - valley, valley, half_period, periods))
        self._line.add(Cycles(seam, valley, half_period, np.ones(len(points))))
        self._peak = max(self._peak, float(peak.max()))
        self._envelope[0].add(valley)
        self._envelope[1].add(peak)

    def rest(self, ambient: float, time: float) -> None:
        self._flush()
        self._counter.feed(np.array([ambient]), np.array([time]))

    def finish(self) -> PartStress:
        self._flush()
        # After a cold trip the clock runs on for two steps: one to cool, and one to the next start.
        cycles = {
            "profile": self._counter.finish(self._duration + 2 * self._cold * self._step).per_year(self._duration)
        }
        if not self._envelope:
            return self._stress(cycles)
        cycles["line"] = self._line.finish().per_year(self._duration)
        return self._stress(cycles, None, (self._envelope[0].values, self._envelope[1].values))

    def _flush(self) -> None:
        if self._ripple:
            self._counter.feed(*self._ripple.take_waiting())
