"""The units that a file names, in its header or in the lines above it, and their conversion to ours."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from relialib.base.errors import InputError
from relialib.base.options import spelled
from relialib.base.units import DAY, HOUR, KELVIN, MINUTE, RPM
from relialib.io.profiles.messages import unit_option
from relialib.mission.profile import quantity_of


@dataclass(frozen=True)
class Unit:
    """Our value is the file's times `factor` plus `offset`. An energy is then divided by the step."""

    factor: float = 1.0
    offset: float = 0.0
    energy: bool = False


def _scaled(factors: dict[str, float]) -> dict[str, Unit]:
    """Return units that differ from ours only by a factor."""
    return {name: Unit(factor) for name, factor in factors.items()}


# The keys are units as `_SPELLINGS` shortens them: "W/m²" is "wm2".
_POWER = {"w": Unit(), "kw": Unit(1e3), "MW": Unit(1e6), "mW": Unit(1e-3), "gw": Unit(1e9)}
_ENERGY = {"j": 1.0, "kj": 1e3, "mj": 1e6, "wh": HOUR, "kwh": 1e3 * HOUR, "MWh": 1e6 * HOUR}
_POWER |= {name: Unit(joules, energy=True) for name, joules in _ENERGY.items()}
_IRRADIANCE = {
    f"{name}{area}": Unit(unit.factor * scale, energy=unit.energy)
    for name, unit in _POWER.items()
    for area, scale in (("m2", 1.0), ("cm2", 1e4))
}
_IRRADIANCE |= {
    f"{name}m2{per}": Unit(joules / seconds)
    for name, joules in _ENERGY.items()
    for per, seconds in (("h", HOUR), ("day", DAY), ("d", DAY))
}
_HORSEPOWER = _scaled({"hp": 745.69987, "bhp": 745.69987, "ps": 735.49875, "cv": 735.49875})  # mechanical, metric
_TEMPERATURE = {"c": Unit(), "k": Unit(1, -KELVIN), "f": Unit(5 / 9, -160 / 9)}
_TIME = _scaled({"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": MINUTE, "h": HOUR, "d": DAY})
_RATIO = _scaled({"": 1.0, "1": 1.0, "pu": 1.0, "%": 0.01})
_VELOCITY = _scaled({"ms": 1, "mps": 1, "ms1": 1, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704, "kn": 1852 / HOUR})
_ROTATION = _scaled({"rpm": 1, "1min": 1, "min1": 1, "rmin": 1, "umin": 1, "krpm": 1e3, "rads": 1 / RPM})
_CURRENT = _scaled({"a": 1, "arms": 1, "ka": 1e3, "ma": 1e-3, "apk": 0.5**0.5, "apeak": 0.5**0.5})
# Each quantity's units, and the examples of them that a message gives.
_QUANTITIES = {
    "current": (_CURRENT, "A (RMS), kA or Apk"),
    "frequency": (_scaled({"hz": 1, "khz": 1e3}), "Hz or kHz"),
    "dc_voltage": (_scaled({"v": 1, "kv": 1e3}), "V or kV"),
    "reactive_power": (_scaled({"var": 1, "kvar": 1e3, "mvar": 1e6}), "var, kvar or Mvar"),
    "speed": (_ROTATION, "rpm or rad/s"),
    "torque": (_scaled({"nm": 1, "knm": 1e3}), "Nm or kNm"),
    "irradiance": (_IRRADIANCE, "W/m2, kW/m2, Wh/m2, kJ/m2 or J/cm2"),
    "power": (_POWER | _HORSEPOWER, "W, kW, MW, hp, PS, Wh or kWh"),
    "loss": (_POWER, "W, kW or mW"),
    "time": (_TIME, "s, ms, us, min, h, d, unix, excel, matlab, hhmm or hhmmss"),
    **dict.fromkeys(("vehicle_speed", "wind_speed"), (_VELOCITY, "m/s, km/h, mph or kn")),
    **dict.fromkeys(("modulation", "power_factor"), (_RATIO, "pu or %")),
    **dict.fromkeys(("ambient", "junction", "case"), (_TEMPERATURE, "C, K, F or 0.1C")),
}
UNITS = {quantity: units for quantity, (units, _) in _QUANTITIES.items()}
_SPELLINGS = {  # patterns, and what replaces each, in this order
    r"degrees?|deg|grad|^o(?=[cf]$)|^(?:â|ã‚â)|â(?=2)|per|[^\w%]|_": "",
    "celsius|celcius|centigrade|^cel$": "c",
    "kelvin|^kel$": "k",
    "fahrenheit|^fah?r?$": "f",
    "kilo": "k",
    "watts?": "w",
    "horsepower": "hp",
    "volts?": "v",
    "^(k?)am(?:ps?|es?)(?=$|rms)": r"\1a",  # "amperes" has lost its "per"
    "hertz": "hz",
    "newtonmet(?:er|re)s?": "nm",
    "hours?|hrs?|stunden?|std": "h",
    "sqm|qm|squaremet(?:er|re)|met(?:er|re)squared|met(?:er|re)2": "m2",
    "seconds?|sekunden?|secs?|sek": "s",
    "milli": "m",
    "micro|μ": "u",
    "minutes?|minuten|mins": "min",
    "^days?$": "d",
    "^(?:knots?|kts?)$": "kn",
    "^kmph$": "kmh",
    "^mi(?:les)?h$": "mph",
    "^rev(?=min$)": "r",
    "(?<=w)(?:ac|dc|el)$|(?<=v)dc$": "",
}
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
# What brackets and the rows under a header hold, other than units.
_REMARK = re.compile(
    r"|-+|[hin]|[ad]c|avg|average|mean|smp|tot|total|max|inst\w*|analog|measured|simulated|poa|ghi|utc|local|air|phi|φ"
    r"|igbt.*|diode.*|mosfet.*|[a-z]{1,3} ?\d+|\d+|\d+(\.\d+)? ?(m|cm|ft|min)\b.*|.*: .*",
    re.IGNORECASE,
)
# "0.1", "1/100" or "tenths of a" before a unit. The first two groups are the zeros.
FRACTION = re.compile(
    r"\s*(?:0[., ](0*)1(?!\d)|1/1(0+)|(tenths?(?: of)?(?: an?\b)?|deci(?!m)))[\s*x×_]*(?=\S)", re.IGNORECASE
)
_NODE = re.compile(r"V\(([^,]+)(?:,0)?\)")  # A circuit simulator's voltage stands for whatever its node is called.
# Words that are surely units, so that a column in one is refused if its channel cannot be converted from it.
FOREIGN = {"hp", "pu", "kva", "va", "var", "kvar", "mv", "v", "ma", "lux", "btu", "pct", "percent", "%", "dbm", "mw"}
# Above the table: what may come before a column's name, and how a line about every column starts.
_LEAD = r"[\W_]*(?:(?:col(?:umn)?|spalte)?\W*\d+\W+)?(?:units? (?:of|for) )?"  # such as "# 3. "
_FOR_ALL = r"[\W_]*(?:all )?(?:units?|einheit(?:en)?|enhed|(?:values|data|werte)(?: are)?(?= in\b))\b"
# What follows the name in a setting, such as "Time step: 0.1 s" or "Power (kW): 5".
_SETTING = re.compile(
    r"^\s*(step|base|limit|resolution|accuracy|range|rat|max|min|interval|zone|offset|per\b|scale|constant|factor)"
    r"|[)\]]\s*[:=]?\s*[-+]?[\d.,]+\s*$",
    re.IGNORECASE,
)


def find_unit(channel: str, text: str) -> Unit | None:
    """Return the unit that a text spells for a channel or for time, if it does.

    Examples
    --------
    >>> find_unit("power", "0.1 kilowatts")
    Unit(factor=100.0, offset=0.0, energy=False)
    """
    if fraction := FRACTION.match(text):
        unit = find_unit(channel, text[fraction.end() :])
        decimal_zeros, denominator_zeros, _ = fraction.groups(default="")
        digits = len(denominator_zeros) or len(decimal_zeros) + 1
        return replace(unit, factor=unit.factor / 10**digits) if unit else None
    return UNITS[quantity_of(channel)].get(_key(text))


def is_unit(text: str) -> bool:
    """Return whether a text is surely a unit, even one that no channel can have."""
    key = _key(text)
    return text.lower() in FOREIGN or (key not in ("", "1") and any(key in units for units in UNITS.values()))


def is_horsepower(text: str) -> bool:
    """Return whether a text spells a kind of horsepower."""
    return _key(text) in _HORSEPOWER


def conversion(source: str, target: str) -> Unit | None:
    """Return what turns values in one unit into those in another, if both are of one quantity.

    Examples
    --------
    >>> conversion("min", "s")
    Unit(factor=60.0, offset=0.0, energy=False)
    """
    for quantity in UNITS:
        old, new = find_unit(quantity, source), find_unit(quantity, target)
        if old and new and old.energy == new.energy:
            return Unit(old.factor / new.factor, (old.offset - new.offset) / new.factor)
    return None


def require_unit(channel: str, name: str, text: str) -> Unit:
    """Return the unit of a column, or refuse it."""
    if unit := find_unit(channel, text):
        return unit
    _, examples = _QUANTITIES[quantity_of(channel)]
    raise InputError(
        f"Column {name!r} has the unit {text!r}, which is not known for {channel}. "
        f"Give {unit_option(channel)} with {examples}, or another {spelled(python='column', command='--column')}."
    )


def without_brackets(name: str) -> str:
    """Return a column's name without what it has in brackets."""
    return _BRACKETS.sub(" ", _unwrapped(name)).strip()


def written_unit(channel: str, name: str, below: str = "") -> str:
    """Return the unit that a column's name or the cell below it gives, whether we know it or not.

    Examples
    --------
    >>> [written_unit("power", name) for name in ("P (kW)", "P_kW_avg", "PowerKW", "P (hp)", "P (avg)")]
    ['kW', 'kW', 'KW', 'hp', '']
    """
    name = _unwrapped(name)
    in_brackets = _BRACKETS.findall(name)
    set_apart = [text.strip() for text in (*reversed(in_brackets), below) if not _REMARK.fullmatch(text.strip())]
    if channel == "time" and "h" in (*in_brackets, below):  # Elsewhere it is a remark, as in G(h) for horizontal.
        set_apart.append("h")
    spaced = re.sub(r"(?<=[a-z]{2})(?=(KW|MW|W|C|F|K|Ms)$)", " ", without_brackets(name))  # PowerKW is Power KW.
    words = re.findall(r"[^\s_,/.:-]+", spaced)
    for text in set_apart + _phrases(words):
        if find_unit(channel, text):
            return text
    if set_apart:
        return str(set_apart[0])
    if channel == "power" and re.search(r"(?i)horse[ _]?power", name):
        return "horsepower"
    return words[-1] if len(words) > 1 and words[-1].lower() in FOREIGN else ""


def stated_unit(channel: str, name: str, lines: Sequence[str]) -> str:
    """Return the unit on a line above the table that starts with a column's name, or else on one about every column."""
    this_column = rf"{_LEAD}{re.escape(name)}(?![\w-])"
    for start in (this_column, _FOR_ALL):
        matches = [re.match(start, line, re.IGNORECASE) for line in lines]
        rests = [match.string[match.end() :] for match in matches if match]
        units = [_unit_in(channel, rest, start == this_column) for rest in rests if not _SETTING.search(rest)]
        units = [unit for unit in dict.fromkeys(units) if unit]
        if len({find_unit(channel, unit) for unit in units}) > 1:
            raise InputError(
                f"The lines above the table give column {name!r} the units {' and '.join(units)}. "
                f"Give {unit_option(channel)}."
            )
        if units:
            return units[0]
    return ""


@lru_cache(maxsize=10_000)
def _key(text: str) -> str:
    """Return a unit as the tables here spell it."""
    key = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    for spelling, short in _SPELLINGS.items():
        key = re.sub(spelling, short, key)
    prefix = re.search("[mM]W", text)  # Only the letter case tells milli from mega.
    return key.replace("mw", prefix[0]) if prefix else key


@lru_cache(maxsize=10_000)
def _unwrapped(name: str) -> str:
    """Return "tj" for a circuit simulator's "V(tj)", and any other name as it is."""
    node = _NODE.fullmatch(name)
    return node[1] if node and not any(find_unit(channel, node[1]) for channel in UNITS) else name


def _phrases(words: list[str]) -> list[str]:
    """Return the runs of up to three of a name's words that could be its unit, from its end. Its first word cannot."""
    phrases = []
    for end in range(len(words), 0, -1):
        if not re.match(r"(?i)(per )?c?m\^?[2²]", " ".join(words[end:])):  # The W of W/m² is no unit by itself.
            phrases += [" ".join(words[begin:end]) for begin in range(max(end - 3, 1), end)]
    # Within a name, PS may be a power supply and amp an amplitude.
    phrases = [phrase for phrase in phrases if not is_horsepower(phrase) and phrase.lower() != "amp"]
    # A lone letter is more often a phase or an index than a unit.
    return [phrase for phrase in phrases if len(phrase) > 1 or phrase.lower() == "w" or phrase == words[-1]]


def _unit_in(channel: str, text: str, of_this_column: bool) -> str:
    """Return the unit in brackets, after "in" or after a colon. An unknown one counts only on the column's own line."""
    pieces = [*re.findall(r"[(\[]([^()\[\]]*)[)\]]", text), text, *re.split(r"[:=;,]\s|\bin\b|\bunits?\b", text)[1:]]
    pieces = [re.sub(r"^[\s:=]*(in |units?\W+)?|[\s.;,]*$", "", piece) for piece in pieces]
    # A number in front makes it a quantity, such as a rating of 10 kW, except as "in 0.1 °C" or "(0.1 °C)".
    may_have_number = not of_this_column or re.search(r"(?i)(\b(in|units?( of)?)\W+|[(\[])(0[.,]|1/)", text)
    for piece in pieces:
        if piece and (may_have_number or not piece[0].isdigit()) and find_unit(channel, piece):
            return piece
    return next((piece for piece in pieces if of_this_column and piece.lower() in FOREIGN), "")
