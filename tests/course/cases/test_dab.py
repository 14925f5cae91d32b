import json
import subprocess
import sys

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.sensitivity import life_slopes
from relialib.course.cases import dab
from relialib.course.cases.scorecard import score
from relialib.reliability.response_surface import ResponseSurface
from relialib.wearout.models.song import SONG

STUDY = rl.load_case("dab")


def test_the_models_scale_is_bayerers_life_at_the_papers_test_cycle():
    assert SONG.cycles_to_failure(80, 60, 1.5) == pytest.approx(rl.BAYERER.cycles_to_failure(80, 60, 1.5), rel=2e-3)


def test_the_model_has_the_papers_two_sensitivities():
    assert SONG.log_cycles(50.0, 60.0, 1.0) - SONG.log_cycles(50.5, 60.0, 1.0) == pytest.approx(0.0378, rel=0.01)
    assert SONG.log_cycles(50.0, 59.5, 1.0) - SONG.log_cycles(50.0, 60.5, 1.0) == pytest.approx(0.0115, rel=0.01)


def test_the_papers_sums_are_repeated():
    scores = score(dab.table_values(dab.coolant_slopes(dab.case_temperatures()), dab.modelled_lives(STUDY)))
    sums = {row.id: row.difference for row in scores if row.published.basis == "arithmetic"}
    assert sums.pop("dab.slope.hv-difference") == pytest.approx(5.2 / 5.7 - 1, abs=0.01)  # It rounds its slopes first.
    assert list(sums.values()) == pytest.approx([0] * 7, abs=0.007)


def test_the_two_circuits_answer_the_leakage_with_opposite_signs():
    assumed = rl.load_case("dab", calibrated=False)
    rectifying, triangular = (
        dab.average_sensitivity(dab.modelled_lives(study)).xs("leakage", level="input")
        for study in (assumed, assumed.replace({"converter.modulation": "triangular"}))
    )
    assert rectifying["HV"] < rectifying["HV leading"] < 0 and rectifying["LV"] < 0
    assert (triangular > 0.5).all()


def test_a_slopes_interval_is_students():
    measured = dab.case_temperatures()
    (slope, _), covariance = np.polyfit(measured.index, measured["LV_CH2"], 1, cov=True)
    margin = 3.182446 * np.sqrt(covariance[0, 0])  # three degrees of freedom
    assert list(dab.coolant_slopes(measured).loc["LV_CH2"]) == pytest.approx([slope, slope - margin, slope + margin])


def test_a_slow_cycle_swings_from_the_ambient_to_the_steady_state():
    study = rl.load_case("dab", calibrated=False)
    junctions, parts = np.full(3, 35.0), study.parts()
    for _ in range(30):
        loss = np.array([part.loss(np.array([1800.0]), hot).item() for part, hot in zip(parts, junctions, strict=True)])
        junctions = 35 + loss @ [2, 4, 2] * 0.03 + loss * [1.383 + 0.625, 0.4 + 1.0, 1.383 + 0.625]
    grid = dab.stress_grid(study, [1800], [35])
    assert list(grid["swing"]) == pytest.approx(junctions - 35, rel=1e-3)
    assert list(grid["mean"]) == pytest.approx((junctions + 35) / 2, rel=1e-3)


@pytest.mark.parametrize("part", dab.PARTS)
def test_the_chain_rule_agrees_with_finite_differences_of_the_whole_chain(part):
    points = dab.stress_grid(STUDY, [1750, 1800, 1850], [34, 35, 36]).query("part == @part")
    mean, swing = (ResponseSurface(points.load, points.ambient, points[name], 2) for name in ("mean", "swing"))
    chain_rule = -1285 / (mean(1800, 35) + 273.15) ** 2 * mean.gradient(1800, 35)
    chain_rule += -3.775 / swing(1800, 35) * swing.gradient(1800, 35)
    alone = STUDY.replace({"lifetime.parts": part, "monte_carlo.variation": 0.0, "monte_carlo.simulations": 100})
    assert list(life_slopes(alone, ["load.power", "profile.ambient"]).values()) == pytest.approx(chain_rule, rel=3e-3)


def test_the_converters_life_is_that_of_eight_weibull_devices():
    expected = np.dot([2, 4, 2], np.array(list(dab.device_lives(STUDY).values())) ** -4) ** -0.25
    assert rl.assess(STUDY.replace({"monte_carlo.variation": 0.0})).b_life(10) == pytest.approx(expected, rel=0.02)


def test_the_command_takes_a_power_profile_in_both_directions(tmp_path):
    power = np.tile([0, 1800, 0, -1800], 10)
    (tmp_path / "load.csv").write_text(
        "time [s],power [W]\n" + "".join(f"{300 * k},{p}\n" for k, p in enumerate(power))
    )
    command = [
        sys.executable,
        "-m",
        "relialib",
        "assess",
        "--case",
        "dab",
        "--profile",
        tmp_path / "load.csv",
        "--json",
    ]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert result["b10_years"] == pytest.approx(rl.assess(rl.load_case("dab", calibrated=False)).b_life(10), rel=0.2)
