"""A class list, and other CSV files that a spreadsheet has saved."""

import csv
import io
import re
import unicodedata
from pathlib import Path

from relialib.base.encodings import require_encoding, text_encoding
from relialib.base.errors import InputError
from relialib.base.files import LARGEST_SMALL_FILE, naming_failures, read_text
from relialib.base.options import option

Student = dict[str, str]  # the cells of one row of the class list, by column
_SEPARATORS = "\t;,"
# An id names a folder on any system, so it neither starts nor ends with a dot.
_ID = re.compile(r"\w([\w.@+-]{0,78}\w)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # 1.800 is 1800 to many spreadsheets that save with semicolons.
_SUMMARY = re.compile(r"(?i)((grand |sub ?)?totals?|sum(me)?|count|mean|average|gesamt|i alt)( students)?\W*(\W\d+)?")


def read_class_list(path: Path, encoding: str | None = None) -> dict[str, Student]:
    """Return the students of a CSV file by its column `id`. Ids are text, so 007 keeps its zeros."""
    separator, rows = read_rows(path, _encoding_of(path, encoding), skip_titles=True)
    (_, names), *others = rows.items()
    columns = ["id" if name.lower() == "id" else name for name in names]
    if repeated := [name for name in columns if name and columns.count(name) > 1]:
        raise InputError(f"{path} has the column {repeated[0]!r} twice.")
    students: dict[str, Student] = {}
    for line, cells in others:
        if cells == names or not _may_be_student(cells, columns.index("id")):
            print(f"{path}, line {line} is no student, and is left out: {' '.join(filter(None, cells))}", flush=True)
            continue
        if len(cells) != len(columns):
            raise InputError(f"{path}, line {line}: {len(cells)} cells stand under {len(columns)} column names.")
        row = {name: _plain(cell) for name, cell in zip(columns, cells, strict=True) if name}
        student = row.pop("id")
        if not _ID.fullmatch(student):
            raise InputError(f"{path}, line {line}: the id {student!r} cannot name a folder. Use letters and digits.")
        if student.lower() in map(str.lower, students):
            raise InputError(f"{path}, line {line}: the id {student!r} is there twice.")
        students[student] = row
    if not students:
        raise InputError(f"{path} lists no student.")
    grouped = [cell for row in students.values() for cell in row.values() if _GROUPED.fullmatch(cell)]
    if grouped and separator != ",":
        print(f"{path}: a parameter takes the point in {grouped[0]} for a decimal mark, not for thousands.", flush=True)
    return students


def read_rows(
    path: Path, encoding: str | None = None, *, skip_titles: bool = False
) -> tuple[str, dict[int, list[str]]]:
    """Return a table's separator, and each row that is not empty by its line's number. The first names a column id.

    `skip_titles` passes over the lines above that row. A file that will be written again must have none to lose.
    """
    lines = read_text(path, encoding=encoding).lstrip("\ufeff").split("\n")
    filled = [number for number, line in enumerate(lines) if line.strip(f" {_SEPARATORS}")]
    headers = [number for number in filled if any(_has_id(lines[number], mark) for mark in _SEPARATORS)]
    if not headers or (headers[0] != filled[0] and not skip_titles):
        wanted = "a line" if skip_titles else "a first line"
        start = lines[filled[0]][:60] if filled else ""
        raise InputError(f"{path} needs {wanted} with a column named id. It starts with {start!r}.")
    header = lines[headers[0]]
    unquoted = re.sub(r'"[^"]*"', "", header)
    separator = max(_SEPARATORS, key=lambda mark: (_has_id(header, mark), unquoted.count(mark), mark == ","))
    text = "\n" * headers[0] + "\n".join(lines[headers[0] :])  # Empty lines keep the others' numbers.
    reader = csv.reader(io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=True)
    rows = {}
    try:
        for row in reader:
            if "".join(row).strip():
                rows[reader.line_num] = [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not a CSV file ({error}).") from None
    if "id" not in map(str.lower, next(iter(rows.values()), [])):
        raise InputError(f"{path} needs a column named id. Its header is {header[:60]!r}.")
    return separator, rows


def _may_be_student(cells: list[str], id_column: int) -> bool:
    """Return whether a row is more than a total, or a line of dashes."""
    filled = [cell for cell in cells if re.search(r"\w", cell)]
    if not filled:
        return False
    if re.search(r"(?i)total", filled[0]) and _SUMMARY.fullmatch(filled[0]):
        return False
    # Any other such word may be a student's name beside her id, or her id beside her name.
    has_other_id = cells[id_column : id_column + 1] not in ([], [""], filled[:1])
    has_words = any(re.search(r"[^\W\d]", cell) for cell in filled[1:])
    return has_other_id or has_words or not _SUMMARY.fullmatch(filled[0])


def _plain(cell: str) -> str:
    """Return a cell without what a copy from a web page or a Mac adds: no-break spaces and separate accents."""
    return unicodedata.normalize("NFC", cell).replace("\xa0", " ").replace("\0", "")


def _encoding_of(path: Path, named: str | None) -> str | None:
    """Return the encoding to read a list in. Unicode shows itself, but code pages look alike in a list of names."""
    with naming_failures(path, "read"), path.open("rb") as file:
        guess = text_encoding(file.read(LARGEST_SMALL_FILE))
    if named:
        require_encoding(named)
    if guess.startswith("utf"):
        return None
    if not named:
        advice = f"If a name comes out wrong, run this again with its encoding, such as {option('encoding', 'cp1250')}."
        print(f"{path} is not Unicode, and is read as {guess}. {advice}", flush=True)
    return named


def _has_id(header: str, separator: str) -> bool:
    return "id" in [name.strip(' "').lower() for name in header.split(separator)]
