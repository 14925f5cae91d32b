"""How a message names an option: as a flag while a command runs, and otherwise as Python's argument."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

# An environment variable, so that the kernels and workers which a command starts name flags too.
_IN_COMMAND = "RELIALIB_IN_COMMAND"
_SINGULAR_FLAGS = {"columns": "column", "units": "unit"}


@contextmanager
def naming_flags() -> Iterator[None]:
    """Let the messages that are made within this block name the command's flags."""
    before = os.environ.get(_IN_COMMAND, "")
    os.environ[_IN_COMMAND] = "1"
    try:
        yield
    finally:
        os.environ[_IN_COMMAND] = before


def spelled(*, python: str, command: str) -> str:
    """Return the text for a caller in Python, or the one for the user of a command."""
    return command if os.environ.get(_IN_COMMAND) else python


def option(argument: str, value: str = "", *, key: str = "") -> str:
    """Return how to give an argument, with a value or a PLACEHOLDER, and with a key if it takes a dictionary.

    Examples
    --------
    >>> print(option("columns", "none", key="ambient"))
    columns={"ambient": "none"}
    >>> with naming_flags():
    ...     print(option("columns", "none", key="ambient"))
    --column ambient=none
    """
    flag = "--" + _SINGULAR_FLAGS.get(argument, argument).replace("_", "-")
    if key:
        return spelled(python=f"{argument}={{{_quoted(key)}: {_quoted(value)}}}", command=f"{flag} {key}={value}")
    if value:
        return spelled(python=f"{argument}={_quoted(value)}", command=f"{flag} {value}")
    return spelled(python=f"`{argument}`", command=flag)


def _quoted(text: str) -> str:
    is_placeholder = text in ("CHANNEL", "COLUMN", "NAME", "NUMBER", "SECONDS", "UNIT", "VALUE")
    return text if is_placeholder else f'"{text}"'
