"""Finding a device's file, and choosing the reader for its format."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from relialib.base.errors import InputError, suggestion
from relialib.base.files import DATA, fingerprint
from relialib.electrothermal.devices.records import Device
from relialib.io.devices.toml_files import read_toml_device

_UNREAD = dict.fromkeys((".lib", ".cir", ".sub", ".mod"), "a SPICE model")
_UNREAD |= {".plecs": "a PLECS circuit", ".mat": "a MATLAB file", ".pdf": "a PDF", ".zip": "an archive"}


def shipped_devices() -> dict[str, Path]:
    """Return the files in data/devices by name."""
    return {path.stem: path for path in sorted((DATA / "devices").glob("*.toml"))}


def device_path(name: str | Path) -> Path:
    """Return the file of a shipped device, or the path itself."""
    path = shipped_devices().get(str(name), Path(name))
    if not path.exists():
        offer = "" if path.suffix else f" It is no shipped device either. {suggestion(name, shipped_devices())}"
        raise InputError(f"There is no device file {name}.{offer}")
    return path


def load_device(name: str | Path, variables: Mapping[str, float] | None = None) -> Device:
    """Return a device from a TOML file, a shipped name, or a PLECS or transistordatabase file with its variables."""
    path = device_path(name)
    if path.suffix.lower() == ".xml":
        from relialib.io.devices.plecs.reading import read_plecs

        return read_plecs(path, variables or {})
    if path.suffix.lower() == ".json":
        from relialib.io.devices.transistor_database import read_transistor_database

        return read_transistor_database(path, variables or {})
    if kind := _UNREAD.get(path.suffix.lower()):
        raise InputError(f"{path} is {kind}, which is not read. Give the part's PLECS XML file, or write a TOML file.")
    if variables:
        raise InputError(f"{path} has no variables, so {', '.join(variables)} cannot be set. Only vendors' files have.")
    return read_toml_device(path)


def load_device_once(name: str, variables: Mapping[str, float]) -> Device:
    """Return what `load_device` does, parsing the file again only if it has changed. Callers share the result."""
    contents = fingerprint(device_path(name))
    return _remembered(name, tuple(variables.items()), contents) if contents else load_device(name, variables)


@lru_cache(maxsize=32)
def _remembered(name: str, variables: tuple[tuple[str, float], ...], _contents: str) -> Device:
    return load_device(name, dict(variables))
