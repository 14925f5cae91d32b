"""Times of day written without colons, such as 0130 or 13000."""

import re
from collections.abc import Sequence

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray
from relialib.io.profiles.messages import unit_option

FORMS = {"hhmm": 4, "hhmmss": 6}  # with their number of digits
_MOST_INVALID = 0.02  # of the numbers, for a form to fit them


def compact_seconds(numbers: FloatArray, form: str) -> FloatArray:
    """Return the time since midnight [s], or NaN for a number that is no time of day."""
    rest, seconds = np.divmod(numbers * (100 if form == "hhmm" else 1), 100)
    hours, minutes = np.divmod(rest, 100)
    total = hours * HOUR + minutes * MINUTE + seconds
    return np.where((numbers >= 0) & (minutes < 60) & (seconds < 61) & (total <= DAY), total, np.nan)


def compact_form(name: str, cells: Sequence[str], *, dated: bool) -> str | None:
    """Return the form that a time column's numbers show, if they are times of day. Without a date they may be a count.

    Leading zeros show the form. So do numbers that skip from 59 to 100, if only one form holds them.
    """
    cells = [cell for cell in cells if re.fullmatch(r"\d{1,6}", cell)]
    numbers = np.array(cells, dtype=float)
    widths = {len(cell) for cell in cells}
    if len(cells) < 2 or (numbers.max() <= 24 and max(widths) <= 2):
        return None  # Those are whole hours.
    fitting = [form for form in FORMS if np.mean(np.isnan(compact_seconds(numbers, form))) < _MOST_INVALID]
    if not fitting:
        return None
    skips = _kinds_of_step(compact_seconds(numbers, fitting[0])) < _kinds_of_step(numbers)
    if not skips and not dated:
        return None
    for form in fitting:
        if widths == {FORMS[form]}:
            return form
    passes_midnight = numbers.max() >= 2100 and np.any(np.diff(numbers) < -2000)  # from 2100 or later, as hhmm
    if len(fitting) > 1 and not passes_midnight:
        remedy = unit_option("time", "hhmm")
        raise InputError(f"Column {name!r} may hold times of day. Give {remedy}, hhmmss or, for a count, s.")
    return fitting[0]


def _kinds_of_step(values: FloatArray) -> int:
    """Return how many different rises there are from one value to the next."""
    steps = np.diff(values)
    return len(np.unique(steps[steps > 0]))
