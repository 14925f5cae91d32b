"""Trips, against a day that is simulated whole."""

import numpy as np
import pytest

import relialib as rl
from relialib.study.file.writing import portable_settings, study_toml

STUDY = rl.load_case("pv-2l", calibrated=False).replace(
    {
        "lifetime": {"model": "lesit"},
        "profile.ambient": 10,
        "cooling": {"resistances": [0.3], "time_constants": [100]},
        "devices.link_capacitor": "electrolytic-390uF-450V",
        "converter.link_capacitors_in_series": 2,
        "monte_carlo.simulations": 200,
        "fides": {"humidity": 60},
    }
)
POWER = np.random.default_rng(0).uniform(500, 2500, 180)
TRIP = rl.Profile(10.0, {"power": POWER})


def damages(changes, profile=TRIP):
    return np.array([part.damage_per_year for part in rl.assess(STUDY.replace(changes), profile).components])


def test_cold_trips_are_a_day_with_its_pauses():
    day = rl.Profile(10.0, {"power": np.tile(np.concatenate([[0], POWER, np.zeros(4320 - 181)]), 2)})
    whole, trips = rl.assess(STUDY, day), rl.assess(STUDY.replace({"usage.trips_per_day": 2}), TRIP)
    assert trips.stress.samples == 180
    for name in ("IGBT", "diode"):
        assert trips[name].damage_per_year == pytest.approx(whole[name].damage_per_year, rel=0.02), name
    # A capacitor also ages while it cools down.
    assert trips["capacitor"].damage_per_year == pytest.approx(whole["capacitor"].damage_per_year, rel=0.002)
    for name in ("IGBT", "diode"):
        for cause in ("thermal", "humidity", "case"):
            assert trips.constant_rates[name][cause] == pytest.approx(whole.constant_rates[name][cause], rel=0.15), (
                cause
            )
    assert trips.b_life_hours(10) == pytest.approx(365 * trips.b_life(10))


def test_hours_are_trips_and_warm_trips_are_a_share_of_the_year():
    assert damages({"usage.hours_per_year": 365}) == pytest.approx(damages({"usage.trips_per_day": 2}))
    warm = damages({"usage": {"hours_per_year": 876, "cold_start": False}})
    assert warm[:2] == pytest.approx(damages({})[:2] / 10)


def test_a_mix_adds_its_trips_by_their_shares():
    seasons = {
        "winter": {"share": 0.25, "ambient": -10},
        "summer": {"share": 0.75},
        "never": {"share": 0, "cycle": "us06"},
    }
    each = [damages({"usage.trips_per_day": 2, "profile.ambient": celsius}) for celsius in (-10, 10)]
    assert damages({"usage": {"trips_per_day": 2, "mix": seasons}}) == pytest.approx(0.25 * each[0] + 0.75 * each[1])


def test_a_stored_mix_has_its_own_files_and_is_written_out_again(tmp_path):
    (tmp_path / "lane.csv").write_text("time [s],vehicle speed [m/s]\n0,0\n10,5\n20,10\n30,0\n")
    car = rl.load_case("electric-vehicle").replace({"profile.cycle": None})
    mix = {"lane": {"share": 0.9, "files": "lane.csv"}, "fast": {"share": 0.1, "cycle": "us06"}}
    (tmp_path / "car.toml").write_text(study_toml(portable_settings(car.replace({"usage.mix": mix}))))
    table = rl.summary(rl.assess(rl.load_study(tmp_path / "car.toml")))
    assert table["kilometres_per_year"] == pytest.approx(730 * (0.9 * 0.15 + 0.1 * 12.89), rel=1e-3)
    assert set(table["profile"]["sha256"]) == {"lane.csv", "us06.csv"}
    assert "A year has 657 lane trips, 73 fast trips" in " ".join(table["notes"])


def test_the_coolant_warms_up_after_a_cold_start():
    study = STUDY.replace({"cooling.coolant_temperature": 65, "cooling.warm_up_time": 400})
    idle = rl.Profile(10.0, {"power": np.zeros(180)})
    stress = rl.simulate_stress(study.replace({"usage.trips_per_day": 1}), idle)
    assert stress["IGBT"].temperature == pytest.approx(65 - 55 * np.exp(-(stress.times + 10) / 400))
    assert stress["capacitor"].temperature == pytest.approx(10)
    cycle = stress["IGBT"].cycles["profile"]
    assert [*cycle.minimum, *cycle.count, *cycle.heating_time] == pytest.approx([10, 365, 1800])
    assert rl.simulate_stress(study, idle)["IGBT"].temperature == pytest.approx(65)


def test_a_measured_junction_gets_its_cold_start_if_the_ambient_is_known():
    junction, study = (
        rl.Profile(1.0, {"junction": np.tile([60.0, 80], 50)}),
        rl.Study.parse({"usage": {"trips_per_day": 1}}),
    )
    assert (
        rl.simulate_stress(study.replace({"profile.ambient": 0}), junction)["device"].cycles["profile"].swing.max()
        == 80
    )
    assert "No cold start" in " ".join(rl.summary(rl.assess(study, junction))["warnings"])


@pytest.mark.parametrize(
    ("usage", "message"),
    [
        ({"trips_per_day": 49}, "49 trips of 30 min do not fit in a day"),
        ({"trips_per_day": 2, "hours_per_year": 100}, "only one"),
        ({"mix": {"a": {"share": 0.5}, "b": {"share": 0.4}}}, "add up to 0.9"),
        ({"mix": {"a.b": {"share": 1}}}, "has a dot"),
        ({"mix": {"a": {"share": 1, "files": "none.csv"}}}, "usage.mix.a: .*none.csv"),
    ],
)
def test_refuses_what_cannot_be(usage, message):
    with pytest.raises(rl.InputError, match=message):
        damages({"usage": usage})


def test_a_life_in_kilometres_needs_a_speed():
    with pytest.raises(rl.InputError, match="no vehicle_speed"):
        rl.assess(STUDY, TRIP).b_life_kilometres(10)
