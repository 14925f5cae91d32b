"""Several files, and data that is in memory."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from relialib.base.errors import InputError
from relialib.io.profiles.reading import read_profile

VALUES = [50.0, 70.0, 60.0]
TIMES = pd.date_range("2024-06-01", periods=3, freq="2s", tz="Europe/Copenhagen")


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (pd.DataFrame({"Tj": VALUES}, TIMES), {}),
        (pd.DataFrame({"when": TIMES, "Tj": VALUES}), {}),
        (pd.Series(VALUES, pd.to_timedelta([0, 2, 4], "s"), name="junction"), {}),
        (pd.Series(VALUES, [0.0, 2.0, 4.0], name="junction"), {}),
        (pd.Series(VALUES, dtype="Int64", name="junction"), {"step": 2}),
        ({"junction": np.array(VALUES)}, {"step": 2, "timezone": None}),
        (np.array(VALUES), {"step": 2, "columns": {"junction": "1"}}),
        (VALUES, {"step": 2, "columns": {"junction": "1"}}),
        (np.column_stack([[0, 2, 4], VALUES]), {"columns": {"junction": "2"}}),
    ],
)
def test_data_in_memory(source, options):
    profile = read_profile(source, **options)
    assert (profile.step, list(profile.channels["junction"])) == (2, VALUES)
    assert profile.start in (None, TIMES[0])


def test_the_callers_data_is_not_changed():
    values = np.array([5.0, -1.0, 5.0])
    assert list(read_profile({"irradiance": values}, step=60).channels["irradiance"]) == [5, 0, 5]
    assert values[1] == -1


def write(folder, **texts):
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [folder / name for name in texts]


def test_files_join_in_the_order_of_time_and_may_overlap(tmp_path):
    paths = write(
        tmp_path,
        later="time;power (kW)\n01.06.2024 00:01;0,2\n01.06.2024 00:02;0,3\n",
        earlier="time,power (W)\n2024-06-01 00:00,100\n2024-06-01 00:01,200\n",
    )
    profile = read_profile(paths)
    assert_allclose(profile.channels["power"], [100, 200, 300])
    assert profile.hashes == {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}


def test_runs_that_start_from_zero_follow_each_other(tmp_path):
    paths = write(tmp_path, b="t (s),Tj\n0,50\n1,60\n", a="t (s),Tj\n0,70\n1,80\n")
    assert_array_equal(read_profile(paths).channels["junction"], [50, 60, 70, 80])


def test_files_with_other_channels_lie_side_by_side(tmp_path):
    paths = write(
        tmp_path,
        air="time,ambient\n2024-06-01 00:00Z,10\n2024-06-01 01:00Z,14\n",
        load="time,CH1\n" + "".join(f"2024-06-01 0{2 + at // 2}:{at % 2 * 3}0+02:00,{at}\n" for at in range(6)),
    )
    profile = read_profile(paths, columns={"power": "CH1"})
    assert_array_equal(profile.channels["power"], [0, 1, 2, 3])
    assert_allclose(profile.channels["ambient"], [10, 11, 13, 14])
    with pytest.raises(InputError, match="No file has the column 'CH2'"):
        read_profile(paths, columns={"power": "CH1", "junction": "CH2"})


def test_files_that_share_only_some_channels_are_refused(tmp_path):
    paths = write(tmp_path, a="t,power,ambient\n0,1,5\n1,2,5\n", b="t,power\n2,1\n3,2\n")
    with pytest.raises(InputError, match="different channels"):
        read_profile(paths)


def run(start, values):
    return "t (s),Tj\n" + "".join(f"{start + at},{value}\n" for at, value in enumerate(values))


@pytest.mark.parametrize(("first", "second"), [(0, 1), (1, 0), (0, 0.5), (0, 4)])
def test_runs_that_start_close_together_follow_each_other(tmp_path, first, second):
    paths = write(tmp_path, a=run(first, [40, 120] * 50), b=run(second, [60, 70] * 50))
    assert_array_equal(read_profile(paths).channels["junction"], [40, 120] * 50 + [60, 70] * 50)


def test_overlapping_parts_of_one_run_are_merged_and_other_runs_refused(tmp_path):
    values = [40 + at % 7 for at in range(60)]
    for start in (1, 20):
        paths = write(tmp_path, a=run(0, values[:40]), b=run(start, values[start:]))
        assert_array_equal(read_profile(paths).channels["junction"], values)
    paths = write(tmp_path, a=run(0, values[:40]), b=run(20, [90] * 40))
    with pytest.raises(InputError, match=r'overlap from 20 s.*"time": "none"'):
        read_profile(paths)
    assert_array_equal(
        read_profile(paths, columns={"time": "none"}, step=1).channels["junction"], values[:40] + [90] * 40
    )


def test_two_runs_in_one_file_are_not_merged(read_lines):
    with pytest.raises(InputError, match="starts again in row 8"):
        read_lines(*run(0, [40, 120] * 3).splitlines(), *run(1, [60, 70] * 3).splitlines()[1:])


@pytest.mark.parametrize("name", ["Load (%)", "Load [pct]", "load_pct"])
def test_where_is_never_ignored_with_several_files(tmp_path, name):
    texts = {f"{day}.csv": f"t (s),{name},Tj\n0,50,6{day}\n1,50,7{day}\n2,100,99\n" for day in (1, 2)}
    paths = write(tmp_path, **texts)
    options = {"columns": {"power": "none"}, "where": {"Load": 50}}
    if name == "load_pct":
        with pytest.raises(InputError, match=r"No file has the column 'Load' for `where`.*load_pct"):
            read_profile(paths, **options)
    else:
        assert_array_equal(read_profile(paths, **options).channels["junction"], [61, 71, 62, 72])


def test_a_file_that_where_cannot_select_from_is_named(tmp_path):
    paths = write(tmp_path, a="t (s),device,Tj\n0,T1,50\n1,T1,60\n2,D1,99\n", b=run(2, [70, 80]))
    profile = read_profile(paths, where={"device": "T1"})
    assert_array_equal(profile.channels["junction"], [50, 60, 70, 80])
    assert profile.warnings == ("b has no column 'device' for `where`, so all its rows are kept.",)
