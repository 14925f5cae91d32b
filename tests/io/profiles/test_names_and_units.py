"""Columns whose names only resemble a channel's, and units that stand elsewhere than in the header."""

import pytest
from numpy.testing import assert_allclose

from relialib import InputError, read_profile

CAR = {"Vehicle speed (km/h)": [0, 36, 72]}


@pytest.mark.parametrize(
    "others",
    [
        {"Intake Air Temperature(°C)": [40, 41, 42], "Ambient air temp(°C)": ["-"] * 3},
        {"IAT (°F)": [104, 105, 106]},
        {"Charge air temp (C)": [40, 41, 42], "Cabin temperature (C)": [21, 21, 21]},
        {"G(calibrated)": [0, 0.02, 0.04]},
        {"G (x)": [0, 0.02, 0.04], "G (y)": [0, 0.1, 0]},
        {"G": [0, 0.02, 0.04]},
        {"Power SW": [0, 1, 1]},
        {"Horsepower (hp)": ["-"] * 3},
    ],
)
def test_a_cars_other_sensors_are_no_channels(others):
    channels = read_profile(CAR | others, step=1).channels
    assert {name: list(values) for name, values in channels.items()} == {"vehicle_speed": pytest.approx([0, 10, 20])}


def test_an_engines_own_word_for_its_intake_air_shows_that_the_log_is_a_cars():
    assert list(read_profile({"Power (W)": [1, 2, 3], "IAT (C)": [40, 41, 42]}, step=1).channels) == ["power"]


def test_a_cars_outside_air_goes_before_its_intake_air():
    table = CAR | {"Intake air temp (C)": [40, 41, 42], "Ambient air temp (C)": [5, 5, 6]}
    assert list(read_profile(table, step=1).channels["ambient"]) == [5, 5, 6]


@pytest.mark.parametrize(("name", "channel"), [("Intake air temp (C)", "ambient"), ("G", "irradiance")])
def test_without_a_vehicle_such_a_column_is_taken_with_a_warning(name, channel):
    profile = read_profile({"Power (W)": [1, 2, 3], name: [30, 31, 32]}, step=1)
    assert list(profile.channels[channel]) == [30, 31, 32]
    assert f"{name!r} is taken for the {channel}" in profile.warnings[0]


@pytest.mark.parametrize("flag", ["Power SW", "PowerOn", "Power state", "power_enable", "Power relay (0/1)"])
def test_a_switch_is_no_power(flag):
    profile = read_profile({"Motor Pwr(w)": [4000, 8000, 12000], flag: [0, 1, 1]}, step=10)
    assert profile.channels["power"].mean() == 8000


def test_a_power_of_zeros_and_ones_is_in_doubt():
    with pytest.raises(InputError, match=r"Several columns could be the power.*Motor Pwr"):
        read_profile({"Motor Pwr(w)": [4000, 8000, 12000], "Main power": [0, 1, 1]}, step=10)
    assert "a switch's state" in read_profile({"Main power": [0, 1, 1]}, step=10).warnings[0]


@pytest.mark.parametrize(("name", "top"), [("vehicle speed", 30), ("vehicle_speed", 90), ("wind speed", 20)])
def test_a_speed_without_a_unit_gets_a_warning(name, top):
    assert "km/h" in read_profile({name: [0, top]}, step=1).warnings[0]


def test_a_speed_that_cannot_be_in_metres_a_second_is_refused():
    table = {"vehicle speed": [0, 133.2]}
    with pytest.raises(InputError, match='"vehicle_speed": "km/h"'):
        read_profile(table, step=1)
    assert_allclose(read_profile(table, step=1, units={"vehicle_speed": "km/h"}).channels["vehicle_speed"], [0, 37])


@pytest.mark.parametrize(
    ("name", "watts"),
    [
        ("Horsepower (hp)", 550 * 0.3048 * 4.4482216),  # 550 foot-pounds a second
        ("Horsepower", 550 * 0.3048 * 4.4482216),
        ("Power [bhp]", 550 * 0.3048 * 4.4482216),
        ("Leistung (PS)", 75 * 9.80665),  # 75 kg lifted by a metre a second
        ("Power_kW_HP", 1000),
        ("Power PS", 1),
    ],
)
def test_horsepower(name, watts):
    assert_allclose(read_profile({name: [10, 30]}, step=1).channels["power"], [10 * watts, 30 * watts])


def test_watts_go_before_horsepower_and_a_heat_pump_is_asked_about():
    assert list(read_profile({"Power (hp)": [1, 2], "Power (W)": [5, 6]}, step=1).channels["power"]) == [5, 6]
    with pytest.raises(InputError, match="may be horsepower"):
        read_profile({"Power_HP": [1, 2]}, step=1)


@pytest.mark.parametrize(
    ("unit", "channel", "factor"),
    [
        ("Volt", "dc_voltage", 1),
        ("kilovolts", "dc_voltage", 1000),
        ("VDC", "dc_voltage", 1),
        ("Ampere", "current", 1),
        ("Amps", "current", 1),
        ("Hertz", "frequency", 1),
    ],
)
def test_units_that_are_spelt_out(read_lines, unit, channel, factor):
    profile = read_lines("X,CH1,", f"Second,{unit},", "0.000,400,", "0.001,402,", columns={channel: "CH1", "time": "X"})
    assert (profile.step, profile.channels[channel].mean()) == (0.001, 401 * factor)


def test_tenths_of_a_degree_can_be_given():
    profile = read_profile({"T": [58, 61, 63]}, step=3600, columns={"ambient": "T"}, units={"ambient": "0.1C"})
    assert_allclose(profile.channels["ambient"], [5.8, 6.1, 6.3])


def test_a_drives_units_after_each_number(read_lines):
    lines = [
        "time (s),Motor speed,Torque,DC voltage,Speed",
        "0,1000 rpm,50 Nm,400 V,36 km/h",
        "1,1010 1/min,60 N m,0.4 kV,72 km/h",
    ]
    channels = {name: list(values) for name, values in read_lines(*lines).channels.items()}
    assert channels == {"speed": [1000, 1010], "torque": [50, 60], "dc_voltage": [400, 400], "vehicle_speed": [10, 20]}


@pytest.mark.parametrize(
    ("name", "cells", "values"),
    [("power", ["0", "800 W", "1.2 kW"], [0, 800, 1200]), ("junction", ["50 °C", "333.15 K", "158 °F"], [50, 60, 70])],
)
def test_each_number_keeps_its_own_unit(read_lines, name, cells, values):
    rows = [f"{time},{cell}" for time, cell in zip(["500 ms", "750 ms", "1 s"], cells, strict=True)]
    profile = read_lines(f"time,{name}", *rows)
    assert profile.step == 0.25
    assert_allclose(profile.channels[name], values)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["5 W", "6 V"], "mixes the units W and V"),
        (["5 W", "6 kW", "7"], "numbers without one"),
        (["5 kVA", "6 kVA"], "unit 'kVA'"),
        (["5k", "6k"], "no valid power"),
    ],
)
def test_units_in_cells_that_cannot_be_converted(cells, message):
    with pytest.raises(InputError, match=message):
        read_profile({"power": cells}, step=1)


def test_a_log_of_many_signals_has_their_units_in_a_column(read_lines):
    rows = [row for at in range(9) for row in (f"{at};Vehicle speed;54;km/h;", f"{at}.5;Engine RPM;2000;rpm;")]
    lines = ["SECONDS;PID;VALUE;UNITS;", *rows]
    profile = read_lines(*lines, where={"PID": "Vehicle speed"}, columns={"vehicle_speed": "VALUE"})
    assert_allclose(profile.channels["vehicle_speed"], 15)
    with pytest.raises(InputError, match="unit 'rpm'"):
        read_lines(*lines, where={"PID": "Engine RPM"}, columns={"vehicle_speed": "VALUE"})
    with pytest.raises(InputError, match="where="):
        read_lines(*lines, where={"PID": "*"}, columns={"vehicle_speed": "VALUE"})


@pytest.mark.parametrize(
    "lines",
    [
        ("t (s),Power,Unit,Ambient,Unit", "0,800,W,68,°F", "1,1.2,kW,68,°F"),
        ("t (s),Power,Ambient,Ambient unit,Power unit", "0,0.8,68,F,kW", "1,1.2,68,F,kW"),
        ("t (s),Power,,Ambient,x", "0,0.8,kW,68,degF", "1,1.2,kW,68,degF"),
        ("t (s),unit_of_measurement,Power,Ambient (F)", "0,kW,0.8,68", "1,kW,1.2,68"),
        ("t (s),Ambient,Power,Unit", "0,20,800,W", "1,20,1.2,kW"),
    ],
)
def test_columns_of_units(read_lines, lines):
    channels = read_lines(*lines).channels
    assert_allclose([channels["power"], channels["ambient"]], [[800, 1200], [20, 20]])


@pytest.mark.parametrize("machines", ["AB", "AC", "12"])
def test_a_column_of_machines_holds_no_units(read_lines, machines):
    rows = [f"{at},{100 + at},{machine}" for at in range(3) for machine in machines]
    assert list(read_lines("t (s),Power,Unit", *rows, where={"Unit": machines[0]}).channels["power"]) == [100, 101, 102]
