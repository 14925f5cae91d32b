"""Whether the devices' data covers the currents, voltages and temperatures of a run."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from relialib.analysis.breakdown import runs_of
from relialib.electrothermal.devices.tables import reads_beyond
from relialib.study.channels import inverter_of
from relialib.study.file.schema import Study
from relialib.study.resolve import resolve
from relialib.study.stress import PartStress, Stress

LOADED = 0.1  # of a part's highest loss. Below it, as on a cold night at no load, no table matters.


def device_diagnostics(study: Study, stress: Stress) -> Iterator[str]:
    """Warn of tables that were read well beyond their points, and of a case that touches the heat sink perfectly."""
    if not study.converter or stress.given == "temperatures":
        return
    devices = (stress.inputs or resolve(study, stress.profile)).devices()
    bare = [role for role in devices if devices[role].ends_at_case and not study.devices[role].interface_resistance]
    if bare and "case" not in stress.used:
        yield (
            f"The thermal network ends at the case in {' and '.join(f'devices.{role}' for role in bare)}, and no paste "
            "or pad follows it, so the junction runs too cool. Set interface_resistance there, unless [cooling] has it."
        )
    if any(device.kind == "capacitor" for device in devices.values()):
        with reads_beyond() as clauses:  # A capacitor's resistance is read as the parts are put together.
            study.converter.build(devices)
        yield from (f"Beyond the data: {clause}." for clause in clauses)
    # A clause names a table's range and then, after ", but", where it was read. Keep the first about each range.
    by_part: dict[str, dict[str, str]] = defaultdict(dict)
    for _, run in runs_of(stress):
        for part in run.parts:
            for clause in _reads_beyond_tables(study, run, part):
                by_part[part.name].setdefault(clause.partition(", but")[0], clause)
    for name, by_range in by_part.items():
        yield f"Beyond the data for {name}: {'; '.join(by_range.values())}. Its losses there are estimates."


def _reads_beyond_tables(study: Study, run: Stress, stress: PartStress) -> list[str]:
    """Compute a part's loss again where it is coldest, hottest and most loaded, and return a clause on each overrun."""
    part, loss, temperature = stress.part, stress.loss, stress.temperature
    if run.given != "load" or part is None or loss is None or not part.on_heat_sink:
        return []
    loaded = np.flatnonzero(loss >= LOADED * loss.max())
    loads = [abs(run.series[name]) for name in ("power", "current", "dc_voltage") if name in run.series]
    extremes = [int(loaded[np.argmax(values[loaded])]) for values in (-temperature, temperature, loss, *loads)]
    inverter = inverter_of(study)
    with reads_beyond() as clauses:
        for index in dict.fromkeys(extremes):
            sample = {name: values[[index]] for name, values in run.series.items()}
            phases = inverter.operating_points(sample).phases if inverter and part.loss_at else None
            if phases and part.loss_at:
                state = phases._replace(dc_voltage=float(np.max(phases.dc_voltage)), frequency=0.0)
                part.loss_at(state, float(temperature[index]))
            else:
                part.loss(sample["power"], float(temperature[index]))
    return clauses
