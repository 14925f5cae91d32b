# The names that notebooks import from here. Each is loaded on first use.

from .changes import YourChanges as YourChanges
from .own_files import OwnFiles as OwnFiles, design_values as design_values, gate_resistances as gate_resistances
from .widgets import controls as controls
from .widgets.answers import load_checks as load_checks, reveal_answer as reveal_answer
from .widgets.comparison import compare as compare, compare_findings as compare_findings
from .widgets.exercises import Exercise as Exercise, OpenExercise as OpenExercise
from .widgets.explorer import explore as explore
from .widgets.function_exercises import FunctionExercise as FunctionExercise
from .widgets.noting import note_answer as note_answer
