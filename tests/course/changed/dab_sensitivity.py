"""Notebook 09 with a thinner gap filler, another frequency and cycle, and a model that takes the minimum."""

import re

import numpy as np
import pytest

import relialib as rl

ONLY_OF_THE_PAPERS_CASE = ["borrowed from silicon modules", "More leakage shortens the life of one circuit"]


def changes(folder):
    model = {"lifetime.model": "bayerer", "lifetime.percentile": 5}
    hardware = {"devices.lv.interface_resistance": 3.0, "converter.switching_frequency": 80_000}
    return model | hardware | {"load.on_time": 200}


def check(parameters, said, figures):
    point = {"load.power": parameters["load"], "profile.ambient": parameters["ambient"]}
    study = rl.load_case("dab").replace(point | parameters["changes"])
    lighter, heavier = (
        rl.assess(study.replace({"load.power": factor * parameters["load"]}))["LV"].damage_per_year
        for factor in (0.99, 1.01)
    )
    by_chain_rule = float(re.search(r"costs the LV devices \*\*([\d.]+) %", said)[1])
    assert by_chain_rule == pytest.approx(np.log(heavier / lighter) / 0.02, rel=0.03)
    assert figures["09-fig-03-waveforms"]["x"].max() == pytest.approx(12.5)
