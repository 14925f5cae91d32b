"""MATLAB files, written by SciPy where it can and otherwise by mat-io."""

from datetime import UTC, datetime, timedelta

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


def cells(*values):
    """Return a cell array of one row."""
    array = np.empty((1, len(values)), dtype=object)
    for place, value in enumerate(values):
        array[0, place] = value
    return array


def matlab_object(classname, **properties):
    from matio.utils.matclass import MatlabOpaque

    return MatlabOpaque(properties, classname)


def stored_table(variables, units, row_times=None):
    """Return a table or timetable as MATLAB stores it. From a DataFrame, mat-io writes no units and no zone."""
    from matio.utils.converters.mattables import table_to_mat, timetable_to_mat

    frame = pd.DataFrame(dict.fromkeys(variables, TIME), pd.to_timedelta(TIME, "s"))
    if row_times is None:
        properties = table_to_mat(frame.reset_index(drop=True)) | {"data": cells(*variables.values())}
        properties["props"]["VariableUnits"][0, 0] = cells(*units)
        return matlab_object("table", **properties)
    properties = timetable_to_mat(frame)
    for field, value in {"data": cells(*variables.values()), "varUnits": cells(*units), "rowTimes": row_times}.items():
        properties["any"][0, 0][field] = value
    return matlab_object("timetable", **properties)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
@pytest.mark.parametrize("timetable", [False, True])
def test_units_after_a_variable_of_several_columns(save_to_mat, tmp_path, version, timetable):
    column = JUNCTION[:, None]
    variables = {"Vabc": np.tile(column, 3), "x_1": column, "x_2": column, "Power": column, "Tj": column + 273.15}
    units = ["V", "A", "A", "kW", "K"]
    if timetable:
        table = stored_table(variables, units, row_times=(60 * TIME[:, None]).astype("timedelta64[s]"))
    else:
        table = stored_table({"time": TIME[:, None]} | variables, ["min", *units])
    save_to_mat(tmp_path / "run.mat", {"log": table}, version=version)
    profile = read_profile(tmp_path / "run.mat")
    assert profile.step == 30
    assert_allclose(profile.channels["power"], 1000 * JUNCTION)
    assert_allclose(profile.channels["junction"], JUNCTION)


@pytest.mark.parametrize("zone", ["America/Denver", "+02:00", ""])
@pytest.mark.parametrize("form", ["table", "timetable", "even timetable", "structure"])
def test_a_datetime_with_a_zone_is_an_instant(save_to_mat, tmp_path, form, zone):
    start = datetime(2023, 6, 1, 18, tzinfo=UTC)
    milliseconds = 1000 * (start.timestamp() + 120 * TIME[:, None])
    times = matlab_object("datetime", data=milliseconds, tz=zone)
    first = matlab_object("datetime", data=milliseconds[:1], tz=zone)
    even = {"origin": first, "specifiedAsRate": np.bool_(True), "stepSize": np.nan, "sampleRate": 1 / 60}
    values = {"Tj": JUNCTION[:, None]}
    log = {
        "table": stored_table({"time": times} | values, ["", ""]),
        "timetable": stored_table(values, [""], row_times=times),
        "even timetable": stored_table(values, [""], row_times=even),
        "structure": {"time": times} | values,
    }[form]
    save_to_mat(tmp_path / "run.mat", {"log": log}, version="v7")
    profile = read_profile(tmp_path / "run.mat", timezone="UTC+01:00")  # It serves only the times that name no zone.
    assert (profile.start, profile.step) == (start if zone else start - timedelta(hours=1), 60)


def structures(*rows):
    """Return an array of structures."""
    return np.array([tuple(row.values()) for row in rows], dtype=[(field, object) for field in rows[0]])


@pytest.mark.parametrize(
    "naming",
    [
        lambda name: {"Name": name},
        lambda name: {"Name": "Out1", "Path": f"Model Root/Thermal/{name}", "XIndex": 1},
        lambda name: {"Name": f'"Model Root"/"{name}"/"In1"'},
    ],
    ids=["name", "path", "quoted path"],
)
def test_a_dspace_recording(either_library, tmp_path, naming):
    signals = [naming(f"spare {number}") | {"Unit": "", "Data": TIME} for number in range(100)]
    signals += [naming("Tj") | {"Unit": "K", "Data": JUNCTION + 273.15}, naming("P") | {"Unit": "kW", "Data": TIME}]
    recording = {"X": {"Name": "", "Unit": "ms", "Data": 200 * TIME}, "Y": structures(*signals)}
    savemat(tmp_path / "run.mat", {"rec": recording})
    profile = read_profile(tmp_path / "run.mat")
    assert profile.step == 0.1
    assert_allclose(profile.channels["junction"], JUNCTION)
    assert_allclose(profile.channels["power"], 1000 * TIME)


@pytest.mark.parametrize("slow_rows", [3, 40])
def test_dspace_signals_on_two_rasters_each_keep_their_time(either_library, tmp_path, slow_rows):
    rasters = structures(*({"Name": "", "Unit": "s", "Data": times} for times in (TIME, 10 * TIME[:slow_rows])))
    power = {"Name": "P", "Unit": "W", "Data": JUNCTION, "XIndex": 1}
    junction = {"Name": "Tj", "Unit": "degC", "Data": JUNCTION[:slow_rows], "XIndex": 2}
    savemat(path := tmp_path / "run.mat", {"rec": {"X": rasters, "Y": structures(power, junction)}})
    with pytest.raises(InputError, match=rf"P \(40 rows\), Tj \({slow_rows} rows\).*sheet=NAME"):
        read_profile(path)
    assert [read_profile(path, sheet=name).step for name in ("P", "Tj")] == [0.5, 5]


def test_a_field_with_its_own_unit(tmp_path):
    log = {"t": {"data": TIME, "unit": "min"}, "Power": {"data": JUNCTION, "unit": "kW"}}
    savemat(tmp_path / "run.mat", {"log": log})
    profile = read_profile(tmp_path / "run.mat")
    assert (profile.step, profile.channels["power"][0]) == (30, 80_000)


def test_refusals(either_library, tmp_path):
    savemat(path := tmp_path / "run.mat", {"t": TIME, "Tj": JUNCTION[:30]})
    with pytest.raises(InputError, match=r"Tj \(30 rows\).*sheet=NAME"):
        read_profile(path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        read_profile(path)
