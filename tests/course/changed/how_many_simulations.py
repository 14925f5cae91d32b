"""Notebook 06 with a weather file, a larger heat sink and another lifetime model."""

import pytest
from own_weather import write_weather

import relialib as rl

ONLY_OF_THE_PAPERS_CASE = ["We agree with", "A larger variation widens the fan only a little"]


def changes(folder):
    model = {"lifetime.model": "lesit", "lifetime.spreads.alpha": 0.05}
    return {"profile.files": [write_weather(folder, days=20)], "cooling.scale": 0.9} | model


def check(parameters, said, figures):
    settings = {"monte_carlo.variation": parameters["variation"], "monte_carlo.simulations": 100_000}
    result = rl.assess(rl.load_case("pv-2l").replace(settings | parameters["changes"]))
    largest_runs = figures["06-b10-scatter"].query("y > 1.5")
    assert largest_runs["x"].mean() == pytest.approx(result.b_life(10), rel=0.02)
    assert "The calibration of `cooling.scale` no longer applies" in said
