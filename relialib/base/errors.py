"""The errors that users see, and the checks of input."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral, Real
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # Every command imports this file, and some need no NumPy.
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from relialib.base.units import FloatArray


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and, where there is one, the remedy.

    Examples
    --------
    >>> try:
    ...     rl.count_cycles([20, 80, 20], residue="repeats")
    ... except rl.InputError as error:
    ...     print(error)
    Unknown residue 'repeats'. Did you mean 'repeat'?
    """


class SampleError(InputError):
    """One sample cannot be used. The chain turns its index into a row of the profile."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(index, cause)
        self.index, self.cause = index, cause

    def __str__(self) -> str:
        return f"At index {self.index}: {self.cause}"


class RunError(RuntimeError):
    """A notebook or another program failed for a reason other than its input."""


def refuse_where(wrong: NDArray[np.bool_], cause: Callable[[int], str]) -> None:
    """Refuse the first sample that is marked as wrong. `cause` makes the message from its index."""
    if wrong.any():
        index = int(wrong.argmax())
        raise SampleError(index, cause(index))


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the name of what is being read in front of any InputError from within the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def listed(names: Iterable[str]) -> str:
    """Return names as a sentence lists them: "IGBT, diode and capacitor"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def suggestion(name: object, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known name, or all of them when none is near."""
    options = {option.lower(): option for option in known}
    if nearest := get_close_matches(str(name).lower(), options, n=1):
        return f"Did you mean {options[nearest[0]]!r}?"
    return f"Choose from: {', '.join(options.values())}." if options else "There is nothing to choose from."


def require_choice(what: str, name: object, known: Iterable[str]) -> None:
    """Refuse a name that is not among the known ones.

    Parameters
    ----------
    what : str
        What the name stands for, as the message should call it.
    name : object
        The name to check.
    known : iterable of str
        The names that are allowed.

    Raises
    ------
    InputError
        With the nearest known name, or with all of them if none is near.

    Examples
    --------
    >>> require_choice("site", "tuscon", ["tucson", "rostock"])
    Traceback (most recent call last):
    relialib.base.errors.InputError: Unknown site 'tuscon'. Did you mean 'tucson'?
    """
    options = list(known)
    if name not in options:
        raise InputError(f"Unknown {what} {name!r}. {suggestion(name, options)}")


def require_number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> None:
    """Refuse anything but a finite number within limits.

    Parameters
    ----------
    name : str
        What the message should call the value.
    value : object
        The value to check.
    low, high : float
        The lowest and the highest value that are allowed.

    Raises
    ------
    InputError
        With the limits and the value.

    Examples
    --------
    >>> require_number("latitude", 120, -90, 90)
    Traceback (most recent call last):
    relialib.base.errors.InputError: latitude must be from -90 to 90, not 120.
    """
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    if not low <= float(value) <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {allowed}, not {float(value):g}.")


def require_positive(name: str, value: object) -> None:
    """Refuse anything but a finite number above zero."""
    require_number(name, value)
    if isinstance(value, Real) and value <= 0:
        raise InputError(f"{name} must be above zero, not {float(value):g}.")


def require_whole(name: str, value: object, low: int, high: float = math.inf) -> None:
    """Refuse anything but a whole number from low to high."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    require_number(name, value, low, high)


def finite_series(name: str, values: ArrayLike, first_index: int = 0) -> FloatArray:
    """Return values as a contiguous 1-D array. Refuse NaN and infinity by their index, counted from `first_index`."""
    import numpy as np

    try:
        if np.ma.isMA(values):  # A masked value is a missing one.
            values = np.ma.filled(values.astype(float), np.nan)
        series = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers: {error}.") from None
    if series.ndim != 1:
        raise InputError(f"{name} must be one series of numbers, not an array of shape {series.shape}.")
    finite = np.isfinite(series)
    if not finite.all():
        index = int(np.argmin(finite))
        value = "NaN" if np.isnan(series[index]) else "infinite"
        raise InputError(f"{name} is {value} at index {index + first_index}. Repair or remove such samples first.")
    return np.ascontiguousarray(series)
