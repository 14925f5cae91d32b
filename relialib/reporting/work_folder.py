"""A notebook's folder, in which it overwrites only what it wrote itself."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from relialib.base.errors import InputError
from relialib.base.files import fingerprint, naming_failures

RECORD = ".written-by-the-notebook.json"  # the SHA-256 of each such file, by its path within the folder


class WorkFolder:
    """A folder in which a file is replaced only if it is still exactly as a notebook wrote it.

    Parameters
    ----------
    path : str or Path
        The folder. It is made if need be.
    advice : str
        What a user can do instead, for the message that refuses to replace a file.

    Examples
    --------
    >>> WorkFolder("kept").write("duty.csv", "Duration (s),Loss (W)").name  # doctest: +SKIP
    'duty.csv'
    """

    def __init__(self, path: str | Path, advice: str = "Move it, or choose another folder.") -> None:
        self.advice = advice
        self.path = Path(path).expanduser().resolve()
        with naming_failures(self.path, "write"):
            self.path.mkdir(parents=True, exist_ok=True)

    def require_free(self, *names: str) -> None:
        """Raise an InputError if writing under one of some names would replace anything of the user's.

        Parameters
        ----------
        *names : str
            Files or folders within this folder.
        """
        record = _record_in(self.path)
        for name in names:
            for file, digest in self._fingerprints(name).items():
                if file not in record or record[file] != digest:
                    raise InputError(
                        f"{self.path / file} was edited, or was not written by this notebook, so it is left alone. "
                        f"{self.advice}"
                    )

    @contextmanager
    def writing(self, *names: str) -> Iterator[None]:
        """Let a `with` block write files or folders, unless that would replace anything of the user's.

        Parameters
        ----------
        *names : str
            The files or folders within this folder.
        """
        self.require_free(*names)
        try:
            yield
        finally:  # What an interrupted sweep leaves behind is the notebook's too.
            record = _record_in(self.path)
            for name in names:
                record |= self._fingerprints(name)
            (self.path / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")

    def write(self, name: str, text: str, encoding: str = "utf-8") -> Path:
        """Write a text file, unless that would replace one of the user's.

        Parameters
        ----------
        name : str
            The file's name.
        text : str
            What it is to hold.
        encoding : str
            The encoding of the text.

        Returns
        -------
        Path
            The file.
        """
        path = self.path / name
        with self.writing(name), naming_failures(path, "write"):
            path.write_text(text, encoding=encoding)
        return path

    def _fingerprints(self, name: str) -> dict[str, str | None]:
        """Return the hash of a file, or of each file in a folder but hidden ones, such as JupyterLab's copies."""
        fingerprints = {}
        for path in [self.path / name, *(self.path / name).rglob("*")]:
            within = path.relative_to(self.path)
            if path.is_file() and not any(part.startswith(".") for part in within.parts):
                fingerprints[within.as_posix()] = fingerprint(path)
        return fingerprints


def written_by_a_notebook(path: Path) -> bool:
    """Return whether a file is still as a notebook wrote it into its folder."""
    record = _record_in(path.parent)
    return path.name in record and record[path.name] == fingerprint(path)


def _record_in(folder: Path) -> dict[str, str | None]:
    """Return what was written in a folder. Without a readable record, every file counts as the user's."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    return {}
