from dataclasses import replace

import numpy as np
import pytest
import references
from hypothesis import given, strategies as st

import relialib as rl
from relialib.base.formula import Formula
from relialib.wearout.formula_model import FormulaModel
from relialib.wearout.models import published_models
from relialib.wearout.variation import Covariance

MODELS = published_models()
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def some_cycles(seed=0, count=200):
    random = np.random.default_rng(seed)
    return rl.Cycles.of(random.uniform(2, 70, count), random.uniform(0, 80, count), random.lognormal(2, 2, count), 0.5)


def test_bayerer_check_value():
    assert replace(rl.BAYERER, a=9.30e14, bond_current=10).cycles_to_failure(60, 90, 1.5) == pytest.approx(
        6.255e5, 1e-3
    )


def test_semikrons_own_examples():
    assert rl.SEMIKRON_BASEPLATE.cycles_to_failure(60, [40, 90], 2) == pytest.approx([880_000, 260_000], 0.02)


def test_the_other_models_against_their_formulas_written_out():
    kelvin = 40 + 25 + 273.15
    lesit = 302500 * 50**-5.039 * np.exp(9.89e-20 / (1.380649e-23 * kelvin))
    skim = 3.4368e14 * 50**-4.923 * 0.31 ** (-9.012e-3 * 50 + 1.942) * (1.434 + 3**-1.208) / 2.434
    skim *= np.exp(0.06606 / (8.617333e-5 * kelvin))
    b = np.exp(-12 / 17)
    sintered = 2.05e11 * 60**b * 50 ** (-b - 4.3) * np.exp(2.54e-20 / (1.380649e-23 * kelvin))
    sintered *= (1.44 + 3**-1.21) / (1.44 + 2**-1.21)
    for model, expected in (
        (rl.LESIT, lesit),
        (rl.SKIM63, skim),
        (rl.SKIM63.for_diode(), 0.6204 * skim),
        (rl.SEMIKRON_SINTERED, sintered),
        (rl.SEMIKRON_SINTERED.for_diode(), 0.65 * sintered),
        (rl.REIGOSA, references.bayerer(50, 40, 1.5) * 2**-0.3),
        (rl.PEYGHAMI, 9.34e14 * 50**-4.416 * np.exp(1285 / kelvin) * 2**-0.3),
    ):
        assert model.cycles_to_failure(50, 40, 3) == pytest.approx(expected, 1e-6)


def test_miners_rule_against_a_loop():
    cycles = some_cycles()
    each = zip(cycles.swing, cycles.minimum, cycles.heating_time, strict=True)
    assert rl.miner_damage(cycles) == pytest.approx(sum(0.5 / references.bayerer(*cycle) for cycle in each))


@each_model
@given(st.integers(0, 1000))
def test_the_static_equivalent_does_the_same_damage(model, seed):
    cycles = some_cycles(seed, 20)
    static = rl.static_equivalent(cycles, model)
    minimum = static.temperature - model.uses_mean * static.swing / 2
    life = model.cycles_to_failure(static.swing, minimum, static.heating_time)
    assert static.count / life == pytest.approx(rl.miner_damage(cycles, model), rel=1e-9, abs=0)
    assert static.heating_time == pytest.approx(cycles.heating_time.mean())


@each_model
def test_no_swing_does_no_damage(model):
    assert rl.miner_damage(rl.Cycles.of(0.0, 25.0, 1.0), model) == 0
    with pytest.raises(rl.InputError, match="no thermal cycles"):
        rl.static_equivalent(rl.count_cycles([1, 1]), model)
    with pytest.raises(rl.InputError, match="swing"):
        model.cycles_to_failure(np.nan, 25, 1)


def test_extrapolation_of_two_cycles():
    cycles = rl.Cycles.of(60.0, 40.0, np.array([10.0, 150.0]))
    inside, outside = 10**0.463, 150**0.463
    found = rl.extrapolation(cycles)
    assert found.share_by_cause == {"heating time above 15 s": pytest.approx(outside / (inside + outside))}
    assert found.share_outside == pytest.approx(outside / (inside + outside))
    assert found.held_life_ratio == pytest.approx((inside + outside) / (inside + 15**0.463))


@given(st.integers(0, 1000), st.integers(1, 50))
def test_the_damage_map_holds_all_damage(seed, count):
    assert rl.extrapolation(some_cycles(seed, count)).damage_map.sum() == pytest.approx(1)


def test_a_formula_model_is_the_model_that_it_spells():
    text = "a * swing^n * exp(9.89e-20 / 1.380649e-23 / (mean + 273.15))"
    model = FormulaModel(formula=Formula(text), values={"a": 302500.0, "n": -5.039})
    assert rl.miner_damage(some_cycles(), model) == pytest.approx(rl.miner_damage(some_cycles(), rl.LESIT))
    with pytest.raises(rl.InputError, match="Did you mean 'swing'"):
        FormulaModel(formula=Formula("swng^2"), values={})


def test_draws_have_the_covariance_and_the_spreads():
    matrix = np.array([[0.25, -0.04], [-0.04, 0.01]])
    model = replace(rl.BAYERER, covariance=Covariance(("a", "beta1"), matrix))
    drawn = model.draw(np.random.default_rng(0).standard_normal((3, 200_000)))
    assert np.cov(np.log(drawn["a"]), drawn["beta1"]) == pytest.approx(matrix, 0.02)
    assert drawn["beta2"].std() == pytest.approx(1285 * 0.2 / 3, 0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spreads": {"beta7": 0.1}}, "beta7"),
        ({"spreads": {"beta1": -0.1}}, "spread of beta1"),
        ({"a": -1.0}, "a must"),
    ],
)
def test_a_bad_model_is_refused(changes, message):
    with pytest.raises(rl.InputError, match=message):
        replace(rl.BAYERER, **changes)


def test_a_capacitor_halves_its_life_in_ten_kelvin():
    life = rl.CapacitorLife(3000, 105, 450)
    assert life.hours(85, 225) == pytest.approx(3000 * 4 * 8)
    hotspot = life.equivalent_hotspot(np.array([40.0, 70.0]), np.array([3.0, 1.0]))
    assert 4 / life.hours(hotspot, 400) == pytest.approx(3 / life.hours(40, 400) + 1 / life.hours(70, 400))
