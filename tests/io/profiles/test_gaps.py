"""Logs that are written on change, logs with pauses, and channels at rates of their own."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from relialib import InputError, Study, read_profile
from relialib.study import portable_settings
from relialib.study.channels import reading_options

START = pd.Timestamp("2025-03-01")
TRIPS = np.r_[0:60, 7260:7320]  # s, with two hours parked


def dated(seconds):
    return START + pd.to_timedelta(seconds, "s")


def test_a_log_written_on_change_is_refused_or_held():
    seconds = np.r_[0:3601:10, 10800:14400:10]
    table = {"time": dated(seconds), "power (W)": np.where(seconds == 3600, 0, 3000)}
    with pytest.raises(InputError, match=r'gaps="hold".*gaps="zero"'):
        read_profile(table)
    profile = read_profile(table, gaps="hold")
    assert_array_equal(profile.channels["power"], np.repeat([3000, 0, 3000], [360, 720, 360]))
    assert "held the last value" in profile.repairs[0]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("clock", [dated, np.asarray])
def test_holding_restores_a_signal_from_its_changes(seed, clock):
    random = np.random.default_rng(seed)
    lengths = random.choice([1, 2, 7, 30, 900], 60, p=[0.3, 0.3, 0.2, 0.15, 0.05])
    power = np.repeat(random.uniform(0, 5000, 60), lengths)
    junction = np.repeat(random.uniform(40, 50, 60), random.permutation(lengths))
    whole = pd.DataFrame({"power": power, "junction": junction}, clock(np.arange(len(power), dtype=float)))
    changes = whole.where(whole.diff() != 0).dropna(how="all")
    profile = read_profile(changes, gaps="hold", step=1)
    assert profile.samples == whole.index.get_loc(changes.index[-1]) + 1
    for name in whole:
        assert_allclose(profile.channels[name], whole[name].iloc[: profile.samples], atol=1e-6)


def test_a_parked_car_has_no_load_but_keeps_its_air_and_its_battery():
    first = TRIPS < 60
    loads = {"vehicle_speed": np.where(first, 10, 20), "torque": 50, "speed": 3000, "power": 9000}
    others = {"ambient": np.where(first, 10, 14), "dc_voltage": np.where(first, 400, 390), "power_factor": 0.9}
    table = pd.DataFrame({"time (s)": TRIPS} | loads | others)
    with pytest.raises(InputError, match='gaps="zero"'):
        read_profile(table)
    channels = read_profile(table, gaps="zero", channels=[*loads, *others]).channels
    for name in table.columns[1:]:
        assert_array_equal(channels[name][TRIPS], table[name])
    parked = {name: values[60:7260] for name, values in channels.items()}
    assert not any(parked[name].any() for name in loads)
    assert_allclose(parked["ambient"], np.linspace(10, 14, 7202)[1:-1])
    assert (set(parked["dc_voltage"]), set(parked["power_factor"])) == ({400}, {0.9})


@pytest.mark.parametrize("step", [None, 0.5, 45, 5000])
@pytest.mark.parametrize("clock", [dated, np.asarray])
def test_pauses_add_no_distance_at_uneven_times(step, clock):
    trip = np.cumsum(np.random.default_rng(0).uniform(0.3, 1.7, 300))
    seconds = np.concatenate([trip, trip + 7000, trip + 30_000])
    stop = {"time": clock(np.append(seconds, seconds[-1] + 5001)), "vehicle_speed": np.append(np.full(900, 10), 0)}
    profile = read_profile(stop, gaps="zero", step=step)
    assert profile.channels["vehicle_speed"].sum() * profile.step == pytest.approx(3 * 10 * np.ptp(trip), rel=0.01)


def test_a_lost_row_is_no_pause_and_a_dead_sensor_is_still_refused():
    table = pd.DataFrame({"time (s)": TRIPS, "torque": 50.0, "speed": 3000.0}).drop(30)
    assert_array_equal(read_profile(table, gaps="zero").channels["torque"][:60], 50)
    table.loc[5:110, "torque"] = np.nan
    with pytest.raises(InputError, match="of the torque is missing"):
        read_profile(table, gaps="zero")


def test_a_junction_is_not_zero_in_a_pause():
    profile = read_profile({"time (s)": TRIPS, "junction": np.where(TRIPS < 60, 90, 30)}, gaps="zero")
    assert_allclose(profile.channels["junction"][59:7261], np.linspace(90, 30, 7202))
    assert "How far the junction cools" in profile.warnings[0]


def test_a_stray_time_is_pointed_out_although_gaps_are_allowed():
    table = {"time": dated([0, 3600, 7200, 4e7]), "power (W)": [1, 2, 3, 4]}
    assert "stray" in read_profile(table, gaps="zero").warnings[0]


def test_a_study_passes_the_key_on():
    assert reading_options(Study.parse({"profile": {"gaps": "zero"}})).gaps == "zero"
    with pytest.raises(InputError, match="hold"):
        Study.parse({"profile": {"gaps": "fill"}})


def test_the_key_enters_a_sweeps_ids_only_if_it_is_set():
    assert "gaps" not in portable_settings(Study())["profile"]
    assert portable_settings(Study.parse({"profile": {"gaps": "hold"}}))["profile"]["gaps"] == "hold"


@pytest.mark.parametrize(("every", "first"), [(2, 0), (5, 0), (5, 3), (20, 10)])
def test_a_slower_channel_is_not_missing(every, first):
    rows = np.arange(101)
    torque = np.where(rows % every == first, 50 + rows / 5, np.nan)
    channels = read_profile({"time (s)": rows / 50, "speed": 1000 + rows, "torque": torque}).channels
    assert_array_equal(channels["speed"], 1000 + rows)
    assert_allclose(channels["torque"], np.clip(50 + rows / 5, np.nanmin(torque), np.nanmax(torque)))


def test_each_message_of_a_bus_in_a_row_of_its_own():
    random = np.random.default_rng(0)
    speed = pd.Series(1000.0, np.arange(500) * 0.02 + random.uniform(0, 0.002, 500), name="speed")
    torque = pd.Series(50.0, np.arange(100) * 0.1 + random.uniform(0.005, 0.015, 100), name="torque")
    profile = read_profile(pd.concat([speed, torque], axis=1, sort=True))
    assert_allclose(
        [profile.channels["speed"], profile.channels["torque"]], np.full((profile.samples, 2), [1000, 50]).T
    )
    assert profile.duration == pytest.approx(10, abs=0.05)


@pytest.mark.parametrize("fault", ["at random", "an outage"])
def test_lost_values_are_no_rate(fault):
    rows = np.arange(1000)
    known = np.random.default_rng(0).random(1000) < 0.4
    if fault == "an outage":
        known = (rows % 5 == 0) & (abs(rows - 500) > 200)
    with pytest.raises(InputError, match="of the torque is missing"):
        read_profile({"speed": rows, "torque": np.where(known, 50, np.nan)}, step=1)
