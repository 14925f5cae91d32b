"""The runs of a sweep: every combination of values, each known by all that decides its result."""

import hashlib
import itertools
import json
import math
import shutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from relialib import __version__
from relialib.base.errors import InputError
from relialib.base.files import naming_failures, sha256
from relialib.base.settings import plain
from relialib.mission.vehicle import CYCLES
from relialib.mission.weather import SITES
from relialib.reporting.inputs import Inputs, full_key
from relialib.study.file.loading import load_study_in
from relialib.study.file.schema import PROFILE_SOURCES, Study
from relialib.study.file.writing import portable_settings

MOST_RUNS = 10_000


@dataclass(frozen=True)
class Run:
    """One combination. It has an `id` if its inputs are valid, and otherwise an `error`."""

    values: dict[str, Any]  # by the keys as the user wrote them
    inputs: Inputs
    id: str = ""
    files: dict[str, Path] = field(default_factory=dict)  # the user's own, by their dotted keys
    error: str = ""


class Snapshot:
    """Copies each file into a scratch folder when it is first asked for."""

    def __init__(self, folder: str | Path) -> None:
        self._folder, self._copies = Path(folder), dict[Path, Path]()

    def copy_of(self, path: Path) -> Path:
        """Return the copy of a file. It keeps the name, which tells the format and stands in reports."""
        if path not in self._copies:
            copy = self._folder / str(len(self._copies)) / path.name
            copy.parent.mkdir(exist_ok=True)
            with naming_failures(path, "read"):
                self._copies[path] = Path(shutil.copyfile(path, copy))
        return self._copies[path]

    def naming_originals(self, message: str) -> str:
        """Return a message with the user's own paths in place of those of the copies."""
        for path, copy in self._copies.items():
            message = message.replace(str(copy), str(path))
        return message


def plan_runs(base: Inputs, vary: Mapping[str, Iterable[Any]], snapshot: Snapshot | None = None) -> list[Run]:
    """Return a run for each combination, the last key changing fastest. Refuse a sweep with no valid run.

    With a snapshot, the runs and their ids are those of its copies of the user's files.
    """
    if not vary:
        raise InputError("A sweep needs something to vary, as in: --vary cooling.scale=0.8,1,1.2")
    if len({full_key(key) for key in vary}) < len(vary):
        raise InputError(f"Two of {', '.join(vary)} are the same key. Vary each key once.")
    lists = [_checked_values(key, values) for key, values in vary.items()]
    if (count := math.prod(map(len, lists))) > MOST_RUNS:
        raise InputError(f"That makes {count:,} runs; the limit is {MOST_RUNS:,}. Vary fewer values.")
    file_hash = cache(sha256)
    combinations = (dict(zip(vary, values, strict=True)) for values in itertools.product(*lists))
    runs = [_planned(base, values, snapshot, file_hash) for values in combinations]
    if all(run.error for run in runs):
        raise InputError(runs[0].error)
    return runs


def reading_from(inputs: Inputs, copies: Mapping[str, Path]) -> Inputs:
    """Return inputs that name copies of their files. These are given by the dotted keys of `Inputs.files`."""
    changes: dict[str, Any] = {
        key: str(copy) for key, copy in copies.items() if key != "study" and not key.startswith("profile.")
    }
    if profiles := [str(copy) for key, copy in copies.items() if key.startswith("profile.")]:
        changes["profile.files"] = profiles
    kept = {key: value for key, value in inputs.changes.items() if key not in changes}
    return replace(inputs, study=str(copies["study"]) if "study" in copies else None, changes=kept | changes)


def _checked_values(key: str, values: Iterable[Any]) -> list[Any]:
    single = isinstance(values, str | Mapping) or not isinstance(values, Iterable)
    if single or not (listed := [plain(value) for value in values]):
        raise InputError(f"{key} needs a list of values to vary over, not {values!r}.")
    try:
        json.dumps(listed, allow_nan=False)
    except (TypeError, ValueError):
        raise InputError(f"The values of {key} must be finite numbers, text, true, false or lists of them.") from None
    return listed


def _planned(base: Inputs, values: dict[str, Any], snapshot: Snapshot | None, file_hash: Callable[[Path], str]) -> Run:
    varied = {_key_for(key, value): value for key, value in values.items()}
    new_profile = any(key in varied for key in PROFILE_SOURCES)
    kept = {key: value for key, value in base.changes.items() if not (new_profile and key in PROFILE_SOURCES)}
    run = Run(values, replace(base, changes=_merged(kept, varied)))
    try:
        study = _outline(run.inputs, snapshot)
        files = run.inputs.own_files(study)
        if snapshot:
            files = {key: snapshot.copy_of(path) for key, path in files.items()}
        hashes = {key: file_hash(path) for key, path in (run.inputs.files(study) | files).items() if key != "study"}
    except InputError as error:
        return replace(run, error=snapshot.naming_originals(str(error)) if snapshot else str(error))
    calibrations = [vars(calibration) for calibration in study.calibrations]
    identity = [__version__, bool(base.study), base.case, portable_settings(study), calibrations, hashes]
    fingerprint = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
    return replace(run, inputs=reading_from(run.inputs, files), id=fingerprint[:16], files=files)


def _outline(inputs: Inputs, snapshot: Snapshot | None) -> Study:
    """Return a run's study. Its file is read from the snapshot, but names other files relative to the original."""
    if snapshot is None or inputs.study is None or inputs.case:
        return inputs.outline()
    original = Path(inputs.study)
    return load_study_in(original.resolve().parent, snapshot.copy_of(original)).replace(inputs.changes)


def _key_for(key: str, value: Any) -> str:
    """Let `profile` mix shipped weather and drive cycles with files."""
    shipped = dict.fromkeys(SITES, "profile.weather") | dict.fromkeys(CYCLES, "profile.cycle")
    return shipped.get(value, full_key(key)) if key == "profile" and isinstance(value, str) else full_key(key)


def _merged(fixed: Mapping[str, Any], varied: Mapping[str, Any]) -> dict[str, Any]:
    """Put whole tables first, so that a varied device does not undo a fixed value of one of its variables."""
    return dict(sorted({**fixed, **varied}.items(), key=lambda change: change[0].count(".")))
