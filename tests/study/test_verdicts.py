"""What decides a verdict besides the range of the life, and that every page reads the same life."""

import json

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.verdict import verdict_text
from relialib.base.files import DATA
from relialib.cli import main
from relialib.study.file.writing import portable_settings, study_toml

BATTERY = rl.load_study(DATA / "templates/measured.toml").replace(
    {"target.years": 0.01, "monte_carlo.simulations": 8000}
)
POWER = np.tile(np.repeat([0.0, 15e3], 12), 2)
DAYS = rl.Profile(3600.0, {"power": POWER})
JUNCTION = rl.Profile(60.0, {"junction": np.tile([60.0, 90], 30)})


def judged(changes, profile=DAYS):
    return rl.summary(rl.assess(BATTERY.replace(changes), profile))


def at_voltage(link):
    return rl.Profile(3600.0, {"power": POWER, "dc_voltage": link * np.ones(48)})


def test_a_sound_design_meets_its_target_and_shows_every_margin():
    table = judged({})
    assert (table["verdict"], table["verdict_reasons"], table["not_assessed"]) == ("meets", [], [])
    margins = {(check["part"], check["quantity"]): check["margin"] for check in table["ratings"]}
    assert [margins[part, "voltage"] for part in ("IGBT", "diode", "capacitor")] == [500, 500, 100]
    assert margins["IGBT", "temperature"] == pytest.approx(150 - table["components"][0]["peak_temperature"])
    assert "cosmic" not in " ".join(table["warnings"])


@pytest.mark.parametrize(
    ("changes", "profile", "reason"),
    [
        (
            {"converter.dc_voltage": 1300, "converter.link_capacitors_in_series": 4},
            DAYS,
            "IGBT sees 1300 V all the time, which is 100 V above",
        ),
        ({"converter.link_capacitors_in_series": 1}, DAYS, "capacitor sees 700 V all the time, which is 250 V above"),
        ({"converter.link_capacitors_in_series": 1, "lifetime.parts": "IGBT"}, JUNCTION, "capacitor sees 700 V"),
        ({"converter.link_capacitors_in_series": 1, "target": None}, DAYS, "capacitor sees 700 V"),
        ({}, at_voltage(np.where(np.arange(48) == 5, 901, 700)), "450 V 5 h into the profile, which is 0.5 V above"),
        ({"devices.switch.max_temperature": 85}, JUNCTION, "IGBT reaches 90 °C 1 min into the profile, which is 5 K"),
        ({"devices.diode.rated_voltage": 650}, DAYS, "diode sees 700 V"),
    ],
)
def test_an_exceeded_rating_fails_whatever_the_life(changes, profile, reason):
    table = judged(changes, profile)
    assert table["verdict"] == "fails" and reason in verdict_text(table)


def test_a_part_may_stand_at_its_rating():
    assert judged({}, at_voltage(900))["verdict"] == "meets"


def test_a_dated_profile_says_on_which_day():
    study = rl.load_study(DATA / "templates/pv.toml")
    result = rl.assess(study.replace({"profile.refine_to": None, "devices.switch.max_temperature": 60}))
    hottest = result["IGBT"].stress.envelope[1].argmax()
    date = np.datetime64("2001-01-01T00") + hottest
    assert f"{date.item():%B %Y at %H:%M}" in rl.summary(result)["verdict_reasons"][0]


def test_a_hotter_trip_hides_no_voltage_of_another(tmp_path):
    for name, power, link in (("usual", 5000, 1000), ("hot", 20_000, 700)):
        rows = "".join(f"{60 * row},{power * (row > 4)},{link}\n" for row in range(20))
        (tmp_path / f"{name}.csv").write_text(f"t (s),P (W),Vdc (V)\n{rows}")
    mix = {
        name: {"share": share, "files": tmp_path / f"{name}.csv"} for name, share in (("usual", 0.99), ("hot", 0.01))
    }
    result = rl.assess(BATTERY.replace({"usage": {"trips_per_day": 2, "mix": mix}, "profile.channels": ["dc_voltage"]}))
    assert rl.summary(result)["verdict_reasons"] == [
        "capacitor sees 500 V in the usual trips, all the time, which is 50 V above its rating of 450 V."
    ]
    assert result.stress["capacitor"].part.voltage == pytest.approx(500)


def test_a_junction_logs_own_voltage_is_named_and_can_be_checked(tmp_path):
    (tmp_path / "log.csv").write_text("t (s),Tj (C),Vdc (V)\n0,60,700\n60,90,1250\n120,60,700\n180,90,700\n")
    study = BATTERY.replace({"profile.files": [tmp_path / "log.csv"]})
    assert "column 'Vdc (V)' is ignored" in " ".join(rl.summary(rl.assess(study))["warnings"])
    read = rl.summary(rl.assess(study.replace({"profile.columns": {"dc_voltage": "Vdc (V)"}})))
    assert read["verdict_reasons"][0].startswith("IGBT sees 1250 V 1 min into the profile")


def test_a_missing_rating_is_not_checked_and_says_so():
    study = rl.Study.parse({"target": {"years": 1e-6}})
    cool = rl.summary(rl.assess(study, JUNCTION))
    assert cool["verdict"] == "meets" and "No temperature rating was checked for device" in " ".join(cool["warnings"])
    hot = rl.summary(rl.assess(study, rl.Profile(60.0, {"junction": np.tile([150.0, 190], 30)})))
    assert hot["verdict"] == "uncertain" and "175 °C is a usual one" in hot["verdict_reasons"][0]


def test_cosmic_rays_are_named_near_a_semiconductors_rated_voltage():
    table = judged(
        {"converter.dc_voltage": 1080, "converter.link_capacitors_in_series": 3, "converter.switching_frequency": 4e3}
    )
    assert table["verdict"] == "meets"
    assert "near the rated one for IGBT (90%) and diode (90%). Failures by cosmic rays" in " ".join(table["warnings"])


@pytest.mark.parametrize(
    ("changes", "verdict", "left_out"),
    [
        ({}, "uncertain", ["diode", "capacitor"]),
        ({"lifetime.parts": "IGBT"}, "meets", []),
        ({"lifetime.parts": ["IGBT", "capacitor"]}, "uncertain", ["capacitor"]),
        ({"target.years": 1e6}, "fails", ["diode", "capacitor"]),
    ],
)
def test_a_junction_log_speaks_for_one_part_only(changes, verdict, left_out):
    table = judged(changes, JUNCTION)
    assert (table["verdict"], table["not_assessed"]) == (verdict, left_out)
    assert (f"Not assessed: {' and '.join(left_out)}." in " ".join(table["warnings"])) == bool(left_out)


def test_a_capacitor_ages_at_each_samples_voltage():
    link = np.random.default_rng(0).uniform(660, 880, 48)
    result = rl.assess(BATTERY, at_voltage(link))
    hotspot = result["capacitor"].stress.temperature
    hours = 3000 * 2 ** ((105 - hotspot) / 10) * (link / 2 / 450) ** -3
    assert result["capacitor"].damage_per_year == pytest.approx(np.mean(8760 / hours), rel=2e-3)


def test_one_high_voltage_does_not_set_the_constant_failure_rate():
    rates = [
        rl.assess(BATTERY.replace({"fides": {}}), at_voltage(np.where(np.arange(48) == 5, spike, 700))).constant_rates
        for spike in (700, 880)
    ]
    assert 1 < rates[1]["capacitor"]["thermal"] / rates[0]["capacitor"]["thermal"] < 1.02


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"target.years": 15}, "meets"),
        ({"target.years": 16}, "uncertain"),
        ({"target.years": 16, "lifetime.parts": "IGBT"}, "meets"),
    ],
)
def test_no_electrolytic_is_promised_over_15_years(changes, verdict):
    table = judged(changes | {"profile.ambient": 10, "profile.power_scale": 0.5})
    assert table["verdict"] == verdict
    assert ("no more than 15 years" in " ".join(table["warnings"])) == (verdict == "uncertain")


def test_the_life_at_a_small_percentage_does_not_hang_on_the_seed():
    study = rl.load_study(DATA / "templates/ev.toml").replace({"target.percent": 0.1})
    stress = rl.simulate_stress(study)
    results = [rl.assess(study.replace({"monte_carlo.seed": seed}), stress=stress) for seed in range(5)]
    lives = [result.b_life(0.1, empirical=True) for result in results]
    assert max(lives) < 1.1 * min(lives) and results[0].simulations == 600_000
    assert results[0].b_life(10) == rl.assess(study.replace({"target": None}), stress=stress).b_life(10)


def test_a_study_that_sets_too_few_simulations_is_told_so_and_gets_no_lucky_verdict():
    few = {"monte_carlo.simulations": 1000, "target.percent": 1, "lifetime.parts": "IGBT"}
    lowest = judged(few)["target"]["plausible_years"][0]
    table = judged(few | {"target.years": 0.98 * lowest})
    assert table["verdict"] == "uncertain" and "too few to decide" in table["verdict_reasons"][0]
    assert "1,000 simulations are too few for a target of 1 %" in " ".join(table["warnings"])


def test_a_stored_study_leaves_the_number_of_simulations_to_its_target(tmp_path):
    study = rl.load_study(DATA / "templates/measured.toml").replace({"target.percent": 5})
    (tmp_path / "again.toml").write_text(study_toml(portable_settings(study)))
    assert (
        rl.assess(rl.load_study(tmp_path / "again.toml"), DAYS).simulations
        == rl.assess(study, DAYS).simulations
        > 10_000
    )


def test_the_weakest_part_is_that_of_the_simulated_lives():
    study = BATTERY.replace({"lifetime": {"model": "bayerer"}, "target": None})
    stress = rl.simulate_stress(study, DAYS)
    igbt, _, capacitor = rl.assess(study, stress=stress).components
    between = np.sqrt(igbt.together.b_life(10) * igbt.simulated_together.b_life(10))
    scale = rl.BAYERER.a * capacitor.simulated_together.b_life(10) / between
    result = rl.assess(study.replace({"lifetime.coefficients.a": scale}), stress=stress)
    assert result["IGBT"].together.b_life(10) < result["capacitor"].together.b_life(10)
    assert result.weakest.name == "capacitor"


CHIPS = BATTERY.replace({"lifetime.parts": ["IGBT", "diode"], "monte_carlo.simulations": 1000})


def test_a_design_for_the_target_has_the_life_that_the_verdict_reads():
    study = CHIPS.replace({"target": {"years": 400, "percent": 5}})
    solved = study.replace({"cooling.scale": rl.design_for_target(study, "cooling.scale", DAYS)})
    assert rl.summary(rl.assess(solved, DAYS))["target"]["life_years"] == pytest.approx(400, rel=1e-3)


@pytest.mark.parametrize("years", [10, 1e-9])
def test_a_design_stops_at_a_rating(years):
    study = CHIPS.replace({"target.years": years})
    result = rl.assess(study.replace({"cooling.scale": rl.design_for_target(study, "cooling.scale", DAYS)}), DAYS)
    assert 149.5 < result["IGBT"].stress.peak_temperature < 150 and result.b_life(10, empirical=True) > years


def test_a_key_is_solved_although_another_part_decides_the_life_at_first():
    study = rl.load_study(DATA / "templates/external.toml").replace(
        {"target.years": 25, "monte_carlo.simulations": 500}
    )
    result = rl.assess(study.replace({"cooling.scale": rl.design_for_target(study, "cooling.scale")}))
    assert (rl.assess(study).weakest.name, result.weakest.name) == ("C1", "T1")
    assert result.b_life(10, empirical=True) == pytest.approx(25, rel=1e-3)


def test_a_design_that_no_value_keeps_within_the_ratings():
    study = CHIPS.replace({"target.years": 400, "converter.link_capacitors_in_series": 1})
    with pytest.raises(rl.InputError, match=r"within the ratings\. capacitor sees 700 V"):
        rl.design_for_target(study, "cooling.scale", DAYS)


def test_the_command_solves_for_the_target(capsys):
    flags = "--case pv-2l --simulations 1000 --solve cooling.scale --set target.years=25 --json"
    assert main(["assess", *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["target"]["life_years"] == pytest.approx(25, rel=1e-3)
