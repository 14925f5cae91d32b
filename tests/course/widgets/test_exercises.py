import numpy as np
import pytest
from hypothesis import given, strategies as st

from relialib.base.errors import require_positive
from relialib.course import Exercise, OpenExercise

LIFE = Exercise(lambda: 20.0, "Add the damages.", 0.05, [(lambda: 7300.0, "That is in days.")])
WORD = Exercise(lambda: "diode", "Compare the swings.", slips=[(lambda: "IGBT", "It is hotter, but swings less.")])


@pytest.mark.parametrize("answer", [20, 19.1, 20.9, np.float32(20), np.int64(20), np.array(20.0), np.array([20.0])])
def test_a_number_within_tolerance_is_correct(answer):
    assert LIFE.check(answer).correct


@pytest.mark.parametrize(("answer", "side"), [(21.1, "too high"), (18.9, "too low"), (-20, "too low")])
def test_a_wrong_number_gets_its_side_and_the_hint_but_not_the_answer(answer, side):
    feedback = LIFE.check(answer)
    assert not feedback.correct
    assert side in feedback.message and "Add the damages." in feedback.message and "20" not in feedback.message


def test_a_likely_slip_gets_its_own_hint():
    assert LIFE.check(7300).message == "**Not yet.** That is in days."
    assert WORD.check("igbt").message == "**Not yet.** It is hotter, but swings less."


def test_words_ignore_case_and_space():
    assert WORD.check(" Diode ").correct
    assert not WORD.check("capacitor").correct


def test_the_wrong_kind_of_answer_is_named():
    assert "one number" in LIFE.check("20").message
    assert "one number" in LIFE.check(np.array([20.0, 20.0])).message
    assert "a word in quotes" in WORD.check(3).message


@pytest.mark.parametrize("blank", [None, ...])
def test_an_unanswered_exercise_computes_nothing(blank):
    feedback = Exercise(lambda: 1 / 0, "Never shown.").check(blank)
    assert not feedback.correct and "Not answered" in feedback._repr_markdown_()


def test_the_tolerance_of_a_negative_answer():
    exponent = Exercise(lambda: -4.4, "Take the slope.")
    assert exponent.check(-4.3).correct and not exponent.check(4.4).correct


@given(st.one_of(st.floats(), st.integers(), st.text(), st.complex_numbers(), st.lists(st.floats()), st.just(10**400)))
def test_no_answer_stops_run_all(answer):
    assert LIFE.check(answer).correct == (isinstance(answer, int | float) and 19 <= answer <= 21)
    assert WORD.check(answer).message


def test_an_exercise_that_has_no_answer_says_why():
    feedback = Exercise(lambda: require_positive("The target", 0), "Never shown.").check(1.0)
    assert not feedback.correct and "no answer with these settings.** The target must be" in feedback.message


def test_a_settled_exercise_ignores_later_changes():
    lives = [20.0]
    exercise = Exercise(lambda: lives[0], "Hint.").settled()
    lives[0] = 50.0
    assert exercise.check(20).correct


@pytest.mark.parametrize(("answer", "text"), [(27.449, "27.4"), (np.int64(11), "11"), (4463.2, "4,460"), ("no", "no")])
def test_a_solution_ends_with_its_result(answer, text):
    assert LIFE.result_text(answer) == f"With the stored settings the answer is **{text}**."


def test_an_open_task_says_what_an_answer_achieves():
    task = OpenExercise(lambda size: (3 <= size <= 5, f"It costs {2 * size} €."), "Try the middle.")
    assert task.check(4).message == "**Correct.** It costs 8 €." and task.check(5).correct
    assert task.check(9).message == "**Not yet.** It costs 18 €. Try the middle."
    assert "cannot be assessed" in task.check("four").message and "Not answered" in task.check(None).message
