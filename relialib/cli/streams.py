"""Printing that does not fail when the output's encoding lacks a symbol, or when its pipe is closed."""

import codecs
import errno
import io
import os
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

_SPELT = {
    "Ω": "ohm", "°": "deg", "µ": "u", "μ": "u", "Δ": "delta ", "∆": "delta ", "²": "^2", "³": "^3", "⁻": "^-",
    "±": "+-", "×": "x", "·": "*", "√": "sqrt", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "−": "-", "–": "-", "—": "-",
    "’": "'",
}  # fmt: skip


def spell_what_it_lacks(stream: TextIO | None) -> None:
    """Have a stream write "ohm" if its encoding has no Ω. On Windows, pipes and files get such a code page."""
    codecs.register_error("spelt", _spell)  # type: ignore[arg-type]  # An output only encodes.
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="spelt")


def _spell(error: UnicodeEncodeError) -> tuple[str, int]:
    """Return ASCII for the character that could not be encoded, and the position at which to go on."""
    character = error.object[error.start]
    without_accents = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    name = unicodedata.name(character, "")  # such as "GREEK SMALL LETTER BETA"
    greek = name.rpartition(" ")[2].lower() if name.startswith("GREEK") and "WITH" not in name else ""
    spelt = _SPELT.get(unicodedata.normalize("NFC", character)) or without_accents or greek.replace("lamda", "lambda")
    return spelt or character.encode("ascii", "backslashreplace").decode(), error.start + 1


class Unbroken:
    """A stream that goes silent once its reader, such as `head`, has left, so that the work still gets done."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()  # It is None if the command was started with it closed.

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        """Write a text, or drop it if the pipe is closed."""
        self._unless_closed(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        """Pass on what has been written, or drop it if the pipe is closed."""
        self._unless_closed(self._stream.flush)

    def _unless_closed(self, action: Callable[[], object]) -> None:
        """Do something with the stream. If its pipe turns out to be closed, send all further output nowhere."""
        try:
            action()
        except OSError as error:
            if not (isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)):
                raise
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
