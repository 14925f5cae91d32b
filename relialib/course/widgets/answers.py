"""How a notebook gets its checks and its answers from `relialib.course.answers`."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from relialib.base.errors import InputError, listed, require_choice
from relialib.course import answers
from relialib.course.changes import YourChanges
from relialib.course.widgets.exercises import Exercise, OpenExercise
from relialib.course.widgets.function_exercises import FunctionExercise
from relialib.course.widgets.snapshot import snapshot
from relialib.reporting.output import reveal

Check = Exercise | FunctionExercise | OpenExercise


def load_checks(lesson: str, variables: Mapping[str, Any]) -> list[Check]:
    """Return the checks of a notebook's exercises.

    They keep their own copy of the variables, so nothing that the reader changes afterwards moves a right answer.

    Parameters
    ----------
    lesson : str
        The notebook's name, without its number.
    variables : dict
        The notebook's `globals()`.

    Returns
    -------
    list
        A check for each exercise, in their order.

    Examples
    --------
    >>> exercise_1, exercise_2, exercise_3 = load_checks("design_project", globals())  # doctest: +SKIP
    """
    checks = _function_of(lesson, "checks")
    names = inspect.signature(checks).parameters
    return list(call_with_variables(checks, snapshot(variables, names)))


def reveal_answer(lesson: str, number: int, variables: Mapping[str, Any]) -> None:
    """Show the answer to one of a notebook's Predict questions, folded until the reader opens it.

    Parameters
    ----------
    lesson : str
        The notebook's name, without its number.
    number : int
        Which of its Predict questions, counted from 1.
    variables : dict
        The notebook's `globals()`, from which the answer's numbers are computed.

    Examples
    --------
    >>> reveal_answer("design_project", 1, globals())  # doctest: +SKIP
    """
    if isinstance(yours := variables.get("yours"), YourChanges) and yours:
        reveal("The lesson's answer is about the paper's case, so it is left out. Your changes may give another.")
    else:
        reveal(call_with_variables(_function_of(lesson, f"prediction_{number}"), variables))


def call_with_variables(function: Callable[..., Any], variables: Mapping[str, Any]) -> Any:
    """Call a function with the variables that its arguments are named after."""
    names = inspect.signature(function).parameters
    if missing := [name for name in names if name not in variables]:
        raise InputError(f"This cell needs {listed(missing)} from the lesson. Run the cells above it first.")
    return function(**{name: variables[name] for name in names})


def _function_of(lesson: str, name: str) -> Callable[..., Any]:
    require_choice("lesson", lesson, [module.name for module in pkgutil.iter_modules(answers.__path__)])
    module = import_module(f"{answers.__name__}.{lesson}")
    if not hasattr(module, name):
        raise InputError(f"The lesson {lesson} has no {name.replace('_', ' ')}.")
    function: Callable[..., Any] = getattr(module, name)
    return function
