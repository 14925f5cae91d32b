"""From a folder of submissions to a table of marks."""

import hashlib
import re
from collections import defaultdict
from pathlib import Path

import nbformat
import pandas as pd
from nbformat import NotebookNode
from pydantic import BaseModel, ValidationError

from relialib.base.errors import InputError
from relialib.base.files import read_text, write_whole
from relialib.course.classroom.autograder import Autograder
from relialib.course.classroom.cells import exercises_in
from relialib.course.classroom.handouts import ClassRecord, Student, master_path, with_parameters
from relialib.course.classroom.submissions import find_submissions, marking_notebook, read_submission
from relialib.reporting.formatting import no_formula
from relialib.reporting.notebooks import read_notebook


class Mark(BaseModel):
    """One student's result in one notebook."""

    points: dict[str, int] | None = {}  # by exercise; None where the lecturer must look first
    remark: str = ""
    digest: str = ""  # of the notebook that was run


def grade(folder: Path, submissions: Path, timeout: int = 120) -> Path:
    """Mark every student of a class, and return the table's path. `timeout` [s] is for each of a student's cells."""
    record = ClassRecord.read(folder)
    handed_in, strays = find_submissions(submissions, record)
    for path in strays:
        print(f"Not marked, as it is no handout of this class: {path}", flush=True)
    if not handed_in:
        raise InputError(f"{submissions} holds no notebook that was handed out to this class.")
    grader = Autograder(folder / "nbgrader")
    masters = {name: read_notebook(master_path(folder, name)) for name in sorted(record.parameters)}
    print("Grading runs the students' code on this machine, with your rights.", flush=True)
    marks: dict[str, dict[str, Mark]] = defaultdict(dict)  # by student, and then by notebook
    for name, master in masters.items():
        grader.register(name, marking_notebook(master, {}, timeout))
        for student, parameters in record.parameters[name].items():
            paths = handed_in.get((student, name), [])
            mark = _mark(grader, student, name, with_parameters(master, parameters), paths, timeout)
            marks[student][name] = mark
            total = "no mark" if mark.points is None else f"{sum(mark.points.values())} of {len(exercises_in(master))}"
            print(f"  {name}, {student}: {total}. {mark.remark}".rstrip(), flush=True)
    rows = [_row(student, listed, marks[student], masters) for student, listed in record.students.items()]
    table = pd.DataFrame(rows, dtype=object)
    table["remarks"] = table.pop("remarks")  # It goes last, even if a later student has more exercises.
    # Excel needs the byte-order mark of "utf-8-sig".
    write_whole(folder / "marks.csv", table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig"))
    return folder / "marks.csv"


def _mark(grader: Autograder, student: str, name: str, master: NotebookNode, paths: list[Path], timeout: int) -> Mark:
    """Return the mark for the files that a student handed in as one notebook. Unchanged work is not run again."""
    if not paths:
        return Mark(remark="Nothing was handed in.")
    if len(paths) > 1:
        return Mark(points=None, remark=f"There are several files; keep one of {', '.join(map(str, paths))}.")
    try:
        submission = read_submission(paths[0])
    except InputError as error:
        return Mark(remark=str(error))
    if not submission.work:
        return Mark(points=None, remark="No code stands under any of the handout's questions.")
    notebook = marking_notebook(master, submission.work, timeout)
    digest = hashlib.sha256(nbformat.writes(notebook).encode()).hexdigest()
    stored = grader.folder / "marks" / student / f"{name}.json"
    try:
        mark = Mark.model_validate_json(read_text(stored))
    except (InputError, ValidationError):
        mark = Mark()
    if mark.digest != digest:
        mark = _run_and_mark(grader, student, name, notebook)
        mark.digest = digest if mark.points else ""  # A run that broke off is tried again next time.
        write_whole(stored, mark.model_dump_json())
    if submission.owner.get("student", student) != student:
        mark.remark = f"{mark.remark} The file was handed out to another student.".strip()
    return mark


def _run_and_mark(grader: Autograder, student: str, name: str, notebook: NotebookNode) -> Mark:
    """Run a marking notebook, and return its points with a remark on each error."""
    executed = grader.run(student, name, notebook)
    if executed is None:
        return Mark(remark="Its code ended Python, or could not be stopped.")
    number = 1  # of the exercise that a cell belongs to
    remarks = []
    for cell in executed.cells:
        role = cell.metadata.relialib.role
        errors = {output.ename: output.evalue for output in cell.outputs if output.output_type == "error"}
        if errors and role == "lesson":
            cause = ": ".join(errors.popitem())
            return Mark(points=None, remark=f"The lesson itself fails with this student's parameters ({cause}).")
        if "CellTimeoutError" in errors:
            remarks.append(f"Exercise {number} ran out of time.")
        elif errors and role == "student":
            remarks.append(f"Exercise {number} raised {next(iter(errors))}.")
        if role == "test":
            number += 1
    return Mark(points=grader.points(student, name), remark=" ".join(dict.fromkeys(remarks)))


def _row(student: str, listed: Student, marks: dict[str, Mark], masters: dict[str, NotebookNode]) -> dict[str, object]:
    """Return a student's row of the table: the id, the other cells of the class list, and the results."""
    points = {}
    for name, mark in marks.items():
        for exercise in exercises_in(masters[name]):
            points[f"{name[:2]} {exercise.name}"] = None if mark.points is None else mark.points.get(exercise.name, 0)
    total = None if None in points.values() else sum(filter(None, points.values()))
    remarks = " ".join(f"{name[:2]}: {mark.remark}" for name, mark in marks.items() if mark.remark)
    results = {"total": total, "out of": len(points), **points, "remarks": remarks}
    cells = {f"listed {column}" if column in results else column: _harmless(cell) for column, cell in listed.items()}
    return {"id": student, **cells, **results}


def _harmless(cell: str) -> str:
    """Return a cell that a student may have written, so that no spreadsheet runs it. A number such as -5 stays one."""
    return cell if re.fullmatch(r"[+-]?[\d.,]+", cell) else no_formula(cell)
