"""From a table's cells to readings in our units."""

from dataclasses import replace
from functools import reduce
from typing import TypeAlias

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option, spelled
from relialib.io.profiles.arrays import Growing
from relialib.io.profiles.clock.segments import as_segments
from relialib.io.profiles.clock.time_columns import TimeColumns
from relialib.io.profiles.clock.time_roles import time_columns_like
from relialib.io.profiles.containers import Log, Readings, Table
from relialib.io.profiles.messages import column_option, counted
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.sensors import with_sensors
from relialib.io.profiles.table.column_names import words
from relialib.io.profiles.table.columns import choose_columns
from relialib.io.profiles.table.conversion import convert, unit_of
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.series import one_series, time_of
from relialib.io.profiles.table.unit_columns import unit_columns

_Chosen: TypeAlias = dict[str, list[int]]  # for each channel, its column, or the columns whose sum it is
_Readers: TypeAlias = dict[int, NumberColumn]  # by column

_PLANE_PARTS = ("gb i", "gd i", "gr i")  # PVGIS can give the beam, diffuse and reflected irradiance and no sum.
_VALID_DATES = (-3e10, 2e11)  # s since 1970: about the years 1000 to 8000
_VALID_ELAPSED = (-1e18, 1e18)  # s


@np.errstate(over="ignore", invalid="ignore")  # An absurd number becomes infinite, and so impossible.
def extract(table: Table, options: ReadOptions, log: Log) -> Readings:
    """Return the rows that have a time, with their channels in our units."""
    times, chosen = _choose_series(table, options, log)
    time_columns = list(times.roles.values())
    value_columns = [column for columns in chosen.values() for column in columns]
    if shared := set(value_columns) & set(time_columns):
        raise InputError(f"Column {table.names[shared.pop()]!r} holds the time. Name another with {option('columns')}.")
    lack_units = {columns[0]: channel for channel, columns in chosen.items() if channel not in options.units}
    units = unit_columns(table, lack_units)
    are_segments = "duration" in times.roles  # Their names may take turns, and yet they are one series.
    taken = range(len(table.names)) if are_segments else [*value_columns, *time_columns, *units.values()]
    table = one_series(table, options.where, taken, log)
    log.warnings += table.doubts

    readers = {column: NumberColumn(table.names[column], table.decimal) for column in value_columns}
    readings = _read_cells(table, times, chosen, readers, units, log)
    readings = as_segments(readings, log) if are_segments else _timed_rows(readings, options, log)
    if table.origin.format:
        log.notes.append(f"Read as {table.origin.format}.")
    elif time_columns:
        names = " and ".join(repr(table.names[column]) for column in time_columns)
        log.notes.append(f"The time is from column {names}.")
    if table.decimal_assumed:
        comma = spelled(python='decimal=","', command='--decimal ","')
        log.warnings.append(f"Numbers such as 1.234 are read as decimals. If they mean thousands, give {comma}.")
    _convert_channels(readings, table, chosen, readers, options, log)
    return with_sensors(readings, table, chosen, log)


def _choose_series(table: Table, options: ReadOptions, log: Log) -> tuple[TimeColumns, _Chosen]:
    """Return the time and the channels. Where series lie side by side, each channel needs the time that is its own."""
    times = TimeColumns(table, options)
    time_columns = list(times.roles.values())
    may_have_others = len(time_columns) == 1 and not table.origin.format and "duration" not in times.roles
    series_times = time_columns_like(table, time_columns[0]) if may_have_others else []
    chosen = _choose_channels(table, options, time_columns + series_times, log)
    if len(series_times) < 2:
        return times, chosen
    time_by_channel = {channel: time_of(chosen[channel][0], series_times, len(table.names)) for channel in chosen}
    if "time" in options.columns:
        unnamed = [channel for channel in chosen if channel not in options.columns]
        at_other_times = [channel for channel in unnamed if time_by_channel[channel] != time_columns[0]]
        if len(at_other_times) < len(chosen):
            for channel in at_other_times:
                name = table.names[chosen.pop(channel)[0]]
                number = time_by_channel[channel] + 1
                log.warnings.append(f"Column {name!r} is left out, as its times are those of column {number}.")
        return times, chosen
    if len(set(time_by_channel.values())) > 1:
        pairs = " and ".join(f"column {column + 1} for the {channel}" for channel, column in time_by_channel.items())
        raise InputError(
            f"The series have different times: {pairs}. Choose one with {column_option('time', 'NUMBER')}."
        )
    named = options.columns | {"time": str(min(time_by_channel.values()) + 1)}
    return TimeColumns(table, options.model_copy(update={"columns": named})), chosen


def _choose_channels(table: Table, options: ReadOptions, time_columns: list[int], log: Log) -> _Chosen:
    """Return the columns whose sum is each channel."""
    names = [words(name) for name in table.names]
    summed = {}
    if "irradiance" not in options.columns and set(_PLANE_PARTS) <= set(names) and "g i" not in names:
        summed = {"irradiance": [names.index(part) for part in _PLANE_PARTS]}
    named = options.columns | {channel: str(columns[0] + 1) for channel, columns in summed.items()}
    chosen = choose_columns(table, named, options.channels, time_columns, log)
    return {channel: [column] for channel, column in chosen.items()} | summed


def _read_cells(
    table: Table, times: TimeColumns, chosen: _Chosen, readers: _Readers, units: dict[int, int], log: Log
) -> Readings:
    """Return all rows, with their numbers as written. `units` has the column of units for each column with one."""
    values = {channel: Growing() for channel in chosen}
    row_numbers = Growing(np.int32)
    for block in table.blocks([*readers, *times.numbers], [*times.texts, *set(units.values())]):
        if len(block):
            times.add(block)
            row_numbers.add(block.index.to_numpy())
            for channel, columns in chosen.items():
                terms = [readers[column].read(block[column], block.get(units.get(column, -1))) for column in columns]
                values[channel].add(reduce(np.add, terms))
    rows = row_numbers.finish()
    if len(rows) < 2:
        raise InputError("A profile needs at least two rows of values.")
    row_times = times.finish(log)
    channels = {channel: values[channel].finish() for channel in chosen}
    ends_interval = "end" in words(times.header).replace("ending", "end").split()  # as under "Hour ending"
    label = 1 if ends_interval else table.origin.label
    origin = replace(table.origin, zone=row_times.zone or table.origin.zone, label=label)
    return Readings(times=row_times.seconds, rows=rows, channels=channels, clock=row_times.clock, origin=origin)


def _timed_rows(readings: Readings, options: ReadOptions, log: Log) -> Readings:
    """Drop the rows without a time. Those without values either, such as a footer, need no mention."""
    low, high = _VALID_DATES if readings.dated else _VALID_ELAPSED
    timed = (readings.times > low) & (readings.times < high)
    if timed.all():
        return readings
    lost = readings.rows[~timed & readings.has_values()]
    if timed.sum() < 2 or len(lost) > max(options.max_missing * len(timed), 3):
        raise InputError(
            f"{counted((~timed).sum(), 'row')} of {len(timed):,} have no time that can be read, first row "
            f"{readings.rows[~timed][0]}. Check {option('date_order')} and {column_option('time')}."
        )
    if len(lost):
        log.repairs.append(f"Skipped {counted(len(lost), 'row')} without a valid time, first row {lost[0]}.")
    return readings.take(timed)


def _convert_channels(
    readings: Readings, table: Table, chosen: _Chosen, readers: _Readers, options: ReadOptions, log: Log
) -> None:
    """Convert the channels to our units in place, and leave out those without a valid value."""
    channels = readings.channels
    for channel, columns in chosen.items():
        name = " + ".join(table.names[column] for column in columns)
        reader = readers[columns[0]]
        if np.isfinite(channels[channel]).any():
            given = options.units.get(channel)
            unit = reader.only_unit(given) if given else unit_of(channel, table, columns[0], reader)
            channels[channel] = convert(readings, channel, name, unit, options, log)
        if not np.isfinite(channels[channel]).any():
            del channels[channel]
            instead = f", but {reader.first_text}" if reader.first_text else ""
            problem = f"Column {name!r} holds no valid {channel} values{instead}."
            may_read_others = log.unread and not options.channels
            if channel in options.columns or not (channels or may_read_others):
                raise InputError(f"{problem} Choose another with {column_option(channel)}.")
            log.warnings.append(f"{problem} It is left out.")
        elif reader.first_text and not table.origin.format:  # The services' footers are text.
            log.repairs.append(f"{channel}: skipped text in place of numbers, first {reader.first_text}.")
