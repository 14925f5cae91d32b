"""From a class list to a class's folder: each student's notebooks, and the record of what each was given."""

import copy
import csv
import io
import math
import random
import re
import tomllib
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, Literal, Self

import nbformat
from nbformat import NotebookNode
from pydantic import BaseModel, ValidationError

from relialib.base.errors import InputError, naming
from relialib.base.files import DATA, read_text, write_whole
from relialib.course.classroom.cells import exercises_in, without_answers
from relialib.course.classroom.lab import write_new
from relialib.reporting.notebooks import course_notebooks, declared_parameters, has_tag, read_notebook

Student = dict[str, str]  # the cells of one row of the class list, by column
Parameters = dict[str, bool | int | float | str]
RECORD = "class.json"
DRAWS = 200  # tries at a set of values that no classmate has
# An id names a folder on any system, so it neither starts nor ends with a dot.
_ID = re.compile(r"\w([\w.@+-]{0,78}\w)?")


class ClassRecord(BaseModel):
    """Who is in a class, and the parameters of each notebook that each was given."""

    format: Literal[1] = 1
    students: dict[str, Student] = {}
    parameters: dict[str, dict[str, Parameters]] = {}  # by notebook, and then by student

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Return the record in a class's folder."""
        if not (folder / RECORD).exists():
            raise InputError(f"{folder} has no {RECORD}. Name the folder that `relialib handout` wrote.")
        try:
            return cls.model_validate_json(read_text(folder / RECORD))
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"]))
            raise InputError(f"{folder / RECORD} is damaged, or of a newer relialib: {where} {first['msg']}.") from None


def hand_out(class_list: Path, numbers: list[str], folder: Path) -> tuple[int, int]:
    """Write the handouts that a class's folder lacks, and return how many were written and how many kept."""
    students = read_class_list(class_list)
    record = ClassRecord.read(folder) if (folder / RECORD).exists() else ClassRecord()
    for newcomer in students.keys() - record.students.keys():
        if newcomer.lower() in map(str.lower, record.students):
            raise InputError(f"The id {newcomer!r} is in {folder} already, in other capitals.")
    record.students |= students
    masters = {}
    for path in course_notebooks(numbers):
        name = path.stem
        masters[name] = read_notebook(master_path(folder, name) if master_path(folder, name).exists() else path)
        if not exercises_in(masters[name]):
            raise InputError(f"{path.name} has no exercises to mark.")
        with naming(str(class_list)):
            _assign(record.parameters.setdefault(name, {}), students, name, declared_parameters(masters[name]))

    # Nothing is written until everything has been checked.
    for name, master in masters.items():
        write_whole(master_path(folder, name), nbformat.writes(master))
    write_whole(folder / RECORD, record.model_dump_json(indent=1))
    written = 0
    for name, student in product(masters, students):
        notebook = handout(masters[name], name, student, record.parameters[name][student])
        written += write_new(folder / "handouts" / student / f"{name}.ipynb", nbformat.writes(notebook).encode())
    return written, len(masters) * len(students) - written


def read_class_list(path: Path) -> dict[str, Student]:
    """Return the students of a CSV file by its column `id`. Ids are text, so 007 keeps its zeros."""
    text = read_text(path).lstrip("\ufeff\n")
    header = text.partition("\n")[0]
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=header.count), strict=True, skipinitialspace=True)
    try:  # Each row that is not empty is kept with the number of its line.
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not a CSV file ({error}).") from None
    names = rows[0][1] if rows else []
    columns = ["id" if name.lower() == "id" else name for name in names]
    if "id" not in columns:
        raise InputError(f"{path} needs a first line with a column named id. It starts with {header[:60]!r}.")
    if repeated := [name for name in columns if name and columns.count(name) > 1]:
        raise InputError(f"{path} has the column {repeated[0]!r} twice.")
    students: dict[str, Student] = {}
    for line, cells in rows[1:]:
        if len(cells) != len(columns):
            raise InputError(f"{path}, line {line}: {len(cells)} cells stand under {len(columns)} column names.")
        row = {name: cell for name, cell in zip(columns, cells, strict=True) if name}
        student = row.pop("id")
        if not _ID.fullmatch(student):
            raise InputError(f"{path}, line {line}: the id {student!r} cannot name a folder. Use letters and digits.")
        if student.lower() in map(str.lower, students):
            raise InputError(f"{path}, line {line}: the id {student!r} is there twice.")
        students[student] = row
    if not students:
        raise InputError(f"{path} lists no student.")
    return students


def master_path(folder: Path, name: str) -> Path:
    """Return where a class keeps a notebook with its solutions, so that an upgrade changes no question."""
    return folder / "masters" / f"{name}.ipynb"


def parameter_choices() -> dict[str, dict[str, list[Any]]]:
    """Return the values among which each notebook's parameters are drawn."""
    return tomllib.loads(read_text(DATA / "classroom.toml"))


def _assign(assigned: dict[str, Parameters], students: dict[str, Student], name: str, defaults: dict[str, Any]) -> None:
    """Add a notebook's parameters for each student who has none yet. A column of the class list overrides a draw."""
    choices = parameter_choices()[name]
    for student, row in students.items():
        cells = {column.lower(): text for column, text in row.items() if text}
        with naming(f"the student {student}"):
            listed = {key: _parsed(key, cells[key], default) for key, default in defaults.items() if key in cells}
        if student not in assigned:
            generator = random.Random(f"{name} {student}")
            draws = [{key: generator.choice(values) for key, values in choices.items()} | listed for _ in range(DRAWS)]
            assigned[student] = next((draw for draw in draws if draw not in assigned.values()), draws[0])
        for key, value in listed.items():
            if assigned[student].get(key, defaults[key]) != value:
                raise InputError(f"{student} was already handed {name} with another {key}. Use a new folder.")


def _parsed(key: str, text: str, default: object) -> bool | int | float | str:
    """Return a cell's text as a value of the same type as the parameter's default."""
    with suppress(KeyError, ValueError):
        if isinstance(default, bool):
            return {"true": True, "false": False}[text.lower()]
        if isinstance(default, int | str):
            return type(default)(text)
        if math.isfinite(float(text)):
            return float(text)
    raise InputError(f"The parameter {key} takes a value like {default!r}, not {text!r}.")


def handout(master: NotebookNode, name: str, student: str, parameters: Parameters) -> NotebookNode:
    """Return a student's copy of a notebook. Its metadata says whose it is, however the file is renamed."""
    notebook = with_parameters(without_answers(master), parameters)
    notebook.metadata["relialib"] = {"student": student, "notebook": name}
    notebook.cells[0].source += (
        f"\n\n> This copy belongs to `{student}`. Choose **Run ▸ Run All Cells** to see its figures. The settings in "
        "the next cell are your own, and your answers are marked with them, so put back any that you change."
    )
    return notebook


def with_parameters(notebook: NotebookNode, parameters: Parameters) -> NotebookNode:
    """Return a copy with other values in its parameters cell, and without the outputs of the old ones."""
    changed = copy.deepcopy(notebook)
    for cell in changed.cells:
        if has_tag(cell, "parameters"):
            cell.source = "\n".join(_with_value(line, parameters) for line in cell.source.splitlines())
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return changed


def _with_value(line: str, parameters: Parameters) -> str:
    """Return a line of the parameters cell with its new value, if it has one, and its comment."""
    key = line.partition(" = ")[0]
    _, mark, comment = line.partition("  # ")
    return f"{key} = {parameters[key]!r}{mark}{comment}" if key in parameters else line
