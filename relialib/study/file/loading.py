"""Studies from files, and the shipped cases."""

from collections.abc import Callable, Container
from pathlib import Path
from typing import Any

from relialib.base.errors import require_choice
from relialib.base.files import DATA
from relialib.base.settings import read_toml
from relialib.io.devices.loading import shipped_devices
from relialib.study.file.schema import Calibration, Study


def load_study(path: str | Path) -> Study:
    """Read a study file, and check its keys.

    Parameters
    ----------
    path : str or Path
        A TOML file, such as `relialib new` writes. The files that it names are relative to its folder.

    Returns
    -------
    Study
        The settings. Its profile and devices are not read until it is run.

    Examples
    --------
    >>> from relialib.study.file.loading import template_file
    >>> rl.load_study(template_file("pv")).converter.topology
    'two-level'
    """
    return load_study_in(Path(path).resolve().parent, path)


def load_case(case: str, *, calibrated: bool = True) -> Study:
    """Return one of the shipped studies.

    Parameters
    ----------
    case : str
        A paper's case: "pv-2l", "ups-npc", "bond-wire", "pv-double-stage" or "dab". Or else "electric-vehicle" or
        "wind-turbine", which follow no paper.
    calibrated : bool
        Whether to apply the case's calibration: the inputs that were solved to reproduce the paper's numbers.

    Returns
    -------
    Study
        The settings, ready for `assess`.

    Examples
    --------
    >>> [calibration.key for calibration in rl.load_case("pv-2l").calibrations]
    ['cooling.scale']
    >>> rl.load_case("pv-2l", calibrated=False).cooling.scale
    1.0
    """
    return load_study(case_file(case)).calibrated(case_calibrations(case) if calibrated else ())


def load_study_in(folder: Path, path: str | Path) -> Study:
    """Return the study in a TOML file, with the files that it names relative to a folder."""
    study = Study.parse(read_toml(Path(path), newest_format=1), origin=path)
    return with_paths(study, lambda name: folder / Path(name).expanduser(), except_devices=shipped_devices())


def with_paths(study: Study, new_path: Callable[[str], str | Path], except_devices: Container[str] = ()) -> Study:
    """Return the study with a function applied to the name of each of its files."""
    changes: dict[str, Any] = {"profile.files": [new_path(name) for name in study.profile.files]}
    for role, choice in study.devices.items():
        if choice.file not in except_devices:
            changes[f"devices.{role}.file"] = new_path(choice.file)
    for trip, entry in (study.usage.mix if study.usage else {}).items():
        changes[f"usage.mix.{trip}.files"] = [new_path(name) for name in entry.files]
    if study.lifetime.table:
        changes["lifetime.table"] = new_path(study.lifetime.table)
    return study.replace(changes)


def case_file(case: str) -> Path:
    """Return the study file of a case, which holds no calibration."""
    return _shipped_file("studies", "case", case)


def template_file(template: str) -> Path:
    """Return a study file to start from, with sound defaults."""
    return _shipped_file("templates", "template", template)


def case_calibrations(case: str) -> tuple[Calibration, ...]:
    """Return a case's declared calibrations. The notebooks solve for each again, and the tests check the values."""
    path = DATA / "calibrations" / case_file(case).name
    entries = read_toml(path, newest_format=1)["calibration"] if path.exists() else []
    return tuple(Calibration(**entry) for entry in entries)


def _shipped_file(folder: str, kind: str, name: str) -> Path:
    require_choice(kind, name, [path.stem for path in sorted((DATA / folder).glob("*.toml"))])
    return DATA / folder / f"{name}.toml"
