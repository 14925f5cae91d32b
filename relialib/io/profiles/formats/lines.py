"""The cells in lines of text whose layout is known, parsed by pandas."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.io.profiles.formats.layout import SPACES
from relialib.io.profiles.records import holds_bytes, line_ends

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
