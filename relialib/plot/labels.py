"""Words for the keys of a study and the inputs of a model, for readers who have never seen either."""

import re
from collections.abc import Iterator

from relialib.base.settings import Settings

_WORDS = {
    "profile.power_scale": "Load",
    "load.power": "Load",
    "load.on_time": "Time for which the load is on",
    "pv.rated_power": "Power of the PV array",
    "cooling.scale": "Heat sink's thermal resistance",
    "converter.dc_voltage": "DC voltage",
    "monte_carlo.variation": "Variation of the stress",
    "lifetime.weibull_shape": "Weibull shape of the scatter",
    "vehicle.mass": "Vehicle's mass",
    "resistance_scale": "thermal resistance",
    "interface_resistance": "resistance to the heat sink",
    "conduction_scale": "on-state voltage",
    "switching_scale": "switching energy",
    "a": "the model's scale",
    "alpha": "the exponent of the swing",
    "beta1": "the exponent of the swing",
    "beta": "the temperature coefficient",
    "beta2": "the temperature coefficient",
    "beta3": "the exponent of the heating time",
    "gamma": "the exponent of the heating time",
    "profile": "the variation of the stress",
    "scatter": "differences among devices",
}
_SHORT_FORMS = {"hv": "HV", "lv": "LV", "dc": "DC"}


def in_words(name: str) -> str:
    """Return a name such as "beta1" or "vehicle_speed" in words."""
    return _WORDS.get(name) or " ".join(_SHORT_FORMS.get(word, word) for word in name.split("_"))


def label(key: str) -> str:
    """Return a dotted key or a channel as the label of an axis or a row."""
    *tables, name = key.split(".")
    words = _WORDS.get(key) or in_words(name).removeprefix("the ")
    if tables[:1] == ["devices"] and len(tables) > 1:
        words = f"{in_words(tables[1])}'s {words}"
    return words[0].upper() + words[1:]


def label_with_unit(key: str) -> str:
    """Return `label` with the unit that the key's own description gives, if it has one."""
    fields = [kind.model_fields.get(key.rpartition(".")[2]) for kind in _kinds(Settings)]
    units = {unit for field in fields if field for unit in re.findall(r"\[([^\]]+)\]", field.description or "")}
    return f"{label(key)} [{units.pop()}]" if len(units) == 1 else label(key)


def _kinds(kind: type[Settings]) -> Iterator[type[Settings]]:
    for own in kind.__subclasses__():
        yield own
        yield from _kinds(own)
