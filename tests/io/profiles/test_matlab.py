"""MATLAB files, written by SciPy where it can and otherwise by mat-io."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from relialib import InputError, read_profile
from relialib.io.profiles.formats import matlab

pytestmark = pytest.mark.filterwarnings("ignore:The .future.infer_string. option")
TIME, JUNCTION = np.arange(40) / 2, 80 + 10 * np.sin(np.arange(40))
BY_NUMBER = {"columns": {"junction": "2"}}


@pytest.fixture(params=["mat-io", "SciPy alone"])
def either_library(request, monkeypatch):
    if request.param == "SciPy alone":
        monkeypatch.setattr(matlab, "find_spec", lambda _: None)


@pytest.fixture
def save_to_mat():
    with pd.option_context("future.infer_string", pd.get_option("future.infer_string")):
        return pytest.importorskip("matio", reason="mat-io has no wheel for this system").save_to_mat


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"t": TIME, "Tj": JUNCTION, "R": 0.5, "foster": [0.1, 0.2], "note": "text"}, {}),
        ({"log": {"time": TIME, "Tj": JUNCTION}}, {}),
        ({"scope": {"time": TIME, "signals": {"values": JUNCTION, "dimensions": 1, "label": "Tj"}}}, {}),
        ({"data": np.column_stack([TIME, JUNCTION])}, BY_NUMBER),
        ({"data": np.array([TIME, JUNCTION])}, BY_NUMBER),
        ({"t": TIME, "Tj": JUNCTION, "other": np.arange(99.0)}, {"sheet": "t+Tj"}),
    ],
)
def test_arrays_and_structures(either_library, tmp_path, variables, options):
    savemat(tmp_path / "run.mat", variables, do_compression=True)
    profile = read_profile(tmp_path / "run.mat", **options)
    assert profile.step == 0.5
    assert_allclose(profile.channels["junction"], JUNCTION)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
@pytest.mark.parametrize("timetable", [False, True])
def test_tables_and_timetables(save_to_mat, tmp_path, monkeypatch, version, timetable):
    table = pd.DataFrame({"Time": pd.date_range("2024-06-01", periods=40, freq="min"), "Tj": JUNCTION})
    save_to_mat(tmp_path / "run.mat", {"log": table.set_index("Time") if timetable else table}, version=version)
    profile = read_profile(tmp_path / "run.mat")
    assert (profile.start, profile.step) == (datetime(2024, 6, 1), 60)
    assert_allclose(profile.channels["junction"], JUNCTION)
    monkeypatch.setattr(matlab, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="need the package mat-io"):
        read_profile(tmp_path / "run.mat")


@pytest.mark.parametrize("attribute", ["VariableUnits", "varUnits"])
def test_the_units_of_a_table_or_timetable_are_used(save_to_mat, tmp_path, monkeypatch, attribute):
    table = pd.DataFrame({"time": TIME, "Power": JUNCTION})
    save_to_mat(tmp_path / "run.mat", {"log": table}, version="v7")
    table.attrs[attribute] = ["min", "kW"]  # mat-io reads units like this, but cannot write them.
    monkeypatch.setattr("matio.load_from_mat", lambda *_, **__: {"log": table})
    profile = read_profile(tmp_path / "run.mat")
    assert (profile.step, profile.channels["power"][0]) == (30, 80_000)


def test_refusals(either_library, tmp_path):
    savemat(path := tmp_path / "run.mat", {"t": TIME, "Tj": JUNCTION[:30]})
    with pytest.raises(InputError, match=r"Tj \(30 rows\).*sheet=NAME"):
        read_profile(path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        read_profile(path)
