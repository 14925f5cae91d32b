"""Which source feeds a run, and which of the converter's parts it gives temperatures."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from relialib.base.errors import InputError, listed
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import power_nodes, tabulate_losses
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled import CoupledNetworks
from relialib.electrothermal.thermal.foster import Foster
from relialib.electrothermal.topologies.external import External
from relialib.mission.pv import PvArray
from relialib.mission.refinement import StreamedProfile
from relialib.study.channels import inverter_of
from relialib.study.file.schema import Study
from relialib.study.resolve import ResolvedStudy
from relialib.study.shared_work import SharedWork
from relialib.study.sources.converter import ConverterSource, LoadModel, Operation
from relialib.study.sources.drive import MachineLoad, with_shaft
from relialib.study.sources.electrical import LoggedLoad, PvLoad
from relialib.study.sources.given import GivenSource
from relialib.study.sources.stretch import Source, Surroundings
from relialib.study.sources.wind import GeneratorLoad, GridSideLoad
from relialib.study.stress import Given

ASSUMED_AMBIENT = 25.0  # °C
NO_HEAT_SINK = Foster([1e-12], [1.0])  # under a case whose temperature was measured
BEYOND_POWER = {"current", "power_factor", "reactive_power", "dc_voltage", "frequency", "speed"}


@dataclass(frozen=True, eq=False)
class Hardware:
    """The parts of a run, and where their temperatures come from."""

    source: Source
    given: Given
    parts: dict[str, Part | None]  # by name; None for a junction temperature without a converter
    networks: CoupledNetworks | None = None  # of the parts whose temperatures are computed
    powers: tuple[float, float] = (0.0, 1.0)  # W: the lowest and the highest, where the power is the operating point
    warnings: tuple[str, ...] = ()
    not_assessed: dict[str, Part | None] = field(default_factory=dict)  # the study's other parts


def choose_hardware(
    inputs: ResolvedStudy,
    stream: StreamedProfile,
    used: tuple[str, ...],
    surroundings: Surroundings,
    shared: SharedWork,
) -> Hardware:
    """Return the source and the parts that suit a study and the channels that it uses of a prepared profile."""
    converter = inputs.study.converter
    if isinstance(converter, External):
        return _simulated_elsewhere(inputs, converter, stream, used, surroundings)
    if used[0] == "junction":
        return _with_measured_junction(inputs, stream, surroundings)
    return _under_load(inputs, stream, used, surroundings, shared)


def _with_measured_junction(inputs: ResolvedStudy, stream: StreamedProfile, surroundings: Surroundings) -> Hardware:
    """Give the profile's one junction temperature to the first semiconductor that counts, or to a lone device."""
    study, warnings = inputs.study, []
    parts = inputs.parts() if study.converter else []
    part = next((part for part in parts if part.on_heat_sink and study.lifetime.counts(part.name)), None)
    if parts and part is None:
        raise InputError("The profile is a junction temperature, but lifetime.parts names no semiconductor.")
    if study.lifetime.line_cycles:
        warnings.append(
            "No line-frequency cycles were added, because the profile gives the junction temperature itself."
        )
    name, inverter = part.name if part else "device", inverter_of(study)
    source = GivenSource(
        stream, _without_cooling(surroundings), {name: "junction"}, dc_voltage=inverter.dc_voltage if inverter else None
    )
    others: dict[str, Part | None] = {other.name: other for other in parts if other is not part}
    return Hardware(
        source,
        "temperatures",
        {name: part},
        warnings=(*warnings, *_no_cold_start(stream, surroundings)),
        not_assessed=others if parts else dict.fromkeys(study.devices),
    )


def _simulated_elsewhere(
    inputs: ResolvedStudy, converter: External, stream: StreamedProfile, used: tuple[str, ...], air: Surroundings
) -> Hardware:
    """Put the parts whose losses are given on the heat sink, and take the others' temperatures as they are."""
    study, on_case = inputs.study, "case" in used
    losses, junctions, parts = converter.channels("loss"), converter.channels("junction"), inputs.parts(on_case=on_case)
    by_name: dict[str, Part | None] = {part.name: part for part in parts}
    warnings = tuple(_external_warnings(study, parts, losses))
    if not losses:
        source = GivenSource(stream, _without_cooling(air), junctions)
        return Hardware(source, "temperatures", by_name, warnings=(*warnings, *_no_cold_start(stream, air)))
    heated = [part for part in parts if part.name in losses]
    needs_heat_sink = not on_case and any(part.on_heat_sink for part in heated)
    networks = CoupledNetworks(heated, study.heat_sink() if needs_heat_sink else NO_HEAT_SINK, stream.step)
    surroundings, assumed = _with_air(study, air, used, heated)
    source = GivenSource(stream, surroundings, junctions, losses, study.profile.power_scale)
    return Hardware(source, "losses", by_name, networks, warnings=(*assumed, *warnings))


def _external_warnings(study: Study, parts: list[Part], losses: dict[str, str]) -> Iterator[str]:
    chips = [part.name for part in parts if part.on_heat_sink]
    by_junction = [name for name in chips if name not in losses]
    if by_junction and by_junction != chips:
        yield (
            f"The loss of {listed(by_junction)} is not known, so the heat sink lacks that heat, and the other parts on "
            "it run too cool. Give every semiconductor by its loss, or every one by its junction temperature."
        )
    if study.cooling and by_junction == chips:
        yield "[cooling] is not used, because no semiconductor is given by its loss."
    for part in parts:
        if not part.on_heat_sink and part.voltage is None:
            yield f"{part.name} is taken to age at its rated voltage. Set converter.parts.{part.name}.voltage."
        if (study.devices[part.name].conduction_scale, study.devices[part.name].switching_scale) != (1, 1):
            yield f"The conduction_scale and switching_scale of {part.name} are not used, as its loss is not computed."


def _without_cooling(surroundings: Surroundings) -> Surroundings:
    return replace(surroundings, cooling=None)


def _no_cold_start(stream: StreamedProfile, surroundings: Surroundings) -> Iterator[str]:
    if surroundings.cold_start and surroundings.air is None and "ambient" not in stream.source.channels:
        yield "No cold start was added, because the ambient temperature is not known. Set profile.ambient."


def _under_load(
    inputs: ResolvedStudy, stream: StreamedProfile, used: tuple[str, ...], air: Surroundings, shared: SharedWork
) -> Hardware:
    study, on_case = inputs.study, "case" in used
    parts = inputs.parts(on_case=on_case)
    networks = CoupledNetworks(parts, NO_HEAT_SINK if on_case else study.heat_sink(), stream.step)
    surroundings, warnings = _with_air(study, air, used, parts)
    operation = operation_of(study, stream, used, surroundings, shared)
    powers, period = operation.power_range(), study.line_cycle_period
    axes: tuple[object, ...] = (on_case, powers, period)
    hardware = (study.converter, study.devices, [inputs.files.device(choice) for choice in study.devices.values()])
    # Power alone needs only a small table. Anything more needs one that grows with the points that are visited.
    if operation.inverter or surroundings.cold_start or study.lifetime.line_peaks or used[0] == "wind_speed":
        ripple_step, line_frequency = period and stream.step, 1 / (period or np.inf)
        make = partial(PointTables, parts, ripple_step, power_nodes(*powers), line_frequency)
        tables = shared.loss_tables(hardware, (*axes, stream.step, operation.fixed_quantities()), make)
    else:
        tables = shared.loss_tables(hardware, axes, partial(tabulate_losses, parts, *powers, period))
    by_name: dict[str, Part | None] = {part.name: part for part in parts}
    return Hardware(ConverterSource(operation, tables), "load", by_name, networks, powers, warnings)


def _with_air(
    study: Study, surroundings: Surroundings, used: tuple[str, ...], parts: list[Part]
) -> tuple[Surroundings, tuple[str, ...]]:
    """Return surroundings in which the air has a temperature, with a warning if an assumed one matters."""
    if surroundings.air is not None or "ambient" in used:
        return surroundings, ()
    matters = "case" not in used or study.usage or not all(part.on_heat_sink for part in parts)
    warning = f"The profile has no ambient temperature, so {ASSUMED_AMBIENT:g} °C is assumed. Set profile.ambient."
    return replace(surroundings, air=ASSUMED_AMBIENT), (warning,) if matters else ()


def operation_of(
    study: Study, stream: StreamedProfile, used: tuple[str, ...], surroundings: Surroundings, shared: SharedWork
) -> Operation:
    """Return what a study's converter does under a profile whose first channel in use is a load."""
    load, scale, inverter = used[0], study.profile.power_scale, inverter_of(study)
    dc_voltage = inverter.dc_voltage if inverter else 0.0
    model: LoadModel
    if load == "irradiance" and study.pv:
        model = PvLoad(_with_power(stream, study.pv, surroundings, shared), scale, study.pv)
    elif load == "wind_speed" and study.turbine and study.machine:
        model = GeneratorLoad(stream, scale, study.turbine, study.machine, dc_voltage)
    elif load == "wind_speed" and study.turbine:
        model = GridSideLoad(stream, scale, study.turbine)
    elif load == "vehicle_speed" and study.vehicle and study.machine:
        repeats = not surroundings.cold_start or (study.usage is not None and study.usage.repeats > 1)
        model = MachineLoad(with_shaft(stream, study.vehicle, repeats=repeats), scale, study.machine, dc_voltage)
    elif load == "torque" and study.machine:
        model = MachineLoad(stream, scale, study.machine, dc_voltage)
    else:
        model = LoggedLoad(stream, scale, load)
    needs_phases = model.needs_phases or not BEYOND_POWER.isdisjoint(used)
    return Operation(model, used, surroundings, inverter if needs_phases else None)


def _with_power(
    stream: StreamedProfile, array: PvArray, surroundings: Surroundings, shared: SharedWork
) -> StreamedProfile:
    """Return weather with its array's power. One that is refined as it is read is too long to have that whole."""
    if stream.parts > 1:
        return stream
    weather = stream.source
    power = shared.array_power(array, weather, surroundings.air or 0.0)
    return StreamedProfile(replace(weather, channels={**weather.channels, "power": power}))
