"""Import paths that a release offered, and where their code is now."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

MOVED = {
    "electrothermal.dab_circuit": "electrothermal.topologies.dab.circuit",
    "electrothermal.device_files": "electrothermal.devices.toml_files",
    "electrothermal.devices": "electrothermal.devices.records",
    "electrothermal.foster": "electrothermal.thermal.foster",
    "electrothermal.network_fitting": "electrothermal.thermal.fitting",
    "electrothermal.npc_losses": "electrothermal.topologies.npc.losses",
    "electrothermal.npc_switching": "electrothermal.topologies.npc.switching",
    "electrothermal.plecs": "electrothermal.devices.plecs.reading",
    "electrothermal.plecs_elements": "electrothermal.devices.plecs.elements",
    "electrothermal.plecs_formulas": "electrothermal.devices.plecs.formulas",
    "electrothermal.plecs_losses": "electrothermal.devices.plecs.losses",
    "electrothermal.tables": "electrothermal.devices.tables",
    "electrothermal.thermal": "electrothermal.thermal.coupled",
    "electrothermal.topologies.dab": "electrothermal.topologies.dab.topology",
    "electrothermal.topologies.npc": "electrothermal.topologies.npc.topology",
    "mission.readers.calendars": "mission.readers.clock.calendars",
    "mission.readers.columns": "mission.readers.table.columns",
    "mission.readers.conversion": "mission.readers.table.conversion",
    "mission.readers.dates": "mission.readers.clock.dates",
    "mission.readers.delimited": "mission.readers.formats.delimited",
    "mission.readers.extraction": "mission.readers.table.extraction",
    "mission.readers.false_readings": "mission.readers.repairs.false_readings",
    "mission.readers.frames": "mission.readers.formats.in_memory",
    "mission.readers.grid": "mission.readers.clock.resampling",
    "mission.readers.joining": "mission.readers.clock.joining",
    "mission.readers.json_files": "mission.readers.formats.json_files",
    "mission.readers.layout": "mission.readers.formats.layout",
    "mission.readers.numerals": "mission.readers.table.numerals",
    "mission.readers.opening": "mission.readers.formats.opening",
    "mission.readers.ordering": "mission.readers.clock.ordering",
    "mission.readers.providers": "mission.readers.formats.providers",
    "mission.readers.repairs": "mission.readers.repairs.gaps",
    "mission.readers.stamps": "mission.readers.clock.stamps",
    "mission.readers.time_columns": "mission.readers.clock.time_columns",
    "mission.readers.time_roles": "mission.readers.clock.time_roles",
    "mission.readers.units": "mission.readers.table.units",
    "mission.readers.workbooks": "mission.readers.formats.workbooks",
    "mission.readers.zones": "mission.readers.clock.zones",
    "publishing.html": "publishing.pages.html",
    "publishing.lab": "publishing.classroom.lab",
    "publishing.report": "publishing.report.writing",
    "publishing.reproduce": "publishing.pages.reproduce",
    "publishing.sweep": "publishing.sweep.running",
    "publishing.sweep_folder": "publishing.sweep.folder",
    "publishing.sweep_pages": "publishing.sweep.pages",
    "publishing.sweep_runs": "publishing.sweep.runs",
    "publishing.sweep_workers": "publishing.sweep.workers",
    "study.cautions": "analysis.cautions",
    "study.design": "analysis.design",
    "study.dwell": "study.time_at_load",
    "study.first_order": "analysis.stress_strength",
    "study.lifetime_settings": "study.file.lifetime_settings",
    "study.loading": "study.file.loading",
    "study.quick_sensitivity": "analysis.report_sensitivity",
    "study.recorders": "study.former",
    "study.schema": "study.file.schema",
    "study.sections": "study.file.sections",
    "study.sensitivity": "analysis.sensitivity",
    "study.shortcuts": "study.file.shortcuts",
    "study.stress": "study.assessment",
    "study.summary": "analysis.summary",
    "study.tolerances": "analysis.tolerances",
    "study.trips": "study.year",
    "study.trust": "analysis.trust",
    "study.usage": "study.file.usage",
    "study.writing": "study.file.writing",
}

# Names that left a module which is still there.
MOVED_NAMES = {
    "analysis.report_sensitivity.MOST_SAMPLES": "analysis.reruns",
    "analysis.report_sensitivity.excerpt": "analysis.reruns",
    "analysis.sensitivity.COUNTING_KEYS": "analysis.reruns",
    "analysis.sensitivity.READING_KEYS": "analysis.reruns",
    "study.assessment.MOST_KEPT": "study.route",
    "study.assessment.NEGLIGIBLE_DAMAGE": "study.lives",
    "study.assessment.NO_HEAT_SINK": "study.hardware",
    "study.file.sections.LifetimeSettings": "study.file.lifetime_settings",
    "study.lives.nominal_damages": "study.assessment",
    "study.mission.ASSUMED_AMBIENT": "study.hardware",
    "study.mission.Channels": "study.sources.stretch",
    "study.mission.Mission": "study.former",
    "study.mission.WIND_STEPS": "study.sources.wind",
    "study.mission.driver": "study.channels",
    "study.mission.naming_rows": "study.route",
    "study.mission.source_profile": "study.resolve",
}


class _Finder(MetaPathFinder, Loader):
    """Asked last, so only for modules that no longer exist. It hands out the moved module itself."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        return ModuleSpec(name, self) if package == "relialib" and path in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = _moved(module.__name__)


def _moved(name: str) -> ModuleType:
    return import_module(f"relialib.{MOVED[name.removeprefix('relialib.')]}")


def install() -> None:
    """Make the former paths importable."""
    sys.meta_path.append(_Finder())


def moved_names(module: str) -> Callable[[str], Any]:
    """Return the `__getattr__` of a module that some names have left."""

    def find(name: str) -> Any:
        if (home := MOVED_NAMES.get(f"{module.removeprefix('relialib.')}.{name}")) is None:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(f"relialib.{home}"), name)

    return find


def former_names(package: str) -> Callable[[str], Any]:
    """Return the `__getattr__` of a package that used to be a module."""

    def find(name: str) -> Any:
        if name.startswith("__") or find_spec(f"{package}.{name}"):  # A submodule is for `import` to load.
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(_moved(package), name)

    return find
