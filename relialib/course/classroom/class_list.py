"""A lecturer's list of students: a CSV file with a column `id`."""

import csv
import io
import re
from pathlib import Path

from relialib.base.errors import InputError
from relialib.base.files import read_text

Student = dict[str, str]  # the cells of one row, by column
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
