"""The runs of a sweep: every combination of values, each with an id that is made from all that decides its result."""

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
from relialib.base.options import spelled
from relialib.base.settings import plain
from relialib.mission.vehicle import CYCLES
from relialib.mission.weather import SITES
from relialib.reliability.model_uncertainty import CREDIBLE_MODELS
from relialib.reporting.inputs import Inputs, full_key
from relialib.study.file.loading import load_study_in
from relialib.study.file.schema import PROFILE_SOURCES, Study
from relialib.study.file.writing import portable_settings

MOST_RUNS = 10_000


@dataclass(frozen=True)
class Run:
    """One combination of values. It has an `id` if its inputs are valid, and otherwise an `error`."""

    values: dict[str, Any]  # by the keys as the user wrote them
    inputs: Inputs
    id: str = ""
    files: dict[str, Path] = field(default_factory=dict)  # the user's own, by their dotted keys
    error: str = ""


class Snapshot:
    """Copies of the user's files in a scratch folder. The runs read these, so saving a file changes none of them."""

    def __init__(self, folder: str | Path) -> None:
        self._folder = Path(folder)
        self._copies: dict[Path, Path] = {}

    def copy_of(self, path: Path) -> Path:
        """Return a file's copy, made when first asked for. It keeps the name, which tells the file's format."""
        if path not in self._copies:
            folder = self._folder / str(len(self._copies))
            folder.mkdir(exist_ok=True)
            with naming_failures(path, "read"):
                self._copies[path] = shutil.copyfile(path, folder / path.name)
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
        example = spelled(python='vary={"cooling.scale": [0.8, 1, 1.2]}', command="--vary cooling.scale=0.8,1,1.2")
        raise InputError(f"A sweep needs something to vary, as in: {example}")
    if len({full_key(key) for key in vary}) < len(vary):
        raise InputError(f"Two of {', '.join(vary)} are the same key. Vary each key once.")
    value_lists = [_checked_values(key, values) for key, values in vary.items()]
    count = math.prod(len(values) for values in value_lists)
    if count > MOST_RUNS:
        raise InputError(f"That makes {count:,} runs; the limit is {MOST_RUNS:,}. Vary fewer values.")
    file_hash = cache(sha256)  # Most runs share their files.
    combinations = [dict(zip(vary, values, strict=True)) for values in itertools.product(*value_lists)]
    runs = [_plan_run(base, values, snapshot, file_hash) for values in combinations]
    if all(run.error for run in runs):
        raise InputError(runs[0].error)
    return runs


def reading_from(inputs: Inputs, copies: Mapping[str, Path]) -> Inputs:
    """Return inputs that name copies of their files. These are given by the dotted keys of `Inputs.files`."""
    paths: dict[str, Any] = {key: str(copy) for key, copy in copies.items() if not key.startswith("profile.")}
    study = paths.pop("study", None)
    if profiles := [str(copy) for key, copy in copies.items() if key.startswith("profile.")]:
        paths["profile.files"] = profiles
    # The paths go last, so that no change of a whole table undoes them.
    other_changes = {key: value for key, value in inputs.changes.items() if key not in paths}
    return replace(inputs, study=study, changes=other_changes | paths)


def _checked_values(key: str, values: Iterable[Any]) -> list[Any]:
    """Return a key's values as a list that JSON can store."""
    is_sequence = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    listed = [plain(value) for value in values] if is_sequence else []
    if not listed:
        raise InputError(f"{key} needs a list of values to vary over, not {values!r}.")
    try:
        json.dumps(listed, allow_nan=False)
    except (TypeError, ValueError):
        raise InputError(f"The values of {key} must be finite numbers, text, true, false or lists of them.") from None
    return listed


def _plan_run(base: Inputs, values: dict[str, Any], snapshot: Snapshot | None, file_hash: Callable[[Path], str]) -> Run:
    """Return the run of one combination. Its id is a hash of the version, the whole study and each file's content."""
    inputs = _with_values(base, values)
    try:
        study = _outline(inputs, snapshot)
        files = inputs.own_files(study)
        if snapshot:
            files = {key: snapshot.copy_of(path) for key, path in files.items()}
        hashes = {key: file_hash(path) for key, path in (inputs.files(study) | files).items() if key != "study"}
    except InputError as error:
        return Run(values, inputs, error=snapshot.naming_originals(str(error)) if snapshot else str(error))
    calibrations = [vars(calibration) for calibration in study.calibrations]
    identity = [__version__, bool(base.study), base.case, portable_settings(study), calibrations, hashes]
    identity.append(list(CREDIBLE_MODELS))  # They decide the plausible range, and so the verdict.
    digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
    return Run(values, reading_from(inputs, files), id=digest[:16], files=files)


def _with_values(base: Inputs, values: Mapping[str, Any]) -> Inputs:
    """Return the inputs with one run's values. A varied profile replaces any that the fixed changes name."""
    varied = {_study_key(key, value): value for key, value in values.items()}
    new_profile = any(key in varied for key in PROFILE_SOURCES)
    fixed = {key: value for key, value in base.changes.items() if not (new_profile and key in PROFILE_SOURCES)}
    # Whole tables go first, so that a varied device does not undo a fixed value of one of its variables.
    return replace(base, changes=dict(sorted((fixed | varied).items(), key=lambda change: change[0].count("."))))


def _study_key(key: str, value: Any) -> str:
    """Return the study's key for a varied one. The values of `profile` may mix files, weather and drive cycles."""
    shipped = dict.fromkeys(SITES, "profile.weather") | dict.fromkeys(CYCLES, "profile.cycle")
    return shipped[value] if key == "profile" and isinstance(value, str) and value in shipped else full_key(key)


def _outline(inputs: Inputs, snapshot: Snapshot | None) -> Study:
    """Return a run's study. Its file is read from the snapshot, but names other files relative to the original."""
    if snapshot is None or inputs.study is None or inputs.case:
        return inputs.outline()
    original = Path(inputs.study)
    return load_study_in(original.resolve().parent, snapshot.copy_of(original)).replace(inputs.changes)
