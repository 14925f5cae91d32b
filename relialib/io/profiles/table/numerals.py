"""Numbers as people write them: with either decimal mark, thousands marks and a unit."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray

_NUMBER = re.compile(
    r"([-+]?(?:\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+(?:,\d*)?)(?:[eE][-+]?\d+)?)"
    r"\s*((?:[°%]|[kKmM]?[WwJ]|[CFK]$|deg|(?:m?s|sec|min|hr)$)\S*)?"
)
_LONGEST_NUMBER = 60
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_SPACES_WITHIN = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|(?<=^[-+])\s+")  # between thousands, or after the sign
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
_BLANKS = {"", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "nat", "<na>", "inf", "-inf", "?"}


def split_number(cell: str) -> tuple[str, str] | None:
    """Return the number in a cell and the unit after it, or None if it holds something else."""
    text = (
        unicodedata.normalize("NFKC", cell.replace("º", "°")).strip().strip("'=\"").replace("−", "-").replace("–", "-")
    )
    text = _ACCOUNTANTS_MINUS.sub(r"-\1\2", _SPACES_WITHIN.sub("", text))
    found = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    return (found[1], found[2] or "") if found else None


def is_blank(cell: str) -> bool:
    """Return whether a cell only says that it has no value."""
    return cell.strip().lower() in _BLANKS or not cell.strip("-–—*. ")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that the cells show beyond doubt. 1,234 and 1.234 show nothing."""
    votes = {".": 0, ",": 0}
    for number, _ in filter(None, map(split_number, cells)):
        mark = max(votes, key=number.rfind)
        if number.count(mark) == 1 and not _GROUPED[mark].fullmatch(number):
            votes[mark] += 1
        elif number.count(mark) > 1 and _GROUPED[mark].fullmatch(number):
            votes[_OTHER[mark]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def to_number(cell: str, decimal: str) -> float:
    """Return the value of a cell, or NaN."""
    number, _ = split_number(cell) or ("", "")
    other = _OTHER[decimal]
    if other in number:  # It groups thousands or, in a column of mixed habits, is the decimal mark after all.
        number = number.replace(other, "" if _GROUPED[other].fullmatch(number.partition(decimal)[0]) else ".")
    try:
        return float(number.replace(",", "."))
    except ValueError:
        return np.nan


class NumberColumn:
    """Reads one column's numbers, a block at a time."""

    def __init__(self, name: str, decimal: str | None) -> None:
        self.name, self.decimal = name, decimal
        self.units: set[str] = set()  # those written in the cells
        self.first_text = ""  # the first cell that is neither a number nor blank

    def read(self, cells: pd.Series) -> FloatArray:
        """Return the values, with NaN for cells that hold none."""
        if cells.dtype.kind in "iuf":
            return cells.to_numpy(dtype=float, na_value=np.nan, copy=True)
        codes, distinct = pd.factorize(cells)
        texts = [str(cell) for cell in distinct.tolist()]
        self.decimal = self.decimal or decimal_mark(texts)
        parts = [part for part in map(split_number, texts) if part]
        self.units |= {unit for _, unit in parts if unit}
        if not self.decimal and (open_cell := next((number for number, _ in parts if {*number} & {*".,"}), None)):
            raise InputError(
                f"In column {self.name!r}, {open_cell} may have a decimal mark or a thousands mark. "
                f"Give the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}"
            )
        values = np.array([*(to_number(text, self.decimal or ".") for text in texts), np.nan])
        unread = (code for code in np.flatnonzero(np.isnan(values[:-1])) if not is_blank(texts[code]))
        if not self.first_text and (code := next(unread, None)) is not None:
            self.first_text = f"{texts[code][:40]!r} in row {cells.index[int(np.argmax(codes == code))]}"
        return values[codes]
