"""Long logs, whose time stamps are read as bytes and an hour at a time."""

import tracemalloc
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from relialib import InputError, read_profile
from relialib.io.profiles.clock.stamps import StampColumn
from relialib.io.profiles.formats import opening

START = datetime(2024, 6, 9, 21, 58, 30)
FORMS = {
    "iso": lambda time: f"{time:%Y-%m-%d %H:%M:%S}",
    "zone": lambda time: f"{time:%Y-%m-%dT%H:%M:%S}+05:30",
    "fraction": lambda time: f"{time:%d.%m.%Y %H:%M:%S},{time.microsecond // 1000:03}",
    "short fraction": lambda time: time.isoformat().rstrip("0") if time.microsecond else time.isoformat(),
    "no leading zeros": lambda time: f"{time.month}/{time.day}/2024 {time.hour % 12 or 12}:{time:%M:%S %p}",
    "minutes": lambda time: f"{time:%d %b %Y %H:%M}",
    "stopwatch": lambda time: f"{time:%M:%S}.{time.microsecond // 100_000}",
    "colon after the date": lambda time: f"{time:%Y%m%d:%H:%M}",
    "colon in the zone": lambda time: f"{time:%Y%m%dT%H}0000+01:{time:%M}",
    "range": lambda time: f"{time:%H:%M} - 23:59",
    "date": lambda time: f"{time:%d.%m.%Y}",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("step", ["125ms", "7s", "5min"])
def test_bytes_give_what_each_stamp_gives_as_text(form, step):
    texts = [FORMS[form](time) for time in pd.date_range(START, periods=1500, freq=step)]
    texts[700], texts[900], texts[1100] = "slut på målingen", texts[900].replace(":", ":7", 1), texts[3]
    as_bytes, as_text = StampColumn(dated=True), StampColumn(dated=True)
    found = as_bytes.read(pd.DataFrame({0: np.array([text.encode() for text in texts])}, copy=False)[0])
    expected = as_text.read(pd.Series(texts, dtype=object))
    assert_array_equal(np.array([*as_bytes.dates])[found[0]], np.array([*as_text.dates])[expected[0]])
    assert_allclose(found[1], expected[1], rtol=0, atol=1e-9)


def log(rows):
    times = pd.date_range(START, periods=rows, freq="s").strftime("%Y-%m-%d %H:%M:%S")
    return ["time,Tj (C)", *(f"{time},{60 + at % 7}.5" for at, time in enumerate(times))]


def test_a_clean_log_is_not_read_stamp_by_stamp(read_lines, monkeypatch):
    lengths, read = [], StampColumn._read
    monkeypatch.setattr(StampColumn, "_read", lambda own, texts: lengths.append(len(texts)) or read(own, texts))
    profile = read_lines(*log(20_000))
    assert (profile.start, profile.step, profile.repairs, sum(lengths)) == (START, 1, (), 2 * 7)
    assert_array_equal(profile.channels["junction"], 60.5 + np.arange(20_000) % 7)


@pytest.mark.parametrize(
    ("spoil", "repair"),
    [
        (lambda line: f"{line},1", "'too many cells' in row 4001"),
        (lambda line: line[19:], "without a valid time, first row 4001"),
        (lambda line: line[:14] + "61" + line[16:], "without a valid time, first row 4001"),
        (lambda line: line[:20] + "-999", "missing-value code, first -999 in row 4001"),
        (lambda line: line[:20] + "0", "sensor dropout, first 0 °C in row 4001"),
        (lambda line: f"{line}\n{line}", "repeated time, first row 4002"),
        (lambda line: "", "filled 1 missing sample"),
        (lambda line: line[:19] + ".000000000000" + line[19:], ""),
    ],
)
def test_a_fault_in_a_late_block_is_found(read_lines, monkeypatch, spoil, repair):
    monkeypatch.setattr(opening, "_PIECE", 20_000)
    lines = log(5000)
    lines[4000] = spoil(lines[4000])
    profile = read_lines(*lines)
    assert repair in " ".join(profile.repairs) and bool(repair) == bool(profile.repairs)
    assert_array_equal(np.delete(profile.channels["junction"], 3999), np.delete(60.5 + np.arange(5000) % 7, 3999))


def test_where_can_pick_a_date(read_lines):
    lines = ["date,time,Tj (C)", *(line.replace(" ", ",") for line in log(9000)[1:])]
    assert read_lines(*lines, where={"date": "2024-06-10"}).start == datetime(2024, 6, 10)
    with pytest.raises(InputError, match="No row has the value"):
        read_lines(*lines, where={"date": "2024-06-11"})


def test_where_finds_a_column_in_several_files_as_in_one(tmp_path):
    for day in (1, 2):
        rows = [f"2024-06-0{day} {hour}:00,{unit},{40 + hour + 9 * unit}" for hour in range(24) for unit in (1, 2)]
        (tmp_path / f"{day}.csv").write_text("\n".join(["time,device (no),Tj (C)", *rows]))
    profile = read_profile(sorted(tmp_path.iterdir()), where={"device": 2})
    assert_array_equal(profile.channels["junction"], np.tile(58 + np.arange(24), 2))


def test_a_row_takes_a_bounded_number_of_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "_PIECE", 100_000)
    (path := tmp_path / "log.csv").write_text("\n".join(log(200_000)))
    read_profile(path)
    tracemalloc.start()
    read_profile(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 * 200_000  # 20 for its time, row and value, and twice that is reserved while they grow
