"""Time zones as files and users name them."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from relialib.base.errors import InputError
from relialib.base.options import option
from relialib.base.units import HOUR, MINUTE

_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
    "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "hst": -10,
}  # fmt: skip
_OFFSET = re.compile(r"(?:utc|gmt)?\s*([-+])(\d\d?):?(\d\d)?")


def utc_offset(text: str) -> float:
    """Return the offset [s] that "+01:00", "UTC-7" or "CET" stands for, or NaN."""
    text = text.strip().lower()
    if found := _OFFSET.match(text):
        offset = int(found[2]) * HOUR + int(found[3] or 0) * MINUTE
        return np.nan if offset > 14 * HOUR else offset if found[1] == "+" else -offset
    return _ZONES.get(text, np.nan) * HOUR


def fixed_zone(offset: float) -> tzinfo | None:
    """Return the zone that is always this far ahead of UTC [s], if there can be one."""
    return timezone(timedelta(seconds=offset)) if abs(offset) <= 14 * HOUR else None


def named_zone(name: str) -> tzinfo:
    """Return the zone that the `timezone` option names."""
    known = {zone.lower(): zone for zone in available_timezones()}
    if zone := ZoneInfo(known[name.lower()]) if name.lower() in known else fixed_zone(utc_offset(name)):
        return zone
    raise InputError(
        f"Unknown time zone {name!r}. Give {option('timezone')} a name such as Europe/Berlin, UTC or UTC+01:00."
    )
