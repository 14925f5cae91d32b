"""Tables in text, read a block at a time so that the text of a long file is never held whole."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.formats.layout import SPACES, find_delimiter, find_layout, split_lines
from relialib.io.profiles.formats.providers import OPEN_METEO, recognise, recognise_fixed_width
from relialib.io.profiles.formats.pvlib_tables import read_with_pvlib
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.records import Table, holds_bytes, line_ends
from relialib.io.profiles.table.numerals import decimal_mark

_HEAD_LINES = 400
_MOST_COLUMNS = 2_000
_ROOM_IN_STAMPS = 5  # bytes beyond the longest of the first rows
_MOST_WEATHER_PIECES = 60  # about 250 MB, which is held whole


def text_table(texts: Iterator[str], options: ReadOptions) -> Table:
    """Return the table in pieces of text that each end with a whole line."""
    text = next(texts, "")
    delimiter = find_delimiter(_head(text), options.decimal)
    rows = split_lines(_head(text), delimiter)
    if max(map(len, rows)) > _MOST_COLUMNS:
        raise InputError(f"It has over {_MOST_COLUMNS:,} columns. Save each channel as a column, with a row per time.")
    origin = recognise_fixed_width(text) or recognise(rows)
    if origin.format:
        text += "".join(islice(texts, _MOST_WEATHER_PIECES))
        if next(texts, ""):
            raise InputError(f"It is too large for a {origin.format} file. Split it by year, and give all the files.")
        if table := read_with_pvlib(text, delimiter, origin):
            return table
        if origin.format == OPEN_METEO.format:
            text = _longest_section(text)
            rows = split_lines(_head(text), delimiter)
    layout = find_layout(rows, delimiter, options.columns.values())
    width = len(layout.names)
    samples = [[row[at] for row in rows[layout.first :] if at < len(row) and row[at]] for at in range(width)]
    decimal = options.decimal or _decimal(samples, delimiter)
    pieces = chain([text.split("\n", layout.first)[-1]], texts)

    def blocks(numbers: list[int], stamps: list[int]) -> Iterator[pd.DataFrame]:
        dated = [at for at in stamps if samples[at] and any(stamp_parts(samples[at][0]))]
        packed = {at: max(len(cell.encode()) for cell in samples[at]) + _ROOM_IN_STAMPS for at in dated}
        parser = LineParser(delimiter, width, numbers, stamps if decimal else numbers + stamps, decimal, packed)
        return parser.blocks(pieces, layout.first + 1)

    proven = options.decimal or delimiter == "," or decimal_mark({cell for column in samples for cell in column})
    origin = replace(origin, preamble=[" ".join(row) for row in rows[: layout.header] if row])
    assumed = bool(decimal and not proven)
    return Table(layout.names, layout.units, samples, blocks, decimal, origin, assumed, layout.doubts)


def _head(text: str) -> list[str]:
    return text.split("\n", _HEAD_LINES)[:_HEAD_LINES]


def _longest_section(text: str) -> str:
    """Return the longest of Open-Meteo's current, hourly and daily tables, in the rows where it was."""
    longest = max(re.split(r"(?im)^(?=\W?time\b)", text), key=lambda section: section.count("\n"))
    return "\n" * text[: text.index(longest)].count("\n") + longest


def _decimal(samples: list[list[str]], delimiter: str) -> str | None:
    cells = {cell for column in samples for cell in column}
    if mark := decimal_mark(cells):
        return mark
    if delimiter == ",":
        return None if any(re.fullmatch(r"[-+\d]+,\d+", cell) for cell in cells) else "."
    # Thousands marks would leave small numbers bare, so a column with a point in every cell has decimals.
    pointed = any(column and all(re.fullmatch(r"[-+\d]+\.\d+", cell) for cell in column) for column in samples)
    return "." if pointed and delimiter != ";" else None


_BEYOND = "beyond"  # the column of cells that the header has no name for


@dataclass(frozen=True)
class LineParser:
    """Reads some columns of a table's lines."""

    delimiter: str
    width: int
    numbers: list[int]
    texts: list[int]
    decimal: str | None
    packed: dict[int, int]  # the time stamps among the texts, and the bytes that hold one

    def blocks(self, pieces: Iterable[str], row: int) -> Iterator[pd.DataFrame]:
        """Yield the rows in each piece of text, counted from a first."""
        header = self.delimiter.join(map(str, range(self.width + 1)))
        for piece in pieces:
            yield self._parse(text := f"{header}\n{piece}".encode(), row)
            row += line_ends(text) - 1

    def _parse(self, text: bytes, row: int) -> pd.DataFrame:
        """Return the rows in some lines. One with more cells than the header has lost its order, and is blanked."""
        # Making a Python string of each stamp would take most of the time, so first they are tried as bytes.
        block = self._read(text, row, {at: f"S{size}" for at, size in (self.packed | {self.width: 1}).items()})
        if _fills(block.pop(_BEYOND), 0, 0) and all(_fills(block[at], 1, size - 1) for at, size in self.packed.items()):
            return block if self.packed else block.dropna(how="all")
        block = self._read(text, row, {}).dropna(how="all")
        overfull = block.pop(_BEYOND).notna()
        if overfull.any():
            block = block.astype(dict.fromkeys(self.numbers, object))
            block.loc[overfull, self.numbers] = "too many cells"
        return block

    def _read(self, text: bytes, row: int, kinds: dict[int, str]) -> pd.DataFrame:
        try:
            block = pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if self.delimiter == SPACES else self.delimiter,
                usecols=sorted({*self.numbers, *self.texts, self.width}),
                dtype={str(at): kinds.get(at, "object") for at in (*self.texts, self.width)},
                decimal=self.decimal or ".",
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=["", "NaN", "NAN", "nan", "NA"] if self.texts else [""],
                low_memory=False,
            )
        except pd.errors.ParserError:
            odd = next((at for at, line in enumerate(text.split(b"\n")[1:]) if line.count(b'"') % 2), 0)
            raise InputError(f"Row {row + odd} opens a quotation mark that is never closed. Remove it.") from None
        block.index += row
        return block.rename(columns=lambda name: _BEYOND if int(name) == self.width else int(name))


def _fills(cells: pd.Series, least: int, most: int) -> bool:
    """Return whether cells came as bytes, each with a length between two others."""
    if not holds_bytes(cells):
        return False
    content = np.ascontiguousarray(cells.to_numpy(), "S").view(np.uint8).reshape(len(cells), -1)
    return bool(content[:, :least].all() and not content[:, most:].any())
