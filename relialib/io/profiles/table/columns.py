"""Which column holds which channel."""

import re
import unicodedata
from collections.abc import Collection, Mapping

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.table.column_names import looks_like
from relialib.io.profiles.table.numerals import is_blank, split_number
from relialib.io.profiles.table.units import find_unit, without_brackets, written_unit
from relialib.mission.profile import FURTHER_CHANNELS, quantity_of

NO_COLUMN = "none"
_TEMPERATURE = r"temp|\bt\b"
# Patterns over a name's words. For each channel: names that say so, names that may, and names that say otherwise.
_NAMES = {
    "junction": (
        r"junction|\bt ?v?j\b|\btv?j(?!an)|\bt ?junc|sperrschicht|\bchip ?temp|\bdie temp",
        "$^",
        r"\b(ref|limit|delta|swing)\b|\bd tj",
    ),
    "power": (
        r"power|leistung|\beffekt|puissance|potencia|potenza|vermogen|^p ?(ac|dc|out|load|el|pv|mp|grid)\b|^p$|^load$",
        r"^p\b|^(load|last)\b",
        r"factor|faktor|reactive|apparent|blind|schein|loss|verlust|limit|rated|nominal|setpoint|supply|temp|irrad",
    ),
    "irradiance": (
        r"\b(ghi|poa|gti|gpoa|ghor|swd|swdown|swin|ssrd|rsds|srad|glob ?(hor|inc))\b|irradia|insolation|pyrano"
        r"|^g( [hi])?$"
        r"|global ?(hor|rad|str|psp|cm|tilt|solar)|(ein|be|sol|ind)stra+h?l|(solar|short ?wave) ?(rad|in\b)"
        r"|\bsw (in|dwn|down)\b|plane of array",
        r"radiation|stra+h?l|^global$",
        r"\b(dni|dhi|bni|bhi|dif|dir|gb|gd|gr|uv\w*|ir|lw\w*|par|net|out|up|toa|etr|etrn|clrsky|cs)\b|direct|direkt"
        r"|diffus|beam|clear|reflect|upwell|long ?wave|terrestrial|infrared|illum|albedo|temp",
    ),
    "ambient": (
        r"ambient|\bt? ?amb\b|\bt ?(air|a|2 ?m)$|\bt ?air\b|air ?t(emp|c?\b)|temp\w* (air|2 m)\b|dry ?(bulb)? temp"
        r"|dry ?bulb|\btdry\b|(out(door|side)|luft|au(ss|s)en|ude) ?temp|temp\w* out|umgebung|omgivelse|^tt (tu|10)$",
        _TEMPERATURE,
        r"dew|wet|taupunkt|soil|ground|boden|modul|cell|panel|\bpv\b|\bbom\b|surface|sink|case|water|batt|inv(erter)?\b"
        r"|intern|logger|\bp ?temp|cpu|apparent|feel|chill|humid|\brh\b|pressure|wind|kuhl|motor|oil|junction|\btj\b",
    ),
}
_NOT_READINGS = re.compile(r"\b(flags?|qc|quality|status|source|uncert\w*|units|std|stdev|sd|accumulated|cumulative)\b")
# Temperatures within a converter. They are the ambient only under a name that says so.
_INSIDE = re.compile(
    r"\b(ntc|ptc|igbt|mosfet|fet|diode|chip|die|pcb|board|t ?c|t ?hs?)\b"
    r"|thermistor|base ?plate|coolant|winding|stator|rotor|transformer|trafo|capacitor|choke|inductor"
)
_PHASE = re.compile(r"\b(phs|phase|ph) ?[abcuvw123]\b|\bl [123]\b|\bp ?(ac )?[123abc]$")
_TOTAL = re.compile(r"\b(tot|total|sum|summe|ges|gesamt)\b")
_EXTREMES = re.compile(r"\b(min|max|minimum|maximum|peak)\b")
_INTERVAL_ENERGY = re.compile(r"energ|produ|consum|erzeug|verbrauch|forbrug")
_COUNTER = re.compile(r"total|today|daily|day|gesamt|tag|counter|meter|zahler")
_NAMED, _POSSIBLE = 4, 2  # likelihoods, one less for an extreme or an unknown unit
_LOADS = {"junction", "current", "torque", "vehicle_speed", "wind_speed"}
_UNNEEDED_WITH = {"power": _LOADS, "irradiance": {*_LOADS, "power"}, "ambient": {"junction"}}


def words(name: str) -> str:
    """Return a name as plain lower-case words: "AirTemp_2m" gives "air temp 2 m"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold().replace("å", "a").replace("ø", "o")
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", letters))


def likelihood(channel: str, name: str, below: str = "") -> int:
    """Return how well a column's name and unit suit a channel: 0 if not at all, up to 4."""
    says, may, otherwise = _NAMES[channel]
    text = written_unit(channel, name, below)
    unit = find_unit(channel, text)
    whole, bare = words(name), words(without_brackets(name))
    if unit:
        bare = bare.removesuffix(f" {words(text)}").removesuffix(" in")
    if re.search(otherwise, whole) or _NOT_READINGS.search(whole):
        return 0
    if text and not unit and any(find_unit(other, text) for other in _NAMES if len(text) > 1):
        return 0
    doubt = bool(_EXTREMES.search(bare) or (text and not unit))
    if re.search(says, bare) or re.search(says, whole):
        return _NAMED - doubt
    if channel == "ambient" and _INSIDE.search(bare):
        return 0
    if unit and unit.energy and channel == "power":
        return int(bool(_INTERVAL_ENERGY.search(bare)) and not _COUNTER.search(bare))
    # A last letter, as in "phase C", does not make a column a temperature.
    by_unit = unit and not unit.energy and (len(text) > 1 or text == below or not without_brackets(name).endswith(text))
    if channel != "junction" and (by_unit or (re.search(may, bare) and (unit or bare != "t"))):
        return _POSSIBLE - doubt
    return 0


def columns_called(names: list[str], wanted: str) -> list[int]:
    """Return the positions of the columns that best fit a user's name, or a number from 1."""
    for form in (str.strip, words, lambda name: words(without_brackets(name))):
        if found := [at for at, name in enumerate(names) if form(wanted) and form(name) == form(wanted)]:
            return found
    return [int(wanted) - 1] if wanted.isdecimal() and 1 <= int(wanted) <= len(names) else []


def find_column(names: list[str], wanted: str, flag: str = "") -> int:
    """Return the position of the one column that the user names."""
    flag = flag or option("columns")
    if not (found := columns_called(names, wanted)):
        raise InputError(f"There is no column {wanted!r} for {flag}. {suggestion(wanted, names[:60])}")
    if len(found) > 1:
        numbers = " or ".join(str(at + 1) for at in found)
        raise InputError(f"Several columns are called {wanted!r}. Give {flag} the number instead: {numbers}.")
    return found[0]


def listing(table: Table, positions: list[int] | range) -> str:
    """Return some columns as a message lists them."""
    shown = ", ".join(f"{at + 1} {table.names[at][:50]!r}" for at in positions[:30])
    return shown + (", ..." if len(positions) > 30 else "")


def _candidates(table: Table, channel: str, taken: set[int], log: Log | None = None) -> list[int]:
    if table.origin.columns:
        keys = [words(name).replace(" ", "") for name in table.names]
        bare = [words(without_brackets(name)).replace(" ", "") for name in table.names]
        for usual in table.origin.columns.get(channel, ()):
            key = words(usual).replace(" ", "")
            if found := [at for at in range(len(keys)) if key in (keys[at], bare[at]) and at not in taken]:
                return found
    scores = {at: likelihood(channel, name, table.units[at]) for at, name in enumerate(table.names) if at not in taken}
    for at in scores:  # A column of text is the last choice, and only by its name, so that its cells get a mention.
        if scores[at] and table.samples[at] and not any(map(split_number, table.samples[at])):
            scores[at] = int(scores[at] == _NAMED)
    # A weather service's other columns, such as the direct irradiance, must not stand in for a missing one.
    best = max([_NAMED - 1 if table.origin.columns else 1, *scores.values()])
    found = [at for at, score in scores.items() if score == best]
    if table.origin.columns or not found:
        return found
    possible = [at for at, score in scores.items() if score or (channel == "ambient" and table.names[at] == "T")]
    if channel == "power" and any(_PHASE.search(words(without_brackets(table.names[at]))) for at in found):
        wholes = [at for at in possible if not _PHASE.search(words(without_brackets(table.names[at])))]
        totals = [at for at in wholes if _TOTAL.search(words(table.names[at]))]
        found = totals or found
    return _fullest(table, found, possible if best <= _POSSIBLE else found, log)


def _fullest(table: Table, found: list[int], rivals: list[int], log: Log | None) -> list[int]:
    """Return the columns found, unless they are mostly empty and a rival is not."""
    if len(rivals) < 2:
        return found
    filled = {at: sum(not is_blank(cell) for cell in table.samples[at]) for at in {*found, *rivals}}
    full = [at for at in rivals if 2 * filled[at] > max(filled.values())]
    kept = [at for at in found if at in full] or full or found
    if log and len(kept) == 1 and (sparse := [at for at in found if at not in kept]):
        log.warnings.append(
            f"Passed over, as mostly empty: column {listing(table, sparse)}. {option('columns')} names one."
        )
    return kept


def _further(table: Table, named: Collection[str], taken: Collection[int]) -> dict[str, list[int]]:
    """Return the columns that look like each further channel that is not named."""
    bare = {at: words(without_brackets(name)) for at, name in enumerate(table.names) if at not in taken}
    bare = {at: own for at, own in bare.items() if not _NOT_READINGS.search(own) and not _EXTREMES.search(own)}
    found = {
        channel: [at for at, own in bare.items() if looks_like(channel, table.names[at], table.units[at], own)]
        for channel in FURTHER_CHANNELS
        if channel not in named
    }
    return {channel: positions for channel, positions in found.items() if positions}


def _doubt(table: Table, channel: str, found: list[int]) -> str:
    return (
        f"Several columns could be the {channel}: {listing(table, found)}. "
        f"Choose with {option('columns', 'NAME', key=channel)}, "
        f"or leave it out with {option('columns', NO_COLUMN, key=channel)}."
    )


def _only(table: Table, found: Mapping[str, list[int]], wanted: Collection[str]) -> dict[str, int]:
    for channel in found:
        if channel in wanted and len(found[channel]) > 1:
            raise InputError(_doubt(table, channel, found[channel]))
    return {channel: positions[0] for channel, positions in found.items() if channel in wanted}


def choose_columns(
    table: Table, named: Mapping[str, str], wanted: Collection[str], times: list[int], log: Log
) -> dict[str, int]:
    """Return the position of each channel's column, refusing to choose between equally likely ones.

    Further channels are read if they are named or wanted, or if there is nothing else. Otherwise they are only noted.
    """
    chosen = {
        channel: find_column(table.names, name, "" if quantity_of(channel) == channel else f"the {channel}")
        for channel, name in named.items()
        if channel != "time" and name.lower() != NO_COLUMN
    }
    # A junction temperature makes every further channel needless, so none may spoil the reading.
    if wanted and "junction" not in chosen and ("junction" in named or not _candidates(table, "junction", {*times})):
        chosen |= _only(table, _further(table, named, {*times, *chosen.values()}), wanted)
    by_parts = any(quantity_of(channel) != channel for channel in named)
    for channel in [channel for channel in _NAMES if channel not in named]:
        found = _candidates(table, channel, {*times, *chosen.values()}, log)
        if by_parts:  # The other columns are those of further parts, unless their names say otherwise.
            found = [at for at in found if likelihood(channel, table.names[at], table.units[at]) > _POSSIBLE]
        if len(found) == 1:
            at = chosen[channel] = found[0]
            if not table.origin.columns and likelihood(channel, table.names[at], table.units[at]) <= _POSSIBLE:
                log.guessed.add(channel)
                log.warnings.append(
                    f"Column {table.names[at]!r} is taken for the {channel}. {option('columns')} changes that."
                )
        elif found:
            doubt = _doubt(table, channel, found)
            if not _UNNEEDED_WITH.get(channel, set()) & set(chosen):
                raise InputError(doubt)
            log.warnings.append(f"{doubt} None was read.")
    if {"power", "irradiance"} <= set(chosen) and "power" not in named and not table.origin.columns:
        name, below = table.names[chosen["power"]], table.units[chosen["power"]]
        if words(name) == "p" and not written_unit("power", name, below):
            raise InputError(
                f"Column {name!r} could be a power or the air pressure. "
                f"Give {option('columns', name, key='power')}, "
                f"or {option('columns', NO_COLUMN, key='power')} to start from the irradiance."
            )
    others = _further(table, {*named, *chosen}, {*times, *chosen.values()})
    if chosen:
        log.unread |= {channel: table.names[positions[0]] for channel, positions in others.items()}
    elif not (chosen := _only(table, others, others)):
        raise InputError(
            f"No column is recognised as irradiance, ambient, power, junction or another channel. The columns are "
            f"{listing(table, range(len(table.names)))}. "
            f"Name or number one with {option('columns', 'NAME', key='CHANNEL')}."
        )
    return chosen
