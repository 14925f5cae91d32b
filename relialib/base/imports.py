"""Spares our own processes a slow import that they never use."""

import sys


def skip_address_grammar() -> None:
    """Keep jsonschema, which nbformat imports, from loading an optional grammar of web addresses.

    Building that grammar takes one to two seconds, and no notebook is checked against it. This changes the whole
    process, so only commands and their workers call it.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
