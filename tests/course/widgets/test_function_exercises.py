import sys
import warnings

import numpy as np
import pytest
from hypothesis import given, strategies as st

from relialib.course import FunctionExercise

RANGE = FunctionExercise(
    lambda values: np.ptp(values) if len(values) else 0,
    {"two values": ([20, 50],), "three values": ([40, 10, 30],)},
    {"no values": ([],)},
    "Take the smallest from the largest.",
)
ROWS = FunctionExercise(
    lambda values: [(value, 1) for value in values], {"two": ([3, 1],)}, {"none": ([],)}, "Hint.", any_order=True
)


def swing(values):
    return max(values, default=0) - min(values, default=0)


def test_a_right_function_passes_every_case():
    assert RANGE.check(swing).message == "**Correct.** Your function passed all 3 cases."
    assert RANGE.result_text(swing) == "In the case *two values*, `swing([20, 50])` returns `30`."


def test_the_first_failing_input_is_shown_with_both_results():
    def ends(values):
        return abs(values[-1] - values[0])

    feedback = RANGE.check(ends)
    assert not feedback.correct and "passed 1 of 3 cases, and then failed the case *three values*" in feedback.message
    assert "ends([40, 10, 30])\nreturned  10\nexpected  30" in feedback.message and "Take the" in feedback.message


def test_an_error_at_the_edge_case_is_feedback():
    feedback = RANGE.check(lambda values: max(values) - min(values))
    assert not feedback.correct and "the edge case *no values*" in feedback.message
    assert "raised    ValueError: max() " in feedback.message
    assert "raised    SystemExit" in RANGE.check(lambda values: sys.exit()).message


@pytest.mark.parametrize("blank", [None, ..., lambda values: None])
def test_a_blank_is_not_an_answer(blank):
    assert "Not answered" in RANGE.check(blank).message


def test_a_called_function_is_told_from_the_function():
    assert "without brackets" in RANGE.check(swing([1, 2])).message


def test_a_function_may_spoil_its_input_and_warn(capsys):
    def rough(values):
        result, values[:] = swing(values), 0
        warnings.warn("Careful.", RuntimeWarning, stacklevel=1)
        print("Careful.", file=sys.stderr)
        return result

    assert RANGE.check(rough).correct and RANGE.check(rough).correct and capsys.readouterr().err == ""


def test_rows_may_come_in_any_order_but_not_their_columns():
    assert ROWS.check(lambda values: [(value, 1) for value in sorted(values)]).correct
    assert not ROWS.check(lambda values: [(1, value) for value in values]).correct
    assert not ROWS.check(lambda values: [(value, 1) for value in values] or [(0, 1)]).correct


def test_tiny_results_are_compared_by_their_ratio():
    damage = FunctionExercise(lambda n: n * 1e-15, {"some": (3,)}, {"none": (0,)}, "Hint.")
    assert damage.check(lambda n: n / 1e15).correct and not damage.check(lambda n: 0.0).correct


def test_a_settled_exercise_ignores_later_changes():
    factor = [2]
    exercise = FunctionExercise(lambda x: factor[0] * x, {"one": (1,)}, {"zero": (0,)}, "Hint.").settled()
    factor[0] = 3
    assert exercise.check(lambda x: 2 * x).correct


@given(st.recursive(st.floats() | st.integers() | st.text() | st.complex_numbers() | st.none(), st.lists, max_leaves=6))
def test_no_constant_passes_or_stops_run_all(returned):
    assert not RANGE.check(lambda values: returned).correct and not ROWS.check(lambda values: returned).correct
