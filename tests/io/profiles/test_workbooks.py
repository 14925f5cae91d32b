"""A workbook's cells are read as the sheet shows them, and its clock may pass midnight as a text file's may."""

from datetime import date, datetime

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from openpyxl.utils.datetime import MAC_EPOCH

from relialib import InputError, read_profile

JUNCTION = [60 + 30 * (row % 2) + row for row in range(12)]


@pytest.fixture
def read_sheet(tmp_path):
    """Return a function that saves rows on a workbook's second sheet, with formats by range, and reads them."""

    def read(rows, formats, epoch=None):
        book = openpyxl.Workbook()
        book.epoch = epoch or book.epoch
        sheet = book.create_sheet("Log")
        for row in rows:
            sheet.append(row)
        for cells, number_format in formats.items():
            for (cell,) in sheet[cells]:
                cell.number_format = number_format
        book.save(tmp_path / "log.xlsx")
        return read_profile(tmp_path / "log.xlsx")

    return read


@pytest.mark.parametrize(
    ("name", "number_format", "stored"),
    [
        ("modulation (%)", "0%", 0.9),
        ("modulation (%)", "0.0 %;[Red]-0.0 %", 0.9),
        ("modulation", "0.00%", 0.9),
        ("modulation (pu)", "0%", 0.9),
        ("modulation (%)", '0"%"', 90),
        ("modulation (%)", r"0\%", 90),
        ("modulation (%)", "General", 90),
    ],
)
def test_percent_format(read_sheet, name, number_format, stored):
    rows = [["Test 4"], [], ["time (s)", "current (A)", name], *([row, 60, stored * (row % 2)] for row in range(12))]
    profile = read_sheet(rows, {"C3:C30": number_format})
    assert_allclose(profile.channels["modulation"], [0, 0.9] * 6)


def test_a_percentage_above_a_column_leaves_its_numbers_alone(read_sheet):
    rows = [["Efficiency", 0.98], ["time (s)", "Tj (C)"], *enumerate(JUNCTION)]
    assert_allclose(read_sheet(rows, {"B1:B1": "0%"}).channels["junction"], JUNCTION)


def test_a_number_among_percentages_is_not_guessed(read_sheet):
    rows = [["time (s)", "current (A)", "modulation"], *([row, 60, 0.9] for row in range(12))]
    profile = read_sheet(rows, {"C2:C5": "0%", "C7:C13": "0%"})
    assert_allclose(profile.channels["modulation"], 0.9)
    assert "'0.9 in another format' in row 6" in profile.repairs[0]


@pytest.mark.parametrize("epoch", [None, MAC_EPOCH], ids=["1900", "1904"])
@pytest.mark.parametrize("number_format", ["h:mm:ss", "[h]:mm:ss"])
@pytest.mark.parametrize(("first", "step"), [(20, 1), (23, 1), (13, 1), (0, 18), (23.99, 0.005)])
def test_a_clock_that_counts_past_24_hours(read_sheet, epoch, number_format, first, step):
    rows = [["time", "Tj (C)"], *([(first + step * row) / 24, value] for row, value in enumerate(JUNCTION))]
    profile = read_sheet(rows, {"A2:A13": number_format}, epoch)
    assert (profile.step, profile.start, profile.repairs) == (3600 * step, None, ())
    assert_allclose(profile.channels["junction"], JUNCTION)


@pytest.mark.parametrize("date_advances", [True, False])
def test_such_a_clock_beside_a_date(read_sheet, date_advances):
    days = [date(2024, 6, 1 + (date_advances and row >= 4)) for row in range(12)]
    rows = [["Date", "Time", "Tj (C)"], *zip(days, np.arange(20, 32) / 24, JUNCTION, strict=True)]
    profile = read_sheet(rows, {"B2:B13": "h:mm"})
    assert (profile.step, profile.start) == (3600, datetime(2024, 6, 1, 20))
    assert_allclose(profile.channels["junction"], JUNCTION)


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        lambda hour: f"{hour % 24:02}:00:00",
        lambda hour: f"{hour}:00:00",
        lambda hour: f"{(hour - 1) % 12 + 1}:00:00 {'PM' if hour < 24 else 'AM'}",
        lambda hour: f"{hour}:00:00" if hour < 24 else f"1900-01-01 {hour - 24:02}:00:00",
    ],
    ids=["starts again", "counts on", "AM and PM", "from a workbook"],
)
def test_a_clock_in_text_passes_midnight(read_lines, write, newest_first):
    rows = [f"{write(hour)},{value}" for hour, value in enumerate(JUNCTION, 20)]
    profile = read_lines("time,Tj", *(reversed(rows) if newest_first else rows))
    assert profile.step == 3600
    assert_allclose(profile.channels["junction"], JUNCTION)


def test_two_runs_of_one_day_do_not_pass_midnight(read_lines):
    rows = [f"2024-06-01,{row % 24:02}:00,{50 + row}" for row in range(40)]
    with pytest.raises(InputError, match="repeat a time"):
        read_lines("Date,Time,Tj", *rows)
