"""Dates written as text, and the order of their day, month and year."""

import re
from calendar import monthrange
from datetime import date
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, FloatArray
from relialib.io.profiles.containers import EPOCH, Log

# A date's three numbers as written, and their order if the writing shows it.
Written: TypeAlias = tuple[tuple[int, int, int], str | None]

COMMON_YEAR = 2001  # given to dates that have none, and to typical years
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


def _month(word: str) -> int | None:
    return next((at + 1 for at, names in enumerate(_MONTHS) if len(word) > 2 and f" {word}" in f" {names}"), None)


def read_date(text: str) -> Written | None:
    """Return a date's numbers, or None if the text is no date."""
    text = text.strip().lower()
    if re.fullmatch(r"(19|20)\d{6}", text):
        return (int(text[:4]), int(text[4:6]), int(text[6:])), "ymd"
    digits, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    if not 1 <= len(digits) <= 3 or max(map(len, digits)) > 4 or len(text) > 40:
        return None
    numbers = [int(number) for number in digits]
    months = [month for word in words if (month := _month(word))]
    if not all(_month(word) or _IN_DATES.fullmatch(word) for word in words) or ":" in text:
        return None
    if months and len(numbers) == 2:
        return (numbers[0], months[-1], numbers[1]), "ymd" if len(digits[0]) == 4 else "dmy"
    if months and len(numbers) == 1 and re.fullmatch(r"\d\d?\W+\w{3}\.?|\w{3}\W+\d\d?", text):
        return (numbers[0], months[-1], COMMON_YEAR), "dmy"
    if re.fullmatch(r"\d\d?/\d\d?|\d\d?\.\d\d?\.", text):
        return (numbers[0], numbers[1], COMMON_YEAR), None
    if re.search(r"(?<![\d.,])\d+([-./])\s?\d\d?\1\s?\d+|\d+\s\d\d?\s\d{4}|\d{4}[\s年]\d\d?[\s月]\d", text):
        return (numbers[0], numbers[1], numbers[2]), "ymd" if len(digits[0]) == 4 else None
    return None


def _days(dates: list[Written | None], order: str) -> FloatArray:
    days = np.full(len(dates), np.nan)
    for at, written in enumerate(dates):
        if written:
            year, month, day = (written[0][(written[1] or order).index(part)] for part in "ymd")
            year += 0 if year > 99 else 2000 if year < 69 else 1900
            if 1 < year < 9999 and 1 <= month <= 12 and 1 <= day <= monthrange(year, month)[1]:
                days[at] = date(year, month, day).toordinal() - EPOCH.toordinal()
    return days


def read_dates(texts: list[str], order: str | None, log: Log) -> FloatArray:
    """Return the midnight [s since 1970] of distinct dates, in the order that gives the most and the closest days."""
    dates = [read_date(text) for text in texts]
    open_dates = [text for text, written in zip(texts, dates, strict=True) if written and not written[1]]
    if order or not open_dates:
        return _days(dates, order or "ymd") * DAY
    days = {order: _days(dates, order) for order in ("dmy", "mdy", "ymd")}
    fewest = min(np.isnan(values).sum() for values in days.values())
    travel = {order: np.nansum(np.abs(np.diff(days[order]))) for order in days if np.isnan(days[order]).sum() == fewest}
    close = [order for order in travel if travel[order] <= 2 * min(travel.values())]
    if any(not np.array_equal(days[one], days[other], equal_nan=True) for one, other in pairwise(close)):
        if "dmy" not in close or "." not in open_dates[0]:
            raise InputError(
                f"The date {open_dates[0]!r} can be read in more than one order, and the other rows do not settle it. "
                f"Give {' or '.join([option('date_order', close[0]), *close[1:]])}."
            )
        log.notes.append(f"Dates with points are read day first; {option('date_order')} changes that.")
    return days[close[0]] * DAY
