import pytest

import relialib as rl
from relialib.plot.labels import label, label_with_unit


def dotted_keys(node, names=()):
    """Yield the key of every value within some tables and lists."""
    if isinstance(node, dict | list | tuple):
        for name, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from dotted_keys(child, (*names, str(name)))
    else:
        yield ".".join(names)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("profile", "Mission profile"),
        ("variation", "Variation of the stress"),
        ("cooling.resistances.0", "Heat sink's resistances, entry 0 [K/W]"),
        ("cooling.scale", "Heat sink's thermal resistance [factor]"),
        ("converter.dc_voltage", "DC voltage [V]"),
        ("machine.resistance", "Machine's resistance [Ω]"),
        ("devices.hv_switch", "HV switch"),
        ("devices.diode.interface_resistance", "Diode's resistance to the heat sink [K/W]"),
        ("usage.mix.winter.ambient", "Winter trip's ambient [°C]"),
        ("usage.mix.city.files", "City trip's files"),
        ("lifetime.spreads.beta1", "Lifetime model's spreads, beta1"),
        # A name that the user chose takes neither the meaning nor the unit of a setting with that name.
        ("devices.switch.variables.gamma", "Switch's variables, gamma"),
        ("lifetime.coefficients.step", "Coefficient step"),
        ("lifetime.coefficients.scatter", "Coefficient scatter"),
        ("lifetime.coefficients.beta", "Coefficient beta"),
        ("profile.columns.ambient", "Profile's columns, ambient"),
    ],
)
def test_a_key_in_words(key, words):
    assert label_with_unit(key) == words


def test_a_coefficient_has_its_meaning_only_in_a_published_model():
    assert label("lifetime.coefficients.beta") == "Temperature coefficient (beta)"
    assert label("lifetime.coefficients.beta", published_model=False) == "Coefficient beta"


@pytest.mark.parametrize("case", ["pv-2l", "ups-npc", "dab"])
def test_no_two_keys_of_a_study_read_alike_and_a_label_can_be_labelled_again(case):
    keys = list(dotted_keys(rl.load_case(case).model_dump()))
    keys += [f"lifetime.coefficients.{name}" for name in ("alpha", "beta1", "beta3", "gamma")]
    assert len({label_with_unit(key) for key in keys}) == len(set(keys))
    assert [label(label(key)) for key in keys] == [label(key) for key in keys]
