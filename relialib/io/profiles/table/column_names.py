"""Which channel a column's name and unit suggest. The patterns here are matched with a name's `words`."""

import re
import unicodedata

from relialib.io.profiles.table.units import find_unit, is_horsepower, without_brackets, written_unit

# The likelihood of a name that says which channel it is, and of one that only may be that channel.
NAMED, POSSIBLE = 4, 2
# For each basic channel, in the order of the search: names that say so, that may, and that say otherwise.
BASIC_NAMES = {
    "junction": (
        r"junction|\bt ?v?j\b|\btv?j(?!an)|\bt ?junc|sperrschicht|\bchip ?temp|\bdie temp",
        "$^",
        r"\b(ref|limit|delta|swing)\b|\bd tj",
    ),
    "power": (
        r"power|leistung|\beffekt|puissance|potencia|potenza|vermogen|^p ?(ac|dc|out|load|el|pv|mp|grid)\b|^p$|^load$",
        r"^p\b|^(load|last)\b",
        r"factor|faktor|reactive|apparent|blind|schein|loss|verlust|limit|rated|nominal|setpoint|supply|temp|irrad",
    ),
    "irradiance": (
        r"\b(ghi|poa|gti|gpoa|ghor|swd|swdown|swin|ssrd|rsds|srad|glob ?(hor|inc))\b|irradia|insolation|pyrano"
        r"|^g( [hi])?$"
        r"|global ?(hor|rad|str|psp|cm|tilt|solar)|(ein|be|sol|ind)stra+h?l|(solar|short ?wave) ?(rad|in\b)"
        r"|\bsw (in|dwn|down)\b|plane of array",
        r"radiation|stra+h?l|^global$",
        r"\b(dni|dhi|bni|bhi|dif|dir|gb|gd|gr|uv\w*|ir|lw\w*|par|net|out|up|toa|etr|etrn|clrsky|cs)\b|direct|direkt"
        r"|diffus|beam|clear|reflect|upwell|long ?wave|terrestrial|infrared|illum|albedo|temp",
    ),
    "ambient": (
        r"ambient|\bt? ?amb\b|\bt ?(air|a|2 ?m)$|\bt ?air\b|air ?t(emp|c?\b)|temp\w* (air|2 m)\b|dry ?(bulb)? temp"
        r"|dry ?bulb|\btdry\b|(out(door|side)|luft|au(ss|s)en|ude) ?temp|temp\w* out|umgebung|omgivelse|^tt (tu|10)$",
        r"temp|\bt\b",
        r"dew|wet|taupunkt|soil|ground|boden|modul|cell|panel|\bpv\b|\bbom\b|surface|sink|case|water|batt|inv(erter)?\b"
        r"|intern|logger|\bp ?temp|cpu|apparent|feel|chill|humid|\brh\b|pressure|wind|kuhl|motor|oil|junction|\btj\b",
    ),
}
_KIND = "(?:(?:ac|electrical|fundamental|grid|line|machine|motor|out|output|phase|rms|stator) )*"
# For each further channel: names that say so, and names that do only with a fitting unit.
_FURTHER_NAMES = {
    "current": (rf"{_KIND}(current|(phasen|motor)?strom)( rms)?", r"i( ?(ac|out|ph|phase|rms|s))*"),
    "modulation": (r"modulation( (index|depth|ratio))?|modulationsgrad|m( ?[ai]| index)?|mod( ?ind(ex)?)?", ""),
    "power_factor": (r"power ?factor|cos ?(phi|φ)?|pf|leistungsfaktor", ""),
    "frequency": (rf"{_KIND}freq(uency|uenz)?", r"f( ?(1|e|el|o|out))?"),
    "dc_voltage": (r"[uv] ?(dc|bus|link)|dc ?(link |bus )?voltage|(bus|link) voltage|zwischenkreisspannung", ""),
    "reactive_power": (rf"{_KIND}reactive( power)?|blindleistung", r"q( ?(ac|grid|out))?"),
    "speed": (r"((generator|machine|motor|shaft) )?(speed|rpm)|(motor)?drehzahl", r"n|omega"),
    "torque": (r"((generator|machine|motor|shaft) )?torque|drehmoment", r"[mt]( ?(e|em))?"),
    "vehicle_speed": (r"(vehicle|car) ?(speed|velocity)|(fahr)?geschwindigkeit", r"speed|velocity|v"),
    "wind_speed": (r"(avg |mean )?(wind ?(speed|geschwindigkeit)|wspd|ws)( at)?( \d+( m| ft)?)?", r"wind"),
    "case": (r"(.* )?(t ?)?(case|ntc|thermistor|base ?plate)( temp\w*| module)?( \d+)?", ""),
}
_NOT_READINGS = re.compile(r"\b(flags?|qc|quality|status|source|uncert\w*|units|std|stdev|sd|accumulated|cumulative)\b")
# Temperatures within a converter. They are the ambient only under a name that says so.
_INSIDE = re.compile(
    r"\b(ntc|ptc|igbt|mosfet|fet|diode|chip|die|pcb|board|t ?c|t ?hs?)\b"
    r"|thermistor|base ?plate|coolant|winding|stator|rotor|transformer|trafo|capacitor|choke|inductor"
)
# Air that may have been warmed, and what else has a temperature in a vehicle.
_NOT_OUTSIDE = re.compile(
    r"\b(intake|iat|manifold|charge|boost|cabin|interior|exhaust|outlet|engine|catalyst|transmission|gearbox|fuel"
    r"|t[iy]re|brake)\b|ansaug|ladeluft|abgas"
)
_SWITCH = re.compile(r"\b(sw|switch|on|off|state|mode|enabled?|relay|button|led|lamp|ok|good|fail\w*|fault|alarm)$")
_EXTREMES = re.compile(r"\b(min|max|minimum|maximum|peak)\b")
_INTERVAL_ENERGY = re.compile(r"energ|produ|consum|erzeug|verbrauch|forbrug")
_COUNTER = re.compile(r"total|today|daily|day|gesamt|tag|counter|meter|zahler")


def words(name: str) -> str:
    """Return a name as plain lower-case words: "AirTemp_2m" gives "air temp 2 m"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold().replace("å", "a").replace("ø", "o")
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", letters))


def bare_words(name: str, unit: str = "") -> str:
    """Return a name's words without those in brackets, and without a unit at its end: "Time in ms" gives "time"."""
    bare = words(without_brackets(name))
    return bare.removesuffix(f" {words(unit)}").removesuffix(" in") if unit else bare


def likelihood(channel: str, name: str, below: str = "") -> int:
    """Return how well a column's name, and the cell below it, suit a basic channel: 0 if not at all, up to 4.

    A minimum or maximum, a unit that is not known, horsepower, or air that may have been warmed scores one less.

    Examples
    --------
    >>> [likelihood("ambient", name) for name in ("Air temp", "Air temp max", "Temp", "Module temp")]
    [4, 3, 2, 0]
    """
    says, may, says_otherwise = BASIC_NAMES[channel]
    written = written_unit(channel, name, below)
    unit = find_unit(channel, written)
    whole = words(name)
    bare = bare_words(name, written if unit else "")
    if re.search(says_otherwise, whole) or _NOT_READINGS.search(whole):
        return 0
    if not unit and len(written) > 1 and any(find_unit(other, written) for other in BASIC_NAMES):
        return 0
    if channel == "power" and not unit and _SWITCH.search(bare):
        return 0
    second_best = is_horsepower(written) or (channel == "ambient" and is_weak_likeness(channel, name))
    penalty = 1 if _EXTREMES.search(bare) or (written and not unit) or second_best else 0
    if re.search(says, bare) or re.search(says, whole):
        return NAMED - penalty
    if channel == "junction" or (channel == "ambient" and _INSIDE.search(bare)):
        return 0
    if channel == "power" and unit and unit.energy:
        return 1 if _INTERVAL_ENERGY.search(bare) and not _COUNTER.search(bare) else 0
    # A last letter, as in "phase C", does not make a column a temperature.
    is_last_letter = len(written) <= 1 and written != below and without_brackets(name).endswith(written)
    if unit and not unit.energy and not is_last_letter and not is_horsepower(written):
        return POSSIBLE - penalty
    return POSSIBLE - penalty if re.search(may, bare) and (unit or bare != "t") else 0


def is_weak_likeness(channel: str, name: str, below: str = "") -> bool:
    """Return whether a name suits a basic channel, but means something else in a vehicle's log.

    Examples
    --------
    >>> is_weak_likeness("ambient", "Intake air temp"), is_weak_likeness("irradiance", "G (x)")
    (True, True)
    """
    if channel == "ambient":
        return bool(_NOT_OUTSIDE.search(bare_words(name))) and "ambient" not in words(name)
    has_unit = find_unit(channel, written_unit(channel, name, below))
    return channel == "irradiance" and bare_words(name) == "g" and not has_unit


def looks_like(channel: str, name: str, below: str, words: str) -> bool:
    """Return whether a column holds a further channel, such as a current. `words` are its name's `bare_words`."""
    says, says_with_unit = _FURTHER_NAMES[channel]
    written = written_unit(channel, name, below)
    if not written:
        return bool(re.fullmatch(says, words))
    if not find_unit(channel, written):  # Only the channel's own name is sure enough for its unit to be asked about.
        return channel != "speed" and without_brackets(name).lower() == channel
    names = [words]
    if written in without_brackets(name):  # A unit without brackets is up to three of the words.
        parts = words.split()
        names += [" ".join(parts[: len(parts) - cut]) for cut in (1, 2, 3)]
    return any(re.fullmatch(f"{says}|{says_with_unit}", shortened) for shortened in names if shortened)


def is_plain_reading(words: str) -> bool:
    """Return whether a name's words speak of no flag, statistic or extreme."""
    return not _NOT_READINGS.search(words) and not _EXTREMES.search(words)
