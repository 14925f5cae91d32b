"""Tables that were once misread, or could be: each gives its own values or a refusal that names the remedy."""

from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from relialib import InputError, read_profile

HALF_HOURS = [(hour, minute) for hour in range(24) for minute in (0, 30)]


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        (["# 3. Power. Output of the inverter (kW)", "time (s),Power"], 2000),
        (["Power : delivered, in 0.1 kW", "time (s),Power"], 200),
        (["Unit: kW", "time (s),Power"], 2000),
        (["s,kW", "time,Power"], 2000),
        (["time (s),Power", ",Type: double", ",Unit: kW", ",Interp: linear"], 2000),
        (["Power (Wh)", "time (s),Power"], 120),
        (["Rated power (kW)", "Power (kW): 5", "Power: 10 kW", "time (s),Power"], 2),
        (["Power: 0.1 kW", "Power resolution (0.1 kW)", "time (s),Power"], 2),
        (["Unit: kW", "time (s),Power [W]"], 2),
    ],
)
def test_a_unit_above_the_table_or_in_its_own_row(read_lines, head, expected):
    assert_allclose(read_lines(*head, *(f"{60 * row},2" for row in range(20))).channels["power"], expected)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Tj [kel]", "353.15"),
        ("Tj [cel]", "+ 80.0"),
        ("V(tj)", "8e1"),
        ("Tj (0.1 °C)", "800"),
        ("Tj [1/100 C]", "8000"),
    ],
)
def test_ways_to_write_80_degrees(read_lines, name, cell):
    assert_allclose(read_lines(f"time (s);{name}", *(f"{row};{cell}" for row in range(5))).channels["junction"], 80)


@pytest.mark.parametrize(
    ("name", "peak", "unit"),
    [("GHI", 0.8, "kW/m²"), ("GHI [W/m2]", 0.8, "kW/m²"), ("GHI", 13, "Wh/m²"), ("Tamb", 90, "°F or tenths")],
)
def test_values_that_look_like_another_unit(name, peak, unit):
    profile = read_profile({name: np.round(np.linspace(0, peak, 1440), 0 if peak > 1 else 3)}, step=60)
    assert unit in profile.warnings[0]


@pytest.mark.parametrize("keys", [("IGBT", "Diode"), ("1", "2")])
@pytest.mark.parametrize("order", ["alternating", "in blocks", "at the same times"])
def test_two_devices_need_where(read_lines, keys, order):
    late = 0 if order == "at the same times" else 0.5
    rows = [f"{at + late * second},{keys[second]},{100 - 30 * second + at}" for at in range(30) for second in (0, 1)]
    lines = ["time_s,device,Tj", *(rows[::2] + rows[1::2] if order == "in blocks" else rows)]
    with pytest.raises(InputError, match=r"where={"):
        read_lines(*lines)
    assert_allclose(read_lines(*lines, where={"device": keys[1]}).channels["junction"], 70 + np.arange(30))
    with pytest.raises(InputError, match=f"No row has.*{keys[0]}"):
        read_lines(*lines, where={"device": "MOSFET"})


@pytest.mark.parametrize(("name", "options"), [("state", {}), ("half", {"where": {"half": "*"}})])
def test_a_state_that_alternates_is_one_series(read_lines, name, options):
    rows = [f"{at},{('on', 'off')[at % 2]},{(120, 40)[at % 2]}" for at in range(20)]
    assert read_lines(f"time_s,{name},Tj", *rows, **options).samples == 20


def test_each_series_keeps_its_own_time_column(read_lines):
    lines = ["time,P_out,time,Tj", *(f"{at / 20},1000,{at / 2},{80 + at}" for at in range(20))]
    with pytest.raises(InputError, match=r'column 3 for the junction.*columns={"time"'):
        read_lines(*lines)
    for columns, channel, step in (({"power": "none"}, "junction", 0.5), ({"time": "1"}, "power", 0.05)):
        profile = read_lines(*lines, columns=columns)
        assert ([*profile.channels], profile.step) == ([channel], step)


def test_one_clock_in_two_units_is_one_series(read_lines):
    profile = read_lines("time (s),P_out,time (ms),Tj", *(f"{at},1000,{1000 * at},80" for at in range(20)))
    assert ([*profile.channels], profile.step) == (["power", "junction"], 1)


@pytest.mark.parametrize(
    ("head", "form"),
    [
        ("YYYYMMDD;hhmmss", "20230613;{:02}{:02}00"),
        ("Date;Time", "2023-06-13;{:02}{:02}00"),
        ("Date;Time", "2023-06-13;{:02}{:02}"),
        ("Date;HHMM", "2023-06-13;{}{:02}"),
        ("Year;Month;Day;Hour", "2023;6;13;{:02}{:02}"),
        ("Time", "2023-06-13 {:02}{:02}"),
        ("Data;Hora UTC", "2023/06/13;{:02}{:02} UTC"),
    ],
)
def test_times_of_day_without_colons(read_lines, head, form):
    profile = read_lines(f"{head};power", *(f"{form.format(*time)};500" for time in HALF_HOURS))
    assert (profile.samples, profile.step, profile.repairs) == (48, 1800, ())
    assert profile.start == datetime(2023, 6, 13, tzinfo=UTC if "UTC" in head else None)


def test_times_of_day_that_fit_two_forms(read_lines):
    lines = ["Date,Time,power", *(f"2023-06-13,{at // 60 * 100 + at % 60},500" for at in range(200))]
    with pytest.raises(InputError, match=r'units={"time": "hhmm"}'):
        read_lines(*lines)
    assert [read_lines(*lines, units={"time": form}).step for form in ("hhmm", "hhmmss")] == [60, 1]


def test_milliseconds_in_their_own_column(read_lines):
    rows = [f"{at},2023/06/13 10:00:{at // 2:02},{at % 2 * 500},{80 + at}" for at in range(20)]
    assert read_lines("No.,Time,ms,Tj", *rows).step == 0.5


def test_matlab_day_numbers(read_lines):
    profile = read_lines("time,GHI", *(f"{datetime(2023, 6, 13).toordinal() + 366 + at / 48:.8f},9" for at in range(9)))
    assert (profile.start, profile.step) == (datetime(2023, 6, 13), 1800)


@pytest.mark.parametrize(
    "head", [["time (s),TotW,W.phsA,W.phsB", ",[W],[W],[W]"], ["time (s),Total (W),Power L1 (W),Power L2 (W)"]]
)
def test_a_total_goes_before_its_phases(read_lines, head):
    assert_allclose(read_lines(*head, *(f"{at},600,300,300" for at in range(9))).channels["power"], 600)


def test_a_full_column_goes_before_a_sparse_one(read_lines):
    profile = read_lines("date,T,T10N", *(f"2023-01-13 {at:02}:00,6,{'' if at % 6 else 2}" for at in range(24)))
    assert_allclose(profile.channels["ambient"], 6)


@pytest.mark.parametrize(("name", "channel"), [("T_NTC (degC)", "case"), ("Temp (degC)", "ambient")])
def test_a_modules_peaks_stay(read_lines, name, channel):
    values = [70 if at == 50 else 60 for at in range(100)]
    profile = read_lines(f"Time (s),{name}", *(f"{at},{value}" for at, value in enumerate(values)))
    assert_allclose(profile.channels[channel], values)


@pytest.mark.parametrize(("first", "samples"), [("12345,2023,1000,0", 30), ("0,1,2,3", 30), ("164,0,0,12", 31)])
def test_a_header_of_numbers_is_no_data(read_lines, first, samples):
    rows = [f"164,{15 * at},{10 * at},12" for at in range(1, 31)]
    profile = read_lines(first, *rows, step=900, columns={"irradiance": "3"})
    assert (profile.samples, profile.channels["irradiance"].max()) == (samples, 300)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Температура кристалла"),
        ("gbk", "模块温度"),
        ("big5", "模組溫度"),
        ("shift_jis", "接合温度"),
        ("euc_kr", "접합 온도"),
        ("cp1253", "Θερμοκρασία"),
        ("cp1250", "Temperatura złącza"),
        ("cp1252", "Måling på køleplade"),
    ],
)
def test_names_in_code_pages(tmp_path, encoding, name):
    (path := tmp_path / "log.csv").write_bytes(f"time (s);{name}\n0;80\n1;90\n".encode(encoding))
    assert name in " ".join(read_profile(path, columns={"junction": "2"}).notes)


def test_a_name_or_the_option_settles_a_code_page(tmp_path):
    (path := tmp_path / "log.csv").write_bytes("time (s);结\n0;80\n1;90\n".encode("gbk"))
    for options in ({"columns": {"junction": "结"}}, {"columns": {"junction": "2"}, "encoding": "gbk"}):
        assert "'结'" in " ".join(read_profile(path, **options).notes)
    with pytest.raises(InputError, match="Unknown encoding"):
        read_profile(path, encoding="hex")


@pytest.mark.parametrize("options", [{}, {"step": 86400}])
def test_rows_centuries_apart(read_lines, options):
    with pytest.raises(InputError, match=r"step is 500 years.*limit is 31 days"):
        read_lines("time,junction", "1700-01-01 00:00,50", "2200-01-01 00:00,90", **options)


@pytest.mark.parametrize(
    ("content", "name"),
    [(b"\x89HDF\r\n", "HDF5"), (b"PAR1\x15", "Parquet"), (b"*U0001\n 1 2\n", "BSRN"), (b"<?xml ?><a/>", "XML")],
)
def test_a_known_format_that_is_not_read_is_named(tmp_path, content, name):
    (tmp_path / "data").write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*not read"):
        read_profile(tmp_path / "data")


def test_a_duration_beside_daily_dates_is_no_time_of_day(read_lines):
    profile = read_lines("Date,Sunshine time,GHI", *(f"2023-06-{day:02},{300 + day},200" for day in range(1, 29)))
    assert (profile.step, profile.repairs) == (86400, ())


@pytest.mark.parametrize("total", ["Total,15,18", '"Sum:",15,', "gesamt,15,18"])
@pytest.mark.parametrize("phases", [("idle,12,0", "total load,3,18"), ("1,12,0", "2,3,18")])
def test_a_row_of_totals_is_no_segment(read_lines, phases, total):
    profile = read_lines("Phase,Duration (s),Power (kW)", *phases, total, "", "Checked by AB")
    assert profile.duration == pytest.approx(15)
    assert "Row 4 is left out" in profile.warnings[0]
