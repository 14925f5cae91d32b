from unittest.mock import patch

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.sensitivity import life_slopes, sensitivities
from relialib.io.profiles import reading
from relialib.plot import new_figure
from relialib.plot.sensitivity import plot_tornado
from relialib.study import assessment

FEW = {"monte_carlo.simulations": 300}
DAB = rl.load_case("dab").replace(FEW)
INVERTER = rl.load_case("pv-2l").replace(FEW)
POWER = rl.Profile(60.0, {"power": np.tile([0.0, 2000.0], 20)})
JUNCTION = rl.Profile(1.0, {"junction": np.tile([50.0, 90.0], 20)})


def test_a_junction_profile_gives_the_exponents_of_the_model():
    study = rl.Study().replace(
        {**FEW, "monte_carlo.variation": 0.0, "lifetime.spreads": {"beta1": 0, "beta2": 0, "a": 0.1}}
    )
    found = sensitivities(study, profile=JUNCTION)
    expected = {"a": 1, "beta1": -4.416 * np.log(40), "beta2": 1285 / 323, "bond_current": -0.716}
    assert {name: found[f"lifetime.coefficients.{name}"] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert all(key.startswith("lifetime.") for key in found)


def test_picks_the_inputs_of_the_weakest_device_strongest_first():
    found = sensitivities(INVERTER, profile=POWER)
    assert {"profile.power_scale", "cooling.scale", "devices.switch.switching_scale"} <= set(found)
    assert not any("diode" in key for key in found)
    assert list(found) == sorted(found, key=lambda key: -abs(found[key]))


def test_random_numbers_are_shared_even_with_a_precision_target():
    study = DAB.replace({"monte_carlo.precision": 0.03})
    assert sensitivities(study, ["lifetime.coefficients.a"]) == pytest.approx({"lifetime.coefficients.a": 1})


def test_the_studys_own_load_follows_its_keys_when_it_is_passed_as_the_profile():
    found = sensitivities(DAB, ["load.on_time", "load.power", "profile.power_scale"], DAB.load.profile())
    assert found["load.on_time"] == pytest.approx(0.5, abs=0.01), "half the period, and so of the time between cycles"
    assert found["load.power"] == pytest.approx(found["profile.power_scale"])


def test_zero_has_a_slope_but_no_normalised_sensitivity():
    assert sensitivities(DAB, ["profile.ambient_offset"]) == {"profile.ambient_offset": 0}
    slopes = life_slopes(DAB, ["profile.ambient_offset", "profile.ambient"])
    assert slopes["profile.ambient_offset"] == pytest.approx(slopes["profile.ambient"], rel=0.01)
    assert slopes["profile.ambient"] < -0.01


def test_a_value_at_its_bound_is_moved_one_way():
    at_bound, inside = (
        sensitivities(
            DAB.replace({"profile.ambient": -60, "profile.ambient_offset": offset}), ["profile.ambient_offset"]
        )
        for offset in (100, 99)
    )
    assert at_bound == pytest.approx(inside, rel=0.02)


def test_a_step_that_makes_the_study_fail_is_left_out():
    roomy = rl.load_case("dab", calibrated=False).replace(
        {**FEW, "converter.modulation": "triangular", "converter.hv_leakage": 16e-6}
    )
    full = roomy.replace({"load.power": 0.999 * roomy.converter.circuit.highest_power})
    lower = full.replace({"load.power": full.load.power / 1.01})
    expected = np.log(rl.assess(full).b_life(10) / rl.assess(lower).b_life(10)) / np.log(1.01)
    assert sensitivities(full, ["load.power"])["load.power"] == pytest.approx(expected)


def test_only_keys_of_the_first_half_simulate_the_stress_again():
    with patch.object(assessment, "stress_of", wraps=assessment.stress_of) as simulate:
        sensitivities(DAB, ["lifetime.weibull_shape", "monte_carlo.variation"])
        assert simulate.call_count == 1
        sensitivities(DAB, ["lifetime.threshold"])
        assert simulate.call_count == 1 + 3


def test_files_are_read_once_unless_the_key_changes_how(tmp_path):
    (tmp_path / "load.csv").write_text("power\n" + "0\n1800\n" * 10)
    study = DAB.replace({"profile.files": [tmp_path / "load.csv"], "profile.step": 600})
    with patch.object(reading, "read_profile", wraps=reading.read_profile) as read:
        sensitivities(study, ["cooling.scale", "cooling.resistances.0"])
        assert read.call_count == 1
    assert sensitivities(study, ["profile.step"])["profile.step"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("cooling.scal", "Did you mean 'scale'"),
        ("cooling.resistances", r"cooling\.resistances\.0"),
        ("lifetime.heating_limit", "not set"),
        ("lifetime.line_cycles", "holds a number"),
        ("monte_carlo.simulations", "random numbers"),
        ("format", "neither way"),
    ],
)
def test_refuses_a_key_that_has_no_sensitivity(key, message):
    with pytest.raises(rl.InputError, match=message):
        sensitivities(DAB, [key])


def test_the_tornado_has_the_strongest_on_top():
    axes = plot_tornado(new_figure()[1], {"weak": 0.1, "strong": -5.0, "middle": 2.0})
    assert [label.get_text() for label in axes.get_yticklabels()] == ["Weak", "Middle", "Strong"]
    assert [bar.get_width() for bar in axes.patches] == [0.1, 2.0, -5.0]
