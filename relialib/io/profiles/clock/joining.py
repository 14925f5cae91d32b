"""Files that hold different channels, such as one of weather and one of power."""

from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from relialib.base.errors import InputError, suggestion
from relialib.base.options import option
from relialib.base.units import IntArray, duration_text
from relialib.io.profiles.clock.resampling import Grid
from relialib.io.profiles.containers import Channels, Log, Readings, Table, require_one_clock
from relialib.io.profiles.messages import column_option
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.table.columns import NO_COLUMN, columns_called


def only_present(table: Table, options: ReadOptions) -> ReadOptions:
    """Return the options without the named columns that this table lacks."""
    columns = {
        channel: name if channel == "time" or columns_called(table.names, name) else NO_COLUMN
        for channel, name in options.columns.items()
    }
    where = {
        name: value for name, value in options.where.items() if name.isdecimal() or columns_called(table.names, name)
    }
    return options.model_copy(update={"columns": columns, "where": where})


def require_where(
    options: ReadOptions, paths: list[Path], names: list[list[str]], parts: list[Readings], log: Log
) -> None:
    """Refuse a column of the `where` option that no file has. `names` and `parts` are each file's header and rows.

    A file of other channels, such as the weather, needs none. One of the same channels gets a warning.
    """
    for wanted in options.where:
        has_it = [bool(columns_called(header, wanted)) for header in names]
        if not any(has_it):
            hint = suggestion(wanted, names[0][:60])
            raise InputError(f"No file has the column {wanted!r} for {option('where')}. {hint}")
        selected = [set(part.channels) for part in compress(parts, has_it)]
        for path, part, is_selected in zip(paths, parts, has_it, strict=True):
            if not is_selected and set(part.channels) in selected:
                log.warnings.append(
                    f"{path.name} has no column {wanted!r} for {option('where')}, so all its rows are kept."
                )


def by_channels(parts: list[Readings], options: ReadOptions) -> list[list[Readings]]:
    """Group the files: those with the same channels follow each other, and the groups lie side by side."""
    groups: dict[frozenset[str], list[Readings]] = {}
    for part in parts:
        groups.setdefault(frozenset(part.channels), []).append(part)
    present = [channel for channels in groups for channel in channels]
    if len(present) > len(set(present)):
        held = "; ".join(" and ".join(sorted(channels)) for channels in groups)
        remedy = column_option("CHANNEL", NO_COLUMN)
        raise InputError(f"The files hold different channels ({held}). Leave one out with {remedy}.")
    for channel, name in options.columns.items():
        if channel not in (*present, "time") and name.lower() != NO_COLUMN:
            raise InputError(f"No file has the column {name!r} that is named for the {channel}.")
    return list(groups.values())


def side_by_side(grids: list[Grid], log: Log) -> Grid:
    """Return the channels of several grids at the finest of their steps, over the time that they share."""
    if len(grids) == 1:
        return grids[0]
    require_one_clock([grid.source for grid in grids])
    finest = min(grids, key=lambda grid: grid.step)
    times = _middles(finest, np.arange(len(finest)))
    latest_start = max(_middles(grid, 0) - grid.step / 2 for grid in grids)
    earliest_end = min(_middles(grid, len(grid) - 1) + grid.step / 2 for grid in grids)
    begin, end = np.searchsorted(times, [latest_start, earliest_end]).tolist()
    if end - begin < 2:
        raise InputError("The files hold different channels but share no time. Give files of the same period.")
    channels: Channels = {}
    for grid in grids:
        middles = _middles(grid, np.arange(len(grid)))
        channels |= {name: np.interp(times[begin:end], middles, values) for name, values in grid.channels.items()}
    shared = f"{duration_text((end - begin) * finest.step)} that they share, from {finest.when(begin)}"
    log.repairs.append(f"Joined the files' channels at {duration_text(finest.step)} over the {shared}.")
    return replace(finest.between(begin, end), channels=channels)


def _middles(grid: Grid, samples: int | IntArray) -> Any:
    """Return the time [s] at the middle of one sample's interval, or of several."""
    return grid.first - grid.lead + (samples + 0.5) * grid.step
