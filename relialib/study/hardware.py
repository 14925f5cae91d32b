"""A part of step 2: which parts a run has, their thermal networks, and the source of their losses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from relialib.base.errors import InputError, listed
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import power_nodes, tabulate_losses
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled import CoupledNetworks
from relialib.electrothermal.thermal.foster import Foster
from relialib.electrothermal.topologies.external import External
from relialib.mission.refinement import StreamedProfile
from relialib.study.channels import inverter_of
from relialib.study.file.schema import Study
from relialib.study.resolve import ResolvedStudy
from relialib.study.shared_work import SharedWork
from relialib.study.sources.converter import ANY_POWER_RANGE, ConverterSource
from relialib.study.sources.given import GivenSource
from relialib.study.sources.loads import operation_of
from relialib.study.sources.stretch import Surroundings, Tables
from relialib.study.stress import Given

ASSUMED_AMBIENT = 25.0  # °C
NO_HEAT_SINK = Foster([1e-12], [1.0])  # under a case whose temperature was measured


def choose_hardware(
    inputs: ResolvedStudy, stream: StreamedProfile, used: tuple[str, ...], around: Surroundings, shared: SharedWork
) -> Hardware:
    """Return the parts and their source, by what the used channels are: a load, losses or temperatures."""
    if isinstance(inputs.study.converter, External):
        return _simulated_elsewhere(inputs, inputs.study.converter, stream, used, around)
    if used[0] == "junction":
        return _with_measured_junction(inputs, stream, around)
    return _under_load(inputs, stream, used, around, shared)


@dataclass(frozen=True, eq=False)
class Hardware:
    """The parts of a run, and where their temperatures come from."""

    source: ConverterSource | GivenSource
    given: Given
    parts: Mapping[str, Part | None]  # by name; None for a junction temperature without a converter
    warnings: Sequence[str]
    networks: CoupledNetworks | None = None  # of the parts whose temperatures are computed
    tables: Tables | None = None  # of the losses, where they follow from operating points
    powers: tuple[float, float] = ANY_POWER_RANGE  # W: the lowest and the highest
    not_assessed: Mapping[str, Part | None] = field(default_factory=dict)  # the study's other parts


def _under_load(
    inputs: ResolvedStudy, stream: StreamedProfile, used: tuple[str, ...], around: Surroundings, shared: SharedWork
) -> Hardware:
    """The usual case: the losses follow from the load. They are tabulated once, and looked up for each sample."""
    study = inputs.study
    on_case = "case" in used
    parts = inputs.parts(on_case=on_case)
    networks = CoupledNetworks(parts, NO_HEAT_SINK if on_case else study.heat_sink(), stream.step)
    around, warnings = _with_air(study, around, used, parts)
    operation = operation_of(study, stream, used, around, shared)
    powers = operation.power_range()
    period = study.line_cycle_period

    # An earlier run's tables serve if it had the same converter and the same axes.
    converter = (study.converter, study.devices, [inputs.files.device(choice) for choice in study.devices.values()])
    axes = (on_case, powers, period)
    if operation.inverter or around.cold_start or study.lifetime.line_peaks or used[0] == "wind_speed":
        # This table grows with the operating points that are visited.
        ripple_step = stream.step if period else None
        make = partial(PointTables, parts, ripple_step, power_nodes(*powers), 1 / period if period else 0.0)
        tables = shared.loss_tables(converter, (axes, stream.step, operation.fixed_quantities()), make)
    else:  # The power alone is the operating point, and a small table holds them all.
        tables = shared.loss_tables(converter, axes, partial(tabulate_losses, parts, *powers, period))
    return Hardware(ConverterSource(operation, tables), "load", _by_name(parts), warnings, networks, tables, powers)


def _with_measured_junction(inputs: ResolvedStudy, stream: StreamedProfile, around: Surroundings) -> Hardware:
    """Give the profile's one junction temperature to the first semiconductor that counts, or to a lone device."""
    study = inputs.study
    parts = _by_name(inputs.parts()) if study.converter else {"device": None}
    counts = study.lifetime.counts
    candidates = [name for name, part in parts.items() if part is None or (part.on_heat_sink and counts(name))]
    if not candidates:
        raise InputError("The profile is a junction temperature, but lifetime.parts names no semiconductor.")
    name = candidates[0]
    part = parts.pop(name)
    others = parts if study.converter else dict.fromkeys(study.devices)
    warning = "No line-frequency cycles were added, because the profile gives the junction temperature itself."
    warnings = [warning] if study.lifetime.line_cycles else []
    inverter = inverter_of(study)
    dc_voltage = inverter.dc_voltage if inverter else None
    source = GivenSource(stream, replace(around, cooling=None), {name: "junction"}, dc_voltage=dc_voltage)
    return Hardware(source, "temperatures", {name: part}, warnings, not_assessed=others)


def _simulated_elsewhere(
    inputs: ResolvedStudy, converter: External, stream: StreamedProfile, used: tuple[str, ...], around: Surroundings
) -> Hardware:
    """Put the parts whose losses are given on the heat sink, and take the others' temperatures as they are."""
    study = inputs.study
    losses = converter.channels("loss")
    junctions = converter.channels("junction")
    parts = inputs.parts(on_case="case" in used)
    warnings = list(_external_warnings(study, parts, losses))
    if not losses:
        source = GivenSource(stream, replace(around, cooling=None), junctions)
        return Hardware(source, "temperatures", _by_name(parts), warnings)
    heated = [part for part in parts if part.name in losses]
    needs_heat_sink = "case" not in used and any(part.on_heat_sink for part in heated)
    networks = CoupledNetworks(heated, study.heat_sink() if needs_heat_sink else NO_HEAT_SINK, stream.step)
    around, air_warnings = _with_air(study, around, used, heated)
    source = GivenSource(stream, around, junctions, losses, loss_scale=study.profile.power_scale)
    return Hardware(source, "losses", _by_name(parts), air_warnings + warnings, networks)


def _by_name(parts: list[Part]) -> dict[str, Part | None]:
    return {part.name: part for part in parts}


def _with_air(
    study: Study, around: Surroundings, used: tuple[str, ...], parts: list[Part]
) -> tuple[Surroundings, list[str]]:
    """Return surroundings in which the air has a temperature, with a warning if an assumed one matters."""
    if around.air is not None or "ambient" in used:
        return around, []
    matters = "case" not in used or study.usage is not None or not all(part.on_heat_sink for part in parts)
    warning = f"The profile has no ambient temperature, so {ASSUMED_AMBIENT:g} °C is assumed. Set profile.ambient."
    return replace(around, air=ASSUMED_AMBIENT), [warning] if matters else []


def _external_warnings(study: Study, parts: list[Part], losses: dict[str, str]) -> Iterator[str]:
    semiconductors = [part.name for part in parts if part.on_heat_sink]
    by_junction = [name for name in semiconductors if name not in losses]
    if by_junction and by_junction != semiconductors:
        yield (
            f"The loss of {listed(by_junction)} is not known, so the heat sink lacks that heat, and the other parts on "
            "it run too cool. Give every semiconductor by its loss, or every one by its junction temperature."
        )
    if study.cooling and by_junction == semiconductors:
        yield "[cooling] is not used, because no semiconductor is given by its loss."
    for part in parts:
        if not part.on_heat_sink and part.voltage is None:
            yield f"{part.name} is taken to age at its rated voltage. Set converter.parts.{part.name}.voltage."
        if study.devices[part.name].conduction_scale != 1 or study.devices[part.name].switching_scale != 1:
            yield f"The conduction_scale and switching_scale of {part.name} are not used, as its loss is not computed."
