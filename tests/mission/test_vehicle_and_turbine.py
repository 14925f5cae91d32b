import numpy as np
import pandas as pd
import pvlib
import pytest
from scipy import integrate

import relialib as rl
from relialib.mission.turbulence import add_turbulence

CAR = rl.Vehicle(mass=1500, drag_area=0.6, wheel_radius=0.3, gear_ratio=10, gear_efficiency=0.9, inertia_factor=1.1)
TURBINE = rl.load_case("wind-turbine").turbine


@pytest.mark.parametrize(
    ("name", "seconds", "kilometres"), [("wltc", 1800, 23.27), ("us06", 600, 12.89), ("udds", 1369, 11.99)]
)
def test_the_cycles_have_their_published_length(name, seconds, kilometres):
    cycle = rl.load_cycle(name)
    assert (cycle.samples - 1, cycle.channels["vehicle_speed"].sum() / 1000) == pytest.approx(
        (seconds, kilometres), abs=0.01
    )


def test_the_road_load_by_hand():
    shaft = CAR.shaft([0, 0, 2, 20, 20, 18, 18], 2.0)
    force = np.array([0, 1650 + 147.15 + 0.36, 147.15 + 144, -1650 + 147.15 + 0.36 * 19**2])
    assert shaft["torque"][[0, 1, 3, 4]] == pytest.approx(force * 0.03 * [1, 1 / 0.9, 1 / 0.9, 0.9])
    assert shaft["speed"][3] == pytest.approx(20 / (2 * np.pi * 0.3) * 60 * 10)


def test_a_trip_without_friction_returns_all_its_energy():
    ideal = CAR.model_copy(update={"drag_area": 0.0, "rolling_resistance": 0.0, "gear_efficiency": 1.0})
    speed = rl.load_cycle("wltc").channels["vehicle_speed"]
    shaft = ideal.shaft(speed, 1.0)
    assert np.cumsum(shaft["torque"] * shaft["speed"] * np.pi / 30)[:-1] == pytest.approx(
        1650 * speed[1:] ** 2 / 2, abs=1e-6
    )


def test_on_a_hill_the_machine_holds_only_if_asked_and_brakes_only_to_its_limit():
    hill = CAR.model_copy(update={"grade": 0.75, "braking_torque_limit": 40.0})
    assert hill.shaft([0, 0], 1.0)["torque"][0] == 0
    assert hill.model_copy(update={"hill_hold": True}).shaft([0, 0], 1.0)["torque"][0] == pytest.approx(
        1500 * 9.81 * 0.6 * 0.03
    )
    assert hill.shaft([30, 0], 1.0)["torque"][0] == -40


def test_the_turbine_follows_its_published_curve():
    at_hub = TURBINE.model_copy(update={"wind_height": 90.0})
    assert at_hub.power([2.9, 5, 11.4, 40]) == pytest.approx([0, 403.9e3, 5e6, 5e6], rel=1e-3)
    assert TURBINE.power(5 / 9**0.2) == pytest.approx(403.9e3)
    shaft = at_hub.shaft([4, 8, 20])
    assert shaft["speed"] == pytest.approx([6.9, 7.5 * 8 / 63 * 30 / np.pi, 12.1])
    assert shaft["torque"][2] == pytest.approx(-5e6 / (12.1 * np.pi / 30), rel=1e-4)


@pytest.mark.parametrize("response", [0.0, 4.0])
def test_turbulence_keeps_the_mean_and_has_the_variance_of_its_spectrum(response):
    steady, turbine = (
        rl.Profile(3600.0, {"wind_speed": np.full(700, 6.0)}),
        TURBINE.model_copy(update={"response_time": response}),
    )
    gusty = add_turbulence(steady, turbine, 1.0)
    wind, passage = gusty.between(0, gusty.samples)["wind_speed"], 340.2 / (6 * 9**0.2)

    def spectrum(f):
        return 4 * passage / (1 + 6 * f * passage) ** (5 / 3) / (1 + (2 * np.pi * f * response) ** 2)

    assert wind.mean() == pytest.approx(6, rel=1e-3)
    assert wind.std() == pytest.approx(0.12 * 6 * np.sqrt(integrate.quad(spectrum, 1 / 7200, 0.5)[0]), rel=0.02)
    assert gusty.between(2**21 - 5, 2**21 + 9)["wind_speed"].tolist() == wind[2**21 - 5 : 2**21 + 9].tolist()
    assert not np.array_equal(add_turbulence(steady, turbine, 1.0, seed=1).between(0, 9)["wind_speed"], wind[:9])
    assert "synthetic" in gusty.source.notes[-1]


@pytest.mark.parametrize(("tilt", "azimuth"), [(0, 180), (35, 180), (60, 100), (90, 270)])
def test_a_tilted_array_against_pvlibs_own_chain(tilt, azimuth):
    weather = rl.load_weather("tucson")
    ghi = pd.Series(
        weather.channels["irradiance"], pd.date_range(weather.start, periods=8760, freq="h") + pd.Timedelta("30min")
    )
    sun = pvlib.solarposition.get_solarposition(ghi.index, weather.latitude, weather.longitude)
    split, outside = pvlib.irradiance.erbs(ghi, sun.zenith, ghi.index), pvlib.irradiance.get_extra_radiation(ghi.index)
    expected = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, sun.zenith, sun.azimuth, split.dni, ghi, split.dhi, outside, albedo=0.2, model="haydavies"
    ).poa_global
    array = rl.PvArray(tilt=tilt, azimuth=azimuth)
    ours = array.in_plane(array.in_plane(weather)).channels["irradiance"]
    assert abs(ours - expected).mean() < 0.02 * expected.mean()


@pytest.mark.parametrize(
    ("case", "changes", "message"),
    [
        ("wind-turbine", {"turbine.power_curve": "nrel5mw"}, "Did you mean 'nrel-5mw'"),
        ("wind-turbine", {"turbine.powers": [1.0, 2.0]}, "either power_curve"),
        (
            "wind-turbine",
            {"turbine.power_curve": None, "turbine.wind_speeds": [5, 4], "turbine.powers": [1, 2]},
            "rise",
        ),
        ("wind-turbine", {"profile.weather": "tucson"}, "tucson has no wind"),
        ("electric-vehicle", {"profile.cycle": "wltp"}, "Did you mean 'wltc'"),
        ("electric-vehicle", {"machine": None}, r"needs a \[machine\]"),
        ("electric-vehicle", {"vehicle": None}, r"vehicle_speed, for which the study needs a \[vehicle\]"),
        ("electric-vehicle", {"converter.pole_pairs": 3}, "differ"),
        ("pv-double-stage", {"pv.night_reactive_power": 100}, "needs the topology"),
    ],
)
def test_refuses_what_cannot_work(case, changes, message):
    with pytest.raises(rl.InputError, match=message):
        rl.assess(rl.load_case(case).replace(changes))
