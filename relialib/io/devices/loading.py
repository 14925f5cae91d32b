"""Finding a device's file, and choosing the reader for its format."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from relialib.base.errors import InputError, suggestion
from relialib.base.files import DATA, fingerprint
from relialib.electrothermal.devices.device_types import Device
from relialib.io.devices.toml_files import read_toml_device

_UNREAD = dict.fromkeys((".lib", ".cir", ".sub", ".mod"), "a SPICE model")
_UNREAD |= {".plecs": "a PLECS circuit", ".mat": "a MATLAB file", ".pdf": "a PDF", ".zip": "an archive"}


def load_device(name: str | Path, variables: Mapping[str, float] | None = None) -> Device:
    """Read a transistor, a diode or a capacitor from a file, or one of those that come with relialib.

    The end of the file's name tells its format: `.xml` is a PLECS thermal description, as vendors publish them,
    `.json` is a file of the transistordatabase, and any other is read as TOML. docs/device-files.md describes them.

    Parameters
    ----------
    name : str or Path
        A file, or the name of a shipped device, such as `"FS50R12KT4-igbt"`. Those are in `data/devices`.
    variables : dict of str to float, optional
        Values for the variables of a vendor's file, such as `{"Rgon": 10}`. A PLECS file names its own. A
        transistordatabase file takes the gate resistances `Rgon` and `Rgoff` [Ω] and the gate voltages `Vgon` and
        `Vgoff` [V]. A TOML file has none.

    Returns
    -------
    Semiconductor or Capacitor
        The device, with its losses as functions and its thermal `network`. `sources` says where its values are from,
        and `warnings` what the file lacks. If the file describes a switch and its diode, this is the switch, and the
        diode is its `diode`.

    Raises
    ------
    InputError
        If the file is missing or faulty, or a variable is unknown or needs a value.

    Examples
    --------
    At 50 A and 25 °C this IGBT drops 0.8 V + 0.021 Ω · 50 A:

    >>> igbt = rl.load_device("FS50R12KT4-igbt")
    >>> print(f"{igbt.on_state_voltage(50, 25):.2f} V")
    1.85 V

    Its file gives 5.5 mJ for turning on 50 A at 600 V and 150 °C. Half the voltage takes half the energy:

    >>> print(f"{igbt.turn_on_energy(50, 300, 150) * 1000:.2f} mJ")
    2.75 mJ

    Each watt of steady loss holds its junction 0.54 K above its case:

    >>> round(igbt.network.resistance, 2)
    0.54
    """
    path = device_path(name)
    suffix = path.suffix.lower()
    if suffix == ".xml":
        from relialib.io.devices.plecs.reading import read_plecs

        return read_plecs(path, variables or {})
    if suffix == ".json":
        from relialib.io.devices.transistor_database import read_transistor_database

        return read_transistor_database(path, variables or {})
    if kind := _UNREAD.get(suffix):
        raise InputError(f"{path} is {kind}, which is not read. Give the part's PLECS XML file, or write a TOML file.")
    if variables:
        raise InputError(f"{path} has no variables, so {', '.join(variables)} cannot be set. Only vendors' files have.")
    return read_toml_device(path)


def load_device_once(name: str, variables: Mapping[str, float]) -> Device:
    """Return what `load_device` does, parsing the file again only if it has changed. Callers share the result."""
    digest = fingerprint(device_path(name))
    return _cached_device(name, tuple(variables.items()), digest) if digest else load_device(name, variables)


def device_path(name: str | Path) -> Path:
    """Return the file of a shipped device, or the path itself."""
    path = shipped_devices().get(str(name), Path(name))
    if not path.exists():
        offer = "" if path.suffix else f" It is no shipped device either. {suggestion(name, shipped_devices())}"
        raise InputError(f"There is no device file {name}.{offer}")
    return path


def shipped_devices() -> dict[str, Path]:
    """Return the files in data/devices by name."""
    return {path.stem: path for path in sorted((DATA / "devices").glob("*.toml"))}


@lru_cache(maxsize=32)
def _cached_device(name: str, variables: tuple[tuple[str, float], ...], _digest: str) -> Device:
    """Load a device. The hash of its file is an argument only so that the cache notices a change."""
    return load_device(name, dict(variables))
