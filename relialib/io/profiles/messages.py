"""Phrases that the reader's messages share."""

from collections.abc import Sequence

from relialib.base.options import option


def counted(number: float, noun: str) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def abridged(texts: Sequence[str], most: int) -> str:
    """Return the first few texts with commas between them, and "..." if there are more."""
    return ", ".join(texts[:most]) + (", ..." if len(texts) > most else "")


def column_option(channel: str, name: str = "NAME") -> str:
    """Return how the user names a channel's column."""
    return option("columns", name, key=channel)


def gaps_advice() -> str:
    """Return the sentence that tells how to say what a log's gaps mean."""
    return (
        f"If the log is written only on change, give {option('gaps', 'hold')}; "
        f"if the converter stood still in the gaps, {option('gaps', 'zero')}."
    )


def unit_option(channel: str, unit: str = "UNIT") -> str:
    """Return how the user gives a channel's unit."""
    return option("units", unit, key=channel)
