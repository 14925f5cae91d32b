"""Every weather service's file of the same four hours gives the same profile."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pvlib
import pytest
from numpy.testing import assert_allclose

from relialib.io.profiles.reading import read_profile

SERVICES = sorted((Path(__file__).parent / "files" / "services").iterdir())


def assert_the_four_hours(profile):
    assert (profile.step, profile.latitude, profile.longitude) == (3600, 55.5, 12.5)
    assert profile.start == datetime(2023, 6, 1, 9, tzinfo=UTC)
    assert profile.channels.keys() == {"irradiance", "ambient"}
    assert_allclose(profile.channels["irradiance"], [410, 620, 705, 530])
    assert_allclose(profile.channels["ambient"], [14.5, 16, 17.5, 18])


@pytest.mark.parametrize("path", SERVICES, ids=lambda path: path.name)
def test_recognised_by_content(path, tmp_path):
    copy = tmp_path / "download"
    copy.write_bytes(path.read_bytes())
    assert_the_four_hours(read_profile(copy))


@pytest.mark.parametrize("path", [path for path in SERVICES if path.suffix != ".json"], ids=lambda path: path.name)
def test_saved_again_by_a_german_spreadsheet(path, tmp_path):
    text = re.sub(r"(?<=\d)\.(?=\d)", ",", path.read_text(encoding="utf-8").replace(",", ";"))
    copy = tmp_path / path.name
    copy.write_bytes(text.replace("\n", ";;\r\n").encode("cp1252"))
    assert_the_four_hours(read_profile(copy))


@pytest.mark.parametrize("name", ["energyplus.epw", "nsrdb.csv", "pvgis_tmy.csv", "solar_anywhere.csv", "tmy3.csv"])
def test_a_column_is_numbered_as_in_the_file(name):
    path = SERVICES[0].with_name(name)
    rows = [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()]
    number = next(place for row in rows for place, cell in enumerate(row, 1) if re.fullmatch(r"410(\.0*)?", cell))
    profile = read_profile(path, columns={"irradiance": str(number)})
    assert_allclose(profile.channels["irradiance"], [410, 620, 705, 530])


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_real_typical_year_with_a_leap_february(saved_again, tmp_path):
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    rows = pd.read_csv(path, skiprows=1)
    if saved_again:
        (tmp_path / "year.csv").write_text(path.read_text().replace(",", "\t"))
    profile = read_profile(tmp_path / "year.csv" if saved_again else path)
    assert profile.start.isoformat() == "2001-01-01T00:00:00-05:00"
    assert_allclose(profile.channels["irradiance"], rows["GHI (W/m^2)"])
    assert_allclose(profile.channels["ambient"], rows["Dry-bulb (C)"])
    assert not profile.repairs


def test_epw_with_half_hours(files, read_lines):
    lines = (files / "services" / "energyplus.epw").read_text().splitlines()
    times = ("11,30", "11,60", "12,30", "12,60")
    rows = [re.sub(r"\d+,60,", f"{time},", row, count=1) for time, row in zip(times, lines[8:], strict=True)]
    profile = read_lines(*lines[:8], *rows)
    assert (profile.step, profile.samples, profile.start) == (1800, 4, datetime(2023, 6, 1, 9, tzinfo=UTC))


def test_direct_irradiance_does_not_stand_in_for_global(files, read_lines):
    text = (files / "services" / "open_meteo.csv").read_text(encoding="utf-8")
    assert list(read_lines(text.replace("shortwave", "terrestrial")).channels) == ["ambient"]


def test_epw_of_the_year_zero(files, read_lines):
    text = (files / "services" / "energyplus.epw").read_text().replace("\n2023,", "\n0,")
    assert read_lines(text).start == datetime(2001, 6, 1, 9, tzinfo=UTC)


def test_epw_with_minutes_counted_from_zero(files, read_lines):
    lines = (files / "services" / "energyplus.epw").read_text().splitlines()
    times = ("11,0", "11,30", "12,0", "12,30")
    rows = [re.sub(r"\d+,60,", f"{time},", row, count=1) for time, row in zip(times, lines[8:], strict=True)]
    profile = read_lines(*lines[:8], *rows)
    assert (profile.step, profile.start, profile.repairs) == (1800, datetime(2023, 6, 1, 9, tzinfo=UTC), ())


@pytest.mark.parametrize("name", ["energyplus.epw", "tmy3.csv", "solar_anywhere.csv"])
def test_a_comma_in_the_city_does_not_move_the_site(files, read_lines, name):
    text = (files / "services" / name).read_text()
    assert_the_four_hours(read_lines(text.replace(",", ",Airport, North,", 1)))


def test_tmy3_with_a_remark_on_its_first_line(files, read_lines):
    text = (files / "services" / "tmy3.csv").read_text()
    assert_the_four_hours(read_lines(text.replace("\n", ',"Type: Timeseries / End of Period"\n', 1)))


@pytest.mark.parametrize("period", ["# Summarization (integration) period: 0 year 0 month 0 day 0 h 1 min 0 s", "#"])
def test_cams_gives_energy_in_each_minute(read_lines, period):
    head = ["# Latitude (positive North, ISO 19115): 55.5", "# Longitude (positive East, ISO 19115): -12.5", period]
    rows = [f"2023-06-01T09:0{at}:00.0/2023-06-01T09:0{at + 1}:00.0;20.0;15.0;{10 + at}.0" for at in range(3)]
    profile = read_lines(*head, "# Observation period;TOA;Clear sky GHI;GHI", *rows)
    assert (profile.start, profile.step, profile.longitude) == (datetime(2023, 6, 1, 9, tzinfo=UTC), 60, -12.5)
    assert_allclose(profile.channels["irradiance"], [600, 660, 720])


def test_a_real_tmy2_with_a_city_of_two_words(read_lines):
    head, *rows = (Path(pvlib.__file__).parent / "data" / "12839.tm2").read_text().splitlines()[:1500]
    profile = read_lines(head.replace("MIAMI      ", "MIAMI BEACH"), *rows)
    assert profile.start.isoformat() == "2001-01-01T00:00:00-05:00" and not profile.repairs
    assert (profile.latitude, profile.longitude) == pytest.approx((25.8, -80 - 16 / 60))
    assert_allclose(profile.channels["irradiance"], [int(row[17:21]) for row in rows])
    assert_allclose(profile.channels["ambient"], [int(row[67:71]) / 10 for row in rows])


def test_uscrn(read_lines):
    row = "12345 20230601 {} 20230601 {}      3 -111.17   32.24 {:7.1f}     0.0 {:6d} {}    30.0 C 0    20 0 "
    rest = "-99.000 -9999.0  1000 0   1.00 0"
    values = [(5, 20.5, 600, 0), (10, 21.0, 9, 3), (15, 21.5, 620, 0), (20, 22.0, 630, 0)]
    lines = [row.format(1900 + minute, 1200 + minute, *own) + rest for minute, *own in values]
    profile = read_lines(*lines, max_missing=0.3)
    assert (profile.start.isoformat(), profile.step, profile.latitude) == ("2023-06-01T12:00:00-07:00", 300, 32.24)
    assert_allclose(profile.channels["irradiance"], [600, 610, 620, 630])
    assert_allclose(profile.channels["ambient"], [20.5, 21, 21.5, 22])


@pytest.mark.parametrize("end", ["", ",10,a remark"])
def test_an_epw_location_that_does_not_end_with_its_height(files, read_lines, end):
    rows = (files / "services" / "energyplus.epw").read_text().splitlines()[1:]
    assert_the_four_hours(read_lines(f"LOCATION,Town, Airport,-,DNK,made,000000,55.5,12.5,1{end}", *rows))


@pytest.mark.parametrize("padding", [" " * 300, "\0" * 300, "\t"], ids=["spaces", "zeros", "tab"])
@pytest.mark.parametrize("padded", [0, 1, 2])
def test_a_padded_uscrn_row(read_lines, padding, padded):
    row = "12345 20200101 {0} 20200101 {0}      3  -10.00   50.00    10.0     0.0    {1} 0    10.0 C 0    90 0 "
    lines = [row.format(1200 + 5 * at, 100 + at) + "-99.000 -9999.0   990 0   1.50 0" for at in range(3)]
    lines[padded] = padding + lines[padded]
    assert_allclose(read_lines(*lines).channels["irradiance"], [100, 101, 102])


@pytest.mark.parametrize("form", ["csv", "json", "csv in unix time", "json in unix time"])
@pytest.mark.parametrize(
    ("section", "names", "options", "start"),
    [
        ("daily", ["shortwave_radiation_sum"], {}, "06-01T00:00"),
        ("hourly", ["shortwave_radiation"], {}, "05-31T23:00"),
        ("hourly", ["shortwave_radiation_instant"], {}, "05-31T23:30"),
        ("hourly", ["global_tilted_irradiance_instant"], {}, "05-31T23:30"),
        ("hourly", ["shortwave_radiation_instant_icon_seamless"], {}, "05-31T23:30"),
        ("hourly", ["shortwave_radiation_instant", "shortwave_radiation"], {}, "05-31T23:00"),
        ("hourly", ["shortwave_radiation", "shortwave_radiation_instant"], {"irradiance": "3"}, "05-31T23:30"),
        ("minutely_15", ["shortwave_radiation_instant"], {}, "05-31T23:52:30"),
    ],
)
def test_what_open_meteos_times_mean(read_lines, form, section, names, options, start):
    step, unit = {"daily": ("D", "MJ/m²"), "hourly": ("h", "W/m²"), "minutely_15": ("15min", "W/m²")}[section]
    dates = pd.date_range("2023-06-01T00:00+02:00", periods=4, freq=step)
    times = list(dates.strftime("%Y-%m-%d" if section == "daily" else "%Y-%m-%dT%H:%M"))
    times = [int(date.timestamp()) for date in dates] if "unix" in form else times
    if "json" in form:
        table = {
            section: {"time": times} | dict.fromkeys(names, [20] * 4),
            f"{section}_units": dict.fromkeys(names, unit),
        }
        lines = [json.dumps({"latitude": 55.5, "longitude": 12.5, "utc_offset_seconds": 7200} | table)]
    else:
        header = ",".join(["time", *(f"{name} ({unit})" for name in names)])
        lines = ["latitude,longitude,utc_offset_seconds", "55.5,12.5,7200", "", header]
        lines += [f"{time}{',20' * len(names)}" for time in times]
    profile = read_lines(*lines, columns=options)
    assert profile.start == datetime.fromisoformat(f"2023-{start}+02:00")
    assert_allclose(profile.channels["irradiance"], 20e6 / 86400 if section == "daily" else 20)
