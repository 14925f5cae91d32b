"""Tables in text, read a block at a time so that the text of a long file is never held whole."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import pandas as pd

from relialib.base.errors import InputError
from relialib.io.profiles.clock.stamps import stamp_parts
from relialib.io.profiles.formats.layout import find_delimiter, find_layout, split_lines
from relialib.io.profiles.formats.lines import LineParser
from relialib.io.profiles.formats.providers import OPEN_METEO, recognise, recognise_fixed_width
from relialib.io.profiles.formats.pvlib_tables import read_with_pvlib
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.records import Table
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
