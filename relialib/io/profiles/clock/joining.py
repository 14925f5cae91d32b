"""Files that hold different channels, such as one of weather and one of power."""

from dataclasses import replace

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import duration_text
from relialib.io.profiles.clock.resampling import Grid
from relialib.io.profiles.containers import Log, Readings, Table, require_one_clock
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


def by_channels(parts: list[Readings], options: ReadOptions) -> list[list[Readings]]:
    """Group the files: those with the same channels follow each other, and the groups lie side by side."""
    groups: dict[frozenset[str], list[Readings]] = {}
    for part in parts:
        groups.setdefault(frozenset(part.channels), []).append(part)
    found = [channel for channels in groups for channel in channels]
    if len(found) > len(set(found)):
        held = "; ".join(" and ".join(sorted(channels)) for channels in groups)
        raise InputError(
            f"The files hold different channels ({held}). "
            f"Leave one out with {option('columns', 'none', key='CHANNEL')}."
        )
    for channel, name in options.columns.items():
        if channel not in (*found, "time") and name.lower() != NO_COLUMN:
            raise InputError(f"No file has the column {name!r} that is named for the {channel}.")
    return list(groups.values())


def side_by_side(grids: list[Grid], log: Log) -> Grid:
    """Return the channels of several grids at the finest of their steps, over the time that they share."""
    if len(grids) == 1:
        return grids[0]
    require_one_clock([grid.source for grid in grids])
    finest = min(grids, key=lambda grid: grid.step)
    middles = [grid.first - grid.lead + (np.arange(len(grid)) + 0.5) * grid.step for grid in grids]
    own = middles[[grid is finest for grid in grids].index(True)]
    begin = max(int(np.searchsorted(own, times[0] - grid.step / 2)) for grid, times in zip(grids, middles, strict=True))
    end = min(int(np.searchsorted(own, times[-1] + grid.step / 2)) for grid, times in zip(grids, middles, strict=True))
    if end - begin < 2:
        raise InputError("The files hold different channels but share no time. Give files of the same period.")
    channels = {
        name: np.interp(own[begin:end], times, values)
        for grid, times in zip(grids, middles, strict=True)
        for name, values in grid.channels.items()
    }
    shared = f"{duration_text((end - begin) * finest.step)} that they share, from {finest.when(begin)}"
    log.repairs.append(f"Joined the files' channels at {duration_text(finest.step)} over the {shared}.")
    return replace(finest.between(begin, end), channels=channels)
