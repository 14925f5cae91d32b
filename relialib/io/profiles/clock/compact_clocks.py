"""Times of day written without colons, such as 0130 or 13000."""

import re
from collections.abc import Sequence

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray

FORMS = {"hhmm": 4, "hhmmss": 6}  # by their number of digits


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
    fitting = [form for form in FORMS if len(cells) > 1 and np.mean(np.isnan(compact_seconds(numbers, form))) < 0.02]
    if not fitting or (numbers.max() <= 24 and max(map(len, cells)) <= 2):
        return None
    skips = _kinds_of_step(compact_seconds(numbers, fitting[0])) < _kinds_of_step(numbers)
    padded = [form for form in fitting if {*map(len, cells)} == {FORMS[form]}]
    if not skips and not dated:
        return None
    came_round = numbers.max() >= 2100 and np.any(np.diff(numbers) < -2000)  # at midnight
    if came_round and "hhmm" in fitting and not padded:
        return "hhmm"
    if len(forms := padded or fitting) > 1:
        raise InputError(
            f"Column {name!r} may hold times of day. "
            f"Give {option('units', 'hhmm', key='time')}, hhmmss or, for a count, s."
        )
    return forms[0]


def _kinds_of_step(values: FloatArray) -> int:
    steps = np.diff(values)
    return len(np.unique(steps[steps > 0]))
