"""Notebook 07 with a logged load in place of the synthetic one, and a lower DC link."""

import numpy as np
import pandas as pd
import pytest

import relialib as rl

ONLY_OF_THE_PAPERS_CASE = ["With the assumed heat sink", "The largest difference is", "hardest to reproduce"]


def changes(folder):
    minutes = np.arange(2 * 1440)
    kilowatts = np.where(minutes % 240 < 30, 45.0, 8.0) + np.random.default_rng(0).normal(0, 0.5, len(minutes))
    pd.DataFrame({"Time (min)": minutes, "Power (kW)": kilowatts}).to_csv(folder / "load.csv", index=False)
    return {"profile.files": [str(folder / "load.csv")], "lifetime.model": "reigosa", "converter.dc_voltage": 690}


def check(parameters, said, figures):
    settings = {"monte_carlo.simulations": parameters["simulations"], "monte_carlo.seed": parameters["seed"]}
    result = rl.assess(rl.load_case("ups-npc").replace(settings | parameters["changes"]))
    drawn = figures["07-table-4-b10"].query("series == 'MC-SDP'").set_index("x")["y"]
    assert drawn[5] == pytest.approx(result.b_life(10), rel=1e-6)
    assert set(figures["07-sample-step"]["x"]) == {60, 120, 180, 240}
    assert 45 < figures["07-loss-sharing"]["x"].max() < 47, "the losses are drawn up to the log's highest power"
