"""Words for the keys of a study and the inputs of a model, for readers who have never seen either."""

import re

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


def label(key: str) -> str:
    """Return a study's key or a profile's channel in words, as the label of an axis or a row.

    Parameters
    ----------
    key : str
        A dotted key, such as "cooling.scale", or the name of a channel.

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
    """
    *tables, name = key.split(".")
    words = _WORDS.get(key) or in_words(name).removeprefix("the ")
    if len(tables) > 1 and tables[0] == "devices":
        words = f"{in_words(tables[1])}'s {words}"
    return words[0].upper() + words[1:]


def label_with_unit(key: str) -> str:
    """Return `label` with a unit, if the descriptions of all settings of that name give one and the same."""
    units = _described_units(Settings, key.split(".")[-1])
    return f"{label(key)} [{units.pop()}]" if len(units) == 1 else label(key)


def in_words(name: str) -> str:
    """Return a name such as "beta1" or "vehicle_speed" in words."""
    return _WORDS.get(name) or " ".join(_SHORT_FORMS.get(word, word) for word in name.split("_"))


def _described_units(table: type[Settings], name: str) -> set[str]:
    """Return the units, in brackets, that a table of settings or any of its subclasses gives for a key."""
    field = table.model_fields.get(name)
    units = set(re.findall(r"\[([^\]]+)\]", field.description or "")) if field else set()
    return units.union(*(_described_units(subclass, name) for subclass in table.__subclasses__()))
