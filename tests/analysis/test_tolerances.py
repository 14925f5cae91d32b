import numpy as np
import pytest
from scipy import stats

import relialib as rl
from relialib.analysis.tolerances import tolerance_monte_carlo
from relialib.study.assessment import nominal_damages

STUDY = rl.load_case("dab")
WIDE = {"thickness": 0.2, "conductivity": 0.15, "on_resistance": 0.1}


def test_thickness_is_normal_and_the_others_log_normal():
    batch = tolerance_monte_carlo(STUDY, **WIDE)
    draws = [batch.thickness - 1, np.log(batch.conductivity), np.log(batch.on_resistance)]
    for values, variation in zip(draws, WIDE.values(), strict=True):
        assert stats.kstest(values, "norm", (0, variation / 3)).pvalue > 0.01
    assert np.corrcoef(draws) == pytest.approx(np.eye(3), abs=0.04)


def test_the_best_a_typical_and_the_worst_converter_agree_with_the_whole_chain():
    batch = tolerance_monte_carlo(STUDY, **WIDE)
    for index in np.argsort(batch.part_lives["LV"])[[0, 5000, -1]]:
        changes = {}
        for role, choice in STUDY.devices.items():
            layer = choice.interface_resistance * batch.thickness[index] / batch.conductivity[index]
            changes[f"devices.{role}.interface_resistance"] = layer
            changes[f"devices.{role}.conduction_scale"] = batch.on_resistance[index]
        for name, damage in nominal_damages(STUDY.replace(changes)).items():
            assert batch.part_lives[name][index] == pytest.approx(1 / damage, rel=0.02)


def test_without_tolerances_the_converter_is_its_weibull_devices_in_series():
    batch = tolerance_monte_carlo(STUDY.replace({"monte_carlo.simulations": 200_000}), **dict.fromkeys(WIDE, 0))
    expected = np.dot([2, 4, 2], np.array(list(nominal_damages(STUDY).values())) ** 4) ** -0.25
    assert batch.lives.b_life(10, empirical=True) == pytest.approx(expected, rel=0.01)


def test_only_the_chosen_parts_count():
    batch = tolerance_monte_carlo(STUDY.replace({"lifetime.parts": "HV", "lifetime.weibull_shape": None}), **WIDE)
    assert list(batch.part_lives) == ["HV"]
    assert np.array_equal(batch.lives.lifetimes, batch.part_lives["HV"])


def test_refuses_what_tolerances_cannot_act_on():
    with pytest.raises(rl.InputError, match="interface_resistance"):
        tolerance_monte_carlo(rl.load_case("pv-2l"), **WIDE)
    with pytest.raises(rl.InputError, match="must give the load"):
        tolerance_monte_carlo(STUDY, rl.Profile(1.0, {"junction": np.array([20.0, 60.0])}), **WIDE)
    with pytest.raises(rl.InputError, match="Nothing wears"):
        tolerance_monte_carlo(STUDY, rl.Profile(1.0, {"power": np.zeros(5)}), **WIDE)
    with pytest.raises(rl.InputError, match=r"thickness.*5 % is 0\.05"):
        tolerance_monte_carlo(STUDY, **WIDE | {"thickness": 5})
