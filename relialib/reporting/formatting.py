"""Numbers and a user's text, made fit for Markdown, a web page or a spreadsheet."""

import re
from collections.abc import Iterable
from typing import Any

from relialib.base.units import round_significant


def literal(text: object) -> str:
    """Return text, such as a user's file name, that Markdown will show as it is.

    Parameters
    ----------
    text : object
        Anything that `str` takes.

    Returns
    -------
    str
        The text on one line, with each character that Markdown could act on written as an HTML entity.

    Examples
    --------
    >>> literal("my_log.csv")
    'my&#95;log.csv'
    """
    one_line = " ".join(str(text).split())
    return re.sub(r"[\\`*_{}\[\]<>()#+\-!|~$&:@=]", lambda mark: f"&#{ord(mark[0])};", one_line)


def bullets(items: Iterable[str]) -> str:
    """Return texts as a Markdown list.

    Parameters
    ----------
    items : iterable of str
        The texts. They pass through `literal`, so they may be a user's.

    Returns
    -------
    str
        A line for each text. It is empty if there are none.

    Examples
    --------
    >>> print(bullets(["The profile is short.", "It has a gap."]))
    - The profile is short.
    - It has a gap.
    """
    return "\n".join(f"- {literal(item)}" for item in items)


def number_text(value: float, digits: int = 3) -> str:
    """Return a number rounded to significant digits, with an exponent only where it is very large or small.

    Parameters
    ----------
    value : float
        The number.
    digits : int, optional
        How many significant digits to keep.

    Returns
    -------
    str

    Examples
    --------
    >>> number_text(23.456), number_text(73535.8), number_text(2.29e-5, 2)
    ('23.5', '73,500', '2.3e-05')
    """
    rounded = round_significant(value, digits)
    if 10 ** (digits - 1) <= abs(rounded) < 1e6:
        return f"{rounded:,.0f}"
    return "0" if rounded == 0 else f"{rounded:#.{digits}g}"


def no_formula(cell: Any) -> Any:
    """Return a cell of a CSV file, with an apostrophe in front if a spreadsheet would run it as a formula."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell


def table_html(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """Return a table that scrolls sideways if it is too wide. Its heads and cells are HTML already."""
    lines = ["".join(f"<th>{head}</th>" for head in heads)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return '<div class="wide"><table>' + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table></div>"
