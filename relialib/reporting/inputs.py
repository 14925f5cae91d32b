"""What a report or one run of a sweep is made from, and the files behind it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relialib.base.errors import InputError
from relialib.base.keys import MONTE_CARLO_SHORTCUTS
from relialib.base.settings import plain
from relialib.io.devices.toml_files import device_path, shipped_devices
from relialib.mission.profile import Profile
from relialib.study.file.schema import Study
from relialib.study.request import outline_request, resolve_request


@dataclass(frozen=True)
class Inputs:
    """A study file or a case, with dotted keys changed: the inputs of `relialib assess`."""

    study: str | None = None
    case: str | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, study: object = None, case: object = None, changes: object = None, **shortcuts: object) -> "Inputs":
        """Return checked inputs. The shortcuts are `profile` and the Monte Carlo settings; None leaves one as it is."""
        for name, value in (("study", study), ("case", case)):
            if not isinstance(plain(value), str | None):
                raise InputError(f"{name} must be text, not {value!r}.")
        if not isinstance(changes, Mapping | None) or not all(isinstance(key, str) for key in changes or ()):
            raise InputError(f'changes must be a dictionary such as {{"cooling.scale": 0.8}}, not {changes!r}.')
        given = {full_key(name): value for name, value in shortcuts.items() if value is not None}
        merged = {key: _plain_within(value) for key, value in {**given, **(changes or {})}.items()}
        return cls(plain(study) or None, plain(case) or None, merged)

    def resolve(self) -> tuple[Study, Profile]:
        """Return the study and its profile."""
        return resolve_request(self.study, self.case, self.changes)

    def outline(self) -> Study:
        """Return the study without reading its profile."""
        return outline_request(self.study, self.case, self.changes)

    def files(self, study: Study) -> dict[str, Path]:
        """Return the study file and every file that the study names, by their dotted keys."""
        found = {"study": Path(self.study)} if self.study else {}
        found |= {f"profile.files.{index}": Path(name).expanduser() for index, name in enumerate(study.profile.files)}
        for trip, own in study.usage.mix.items() if study.usage else ():
            found |= {
                f"usage.mix.{trip}.files.{index}": Path(name).expanduser() for index, name in enumerate(own.files)
            }
        found |= {"lifetime.table": Path(study.lifetime.table).expanduser()} if study.lifetime.table else {}
        return found | {f"devices.{role}.file": device_path(own.file) for role, own in study.devices.items()}

    def own_files(self, study: Study) -> dict[str, Path]:
        """Return those of `files` that do not ship with relialib."""
        shipped = set(shipped_devices().values())
        return {key: path for key, path in self.files(study).items() if path not in shipped}


def full_key(name: str) -> str:
    """Return the study key that a short name such as "variation" stands for, or else the name itself."""
    if name in MONTE_CARLO_SHORTCUTS:
        return f"monte_carlo.{name}"
    return "profile.files" if name == "profile" else name


def _plain_within(value: Any) -> Any:
    return {key: _plain_within(item) for key, item in value.items()} if isinstance(value, Mapping) else plain(value)
