"""Studies from files, and the five papers' cases."""

from pathlib import Path

from relialib.base.errors import require_choice
from relialib.base.files import DATA
from relialib.base.settings import read_toml
from relialib.io.devices.toml_files import shipped_devices
from relialib.study.file.schema import Calibration, Study


def load_study(path: str | Path) -> Study:
    """Return the study in a TOML file. The files that it names are relative to it."""
    return load_study_in(Path(path).resolve().parent, path)


def load_study_in(folder: Path, path: str | Path) -> Study:
    """Return the study in a TOML file, with the files that it names relative to a folder."""
    study, shipped = Study.parse(read_toml(Path(path), newest_format=1), origin=path), shipped_devices()

    def located(name: str) -> Path:
        return folder / Path(name).expanduser()

    devices = {
        f"devices.{role}.file": located(own.file) for role, own in study.devices.items() if own.file not in shipped
    }
    mix = study.usage.mix if study.usage else {}
    trips = {f"usage.mix.{name}.files": [located(file) for file in own.files] for name, own in mix.items()}
    curve = {"lifetime.table": located(study.lifetime.table)} if study.lifetime.table else {}
    return study.replace(
        {"profile.files": [located(name) for name in study.profile.files], **devices, **trips, **curve}
    )


def case_file(case: str) -> Path:
    """Return the study file of a paper's case, which holds no calibration."""
    files = {path.stem: path for path in sorted((DATA / "studies").glob("*.toml"))}
    require_choice("case", case, files)
    return files[case]


def template_file(template: str) -> Path:
    """Return a study file to start from, with sound defaults."""
    files = {path.stem: path for path in sorted((DATA / "templates").glob("*.toml"))}
    require_choice("template", template, files)
    return files[template]


def case_calibrations(case: str) -> tuple[Calibration, ...]:
    """Return a case's declared calibrations. The notebooks solve for each again, and the tests check the values."""
    path = DATA / "calibrations" / case_file(case).name
    return tuple(Calibration(**entry) for entry in read_toml(path, 1)["calibration"]) if path.exists() else ()


def load_case(case: str, *, calibrated: bool = True) -> Study:
    """Return "pv-2l", "ups-npc", "bond-wire", "pv-double-stage" or "dab", with or without its calibration.

    "electric-vehicle" and "wind-turbine" follow no paper, and have none.
    """
    return load_study(case_file(case)).calibrated(case_calibrations(case) if calibrated else ())
