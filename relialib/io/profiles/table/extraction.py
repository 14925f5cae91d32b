"""From a table's cells to readings in our units."""

from dataclasses import replace
from functools import reduce

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option, spelled
from relialib.io.profiles.clock.rival_times import time_columns_like
from relialib.io.profiles.clock.segments import as_segments
from relialib.io.profiles.clock.time_columns import TimeColumns
from relialib.io.profiles.containers import Growing, Log, Readings, Table, counted
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.columns import choose_columns, words
from relialib.io.profiles.table.conversion import convert, unit_of
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.series import one_series, time_of

_PLANE_PARTS = ("gb i", "gd i", "gr i")  # PVGIS can give the beam, diffuse and reflected parts and no sum.
_CALENDAR = (-3e10, 2e11)  # s since 1970: about the years 1000 to 8000
_ELAPSED = (-1e18, 1e18)  # s


@np.errstate(over="ignore", invalid="ignore")  # An absurd number becomes infinite, and so impossible.
def extract(table: Table, options: ReadOptions, log: Log) -> Readings:
    """Return the rows that have a time."""
    time_columns, chosen = _choose_series(table, options, log)
    if shared := {at for each in chosen.values() for at in each} & {*time_columns.roles.values()}:
        raise InputError(f"Column {table.names[shared.pop()]!r} holds the time. Name another with {option('columns')}.")
    columns = {at: NumberColumn(table.names[at], table.decimal) for each in chosen.values() for at in each}
    are_segments = "duration" in time_columns.roles  # Their names may come round, and yet they are one series.
    taken = range(len(table.names)) if are_segments else {*columns, *time_columns.roles.values()}
    table = one_series(table, options.where, taken, log)
    log.warnings += table.doubts
    readings = _read_cells(table, time_columns, chosen, columns, log)
    readings = as_segments(readings, log) if are_segments else _timed(readings, options, log)
    if table.origin.format:
        log.notes.append(f"Read as {table.origin.format}.")
    elif time_columns.roles:
        names = " and ".join(repr(table.names[at]) for at in time_columns.roles.values())
        log.notes.append(f"The time is from column {names}.")
    if table.decimal_assumed:
        comma = spelled(python='decimal=","', command='--decimal ","')
        log.warnings.append(f"Numbers such as 1.234 are read as decimals. If they mean thousands, give {comma}.")
    channels = readings.channels
    for channel, positions in chosen.items():
        name, column = " + ".join(table.names[at] for at in positions), columns[positions[0]]
        if np.isfinite(channels[channel]).any():
            unit = options.units.get(channel) or unit_of(channel, table, positions[0], column)
            channels[channel] = convert(readings, channel, name, unit, options, log)
        if not np.isfinite(channels[channel]).any():
            del channels[channel]
            instead = f", but {column.first_text}" if column.first_text else ""
            empty = f"Column {name!r} holds no valid {channel} values{instead}."
            if channel in options.columns or not channels:
                raise InputError(f"{empty} Choose another with {option('columns', 'NAME', key=channel)}.")
            log.warnings.append(f"{empty} It is left out.")
        elif column.first_text and not table.origin.format:  # The services' footers are text.
            log.repairs.append(f"{channel}: skipped text in place of numbers, first {column.first_text}.")
    return readings


def _read_cells(
    table: Table, time_columns: TimeColumns, chosen: dict[str, list[int]], columns: dict[int, NumberColumn], log: Log
) -> Readings:
    values, row_numbers = {channel: Growing() for channel in chosen}, Growing(np.int32)
    for block in table.blocks([*columns, *time_columns.numbers], time_columns.texts):
        if len(block):
            time_columns.add(block)
            row_numbers.add(block.index.to_numpy())
            for channel, positions in chosen.items():
                values[channel].add(reduce(np.add, [columns[at].read(block[at]) for at in positions]))
    if len(rows := row_numbers.finish()) < 2:
        raise InputError("A profile needs at least two rows of values.")
    times = time_columns.finish(log)
    channels = {channel: own.finish() for channel, own in values.items()}
    label = 1 if "end" in words(time_columns.header).replace("ending", "end").split() else table.origin.label
    origin = replace(table.origin, zone=times.zone or table.origin.zone, label=label)
    return Readings(times.seconds, rows, channels, times.clock, origin)


def _choose_series(table: Table, options: ReadOptions, log: Log) -> tuple[TimeColumns, dict[str, list[int]]]:
    """Return the time and the channels. Where series lie side by side, each channel needs the time that is its own."""
    times = TimeColumns(table, options)
    own = [*times.roles.values()]
    may_have_rivals = len(own) == 1 and not table.origin.format and "duration" not in times.roles
    clocks = time_columns_like(table, own[0]) if may_have_rivals else own[:1]
    chosen = _choose(table, options, [*own, *clocks], log)
    if len(clocks) < 2:
        return times, chosen
    owners = {channel: time_of(positions[0], clocks, len(table.names)) for channel, positions in chosen.items()}
    if "time" in options.columns:
        foreign = [name for name, at in owners.items() if at != own[0] and name not in options.columns]
        for channel in foreign if len(foreign) < len(chosen) else ():
            name = table.names[chosen.pop(channel)[0]]
            log.warnings.append(f"Column {name!r} is left out, as its times are those of column {owners[channel] + 1}.")
        return times, chosen
    if len(set(owners.values())) > 1:
        pairs = " and ".join(f"column {at + 1} for the {channel}" for channel, at in owners.items())
        raise InputError(
            f"The series have different times: {pairs}. Choose one with {option('columns', 'NUMBER', key='time')}."
        )
    named = options.columns | {"time": str(min(owners.values()) + 1)}
    return TimeColumns(table, options.model_copy(update={"columns": named})), chosen


def _choose(table: Table, options: ReadOptions, times: list[int], log: Log) -> dict[str, list[int]]:
    """Return the columns whose sum is each channel."""
    names = [words(name) for name in table.names]
    summed = {}
    if "irradiance" not in options.columns and set(_PLANE_PARTS) <= set(names) and "g i" not in names:
        summed = {"irradiance": [names.index(part) for part in _PLANE_PARTS]}
    named = options.columns | {channel: str(each[0] + 1) for channel, each in summed.items()}
    chosen = choose_columns(table, named, options.channels, times, log)
    return {name: [at] for name, at in chosen.items()} | summed


def _timed(readings: Readings, options: ReadOptions, log: Log) -> Readings:
    """Drop the rows without a time. Those without values either, such as a footer, need no mention."""
    low, high = _ELAPSED if readings.clock == "elapsed" else _CALENDAR
    timed = (readings.times > low) & (readings.times < high)
    if timed.all():
        return readings
    lost = readings.rows[~timed & np.any([np.isfinite(values) for values in readings.channels.values()], axis=0)]
    if timed.sum() < 2 or len(lost) > max(options.max_missing * len(timed), 3):
        raise InputError(
            f"{counted((~timed).sum(), 'row')} of {len(timed):,} have no time that can be read, first row "
            f"{readings.rows[~timed][0]}. Check {option('date_order')} and {option('columns', 'NAME', key='time')}."
        )
    if len(lost):
        log.repairs.append(f"Skipped {counted(len(lost), 'row')} without a valid time, first row {lost[0]}.")
    return readings.take(timed)
