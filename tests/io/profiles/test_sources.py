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
