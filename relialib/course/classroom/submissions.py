"""Which of the files that came back is whose, and the notebook that is run to mark one."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from relialib.base.errors import InputError
from relialib.base.files import read_text
from relialib.course.classroom.cells import CHECK_LINE, exercises_in
from relialib.course.classroom.handouts import ClassRecord
from relialib.reporting.notebooks import has_tag

LARGEST = 100_000_000  # bytes; a student's stored outputs can be many
LESSON_TIMEOUT = 1800  # s for each of the course's own cells
# The test takes the answer away, so that it cannot count for the next exercise too.
_TEST = """given, answer = globals().get("answer"), None
feedback = {name}.check(given)
assert feedback.correct, feedback.message"""


@dataclass(frozen=True)
class Submission:
    """What is read of a returned notebook."""

    owner: dict[str, str]  # the `student` and the `notebook` that it was handed out as, if it still says so
    work: dict[int, list[str]]  # the code of the cells under each exercise's question


def read_submission(path: Path) -> Submission:
    """Return the work in a file that should be a notebook. Its headings decide, as some editors renumber cells."""
    text = read_text(path, LARGEST).lstrip("\ufeff")
    try:
        notebook = json.loads(text)
        owner = {key: str(value) for key, value in notebook.get("metadata", {}).get("relialib", {}).items()}
        return Submission(owner, _work_by_exercise(notebook["cells"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path.name} is not a whole notebook.") from None


def _work_by_exercise(cells: list[dict[str, Any]]) -> dict[int, list[str]]:
    """Return the code under each question of the section Exercises, by the question's number."""
    work: dict[int, list[str]] = {}
    number = 0  # Outside that section there is no question.
    for cell in cells:
        source = "".join(cell["source"]).encode(errors="replace").decode()  # without what UTF-8 cannot hold
        if cell["cell_type"] == "markdown":
            if question := re.match(r"\*\*Exercise (\d+)\.", source):
                number = int(question[1])
            elif source.startswith("## Exercises"):
                number = 1  # Cells above the first question go with it.
            elif source.startswith("## Takeaways"):
                number = 0
        elif cell["cell_type"] == "code" and number and "checks" not in cell.get("metadata", {}).get("tags", ()):
            work.setdefault(number, []).append(CHECK_LINE.sub("", source))
    return work


def find_submissions(folder: Path, record: ClassRecord) -> tuple[dict[tuple[str, str], list[Path]], list[Path]]:
    """Return the notebooks under a folder by student and notebook, and those that belong to nobody in the class.

    A folder that bears a student's id decides whose a file is. Otherwise the handout's own metadata does.
    """
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that holds the submissions.")
    handed_in = defaultdict(list)
    strays = []
    for path in sorted(folder.rglob("*.ipynb")):
        parts = path.relative_to(folder).parts
        if any(part.startswith(".") for part in parts):  # JupyterLab's checkpoints, and macOS's ._ files
            continue
        try:
            owner = read_submission(path).owner
        except InputError:
            owner = {}
        student = next((part for part in parts[:-1] if part in record.students), owner.get("student", ""))
        name = owner.get("notebook") or next((name for name in record.parameters if name in path.name), "")
        if student in record.parameters.get(name, ()):
            handed_in[student, name].append(path)
        else:
            strays.append(path)
    return handed_in, strays


def marking_notebook(master: NotebookNode, work: dict[int, list[str]], timeout: int) -> NotebookNode:
    """Return the master's lesson, and then for each exercise the student's cells and a test worth one point.

    Only the cells of the section Exercises are the student's, so a changed parameter or lesson changes no mark.
    """
    exercises = exercises_in(master)
    end = next(index for index, cell in enumerate(master.cells) if has_tag(cell, "checks"))
    lesson = [cell for cell in master.cells[: end + 1] if cell.cell_type == "code" and not has_tag(cell, "answer")]
    cells = [_cell(cell.source, "lesson", LESSON_TIMEOUT) for cell in lesson]
    settling = "\n".join(f"{exercise.name} = {exercise.name}.settled()" for exercise in exercises)
    cells.append(_cell(settling, "lesson", LESSON_TIMEOUT))
    for exercise in exercises:
        cells += [_cell(source, "student", timeout) for source in work.get(exercise.number, ())]
        cells.append(_cell(_TEST.format(name=exercise.name), "test", timeout))
        flags = {"grade": True, "locked": True, "solution": False, "task": False, "schema_version": 3}
        cells[-1].metadata["nbgrader"] = {"grade_id": exercise.name, "points": 1, **flags}
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    return cast(NotebookNode, new_notebook(cells=cells, metadata=master.metadata))


def _cell(source: str, role: str, timeout: int) -> NotebookNode:
    return cast(NotebookNode, new_code_cell(source, metadata={"relialib": {"role": role, "timeout": timeout}}))
