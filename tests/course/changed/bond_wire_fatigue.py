"""Notebook 04 with a weather file, 60 Hz, a MOSFET, and a model with other coefficients that takes the mean."""

import numpy as np
import pytest
from own_weather import write_weather

import relialib as rl

ONLY_OF_THE_PAPERS_CASE = ["The paper's damage needs", "closes almost the whole gap", "passes close to them"]


def changes(folder):
    site = {"profile.files": [write_weather(folder, days=10)], "profile.latitude": 54.2, "profile.longitude": 12.1}
    return site | {"converter.line_frequency": 60, "lifetime.model": "peyghami", "devices.switch": "IMZA75R060M2H"}


def check(parameters, said, figures):
    settings = {"monte_carlo.variation": parameters["variation"], "profile.refine_to": parameters["step"]}
    lives = rl.assess(rl.load_case("bond-wire").replace(settings | parameters["changes"]))["MOSFET"].lives
    curve = figures["04-fig-11-all-together"].query("panel == 3 and kind == 'line'")
    assert np.interp(50, curve["y"], curve["x"]) == pytest.approx(np.median(lives.lifetimes), rel=0.05)
    assert figures["04-line-swing"]["x"].max() == pytest.approx(2000 / 60, rel=0.01)
