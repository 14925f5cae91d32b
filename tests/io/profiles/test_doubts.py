"""Readings that could be taken in two ways are settled by the file, or else pointed out."""

import numpy as np
import pytest

import relialib as rl

WAVE = np.round(70 + 15 * np.sin(np.arange(200) / 5), 2)


@pytest.mark.parametrize(
    ("header", "options", "step", "warned"),
    [
        ("Time (mm:ss)", {}, 1, False),
        ("Time", {"units": {"time": "mm:ss"}}, 1, False),
        ("Time (hh:mm)", {}, 60, False),
        ("Time", {}, 60, True),
    ],
)
def test_a_clock_of_two_fields(read_lines, header, options, step, warned):
    rows = [f"{at // 60:02}:{at % 60:02},{value}" for at, value in enumerate(WAVE)]
    profile = read_lines(f"{header},Tj", *rows, **options)
    assert (profile.step, "mm:ss" in " ".join(profile.warnings)) == (step, warned)


def test_durations_as_pandas_writes_them(read_lines):
    profile = read_lines("time,Tj", *(f"{at // 24} days {at % 24:02}:00:00,{value}" for at, value in enumerate(WAVE)))
    assert (profile.step, profile.samples) == (3600, 200)


@pytest.mark.parametrize("channel", ["Tj", "ambient"])
@pytest.mark.parametrize(("unit", "dead", "run"), [("°C", 0, 1), ("°C", 0, 3), ("°F", 0, 1), ("°C", -40, 2)])
def test_a_dead_sensors_readings_are_removed(read_lines, channel, unit, dead, run):
    values = WAVE * 1.8 + 32 if unit == "°F" else WAVE.copy()
    values[100 : 100 + run] = dead
    profile = read_lines(f"time [s],{channel} [{unit}]", *(f"{60 * at},{value}" for at, value in enumerate(values)))
    assert next(iter(profile.channels.values())) == pytest.approx(WAVE, abs=1.5)
    assert "dropout" in profile.repairs[0]


@pytest.mark.parametrize("at", [100, 199])
def test_a_lone_spike_in_a_junction_is_kept_and_pointed_out(at):
    values = np.where(np.arange(200) == at, 7.0, WAVE)
    profile = rl.read_profile({"junction": values}, step=1)
    assert profile.channels["junction"].tolist() == values.tolist()
    assert "7 °C" in profile.warnings[0]
    assert rl.read_profile({"junction": np.tile([40.0] * 49 + [90.0], 8)}, step=1).warnings == ()


def test_points_that_may_be_thousands(read_lines):
    lines = ["time [s]\tpower [W]", *(f"{at}\t1.{100 + at}" for at in range(20))]
    assert 'decimal=","' in read_lines(*lines).warnings[0]
    assert read_lines(*lines, decimal=",").channels["power"][0] == 1100


def test_a_bare_p_beside_irradiance_may_be_the_pressure(read_lines):
    lines = ["time [s],GHI,P", *(f"{at},{10 * at},1013" for at in range(20))]
    with pytest.raises(rl.InputError, match=r'columns={"power": "none"}'):
        read_lines(*lines)
    assert list(read_lines(*lines, columns={"power": "none"}).channels) == ["irradiance"]


def test_units_joined_to_a_name(read_lines):
    profile = read_lines("TimeMs,PowerKW,AmbientTempF", *(f"{500 * at},2,50" for at in range(20)))
    assert (profile.step, profile.channels["power"][0], profile.channels["ambient"][0]) == pytest.approx(
        (0.5, 2000, 10)
    )
