"""Output that gets through: a code page without Ω, or a reader that has left."""

import codecs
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
    codecs.register_error("spelt", _spell)
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="spelt")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    name = unicodedata.name(character, "")
    greek = name.rpartition(" ")[2].lower() if name.startswith("GREEK") and "WITH" not in name else ""
    spelt = _SPELT.get(unicodedata.normalize("NFC", character)) or plain or greek.replace("lamda", "lambda")
    return spelt or character.encode("ascii", "backslashreplace").decode(), error.start + 1


class Unbroken:
    """A stream that goes silent once its reader, such as `head`, has left, so that the work still gets done."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._quietly(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._quietly(self._stream.flush)

    def _quietly(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            if not isinstance(error, BrokenPipeError) and (os.name, error.errno) != ("nt", 22):  # Windows' EINVAL
                raise
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
