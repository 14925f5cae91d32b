"""What is ambiguous or too large is refused, with the file and the option that settles it."""

import gzip
import zipfile

import openpyxl
import pytest

from relialib.base.errors import InputError
from relialib.base.options import naming_flags
from relialib.io.profiles.reading import read_profile

TWO_POWERS = ("t (s),AC power (W),DC power (W)", "0,1,2", "1,3,4")
ONE_DAY = ("time,power (W)", "03/04/2024 10:00,1", "03/04/2024 10:01,3")


@pytest.mark.parametrize(
    ("lines", "message", "options"),
    [
        (TWO_POWERS, "2 'AC power.*3 'DC power.*--column power=", {"columns": {"power": "ac power"}}),
        (("t (s),P (W),P (W)", "0,2,1", "1,4,3"), "--column power=", {"columns": {"power": "3"}}),
        (("t (s),CH1", "0,1", "1,3"), "2 'CH1'.*--column", {"columns": {"power": "CH1"}}),
        (ONE_DAY, "'03/04/2024'.*--date-order dmy or mdy", {"date_order": "mdy"}),
        (("t (s);power (W)", "0;1.000", "1;3.000"), r"1\.000.*--decimal", {"decimal": "."}),
        (("t (s)\tpower (W)", "0\t1,000", "1\t3,000"), "1,000.*--decimal", {"decimal": ","}),
        (("t (s),power (kVA)", "0,1", "1,3"), "'kVA'.*--unit power=", {"units": {"power": "W"}}),
        (("t (s),power_mw", "0,1000", "1,3000"), "'mw'.*--unit power=", {"units": {"power": "mW"}}),
        (("time (ticks),power (W)", "0,1", "1,3"), "'ticks'.*--unit time=", {"units": {"time": "ms"}}),
        (("power (W)", "1", "3"), "--step", {"step": 1}),
        (("t (s),power (W)", "0,1", "0,3"), "repeat a time.*time=none", {"columns": {"time": "none"}, "step": 1}),
    ],
)
def test_the_named_option_settles_it(read_lines, lines, message, options):
    with naming_flags(), pytest.raises(InputError, match=rf"log\.csv: .*{message}"):
        read_lines(*lines)
    with pytest.raises(InputError, match=rf"log\.csv: .* {next(iter(options))}=") as refusal:
        read_lines(*lines)
    assert "--" not in str(refusal.value).partition("log.csv")[2]
    assert list(read_lines(*lines, **options).channels["power"]) == [1, 3]


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (("",), {}, "no table"),
        (("t,power", "0,1"), {}, "two rows"),
        (TWO_POWERS, {"columns": {"power": "AC pwoer (W)"}}, "Did you mean 'AC power"),
        (TWO_POWERS, {"columns": {"pwoer": "2"}}, "Did you mean 'power'"),
        (TWO_POWERS, {"colums": {}}, "Did you mean 'columns'"),
        (ONE_DAY, {"date_order": "dmy", "timezone": "Mars"}, "--timezone"),
        (("time,ambient", "2023-03-26 01:00,1", "2023-03-26 02:00,2"), {"timezone": "Europe/Oslo"}, "row 3.*skip"),
        (("t,ambient", *(f"{second},290" for second in range(9))), {}, "290 in row 2.*--unit ambient="),
        (("t,power", "0,1,5", "1,2,5"), {}, "Row 2 has 3 cells"),
        (("t,power", "0,1", '1,"2', "2,3"), {}, "Row 3 opens a quotation mark"),
        (("t,power", "0,1", "1,2", "2,3", "0,1", "1,2"), {}, "starts again in row 5"),
        (("t,energy (kWh)", *(f"{second},{second}" for second in range(30))), {}, "running total"),
        (('{"a": ',), {}, "not valid JSON"),
        (("t,power", "0,1", "1,2"), {"step": 1e-9}, "100,000,000.*--step"),
        (("t,power", "0,1", "1,2", "2,3", "1e12,4"), {}, r"row 4 \(2 s\) and row 5.*stray"),
        (("time,power", "1970-01-01 00:00,1", *(f"2024-01-01 0{hour}:00,1" for hour in range(5))), {}, "54 years"),
    ],
)
def test_bad_input_names_its_cause(read_lines, lines, options, message):
    with naming_flags(), pytest.raises(InputError, match=message):
        read_lines(*lines, **options)
    with pytest.raises(InputError) as refusal:
        read_lines(*lines, **options)
    assert "--" not in str(refusal.value).rpartition("log.csv")[2]


def test_guesses_are_warned_of(read_lines):
    warnings = "\n".join(read_lines("Time,Power,Temp", "0,1.5,70", "1,2.5,71").warnings)
    for remedy in ('units={"time"', 'units={"power"', 'units={"ambient"', "'Temp' is taken for the ambient"):
        assert remedy in warnings


def test_the_sheet_is_asked_for(tmp_path):
    book = openpyxl.Workbook()
    for name, power in (("East", 1.234), ("West", 2.345)):
        for row in (["t (s)", "power (kW)"], [0, power], [1, 1]):
            (book[name] if name in book else book.create_sheet(name)).append(row)
    book.save(path := tmp_path / "plant.xlsx")
    with pytest.raises(InputError, match=r"'East', 'West'.*sheet=NAME"):
        read_profile(path)
    assert read_profile(path, sheet="west").channels["power"] == pytest.approx([2345, 1000])


def test_a_far_cell_is_refused_before_the_sheet_is_loaded(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        read_profile(tmp_path / "far.xlsx")


def test_files_that_unpack_beyond_measure_are_refused(tmp_path):
    filler = b"0," + b"1" * 97 + b"\n"
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"t,power\n0,1\n1,2\n" + filler * 400_000, 1))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", filler * 400_000)
    for name in ("a.gz", "a.xlsx"):
        with pytest.raises(InputError, match="unpacks to"):
            read_profile(tmp_path / name)


def test_too_many_rows_are_foreseen_from_the_first_block(monkeypatch, read_lines):
    monkeypatch.setattr("relialib.mission.profile.MOST_SAMPLES", 500)
    monkeypatch.setattr("relialib.io.profiles.formats.opening._PIECE", 100)
    with pytest.raises(InputError, match=r"would make 8\d\d samples"):
        read_lines("t,power", *(f"{second:03},1" for second in range(1000)))


@pytest.mark.parametrize("name", ["gzipped.csv.gz", "workbook.xlsx"])
def test_a_file_cut_short(files, tmp_path, name):
    (tmp_path / name).write_bytes((files / "saved" / name).read_bytes()[:-30])
    with pytest.raises(InputError, match="damaged"):
        read_profile(tmp_path / name)
