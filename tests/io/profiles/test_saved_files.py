"""A table gives the same profile however it was saved."""

import csv
from datetime import datetime
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from relialib.io.profiles.reading import read_profile

SAVED = Path(__file__).parent / "files" / "saved"
JUNCTION = {"junction": [80, 95, 82, 97]}
COUNTING = {"ambient": [1, 2, 3, 4]}


@pytest.mark.parametrize("path", sorted(SAVED.iterdir()), ids=lambda path: path.stem)
def test_same_as_the_clean_file(path):
    _, *rows = csv.reader((SAVED / "clean.csv").read_text(encoding="utf-8").splitlines())
    profile = read_profile(path)
    assert (profile.step, profile.start.replace(tzinfo=None)) == (3 * 3600, datetime(2024, 3, 1))
    for at, channel in enumerate(("irradiance", "ambient", "power"), 1):
        assert_allclose(profile.channels[channel], [float(row[at]) for row in rows], atol=1e-9)
    assert not profile.warnings
    assert bool(profile.repairs) == (path.stem in ("newest_first", "repeated_rows_and_header"))


@pytest.mark.parametrize(
    ("name", "options", "step", "start", "channels"),
    [
        ("campbell.dat", {}, 60, "2023-06-01T11:59", {"irradiance": [500, 750, 250, 500], "ambient": [15, 16, 17, 18]}),
        ("portal.csv", {}, 300, "2023-06-01T12:00", {"power": [1500, 2250, 750, 1500]}),
        ("oscilloscope.csv", {"columns": {"junction": "1"}, "units": {"junction": "C"}}, 1e-6, None, JUNCTION),
        ("simulator_without_header.csv", {"columns": {"junction": "2"}}, 1e-3, None, JUNCTION),
        ("time_in_seconds.csv", {}, 0.5, None, JUNCTION),
        ("timetable.csv", {}, 0.5, None, JUNCTION),
        ("time_of_day.csv", {}, 0.5, None, JUNCTION),
        ("uneven_steps.csv", {}, 0.5, None, {"junction": [40, 45, 50, 55, 60, 65, 70, 75, 80, 70, 60, 50, 40]}),
        ("leap_year.csv", {}, 43200, "2024-02-28T12:00", COUNTING),
        ("leap_day_left_out.csv", {}, 3600, "2024-02-28T22:00", COUNTING),
        ("typical_year.csv", {}, 3600, "2001-02-28T22:00", COUNTING),
        ("clocks_forward.csv", {}, 3600, "2023-03-26T00:00", COUNTING),
        ("clocks_forward.csv", {"timezone": "Europe/Copenhagen"}, 3600, "2023-03-26T00:00+01:00", COUNTING),
        ("clocks_back.csv", {}, 3600, "2023-10-29T01:00", COUNTING),
        ("clocks_back.csv", {"timezone": "europe/berlin"}, 3600, "2023-10-29T01:00+02:00", COUNTING),
        ("changing_offset.csv", {}, 3600, "2023-10-29T01:00+02:00", COUNTING),
    ],
)
def test_loggers_and_simulators(files, name, options, step, start, channels):
    profile = read_profile(files / "loggers" / name, **options)
    assert profile.step == step
    assert profile.start == (start and datetime.fromisoformat(start))
    assert profile.channels.keys() == channels.keys()
    for channel, values in channels.items():
        assert_allclose(profile.channels[channel], values)


def test_blocks_join_without_a_seam(monkeypatch, read_lines):
    monkeypatch.setattr("relialib.io.profiles.formats.opening._PIECE", 200)
    # The first block shows no decimal mark, and a later one has text.
    rows = [f"{second};{0 if second < 60 else f'{second},5'}" for second in range(200)]
    rows[150] = "150;error"
    profile = read_lines("time (s);power (W)", *rows)
    assert_allclose(profile.channels["power"], [0 if second < 60 else second + 0.5 for second in range(200)])
    assert "'error' in row 152" in profile.repairs[0]
