"""Exercises that check an answer and give a hint."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Self

import numpy as np

from relialib.base.errors import InputError
from relialib.reporting.output import number_text

Expected = Callable[[], float | str]
UNANSWERED = "Not answered yet. Replace `None` with your answer and run the cell."


@dataclass(frozen=True)
class Feedback:
    """What a check says."""

    correct: bool
    message: str

    def __repr__(self) -> str:
        return self.message

    def _repr_markdown_(self) -> str:
        return self.message


@dataclass(frozen=True)
class Exercise:
    """A question's check. The answers are functions, computed from the notebook's parameters only when asked for."""

    expected: Expected
    hint: str
    tolerance: float = 0.05  # relative
    slips: Sequence[tuple[Expected, str]] = ()  # likely wrong answers, each with a hint of its own

    def check(self, answer: object) -> Feedback:
        """Return the verdict on a number or a word. It never raises, so "Run All" carries on."""
        if answer is None or answer is Ellipsis:
            return Feedback(False, UNANSWERED)
        if isinstance(answer, np.ndarray) and answer.size == 1:
            answer = answer.item()
        try:
            expected = self.expected()
        except InputError as error:
            return Feedback(False, f"**This exercise has no answer with these settings.** {error}")
        if not isinstance(answer, str if isinstance(expected, str) else Real):
            wanted = "a word in quotes" if isinstance(expected, str) else "one number"
            return Feedback(False, f"**Not yet.** The answer is {wanted}. {self.hint}")
        if self._matches(answer, expected):
            return Feedback(True, "**Correct.**")
        for slip, hint in self.slips:
            if self._matches(answer, slip()):
                return Feedback(False, f"**Not yet.** {hint}")
        side = ""
        if isinstance(answer, Real) and not isinstance(expected, str) and math.isfinite(number := _as_float(answer)):
            side = f" That is too {'high' if number > expected else 'low'}."
        return Feedback(False, f"**Not yet.**{side} {self.hint}")

    def settled(self) -> Self:
        """Return the exercise with its answer worked out, so that no later cell can change it."""
        expected = self.expected()
        return replace(self, expected=lambda: expected, slips=())

    def for_page(self) -> dict[str, Any]:
        """Return what a web page needs to check an answer without Python."""
        slips = [(_plain(slip()), hint) for slip, hint in self.slips]
        return {"expected": _plain(self.expected()), "tolerance": self.tolerance, "hint": self.hint, "slips": slips}

    def result_text(self, answer: float | str) -> str:
        """Return the sentence that ends a solution."""
        if not isinstance(answer, str):
            answer = f"{answer:,.0f}" if float(answer).is_integer() else number_text(float(answer))
        return f"With the stored settings the answer is **{answer}**."

    def _matches(self, answer: object, expected: float | str) -> bool:
        if isinstance(expected, str):
            return str(answer).strip().lower() == expected.lower()
        return isinstance(answer, Real) and abs(_as_float(answer) - expected) <= self.tolerance * abs(expected)


@dataclass(frozen=True)
class OpenExercise:
    """The check of a task with many right answers. `judge` says whether one will do, and what it achieves."""

    judge: Callable[[Any], tuple[bool, str]]
    hint: str

    def check(self, answer: object) -> Feedback:
        """Return the verdict. An answer that the judge cannot use gets the cause as its feedback."""
        if answer is None or answer is Ellipsis:
            return Feedback(False, UNANSWERED)
        try:
            good, achieved = self.judge(answer)
        except (TypeError, ValueError) as error:
            return Feedback(False, f"**Not yet.** That cannot be assessed: {error} {self.hint}")
        return Feedback(bool(good), f"**Correct.** {achieved}" if good else f"**Not yet.** {achieved} {self.hint}")

    def settled(self) -> Self:
        """Return the exercise itself, which has nothing to work out in advance."""
        return self

    def for_page(self) -> None:
        """Return nothing, as a web page cannot run the judge."""

    def result_text(self, answer: object) -> str:
        """Return the sentence that ends a solution."""
        return f"With the stored settings the answer is `{answer}`. {self.judge(answer)[1]}"


def _plain(answer: float | str) -> float | str:
    return answer if isinstance(answer, str) else float(answer)


def _as_float(number: Real) -> float:
    try:
        return float(number)
    except OverflowError:  # Python's whole numbers have no limit.
        return math.inf
