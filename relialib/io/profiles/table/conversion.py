"""A column's values in our unit, without those that cannot be readings."""

import re

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import DAY, HOUR, YEAR, FloatArray
from relialib.io.profiles.arrays import Mask, first_true, usual_step
from relialib.io.profiles.containers import Log, Readings, Table
from relialib.io.profiles.messages import column_option, counted, unit_option
from relialib.io.profiles.options import ReadOptions
from relialib.io.profiles.repairs.error_codes import doubtful_extreme, missing_codes
from relialib.io.profiles.repairs.false_readings import ANY_SIZE, RANGES
from relialib.io.profiles.table.numerals import NumberColumn
from relialib.io.profiles.table.units import Unit, require_unit, stated_unit, written_unit
from relialib.mission.profile import TEMPERATURE_CHANNELS, channel_unit, quantity_of

# Their values cannot show a wrong unit, so a column without one gets a warning.
_NEED_A_UNIT = ("power", "loss", "vehicle_speed", "wind_speed", "reactive_power", "speed")
_STRONGEST = {"vehicle_speed": 45.0, "wind_speed": 40.0}  # m/s, which few logs exceed
_FASTEST_VEHICLE = 100.0  # m/s


def unit_of(channel: str, table: Table, at: int, column: NumberColumn) -> str:
    """Return the unit that the cells, the header, the lines above it or the format give to the column at `at`."""
    by_format = {name.lower(): unit for name, unit in table.origin.units.items()}.get(column.name.lower(), "")
    unit = column.only_unit() or written_unit(channel, column.name, table.units[at])
    unit = unit or stated_unit(channel, column.name, table.origin.preamble) or written_unit(channel, "", by_format)
    return unit or (channel_unit(channel) if table.origin.format else "")


def convert(readings: Readings, channel: str, name: str, text: str, options: ReadOptions, log: Log) -> FloatArray:
    """Return a channel in our unit, with NaN in place of missing-value codes and impossible values.

    The channel is from the column `name`, and `text` is its unit as written, or empty if it has none.
    """
    as_written = readings.channels[channel]
    quantity = quantity_of(channel)
    unit_name = text or channel_unit(channel)
    unit = require_unit(channel, name, unit_name)

    def remove(values: FloatArray, wrong: Mask, what: str) -> None:
        if wrong.any():
            example = f"{as_written[wrong][0]:.10g} in {readings.where(first_true(wrong))}"
            log.repairs.append(f"{channel}: removed {counted(wrong.sum(), what)}, first {example}.")
            values[wrong] = np.nan

    remove(as_written, missing_codes(quantity, as_written), "missing-value code")
    if unit.energy and _is_running_total(as_written):
        raise InputError(f"Column {name!r} is a running total of energy. Choose another with {column_option(channel)}.")
    values = _in_our_unit(as_written, unit, readings)
    low, high = RANGES.get(quantity, ANY_SIZE)
    impossible = (values < low) | (values > high)
    if impossible.sum() > max(options.max_missing * len(values), 3):
        likely = _likely_unit(quantity, values, readings, stated=False)
        hint = f"The values look like {likely}. " if likely and not text else ""
        raise InputError(
            f"Read in {unit_name}, {impossible.mean():.0%} of column {name!r} is impossible for {channel}, first "
            f"{as_written[impossible][0]:g} in row {readings.rows[impossible][0]}. {hint}Give {unit_option(channel)}, "
            f"check {option('decimal')}, or raise {option('max_missing')} to have these values filled in."
        )
    remove(values, impossible, "impossible value")
    doubtful = doubtful_extreme(quantity, as_written) if readings.durations is None else None
    if doubtful is not None and not impossible[doubtful]:
        log.warnings.append(
            f"{channel}: {as_written[doubtful]:.10g} in {readings.where(doubtful)} is far from the other readings. It "
            "was kept, as it may be real. If it is a logger's error code, or a negative number that has wrapped "
            "round, empty those cells."
        )

    read_in = f", in {text}" if text else f", taken to be in {unit_name}"
    log.notes.append(f"The {channel} is column {name!r}{'' if unit_name == '-' else read_in}.")
    if channel not in options.units and not np.isnan(values).all():
        _doubt_unit(channel, name, text, values, readings, log)
    return values


def _doubt_unit(channel: str, name: str, text: str, values: FloatArray, readings: Readings, log: Log) -> None:
    """Warn of a unit that is only assumed or that the values speak against. Refuse one that is too likely wrong."""
    quantity = quantity_of(channel)
    unit = require_unit(channel, name, text or channel_unit(channel))
    if text.lower() == "hp" and re.search(r"(?i)[\s_.-]hp$", name):
        raise InputError(
            f"In column {name!r}, {text!r} may be horsepower or a part of the name, as for a heat pump. "
            f"Give {unit_option(channel, 'hp')}, or another unit."
        )
    if quantity == "vehicle_speed" and not text and np.nanmax(values) > _FASTEST_VEHICLE:
        raise InputError(
            f"Column {name!r} names no unit, and {np.nanmax(values):g} m/s is too fast for a vehicle. "
            f"Give {unit_option(channel, 'km/h')}, or mph or m/s."
        )
    read = f"is read in {text}" if text else f"names no unit, so it is read as {channel_unit(channel)}"
    remedy = f"{unit_option(channel)} sets it"
    if likely := _likely_unit(quantity, values, readings, stated=bool(text)):
        likely = likely if (unit.factor, unit.offset) == (1, 0) else "another unit"
        log.warnings.append(f"Column {name!r} {read}, but its values look like {likely}. {remedy}.")
    elif not text and name != channel and quantity in _NEED_A_UNIT:
        rival = " and not as km/h" if quantity in _STRONGEST else ""
        log.warnings.append(f"Column {name!r} {read}{rival}. {remedy}.")


def _in_our_unit(values: FloatArray, unit: Unit, readings: Readings) -> FloatArray:
    """Return values converted. Those as written are left alone, since messages quote them."""
    if unit == Unit():
        return values
    if unit.energy:  # It was summed over the row's step or duration.
        seconds = usual_step(readings.times) if readings.durations is None else readings.durations
        converted = values * (unit.factor / seconds)
    else:
        converted = values * unit.factor
    converted += unit.offset
    return converted


def _is_running_total(values: FloatArray) -> bool:
    """Return whether energies only rise, but for a rare reset."""
    changes = np.diff(values[~np.isnan(values)])
    return bool(np.sum(changes > 0) > 8 * (1 + np.sum(changes < 0)))


def _likely_unit(channel: str, values: FloatArray, readings: Readings, *, stated: bool) -> str:
    """Return the other units that values in ours could well be in. A stated unit is doubted only where it is absurd."""
    low, high = np.nanmin(values), np.nanmax(values)
    duration = np.ptp(readings.times)
    if channel == "irradiance" and high > 0 and duration > DAY / 2:
        if high < 2:  # The sun gives about 1 kW/m².
            return "kW/m²"
        # We take half a year to peak above 450 W/m², and a day above 30. No step holds more than 1500 W/m² can give.
        if duration > YEAR / 2:
            lowest_peak = 450.0
        else:
            lowest_peak = 0 if stated else min(1500 * usual_step(readings.times) / HOUR, 30)
        if high < lowest_peak:
            return "an energy in each step, such as Wh/m² or J/cm²"
    if channel in TEMPERATURE_CHANNELS:
        if high < -100:  # They were in °C, and were converted as if in K.
            return "°C"
        if 200 < low < 450 and high < 500:
            return "K"
        if not stated and high > (55 if channel == "ambient" else 250):
            are_whole = np.all(np.isnan(values) | (values == np.round(values)))
            return "°F or tenths of a degree (0.1C)" if are_whole else "°F"
    if not stated and high > _STRONGEST.get(channel, np.inf):
        return "km/h or mph"
    if channel == "power" and not stated and max(-low, high) < 100:
        return "a switch's state, or kW" if np.isin(values[~np.isnan(values)], (0, 1)).all() else "kW"
    return ""
