"""Notebook 08 with a weather file at B, another lifetime model, and a rate from the field."""

import pytest
from own_weather import write_weather

import relialib as rl

ONLY_OF_THE_PAPERS_CASE = ["it is the paper's 80", "close to the table above", "its match is partly luck"]


def changes(folder):
    site = {"profile.files": [write_weather(folder, "tucson")]}
    return site | {"lifetime.model": "bayerer", "fides.parts.Qi.field_rate": 30.0}


def check(parameters, said, figures):
    settings = {"monte_carlo.variation": parameters["variation"], "pv.rated_power": parameters["array_power"]}
    result = rl.assess(rl.load_case("pv-double-stage").replace(settings | parameters["changes"]))
    nominal_life = figures["08-tangent"].query("kind == 'points'")["y"].item()
    assert nominal_life == pytest.approx(1 / result["Qi"].damage_per_year, rel=1e-4)
    titles = set(figures["08-fig-09-constant-rates"]["title"])
    assert f"B: {result.by_chance.rate / rl.FIT:.0f} FIT for the whole converter" in titles
    assert "The calibration of `lifetime.coefficients.a` no longer applies" in said
