"""Seeded properties of the readers."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from relialib.base.errors import InputError
from relialib.io.profiles.reading import read_profile

EXAMPLES = sorted((Path(__file__).parent / "files").glob("*/*"))
powers = st.lists(st.integers(-90_000, 900_000).map(lambda hundredths: hundredths / 100), min_size=30, max_size=60)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "profile.csv"


@settings(max_examples=60)
@given(
    powers,
    st.dates(date(1995, 1, 1), date(2035, 1, 1)),
    st.sampled_from(["%Y-%m-%d_%H-%M-%S", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d %b %Y %H:%M"]),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["", "Målinger\n\n", "# Exported 2024-01-31 10:00\n# Rows: 60\n"]),
)
def test_what_is_written_is_read(path, values, day, form, marks, encoding, title):
    start = datetime(day.year, day.month, day.day)
    times = pd.date_range(start, periods=len(values), freq="h").strftime(form)
    table = pd.DataFrame({"Time": times, "Power [W]": values})
    text = table.to_csv(index=False, sep=marks[0], decimal=marks[1], float_format="%.2f", lineterminator="\r\n")
    path.write_bytes((title + text).encode(encoding))
    profile = read_profile(path)
    assert (profile.start, profile.step, profile.repairs) == (start, 3600, ())
    assert_allclose(profile.channels["power"], values)


@settings(max_examples=40)
@given(powers, st.sets(st.integers(1, 28), max_size=3), st.randoms(use_true_random=False))
def test_lost_rows_are_interpolated_in_any_order_of_rows(values, lost, random):
    kept = [at for at in range(len(values)) if at not in lost]
    series = pd.Series(values, pd.date_range("2024-06-01", periods=len(values), freq="min"), name="power")
    profile = read_profile(series.iloc[random.sample(kept, len(kept))])
    assert_allclose(profile.channels["power"], np.interp(range(len(values)), kept, series.iloc[kept]), atol=1e-9)


@settings(max_examples=40)
@given(st.lists(st.floats(0.5, 200), min_size=2, max_size=80))
def test_no_junction_temperature_above_zero_is_touched(values):
    assert_array_equal(read_profile({"junction": values}, step=0.01).channels["junction"], values)


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(6, 8), st.integers(0, 5000)), min_size=3, max_size=30))
def test_resampling_keeps_the_energy(rows):
    lengths, values = np.array(rows).T
    table = {"time (s)": np.cumsum([0, *lengths, 7]), "power (W)": [*values, 0, 0]}
    profile = read_profile(table, step=0.7)
    assert profile.channels["power"].sum() * 0.7 == pytest.approx(lengths @ values)
    assert profile.channels["power"].max() <= values.max()


@settings(max_examples=200)
@given(
    st.sampled_from(EXAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.text('09,;.:-"e\n\t /{', max_size=4)), max_size=3),
)
def test_a_damaged_file_gives_a_profile_or_a_message(path, example, edits):
    content = example.read_bytes()
    for place, removed, inserted in edits:
        at = int(place * len(content))
        content = content[:at] + inserted.encode() + content[at + removed :]
    path.write_bytes(content)
    try:
        profile = read_profile(path)
    except InputError as error:
        assert path.name in str(error)
    else:
        assert all(np.isfinite(values).all() for values in profile.channels.values())
