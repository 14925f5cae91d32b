import tomllib

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.interpolate import RegularGridInterpolator

import relialib as rl
from relialib.electrothermal.devices.tables import Table
from relialib.io.devices.loading import shipped_devices

IGBT = shipped_devices()["FS50R12KT4-igbt"].read_text(encoding="utf-8")


@pytest.mark.parametrize("name", shipped_devices())
def test_every_shipped_value_says_where_it_is_from(name):
    table, sources = tomllib.loads(shipped_devices()[name].read_text(encoding="utf-8")), rl.load_device(name).sources
    for key in table.keys() - {"format", "name", "kind", "material", "sources"}:
        assert key in sources or (isinstance(table[key], dict) and all(f"{key}.{own}" in sources for own in table[key]))
    assert all(text.startswith(("paper", "datasheet", "sibling", "stand-in", "assumed")) for text in sources.values())


def test_datasheet_points_and_the_scaling_between_them():
    igbt = rl.load_device("FS50R12KT4-igbt")
    assert [igbt.on_state_voltage(50, at) for at in (25, 125, 150)] == pytest.approx([1.85, 2.15, 2.25])
    assert igbt.switching_energy(np.array([0, 25, 100]), 300, 150) == pytest.approx([0, 2.5e-3, 10e-3])


@given(st.integers(0, 1000))
def test_tables_against_scipy_within_and_beyond_their_axes(seed):
    random = np.random.default_rng(seed)
    axes = [np.cumsum(random.uniform(0.5, 2, size)) for size in random.integers(2, 5, 3)]
    values, point = random.normal(size=[len(axis) for axis in axes]), list(random.uniform(-2, 9, 3))
    point[seed % 3] = random.uniform(-2, 9, (2, 4))
    theirs = RegularGridInterpolator(axes, values, bounds_error=False, fill_value=None)(tuple(point))
    assert Table(axes, values)(*point) == pytest.approx(theirs)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "own.toml").write_bytes(IGBT.replace("IGBT", "Größe").replace("\n", "\r\n").encode(encoding))
    assert rl.load_device(tmp_path / "own.toml").name == "FS50R12KT4_B15 Größe"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("threshold = [0", "treshold = [0", "conduction.treshold.*Did you mean 'threshold'"),
        ("[25, 125, 150]", "[25, 150, 125]", "rising order"),
        ("[0.8, 0.8, 0.8]", "[0.8, 0.8]", "as many numbers"),
        ("[0.0324,", "[-0.0324,", "thermal.resistances.0 should be greater than 0"),
        ("time_constants", "#", "either time_constants"),
        ("format = 1", "format = 2", "Upgrade"),
        ("format = 1", "", "no format key"),
        ("voltage = 600", "voltage 600", "not valid TOML"),
    ],
)
def test_a_bad_file_is_named_with_its_key(tmp_path, old, new, message):
    (tmp_path / "own.toml").write_text(IGBT.replace(old, new), encoding="utf-8")
    with pytest.raises(rl.InputError, match=f"own.toml.*{message}"):
        rl.load_device(tmp_path / "own.toml")


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(rl.InputError, match="Did you mean 'FS50R12KT4-igbt'"):
        rl.load_device("FS50R12KT4_igbt")
