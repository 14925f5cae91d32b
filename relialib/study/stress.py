"""The first half of the chain: from the profile to each part's temperatures and cycles, chunk by chunk."""

from dataclasses import replace

import numpy as np

from relialib.base.errors import InputError
from relialib.base.progress import progress
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.devices.records import Capacitor
from relialib.electrothermal.loss_tables import LossTables, tabulate_losses
from relialib.electrothermal.thermal.coupled import ThermalModel
from relialib.mission.profile import Profile
from relialib.mission.refinement import StreamedProfile
from relialib.study.mission import converter_inputs, driver, prepare, source_profile
from relialib.study.records import PartStress, Stress
from relialib.study.schema import Study
from relialib.study.time_at_load import DwellCounter, line_cycles
from relialib.wearout.rainflow import RainflowCounter, count_with

CHUNK = 2**18  # samples
MOST_KEPT = 600_000  # samples of each series, unless MC-DP needs them all


def simulate_stress(study: Study, profile: Profile | None = None, *, chunk: int = CHUNK) -> Stress:
    """Return what each part goes through under the study's profile, or under another. Any chunk size gives the same."""
    mission = prepare(study, profile or source_profile(study))
    if driver(mission.source) == "junction":
        return _measured_stress(study, mission.source)
    parts, line_period = study.parts(), study.line_cycle_period
    tables = tabulate_losses(parts, *_power_range(study, mission), line_period)
    thermal = ThermalModel(parts, study.heat_sink(), tables, mission.step)
    stride = 1 if study.monte_carlo.method == "dp" else -(-mission.samples // MOST_KEPT)
    recorders = [_PartRecorder(study, part, tables, mission, stride) for part in parts]
    series: dict[str, _Kept] = {}
    with progress(mission.samples, "Temperatures") as advance:
        for channels in mission.chunks(chunk):
            inputs = converter_inputs(study, channels)
            state = thermal.run(inputs["power"], inputs["ambient"])
            for name, values in (inputs | {"heat sink": state.heat_sink}).items():
                series.setdefault(name, _Kept(mission.samples, stride)).add(values)
            for part, recorder in zip(parts, recorders, strict=True):
                recorder.add(inputs["power"], state.junction[part.name], state.loss[part.name])
            advance(len(state.heat_sink))
    return Stress(
        mission.source,
        mission.step,
        mission.samples,
        stride,
        np.arange(0, mission.samples, stride, dtype=float) * mission.step,
        {name: kept.values for name, kept in series.items()},
        [recorder.finish(index) for index, recorder in enumerate(recorders)],
    )


def _power_range(study: Study, mission: StreamedProfile) -> tuple[float, float]:
    powers = (converter_inputs(study, channels)["power"] for channels in StreamedProfile(mission.source).chunks(CHUNK))
    ends = np.array([(power.min(), power.max()) for power in powers])
    return float(ends.min()), float(ends.max())


def _measured_stress(study: Study, profile: Profile) -> Stress:
    """Return the stress of a given junction temperature: that of the study's first part, or of one device."""
    parts = study.parts() if study.converter else []
    part = next((part for part in parts if part.on_heat_sink and study.lifetime.counts(part.name)), None)
    if parts and part is None:
        raise InputError("The profile is a junction temperature, but lifetime.parts names no semiconductor.")
    junction = profile.channels["junction"]
    cycles = {"profile": count_with(study.lifetime.counting(profile.step), junction).per_year(profile.duration)}
    if study.lifetime.line_cycles:
        warning = "No line-frequency cycles were added, because the profile gives the junction temperature itself."
        profile = replace(profile, warnings=(*profile.warnings, warning))
    name, count = (part.name, part.count) if part else ("device", 1)
    stress = PartStress(name, count, part, junction, None, float(junction.max()), cycles, None)
    series = {name: values for name, values in profile.channels.items() if name != "junction"}
    return Stress(
        profile,
        profile.step,
        profile.samples,
        1,
        np.arange(profile.samples, dtype=float) * profile.step,
        series,
        [stress],
    )


class _Kept:
    """Every `stride`-th sample of a series that arrives in chunks."""

    def __init__(self, samples: int, stride: int) -> None:
        self.values, self._stride, self._seen = np.empty(-(-samples // stride)), stride, 0

    def add(self, chunk: FloatArray) -> None:
        chosen, begin = chunk[-self._seen % self._stride :: self._stride], -(-self._seen // self._stride)
        self.values[begin : begin + len(chosen)] = chosen
        self._seen += len(chunk)


class _PartRecorder:
    """Counts one part's cycles as its temperature arrives."""

    def __init__(self, study: Study, part: Part, tables: LossTables, mission: StreamedProfile, stride: int) -> None:
        self._part, self._tables, self._duration = part, tables, mission.source.duration
        self._temperature, self._loss = _Kept(mission.samples, stride), _Kept(mission.samples, stride)
        self._peak, is_capacitor = -np.inf, isinstance(part.device, Capacitor)
        self._counter = None if is_capacitor else RainflowCounter(study.lifetime.counting(mission.step))
        self._line_period = study.line_cycle_period
        self._dwell = DwellCounter(tables.powers[0], tables.powers[-1]) if is_capacitor or self._line_period else None

    def add(self, power: FloatArray, temperature: FloatArray, loss: FloatArray) -> None:
        self._temperature.add(temperature)
        self._loss.add(loss)
        self._peak = max(self._peak, float(temperature.max()))
        if self._counter:
            self._counter.feed(temperature)
        if self._dwell:
            self._dwell.add(power, temperature)

    def finish(self, index: int) -> PartStress:
        dwell, peak, cycles = self._dwell.finish() if self._dwell else None, self._peak, {}
        if self._counter:
            cycles["profile"] = self._counter.finish().per_year(self._duration)
        if self._counter and dwell and self._line_period:
            cycles["line"] = line = line_cycles(dwell, self._tables, index, self._line_period)
            peak = float(np.max(line.minimum + line.swing, initial=peak))
        part = self._part
        return PartStress(part.name, part.count, part, self._temperature.values, self._loss.values, peak, cycles, dwell)
