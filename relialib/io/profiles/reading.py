"""A user's files or arrays as a profile: found, read, put in order, evenly sampled and repaired."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, naming
from relialib.base.files import sha256
from relialib.io.profiles.clock.joining import by_channels, only_present, require_where, side_by_side
from relialib.io.profiles.clock.ordering import in_order
from relialib.io.profiles.clock.resampling import Grid, to_grid
from relialib.io.profiles.clock.segments import sample_segments
from relialib.io.profiles.containers import Log, Readings
from relialib.io.profiles.formats.in_memory import as_frame, frame_table
from relialib.io.profiles.formats.opening import open_table
from relialib.io.profiles.messages import abridged
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.repairs.false_readings import remove_dropouts
from relialib.io.profiles.repairs.gaps import repair
from relialib.io.profiles.repairs.slow_channels import bridge_slow_channels, hold_values
from relialib.io.profiles.sensors import common_sensors
from relialib.io.profiles.table.extraction import extract
from relialib.mission.profile import CHANNEL_UNITS, Profile, quantity_of, require_channel

FileName = str | os.PathLike[str]


def read_profile(
    source: FileName | Iterable[FileName] | pd.DataFrame | pd.Series | Mapping[str, ArrayLike] | ArrayLike,
    **options: Any,
) -> Profile:
    """Read a mission profile: the weather, the load or the temperatures that a converter sees over time.

    The columns are recognised by their usual names, such as `GHI`, `Tamb`, `Power (kW)` or `Tj`, and converted to W/m²,
    °C and W. The rows are put in order and at an even step, false readings are removed, and gaps are filled. Most files
    need no option. Where a file can be read in two ways it is refused, with the option that settles it.

    Parameters
    ----------
    source : path, list of paths, DataFrame, Series, dict of arrays or array
        A file may be a text table, a workbook, a MATLAB file, JSON or a weather service's file (such as TMY3, EPW or
        PVGIS), and may be gzipped. Files with the same channels are joined in the order of time, and files with
        different channels are laid side by side. A pandas index of times serves as the time column. The columns of
        an array are called "1", "2" and so on.
    columns : dict of str to str, optional
        The column of a channel or of "time", by name or by number from 1: `{"ambient": "Temp 2", "power": "3"}`.
        "none" leaves a channel out, and `{"time": "Date+Time"}` names two columns.
    channels : list of str, optional
        Further channels to look for by their usual names, such as "current" or "reactive_power". Irradiance, ambient,
        power and junction are always looked for. The others are otherwise read only if the source has no load.
    units : dict of str to str, optional
        The unit of a channel or of "time": `{"power": "kW", "ambient": "0.1C", "time": "ms"}`. It overrides the header.
        A time may also be "unix", "excel", "matlab", "hhmm", "hhmmss", "hh:mm" or "mm:ss".
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where dates such as 03/04/2024 leave it open.
    decimal : {".", ","}, optional
        The decimal mark, where numbers such as 1,234 leave it open.
    step : float, optional
        The time between rows that have no times, or else the step to resample to [s].
    timezone : str, optional
        The zone of times that name none, such as "Europe/Berlin", "UTC" or "UTC+01:00".
    sheet : str, optional
        The sheet of a workbook, or the variable of a MATLAB file. "t+Tj" names two variables.
    where : dict of str to str or int, optional
        The rows to keep where a table holds several devices, by column: `{"device": "IGBT"}`. The value `"*"` keeps all
        rows as one series.
    encoding : str, optional
        The encoding of a text whose names come out garbled, such as "cp1251" or "gbk".
    max_missing : float, default 0.1
        The largest share of a channel that may be filled in, from 0 to 1.
    gaps : {"hold", "zero"}, optional
        What a gap means, if not that data is lost. With "hold" each value stands until the next, as in a log that is
        written on change. With "zero" the converter stood still, as a parked car does: the loads and speeds are zero,
        the link's voltage and the power factor stay as they were, and the temperatures are filled in.

    Returns
    -------
    Profile
        Evenly spaced samples with none missing. Its `repairs` list every change made to the data, its `notes` say which
        column and unit each channel came from, and its `warnings` name every guess.

    Raises
    ------
    InputError
        If the source cannot be read, can be read in more than one way, or has too many values missing.

    Examples
    --------
    The power is converted from kW, and the value that the logger lost is filled in. Rows in memory count from 0:

    >>> log = {"Time (min)": [0, 1, 2, 3], "Power (kW)": [1, 2, -999, 4]}
    >>> profile = rl.read_profile(log, max_missing=0.25)
    >>> profile.step, profile.channels["power"].tolist()
    (60.0, [1000.0, 2000.0, 3000.0, 4000.0])
    >>> profile.repairs[0]
    'power: removed 1 missing-value code, first -999 in row 2 (120 s).'

    A bare array has neither names nor times:

    >>> rl.read_profile([60, 95, 62, 97], columns={"junction": "1"}, step=0.5).duration
    2.0
    """
    settings = ReadOptions.parse({name: value for name, value in options.items() if value is not None})
    for channel in (*settings.columns, *settings.channels, *settings.units):
        require_channel(channel, "time")
    data: Any = [source] if isinstance(source, str | os.PathLike) else source
    if isinstance(data, Iterable) and not isinstance(data, pd.DataFrame | pd.Series | Mapping | np.ndarray):
        data = list(data)
    profile = _read(data, settings)
    has_load = any(quantity_of(name) in ("junction", "loss", "power", "irradiance") for name in profile.channels)
    if profile.unread and not has_load and not settings.channels:  # The load may be a current or a torque.
        with suppress(InputError):  # What was read stays usable, whatever is wrong with the other columns.
            return _read(data, settings.model_copy(update={"channels": tuple(profile.unread)}))
    return profile


def _read(data: Any, options: ReadOptions) -> Profile:
    """Return the profile in a list of file names, or in data that is already in memory."""
    log = Log()
    are_files = isinstance(data, list) and all(isinstance(item, str | os.PathLike) for item in data)
    paths = [Path(item).expanduser() for item in data] if are_files else []
    names: list[list[str]] = []  # of each file's columns
    parts = [_read_file(path, options, log, names, one_of_several=len(paths) > 1) for path in paths]
    if not paths:
        with naming("The data"):
            parts = [extract(frame_table(as_frame(data)), options, log)]
    if not all(part.channels for part in parts):  # The basic channels' columns are empty, but there are others.
        return _read(data, options.model_copy(update={"channels": tuple(log.unread)}))
    with naming(abridged([str(path) for path in paths], 3) or "The data"):
        if len(paths) > 1:
            require_where(options, paths, names, parts, log)
        wind_height, in_plane = common_sensors(parts, log)
        grids = [_sampled(group, options, log) for group in by_channels(parts, options)]
        return replace(_as_profile(grids, paths, log), wind_height=wind_height, in_plane=in_plane)


def _read_file(path: Path, options: ReadOptions, log: Log, names: list[list[str]], one_of_several: bool) -> Readings:
    """Return one file's rows, and add its header to `names`. With several files, a repair says which it is of."""
    file_log = replace(log, repairs=[])  # It shares the other lists with the whole log.
    with open_table(path, options, file_log) as table:
        names.append(table.names)
        if one_of_several:  # A named column may be in another of the files.
            options = only_present(table, options)
        readings = extract(table, options, file_log)
    log.repairs += [f"{path.name}: {sentence}" if one_of_several else sentence for sentence in file_log.repairs]
    return readings


def _sampled(parts: list[Readings], options: ReadOptions, log: Log) -> Grid:
    """Return the rows of files that have the same channels as even samples, with none missing."""
    if any(part.durations is not None for part in parts):
        return sample_segments(parts, options, log)
    readings = in_order(parts, options, log)
    readings = remove_dropouts(readings, log)
    if options.gaps == "hold":
        hold_values(readings, log)
    else:
        bridge_slow_channels(readings, log)
    grid = to_grid(readings, options, log)
    return repair(grid, options.max_missing, log, options.gaps)


def _as_profile(grids: list[Grid], paths: list[Path], log: Log) -> Profile:
    """Return the channels of all grids as one profile, with the log's sentences."""
    joined = side_by_side(grids, log)
    origins = [grid.source.origin for grid in grids]
    site = next((origin for origin in origins if origin.latitude is not None), joined.source.origin)
    in_usual_order = {name: joined.channels[name] for name in CHANNEL_UNITS if name in joined.channels}
    one_source = len(paths) <= 1  # Only then does a row's number say where a sample is.
    return Profile(
        step=joined.step,
        channels=in_usual_order | joined.channels,
        start=joined.source.date(joined.first - joined.lead) if joined.source.dated else None,
        latitude=site.latitude,
        longitude=site.longitude,
        repairs=tuple(log.repairs),
        notes=tuple(dict.fromkeys(log.notes)),
        warnings=tuple(dict.fromkeys(log.warnings)),
        hashes=_hashes(paths),
        unread={channel: name for channel, name in log.unread.items() if channel not in joined.channels},
        rows=(joined.first_row, joined.step) if one_source and joined.first_row is not None else None,
        segments=joined.segments if one_source else (),
    )


def _hashes(paths: list[Path]) -> dict[str, str]:
    """Return each file's hash by its bare name, numbering names that repeat."""
    hashes: dict[str, str] = {}
    for number, path in enumerate(paths, start=1):
        name = f"{path.name} ({number})" if path.name in hashes else path.name
        hashes[name] = sha256(path)
    return hashes
