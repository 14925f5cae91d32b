"""Which column holds which channel."""

import re
from collections.abc import Collection, Mapping
from itertools import product

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.io.profiles.containers import Log, Table
from relialib.io.profiles.messages import abridged, column_option
from relialib.io.profiles.table.column_names import (
    BASIC_NAMES,
    NAMED,
    POSSIBLE,
    bare_words,
    is_plain_reading,
    is_weak_likeness,
    likelihood,
    looks_like,
    words,
)
from relialib.io.profiles.table.numerals import is_blank, split_number
from relialib.io.profiles.table.unit_columns import unit_in_rows
from relialib.io.profiles.table.units import written_unit
from relialib.mission.profile import FURTHER_CHANNELS, quantity_of

NO_COLUMN = "none"
_PHASE = re.compile(r"\b(phs|phase|ph) ?[abcuvw123]\b|\bl [123]\b|\bp ?(ac )?[123abc]$")
_TOTAL = re.compile(r"\b(tot|total|sum|summe|ges|gesamt)\b")
_VEHICLE = re.compile(r"\b(vehicle|engine|throttle|pedal|obd|odometer|iat|manifold)\b")
_LOADS = {"junction", "current", "torque", "vehicle_speed", "wind_speed"}
# A channel is not needed, and so may be left out if its column is in doubt, where one of these others is read.
_UNNEEDED_WITH = {"power": _LOADS, "irradiance": {*_LOADS, "power"}, "ambient": {"junction"}}


def choose_columns(
    table: Table, named: Mapping[str, str], wanted: Collection[str], times: list[int], log: Log
) -> dict[str, int]:
    """Return the position of each channel's column, refusing to choose between equally likely ones.

    The basic channels are always looked for. Further channels are read if the user has `named` their columns, if they
    are `wanted`, or if there is nothing else. Otherwise they are only noted. The columns in `times` are passed over.
    """
    chosen = {
        channel: find_column(table.names, name, f"the {channel}" if _is_of_part(channel) else "")
        for channel, name in named.items()
        if channel != "time" and name.lower() != NO_COLUMN
    }
    # A junction temperature makes every further channel needless, so none may spoil the reading.
    if wanted and "junction" not in chosen and ("junction" in named or not _candidates(table, "junction", {*times})):
        further = _further(table, named, taken={*times, *chosen.values()})
        chosen |= {channel: _only(table, channel, further[channel]) for channel in further if channel in wanted}
    for channel in BASIC_NAMES:
        if channel not in named:
            candidates = _candidates(table, channel, {*times, *chosen.values()}, log)
            if any(map(_is_of_part, named)):  # The other columns are of other parts, unless their names say otherwise.
                candidates = [column for column in candidates if _score(table, channel, column) > POSSIBLE]
            chosen |= _decide(table, channel, candidates, chosen, log)
    if {"power", "irradiance"} <= set(chosen) and "power" not in named and not table.origin.columns:
        _require_no_pressure(table, chosen["power"])
    further = _further(table, {*named, *chosen}, taken={*times, *chosen.values()})
    if chosen:
        log.unread |= {channel: table.names[columns[0]] for channel, columns in further.items()}
        return chosen
    if not further:
        raise InputError(
            f"No column is recognised as irradiance, ambient, power, junction or another channel. The columns are "
            f"{listing(table, range(len(table.names)))}. Name or number one with {column_option('CHANNEL')}."
        )
    return {channel: _only(table, channel, columns) for channel, columns in further.items()}


def find_column(names: list[str], wanted: str, flag: str = "") -> int:
    """Return the position of the one column that the user names. `flag` says where, if not in the `columns` option."""
    flag = flag or option("columns")
    columns = columns_called(names, wanted)
    if not columns:
        raise InputError(f"There is no column {wanted!r} for {flag}. {suggestion(wanted, names[:60])}")
    if len(columns) > 1:
        numbers = " or ".join(str(column + 1) for column in columns)
        raise InputError(f"Several columns are called {wanted!r}. Give {flag} the number instead: {numbers}.")
    return columns[0]


def columns_called(names: list[str], wanted: str) -> list[int]:
    """Return the positions of the columns that best fit a user's name, or a number from 1."""
    for simplify in (str.strip, words, bare_words):
        key = simplify(wanted)
        if columns := [column for column, name in enumerate(names) if key and simplify(name) == key]:
            return columns
    return [int(wanted) - 1] if wanted.isdecimal() and 1 <= int(wanted) <= len(names) else []


def listing(table: Table, positions: list[int] | range) -> str:
    """Return some columns as a message lists them."""
    return abridged([f"{column + 1} {table.names[column][:50]!r}" for column in positions], 30)


def _is_of_part(channel: str) -> bool:
    """Return whether a channel is that of one part, such as "loss of T1"."""
    return quantity_of(channel) != channel


def _score(table: Table, channel: str, column: int) -> int:
    """Return the `likelihood` that a table's column holds a channel."""
    return likelihood(channel, table.names[column], table.units[column])


def _candidates(table: Table, channel: str, taken: set[int], log: Log | None = None) -> list[int]:
    """Return the columns that suit a basic channel best, and equally well."""
    free = [column for column in range(len(table.names)) if column not in taken]
    for usual_name in table.origin.columns.get(channel, ()):
        if columns := [column for column in free if _is_spelling_of(usual_name, table.names[column])]:
            return columns
    weak = [column for column in free if is_weak_likeness(channel, table.names[column], table.units[column])]
    if weak and _is_of_vehicle(table):
        free = [column for column in free if column not in weak]
    scores = {column: _score(table, channel, column) for column in free}
    for column in free:  # A column of text is the last choice, and only by its name, so that its cells get a mention.
        if scores[column] and table.samples[column] and not any(map(split_number, table.samples[column])):
            scores[column] = 1 if scores[column] == NAMED else 0
    # A weather service's other columns, such as the direct irradiance, must not stand in for a missing one.
    lowest = NAMED - 1 if table.origin.columns else 1
    highest = max([lowest, *scores.values()])
    best = [column for column in free if scores[column] == highest]
    if table.origin.columns or not best:
        return best
    possible = [column for column in free if scores[column] or (channel == "ambient" and table.names[column] == "T")]
    if channel == "power":
        best = _total_before_phases(table, best, possible)
        if all(_may_be_flag(table, column) for column in best):  # The user must choose, if there is a choice.
            best = possible
    return _fullest(table, best, possible if highest <= POSSIBLE else best, log)


def _is_of_vehicle(table: Table) -> bool:
    """Return whether a table is a vehicle's log, by its speed or by words such as "engine"."""
    return any(_VEHICLE.search(words(name)) for name in table.names) or "vehicle_speed" in _further(table, (), ())


def _may_be_flag(table: Table, column: int) -> bool:
    """Return whether a column has no unit, and starts with ones or with ones and zeros."""
    cells = set(table.samples[column])
    has_unit = written_unit("power", table.names[column], table.units[column])
    return not has_unit and "1" in cells and cells <= {"0", "1"}


def _is_spelling_of(usual_name: str, name: str) -> bool:
    """Return whether a name is a weather service's usual one, whatever its spaces, case and brackets."""
    return words(usual_name).replace(" ", "") in (words(name).replace(" ", ""), bare_words(name).replace(" ", ""))


def _total_before_phases(table: Table, best: list[int], possible: list[int]) -> list[int]:
    """Return the columns of a total power, if there are any and one of the best columns is only a phase."""
    phases = {column for column in possible if _PHASE.search(bare_words(table.names[column]))}
    totals = [column for column in possible if column not in phases and _TOTAL.search(words(table.names[column]))]
    return totals if totals and phases.intersection(best) else best


def _fullest(table: Table, best: list[int], rivals: list[int], log: Log | None) -> list[int]:
    """Return the best columns, unless they are mostly empty and a rival is not."""
    filled = {column: sum(not is_blank(cell) for cell in table.samples[column]) for column in {*best, *rivals}}
    full = [column for column in rivals if filled[column] > max(filled.values()) / 2]
    kept = [column for column in best if column in full] or full or best
    sparse = [column for column in best if column not in kept]
    if log and sparse and len(kept) == 1:
        remedy = f"{option('columns')} names one"
        log.warnings.append(f"Passed over, as mostly empty: column {listing(table, sparse)}. {remedy}.")
    return kept


def _decide(table: Table, channel: str, candidates: list[int], chosen: Collection[str], log: Log) -> dict[str, int]:
    """Return a basic channel's column, or nothing if it has none, or if it has several and is not needed."""
    if not candidates:
        return {}
    if len(candidates) > 1 and _UNNEEDED_WITH.get(channel, set()).intersection(chosen):
        log.warnings.append(f"{_ambiguity(table, channel, candidates)} None was read.")
        return {}
    column = _only(table, channel, candidates)
    name = table.names[column]
    is_guess = _score(table, channel, column) <= POSSIBLE
    if not table.origin.columns and (is_guess or is_weak_likeness(channel, name, table.units[column])):
        if is_guess:
            log.guessed.add(channel)
        log.warnings.append(f"Column {name!r} is taken for the {channel}. {option('columns')} changes that.")
    return {channel: column}


def _only(table: Table, channel: str, candidates: list[int]) -> int:
    """Return a channel's one candidate, and refuse several."""
    if len(candidates) > 1:
        raise InputError(_ambiguity(table, channel, candidates))
    return candidates[0]


def _ambiguity(table: Table, channel: str, candidates: list[int]) -> str:
    """Return the message about columns that suit a channel equally well."""
    return (
        f"Several columns could be the {channel}: {listing(table, candidates)}. "
        f"Choose with {column_option(channel)}, or leave it out with {column_option(channel, NO_COLUMN)}."
    )


def _require_no_pressure(table: Table, power: int) -> None:
    """Refuse a bare "P" for the power in a table of weather."""
    name = table.names[power]
    if words(name) == "p" and not written_unit("power", name, table.units[power]):
        raise InputError(
            f"Column {name!r} could be a power or the air pressure. Give {column_option('power', name)}, "
            f"or {column_option('power', NO_COLUMN)} to start from the irradiance."
        )


def _further(table: Table, named: Collection[str], taken: Collection[int]) -> dict[str, list[int]]:
    """Return the columns that look like each further channel that is not named."""
    bare = [bare_words(name) for name in table.names]
    free = [column for column in range(len(bare)) if column not in taken and is_plain_reading(bare[column])]
    units = {column: table.units[column] or unit_in_rows(table, column) for column in free}
    candidates: dict[str, list[int]] = {}
    for channel, column in product(FURTHER_CHANNELS, free):
        if channel not in named and looks_like(channel, table.names[column], units[column], bare[column]):
            candidates.setdefault(channel, []).append(column)
    return candidates
