"""Peyghami's case against the paper, and its SSAM against a large Monte Carlo."""

from dataclasses import replace

import pytest

import relialib as rl
from relialib.analysis.stress_strength import ssam_lives, ssam_wear_out
from relialib.course.cases import pv_double_stage as case
from relialib.course.cases.scorecard import published

STUDY = rl.load_case("pv-double-stage")


@pytest.fixture(scope="module")
def results():
    return case.assess_locations(STUDY)


def test_every_published_number_is_scored(results):
    assert set(case.table_values(results)) == {name for name in published() if name.startswith("pv-double-stage.")}


def test_the_case_leaves_the_switch_and_fides_alone():
    assert STUDY.devices["inverter_switch"].resistance_scale == 1
    assert STUDY.fides == STUDY.replace({"fides": {}}).fides


def test_with_its_terms_restored_equation_14_is_bayerers_model_at_one_and_a_half_seconds():
    restored = case.with_bayerers_terms(STUDY).lifetime.lifetime_model()
    bayerer = replace(rl.BAYERER, voltage_class=6)
    assert restored.log_cycles(40.0, 70.0, 1.5) == pytest.approx(bayerer.log_cycles(40.0, 70.0, 1.5), abs=2e-3)


def test_logarithmic_ssam_is_within_one_percent_of_a_large_monte_carlo(results):
    large = rl.assess(STUDY.replace({"monte_carlo.simulations": 300_000}), stress=results["B"].stress)
    for part, life in ssam_lives(large).items():
        assert life.b_life(10) == pytest.approx(large[part].lives.b_life(10, empirical=True), rel=0.01)
    assert ssam_wear_out(large).b_life(10) == pytest.approx(large.b_life(10, empirical=True), rel=0.015)


def test_steady_temperatures_follow_from_the_resistances():
    temperatures = {
        name: by_load[1] for name, by_load in case.steady_temperatures(STUDY, case.PROTOTYPE_POWERS).items()
    }
    parts = STUDY.parts()
    loss = {part.name: part.loss([1800.0], temperatures[part.name]).mean() for part in parts}
    sink = 0.35 * sum(part.count * loss[part.name] for part in parts if part.name[0] != "C")
    for part in parts:
        rise = loss[part.name] * part.device.network.resistance + sink * (part.name[0] != "C")
        assert temperatures[part.name] == pytest.approx(25 + rise, abs=0.02)


def test_the_summary_has_both_kinds_of_failure(results):
    summary = rl.summary(results["B"])
    assert summary["weakest"] == "Qi"
    assert 0 < summary["total_b1_years"] < summary["b1_years"]
    assert list(summary["constant_rates_fit"]) == ["Qb", "Db", "Qi", "Di", "Cb", "Ci"]


def test_ssam_refuses_a_life_that_is_no_smooth_function(results):
    study = STUDY.replace({"lifetime.percentile": 10, "lifetime.weibull_shape": 3})
    with pytest.raises(rl.InputError, match="weibull_shape"):
        ssam_lives(rl.assess(study, stress=results["B"].stress))
