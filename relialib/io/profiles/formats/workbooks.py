"""Spreadsheets. A sheet is turned into text, so that one reader finds the table in both."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice

from python_calamine import CalamineError, CalamineWorkbook

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.formats.delimited import text_table
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.records import Log, Table
from relialib.io.profiles.table.columns import choose_columns
from relialib.mission.profile import BASIC_CHANNELS

LARGEST_UNPACKED = 1_000_000_000  # bytes
MOST_CELLS = 50_000_000
_BLOCK_ROWS = 50_000
_PIECE = 1 << 22


def workbook_table(content: bytes, options: ReadOptions, most_unpacked: float, log: Log) -> Table:
    """Return the table on the sheet that the user names, or on the only one that holds a profile."""
    try:
        if content.startswith(b"PK"):
            _require_modest(content, min(most_unpacked, LARGEST_UNPACKED))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [name for name in book.sheet_names if name.lower() == (options.sheet or name).lower()]
        if not names:
            offer = suggestion(options.sheet, book.sheet_names)
            raise InputError(f"There is no sheet {options.sheet!r} for {option('sheet')}. {offer}")
        if len(names) > 1:
            names = _with_profiles(book, names, options)
            log.notes.append(f"Read from the sheet {names[0]!r}.")
        return text_table(_texts(book, names[0]), options)
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"The workbook is damaged or locked ({error}). Save it again as xlsx or CSV.") from None


def _with_profiles(book: CalamineWorkbook, names: list[str], options: ReadOptions) -> list[str]:
    tables, profiles = [], []
    for name in names:
        try:
            table = text_table(_texts(book, name), options)
            tables.append(name)
            chosen = choose_columns(table, options.columns, options.channels, [], Log())
            if {*BASIC_CHANNELS, *options.columns, *options.channels} & set(chosen):
                profiles.append(name)
        except InputError:
            continue
    found = profiles or tables or names[:1]
    if len(found) > 1:
        listed = ", ".join(map(repr, found))
        raise InputError(f"Several sheets hold a table: {listed}. Choose with {option('sheet', 'NAME')}.")
    return found


def _texts(book: CalamineWorkbook, name: str) -> Iterator[str]:
    rows = iter(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
    while block := list(islice(rows, _BLOCK_ROWS)):
        text = io.StringIO()
        cells = ([_text(cell) for cell in row] for row in block)
        if len(block[0]) == 1:  # A CSV file that was opened with the wrong delimiter has whole lines in its cells.
            text.writelines(f"{row[0]}\n" for row in cells)
        else:
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(cells)
        yield text.getvalue()


def _text(cell: object) -> str:
    if isinstance(cell, float):  # A fourth decimal keeps 1.234 from looking like thousands.
        return str(int(cell)) if cell.is_integer() else f"{cell}0" if str(cell)[-4:-3] == "." else str(cell)
    return str(cell).replace("\n", " ").replace("\r", "")


def _require_modest(content: bytes, most_unpacked: float) -> None:
    """Refuse a workbook that would fill the memory: by its unpacked size, or by a cell far from the rest."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("It is an archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV.")
        if (size := sum(member.file_size for member in archive.infolist())) > most_unpacked:
            raise InputError(
                f"It unpacks to {size / 1e6:,.0f} MB, over its limit of {most_unpacked / 1e6:,.0f} MB. Save it as CSV."
            )
        for member in archive.infolist():
            rows, columns, tail = 0, 0, b""
            with archive.open(member) as part:
                while piece := part.read(_PIECE):
                    piece, tail = tail + piece, piece[-32:]
                    for letters in set(re.findall(rb""" r=["']([A-Z]{1,7})\d""", piece)):
                        columns = max(columns, sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1])))
                    rows = max([rows, *map(int, set(re.findall(rb""" r=["'][A-Z]*(\d{1,12})""", piece)))])
            if rows * columns > MOST_CELLS:
                raise InputError(
                    f"A sheet spans {rows:,} rows and {columns:,} columns; the limit is {MOST_CELLS:,} cells. "
                    "Delete stray cells, or save it as CSV."
                )
