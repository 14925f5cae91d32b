"""Notebook 05 with a weather file, a SiC MOSFET and a model that takes the mean temperature."""

import pytest
from own_weather import write_weather

import relialib as rl
from relialib.reporting import number_text

ONLY_OF_THE_PAPERS_CASE = ["It becomes the paper's", "A year in Tucson", "What we have reproduced", "finds the same"]


def changes(folder):
    return {
        "profile.files": [write_weather(folder)],
        "profile.weather": None,
        "devices.switch": "IMZA75R060M2H",
        "lifetime.model": "skim63",
        "monte_carlo.seed": 4,  # It overrides the parameter.
    }


def check(parameters, said, figures):
    settings = {"monte_carlo.simulations": parameters["simulations"], "pv.rated_power": parameters["array_power"]}
    result = rl.assess(rl.load_case("pv-2l").replace(settings | parameters["changes"]))
    drawn = figures["05-fig-17-b10"].query("series == 'MC-SDP'").set_index("x")["y"]
    assert drawn[5] == pytest.approx(result.b_life(10), rel=1e-6)
    assert f"**{number_text(result.b_life(10))}** by MC-SDP" in said
    power = figures["05-fig-03-09-two-days"].query("panel == 1")
    assert 10 < power["x"][power["y"].idxmax()] < 14, "the day is drawn from midnight, though the file starts at six"
