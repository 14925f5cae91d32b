"""Numbers as people write them: with either decimal mark, thousands marks and a unit."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import FloatArray
from relialib.io.profiles.arrays import first_true
from relialib.io.profiles.table.units import Unit, conversion, is_unit

# The number, with or without thousands marks and an exponent, and any unit after it
_NUMBER = re.compile(
    r"([-+]?(?:\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+(?:,\d*)?)(?:[eE][-+]?\d+)?)"
    r"\s*((?:[°%]|[^\W\d]|(?<=\s)1/(?=min))\S*(?: [^\W\d]+)?)?"
)
# A unit by its start, even if it is not known, and the lone letters that are units. 10k is no temperature.
_UNIT_START = re.compile(r"(?:[°%]|[kKmM]?[WwJ]|deg)\S*|[ACFKVhs]")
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
        self.units: set[str] = set()  # the first that is written with a number, to which all are converted
        self._mixes_units = False
        self.first_text = ""  # the first cell that is neither a number nor blank

        self._has_bare_numbers = False

    def read(self, cells: pd.Series, unit_cells: pd.Series | None = None) -> FloatArray:
        """Return the values, with NaN for cells that hold none. Their units may stand in cells of their own."""
        if cells.dtype.kind in "iuf":  # They are numbers already.
            values = cells.to_numpy(dtype=float, na_value=np.nan, copy=True)
        else:
            values = self._read_texts(cells)
        if unit_cells is not None:
            codes, distinct = pd.factorize(unit_cells)
            units = ["" if is_blank(str(cell)) else str(cell).strip("()[] ") for cell in distinct.tolist()]
            self._to_first_unit(values, np.array([*units, ""])[codes])
        return values

    def only_unit(self, given: str | None = None) -> str:
        """Return the unit that the values are in, if any. A given one overrides the cells' unless they have several."""
        return given if given and not self._mixes_units else min(self.units, default="")

    def _read_texts(self, cells: pd.Series) -> FloatArray:
        """Return the values in cells of text. Each distinct text is read once."""
        codes, distinct = pd.factorize(cells)  # An empty cell gets the code -1.
        texts = [str(cell) for cell in distinct.tolist()]
        self.decimal = self.decimal or decimal_mark(texts)
        numbers_and_units = [split_number(text) or ("", "") for text in texts]
        for number, _ in numbers_and_units:
            if not self.decimal and ("." in number or "," in number):
                raise InputError(
                    f"In column {self.name!r}, {number} may have a decimal mark or a thousands mark. "
                    f"Give the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}"
                )
        values = np.array([to_number(text, self.decimal or ".") for text in texts])
        for code in np.flatnonzero(np.isnan(values)):
            if not self.first_text and not is_blank(texts[code]):
                self.first_text = f"{texts[code][:40]!r} in row {cells.index[first_true(codes == code)]}"
        units = np.array([unit for _, unit in numbers_and_units], str)
        if np.any(units != ""):
            self._to_first_unit(values, units)
        return np.append(values, np.nan)[codes]

    def _to_first_unit(self, values: FloatArray, units: NDArray[np.str_]) -> None:
        """Convert values in place, each from its own unit. Refuse units of several quantities."""
        known = ~np.isnan(values)
        self._has_bare_numbers |= bool(np.any(known & (units == "") & (values != 0)))
        for unit in dict.fromkeys(units[known & (units != "")].tolist()):
            self.units = self.units or {unit}
            first = self.only_unit()
            change = Unit() if unit == first else conversion(unit, first)
            if change is None:
                raise InputError(
                    f"Column {self.name!r} mixes the units {first} and {unit}. Keep the rows of one quantity with "
                    f"{option('where', 'VALUE', key='COLUMN')}, or convert it to one."
                )
            if change != Unit():
                self._mixes_units = True
                values[units == unit] = values[units == unit] * change.factor + change.offset
        if self._mixes_units and self._has_bare_numbers:
            raise InputError(f"Column {self.name!r} mixes units, and has numbers without one. Convert it to one.")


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
    if not match:
        return None
    unit = match[2] or ""
    return (match[1], unit) if not unit or _UNIT_START.fullmatch(unit) or (len(unit) > 1 and is_unit(unit)) else None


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
