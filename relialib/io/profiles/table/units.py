"""The units that headers name, and their conversion to ours."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from relialib.base.errors import InputError
from relialib.base.options import option, spelled
from relialib.base.units import DAY, HOUR, KELVIN, MINUTE, RPM
from relialib.mission.profile import quantity_of


@dataclass(frozen=True)
class Unit:
    """Our value is the file's times `factor` plus `offset`. An energy is then divided by the step."""

    factor: float = 1.0
    offset: float = 0.0
    energy: bool = False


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
_TEMPERATURE = {"c": Unit(), "k": Unit(1, -KELVIN), "f": Unit(5 / 9, -160 / 9)}
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": MINUTE, "h": HOUR, "d": DAY}
_RATIO = {"": Unit(), "1": Unit(), "pu": Unit(), "%": Unit(0.01)}
_VELOCITY = {"ms": 1, "mps": 1, "ms1": 1, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704, "kn": 1852 / HOUR}
_FACTORS = {
    "current": {"a": 1, "arms": 1, "ka": 1e3, "ma": 1e-3, "apk": 0.5**0.5, "apeak": 0.5**0.5},
    "frequency": {"hz": 1, "khz": 1e3},
    "dc_voltage": {"v": 1, "kv": 1e3},
    "reactive_power": {"var": 1, "kvar": 1e3, "mvar": 1e6},
    "speed": {"rpm": 1, "1min": 1, "min1": 1, "rmin": 1, "umin": 1, "krpm": 1e3, "rads": 1 / RPM},
    "torque": {"nm": 1, "knm": 1e3},
    "vehicle_speed": _VELOCITY,
    "wind_speed": _VELOCITY,
}
UNITS = {
    **{channel: {name: Unit(factor) for name, factor in units.items()} for channel, units in _FACTORS.items()},
    "modulation": _RATIO,
    "power_factor": _RATIO,
    "case": _TEMPERATURE,
    "irradiance": _IRRADIANCE,
    "power": _POWER,
    "loss": _POWER,
    "ambient": _TEMPERATURE,
    "junction": _TEMPERATURE,
    "time": {name: Unit(seconds) for name, seconds in _SECONDS.items()},
}
_EXAMPLES = {
    "irradiance": "W/m2, kW/m2, Wh/m2, kJ/m2 or J/cm2",
    "power": "W, kW, MW, Wh or kWh",
    "loss": "W, kW or mW",
    "time": "s, ms, us, min, h, d, unix, excel, matlab, hhmm or hhmmss",
    "current": "A (RMS), kA or Apk",
    "frequency": "Hz or kHz",
    "dc_voltage": "V or kV",
    "reactive_power": "var, kvar or Mvar",
    "speed": "rpm or rad/s",
    "torque": "Nm or kNm",
    **dict.fromkeys(("modulation", "power_factor"), "pu or %"),
    **dict.fromkeys(("vehicle_speed", "wind_speed"), "m/s, km/h, mph or kn"),
}
_SPELLINGS = {
    r"degrees?|deg|grad|^o(?=[cf]$)|^(?:â|ã‚â)|â(?=2)|per|[^\w%]|_": "",
    "celsius|celcius|centigrade|^cel$": "c",
    "kelvin|^kel$": "k",
    "fahrenheit|^fah?r?$": "f",
    "kilo": "k",
    "watts?": "w",
    "hours?|hrs?|stunden?|std": "h",
    "sqm|qm|squaremet(?:er|re)|met(?:er|re)squared|met(?:er|re)2": "m2",
    "seconds?|sekunden?|secs?|sek": "s",
    "milli": "m",
    "micro|μ": "u",
    "minutes?|minuten|mins": "min",
    "^days?$": "d",
    "^(?:knots?|kts?)$": "kn",
    "(?<=w)(?:ac|dc|el)$": "",
}
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
# What brackets and the rows under a header hold, other than units.
_REMARK = re.compile(
    r"|-+|[hin]|[ad]c|avg|average|mean|smp|tot|total|max|inst\w*|analog|measured|simulated|poa|ghi|utc|local|air|phi|φ"
    r"|igbt.*|diode.*|mosfet.*|[a-z]{1,3} ?\d+|\d+|\d+(\.\d+)? ?(m|cm|ft|min)\b.*|.*: .*",
    re.IGNORECASE,
)
FRACTION = re.compile(
    r"\s*(?:0[., ](0*)1(?!\d)|1/1(0+)|(tenths?(?: of)?(?: an?\b)?|deci(?!m)))[\s*x×_]*(?=\S)", re.IGNORECASE
)
_NODE = re.compile(r"V\((.+)\)")  # A circuit simulator's voltage stands for whatever its node is called.
FOREIGN = {"hp", "pu", "kva", "va", "var", "kvar", "mv", "v", "ma", "lux", "btu", "pct", "percent", "%", "dbm", "mw"}


def find_unit(channel: str, text: str) -> Unit | None:
    """Return the unit that a text spells for a channel or for time, if it does."""
    if fraction := FRACTION.match(text):
        unit, digits = find_unit(channel, text[fraction.end() :]), len(fraction[2] or f"0{fraction[1] or ''}")
        return unit and replace(unit, factor=unit.factor / 10**digits)
    key = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    for spelling, short in _SPELLINGS.items():
        key = re.sub(spelling, short, key)
    if prefix := re.search("[mM]W", text):  # Only the letter case tells milli from mega.
        key = key.replace("mw", prefix[0])
    return UNITS[quantity_of(channel)].get(key)


def without_brackets(name: str) -> str:
    """Return a column's name without what it has in brackets."""
    return _BRACKETS.sub(" ", _unwrapped(name)).strip()


@lru_cache(maxsize=10_000)
def _unwrapped(name: str) -> str:
    node = _NODE.fullmatch(name)
    return node[1] if node and not any(find_unit(kind, node[1]) for kind in UNITS) else name


def written_unit(channel: str, name: str, below: str = "") -> str:
    """Return the unit that a column's name or the cell below it gives, whether we know it or not."""
    name = _unwrapped(name)
    marked = [text.strip() for text in (*_BRACKETS.findall(name)[::-1], below) if not _REMARK.fullmatch(text.strip())]
    if channel == "time":
        marked += [text for text in (*_BRACKETS.findall(name), below) if text == "h"]
    joined = r"(?<=[a-z]{2})(?=(KW|MW|W|C|F|K|Ms)$)"  # as in PowerKW
    words = re.findall(r"[^\s_,/.:-]+", re.sub(joined, " ", without_brackets(name)))
    stops = [end for end in range(len(words), 0, -1) if not re.match(r"(?i)(per )?c?m\^?[2²]", " ".join(words[end:]))]
    ends = [" ".join(words[begin:end]) for end in stops for begin in range(max(end - 3, 1), end)]
    # Within a name, a lone letter is more often a phase or an index than a unit.
    ends = [text for text in ends if len(text) > 1 or text.lower() == "w" or text == words[-1]]
    known = [text for text in (*marked, *ends) if find_unit(channel, text)]
    foreign = [word for word in words[1:][-1:] if word.lower() in FOREIGN]
    return next(iter(known + marked + foreign), "")


def require_unit(channel: str, name: str, text: str) -> Unit:
    """Return the unit of a column, or refuse it."""
    if unit := find_unit(channel, text):
        return unit
    examples = _EXAMPLES.get(quantity_of(channel), "C, K, F or 0.1C")
    raise InputError(
        f"Column {name!r} has the unit {text!r}, which is not known for {channel}. "
        f"Give {option('units', 'UNIT', key=channel)} with {examples}, "
        f"or another {spelled(python='column', command='--column')}."
    )
