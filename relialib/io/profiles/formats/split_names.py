"""Names that hold a comma, in a table that commas part. Left split, they would move the names after them along."""

import re
from collections.abc import Collection
from itertools import accumulate

from relialib.base.errors import InputError
from relialib.io.profiles.messages import column_option

# The names of last columns that most rows leave out.
_OFTEN_EMPTY = re.compile(r"[ck]omment|remark|bemerk|note|event|mark|flag|alarm|error|status|message", re.IGNORECASE)


def whole_names(cells: list[str], line: str, width: int) -> list[str]:
    """Return a line's cells with "V(a,b)" in one, and "Power, total" too if that makes them as many as `width`."""
    names = _joined_within_brackets(cells)
    if len(names) > width and '"' not in line:
        unspaced = [name.strip() for name in re.split(",(?! )", line.rstrip(", "))]
        return unspaced if len(unspaced) == width else names
    return names


def doubts_of_spare_names(names: list[str], width: int, row: int, wanted: Collection[str]) -> tuple[str, ...]:
    """Refuse a header with more names than the data's `width`. If the user counts the columns, return a warning."""
    if all(_OFTEN_EMPTY.search(name) for name in names[width:] if name):
        return ()
    problem = f"The header in row {row} has {len(names)} names, but the rows have {width} cells."
    if any(map(str.isdecimal, wanted)):
        return (f"{problem} If a name holds a comma, the names and units after it are those of other columns.",)
    raise InputError(
        f"{problem} Put quotation marks around a name that holds a comma, delete names without a column, "
        f"or count the columns with {column_option('CHANNEL', 'NUMBER')}."
    )


def _joined_within_brackets(cells: list[str]) -> list[str]:
    """Return cells that were split at commas, with those joined again that a pair of brackets spans."""
    opened = [len(re.findall(r"[(\[{]", cell)) - len(re.findall(r"[)\]}]", cell)) for cell in cells]
    joined = []
    start = 0
    while start < len(cells):
        depths = enumerate(accumulate(opened[start:]), start + 1)
        end = next((after for after, depth in depths if depth <= 0), start + 1)
        joined.append(",".join(cells[start:end]))
        start = end
    return joined
