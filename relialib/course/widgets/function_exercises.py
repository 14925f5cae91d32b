"""Exercises whose answer is a function. The check calls it, and shows the first input on which it goes wrong."""

import contextlib
import copy
import io
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from relialib.base.units import FloatArray
from relialib.course.widgets.exercises import Feedback

Cases = Mapping[str, Sequence[Any]]  # the arguments of each call, by a few words that say what it tries
LONGEST_SHOWN = 32  # numbers of one array; a longer one shows its ends


@dataclass(frozen=True)
class FunctionExercise:
    """A check that a function returns the numbers that `reference` does. Each list reaches it as a NumPy array."""

    reference: Callable[..., Any]
    cases: Cases
    edge_cases: Cases
    hint: str
    tolerance: float = 1e-4  # relative
    any_order: bool = False  # whether the rows of a result may come in any order

    def check(self, answer: object) -> Feedback:
        """Return the verdict on a function. Whatever that raises becomes feedback, so "Run All" carries on."""
        unanswered = Feedback(False, "Not answered yet. Make the function return its result, and run the cell.")
        if answer is None or answer is Ellipsis:
            return unanswered
        if not callable(answer):
            return Feedback(False, "**Not yet.** The answer is the function itself: give its name without brackets.")
        for passed, (name, arguments) in enumerate(self._calls.items()):
            try:
                returned = _call_quietly(answer, arguments)
            except (Exception, SystemExit) as error:
                outcome = f"raised    {type(error).__name__}: {error}"
            else:
                if returned is None and not passed:
                    return unanswered
                if self._matches(returned, self._expected[name]):
                    continue
                outcome = f"returned  {_text(returned)}"
            kind = "the edge case" if name in self.edge_cases else "the case"
            return Feedback(
                False,
                f"**Not yet.** Your function passed {passed} of {len(self._calls)} cases, and then failed {kind} "
                f"*{name}*.\n\n```text\n{_call_text(answer, arguments)}\n{outcome}\n"
                f"expected  {_text(self._expected[name])}\n```\n\n{self.hint}",
            )
        return Feedback(True, f"**Correct.** Your function passed all {len(self._calls)} cases.")

    def settled(self) -> Self:
        """Return the exercise with its expected values worked out, so that no later cell can change them."""
        _ = self._expected
        return self

    def for_page(self) -> None:
        """Return nothing, as a web page cannot run a function."""

    def result_text(self, answer: Callable[..., Any]) -> str:
        """Return the sentence that ends a solution: what it gives in the first case."""
        name, arguments = next(iter(self.cases.items()))
        returned = _text(_call_quietly(answer, arguments), digits=3)
        return f"In the case *{name}*, `{_call_text(answer, arguments, digits=4)}` returns `{returned}`."

    @property
    def _calls(self) -> Cases:
        return {**self.cases, **self.edge_cases}

    @cached_property
    def _expected(self) -> dict[str, FloatArray]:
        return {name: np.asarray(_call_quietly(self.reference, own), float) for name, own in self._calls.items()}

    def _matches(self, returned: object, expected: FloatArray) -> bool:
        numbers = _numbers(returned)
        if numbers is None or not expected.size:
            return numbers is not None and not numbers.size
        if numbers.size == expected.size == 1:
            numbers = numbers.reshape(expected.shape)
        if numbers.shape != expected.shape:
            return False
        if self.any_order:
            numbers, expected = (np.array(sorted(own.round(9).tolist())) for own in (numbers, expected))
        rounding = 1e-12 * (np.abs(expected[np.isfinite(expected)]).max(initial=0) or 1)
        return bool(np.allclose(numbers, expected, self.tolerance, rounding))


def _call_quietly(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """Call with copies, which the function may change. nbgrader would fail a right answer for a warning."""
    copies = [np.array(own, float) if isinstance(own, list) else copy.copy(own) for own in arguments]
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"), contextlib.redirect_stderr(io.StringIO()):
        return function(*copies)


def _numbers(value: object) -> FloatArray | None:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        return None
    return array.astype(float) if array.dtype.kind in "biuf" else None


def _text(value: object, digits: int = 6) -> str:
    if callable(value):
        return getattr(value, "__name__", "function")
    if (numbers := _numbers(value)) is None:
        return repr(value)[:200]
    text = np.array2string(
        numbers,
        sys.maxsize,
        separator=", ",
        formatter={"float_kind": lambda number: f"{float(f'{number:.{digits}g}'):g}"},
        threshold=LONGEST_SHOWN,
        edgeitems=3 if numbers.ndim == 1 else 2,
    )
    return " ".join(text.split())


def _call_text(function: object, arguments: Sequence[Any], digits: int = 6) -> str:
    return f"{_text(function)}({', '.join(_text(own, digits) for own in arguments)})"
