"""Which cells of an xlsx sheet are in percent format. Such a cell stores 0.9 and shows 90 %; calamine gives 0.9."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from xml.etree.ElementTree import Element, fromstring, iterparse

_BUILT_IN = {"9", "10"}  # the numbers of the formats 0% and 0.00%
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # In these parts of a format, a percent sign scales nothing.


def percent_rows(content: bytes, sheet_name: str) -> dict[int, set[int]]:
    """Return the rows of each column's cells in percent format. Both count from 0."""
    rows: dict[int, set[int]] = defaultdict(set)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        styles = _percent_styles(_part(archive, "xl/styles.xml"))
        if not styles:  # Most workbooks have none, and are not read a second time.
            return {}
        with archive.open(_member(archive, _sheet_path(archive, sheet_name))) as sheet:
            row = -1
            for _, element in iterparse(sheet):
                if element.tag.rpartition("}")[2] != "row":
                    continue
                row = int(element.get("r", row + 2)) - 1  # Without a reference, a row or cell follows the last.
                column = -1
                for cell in element:
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = column_number(letters) - 1 if letters else column + 1
                    if cell.get("s", "0") in styles:
                        rows[column].add(row)
                element.clear()
    return dict(rows)


def column_number(letters: str) -> int:
    """Return the number of a column such as "AB", from 1."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _percent_styles(styles: Element) -> set[str]:
    """Return the numbers of the cell styles that show a percentage."""
    formats = set(_BUILT_IN)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in _LITERAL.sub("", custom.get("formatCode", "")):
            formats.add(custom.get("numFmtId", ""))
    cell_styles = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(number) for number, style in enumerate(cell_styles) if style.get("numFmtId") in formats}


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str:
    """Return where in the archive a sheet is."""
    sheets = {sheet.get("name"): sheet for sheet in _part(archive, "xl/workbook.xml").iterfind(".//{*}sheet")}
    references = {key.rpartition("}")[2]: value for key, value in sheets[name].attrib.items()}
    targets = {link.get("Id"): link.get("Target", "") for link in _part(archive, "xl/_rels/workbook.xml.rels")}
    return posixpath.normpath(posixpath.join("xl", targets[references["id"]])).lstrip("/")


def _part(archive: zipfile.ZipFile, path: str) -> Element:
    """Return a small XML file of the archive, or an empty element if there is none."""
    member = _member(archive, path)
    return fromstring(archive.read(member)) if member else Element("none")


def _member(archive: zipfile.ZipFile, path: str) -> str:
    """Return a path as the archive spells it, or nothing."""
    return next((name for name in archive.namelist() if name.lower().replace("\\", "/") == path.lower()), "")
