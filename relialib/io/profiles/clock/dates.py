"""Dates written as text, and the order of their day, month and year."""

import re
from typing import NamedTuple

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, FloatArray
from relialib.io.profiles.containers import Log

COMMON_YEAR = 2001  # for dates that have no year, and for typical years
_CENTURY_PIVOT = 69  # The year 68 is 2068, and 69 is 1969.
DATE_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (
    "january januar jänner janvier enero gennaio januari",
    "february februar février febrero febbraio februari",
    "march märz mrz marts mars marzo maart mrt",
    "april avril abril aprile",
    "may mai maj mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août agosto augustus augusti",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
)
# Weekdays and small words. Any other word makes a cell a title, such as "Exported 2024-06-30".
_IN_DATES = re.compile(r"\w{1,3}|\w+(day|tag|dag)|mittwoch|tues|thurs?")
# 30/06/24, 30 06 2024 or 2024年6月30日
_THREE_NUMBERS = re.compile(r"(?<![\d.,])\d+([-./])\s?\d\d?\1\s?\d+|\d+\s\d\d?\s\d{4}|\d{4}[\s年]\d\d?[\s月]\d")


class Written(NamedTuple):
    """A date's three numbers, and their order if the writing shows it."""

    numbers: tuple[int, int, int]
    order: str | None


def read_dates(texts: list[str], order: str | None, log: Log) -> FloatArray:
    """Return the midnight [s since 1970] of distinct dates, or NaN for a text that is none.

    Unless an order is given, it is the one that makes the most dates valid, and puts them far closer together than any
    other does. 01/02, 01/03 and 01/04 are three days of January, and not the first days of three months.
    """
    dates = [read_date(text) for text in texts]
    ambiguous = [text for text, written in zip(texts, dates, strict=True) if written and not written.order]
    if order or not ambiguous:
        return _in_order(dates, order or "ymd")
    days = {order: _in_order(dates, order) for order in DATE_ORDERS}
    invalid = {order: np.isnan(days[order]).sum() for order in DATE_ORDERS}
    valid_orders = [order for order in DATE_ORDERS if invalid[order] == min(invalid.values())]
    spread = {order: np.nansum(np.abs(np.diff(days[order]))) for order in valid_orders}
    best, *rivals = [order for order in valid_orders if spread[order] <= 2 * min(spread.values())]
    if not all(np.array_equal(days[best], days[rival], equal_nan=True) for rival in rivals):
        if best != "dmy" or "." not in ambiguous[0]:
            raise InputError(
                f"The date {ambiguous[0]!r} can be read in more than one order, and the other rows do not settle it. "
                f"Give {option('date_order', best)} or {' or '.join(rivals)}."
            )
        log.notes.append(f"Dates with points are read day first; {option('date_order')} changes that.")
    return days[best]


def read_date(text: str) -> Written | None:
    """Return a date's numbers, or None if the text is no date.

    Examples
    --------
    >>> read_date("June 30, 2024")
    Written(numbers=(30, 6, 2024), order='dmy')
    >>> read_date("03/04/2024")
    Written(numbers=(3, 4, 2024), order=None)
    """
    text = text.strip().lower()
    if re.fullmatch(r"(19|20)\d{6}", text):
        return Written((int(text[:4]), int(text[4:6]), int(text[6:])), "ymd")
    digits = re.findall(r"\d+", text)
    if not 1 <= len(digits) <= 3 or max(map(len, digits)) > 4 or len(text) > 40 or ":" in text:
        return None
    words = re.findall(r"[^\W\d_]+", text)
    if not all(_month(word) or _IN_DATES.fullmatch(word) for word in words):
        return None
    numbers = [int(number) for number in digits]
    months = [month for month in map(_month, words) if month]
    year_first = len(digits[0]) == 4
    if months and len(numbers) == 2:  # 30 June 2024
        return Written((numbers[0], months[-1], numbers[1]), "ymd" if year_first else "dmy")
    if months and len(numbers) == 1 and re.fullmatch(r"\d\d?\W+\w{3}\.?|\w{3}\W+\d\d?", text):  # 30 Jun, or Jun 30
        return Written((numbers[0], months[-1], COMMON_YEAR), "dmy")
    if re.fullmatch(r"\d\d?/\d\d?|\d\d?\.\d\d?\.", text):  # 30/06 or 30.06.
        return Written((numbers[0], numbers[1], COMMON_YEAR), None)
    if _THREE_NUMBERS.search(text):
        return Written((numbers[0], numbers[1], numbers[2]), "ymd" if year_first else None)
    return None


def midnights(year: FloatArray, month: FloatArray, day: FloatArray) -> FloatArray:
    """Return the start of each day [s since 1970], or NaN where there is no such day. A year may have two digits."""
    year = np.where(year < 100, year + np.where(year < _CENTURY_PIVOT, 2000, 1900), year)
    valid = (year > 0) & (year < 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    this_month = months.astype("datetime64[D]").astype(float)  # its first day, counted from 1970
    next_month = (months + 1).astype("datetime64[D]").astype(float)
    return np.where(valid & (this_month + day <= next_month), this_month + day - 1, np.nan) * DAY


def _month(word: str) -> int | None:
    """Return the number of the month whose name starts with a word of three letters or more."""
    if len(word) < 3:
        return None
    return next((number for number, names in enumerate(_MONTHS, start=1) if f" {word}" in f" {names}"), None)


def _in_order(dates: list[Written | None], order: str) -> FloatArray:
    """Return the `midnights` of dates. The order serves those that show none."""
    parts = [dict(zip(date.order or order, date.numbers, strict=True)) if date else {} for date in dates]
    year, month, day = (np.array([part.get(letter, np.nan) for part in parts]) for letter in "ymd")
    return midnights(year, month, day)
