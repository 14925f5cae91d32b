"""A class's folder: each student's notebooks, and the record of what each was given."""

import copy
import csv
import io
import math
import random
import re
import tomllib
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

Student = dict[str, str]  # the cells of one row, by column
Parameters = dict[str, bool | int | float | str]
RECORD = "class.json"
DRAWS = 200  # tries at a set of values that no classmate has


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


def master_path(folder: Path, name: str) -> Path:
    """Return where a class keeps a notebook with its solutions, so that an upgrade changes no question."""
    return folder / "masters" / f"{name}.ipynb"


def parameter_choices() -> dict[str, dict[str, list[Any]]]:
    """Return the values among which each notebook's parameters are drawn."""
    return tomllib.loads(read_text(DATA / "classroom.toml"))


def hand_out(class_list: Path, numbers: list[str], folder: Path) -> tuple[int, int]:
    """Write the handouts that a class's folder lacks, and return how many were written and how many kept."""
    listed = read_class_list(class_list)
    record = ClassRecord.read(folder) if (folder / RECORD).exists() else ClassRecord()
    for new in listed.keys() - record.students.keys():
        if new.lower() in map(str.lower, record.students):
            raise InputError(f"The id {new!r} is in {folder} already, in other capitals.")
    record.students |= listed
    masters = {}
    for path in course_notebooks(numbers):
        kept = master_path(folder, path.stem)
        masters[path.stem] = master = read_notebook(kept if kept.exists() else path)
        if not exercises_in(master):
            raise InputError(f"{path.name} has no exercises to mark.")
        with naming(str(class_list)):
            _assign(record.parameters.setdefault(path.stem, {}), listed, path.stem, declared_parameters(master))
    for name, master in masters.items():
        write_whole(master_path(folder, name), nbformat.writes(master))
    write_whole(folder / RECORD, record.model_dump_json(indent=1))
    written = [
        write_new(
            folder / "handouts" / student / f"{name}.ipynb",
            nbformat.writes(handout(master, name, student, record.parameters[name][student])).encode(),
        )
        for name, master in masters.items()
        for student in listed
    ]
    return sum(written), len(written) - sum(written)


def _assign(given: dict[str, Parameters], students: dict[str, Student], name: str, defaults: dict[str, Any]) -> None:
    """Add the parameters of each student who has none yet. A column of the class list overrides a draw."""
    choices = parameter_choices()[name]
    for student, row in students.items():
        with naming(f"the student {student}"):
            cells = {column.lower(): text for column, text in row.items() if text}
            chosen = {key: _like(default, key, cells[key]) for key, default in defaults.items() if key in cells}
        if student not in given:
            draw = random.Random(f"{name} {student}")
            tries = [{key: draw.choice(values) for key, values in choices.items()} | chosen for _ in range(DRAWS)]
            given[student] = next((own for own in tries if own not in given.values()), tries[0])
        elif changed := [key for key, value in chosen.items() if given[student].get(key, defaults[key]) != value]:
            raise InputError(f"{student} was already handed {name} with another {changed[0]}. Use a new folder.")


def _like(default: object, key: str, text: str) -> bool | int | float | str:
    """Return a cell's text as a value of the default's kind."""
    try:
        if isinstance(default, bool):
            return {"true": True, "false": False}[text.lower()]
        if isinstance(default, int):
            return int(text)
        if isinstance(default, str):
            return text
        if math.isfinite(number := float(text)):
            return number
    except (KeyError, ValueError):
        pass
    raise InputError(f"The parameter {key} takes a value like {default!r}, not {text!r}.")


def with_parameters(notebook: NotebookNode, parameters: Parameters) -> NotebookNode:
    """Return a copy with other values in its parameters cell, and without the outputs of the old ones."""
    changed = copy.deepcopy(notebook)
    for cell in changed.cells:
        if has_tag(cell, "parameters"):
            cell.source = "\n".join(_with_value(line, parameters) for line in cell.source.splitlines())
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return changed


def _with_value(line: str, parameters: Parameters) -> str:
    key, (_, mark, comment) = line.partition(" = ")[0], line.partition("  # ")
    return f"{key} = {parameters[key]!r}{mark}{comment}" if key in parameters else line


def handout(master: NotebookNode, name: str, student: str, parameters: Parameters) -> NotebookNode:
    """Return a student's own notebook. Its metadata says whose it is, however the file is renamed."""
    notebook = with_parameters(without_answers(master), parameters)
    notebook.metadata["relialib"] = {"student": student, "notebook": name}
    notebook.cells[0].source += (
        f"\n\n> This copy belongs to `{student}`. Choose **Run ▸ Run All Cells** to see its figures. The settings in "
        "the next cell are your own, and your answers are marked with them, so put back any that you change."
    )
    return notebook


# An id names a folder on any system, so it neither starts nor ends with a dot.
_ID = re.compile(r"\w([\w.@+-]{0,78}\w)?")


def read_class_list(path: Path) -> dict[str, Student]:
    """Return each student's other columns by the id. Ids are text, so 007 keeps its zeros."""
    text = read_text(path).lstrip("\ufeff\n")
    header = text.partition("\n")[0]
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=header.count), strict=True, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not a CSV file ({error}).") from None
    columns = ["id" if name.lower() == "id" else name for name in rows[0][1]] if rows else []
    if "id" not in columns:
        raise InputError(f"{path} needs a first line with a column named id. It starts with {header[:60]!r}.")
    if repeated := [name for name in columns if name and columns.count(name) > 1]:
        raise InputError(f"{path} has the column {repeated[0]!r} twice.")
    students: dict[str, Student] = {}
    for line, cells in rows[1:]:
        if len(cells) != len(columns):
            raise InputError(f"{path}, line {line}: {len(cells)} cells stand under {len(columns)} column names.")
        student = {name: cell for name, cell in zip(columns, cells, strict=True) if name}
        own = student.pop("id")
        if not _ID.fullmatch(own):
            raise InputError(f"{path}, line {line}: the id {own!r} cannot name a folder. Use letters and digits.")
        if own.lower() in map(str.lower, students):
            raise InputError(f"{path}, line {line}: the id {own!r} is there twice.")
        students[own] = student
    if not students:
        raise InputError(f"{path} lists no student.")
    return students
