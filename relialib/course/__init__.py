"""Plots, tables, explorers and exercises for notebooks. Only this package imports matplotlib and ipywidgets."""

from relialib.course.widgets import controls
from relialib.course.widgets.comparison import compare, compare_findings
from relialib.course.widgets.exercises import Exercise, OpenExercise
from relialib.course.widgets.explorer import explore
from relialib.course.widgets.function_exercises import FunctionExercise
from relialib.plot.style import new_figure
from relialib.reporting.output import reveal, say, show, table

__all__ = [
    "Exercise",
    "FunctionExercise",
    "OpenExercise",
    "compare",
    "compare_findings",
    "controls",
    "explore",
    "new_figure",
    "reveal",
    "say",
    "show",
    "table",
]
