"""From a folder of submissions to a table of marks."""

import csv
import hashlib
import io
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from pydantic import BaseModel, ValidationError

from relialib.base.errors import InputError
from relialib.base.files import read_text, write_whole
from relialib.course.classroom.autograder import Autograder
from relialib.course.classroom.cells import exercises_in
from relialib.course.classroom.handouts import ClassRecord, master_path, with_parameters
from relialib.course.classroom.submissions import find_submissions, marking_notebook, read_submission
from relialib.reporting.notebooks import read_notebook
from relialib.reporting.spreadsheets import no_formula


class Mark(BaseModel):
    """One student's result in one notebook."""

    points: dict[str, int] | None = {}  # by exercise; None where the lecturer must look first
    remark: str = ""
    digest: str = ""  # of the notebook that was run


def grade(folder: Path, submissions: Path, timeout: int = 120) -> Path:
    """Mark every student of a class, and return the table's path. `timeout` [s] is for each of a student's cells."""
    record = ClassRecord.read(folder)
    found, strays = find_submissions(submissions, record)
    for path in strays:
        print(f"Not marked, as it is no handout of this class: {path}", flush=True)
    if not found:
        raise InputError(f"{submissions} holds no notebook that was handed out to this class.")
    grader = Autograder(folder / "nbgrader")
    masters = {name: read_notebook(master_path(folder, name)) for name in sorted(record.parameters)}
    print("Grading runs the students' code on this machine, with your rights.", flush=True)
    marks: dict[tuple[str, str], Mark] = {}
    for name, master in masters.items():
        grader.register(name, marking_notebook(master, {}, timeout))
        for student, parameters in record.parameters[name].items():
            own = with_parameters(master, parameters)
            marks[student, name] = mark = _mark(grader, student, name, own, found.get((student, name), []), timeout)
            total = "no mark" if mark.points is None else f"{sum(mark.points.values())} of {len(exercises_in(master))}"
            print(f"  {name}, {student}: {total}. {mark.remark}".rstrip(), flush=True)
    write_whole(folder / "marks.csv", _table(record, masters, marks).encode("utf-8-sig"))  # Excel needs the mark.
    return folder / "marks.csv"


def _mark(grader: Autograder, student: str, name: str, master: NotebookNode, paths: list[Path], timeout: int) -> Mark:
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
    stored = grader.folder / "marks" / student / f"{name}.json"
    digest = hashlib.sha256(nbformat.writes(notebook).encode()).hexdigest()
    mark = _stored_mark(stored)
    if mark.digest != digest:
        mark = _mark_of_run(grader, student, name, grader.run(student, name, notebook))
        write_whole(stored, mark.model_copy(update={"digest": digest if mark.points else ""}).model_dump_json())
    if submission.owner.get("student", student) != student:
        mark.remark = f"{mark.remark} The file was handed out to another student.".strip()
    return mark


def _stored_mark(path: Path) -> Mark:
    try:
        return Mark.model_validate_json(read_text(path))
    except (InputError, ValidationError):
        return Mark()


def _mark_of_run(grader: Autograder, student: str, name: str, ran: NotebookNode | None) -> Mark:
    if ran is None:
        return Mark(remark="Its code ended Python, or could not be stopped.")
    number, remarks = 1, []
    for cell in ran.cells:
        role = cell.metadata.relialib.role
        errors = {output.ename: output.evalue for output in cell.outputs if output.output_type == "error"}
        if errors and role == "lesson":
            cause = ": ".join(errors.popitem())
            return Mark(points=None, remark=f"The lesson itself fails with this student's parameters ({cause}).")
        if "CellTimeoutError" in errors:
            remarks.append(f"Exercise {number} ran out of time.")
        elif errors and role == "student":
            remarks.append(f"Exercise {number} raised {next(iter(errors))}.")
        number += role == "test"
    return Mark(points=grader.points(student, name), remark=" ".join(dict.fromkeys(remarks)))


def _listed(cell: str) -> str:
    """Return a cell of the class list, where students may have chosen their own names. A number stays one."""
    return cell if re.fullmatch(r"[+-]?[\d.,]+", cell) else no_formula(cell)


def _table(record: ClassRecord, masters: dict[str, NotebookNode], marks: dict[tuple[str, str], Mark]) -> str:
    rows = []
    for student, columns in record.students.items():
        own = {name: marks[student, name] for name in masters if (student, name) in marks}
        points = {
            f"{name[:2]} {exercise.name}": None if mark.points is None else mark.points.get(exercise.name, 0)
            for name, mark in own.items()
            for exercise in exercises_in(masters[name])
        }
        total = None if None in points.values() else sum(filter(None, points.values()))
        remarks = " ".join(f"{name[:2]}: {mark.remark}" for name, mark in own.items() if mark.remark)
        results = {"total": total, "out of": len(points), **points, "remarks": remarks}
        listed = {f"listed {key}" if key in results else key: _listed(cell) for key, cell in columns.items()}
        rows.append({"id": student, **listed, **results})
    names = sorted(dict.fromkeys(name for row in rows for name in row), key="remarks".__eq__)
    text = io.StringIO()
    writer = csv.DictWriter(text, names)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
