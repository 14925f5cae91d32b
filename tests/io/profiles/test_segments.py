"""Tables whose rows each have a duration."""

import numpy as np
import pandas as pd
import pytest

import relialib as rl


@pytest.fixture
def read(tmp_path):
    def written(text, **options):
        (tmp_path / "duty.csv").write_text(text, encoding="utf-8")
        return rl.read_profile(tmp_path / "duty.csv", **options)

    return written


@pytest.mark.parametrize(
    "text",
    [
        "Duration (s),Power (kW)\n90,0\n30,2\n",
        "Phase;Dauer [min];Leistung [W]\nidle;1,5;0\nrun;0,5;2000\n",
        "Power (W),duration_s\n0,90\n5,0\n2000,30\n,\n",
        "Duration,Power (kW)\n1.5 min,0\n0.5 min,2\n",
        "Start time (s),Duration (s),Power (W)\n0,90,0\n90,30,2000\n",
        "Duration (s),Dead time (us),Power (W)\n90,2,0\n30,2,2000\n",
        "Duration (s),Energy (kJ)\n90,0\n30,60\n",
    ],
)
def test_each_row_holds_for_its_duration(read, text):
    profile = read(text)
    assert profile.step == 1 and profile.channels["power"] == pytest.approx([0] * 90 + [2000] * 30)


def test_random_segments_keep_their_energy_and_their_levels():
    for seed in range(20):
        random = np.random.default_rng(seed)
        durations = (10 ** random.uniform(-1, 3, 6)).round(random.choice([1, 9]))
        power = random.uniform(200, 900, 6)
        profile = rl.read_profile(pd.DataFrame({"Duration (s)": durations, "Power (W)": power}))
        assert profile.channels["power"].sum() * profile.step == pytest.approx(durations @ power, rel=2e-3)
        assert set(profile.channels["power"]) == set(power)


def test_names_that_come_round_and_a_frost_are_no_faults(read):
    rows = "".join(
        f"{name},{time},{power},{air}\n" for name, time, power, air in [("up", 100, 900, 20), ("down", 2, 100, 0)] * 6
    )
    profile = read(f"Phase,Duration (s),Power (W),Ambient (C)\n{rows}")
    assert profile.duration == pytest.approx(612) and not profile.repairs and profile.channels["ambient"].min() == 0


def test_a_column_of_times_comes_first(read):
    assert read("Time (s),Duration (s),Power (W)\n0,7,100\n1,7,200\n2,7,300\n").duration == 3


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("5,100\n-3,200\n", {}, "duration in row 3 is -3 s, but cannot be negative"),
        ("5,100\n,200\n4,300\n", {}, "Row 3 has no duration"),
        ("0:05:00,100\n0:01:00,200\n", {}, "Row 2 has no duration"),
        ("5,100\n3,\n4,300\n", {}, "row 3 has no valid power"),
        ("0,100\n0,200\n", {}, "No segment"),
        ("5 s,100\n3 kW,200\n", {}, "mixes the units"),
        ("60,100\n1,900\n60,100\n", {"step": 10}, "row 3 lasts 1 s, and would be lost"),
    ],
)
def test_refusals_name_the_row(read, rows, options, message):
    with pytest.raises(rl.InputError, match=message):
        read(f"Duration (s),Power (W)\n{rows}", **options)


def test_the_chain_names_a_segments_row(read):
    profile = read("Duration (s),Power (kW)\n10,1\n10,2\n10,900\n")
    study = rl.load_case("bond-wire").replace({"usage.trips_per_day": 1})
    with pytest.raises(rl.InputError, match=r"In row 4 \(20 s into the profile\)"):
        rl.assess(study, profile)
