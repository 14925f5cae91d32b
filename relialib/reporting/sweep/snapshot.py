"""Copies of the user's files. Every run of a sweep reads them, so a file that is saved meanwhile changes nothing."""

import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from relialib.base.files import naming_failures
from relialib.reporting.inputs import Inputs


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


def reading_from(inputs: Inputs, copies: Mapping[str, Path]) -> Inputs:
    """Return inputs that name copies of their files. These are given by the dotted keys of `Inputs.files`."""
    changes: dict[str, Any] = {
        key: str(copy) for key, copy in copies.items() if key != "study" and not key.startswith("profile.")
    }
    if profiles := [str(copy) for key, copy in copies.items() if key.startswith("profile.")]:
        changes["profile.files"] = profiles
    kept = {key: value for key, value in inputs.changes.items() if key not in changes}
    return replace(inputs, study=str(copies["study"]) if "study" in copies else None, changes=kept | changes)
