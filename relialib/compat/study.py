"""How earlier releases ran a profile. The chain now does this in `study.route` and `study.counters`."""

import numpy as np

from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import LossTables
from relialib.electrothermal.operating_points import Corners, OperatingPoints
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled import Heating
from relialib.electrothermal.thermal.ripple import RippleModel
from relialib.mission.profile import Profile
from relialib.study import counters
from relialib.study.channels import used_channels
from relialib.study.file.schema import Study
from relialib.study.hardware import ASSUMED_AMBIENT, operation_of
from relialib.study.prepare import prepare
from relialib.study.shared_work import SharedWork
from relialib.study.sources.stretch import Channels, Stretch, Surroundings
from relialib.study.stress import PartStress

Kept = counters.Decimator


class Mission:
    """A study's profile as the converter meets it, any stretch at a time."""

    def __init__(self, study: Study, profile: Profile, shared: SharedWork) -> None:
        self.used, self.stream = used_channels(study, profile), prepare(study, profile)
        self.cold = bool(study.usage and study.usage.starts_cold)
        air = ASSUMED_AMBIENT if study.profile.ambient is None else study.profile.ambient
        surroundings = Surroundings(air, study.profile.ambient_offset, study.cooling, self.stream.step, self.cold)
        self._operation = operation_of(study, self.stream, self.used, surroundings, shared)
        self.has_phases = self._operation.inverter is not None

    def between(self, begin: int, end: int) -> Channels:
        """Return the channels from one sample up to another."""
        return self._operation.between(begin, end)

    def points(self, channels: Channels) -> OperatingPoints:
        """Return the converter's operating points."""
        return self._operation.points(channels)

    def fixed_quantities(self) -> tuple[float | None, ...]:
        """Return the quantities of the operating point that never change."""
        return self._operation.fixed_quantities()

    def power_range(self, chunk: int) -> tuple[float, float]:
        """Return the lowest and highest power [W]."""
        return self._operation.power_range()


def converter_inputs(study: Study, channels: Channels) -> Channels:
    """Return the channels with the power [W] and the ambient [°C] that the converter sees."""
    settings = study.profile
    air = ASSUMED_AMBIENT if settings.ambient is None else settings.ambient
    samples = len(next(iter(channels.values())))
    ambient = channels.get("ambient", np.full(samples, air))
    if study.pv and "power" not in channels:
        power = study.pv.power(channels["irradiance"], ambient)
    else:
        power = channels["power"]
    return channels | {"power": power * settings.power_scale, "ambient": ambient + settings.ambient_offset}


class Recorder:
    """Keeps a part's temperature and loss, and has its wear counted."""

    _counter: counters.Counter

    def __init__(self, part: Part, step: float, samples: int, stride: int) -> None:
        self._part, self._duration, self._seen, self._peak = part, step * samples, 0, -float("inf")
        self._temperature, self._loss = Kept(samples, stride), Kept(samples, stride)

    def add(self, points: OperatingPoints, corners: Corners, temperature: FloatArray, loss: FloatArray) -> None:
        """Take the next chunk's temperature [°C] and loss [W]."""
        name, begin, self._seen = self._part.name, self._seen, self._seen + len(points)
        located = Heating(loss, corners, temperature, temperature)  # A counter reads only its corners.
        known = {"temperature": {name: temperature}, "loss": {name: loss}}
        stretch = Stretch(begin, self._seen, {"power": points.power}, points, located, 1.0, **known)
        self._peak = max(self._peak, float(self._counter.add(stretch).max()))
        self._temperature.add(temperature)
        self._loss.add(loss)

    def rest(self, ambient: float, time: float) -> None:
        """Note that the part is as cold as the ambient [°C] at a time [s] before or after the run."""
        self._counter.rest(ambient, time)

    def finish(self) -> PartStress:
        """Return what the part went through, as if the run repeated all year."""
        part, wear = self._part, self._counter.finish(self._duration)
        series, peak = (self._temperature.values, self._loss.values), max(self._peak, wear.line_peak)
        return PartStress(part.name, part.count, part, *series, peak, wear.cycles, wear.dwell, wear.envelope)


class CapacitorRecorder(Recorder):
    """A capacitor ages with its time at each temperature."""

    def __init__(self, part: Part, step: float, samples: int, stride: int, powers: FloatArray) -> None:
        super().__init__(part, step, samples, stride)
        self._counter = counters.AgeingCounter(part.name, powers, part.voltage or 0.0)


class SampleRecorder(Recorder):
    """Counts the samples as they are, and the line cycles of one frequency."""

    def __init__(
        self, study: Study, part: Part, step: float, samples: int, stride: int, tables: LossTables, index: int
    ) -> None:
        super().__init__(part, step, samples, stride)
        counting, period = study.lifetime.counting(step), study.line_cycle_period
        self._counter = counters.SampleCounter(part.name, counting)
        if period:
            self._counter = counters.LineCycleCounter(part.name, counting, tables, index, period)


class RippleRecorder(Recorder):
    """Counts points at their own times, and the ripple of whatever frequency each sample has."""

    def __init__(
        self, study: Study, part: Part, step: float, samples: int, stride: int, tables: PointTables, cold: bool
    ) -> None:
        super().__init__(part, step, samples, stride)
        counting = study.lifetime.counting(step)
        self._counter = counters.TimedSampleCounter(part.name, counting)
        if study.lifetime.line_cycles:
            ripple = RippleModel(part, step, peaks=study.lifetime.line_peaks, at_rest=cold)
            self._counter = counters.RippleCounter(part.name, counting, tables, ripple, samples, stride)
