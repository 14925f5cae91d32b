"""Opening a file, and choosing the reader for it. The first bytes tell the format, whatever the file is called."""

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

from relialib.base.encodings import WESTERN, require_encoding, text_encoding
from relialib.base.errors import InputError, naming
from relialib.base.files import naming_failures
from relialib.base.options import option
from relialib.io.profiles.arrays import line_ends
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.formats.delimited import text_table
from relialib.io.profiles.formats.json_files import json_table
from relialib.io.profiles.formats.matlab import matlab_table
from relialib.io.profiles.formats.open_meteo import with_meaning_of_times
from relialib.io.profiles.formats.workbooks import workbook_table
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import require_size

LARGEST_TEXT = 20_000_000_000  # bytes
LARGEST_HELD = 250_000_000  # bytes of JSON, a MATLAB file or a workbook, which are read whole
LONGEST_LINE = 1_000_000  # characters
# Measurements compress by a factor of 5 to 30. Far more is refused, unless the result is small anyway.
MOST_PACKING = 100
ALWAYS_UNPACKED = 30_000_000  # bytes
_PIECE = 4 * 1024**2  # bytes that are read at a time
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # the first bytes of xlsx and xls
# Formats that are not read, so that a refusal can name them.
_BY_START = {
    rb"\x89HDF": "an HDF5 or NetCDF-4 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"GRIB": "a GRIB file",
    rb"PAR1[\x00-\x1f]": "a Parquet file",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"TDS[mh][^\w ]": "a LabVIEW TDMS file",
    rb"(MDF|UnFinMF) +\d\.\d": "an ASAM MDF file",
    rb'"TOB[123]"': "a Campbell binary file",
    rb"\x93NUMPY": "a NumPy file",
    rb"\x80[\x02-\x05][\x95c}\](]": "a Python pickle",
    rb"SQLite format": "an SQLite database",
    rb"%PDF": "a PDF",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!": "a bzip2, xz, 7z, Zstandard or RAR archive",
}
_BY_TEXT = {
    r"(?s)\ATitle:.*\nPlotname:": "a SPICE raw file",
    r"(?s)\A\s*<.*<SemiconductorLibrary": "a PLECS thermal description, which `relialib device` reads",
    r"(?i)\A\s*<(\?xml|!doctype|html)": "XML or a web page",
    r"\A\*[UC]0001": "a BSRN station-to-archive file",
    r"\A.*\n\s*-?\d+\.\d+\s+-?\d+\.\d+\s+\d+ .*version \d": "a SURFRAD or SOLRAD file",
    r"\A\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){30,}": "an hourly USCRN file; the five-minute ones are read",
    r"\A\d{5} \d{8} +\d\.\d+( +\S+){20,}": "a daily USCRN file; the five-minute ones are read",
    r"\A\d{27}\w[-+]\d{5}[-+]\d{6}": "a NOAA Integrated Surface Database file",
}


@contextmanager
def open_table(path: Path, options: ReadOptions, log: Log) -> Iterator[Table]:
    """Yield the table in a file. Refusals within the block name the file."""
    with naming_failures(path, "read"), path.open("rb") as file, naming(str(path)):
        size = path.stat().st_size
        pieces = _pieces(file, size)
        head = next(pieces, b"")
        pieces = chain([head], pieces)
        if head.startswith(_WORKBOOKS):
            yield workbook_table(_whole(pieces), options, max(size * MOST_PACKING, ALWAYS_UNPACKED), log)
        elif re.match(rb"MATLAB \d\.\d MAT-file", head) or (path.suffix.lower() == ".mat" and b"\0" in head[:20]):
            yield matlab_table(_whole(pieces), options, log)
        elif name := binary_format(head):
            raise InputError(f"It is {name}, which is not read. Unpack it or export it as CSV.")
        else:
            encoding = _encoding(head, options, log)
            start = head[:4000].decode(encoding, errors="replace")
            try:
                yield _from_text(pieces, encoding, start, options)
            except InputError as error:
                if name := text_format(start):
                    raise InputError(f"It looks like {name}. That format is not read. As a table: {error}") from None
                raise


def _encoding(head: bytes, options: ReadOptions, log: Log) -> str:
    """Return the encoding that the user names, or else the one that the text shows."""
    if options.encoding:
        return require_encoding(options.encoding)
    names = [*options.columns.values(), *options.where, *map(str, options.where.values())]
    encoding = text_encoding(head.replace(b"\0" * 8, b""), names)  # A logger's padding would look like UTF-16.
    if not encoding.startswith(("utf", WESTERN)):
        log.notes.append(f"The text is read as {encoding}. If a name is garbled, {option('encoding')} changes that.")
    return encoding


def _from_text(pieces: Iterator[bytes], encoding: str, start: str, options: ReadOptions) -> Table:
    """Return the table in JSON or delimited text. More than a few control characters mean that it is neither."""
    if re.match(r'\s*(\[\s*)?\{\s*"', start):
        return with_meaning_of_times(json_table(_whole(pieces).decode(encoding, errors="replace")), options)
    if len(re.findall("[\x01-\x08\x0e-\x19]", start[:2000])) > 5:
        raise InputError("It is not a text file, an xlsx workbook, a MATLAB file or a gzip file. Export it as CSV.")
    return text_table(_lines(pieces, encoding), options)


def _pieces(file: BinaryIO, size: int) -> Iterator[bytes]:
    """Yield a file's bytes, unpacked, and refuse as soon as the part read shows that the whole is too large."""
    is_gzip = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file) if is_gzip else file
    margin = 2 if is_gzip else 1.1  # by which the rest of the file may hold less than its start suggests
    length = lines = 0
    try:
        while piece := stream.read(_PIECE):
            length += len(piece)
            lines += line_ends(piece)
            if length > max(file.tell() * MOST_PACKING, ALWAYS_UNPACKED):
                raise InputError(f"It unpacks to over {MOST_PACKING} times its size. If it is sound, unpack it first.")
            forecast = max(size / file.tell() / margin, 1)  # the whole file, as a multiple of what is read
            if length * forecast > LARGEST_TEXT:
                raise InputError(f"It holds over {LARGEST_TEXT / 1e9:g} GB, the limit. Keep only the columns needed.")
            require_size(lines * forecast, "Its rows")
            yield piece
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"The gzip file is damaged or cut short ({error}). Copy or download it again.") from None


def _whole(pieces: Iterator[bytes]) -> bytes:
    """Return all pieces joined, for a format that cannot be read bit by bit."""
    content = bytearray()
    for piece in pieces:
        content += piece
        if len(content) > LARGEST_HELD:
            megabytes = LARGEST_HELD / 1e6
            raise InputError(f"It is over {megabytes:g} MB, the limit for a file that is read whole. Save it as CSV.")
    return bytes(content)


def _lines(pieces: Iterator[bytes], encoding: str) -> Iterator[str]:
    """Yield text in pieces that end with a whole line."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors="replace"), translate=True)
    text = ""
    for piece in pieces:
        if text:
            lines, end, text = text.rpartition("\n")
            if len(text) > LONGEST_LINE:
                raise InputError(f"A line has over {LONGEST_LINE:,} characters. Save the table with a row per time.")
            yield lines + end
        text += decoder.decode(piece)
        for stray in "\0\x1a\ufeff":  # padding, DOS's end of file, and the byte order mark of a joined file
            if stray in text:  # Searching is several times quicker than replacing nothing.
                text = text.replace(stray, "")
    yield text + decoder.decode(b"", final=True)


def binary_format(head: bytes) -> str | None:
    """Return the name of a format that certainly holds no table of text."""
    return next((name for start, name in _BY_START.items() if re.match(start, head)), None)


def text_format(start: str) -> str | None:
    """Return the name of the format that the start of a text looks like. It may still be readable as a table."""
    return next((name for pattern, name in _BY_TEXT.items() if re.search(pattern, start)), None)
