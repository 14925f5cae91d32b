import numpy as np
import pytest

import relialib as rl
from relialib.mission.profile import FURTHER_CHANNELS


def read(tmp_path, header, rows=("2", "4", "3"), **options):
    (tmp_path / "log.csv").write_text(f"time [s],{header}\n" + "".join(f"{k},{row}\n" for k, row in enumerate(rows)))
    return rl.read_profile(tmp_path / "log.csv", **options)


@pytest.mark.parametrize(
    ("header", "channel", "factor"),
    [
        *((name, name, 1) for name in FURTHER_CHANNELS),
        ("I_rms [kA]", "current", 1000),
        ("Phase current (Apk)", "current", 0.5**0.5),
        ("Modulation index [%]", "modulation", 0.01),
        ("cos(phi)", "power_factor", 1),
        ("PF [-]", "power_factor", 1),
        ("f_out_Hz", "frequency", 1),
        ("Udc [kV]", "dc_voltage", 1000),
        ("Q (kVAr)", "reactive_power", 1000),
        ("n [1/min]", "speed", 1),
        ("motor_speed [rad/s]", "speed", 30 / np.pi),
        ("Drehmoment [kNm]", "torque", 1000),
        ("Speed [km/h]", "vehicle_speed", 1 / 3.6),
        ("speed_mph", "vehicle_speed", 0.44704),
        ("Wind Speed 10m (knots)", "wind_speed", 1852 / 3600),
        ("T_case [°C]", "case", 1),
    ],
)
def test_names_and_units(tmp_path, header, channel, factor):
    channels = read(tmp_path, header).channels
    assert list(channels) == [channel] and channels[channel] == pytest.approx(factor * np.array([2, 4, 3]))


@pytest.mark.parametrize(
    "header", ["DC current [A]", "Switching frequency [Hz]", "Max torque [Nm]", "I [W/m2]", "Wind gust [m/s]"]
)
def test_names_that_only_resemble_one(tmp_path, header):
    assert read(tmp_path, f"power [W],{header}", ["1,2", "3,4"]).unread == {}


def test_a_file_that_has_a_power_reads_whatever_its_other_columns_hold(tmp_path):
    header, rows = "power [W],current [A],I [A],torque [lbft]", ["1,,x,1", "2,,y,2", "3,5,z,3"]
    profile = read(tmp_path, header, rows)
    assert (list(profile.channels), profile.repairs, list(profile.unread)) == (["power"], (), ["current", "torque"])
    with pytest.raises(rl.InputError, match="Several columns could be the current"):
        read(tmp_path, header, rows, channels=["current"])
    with pytest.raises(rl.InputError, match=r"'lbft'.*units={.torque.: UNIT} with Nm"):
        read(tmp_path, header, rows, channels=["torque"])


def test_a_file_with_only_an_ambient_beside_them_gives_them_if_it_can(tmp_path):
    assert list(read(tmp_path, "ambient [C],wind speed [m/s]", ["5,1", "6,2"]).channels) == ["ambient", "wind_speed"]
    assert list(read(tmp_path, "ambient [C],wind speed [m/s]", ["5,1", *["6,"] * 20]).channels) == ["ambient"]


def test_a_junction_makes_them_needless(tmp_path):
    assert list(read(tmp_path, "Tj [C],NTC 1 [C],NTC 2 [C]", ["50,1,1", "60,2,2"], channels=["case"]).channels) == [
        "junction"
    ]
