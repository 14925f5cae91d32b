"""From a class list to a class's folder: each student's notebooks, and the record of what each was given."""

import ast
import copy
import math
import random
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, Self

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from pydantic import BaseModel, ValidationError

from relialib.base.errors import InputError, naming
from relialib.base.files import read_text, write_whole
from relialib.course.classroom.cells import without_answers
from relialib.course.classroom.class_list import Student, read_class_list
from relialib.course.classroom.lab import beside_the_manual, write_new
from relialib.course.classroom.masters import FILES, choices_for, choose_masters, master_path
from relialib.course.manual import manual_files
from relialib.reporting.notebooks import KERNEL_SPEC, declared_parameters, has_tag

Parameters = dict[str, bool | int | float | str]
RECORD = "class.json"
DRAWS = 200  # tries at a set of values that no classmate has
OWNER_MARK = "This copy belongs to"  # The student's id follows, in backticks.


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


def hand_out(class_list: Path, numbers: list[str], folder: Path, *, encoding: str | None = None) -> tuple[int, int]:
    """Write the handouts that a class's folder lacks, and return how many were written and how many kept.

    Each of `numbers` is a number of the course, or the path of a notebook. `encoding` is that of the class list.
    """
    students = read_class_list(class_list, encoding)
    record = ClassRecord.read(folder) if (folder / RECORD).exists() else ClassRecord()
    for newcomer in students.keys() - record.students.keys():
        if newcomer.lower() in map(str.lower, record.students):
            raise InputError(f"The id {newcomer!r} is in {folder} already, in other capitals.")
    record.students |= students
    masters = choose_masters(numbers, folder)
    for name, master in masters.items():
        with naming(str(class_list)):
            _assign(record.parameters.setdefault(name, {}), students, name, master)

    # Nothing is written until everything has been checked.
    for name, master in masters.items():
        write_whole(master_path(folder, name), nbformat.writes(master))
    write_whole(folder / RECORD, record.model_dump_json(indent=1))
    written = 0
    for name, master in masters.items():
        files = _files_for(master, folder)
        for student in students:
            place = folder / "handouts" / student
            notebook = handout(master, name, student, record.parameters[name][student])
            written += write_new(place / f"{name}.ipynb", beside_the_manual(nbformat.writes(notebook).encode()))
            for path, content in files.items():
                write_new(place / path, content)
    return written, len(masters) * len(students) - written


def _files_for(master: NotebookNode, folder: Path) -> dict[str, bytes]:
    """Return what goes with a notebook, by its path: the manual's pages that it links to, and the class's data."""
    text = beside_the_manual("\n".join(cell.source for cell in master.cells).encode()).decode()
    files = {path: content for path, content in manual_files(".ipynb").items() if f"]({path}" in text}
    for path in filter(Path.is_file, (folder / FILES).rglob("*")):
        files[path.relative_to(folder / FILES).as_posix()] = path.read_bytes()
    return files


def _assign(assigned: dict[str, Parameters], students: dict[str, Student], name: str, master: NotebookNode) -> None:
    """Add a notebook's parameters for each student who has none yet. A column of the class list overrides a draw."""
    defaults = declared_parameters(master)
    choices = choices_for(name, master)
    for student, row in students.items():
        cells = {_as_parameter(column, defaults): text for column, text in row.items() if text}
        with naming(f"the student {student}"):
            listed = {key: _parsed(key, cells[key.lower()], defaults[key]) for key in defaults if key.lower() in cells}
        if student not in assigned:
            generator = random.Random(f"{name} {student}")
            draws = [{key: generator.choice(values) for key, values in choices.items()} | listed for _ in range(DRAWS)]
            assigned[student] = next((draw for draw in draws if draw not in assigned.values()), draws[0])
        for key, value in listed.items():
            if assigned[student].get(key, defaults[key]) != value:
                raise InputError(f"{student} was already handed {name} with another {key}. Use a new folder.")


def _as_parameter(column: str, parameters: Iterable[str]) -> str:
    """Return a column's name as a parameter is spelt, so that "Array Power" is array_power. A unit is not converted."""
    name, *unit = re.split(r"\s*[(\[]", column, maxsplit=1)
    spelt = re.sub(r"[\s-]+", "_", name.lower())
    if unit and spelt in map(str.lower, parameters):
        raise InputError(f"Name the column {column!r} just {spelt}, and give its values in the notebook's own unit.")
    return spelt


def _parsed(key: str, text: str, default: Any) -> bool | int | float | str:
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
    notebook.metadata["kernelspec"] = KERNEL_SPEC
    if notebook.cells[0].cell_type != "markdown":
        notebook.cells.insert(0, new_markdown_cell(id="owner"))
    notebook.cells[0].source += f"\n\n> {OWNER_MARK} `{student}`. Choose **Run ▸ Run All Cells** to see its figures."
    if parameters:
        notebook.cells[
            0
        ].source += (
            " The settings below are your own, and your answers are marked with them, so put back any that you change."
        )
    return notebook


def with_parameters(notebook: NotebookNode, parameters: Parameters) -> NotebookNode:
    """Return a copy with other values in its parameters cell, and without the outputs of the old ones."""
    changed = copy.deepcopy(notebook)
    for cell in changed.cells:
        if has_tag(cell, "parameters"):
            cell.source = _with_values(cell.source, parameters)
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return changed


def _with_values(source: str, parameters: Parameters) -> str:
    """Return the code of a parameters cell with new values, and with its comments."""
    lines = source.encode().split(b"\n")  # Python counts its columns in bytes.
    for statement in reversed(ast.parse(source).body):
        if isinstance(statement, ast.Assign) and (key := ast.unparse(statement.targets[0])) in parameters:
            value = statement.value
            first, last = value.lineno - 1, (value.end_lineno or value.lineno) - 1
            before, after = lines[first][: value.col_offset], lines[last][value.end_col_offset :]
            lines[first : last + 1] = [before + repr(parameters[key]).encode() + after]
    return b"\n".join(lines).decode()
