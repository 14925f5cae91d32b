"""A column's values in our unit, without those that cannot be readings."""

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import DAY, FloatArray
from relialib.mission.profile import CHANNEL_UNITS
from relialib.mission.readers.options import ReadOptions
from relialib.mission.readers.records import Log, Mask, Readings, Table, counted, usual_step
from relialib.mission.readers.repairs.false_readings import ANY_SIZE, RANGES, missing_codes
from relialib.mission.readers.table.numerals import NumberColumn
from relialib.mission.readers.table.units import require_unit, written_unit


def unit_of(channel: str, table: Table, at: int, column: NumberColumn) -> str:
    """Return the unit that the cells, the header or the format give, or nothing."""
    if len(column.units) > 1:
        raise InputError(
            f"Column {column.name!r} mixes the units {' and '.join(sorted(column.units))}. Convert it to one."
        )
    stated = {name.lower(): unit for name, unit in table.origin.units.items()}.get(column.name.lower(), "")
    written = min(column.units, default="") or written_unit(channel, column.name, table.units[at] or stated)
    return written or (CHANNEL_UNITS[channel] if table.origin.format else "")


def convert(readings: Readings, channel: str, name: str, text: str, options: ReadOptions, log: Log) -> FloatArray:
    """Return a channel in our unit, with NaN in place of missing-value codes and impossible values."""
    values, ours = readings.channels[channel].copy(), CHANNEL_UNITS[channel]
    unit = require_unit(channel, name, text or ours)

    def remove(false: Mask, what: str) -> None:
        if false.any():
            first = int(np.argmax(false))
            example = f"{readings.channels[channel][first]:g} in {readings.where(first)}"
            log.repairs.append(f"{channel}: removed {counted(false.sum(), what)}, first {example}.")
            values[false] = np.nan

    remove(missing_codes(channel, values), "missing-value code")
    if unit.energy and _is_running_total(values):
        raise InputError(f"Column {name!r} is a running total of energy. Choose another with --column {channel}=NAME.")
    values *= unit.factor / (usual_step(readings.times) if unit.energy else 1)
    values += unit.offset
    low, high = RANGES.get(channel, ANY_SIZE)
    impossible = (values < low) | (values > high)
    if impossible.sum() > max(options.max_missing * len(values), 3):
        first = int(np.argmax(impossible))
        raise InputError(
            f"Read in {text or ours}, {impossible.mean():.0%} of column {name!r} is impossible for {channel}, first "
            f"{readings.channels[channel][first]:g} in row {readings.rows[first]}. Give --unit {channel}=UNIT, check "
            "--decimal, or raise --max-missing to have these values filled in."
        )
    remove(impossible, "impossible value")
    read_in = f", {'in' if text else 'taken to be in'} {text or ours}" if (text or ours) != "-" else ""
    log.notes.append(f"The {channel} is column {name!r}{read_in}.")
    if not text and not np.isnan(values).all() and _is_doubtful(channel, name, values, np.ptp(readings.times)):
        log.warnings.append(f"Column {name!r} names no unit, so it is read as {ours}. --unit {channel}=UNIT sets it.")
    return values


def _is_running_total(values: FloatArray) -> bool:
    """Return whether energies only rise, but for a rare reset."""
    changes = np.diff(values[~np.isnan(values)])
    return bool(np.sum(changes > 0) > 8 * (1 + np.sum(changes < 0)))


def _is_doubtful(channel: str, name: str, values: FloatArray, duration: float) -> bool:
    """Return whether values without a unit could well be in kW, kW/m², km/h, °F or K."""
    if channel in ("vehicle_speed", "reactive_power", "speed"):
        return name != channel
    if CHANNEL_UNITS[channel] in ("A", "-", "Hz", "V", "N·m", "m/s"):
        return False
    if channel == "power":
        return name != channel or bool(np.nanmax(np.abs(values)) < 100)
    if channel == "irradiance":
        return bool(0 < np.nanmax(values) < 2 and duration > DAY / 2)
    return bool(np.nanmax(values) > 55 if channel == "ambient" else np.nanmin(values) > 200)
