"""Numbers and a user's text, made fit for Markdown or a spreadsheet."""

import re
from collections.abc import Iterable
from typing import Any


def literal(text: object) -> str:
    """Return text, such as a user's file name, that Markdown will show as it is."""
    return re.sub(r"[\\`*_{}\[\]<>()#+\-!|~$&:@=]", lambda mark: f"&#{ord(mark[0])};", " ".join(str(text).split()))


def bullets(items: Iterable[str]) -> str:
    """Return texts, which may be a user's, as a Markdown list."""
    return "\n".join(f"- {literal(item)}" for item in items)


def number_text(value: float, digits: int = 3) -> str:
    """Return a number rounded to significant digits, with an exponent only where it is very large or small."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    return (
        f"{rounded:,.0f}" if 10 ** (digits - 1) <= abs(rounded) < 1e6 else f"{rounded:#.{digits}g}" if rounded else "0"
    )


def no_formula(cell: Any) -> Any:
    """Return a cell, with an apostrophe in front if it is text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell
