"""Stress-strength analysis against the paper's equations, Monte Carlo and a FORM benchmark."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from relialib import PEYGHAMI, CapacitorLife, Cycles, InputError, Series, StaticCycle
from relialib.reliability.damage_functions import (
    DamageFunction,
    Scatter,
    capacitor_damage,
    semi_dynamic_damage,
    static_damage,
)
from relialib.reliability.distributions import Normal
from relialib.reliability.ssam import linearise, ssam_distribution, ssam_fleet
from relialib.wearout.models import published_models

CYCLE = StaticCycle(swing=35.0, temperature=70.0, heating_time=0.01, count=7e8)
SWITCH = static_damage({"line": CYCLE}, PEYGHAMI)
CAPACITOR = CapacitorLife(3000, 105, 450)
MIXED = Cycles.of(np.linspace(20, 60, 4), np.linspace(50, 20, 4), np.geomspace(1, 1e4, 4), np.geomspace(1e5, 300, 4))


def simulated_b10(function):
    normals = np.random.default_rng(0).standard_normal((len(function.inputs), 300_000))
    return np.quantile(1 / function(normals), 0.1)


def test_as_printed_is_equations_25_to_27_with_the_derivatives_by_hand():
    kelvin = 70 + 273.15
    life = 9.34e14 * 35**-4.416 * np.exp(1285 / kelvin) * (0.01 / 1.5) ** -0.3 / 7e8
    # x·∂ln(life)/∂x for A, α, β, γ, the swing and the temperature in °C
    slopes = [1, 4.416 * np.log(35), 1285 / kelvin, 0.3 * np.log(0.01 / 1.5), 4.416, 1285 * 70 / kelvin**2]
    expected = stats.norm(life, life * 0.05 / 3 * np.linalg.norm(slopes))
    printed, ages = ssam_distribution(SWITCH, logarithmic=False), np.linspace(0, 2 * life, 9)
    assert printed.unreliability(ages) == pytest.approx(expected.cdf(ages), rel=1e-5)
    assert printed.hazard(ages) == pytest.approx(expected.pdf(ages) / expected.sf(ages), rel=1e-5)
    assert printed.b_life(10) == pytest.approx(expected.ppf(0.1))


@pytest.mark.parametrize("name", published_models())
def test_logarithmic_is_within_one_percent_of_monte_carlo_for_every_model(name):
    function = static_damage({"profile": StaticCycle(50.0, 60.0, 2.0, 1e4)}, published_models()[name])
    assert ssam_distribution(function).b_life(10) == pytest.approx(simulated_b10(function), rel=0.01)


@pytest.mark.parametrize(
    "function", [SWITCH, capacitor_damage(CAPACITOR, 40.0, 400.0), semi_dynamic_damage(MIXED, PEYGHAMI, 0.05)]
)
def test_logarithmic_is_within_one_percent_and_nearer_than_the_printed_step(function):
    simulated = simulated_b10(function)
    assert ssam_distribution(function).b_life(10) == pytest.approx(simulated, rel=0.01)
    assert ssam_distribution(function, logarithmic=False).b_life(10) < 0.99 * simulated


def beam_load_over_strength(normals):
    """OpenTURNS's axially stressed beam. It fails where this exceeds one, that is, where the life is below one."""
    sigma = np.sqrt(np.log(1.01))
    strength = 300 * np.exp(sigma * normals[0] - sigma**2 / 2)
    return (75_000 + 5000 * normals[1]) / (100 * np.pi) / strength


BEAM = DamageFunction(("strength",), ("force",), beam_load_over_strength)


def test_one_step_at_the_mean_comes_near_the_form_benchmark_but_is_not_it():
    failed = ssam_distribution(BEAM).unreliability(1.0)
    by_hand = np.log(300 / np.sqrt(1.01) / (750 / np.pi)) / np.sqrt(np.log(1.01) + (5 / 75) ** 2)
    assert stats.norm.isf(failed) == pytest.approx(by_hand)
    assert by_hand / 1.881047 == pytest.approx(0.990, abs=0.001)
    assert failed / 0.0291982 == pytest.approx(1.07, abs=0.01)


def test_repeating_the_step_at_the_design_point_gives_the_form_index():
    point = np.zeros(2)
    for _ in range(10):  # Hasofer and Lind's iteration
        life, slopes = linearise(replace(BEAM, evaluate=lambda normals, at=point: BEAM(normals + at[:, None])))
        point = (slopes @ point - np.log(life)) * slopes / (slopes @ slopes)
    assert np.linalg.norm(point) == pytest.approx(1.881047, abs=1e-6)


def test_the_function_is_called_once():
    shapes = []
    ssam_distribution(replace(SWITCH, evaluate=lambda normals: shapes.append(normals.shape) or SWITCH(normals)))
    assert shapes == [(7, 9)]


@given(st.floats(1e2, 1e100))
def test_hazard_follows_its_asymptote_where_density_and_reliability_underflow(score):
    assert Normal(10, 2).hazard(10 + 2 * score) == pytest.approx((score + 1 / score) / 2, rel=1e-7)
    lognormal, age = ssam_distribution(SWITCH), 1e5 * score
    far = np.log(age / lognormal.median) / lognormal.sigma
    assert lognormal.hazard(age) == pytest.approx((far + 1 / far) / (lognormal.sigma * age), rel=1e-5, abs=0)


def test_the_early_tail_keeps_its_digits():
    assert Normal(30, 1).hazard(0) == pytest.approx(stats.norm.pdf(30), rel=1e-10, abs=0)
    assert ssam_distribution(SWITCH).hazard(0) == 0
    assert Normal(1, 1).b_life(10) == 0


@pytest.mark.parametrize("logarithmic", [False, True])
def test_without_scatter_all_fail_at_the_nominal_life(logarithmic):
    life = ssam_distribution(
        static_damage({"line": CYCLE}, replace(PEYGHAMI, spreads={}), Scatter(0)), logarithmic=logarithmic
    )
    assert life.b_life(1) == pytest.approx(ssam_distribution(SWITCH).median)
    assert life.unreliability(life.b_life(1) * np.array([0.999, 1.001])).tolist() == [0, 1]


@pytest.mark.parametrize("logarithmic", [False, True])
@pytest.mark.parametrize(
    "build",
    [
        lambda stress: static_damage({"line": replace(CYCLE, swing=stress), "day": CYCLE}, PEYGHAMI),
        lambda stress: capacitor_damage(CAPACITOR, stress, 400.0),
    ],
)
def test_a_fleet_is_its_members_one_by_one(build, logarithmic):
    stresses, ages = np.linspace(25, 50, 1000), np.array([0.0, 5, 20, 80])
    fleet = ssam_fleet(build(stresses[:, None]), logarithmic=logarithmic)
    assert len(fleet) == 1000
    for index in (0, 333, 999):
        alone = ssam_distribution(build(stresses[index]), logarithmic=logarithmic)
        assert fleet[index].b_life(10) == pytest.approx(alone.b_life(10))
        assert fleet.b_life(10, devices=4)[index] == pytest.approx(Series([alone] * 4).b_life(10))
        assert fleet.unreliability(ages, 4)[:, index] == pytest.approx(Series([alone] * 4).unreliability(ages), 1e-5)


@pytest.mark.parametrize(
    ("method", "counts", "message"),
    [
        (ssam_distribution, [[1.0], [2.0]], "ssam_fleet"),
        (ssam_fleet, [[1.0], [0.0]], "member 1"),
        (ssam_fleet, [[np.nan], [1.0]], "member 0"),
        (ssam_fleet, [1.0, 2.0], r"\(members, 1\)"),
        (ssam_fleet, np.arange(1.0, 10), r"\(members, 1\)"),  # as many as there are points, so NumPy does not object
    ],
)
def test_refuses_a_fleet_that_it_cannot_assess(method, counts, message):
    with pytest.raises(InputError, match=message):
        method(static_damage({"line": replace(CYCLE, count=np.array(counts))}, PEYGHAMI))
