"""Units that a file states above its table."""

import re
from collections.abc import Sequence

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.io.profiles.table.units import FOREIGN, find_unit

_LEAD = r"[\W_]*(?:(?:col(?:umn)?|spalte)?\W*\d+\W+)?(?:units? (?:of|for) )?"  # such as "# 3. "
_FOR_ALL = r"[\W_]*(?:all )?(?:units?|einheit(?:en)?|enhed|(?:values|data|werte)(?: are)?(?= in\b))\b"
# What follows the name in a setting, such as "Time step: 0.1 s" or "Power (kW): 5".
_SETTING = re.compile(
    r"^\s*(step|base|limit|resolution|accuracy|range|rat|max|min|interval|zone|offset|per\b|scale|constant|factor)"
    r"|[)\]]\s*[:=]?\s*[-+]?[\d.,]+\s*$",
    re.IGNORECASE,
)


def stated_unit(channel: str, name: str, lines: Sequence[str]) -> str:
    """Return the unit on the line that starts with a column's name, or else on one about every column."""
    own = f"{_LEAD}{re.escape(name)}(?![\\w-])"
    for start in (own, _FOR_ALL):
        rests = [line[found.end() :] for line in lines if (found := re.match(start, line, re.IGNORECASE))]
        units = [
            unit for rest in rests if not _SETTING.search(rest) and (unit := _unit_in(channel, rest, start == own))
        ]
        if len({find_unit(channel, unit) for unit in units}) > 1:
            raise InputError(
                f"The lines above the table give column {name!r} the units {' and '.join(dict.fromkeys(units))}. "
                f"Give {option('units', 'UNIT', key=channel)}."
            )
        if units:
            return units[0]
    return ""


def _unit_in(channel: str, text: str, own: bool) -> str:
    """Return the unit in brackets, after "in" or after a colon. An unknown one counts only on the column's own line."""
    pieces = [*re.findall(r"[(\[]([^()\[\]]*)[)\]]", text), text, *re.split(r"[:=;,]\s|\bin\b|\bunits?\b", text)[1:]]
    pieces = [re.sub(r"^[\s:=]*(in |units?\W+)?|[\s.;,]*$", "", piece) for piece in pieces]
    # A number in front makes it a quantity, such as a rating of 10 kW, except as "in 0.1 °C" or "(0.1 °C)".
    scaled = not own or re.search(r"(?i)(\b(in|units?( of)?)\W+|[(\[])(0[.,]|1/)", text)
    known = [piece for piece in pieces if piece and (scaled or not piece[0].isdigit()) and find_unit(channel, piece)]
    return next(iter(known + [piece for piece in pieces if own and piece.lower() in FOREIGN]), "")
