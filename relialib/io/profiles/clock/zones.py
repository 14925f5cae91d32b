"""Time zones as files and users name them."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import HOUR, MINUTE

_HOURS_AHEAD = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
    "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "hst": -10,
}  # fmt: skip
_OFFSET = re.compile(r"(?:utc|gmt)?\s*([-+])(\d\d?):?(\d\d)?")
_LARGEST_OFFSET = 14 * HOUR


def named_zone(name: str) -> tzinfo:
    """Return the zone that the `timezone` option names."""
    known = {zone.lower(): zone for zone in available_timezones()}
    if name.lower() in known:
        return ZoneInfo(known[name.lower()])
    if zone := fixed_zone(utc_offset(name)):
        return zone
    raise InputError(
        f"Unknown time zone {name!r}. Give {option('timezone')} a name such as Europe/Berlin, UTC or UTC+01:00."
    )


def utc_offset(text: str) -> float:
    """Return the offset [s] that "+01:00", "UTC-7" or "CET" stands for, or NaN."""
    text = text.strip().lower()
    match = _OFFSET.match(text)
    if not match:
        return _HOURS_AHEAD.get(text, np.nan) * HOUR
    sign, hours, minutes = match.groups(default="0")
    offset = int(hours) * HOUR + int(minutes) * MINUTE
    if offset > _LARGEST_OFFSET:
        return np.nan
    return offset if sign == "+" else -offset


def fixed_zone(offset: float) -> tzinfo | None:
    """Return the zone that is always this far ahead of UTC [s], if there can be one."""
    return timezone(timedelta(seconds=offset)) if abs(offset) <= _LARGEST_OFFSET else None
