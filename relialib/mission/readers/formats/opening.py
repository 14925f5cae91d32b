"""A file's table, whatever the file is called: its first bytes tell its kind."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from relialib.base.errors import InputError, naming
from relialib.base.files import naming_failures, text_encoding
from relialib.mission.profile import require_size
from relialib.mission.readers.formats.delimited import text_table
from relialib.mission.readers.formats.json_files import json_table
from relialib.mission.readers.formats.workbooks import workbook_table
from relialib.mission.readers.options import ReadOptions
from relialib.mission.readers.records import Log, Table

LARGEST_TEXT = 20_000_000_000  # bytes
LARGEST_HELD = 250_000_000  # bytes of JSON or of a workbook, which are read whole
LONGEST_LINE = 1_000_000
# Measurements pack by a factor of 5 to 30. A small file may pack as well as it likes.
MOST_PACKING, ALWAYS_UNPACKED = 100, 30_000_000
_PIECE = 1 << 22
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def open_table(path: Path, options: ReadOptions, log: Log) -> Iterator[Table]:
    """Yield the table in a file. Refusals within the block name the file."""
    with naming_failures(path, "read"), path.open("rb") as file, naming(str(path)):
        size = path.stat().st_size
        pieces = _pieces(file, size)
        head = next(pieces, b"")
        pieces = chain([head], pieces)
        encoding = text_encoding(head)
        start = head[:2000].decode(encoding, errors="replace")
        if head.startswith(_WORKBOOKS):
            yield workbook_table(_whole(pieces), options, max(size * MOST_PACKING, ALWAYS_UNPACKED), log)
        elif re.match(r'\s*(\[\s*)?\{\s*"', start):
            yield json_table(_whole(pieces).decode(encoding, errors="replace"))
        elif len(re.findall("[\x01-\x08\x0e-\x19]", start)) > 5:
            raise InputError("It is not a text file, an xlsx workbook or a gzip file. Export it as CSV.")
        else:
            yield text_table(_lines(pieces, encoding), options)


def _pieces(file: BinaryIO, size: int) -> Iterator[bytes]:
    """Yield a file's bytes, unpacked, and refuse as soon as the part read shows that the whole is too large."""
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file) if packed else file
    length = lines = 0
    try:
        while piece := stream.read(_PIECE):
            length, lines = length + len(piece), lines + piece.count(b"\n")
            if length > max(file.tell() * MOST_PACKING, ALWAYS_UNPACKED):
                raise InputError(f"It unpacks to over {MOST_PACKING} times its size. If it is sound, unpack it first.")
            ahead = max(size / file.tell() / (2 if packed else 1.1), 1)  # a cautious forecast
            if length * ahead > LARGEST_TEXT:
                raise InputError(f"It holds over {LARGEST_TEXT / 1e9:g} GB, the limit. Keep only the columns needed.")
            require_size(lines * ahead, "Its rows")
            yield piece
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"The gzip file is damaged or cut short ({error}). Copy or download it again.") from None


def _whole(pieces: Iterator[bytes]) -> bytes:
    content = bytearray()
    for piece in pieces:
        content += piece
        if len(content) > LARGEST_HELD:
            raise InputError(f"It is over {LARGEST_HELD / 1e6:g} MB, the limit for JSON and workbooks. Save it as CSV.")
    return bytes(content)


def _lines(pieces: Iterator[bytes], encoding: str) -> Iterator[str]:
    """Yield text in pieces that end with a whole line."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), translate=True)
    text = ""
    for piece in pieces:
        if text:
            lines, end, text = text.rpartition("\n")
            if len(text) > LONGEST_LINE:
                raise InputError(f"A line has over {LONGEST_LINE:,} characters. Save the table with a row per time.")
            yield lines + end
        text += decoder.decode(piece).replace("\0", "").replace("\x1a", "").replace("\ufeff", "")
    yield text + decoder.decode(b"", final=True)
