"""How earlier releases ran a profile. The chain does this in `study.route` and `study.counters`."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import LossTables
from relialib.electrothermal.operating_points import Corners, OperatingPoints
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled import Heating
from relialib.electrothermal.thermal.ripple import RippleModel
from relialib.mission.profile import Profile
from relialib.mission.refinement import CHUNK
from relialib.study import counters
from relialib.study.channels import used_channels
from relialib.study.count import PartRecord
from relialib.study.file.schema import Study
from relialib.study.hardware import ASSUMED_AMBIENT
from relialib.study.prepare import prepare
from relialib.study.shared_work import SharedWork
from relialib.study.sources.converter import Operation
from relialib.study.sources.loads import operation_of
from relialib.study.sources.stretch import Channels, Stretch, Surroundings
from relialib.study.stress import PartStress


class Mission(Operation):
    """A study's profile as the converter meets it, any stretch at a time."""

    def __init__(self, study: Study, profile: Profile, shared: SharedWork) -> None:
        stream = prepare(study, profile)
        surroundings = replace(Surroundings.of(study, stream.step), air=_air(study))
        operation = operation_of(study, stream, used_channels(study, profile), surroundings, shared)
        super().__init__(**vars(operation))
        self.cold = surroundings.cold_start
        self.has_phases = operation.inverter is not None

    def power_range(self, chunk: int = CHUNK) -> tuple[float, float]:
        """Return the lowest and highest power [W]. They do not depend on `chunk`."""
        return super().power_range()


def converter_inputs(study: Study, channels: Channels) -> Channels:
    """Return the channels with the power [W] and the ambient [°C] that the converter sees."""
    samples = len(next(iter(channels.values())))
    ambient = channels.get("ambient", np.full(samples, _air(study)))
    if study.pv and "power" not in channels:
        power = study.pv.power(channels["irradiance"], ambient)
    else:
        power = channels["power"]
    return channels | {"power": power * study.profile.power_scale, "ambient": ambient + study.profile.ambient_offset}


def _air(study: Study) -> float:
    """Return the ambient temperature [°C] for a profile that has none."""
    return ASSUMED_AMBIENT if study.profile.ambient is None else study.profile.ambient


class Recorder:
    """Keeps a part's temperature and loss, and has its wear counted."""

    _record: PartRecord

    def __init__(self, part: Part, step: float, samples: int, stride: int) -> None:
        self._name = part.name
        self._seen = 0
        # Stands in for a `Route`, with the fields that records and counters read. The caller adds any cold start.
        self._route: Any = SimpleNamespace(step=step, samples=samples, stride=stride, cold_start=False)

    def add(self, points: OperatingPoints, corners: Corners, temperature: FloatArray, loss: FloatArray) -> None:
        """Take the next chunk's temperature [°C] and loss [W]."""
        heating = Heating(loss, corners, temperature, temperature)  # A counter reads only its corners.
        stretch = Stretch(self._seen, self._seen + len(points), {"power": points.power}, points, heating)
        self._record.add(replace(stretch, temperature={self._name: temperature}, loss={self._name: loss}))
        self._seen = stretch.end

    def rest(self, ambient: float, time: float) -> None:
        """Note that the part is as cold as the ambient [°C] at a time [s] before or after the run."""
        self._record.counter.rest(ambient, time)

    def finish(self) -> PartStress:
        """Return what the part went through, as if the run repeated all year."""
        return self._record.finish(voltage_factor=1.0)


class CapacitorRecorder(Recorder):
    """A capacitor ages with its time at each temperature."""

    def __init__(self, part: Part, step: float, samples: int, stride: int, powers: FloatArray) -> None:
        super().__init__(part, step, samples, stride)
        self._record = PartRecord(self._route, part.name, part, counters.AgeingCounter(powers, part.voltage or 0.0))


class SampleRecorder(Recorder):
    """Counts the samples as they are, and the line cycles of one frequency."""

    def __init__(
        self, study: Study, part: Part, step: float, samples: int, stride: int, tables: LossTables, index: int
    ) -> None:
        super().__init__(part, step, samples, stride)
        counter = counters.SampleCounter(study.lifetime.counting(step))
        if study.line_cycle_period:
            counter = counters.LineCycleCounter(study.lifetime.counting(step), tables, index, study.line_cycle_period)
        self._record = PartRecord(self._route, part.name, part, counter)


class RippleRecorder(Recorder):
    """Counts points at their own times, and the ripple of whatever frequency each sample has."""

    def __init__(
        self, study: Study, part: Part, step: float, samples: int, stride: int, tables: PointTables, cold: bool
    ) -> None:
        super().__init__(part, step, samples, stride)
        vars(self._route).update(counting=study.lifetime.counting(step), lead_in=0, angle_restarts=None)
        counter = counters.TimedSampleCounter(self._route.counting)
        if study.lifetime.line_cycles:
            ripple = RippleModel(part, step, peaks=study.lifetime.line_peaks, at_rest=cold)
            counter = counters.RippleCounter(self._route, part.name, tables, ripple)
        self._record = PartRecord(self._route, part.name, part, counter)
