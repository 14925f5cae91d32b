"""What a report or one run of a sweep is made from, and the files behind it.

A report's command only passes these on to a kernel. So the library is imported by the methods that read a study.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relialib.base.errors import InputError
from relialib.base.keys import MONTE_CARLO_SHORTCUTS
from relialib.base.settings import plain

if TYPE_CHECKING:
    from relialib.mission.profile import Profile
    from relialib.study.file.schema import Study


@dataclass(frozen=True)
class Inputs:
    """A study file or a case, with some keys changed: the inputs of `relialib assess`.

    They are plain values, so they can be sent to a notebook's kernel or to a worker. Make them with `Inputs.of`.

    Attributes
    ----------
    study : str or None
        The path of a study file.
    case : str or None
        The name of a shipped case, in place of a study file.
    changes : dict
        New values, by the study's dotted keys.

    Examples
    --------
    >>> Inputs.of(case="pv-2l", changes={"cooling.scale": 0.8}, seed=3)
    Inputs(study=None, case='pv-2l', changes={'monte_carlo.seed': 3, 'cooling.scale': 0.8})
    """

    study: str | None = None
    case: str | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, study: object = None, case: object = None, changes: object = None, **shortcuts: object) -> Inputs:
        """Return inputs whose types are checked, with paths and NumPy values turned into plain ones.

        Parameters
        ----------
        study : str or Path, optional
            A study file.
        case : str, optional
            The name of a shipped case.
        changes : dict, optional
            New values, by the study's dotted keys.
        **shortcuts
            Further changes by their short names: `profile`, and Monte Carlo settings such as `seed`. None changes
            nothing, and `changes` wins where both give a key.

        Returns
        -------
        Inputs
            The inputs. No file has been read yet.
        """
        for name, value in (("study", study), ("case", case)):
            if not isinstance(plain(value), str | None):
                raise InputError(f"{name} must be text, not {value!r}.")
        if not isinstance(changes, Mapping | None) or not all(isinstance(key, str) for key in changes or ()):
            raise InputError(f'changes must be a dictionary such as {{"cooling.scale": 0.8}}, not {changes!r}.')
        all_changes = {full_key(name): value for name, value in shortcuts.items() if value is not None}
        all_changes.update(changes or {})
        return cls(plain(study) or None, plain(case) or None, _plain_within(all_changes))

    def resolve(self) -> tuple[Study, Profile]:
        """Read the study and its mission profile.

        Returns
        -------
        study : Study
            The study, with the changes made.
        profile : Profile
            Its mission profile.
        """
        from relialib.study.request import resolve_request

        return resolve_request(self.study, self.case, self.changes)

    def outline(self) -> Study:
        """Read the study, but not its mission profile, which may be long.

        Returns
        -------
        Study
            The study, with the changes made.
        """
        from relialib.study.request import outline_request

        return outline_request(self.study, self.case, self.changes)

    def files(self, study: Study) -> dict[str, Path]:
        """Return the study file, and every file that the study names.

        Parameters
        ----------
        study : Study
            The study of these inputs, from `outline` or `resolve`.

        Returns
        -------
        dict
            Each path by its dotted key, such as "profile.files.0". The study file's key is "study".
        """
        from relialib.io.devices.loading import device_path

        paths = {"study": Path(self.study)} if self.study else {}
        trips = study.usage.mix if study.usage else {}
        profiles = {"profile": study.profile.files} | {f"usage.mix.{name}": trip.files for name, trip in trips.items()}
        for table, names in profiles.items():
            for index, name in enumerate(names):
                paths[f"{table}.files.{index}"] = Path(name).expanduser()
        if study.lifetime.table:
            paths["lifetime.table"] = Path(study.lifetime.table).expanduser()
        return paths | {f"devices.{role}.file": device_path(device.file) for role, device in study.devices.items()}

    def own_files(self, study: Study) -> dict[str, Path]:
        """Return the user's own files: those of `files` that do not ship with relialib.

        Parameters
        ----------
        study : Study
            The study of these inputs, from `outline` or `resolve`.

        Returns
        -------
        dict
            Each path by its dotted key.
        """
        from relialib.io.devices.loading import shipped_devices

        shipped = set(shipped_devices().values())
        return {key: path for key, path in self.files(study).items() if path not in shipped}


def full_key(name: str) -> str:
    """Return the study key that a short name such as "variation" stands for, or else the name itself."""
    if name in MONTE_CARLO_SHORTCUTS:
        return f"monte_carlo.{name}"
    return "profile.files" if name == "profile" else name


def _plain_within(value: Any) -> Any:
    """Return `plain` of a value, or of every value within nested dictionaries."""
    return {key: _plain_within(item) for key, item in value.items()} if isinstance(value, Mapping) else plain(value)
