"""Columns that look like one of the further channels: a drive's current, a vehicle's speed and so on."""

import re

from relialib.io.profiles.table.units import find_unit, without_brackets, written_unit

_KIND = "(?:(?:ac|electrical|fundamental|grid|line|machine|motor|out|output|phase|rms|stator) )*"
# Patterns over a name's words. For each channel: names that say so, and names that do only with a fitting unit.
_NAMES = {
    "current": (rf"{_KIND}(current|(phasen|motor)?strom)( rms)?", r"i( ?(ac|out|ph|phase|rms|s))*"),
    "modulation": (r"modulation( (index|depth|ratio))?|modulationsgrad|m( ?[ai]| index)?|mod( ?ind(ex)?)?", ""),
    "power_factor": (r"power ?factor|cos ?(phi|φ)?|pf|leistungsfaktor", ""),
    "frequency": (rf"{_KIND}freq(uency|uenz)?", r"f( ?(1|e|el|o|out))?"),
    "dc_voltage": (r"[uv] ?(dc|bus|link)|dc ?(link |bus )?voltage|(bus|link) voltage|zwischenkreisspannung", ""),
    "reactive_power": (rf"{_KIND}reactive( power)?|blindleistung", r"q( ?(ac|grid|out))?"),
    "speed": (r"((generator|machine|motor|shaft) )?(speed|rpm)|(motor)?drehzahl", r"n|omega"),
    "torque": (r"((generator|machine|motor|shaft) )?torque|drehmoment", r"[mt]( ?(e|em))?"),
    "vehicle_speed": (r"(vehicle|car) ?(speed|velocity)|(fahr)?geschwindigkeit", r"speed|velocity|v"),
    "wind_speed": (r"wind ?(speed|geschwindigkeit)( \d+ ?m?)?|wspd|ws( \d+ ?m?)?", r"wind"),
    "case": (r"(.* )?(t ?)?(case|ntc|thermistor|base ?plate)( temp\w*| module)?( \d+)?", ""),
}


def looks_like(channel: str, name: str, below: str, words: str) -> bool:
    """Return whether a column, whose name without its brackets has these words, holds a channel."""
    says, with_unit = _NAMES[channel]
    text = written_unit(channel, name, below)
    known = bool(text and find_unit(channel, text))
    if text and not known:  # Only the channel's own name is sure enough for its unit to be asked about.
        return without_brackets(name).lower() == channel != "speed"
    # A unit without brackets is up to three of the words.
    parts = words.split()
    names = [" ".join(parts[: len(parts) - cut]) for cut in range(4 if known and text in without_brackets(name) else 1)]
    return any(re.fullmatch(says, own) or (known and own and re.fullmatch(with_unit, own)) for own in names)
