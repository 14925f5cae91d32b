"""Tables in text, read a block at a time so that the text of a long file is never held whole."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.io.profiles.arrays import line_ends
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.containers import Table, holds_bytes
from relialib.io.profiles.formats.layout import SPACES, column_cells, find_delimiter, find_layout, split_lines
from relialib.io.profiles.formats.open_meteo import longest_section, with_meaning_of_times
from relialib.io.profiles.formats.providers import OPEN_METEO, recognise, recognise_fixed_width
from relialib.io.profiles.formats.pvlib_tables import read_with_pvlib
from relialib.io.profiles.formats.stated_step import stated_step
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.numerals import decimal_mark

_HEAD_LINES = 400  # in which the layout is looked for
_MOST_COLUMNS = 2_000
_ROOM_IN_STAMPS = 5  # bytes beyond the longest time stamp of the first rows
_MOST_WEATHER_PIECES = 60  # about 250 MB, which is held whole
_RUN_MARK = "Step Information:"  # LTspice writes it above each run of a stepped simulation.
_TOTALS = re.compile(r'(?im)^(?P<label>[ "]*((grand )?totals?|sum(me)?|gesamt|i alt)[ :"]*([,;|\t]| (?=\d))).*\d.*')
_FOOTER_LENGTH = 2_000  # characters
_SURPLUS = "surplus"  # one more column than the table has, which catches the rows that have too many cells


def text_table(texts: Iterator[str], options: ReadOptions) -> Table:
    """Return the table in pieces of text that each end with a whole line."""
    text = next(texts, "")
    if _RUN_MARK in "".join(_head(text)):
        texts = _one_run(chain([text], texts))
        text = next(texts)
    delimiter = find_delimiter(_head(text), options.decimal)
    rows = split_lines(_head(text), delimiter)
    if max(map(len, rows)) > _MOST_COLUMNS:
        raise InputError(f"It has over {_MOST_COLUMNS:,} columns. Save each channel as a column, with a row per time.")

    origin = recognise_fixed_width(text) or recognise(rows)
    if origin.format:  # A weather service wrote it.
        text += "".join(islice(texts, _MOST_WEATHER_PIECES))
        if next(texts, ""):
            raise InputError(f"It is too large for a {origin.format} file. Split it by year, and give all the files.")
        preamble = [" ".join(row) for row in rows[:12] if row and not row[0][:1].isdigit()]
        if table := read_with_pvlib(text, delimiter, replace(origin, preamble=preamble)):
            return table
        if origin.format == OPEN_METEO.format:
            text = longest_section(text)
            rows = split_lines(_head(text), delimiter)

    layout = find_layout(rows, delimiter, options.columns.values(), lines=_head(text))
    preamble = [" ".join(row) for row in rows[: layout.header] if row]
    origin = replace(origin, preamble=preamble, step=stated_step(rows[: layout.first]))
    width = len(layout.names)
    samples = [list(filter(None, column_cells(rows[layout.first :], column))) for column in range(width)]
    certain_decimal = options.decimal or decimal_mark(set(chain(*samples)))
    decimal = certain_decimal or _likely_decimal(samples, delimiter)
    decimal_assumed = decimal != certain_decimal and delimiter != ","
    data = text.split("\n", layout.first)[-1]
    doubts = list(layout.doubts)
    if total := _row_of_totals(data):
        row = layout.first + data.count("\n", 0, total.start()) + 1
        doubts.append(f"Row {row} is left out, as it holds totals. If it is data, give it another name.")
        data = data[: total.start()] + data[total.end() :]
    pieces = chain([data], texts)

    def blocks(numbers: list[int], stamps: list[int]) -> Iterator[pd.DataFrame]:
        dated = [column for column in stamps if samples[column] and any(stamp_parts(samples[column][0]))]
        sizes = {column: max(len(cell.encode()) for cell in samples[column]) + _ROOM_IN_STAMPS for column in dated}
        as_text = stamps if decimal else numbers + stamps  # pandas can parse no number without a decimal mark.
        parser = LineParser(delimiter, width, numbers, texts=as_text, decimal=decimal, packed=sizes)
        return parser.blocks(pieces, layout.first + 1)

    table = Table(layout.names, layout.units, samples, blocks, decimal, origin, decimal_assumed, doubts)
    return with_meaning_of_times(table, options)


def _head(text: str) -> list[str]:
    """Return the first lines."""
    return text.split("\n", _HEAD_LINES)[:_HEAD_LINES]


def _one_run(texts: Iterable[str]) -> Iterator[str]:
    """Yield the pieces of a simulator's export, and refuse a second run."""
    runs = 0
    for text in texts:
        runs += text.count(_RUN_MARK)
        if runs > 1:
            raise InputError(
                "It holds several runs of a stepped simulation, each with other parameters. "
                "Export one run, or save each as a file of its own."
            )
        yield text


def _row_of_totals(data: str) -> re.Match[str] | None:
    """Return a row of totals at the end of a table. A name that other rows have too is that of a series."""
    total = _TOTALS.search(data, max(len(data) - _FOOTER_LENGTH, 1))
    return total if total and f"\n{data}".count(f"\n{total['label']}") == 1 else None


def _likely_decimal(samples: list[list[str]], delimiter: str) -> str | None:
    """Return a point if that is likely to be the decimal mark, where no cell proves it. Otherwise return None."""
    if delimiter == ",":
        return None if any(re.fullmatch(r"[-+\d]+,\d+", cell) for cell in chain(*samples)) else "."
    # Thousands marks would leave small numbers bare, so a column with a point in every cell has decimals.
    has_points = any(cells and all(re.fullmatch(r"[-+\d]+\.\d+", cell) for cell in cells) for cells in samples)
    return "." if has_points and delimiter != ";" else None


@dataclass(frozen=True)
class LineParser:
    """Reads some columns of lines whose layout is known, with pandas."""

    delimiter: str
    width: int  # the number of columns
    numbers: list[int]  # the columns to read as numbers
    texts: list[int]  # the columns to read as text
    decimal: str | None
    packed: dict[int, int]  # the columns of time stamps among the texts, each with the bytes that hold one stamp

    def blocks(self, pieces: Iterable[str], row: int) -> Iterator[pd.DataFrame]:
        """Yield the rows in each piece of text. The first has the number `row`."""
        header = self.delimiter.join(map(str, range(self.width + 1)))
        for piece in pieces:
            text = f"{header}\n{piece}".encode()
            yield self._parse(text, row)
            row += line_ends(text) - 1

    def _parse(self, text: bytes, row: int) -> pd.DataFrame:
        """Return the rows in some lines. In a row with too many cells, no number can be trusted."""
        # Making a Python string of each stamp would take most of the time, so first they are tried as bytes.
        block = self._read(text, row, byte_sizes=self.packed | {self.width: 1})
        stamps_fit = all(_has_lengths(block[column], 1, size - 1) for column, size in self.packed.items())
        if stamps_fit and _has_lengths(block.pop(_SURPLUS), 0, 0):
            return block if self.packed else block.dropna(how="all")
        block = self._read(text, row, byte_sizes={}).dropna(how="all")
        overfull = block.pop(_SURPLUS).notna()
        if overfull.any():
            block = block.astype(dict.fromkeys(self.numbers, object))
            block.loc[overfull, self.numbers] = "too many cells"
        return block

    def _read(self, text: bytes, row: int, byte_sizes: dict[int, int]) -> pd.DataFrame:
        """Return the columns by position. The texts in `byte_sizes` come as bytes, and the others as strings."""
        texts = [*self.texts, self.width]
        try:
            block = pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if self.delimiter == SPACES else self.delimiter,
                usecols=sorted({*self.numbers, *texts}),
                dtype={str(column): f"S{byte_sizes[column]}" if column in byte_sizes else "object" for column in texts},
                decimal=self.decimal or ".",
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=["", "NaN", "NAN", "nan", "NA"] if self.texts else [""],
                low_memory=False,
            )
        except pd.errors.ParserError:
            lines = text.split(b"\n")[1:]
            unclosed = next((number for number, line in enumerate(lines, row) if line.count(b'"') % 2), row)
            raise InputError(f"Row {unclosed} opens a quotation mark that is never closed. Remove it.") from None
        block.index += row
        return block.rename(columns=lambda name: _SURPLUS if int(name) == self.width else int(name))


def _has_lengths(cells: pd.Series, shortest: int, longest: int) -> bool:
    """Return whether the cells came as bytes, each with a length from `shortest` to `longest`."""
    if not holds_bytes(cells):
        return False
    # A row for each cell, which zeros pad to the same length.
    content = np.ascontiguousarray(cells.to_numpy(), "S").view(np.uint8).reshape(len(cells), -1)
    return bool(content[:, :shortest].all() and not content[:, longest:].any())
