"""Words for the keys of a study and the inputs of a model, for readers who have never seen either."""

import re
from typing import Any, get_args

from relialib.base.keys import MONTE_CARLO_SHORTCUTS
from relialib.base.settings import Settings
from relialib.study.file.schema import COEFFICIENT, Study

_WHOLE_KEYS = {
    "profile": "mission profile",
    "profile.power_scale": "load",
    "load": "synthetic load",
    "load.power": "load",
    "load.on_time": "time for which the load is on",
    "load.off_time": "time for which the load is off",
    "pv.rated_power": "power of the PV array",
    "cooling.scale": "heat sink's thermal resistance",
    "cooling.coolant_temperature": "coolant's temperature",
    "cooling.warm_up_time": "coolant's warm-up time",
    "monte_carlo": "Monte Carlo settings",
    "monte_carlo.variation": "variation of the stress",
    "lifetime.model": "lifetime model",
    "lifetime.weibull_shape": "Weibull shape of the scatter",
    "target.years": "target in years",
    "target.percent": "target's percentage",
}
# What the keys of a table belong to. A * stands for a name that the user chose, and {} repeats it.
_OWNERS = {
    "devices.*": "{}",
    "usage.mix.*": "{} trip",
    "converter.parts.*": "{} part",
    "fides.parts.*": "FIDES {}",
    "profile": "profile",
    "load": "load",
    "pv": "PV array",
    "vehicle": "vehicle",
    "turbine": "turbine",
    "machine": "machine",
    "cooling": "heat sink",
    "lifetime": "lifetime model",
    "fides": "FIDES model",
}
_DEVICE_KEYS = {
    "resistance_scale": "thermal resistance",
    "time_constant_scale": "thermal time constants",
    "interface_resistance": "resistance to the heat sink",
    "conduction_scale": "on-state voltage",
    "switching_scale": "switching energy",
}
_PUBLISHED_COEFFICIENTS = {
    "a": "the model's scale",
    "alpha": "the exponent of the swing",
    "beta1": "the exponent of the swing",
    "beta": "the temperature coefficient",
    "beta2": "the temperature coefficient",
    "beta3": "the exponent of the heating time",
    "gamma": "the exponent of the heating time",
}
_CAUSES_OF_SCATTER = {"profile": "the variation of the stress", "scatter": "differences among devices"}
_SHORT_FORMS = {"hv": "HV", "lv": "LV", "dc": "DC", "pv": "PV", "noct": "NOCT", "fides": "FIDES"}


def label(key: str, *, published_model: bool = True) -> str:
    """Return a study's key or a profile's channel in words, as the label of an axis or a row.

    Parameters
    ----------
    key : str
        A dotted key, such as "cooling.scale", or the name of a channel.
    published_model : bool, optional
        Whether the lifetime model's coefficients mean what they do in the published models. Those of a user's formula
        may mean anything, so with False a coefficient is only named.

    Returns
    -------
    str
        The label, without a unit.

    Examples
    --------
    >>> label("converter.switching_frequency")
    'Switching frequency'
    >>> label("devices.diode.conduction_scale")
    "Diode's on-state voltage"
    >>> label("cooling.resistances.0")
    "Heat sink's resistances, entry 0"
    """
    key = _without_shortcut(key)
    if key.startswith(COEFFICIENT):
        words = _coefficient_words(key.removeprefix(COEFFICIENT), published_model)
    else:
        words = _WHOLE_KEYS.get(key) or _key_words(key)
    return words[:1].upper() + words[1:]


def label_with_unit(key: str) -> str:
    """Return a `label` that holds for any lifetime model, with the unit of the key's values if they have one."""
    words = label(key, published_model=False)
    unit = _unit(_without_shortcut(key))
    return f"{words} [{unit}]" if unit else words


def in_words(name: str, *, published_model: bool = True) -> str:
    """Return a name such as "beta1" or "vehicle_speed" in words. `published_model` is as for `label`."""
    coefficients = _PUBLISHED_COEFFICIENTS if published_model else {}
    return (coefficients | _CAUSES_OF_SCATTER | _DEVICE_KEYS).get(name) or _spaced(name)


def _without_shortcut(key: str) -> str:
    """Return the whole key of a Monte Carlo setting that is given by its short name, and any other key as it is."""
    return f"monte_carlo.{key}" if key in MONTE_CARLO_SHORTCUTS else key


def _coefficient_words(name: str, published_model: bool) -> str:
    """Return a coefficient's name, after its meaning if that is known."""
    if published_model and name in _PUBLISHED_COEFFICIENTS:
        return f"{_PUBLISHED_COEFFICIENTS[name].removeprefix('the ')} ({name})"
    return f"coefficient {_spaced(name)}"


def _key_words(key: str) -> str:
    """Return what a key belongs to, and then each of its remaining names."""
    names = key.split(".")
    for table, owner in _OWNERS.items():
        pattern = table.split(".")
        head, rest = names[: len(pattern)], names[len(pattern) :]
        if len(head) == len(pattern) and all(wanted in ("*", name) for wanted, name in zip(pattern, head, strict=True)):
            owner = owner.format(_spaced(head[-1]))
            if table == "devices.*":
                rest[:1] = [_DEVICE_KEYS.get(name, name) for name in rest[:1]]
            return f"{owner}'s {_names_words(rest)}" if rest else owner
    return _names_words(names[1:] or names)


def _names_words(names: list[str]) -> str:
    """Return the names along a key in words. A number picks from a list."""
    return ", ".join(f"entry {name}" if name.isdigit() else _spaced(name) for name in names)


def _spaced(name: str) -> str:
    return " ".join(_SHORT_FORMS.get(word, word) for word in name.split("_"))


def _unit(key: str) -> str:
    """Return the unit that the description of a key gives in brackets, or "" if there is none."""
    tables: list[type[Settings]] = [Study]
    setting, descriptions = "", ""
    for name in key.split("."):
        fields = [table.model_fields[name] for table in tables if name in table.model_fields]
        if fields:  # Otherwise the name picks from a list, or is one that the user chose.
            setting = name
            descriptions = " ".join(field.description or "" for field in fields)
            tables = [table for field in fields for table in _tables_in(field.annotation)]
    if setting.endswith("scale"):
        return "factor"
    bracketed = set(re.findall(r"\[([^\]]+)\]", descriptions))
    units = [text for text in bracketed if text.split(".")[0] not in Study.model_fields]  # [profile] is a table.
    return units[0] if len(units) == 1 else ""


def _tables_in(annotation: Any) -> list[type[Settings]]:
    """Return every kind of table that a setting of some type may hold."""
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return [annotation, *(table for kind in annotation.__subclasses__() for table in _tables_in(kind))]
    return [table for argument in get_args(annotation) for table in _tables_in(argument)]
