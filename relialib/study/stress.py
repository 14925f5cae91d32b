"""The first half of the chain: from the profile to each part's temperatures and cycles, chunk by chunk."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

import numpy as np

from relialib.base.errors import InputError, naming, require_whole
from relialib.base.progress import progress
from relialib.base.units import YEAR
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import power_nodes, tabulate_losses
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled import ThermalModel
from relialib.electrothermal.thermal.foster import Foster
from relialib.mission.profile import Profile
from relialib.mission.refinement import CHUNK
from relialib.study.file.schema import Study
from relialib.study.mission import Mission, naming_rows, source_profile
from relialib.study.recorders import CapacitorRecorder, Kept, Recorder, RippleRecorder, SampleRecorder
from relialib.study.records import PartStress, Stress
from relialib.study.shared_work import SharedWork, Tables
from relialib.study.trips import year_of_trips
from relialib.wearout.rainflow import count_with

MOST_KEPT = 600_000  # samples of each series, unless MC-DP needs them all
NO_HEAT_SINK = Foster([1e-12], [1.0])  # under a case whose temperature was measured


def simulate_stress(
    study: Study, profile: Profile | None = None, *, chunk: int = CHUNK, shared: SharedWork | None = None
) -> Stress:
    """Return what each part goes through under the study's profile, or under another. Any chunk size gives the same.

    shared: the same for several runs, so that each takes over what an earlier one has computed.
    """
    require_whole("chunk size", chunk, 1)
    profile, shared = profile or source_profile(study), shared or SharedWork()
    if not study.usage:
        return _run(study, profile, chunk, shared)
    runs = {} if study.usage.mix else {"": _run(study, profile, chunk, shared)}
    for name, entry in study.usage.mix.items():
        if entry.share:
            with naming(f"usage.mix.{name}"):
                own = source_profile(trip := study.for_trip(name)) if entry.cycle or entry.files else profile
                if entry.ambient is not None:
                    own = replace(own, channels={**own.channels, "ambient": np.full(own.samples, entry.ambient)})
                runs[name] = _run(trip if entry.cycle or entry.files else study, own, chunk, shared)
    return replace(year_of_trips(study.usage, runs), source=profile)


def _run(study: Study, profile: Profile, chunk: int, shared: SharedWork) -> Stress:
    """Return the stress of a profile that repeats all year."""
    mission = Mission(study, profile, shared)
    stream, source = mission.stream, mission.stream.source
    stride = 1 if study.monte_carlo.method == "dp" or mission.used[0] == "junction" else -(-stream.samples // MOST_KEPT)
    if mission.used[0] == "junction":
        source, parts = _measured(study, source, cold=mission.cold)
        series = {name: values for name, values in source.channels.items() if name != "junction"}
    else:
        series, parts = _simulated(study, mission, chunk, stride, shared)
    speed = source.channels.get("vehicle_speed")
    return Stress(
        *(source, stream.step, stream.samples, stride),
        np.arange(0, stream.samples, stride, dtype=float) * stream.step,
        series,
        parts,
        source=profile,
        used=mission.used,
        ignored={name: "" for name in source.channels if name not in mission.used} | dict(source.unread),
        kilometres=None if speed is None else float(abs(speed).mean()) * YEAR / 1000,
    )


def _simulated(
    study: Study, mission: Mission, chunk: int, stride: int, shared: SharedWork
) -> tuple[dict[str, np.ndarray], list[PartStress]]:
    on_case = "case" in mission.used
    parts, sink = study.parts(on_case=on_case), NO_HEAT_SINK if on_case else study.heat_sink()
    powers = mission.power_range(CHUNK)
    with _tables(study, mission, parts, powers, shared) as tables:
        recorders = _recorders(study, mission, parts, powers, tables, stride)
        thermal = ThermalModel(parts, sink, tables, mission.stream.step, at_rest=mission.cold)
        series, highest_link = _record(mission, tables, thermal, recorders, chunk, stride)
    stresses = [recorder.finish() for recorder in recorders.values()]
    if highest_link:  # Ratings, and a capacitor's life, go by the highest voltage that the profile has.
        factor = highest_link / study.value("converter.dc_voltage")
        stresses = [
            replace(own, part=replace(part, voltage=factor * part.voltage))
            for own, part in zip(stresses, parts, strict=True)
        ]
    return series, stresses


def _record(
    mission: Mission, tables: Tables, thermal: ThermalModel, recorders: dict[str, Recorder], chunk: int, stride: int
) -> tuple[dict[str, np.ndarray], float]:
    """Feed each part's recorder. Return the series, and the highest DC voltage [V] if the profile has one."""
    stream, series, highest_link = mission.stream, dict[str, Kept](), 0.0
    with progress(stream.samples, "Temperatures") as advance:
        for begin in range(0, stream.samples, chunk):
            with naming_rows(stream.source, stream.step, begin):
                channels = mission.between(begin, min(begin + chunk, stream.samples))
                corners = tables.locate(points := mission.points(channels))
                state = thermal.run_at(
                    points, corners, channels["ambient"], channels.get("case", channels.get("coolant"))
                )
                for part, recorder in recorders.items():
                    if mission.cold and begin == 0:
                        recorder.rest(channels["ambient"][0], 0.0)
                    recorder.add(points, corners, state.junction[part], state.loss[part])
            for name, values in (channels | {"power": points.power, "heat sink": state.heat_sink}).items():
                series.setdefault(name, Kept(stream.samples, stride)).add(values)
            highest_link = max(highest_link, np.max(channels.get("dc_voltage", 0.0)))
            advance(len(points))
    for recorder in recorders.values() if mission.cold else ():
        recorder.rest(channels["ambient"][-1], (stream.samples + 1) * stream.step)
    return {name: kept.values for name, kept in series.items()}, highest_link


def _tables(
    study: Study, mission: Mission, parts: list[Part], powers: tuple[float, float], shared: SharedWork
) -> AbstractContextManager[Tables]:
    """Power alone needs only a small table and the samples' own cycles. Anything more takes the general route."""
    period, step = study.line_cycle_period, mission.stream.step
    axes = ("case" in mission.used, powers, period)
    if mission.has_phases or mission.cold or study.lifetime.line_peaks or mission.used[0] == "wind_speed":
        general = partial(PointTables, parts, period and step, power_nodes(*powers), 1 / (period or np.inf))
        return shared.tables(study, (*axes, step, mission.fixed_quantities()), general)
    return shared.tables(study, axes, partial(tabulate_losses, parts, *powers, period))


def _recorders(
    study: Study, mission: Mission, parts: list[Part], powers: tuple[float, float], tables: Tables, stride: int
) -> dict[str, Recorder]:
    sampling = (mission.stream.step, mission.stream.samples, stride)

    def recorder(index: int, part: Part) -> Recorder:
        if not part.on_heat_sink:
            return CapacitorRecorder(part, *sampling, power_nodes(*powers))
        if isinstance(tables, PointTables):
            return RippleRecorder(study, part, *sampling, tables, mission.cold)
        return SampleRecorder(study, part, *sampling, tables, index)

    return {part.name: recorder(index, part) for index, part in enumerate(parts)}


def _measured(study: Study, profile: Profile, *, cold: bool) -> tuple[Profile, list[PartStress]]:
    """Return the stress of a given junction temperature: that of the study's first part, or of one device."""
    parts = study.parts() if study.converter else []
    part = next((part for part in parts if part.on_heat_sink and study.lifetime.counts(part.name)), None)
    if parts and part is None:
        raise InputError("The profile is a junction temperature, but lifetime.parts names no semiconductor.")
    counted = junction = profile.channels["junction"]
    warnings = []
    if study.lifetime.line_cycles:
        warnings.append(
            "No line-frequency cycles were added, because the profile gives the junction temperature itself."
        )
    if cold and (ambient := profile.channels.get("ambient", study.profile.ambient)) is not None:
        rest = np.atleast_1d(ambient) + study.profile.ambient_offset
        counted = np.concatenate([rest[:1], junction, rest[-1:]])
    elif cold:
        warnings.append("No cold start was added, because the ambient temperature is not known. Set profile.ambient.")
    cycles = {"profile": count_with(study.lifetime.counting(profile.step), counted).per_year(profile.duration)}
    name, count = (part.name, part.count) if part else ("device", 1)
    stress = PartStress(name, count, part, junction, None, float(junction.max()), cycles, None)
    return replace(profile, warnings=(*profile.warnings, *warnings)), [stress]
