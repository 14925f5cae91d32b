"""Text for a CSV file that people will open in a spreadsheet."""

import re
from typing import Any


def no_formula(cell: Any) -> Any:
    """Return a cell, with an apostrophe in front if it is text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell
