"""False readings go, real cycles stay, and every change is listed."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from relialib.base.errors import InputError
from relialib.io.profiles.reading import read_profile


def days(count, step="10min"):
    """Return clear days that are all alike."""
    times = pd.date_range("2023-06-01", f"2023-06-{count + 1:02}", freq=step, inclusive="left")
    sun = np.sin((times.hour + times.minute / 60 - 6) / 12 * np.pi).to_numpy()
    return pd.DataFrame({"irradiance": np.round(np.maximum(800 * sun, 0), 6), "ambient": 15 + 5 * sun}, times)


def test_each_fault_is_repaired_and_listed(files):
    profile = read_profile(files / "loggers" / "faults.csv")
    assert_array_equal(profile.channels["ambient"], np.full(40, 15))
    assert_array_equal(profile.channels["irradiance"], np.where(np.arange(40) == 5, 0, 500))
    listed = "\n".join(profile.repairs)
    for repair in ("-999 in row 11", "'ERR' in row 26", "dropout, first 0 °C in row 16", "1 negative", "filled 3"):
        assert repair in listed


@pytest.mark.parametrize(
    ("channel", "level", "false"),
    [
        *(("ambient", 17.5, false) for false in ([0], [0, 0, 0], [np.nan, 0, np.nan], [85], [-40], [99.9], [-9999])),
        *(("junction", 80, false) for false in ([0], [-127], [np.inf], [1e6])),
        *(("irradiance", 600, false) for false in ([0], [-7999], [9999])),
        *(("power", 2000, false) for false in ([-999], [-9999, -9999], [65535])),
    ],
)
def test_false_readings_go(channel, level, false):
    profile = read_profile({channel: [level] * 50 + false + [level] * 50}, step=60)
    assert_array_equal(profile.channels[channel], level)
    assert "removed" in profile.repairs[0]


@pytest.mark.parametrize(
    ("channel", "values"),
    [
        ("irradiance", [900] * 30 + [120] + [900] * 30 + [150, 1200, 999, 150]),
        ("power", [2000] * 30 + [0] + [2000] * 30 + [-980, -999, -1010] + [0, 50_000, 0]),
        ("junction", [60] * 30 + [150] + [60] * 30 + [25, 60]),
        ("junction", [100, 0] * 30),
        ("ambient", [0.3] * 30 + [0] + [0.2, 0, -0.4] + [-1] * 30),
        ("ambient", [28] * 30 + [19] * 30),
    ],
    ids=["cloud edges", "trips and pulses", "one hot pulse", "fast cycling", "freezing point", "cold front"],
)
def test_real_cycles_stay(channel, values):
    profile = read_profile({channel: values}, step=60)
    assert_array_equal(profile.channels[channel], values)
    assert not profile.repairs


def test_a_long_gap_gets_the_cycle_of_a_nearby_day():
    whole = days(20)
    profile = read_profile(whole.drop(whole.loc["2023-06-05 09:00":"2023-06-06 15:00"].index))
    for channel in whole:
        assert_allclose(profile.channels[channel], whole[channel], atol=1e-9)
    assert "nearby day" in profile.repairs[0]
    assert "6% of the irradiance is filled in" in profile.warnings[0]


@pytest.mark.parametrize("step", ["10min", "h"])
def test_nights_that_a_portal_leaves_out_are_zero_and_not_missing(step):
    power = days(6, step)["irradiance"].rename("power")
    awake = power[power > 0]
    assert_allclose(read_profile(awake).channels["power"], power[awake.index[0] : awake.index[-1]])


def test_a_lost_day_is_no_night():
    whole = days(20)
    profile = read_profile(whole.drop(whole.loc["2023-06-05 05:00":"2023-06-05 19:00"].index))
    assert_allclose(profile.channels["irradiance"], whole["irradiance"])


def test_missing_ends_are_trimmed():
    table = days(10)
    table.loc[:"2023-06-01", "ambient"] = table.loc["2023-06-08":, "irradiance"] = -999
    profile = read_profile(table)
    assert (profile.start.day, profile.duration) == (2, 6 * 86400)
    assert "Trimmed 3 days" in profile.repairs[-1]


def test_too_much_missing_is_refused_unless_allowed():
    table = days(10)
    table.loc["2023-06-04":"2023-06-05", "ambient"] = np.nan
    with pytest.raises(InputError, match=r"20\.0% of the ambient is missing.*2023-06-04 00:00.*`max_missing`"):
        read_profile(table)
    assert read_profile(table, max_missing=0.25).samples == len(table)
    assert list(read_profile(table, columns={"ambient": "none"}).channels) == ["irradiance"]


def test_a_load_holds_until_its_next_row():
    profile = read_profile({"time (s)": [0, 10, 12, 60, 61, 300], "power (kW)": [1, 5, 0, 3, 0, 0]})
    assert_allclose(profile.channels["power"], np.repeat([1000, 5000, 0, 3000, 0], [10, 2, 48, 1, 240]), atol=1e-6)


def test_resampling_warns_when_it_loses_cycles():
    profile = read_profile({"time (s)": np.arange(100), "junction": [60, 90] * 50}, step=2)
    assert "smooths away 100%" in profile.warnings[0]


def test_a_jittering_clock_changes_no_value():
    random = np.random.default_rng(0)
    times = pd.Timestamp("2023-06-01") + pd.to_timedelta(np.arange(500) * 60 + random.integers(-3, 4, 500), "s")
    power = pd.Series(random.uniform(0, 5000, 500), times, name="power")
    profile = read_profile(power)
    assert profile.step == 60
    assert_array_equal(profile.channels["power"], power)


def test_a_logger_that_changes_its_rate_is_resampled_with_a_warning():
    minutes = [*range(0, 100, 5), *range(100, 200)]
    power = pd.Series(500.0, pd.Timestamp("2023-06-01") + pd.to_timedelta(minutes, "min"), name="power")
    profile = read_profile(power)
    assert (profile.step, profile.samples) == (60, 200)
    assert "40% of the samples lie between rows" in profile.warnings[0]
