"""A column's values in our unit, without those that cannot be readings."""

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, YEAR, FloatArray, Floats
from relialib.io.profiles.containers import Log, Mask, Readings, Table, counted, usual_step
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.repairs.false_readings import ANY_SIZE, RANGES, missing_codes
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.preamble import stated_unit
from relialib.io.profiles.table.units import require_unit, written_unit
from relialib.mission.profile import TEMPERATURE_CHANNELS, channel_unit, quantity_of


def unit_of(channel: str, table: Table, at: int, column: NumberColumn) -> str:
    """Return the unit that the cells, the header, the lines above it or the format give, or nothing."""
    if len(column.units) > 1:
        raise InputError(
            f"Column {column.name!r} mixes the units {' and '.join(sorted(column.units))}. Convert it to one."
        )
    stated = {name.lower(): unit for name, unit in table.origin.units.items()}.get(column.name.lower(), "")
    written = min(column.units, default="") or written_unit(channel, column.name, table.units[at])
    written = written or stated_unit(channel, column.name, table.origin.preamble) or written_unit(channel, "", stated)
    return written or (channel_unit(channel) if table.origin.format else "")


def convert(readings: Readings, channel: str, name: str, text: str, options: ReadOptions, log: Log) -> FloatArray:
    """Return a channel in our unit, with NaN in place of missing-value codes and impossible values."""
    values, ours, quantity = readings.channels[channel], channel_unit(channel), quantity_of(channel)
    unit = require_unit(channel, name, text or ours)

    def remove(false: Mask, what: str) -> None:
        if false.any():
            first = int(np.argmax(false))
            example = f"{readings.channels[channel][first]:g} in {readings.where(first)}"
            log.repairs.append(f"{channel}: removed {counted(false.sum(), what)}, first {example}.")
            values[false] = np.nan

    remove(missing_codes(quantity, values), "missing-value code")
    if unit.energy and _is_running_total(values):
        raise InputError(
            f"Column {name!r} is a running total of energy. Choose another with "
            f"{option('columns', 'NAME', key=channel)}."
        )
    as_ours = (unit.factor, unit.offset) == (1, 0)
    if unit.energy or not as_ours:  # Messages quote the values as written, so those stay.
        values = values * (unit.factor / (_row_lengths(readings) if unit.energy else 1))
        values += unit.offset
    low, high = RANGES.get(quantity, ANY_SIZE)
    impossible = (values < low) | (values > high)
    if impossible.sum() > max(options.max_missing * len(values), 3):
        first, other = int(np.argmax(impossible)), _looks_like(quantity, values, readings, stated=False)
        raise InputError(
            f"Read in {text or ours}, {impossible.mean():.0%} of column {name!r} is impossible for {channel}, first "
            f"{readings.channels[channel][first]:g} in row {readings.rows[first]}. "
            + f"The values look like {other}. "
            * bool(other and not text)
            + f"Give {option('units', 'UNIT', key=channel)}, check {option('decimal')}, "
            f"or raise {option('max_missing')} to have these values filled in."
        )
    remove(impossible, "impossible value")
    read_in = f", {'in' if text else 'taken to be in'} {text or ours}" if (text or ours) != "-" else ""
    log.notes.append(f"The {channel} is column {name!r}{read_in}.")
    if channel in options.units or np.isnan(values).all():
        return values
    if other := _looks_like(quantity, values, readings, stated=bool(text)):
        other = other if as_ours else "another unit"
        read = f"is read in {text}" if text else f"names no unit, so it is read as {ours}"
        log.warnings.append(
            f"Column {name!r} {read}, but its values look like {other}. {option('units', 'UNIT', key=channel)} sets it."
        )
    elif not text and name != channel and quantity in ("power", "loss", "vehicle_speed", "reactive_power", "speed"):
        log.warnings.append(
            f"Column {name!r} names no unit, so it is read as {ours}. {option('units', 'UNIT', key=channel)} sets it."
        )
    return values


def _row_lengths(readings: Readings) -> Floats:
    """Return the time [s] over which each row's energy was summed."""
    return usual_step(readings.times) if readings.durations is None else readings.durations


def _is_running_total(values: FloatArray) -> bool:
    """Return whether energies only rise, but for a rare reset."""
    changes = np.diff(values[~np.isnan(values)])
    return bool(np.sum(changes > 0) > 8 * (1 + np.sum(changes < 0)))


def _looks_like(channel: str, values: FloatArray, readings: Readings, *, stated: bool) -> str:
    """Return the other units that values in ours could well be in. A stated unit is doubted only where it is absurd."""
    low, high, duration = np.nanmin(values), np.nanmax(values), np.ptp(readings.times)
    if channel == "irradiance" and high > 0 and duration > DAY / 2:
        if high < 2:
            return "kW/m²"
        # We take a day to peak above 30 W/m², and half a year above 450.
        if high < (450 if duration > YEAR / 2 else 0 if stated else min(1500 * usual_step(readings.times) / HOUR, 30)):
            return "an energy in each step, such as Wh/m² or J/cm²"
    if channel in TEMPERATURE_CHANNELS:
        if high < -100:
            return "°C"
        if 200 < low < 450 and high < 500:
            return "K"
        if not stated and high > (55 if channel == "ambient" else 250):
            tenths = np.all(np.isnan(values) | (values == np.round(values)))
            return "°F or tenths of a degree (0.1C)" if tenths else "°F"
    return "kW" if channel == "power" and not stated and max(-low, high) < 100 else ""
