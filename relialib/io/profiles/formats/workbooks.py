"""Spreadsheets. A sheet is turned into text, so that one reader finds the table in both."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import IO, Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.formats.delimited import text_table
from relialib.io.profiles.formats.layout import any_number
from relialib.io.profiles.formats.percent_cells import column_number, percent_rows
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.columns import choose_columns
from relialib.mission.profile import BASIC_CHANNELS

LARGEST_UNPACKED = 1_000_000_000  # bytes
MOST_CELLS = 50_000_000
_BLOCK_ROWS = 50_000
_PIECE = 4 * 1024**2  # bytes
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, EOFError, KeyError, RuntimeError, ValueError)


def workbook_table(content: bytes, options: ReadOptions, most_unpacked: float, log: Log) -> Table:
    """Return the table on the sheet that the user names, or on the only one that holds a profile."""
    is_xlsx = content.startswith(b"PK")  # a zip archive
    try:
        if is_xlsx:
            _require_modest(content, min(most_unpacked, LARGEST_UNPACKED))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [name for name in book.sheet_names if not options.sheet or name.lower() == options.sheet.lower()]
        if not names:
            offer = suggestion(options.sheet, book.sheet_names)
            raise InputError(f"There is no sheet {options.sheet!r} for {option('sheet')}. {offer}")
        name = names[0]
        if len(names) > 1:
            name = _sheet_with_profile(book, names, options)
            log.notes.append(f"Read from the sheet {name!r}.")
        if is_xlsx:
            return text_table(_texts(book, name, percent_rows(content, name)), options)
        return _with_doubt_of_percent(text_table(_texts(book, name, {}), options))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"The workbook is damaged or locked ({error}). Save it again as xlsx or CSV.") from None


def _sheet_with_profile(book: CalamineWorkbook, names: list[str], options: ReadOptions) -> str:
    """Return the only sheet that holds a profile, or else the only one with a table, or else the first."""
    with_table, with_profile = [], []
    for name in names:
        with suppress(InputError):
            table = text_table(_texts(book, name, {}), options)
            with_table.append(name)
            channels = choose_columns(table, options.columns, options.channels, [], Log())
            if {*BASIC_CHANNELS, *options.columns, *options.channels} & set(channels):
                with_profile.append(name)
    candidates = with_profile or with_table or names[:1]
    if len(candidates) > 1:
        listed = ", ".join(map(repr, candidates))
        raise InputError(f"Several sheets hold a table: {listed}. Choose with {option('sheet', 'NAME')}.")
    return candidates[0]


def _with_doubt_of_percent(table: Table) -> Table:
    """Return an xls file's table with a warning for fractions under a percent sign, as its formats are not read."""
    doubts = list(table.doubts)
    for name, unit, cells in zip(table.names, table.units, table.samples, strict=True):
        if "%" in name + unit and 0 < max((abs(any_number(cell)) for cell in cells), default=0) < 2:
            doubts.append(f"If column {name!r} is in percent format, it is read 100 times too small. Save it as xlsx.")
    return replace(table, doubts=doubts)


def _show_percent(cells: list[list[Any]], column: int, in_percent: set[int]) -> None:
    """Write a column's numbers as the sheet shows them. One in another format than most is in doubt, and so text."""
    numbers = [row for row, values in enumerate(cells) if column < len(values) and type(values[column]) in (int, float)]
    numbers = [row for row in numbers if cells[row][column]]  # Zero is the same in both.
    mostly_percent = 2 * len(in_percent.intersection(numbers)) >= len(numbers)
    for row in numbers:
        value = cells[row][column]
        text = f"{_cell_text(round(100.0 * value, 12))}%" if row in in_percent else _cell_text(value)
        is_like_most = (row in in_percent) == mostly_percent
        cells[row][column] = text if is_like_most else f"{text} in another format"


def _texts(book: CalamineWorkbook, name: str, percent: dict[int, set[int]]) -> Iterator[str]:
    """Yield a sheet as text with tabs between the cells, in blocks of rows. `percent` is from `percent_rows`."""
    cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for column, in_percent in percent.items():
        _show_percent(cells, column, in_percent)
    rows = iter(cells)
    while block := list(islice(rows, _BLOCK_ROWS)):
        text = io.StringIO()
        if len(block[0]) == 1:  # A CSV file that was opened with the wrong delimiter has whole lines in its cells.
            text.writelines(f"{_cell_text(row[0])}\n" for row in block)
        else:
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_cell_text, row) for row in block)
        yield text.getvalue()


def _cell_text(cell: object) -> str:
    """Return a cell as one line of text."""
    if not isinstance(cell, float):
        return str(cell).replace("\n", " ").replace("\r", "")
    text = str(int(cell) if cell.is_integer() else cell)
    return f"{text}0" if text[-4:-3] == "." else text  # A fourth decimal keeps 1.234 from looking like thousands.


def _require_modest(content: bytes, most_unpacked: float) -> None:
    """Refuse a workbook that would fill the memory: by its unpacked size, or by a cell far from the rest."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("It is an archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV.")
        size = sum(member.file_size for member in archive.infolist())
        if size > most_unpacked:
            raise InputError(
                f"It unpacks to {size / 1e6:,.0f} MB, over its limit of {most_unpacked / 1e6:,.0f} MB. Save it as CSV."
            )
        for member in archive.infolist():
            with archive.open(member) as sheet:
                rows, columns = _extent(sheet)
            if rows * columns > MOST_CELLS:
                raise InputError(
                    f"A sheet spans {rows:,} rows and {columns:,} columns; the limit is {MOST_CELLS:,} cells. "
                    "Delete stray cells, or save it as CSV."
                )


def _extent(sheet: IO[bytes]) -> tuple[int, int]:
    """Return the last row and column that a sheet's XML refers to, as in r="AB12"."""
    rows = columns = 0
    text = b""
    while piece := sheet.read(_PIECE):
        text = text[-32:] + piece  # A reference may lie across two pieces.
        for letters in set(re.findall(rb""" r=["']([A-Z]{1,7})\d""", text)):
            columns = max(columns, column_number(letters.decode()))
        numbers = set(re.findall(rb""" r=["'][A-Z]*(\d{1,12})""", text))
        rows = max([rows, *map(int, numbers)])
    return rows, columns
