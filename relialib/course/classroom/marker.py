"""The part of the marking that runs in the kernel, beside a student's code."""

import builtins
import sys
from typing import TYPE_CHECKING, Any

from IPython.display import display

from relialib.base.errors import InputError, listed
from relialib.course.widgets.noting import answer_text
from relialib.course.widgets.snapshot import names_in, snapshot

if TYPE_CHECKING:  # That module loads the whole library, which a lecturer's own notebook may not need.
    from relialib.course.widgets.answers import Check


class Marker:
    """Keeps the checks apart from the notebook's variables, which the student may use as she likes."""

    def __init__(self) -> None:
        self._defined: dict[str, Any] = {}  # by the cells tagged `checks`
        self._checks: dict[str, Check] = {}
        self._correct: set[str] = set()
        self._lacked_a_name: dict[str, object] = {}  # those answers, by their exercise

    def define_checks(self, source: str, variables: dict[str, Any]) -> None:
        """Run a cell tagged `checks` on a copy of the lesson's variables."""
        code = compile(source, "<checks>", "exec")
        before = snapshot(variables, names_in(code)) | self._defined
        after = dict(before)
        exec(code, after)
        self._defined |= {name: value for name, value in after.items() if value is not before.get(name)}

    def settle(self, names: list[str], variables: dict[str, Any]) -> None:
        """Work out every right answer, and then leave the kernel to the student."""
        if missing := [name for name in names if name not in self._defined]:
            raise InputError(f"No cell with the tag `checks` defines {listed(missing)}.")
        self._checks = {name: self._defined[name].settled() for name in names}
        variables.pop("answer", None)
        variables.update(exit=sys.exit, quit=sys.exit)  # IPython's own would end the kernel, and not just the cell.

    def check(self, name: str, variables: dict[str, Any]) -> None:
        """Check the answer that was set since the last check, and show the result as JSON."""
        answer = variables.pop("answer", None)
        # Her next cells can still read it there, but it cannot count for the next exercise too.
        vars(builtins)["answer"] = answer
        self._judge(name, answer)

    def check_again(self, name: str) -> None:
        """Check a function once more if it lacked a name, as its helper may stand further down in the notebook."""
        if name in self._lacked_a_name:
            self._judge(name, self._lacked_a_name[name])

    def require_correct(self, name: str) -> None:
        """Fail unless an exercise was right, which is how nbgrader's gradebook learns of it."""
        if name not in self._correct:
            raise AssertionError(f"The answer to {name} is not right.")

    def _judge(self, name: str, answer: object) -> None:
        check = self._checks[name]
        feedback = check.check(answer)
        if feedback.correct:
            self._correct.add(name)
        elif "NameError" in feedback.message:
            self._lacked_a_name[name] = answer
        result = {"correct": bool(feedback.correct), "message": feedback.message, "hint": check.hint}
        display({"application/json": result | {"answer": answer_text(answer)}}, raw=True)


MARKER = Marker()
