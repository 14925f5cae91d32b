"""Where the shipped files are, and how files are read and written safely."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from relialib.base.encodings import text_encoding as text_encoding
from relialib.base.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds these folders inside the package; a checkout holds them beside it.
_HOME = _PACKAGE if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
DATA = _HOME / "data"
"""The folder of the shipped data: weather, drive cycles, devices, cases and published values."""
NOTEBOOKS = _HOME / "notebooks"
LARGEST_SMALL_FILE = 20_000_000  # bytes
PAUSES = (0.01, 0.05, 0.2, 0.5, 0)  # s after each try to replace a file that is in use


@contextmanager
def naming_failures(path: Path, action: str) -> Iterator[None]:
    """Turn the operating system's refusal into an InputError that names the file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot {action} {path}: {error.strerror or error}.") from None


def read_text(path: Path, largest: int = LARGEST_SMALL_FILE, *, encoding: str | None = None) -> str:
    """Return the text of a small file with any line ends, in an `encoding` or else in the one that it seems to have."""
    with naming_failures(path, "read"), path.open("rb") as file:
        raw = file.read(largest + 1)
    if len(raw) > largest:
        raise InputError(f"{path} is larger than {largest / 1e6:g} MB, the limit for a file of this kind.")
    try:
        text = raw.decode(encoding) if encoding else raw.decode(text_encoding(raw), errors="replace")
    except UnicodeError as error:
        raise InputError(f"{path} is not in the encoding {encoding}: {error}.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def sha256(path: Path) -> str:
    """Return the hash that identifies an input file in a report."""
    with naming_failures(path, "read"), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(path: Path) -> str | None:
    """Return the hash under which to remember what was read from a small file, and None for any other path."""
    return sha256(path) if path.is_file() and path.stat().st_size <= LARGEST_SMALL_FILE else None


def require_writable(path: Path) -> None:
    """Refuse a file that cannot be written, before a long run is spent on its content."""
    with naming_failures(path, "write"):
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        probe = folder / f".{path.name}.{os.getpid()}.tmp"
        probe.touch()
        probe.unlink()
        if path.exists():
            _replace(path, path)  # This changes nothing, but fails if the file is in use.


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file so that it is either complete or as it was before: write a draft, and then rename that."""
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    with naming_failures(path, "write"):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            _replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)


def _replace(source: Path, target: Path) -> None:
    """Rename a file onto another. Windows refuses while any program has one open, as a virus scanner briefly does."""
    for pause in PAUSES:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    raise InputError(f"Cannot write {target}: it is read-only, or open in another program, such as Excel.")
