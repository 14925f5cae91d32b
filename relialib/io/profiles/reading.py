"""A user's files or arrays as a profile: found, read, put in order, evenly sampled and repaired."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, naming
from relialib.base.files import sha256
from relialib.io.profiles.clock.joining import by_channels, only_present, side_by_side
from relialib.io.profiles.clock.ordering import in_order
from relialib.io.profiles.clock.resampling import Grid, to_grid
from relialib.io.profiles.clock.segments import sample_segments
from relialib.io.profiles.containers import Log, Readings
from relialib.io.profiles.formats.in_memory import as_frame, frame_table
from relialib.io.profiles.formats.opening import open_table
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.repairs.false_readings import remove_dropouts
from relialib.io.profiles.repairs.gaps import repair
from relialib.io.profiles.table.extraction import extract
from relialib.mission.profile import CHANNEL_UNITS, Profile, quantity_of, require_channel

FileName = str | os.PathLike[str]


def read_profile(
    source: FileName | Iterable[FileName] | pd.DataFrame | pd.Series | Mapping[str, ArrayLike] | ArrayLike,
    **options: Any,
) -> Profile:
    """Return the profile in one file, several files, a DataFrame, a Series, a mapping of arrays or an array.

    The options are `columns`, `channels`, `units`, `date_order`, `decimal`, `step`, `timezone`, `sheet`, `where`,
    `encoding` and `max_missing`; docs/input-formats.md explains them. The profile's `repairs` list every change made.
    """
    settings = ReadOptions.parse({name: value for name, value in options.items() if value is not None})
    for channel in (*settings.columns, *settings.channels, *settings.units):
        require_channel(channel, "time")
    data: Any = [source] if isinstance(source, str | os.PathLike) else source
    if isinstance(data, Iterable) and not isinstance(data, pd.DataFrame | pd.Series | Mapping | np.ndarray):
        data = list(data)
    profile = _read(data, settings)
    has_load = any(quantity_of(name) in ("junction", "loss", "power", "irradiance") for name in profile.channels)
    if profile.unread and not has_load and not settings.channels:
        with suppress(InputError):  # What was read stays usable, whatever is wrong with the other columns.
            return _read(data, settings.model_copy(update={"channels": tuple(profile.unread)}))
    return profile


def _read(data: Any, settings: ReadOptions) -> Profile:
    log = Log()
    is_files = isinstance(data, list) and data and all(isinstance(item, str | os.PathLike) for item in data)
    paths = [Path(item).expanduser() for item in data] if is_files else []
    name = ", ".join(map(str, paths[:3])) + ", ..." * (len(paths) > 3) or "The data"
    if paths:
        parts = [_read_file(path, settings, log, len(paths) > 1) for path in paths]
    else:
        with naming(name):
            parts = [extract(frame_table(as_frame(data)), settings, log)]
    with naming(name):
        grids = [_sampled(group, settings, log) for group in by_channels(parts, settings)]
        grid = side_by_side(grids, log)
        source_of_site = next((each.source for each in grids if each.source.origin.latitude is not None), grid.source)
        return Profile(
            grid.step,
            {
                channel: grid.channels[channel]
                for channel in (*CHANNEL_UNITS, *grid.channels)
                if channel in grid.channels
            },
            None if grid.source.clock == "elapsed" else grid.source.date(grid.first - grid.lead),
            source_of_site.origin.latitude,
            source_of_site.origin.longitude,
            repairs=tuple(log.repairs),
            notes=tuple(dict.fromkeys(log.notes)),
            warnings=tuple(dict.fromkeys(log.warnings)),
            hashes=_hashes(paths),
            unread={channel: name for channel, name in log.unread.items() if channel not in grid.channels},
            rows=None if grid.first_row is None or len(paths) > 1 else (grid.first_row, grid.step),
            segments=grid.segments if len(paths) < 2 else (),
        )


def _read_file(path: Path, options: ReadOptions, log: Log, one_of_several: bool) -> Readings:
    own = Log(notes=log.notes, warnings=log.warnings, unread=log.unread, guessed=log.guessed)
    with open_table(path, options, own) as table:
        if one_of_several:  # A named column may be in another of the files.
            options = only_present(table, options)
        readings = extract(table, options, own)
    log.repairs += [f"{path.name}: {sentence}" if one_of_several else sentence for sentence in own.repairs]
    return readings


def _sampled(parts: list[Readings], options: ReadOptions, log: Log) -> Grid:
    if any(part.durations is not None for part in parts):
        return sample_segments(parts, options, log)
    readings = remove_dropouts(in_order(parts, options, log), log)
    return repair(to_grid(readings, options, log), options.max_missing, log)


def _hashes(paths: list[Path]) -> dict[str, str]:
    """Return each file's hash by its bare name, numbering names that repeat."""
    hashes: dict[str, str] = {}
    for at, path in enumerate(paths):
        hashes[f"{path.name} ({at + 1})" if path.name in hashes else path.name] = sha256(path)
    return hashes
