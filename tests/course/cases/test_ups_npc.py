"""The case of Novak 2020 through the whole chain."""

import json

import numpy as np
import pytest

import relialib as rl
from relialib.cli import main
from relialib.course.cases import novak, ups_npc
from relialib.course.cases.scorecard import published

STUDY = rl.load_case("ups-npc")
QUICK = STUDY.replace({"monte_carlo.simulations": 200})


def test_the_inverter_is_twelve_igbts_in_series():
    result = rl.assess(QUICK)
    outer, inner = (
        result[name].lives.weibull.unreliability(result.b_life(10)) for name in ("outer IGBT", "inner IGBT")
    )
    assert 1 - (1 - outer) ** 6 * (1 - inner) ** 6 == pytest.approx(0.1)


def test_without_thermal_balancing_the_outer_igbts_fail_first():
    plain = rl.assess(QUICK.replace({"converter.thermal_weight": 0.0}))
    assert plain["outer IGBT"].damage_per_year > 1.5 * plain["inner IGBT"].damage_per_year
    assert plain.b_life(10) < 0.7 * rl.assess(QUICK).b_life(10)


def test_mc_dp_gives_less_life_the_finer_the_step():
    by_step = ups_npc.compare_steps(QUICK, [5.0, 20.0, 120.0])
    ratios = [runs["dp", 0.05].b_life(10) / runs["sdp", 0.05].b_life(10) for runs in by_step.values()]
    assert ratios[0] < ratios[1] < ratios[2] < 1


def test_mc_sp_differs_from_mc_sdp_only_through_the_small_cycles():
    def gap(study):
        return novak.static_b10(study) / rl.assess(study).b_life(10)

    assert gap(STUDY) > 1.1
    assert gap(STUDY.replace({"load.fluctuation": 0.0})) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("control", ["predictive", "pwm"])
def test_line_cycles_add_damage(control):
    result = rl.assess(QUICK.replace({"lifetime.line_cycles": True, "converter.control": control}))
    line = result.stress["outer IGBT"].cycles["line"]
    assert line.count.sum() == pytest.approx(50 * rl.YEAR)
    assert 3 < line.swing.max() < 15
    assert result["outer IGBT"].damage_by_class["line"] > 0


def test_takes_a_users_power_and_refuses_too_much():
    def life(high):
        return rl.assess(QUICK, rl.Profile(60.0, {"power": np.tile([-50.0] * 50 + [high] * 10, 24)})).b_life(10)

    assert life(30e3) > 10 * life(60e3)
    with pytest.raises(rl.InputError, match=r"cannot deliver 200,000 W.*power_scale"):
        life(200e3)


def test_runs_from_the_command_line(capsys):
    assert not main(["assess", "--case", "ups-npc", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert [(part["name"], part["count"]) for part in answer["components"]] == [("outer IGBT", 6), ("inner IGBT", 6)]
    assert answer["b10_years"] == pytest.approx(published()["ups-npc.sdp.5.b10"].value, rel=0.25)
