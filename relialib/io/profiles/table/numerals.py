"""Numbers as people write them: with either decimal mark, thousands marks and a unit."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray
from relialib.io.profiles.arrays import first_true

# The number, with or without thousands marks and an exponent, and any unit after it
_NUMBER = re.compile(
    r"([-+]?(?:\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+(?:,\d*)?)(?:[eE][-+]?\d+)?)"
    r"\s*((?:[°%]|[kKmM]?[WwJ]|[CFK]$|deg|(?:m?s|sec|min|hr)$)\S*)?"
)
_LONGEST_NUMBER = 60
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")  # (12) or 12-
_SPACES_WITHIN = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|(?<=^[-+])\s+")  # between thousands, or after the sign
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}  # 1.234 or 1,234,567
_OTHER = {".": ",", ",": "."}
_BLANKS = {"", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "nat", "<na>", "inf", "-inf", "?"}


class NumberColumn:
    """Reads one column's numbers, a block at a time."""

    def __init__(self, name: str, decimal: str | None) -> None:
        self.name = name
        self.decimal = decimal
        self.units: set[str] = set()  # those written in the cells
        self.first_text = ""  # the first cell that is neither a number nor blank

    def read(self, cells: pd.Series) -> FloatArray:
        """Return the values, with NaN for cells that hold none."""
        if cells.dtype.kind in "iuf":  # They are numbers already.
            return cells.to_numpy(dtype=float, na_value=np.nan, copy=True)
        codes, distinct = pd.factorize(cells)  # An empty cell gets the code -1.
        texts = [str(cell) for cell in distinct.tolist()]
        self.decimal = self.decimal or decimal_mark(texts)
        for number, unit in filter(None, map(split_number, texts)):
            if unit:
                self.units.add(unit)
            if not self.decimal and ("." in number or "," in number):
                raise InputError(
                    f"In column {self.name!r}, {number} may have a decimal mark or a thousands mark. "
                    f"Give the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}"
                )
        values = np.array([to_number(text, self.decimal or ".") for text in texts])
        for code in np.flatnonzero(np.isnan(values)):
            if not self.first_text and not is_blank(texts[code]):
                self.first_text = f"{texts[code][:40]!r} in row {cells.index[first_true(codes == code)]}"
        return np.append(values, np.nan)[codes]

    def only_unit(self) -> str:
        """Return the unit that is written in the cells, if there is one, and refuse several."""
        if len(self.units) > 1:
            units = " and ".join(sorted(self.units))
            raise InputError(f"Column {self.name!r} mixes the units {units}. Convert it to one.")
        return min(self.units, default="")


def split_number(cell: str) -> tuple[str, str] | None:
    """Return the number in a cell and the unit after it, or None if it holds something else.

    Examples
    --------
    >>> split_number("1 234,5 kW")
    ('1234,5', 'kW')
    """
    text = unicodedata.normalize("NFKC", cell.replace("º", "°"))
    text = text.strip().strip("'=\"").replace("−", "-").replace("–", "-")
    text = _ACCOUNTANTS_MINUS.sub(r"-\1\2", _SPACES_WITHIN.sub("", text))
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    return (match[1], match[2] or "") if match else None


def is_blank(cell: str) -> bool:
    """Return whether a cell only says that it has no value."""
    return cell.strip().lower() in _BLANKS or not cell.strip("-–—*. ")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that the cells show beyond doubt. 1,234 and 1.234 show nothing."""
    votes = {".": 0, ",": 0}
    for number, _ in filter(None, map(split_number, cells)):
        mark = max(votes, key=number.rfind)  # the one that comes last
        if number.count(mark) == 1 and not _GROUPED[mark].fullmatch(number):
            votes[mark] += 1
        elif number.count(mark) > 1 and _GROUPED[mark].fullmatch(number):
            votes[_OTHER[mark]] += 1
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def to_number(cell: str, decimal: str) -> float:
    """Return the value of a cell, or NaN."""
    number, _ = split_number(cell) or ("", "")
    other = _OTHER[decimal]
    if other in number:  # It groups thousands or, in a column of mixed habits, is the decimal mark after all.
        groups_thousands = _GROUPED[other].fullmatch(number.partition(decimal)[0])
        number = number.replace(other, "" if groups_thousands else ".")
    try:
        return float(number.replace(",", "."))
    except ValueError:
        return np.nan
