"""The plausible range, against closed forms and by its coverage."""

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.plausible import PlausibleLife
from relialib.analysis.verdict import range_texts
from relialib.reliability.model_uncertainty import SOURCES, ModelUncertainty

Z = 1.645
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


def test_at_the_centre_of_the_tests_only_the_level_is_uncertain():
    assert ends(rig(*CENTRE)) == pytest.approx([-Z * 0.32, Z * 0.32], rel=0.03)


def test_away_from_it_each_slope_adds_its_error():
    slopes = [
        0.281 * np.log(10 / CENTRE[0]),
        269.197 * (1 / 273.15 - 1 / (CENTRE[1] + 273.15)),
        0.099 * np.log(0.01 / CENTRE[2]),
    ]
    reach = Z * np.linalg.norm([0.32, *np.divide(slopes, 1.96)])
    assert ends(rig(10, 0, 0.01)) == pytest.approx([-reach, reach], rel=0.05)


@pytest.mark.parametrize(
    ("lifetime", "shift"),
    [
        (NO_SPREADS, 0),
        (NO_SPREADS | {"heating_limit": 15}, -1),
        ({"model": "formula", "formula": "1e14 / swing^4"}, -1),
    ],
    ids=["going on", "held", "no law"],
)
def test_long_heating_is_read_both_ways(lifetime, shift):
    gap, (low, high) = (
        0.463 * np.log(3600 / 15),
        (np.hypot(0.32, 0.0505 * np.log(time / CENTRE[2])) for time in (3600, 15)),
    )
    expected = np.array([-Z * low, gap + Z * high]) + shift * gap
    assert ends(rig(*CENTRE[:2], 3600, lifetime)) == pytest.approx(expected, abs=0.04)


def test_a_formula_that_has_no_value_beyond_its_held_time_still_gets_a_range():
    lifetime = {"model": "formula", "formula": "1e12 / swing^4 * (100 - heating_time)", "heating_limit": 10}
    assert np.isfinite(ends(rig(60, 40, 3600, lifetime | {"tested": {"swing": [0, 100]}}))).all()


def coverage(each, campaigns=200):
    """Return how often the range from a synthetic campaign holds the true B10 of six devices."""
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
        life = rl.plausible_life(rig(45, 55, 3, fit.lifetime_keys(), 2048), share)
        held += life.low <= truth <= life.high
    return held / campaigns


@pytest.mark.parametrize("each", [3, 10])
def test_a_fitted_models_range_holds_nine_times_in_ten(each):
    assert 0.85 <= coverage(each) <= 0.95


def test_a_slope_that_was_not_fitted_keeps_its_uncertainty():
    keys = rl.fit_campaign(rl.base.files.DATA / "published" / "ghrabli-2025.csv").lifetime_table()
    assert np.ptp(ends(rig(90, 55, 0.01, keys, 2048))) > 2 * np.ptp(ends(rig(90, 55, 3, keys, 2048)))


def test_parts_in_series_against_a_plain_loop():
    result = rl.assess(rl.load_case("electric-vehicle").replace({"monte_carlo.simulations": 2000}))
    uncertainties = [
        ModelUncertainty(rl.Cycles.joined(list(part.stress.cycles.values())), part.model) for part in result.components
    ]
    lives = [
        rl.Series(
            [rl.Empirical(part.lives.lifetimes / factor) for part, factor in zip(result.components, pair, strict=True)]
            * 6
        ).b_life(10)
        for pair in np.transpose([part.factors(SOURCES)[0] for part in uncertainties])
    ]
    assert rl.plausible_life(result).low == pytest.approx(np.quantile(lives, 0.05), rel=1e-3)


@pytest.mark.parametrize(("times", "verdict"), [(0.5, "meets"), (0.7, "uncertain"), (1.6, "uncertain"), (1.8, "fails")])
def test_the_verdict(times, verdict):
    years = rig(*CENTRE).b_life(10, empirical=True)
    table = rl.summary(rig(*CENTRE, target={"years": times * years}))
    assert table["verdict"] == verdict and table["target"]["plausible_years"] == table["plausible_b10_years"]
    assert "any one usual condition" in table["best_test"]


def test_a_target_has_its_own_percentage_and_none_has_no_verdict():
    lifetime = NO_SPREADS | {"percentile": 10, "weibull_shape": 2}
    table = rl.summary(rig(*CENTRE, lifetime, 2**14, target={"years": 1, "percent": 1}))
    assert table["target"]["life_years"] / table["empirical_b10_years"] == pytest.approx(0.309, rel=0.03)
    assert rl.summary(rig(*CENTRE))["verdict"] is None
    assert PlausibleLife(3, 2, 4).verdict(2) == "meets"


def test_the_best_test_follows_the_largest_uncertainty():
    assert "heating times as near as you can afford to the 5 h" in rl.summary(rig(60, 40, 18000))["best_test"]
    assert "to the 2 K" in rl.summary(rig(2, 60, 3))["best_test"]


@pytest.mark.parametrize(
    ("numbers", "texts"),
    [
        ((56.1, 31.2, 4970), ("60", "30", "5,000")),
        ((14.2, 11.1, 18.3), ("14", "11", "18")),
        ((56.1, 24.6, 4970, 25), ("60", "20", "5,000")),
        ((56.1, 17.6, 4970, 20), ("60", "18", "5,000")),
        ((0.0123, 0.004, 0.05), ("0.01", "0.004", "0.05")),
    ],
)
def test_digits_follow_the_range_and_never_cross_the_target(numbers, texts):
    assert range_texts(*numbers) == texts
