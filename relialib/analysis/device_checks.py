"""Whether the devices' data covers what a run asked of it."""

from collections.abc import Iterator

import numpy as np

from relialib.electrothermal.converter import Part
from relialib.electrothermal.devices.ranges import reads_beyond
from relialib.electrothermal.operating_points import PhaseState
from relialib.study.channels import inverter_of
from relialib.study.file.schema import Study
from relialib.study.records import PartStress, Stress
from relialib.study.resolve import resolve

LOADED = 0.1  # of a part's highest loss. A cold night at no load reads no table that matters.


def device_diagnostics(study: Study, stress: Stress) -> Iterator[str]:
    """Warn of tables that were read well beyond their points, and of a case that touches the heat sink perfectly."""
    if not study.converter or stress.given == "temperatures":
        return
    devices = (stress.inputs or resolve(study, stress.profile)).devices()
    bare = [role for role, own in devices.items() if own.ends_at_case and not study.devices[role].interface_resistance]
    if bare and "case" not in stress.used:
        yield (
            f"The thermal network ends at the case in {' and '.join(f'devices.{role}' for role in bare)}, and no paste "
            "or pad follows it, so the junction runs too cool. Set interface_resistance there, unless [cooling] has it."
        )
    if any(device.kind == "capacitor" for device in devices.values()):
        with reads_beyond() as clauses:  # A capacitor's resistance is read as the parts are put together.
            study.converter.build(devices)
        yield from (f"Beyond the data: {clause}." for clause in clauses)
    by_part: dict[str, dict[str, str]] = {}  # the first clause about each range, however often it was left
    for run in [trip.stress for trip in stress.trips] or [stress]:
        for own in run.parts:
            for clause in _beyond(study, run, own):
                by_part.setdefault(own.name, {}).setdefault(clause.partition(", but")[0], clause)
    for name, found in by_part.items():
        yield f"Beyond the data for {name}: {'; '.join(found.values())}. Its losses there are estimates."


def _beyond(study: Study, run: Stress, own: PartStress) -> list[str]:
    """Work out a part's loss again at the samples where it is hottest, coldest and most loaded."""
    if run.given != "load" or own.part is None or own.loss is None or not own.part.on_heat_sink:
        return []
    loaded = np.flatnonzero(own.loss >= LOADED * own.loss.max())
    loads = [own.loss, *(abs(run.series[name]) for name in ("power", "current", "dc_voltage") if name in run.series)]
    samples = [int(loaded[np.argmax(values[loaded])]) for values in (-own.temperature, own.temperature, *loads)]
    with reads_beyond() as clauses:
        for at in dict.fromkeys(samples):
            sample = {name: values[[at]] for name, values in run.series.items()}
            _read_tables(study, own.part, sample, float(own.temperature[at]))
    return clauses


def _read_tables(study: Study, part: Part, sample: dict[str, np.ndarray], temperature: float) -> None:
    inverter = inverter_of(study)
    if inverter and part.loss_at and (phases := inverter.operating_points(sample).phases):
        part.loss_at(PhaseState(*phases[:3], float(np.max(phases.dc_voltage)), 0.0), temperature)
    else:
        part.loss(sample["power"], temperature)
