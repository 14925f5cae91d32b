"""The plausible range, against closed forms and by its coverage."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import relialib as rl
from relialib.analysis.plausible import ConverterUncertainty, PlausibleLife, credible_lives
from relialib.analysis.verdict import range_texts
from relialib.reliability.model_error import measured_lives
from relialib.reliability.model_uncertainty import SOURCES, ModelUncertainty

NO_SPREADS = {"spreads": {"beta1": 0, "beta2": 0}}
CENTRE = (np.sqrt(43 * 130), 142.5 - np.sqrt(43 * 130), np.sqrt(15))


def rig(swing, minimum, heating, lifetime=NO_SPREADS, simulations=100, **more):
    profile = rl.Profile(float(heating), {"junction": np.tile([minimum, minimum + swing], 4)})
    study = {
        "lifetime": lifetime,
        "monte_carlo": {"variation": 0, "simulations": simulations, "sampling": "sobol"},
        **more,
    }
    return rl.assess(rl.Study.parse(study), profile)


def ends(result):
    life = rl.plausible_life(result)
    return np.log([life.low / life.years, life.high / life.years])


def measured_conditions():
    failures = measured_lives().query("failed")
    columns = ["swing (K)", "minimum (°C)", "heating time (s)", "cycles"]
    return failures.groupby("condition")[columns].agg(stats.gmean).to_numpy()


@pytest.mark.parametrize(("model", "widest"), [("bayerer", 45), ("semikron-baseplate", 180)])
def test_the_range_holds_the_measured_lives_without_padding(model, widest):
    held, widths = 0, []
    for swing, minimum, heating, cycles in measured_conditions():
        life = rl.plausible_life(rig(swing, minimum, heating, {"model": model}), 50)
        held += life.low <= cycles * 2 * heating / rl.YEAR <= life.high
        widths.append(life.high / life.low)
    assert held >= 32 and np.median(widths) <= widest


def test_within_the_tests_the_range_is_the_measured_error():
    between, within = 0.64**2 * (1 + 1 / 4), 0.34**2
    degrees = (between + within) ** 2 / (between**2 / 3 + within**2 / 32)
    reach = stats.t.ppf(0.95, degrees) * np.sqrt(between + within)
    for cycle in (CENTRE, (44, 20, 1), (129, 40, 15)):
        assert ends(rig(*cycle)) == pytest.approx([0.09 - reach, 0.09 + reach], abs=0.05)


def test_long_heating_spans_the_law_going_on_and_the_models_that_level_off():
    low, high = ends(rig(*CENTRE))

    def semikron(time):
        return 1 + time**-0.75

    def skim63(time):
        return 1.434 + time**-1.208

    longest = max(law(3600) / law(CENTRE[2]) for law in (semikron, skim63)) * (3600 / CENTRE[2]) ** 0.463
    assert ends(rig(*CENTRE[:2], 3600)) == pytest.approx([low, high + np.log(longest)], abs=0.01)


def test_small_swings_span_the_credible_models():
    cycle = (20, 60, 3)
    scale = rl.BAYERER.cycles_to_failure(*CENTRE) / rl.SEMIKRON_BASEPLATE.cycles_to_failure(*CENTRE)
    ratio = scale * rl.SEMIKRON_BASEPLATE.cycles_to_failure(*cycle) / rl.BAYERER.cycles_to_failure(*cycle)
    assert ends(rig(*cycle)) - ends(rig(*CENTRE)) == pytest.approx([0, np.log(ratio)], abs=0.01)
    lives = credible_lives(rig(*cycle))
    assert lives["Semikron"] / lives["the study's model"] == pytest.approx(ratio, rel=1e-5)


def test_no_credible_model_gives_a_life_outside_the_range_of_another():
    random = np.random.default_rng(0)
    studies = [NO_SPREADS | {"heating_limit": 15}, {"model": "skim63"}, {"model": "semikron-baseplate"}]
    for _ in range(30):
        cycle = (np.exp(random.uniform(np.log(8), np.log(120))), random.uniform(0, 90), 10 ** random.uniform(-2, 4.5))
        lives = [rl.plausible_life(rig(*cycle, lifetime)) for lifetime in studies]
        assert max(life.low for life in lives) < min(life.high for life in lives), cycle
        assert all(other.low <= life.years <= other.high for life in lives for other in lives), cycle


def test_a_modules_own_factor_moves_the_range_with_the_life():
    silicon = {"model": "semikron-baseplate"}
    carbide = silicon | {"coefficients": {"chip_factor": 0.33}}
    assert ends(rig(20, 40, 100, carbide)) == pytest.approx(ends(rig(20, 40, 100, silicon)), abs=1e-6)


@pytest.mark.parametrize("factor", [0.01, 100])
def test_another_scale_keeps_the_measured_range_and_adds_its_own(factor):
    published = rl.plausible_life(rig(*CENTRE))
    scaled = rl.plausible_life(rig(*CENTRE, NO_SPREADS | {"coefficients": {"a": factor * rl.BAYERER.a}}))
    margin = np.exp(stats.t.ppf(0.95, 32) * 0.34)
    expected = [min(published.low, scaled.years / margin), max(published.high, scaled.years * margin)]
    assert [scaled.low, scaled.high] == pytest.approx(expected, rel=0.02)


def test_a_vendors_curve_leaves_the_error_within_a_laboratory(tmp_path):
    (tmp_path / "curve.csv").write_text("swing (K),cycles\n40,9000000\n80,300000\n")
    lifetime = {"model": "table", "table": str(tmp_path / "curve.csv")}
    reach = stats.t.ppf(0.95, 32) * 0.34
    assert ends(rig(60, 40, 3, lifetime)) == pytest.approx([-reach, reach], abs=0.02)
    assert np.ptp(ends(rig(15, 40, 3, lifetime))) > 4 * reach


def test_a_formula_that_has_no_value_beyond_its_held_time_still_gets_a_range():
    lifetime = {"model": "formula", "formula": "1e12 / swing^4 * (100 - heating_time)", "heating_limit": 10}
    assert np.isfinite(ends(rig(60, 40, 3600, lifetime | {"tested": {"swing": [0, 100]}}))).all()


def test_a_formula_that_has_no_value_at_the_measured_conditions_still_gets_a_range():
    low, high = ends(rig(20, 40, 3, {"model": "formula", "formula": "1e6 * (30 - swing)"}))
    assert -10 < low < -1.5 and 1.5 < high < 10


def coverage(each, campaigns=200):
    """Return how often the fit's own error, from a synthetic campaign, holds the true B10 of six devices."""
    random, swings, shape, held = np.random.default_rng(each), np.repeat([70.0, 90, 110], each), 5.0, 0
    share = 100 * (1 - 0.9 ** (1 / 6))
    truth = (
        rl.BAYERER.cycles_to_failure(45, 55, 3) * (np.log1p(-share / 100) / np.log(0.5)) ** (1 / shape) * 6 / rl.YEAR
    )
    for _ in range(campaigns):
        luck = random.weibull(shape, len(swings)) / np.log(2) ** (1 / shape)
        fit = rl.fit_lifetime_model(
            swings, 55, 3, rl.BAYERER.cycles_to_failure(swings, 55, 3) * luck, coefficients=("a", "beta1")
        )
        life = ConverterUncertainty(rig(45, 55, 3, fit.lifetime_keys(), 2048)).life(share, {"fit"})
        held += life.low <= truth <= life.high
    return held / campaigns


@pytest.mark.parametrize("each", [3, 10])
def test_a_fitted_models_range_holds_nine_times_in_ten(each):
    assert 0.85 <= coverage(each) <= 0.95


def test_a_stress_that_the_tests_did_not_vary_widens_the_range():
    keys = rl.fit_campaign(rl.base.files.DATA / "published" / "ghrabli-2025.csv").lifetime_table()
    assert np.ptp(ends(rig(90, 55, 0.01, keys, 2048))) > 1.5 * np.ptp(ends(rig(90, 55, 3, keys, 2048)))


def test_parts_in_series_against_a_plain_loop():
    result = rl.assess(rl.load_case("electric-vehicle").replace({"monte_carlo.simulations": 2000}))
    uncertainties = [
        ModelUncertainty(rl.Cycles.joined(list(part.stress.cycles.values())), part.model) for part in result.components
    ]
    factors = np.array([part.factors(SOURCES) for part in uncertainties])  # by part, variant and draw
    lows = []
    for variant in np.quantile(factors, 0.95, axis=2).T:  # All parts share a draw, so its 95 % point gives the end.
        devices = [rl.Empirical(part.lives.lifetimes / f) for part, f in zip(result.components, variant, strict=True)]
        lows.append(rl.Series(devices * 6).b_life(10))
    assert rl.plausible_life(result).low == pytest.approx(min(lows), rel=1e-3)


@pytest.mark.parametrize(("times", "verdict"), [(0.2, "meets"), (0.25, "uncertain"), (5, "uncertain"), (6, "fails")])
def test_the_verdict(times, verdict):
    years = rig(*CENTRE).b_life(10, empirical=True)
    table = rl.summary(rig(*CENTRE, target={"years": times * years}))
    assert table["verdict"] == verdict and table["target"]["plausible_years"] == table["plausible_b10_years"]


def test_a_target_has_its_own_percentage_and_none_has_no_verdict():
    lifetime = NO_SPREADS | {"percentile": 10, "weibull_shape": 2}
    table = rl.summary(rig(*CENTRE, lifetime, 2**14, target={"years": 1, "percent": 1}))
    assert table["target"]["life_years"] / table["empirical_b10_years"] == pytest.approx(0.309, rel=0.03)
    assert rl.summary(rig(*CENTRE))["verdict"] is None
    assert PlausibleLife(3, 2, 4).verdict(2) == "meets"


def test_a_test_at_the_service_condition_runs_for_the_target_and_a_margin():
    table = rl.summary(rig(70, 60, 3, target={"years": 0.1}))
    margin = np.exp(stats.t.ppf(0.95, 32) * 0.34)
    plan = table["test_plan"]
    assert (plan["swing_k"], plan["minimum_c"], plan["heating_time_s"]) == (70, 60, 3)
    assert plan["days"] == pytest.approx(36.5 * margin, rel=0.01)
    assert plan["cycles_to_fail"] == pytest.approx(0.1 * rl.YEAR / 6 / margin, rel=0.01)
    assert "a swing of 70 K from 60 °C, heating for 3 s" in table["best_test"] and "65 days" in table["best_test"]


@pytest.mark.parametrize("cycle", [(50, 30, 18000), (25, 60, 2), (35, 40, 600)])
def test_the_planned_test_settles_the_verdict(cycle):
    """A curve through the test's result, in the form of any credible model, meets or fails as the plan says."""
    lifetime = {"model": "skim63", "weibull_shape": 4}
    result = rig(*cycle, lifetime, 4096)
    years = 0.5 * result.b_life(10, empirical=True)
    plan = rl.summary(rig(*cycle, lifetime, 4096, target={"years": years}))["test_plan"]
    tested = (plan["swing_k"], plan["minimum_c"], plan["heating_time_s"])
    early_share = (np.log(0.9) / np.log(0.5)) ** (1 / 4)
    forms = [replace(rl.BAYERER, heating_limit=15), rl.SKIM63, rl.SEMIKRON_BASEPLATE]
    years_per_test_cycle = [
        early_share * form.cycles_to_failure(*cycle) / form.cycles_to_failure(*tested) * 2 * cycle[2] / rl.YEAR
        for form in forms
    ]
    margin = np.exp(stats.t.ppf(0.95, 32) * 0.34)
    assert plan["cycles_to_pass"] * min(years_per_test_cycle) / margin == pytest.approx(years, rel=0.03)
    assert plan["cycles_to_fail"] * max(years_per_test_cycle) * margin == pytest.approx(years, rel=0.03)
    assert plan["heating_time_s"] <= 60 and plan["swing_k"] >= cycle[0]


def test_a_test_that_the_devices_will_not_pass_says_when_they_fail():
    table = rl.summary(rig(80, 60, 3, target={"years": 10}))
    days = rl.BAYERER.cycles_to_failure(80, 60, 3) * 6 / rl.DAY
    assert table["test_plan"]["expected_days"] == pytest.approx(days, rel=0.1)
    assert "expect them to fail within" in table["best_test"]


def test_the_swing_of_a_test_stays_where_a_formula_has_values():
    lifetime = {"model": "formula", "formula": "1e10 * (30 - swing)"}
    assert 20 < rl.summary(rig(20, 40, 1, lifetime, target={"years": 100}))["test_plan"]["swing_k"] < 30


def test_a_test_that_would_take_years_says_so():
    table = rl.summary(rig(15, 60, 0.1, {"model": "semikron-baseplate"}, target={"years": 25}))
    assert table["verdict"] == "uncertain" and table["test_plan"]["days"] > 730
    assert "years, every credible model" in table["best_test"] and "change of design" in table["best_test"]


@pytest.mark.parametrize(
    ("numbers", "texts"),
    [
        ((56.1, 31.2, 4970), ("60", "30", "5,000")),
        ((14.2, 11.1, 18.3), ("14", "11", "18")),
        ((56.1, 24.6, 4970, 25), ("60", "20", "5,000")),
        ((56.1, 17.6, 4970, 20), ("60", "18", "5,000")),
        ((0.0123, 0.004, 0.05), ("0.012", "0.004", "0.05")),
        ((54.1, 15.7, 1440), ("50", "16", "1,400")),
        ((153, 0.14, 2010), ("150", "0.1", "2,000")),
    ],
)
def test_digits_follow_the_range_and_never_cross_the_target(numbers, texts):
    assert range_texts(*numbers) == texts
