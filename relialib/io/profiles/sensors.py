"""What a weather file says of its sensors: the height of the wind, and the plane of the irradiance.

The column's own name counts first, then the lines above the table, and then the custom of the file's format.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from relialib.base.errors import InputError, listed
from relialib.io.profiles.containers import Log, Origin, Readings, Table
from relialib.io.profiles.table.column_names import words

FOOT = 0.3048  # m
HIGHEST_WIND = 500.0  # m; a larger number is a site's altitude, or a sensor's serial number
_HEIGHT_BY_FORMAT = {"TMY2": 10.0, "TMY3": 10.0, "EPW": 10.0, "SolarAnywhere": 10.0, "USCRN": 1.5}  # m
_NSRDB_HEIGHT = 2.0  # m; SAM's files from other sources have the same layout, and any height

_NUMBER = r"(?<![\d.])(?P<number>\d+(?:[.,]\d+)?)"
# "m" may have the direction of a mast's boom after it, as in Spd80mN, but is not the start of m/s, min or mph.
_METRES = r"met(?:er|re)s?|m(?!\s*/\s*s|[ _]?s\^?-1|(?-i:_s)$)(?-i:(?![a-z])(?![A-Z]{3}|IN|PH|PS|S$))"
_LENGTH = rf"{_NUMBER}[\s_-]*(?P<unit>ft\b|feet|{_METRES})"
_TENS = r"(?<![\d.])(?P<number>[1-9]0|[12]\d0)(?P<unit>)(?![\d.]|[\s_-]*(min|s\b|sec|hz))"  # as in WS100
_THEN_HEIGHT = rf"\W*?(?:[(\[](?P<unit>m|ft)[)\]])?\W*(?:above ground\W*|of |is )?{_NUMBER}(?P<after> ?(?:ft|feet))?"
# Ways in which a line above the table gives the wind's height, the surest first.
_HEIGHT_LINES = (
    rf"(wind[ _]?(speed|data)?s?|anemometer) ((is|are|was|measured|mounted) )*(at|@|in) ?(a height of )?{_LENGTH}",
    rf"{_LENGTH} wind ?speed",
    rf"(wind( ?speed)?|anemometer)[ _](measurement[ _])?height{_THEN_HEIGHT}",
    rf"(^\W*(measurement|measuring|sensor|instrument)[ _]height|messh(ö|oe)he){_THEN_HEIGHT}",
    rf"(hub[ _]?height|nabenh(ö|oe)he){_THEN_HEIGHT}",
)
# The next two are matched with plain `words`.
_TILTED = re.compile(
    r"\b(g ?)?poa|\bg ?ti\b|^g[bdr]? ?i\b|\bglob ?(inc|eff)|tilt|inclin|geneigt|modulebene"
    r"|plane of (the )?array|\b(in|array|module|panel|collector) ?plane"
)
_HORIZONTAL = re.compile(r"\bghi\b|^g h\b|\bg(lob)? ?hor|horizont")
_SLOPE = re.compile(r"(?i)\b(?:slope|tilt)\b(?: ?\([^)]*\))?[\s:=]*(\d+(?:[.,]\d+)?)")
_TRACKING = re.compile(r"(?i)track|axis|azimuth: -(?!\d)")  # PVGIS writes a dash for an angle that follows the sun.


def with_sensors(readings: Readings, table: Table, chosen: Mapping[str, Sequence[int]], log: Log) -> Readings:
    """Return a table's readings with what it says of the `chosen` columns in their origin."""
    origin = readings.origin
    if "wind_speed" in readings.channels:
        origin = replace(origin, wind_height=_wind_height(table, chosen["wind_speed"][0], log))
    if "irradiance" in readings.channels:
        column = chosen["irradiance"][0]
        origin = replace(origin, in_plane=_is_in_plane(table.names[column], table.units[column], origin))
    return replace(readings, origin=origin)


def common_sensors(parts: Sequence[Readings], log: Log) -> tuple[float | None, bool]:
    """Return the wind's height [m] in all files, and whether their irradiance is in the array's plane."""
    heights = {part.origin.wind_height for part in parts if "wind_speed" in part.channels}
    planes = {part.origin.in_plane for part in parts if "irradiance" in part.channels}
    stated = sorted(height for height in heights if height is not None)
    if len(stated) > 1:
        both = listed(f"{height:g} m" for height in stated)
        raise InputError(f"The files have the wind at different heights, {both}. Give those of one height.")
    if {True, False} <= planes:
        raise InputError("Some files have horizontal irradiance, and some that in the array's plane. Give one kind.")
    if stated:
        log.notes.append(f"The wind is that at a height of {stated[0]:g} m.")
        if None in heights:
            log.warnings.append(f"Only some files give the wind's height. All are taken to be at {stated[0]:g} m.")
    if True in planes:
        log.notes.append("The irradiance is that in the plane of the array.")
        if None in planes:
            log.warnings.append("Only some files say that the irradiance is in the array's plane. All are taken so.")
    return (stated[0] if stated else None), True in planes


def _wind_height(table: Table, column: int, log: Log) -> float | None:
    """Return the height [m] of the wind in a column, or None if it is not told."""
    name, origin = table.names[column], table.origin
    of_other_columns = {line for other in table.names if other != name for line in _lines_about(other, origin)}
    general_lines = [line for line in origin.preamble if line not in of_other_columns]
    places = [(_LENGTH, [name, table.units[column]]), (_LENGTH, _lines_about(name, origin)), (_TENS, [name])]
    places += [(pattern, general_lines) for pattern in _HEIGHT_LINES]
    for pattern, texts in places:
        heights = _heights(pattern, texts)
        if len(heights) > 1:
            several = listed(f"{height:g} m" for height in heights)
            log.warnings.append(f"The wind in column {name!r} could be that at {several}, so no height is taken.")
            return None
        if heights and pattern == _TENS:
            log.warnings.append(f"The number in {name!r} is taken for the wind's height. turbine.wind_height sets it.")
        if heights:
            return heights[0]
    if origin.format and any(line.startswith("NSRDB") for line in origin.preamble):
        return _NSRDB_HEIGHT
    return _HEIGHT_BY_FORMAT.get(origin.format)


def _heights(pattern: str, texts: Iterable[str]) -> list[float]:
    """Return the different heights [m] that a pattern finds in some texts."""
    heights = set()
    for text in texts:
        for match in re.finditer(pattern, text, re.IGNORECASE):
            unit = match["unit"] or match.groupdict().get("after") or "m"
            heights.add(float(match["number"].replace(",", ".")) * (FOOT if "f" in unit.lower() else 1))
    return sorted(height for height in heights if 0 < height <= HIGHEST_WIND)


def _is_in_plane(name: str, below: str, origin: Origin) -> bool | None:
    """Return whether a column's irradiance is in a tilted plane, or else horizontal. Return None if it is not told."""
    about_irradiance = [line for line in origin.preamble if re.search(r"(?i)radia[nt]|pyranometer|strahlung", line)]
    for texts in ([f"{name} {below}"], _lines_about(name, origin), [] if origin.format else about_irradiance):
        if any(_TILTED.search(words(text)) for text in texts):
            if any(_HORIZONTAL.search(words(text)) for text in texts):
                return None
            return not _lies_flat("\n".join([name, *origin.preamble]))
        if any(_HORIZONTAL.search(words(text)) for text in texts):
            return False
    return False if origin.format else None


def _lies_flat(text: str) -> bool:
    """Return whether a text gives a plane that is fixed at a slope of zero, as PVGIS does by default."""
    slopes = {float(slope.replace(",", ".")) for slope in _SLOPE.findall(text)}
    return slopes == {0} and not _TRACKING.search(text)


def _lines_about(name: str, origin: Origin) -> list[str]:
    """Return the lines above the table that start with a column's name."""
    bare = re.escape(re.sub(r" [(\[].*", "", name))
    return [line for line in origin.preamble if re.match(rf"(?i)[\W\d]*{bare}(?![\w-])", line)]
