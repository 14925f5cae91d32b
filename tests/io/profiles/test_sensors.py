"""The wind's height and the irradiance's plane, from a file's words to the life."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest

import relialib as rl
from relialib.cli import main
from relialib.study.file.writing import portable_settings, study_toml
from relialib.study.prepare import prepare
from relialib.study.resolve import resolve

SERVICES = Path(__file__).parent / "files" / "services"
OPEN_METEO = "latitude,longitude,elevation,utc_offset_seconds\n55.5,12.5,10.0,0\n\n"
PVGIS = (
    "Latitude (decimal degrees):\t55.5\nLongitude (decimal degrees):\t12.5\nElevation (m):\t10\nDatabase:\tmade\n\n\n"
)
SAM = "Source,Latitude,Longitude,Time Zone\n{},55.5,12.5,1\nYear,Month,Day,Hour,Minute,GHI,Wind Speed\n"
QUICK = {"monte_carlo.simulations": 100, "lifetime.line_cycles": False, "lifetime.line_peaks": False}
WINDS = (4, 9, 5, 11, 6, 8)


@pytest.fixture
def write(tmp_path):
    def write(name, above="", values=WINDS, day=1):
        rows = "".join(f"2023-06-0{day}T{hour:02}:00,15,{value}\n" for hour, value in enumerate(values, 9))
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(f"{above}time,temperature_2m (°C),{name}\n{rows}", encoding="utf-8")
        return str(path)

    return write


@pytest.mark.parametrize(
    ("name", "above", "height"),
    [
        ("wind_speed_100m (km/h)", OPEN_METEO, 100),
        ("wind speed at 120m (m/s)", "", 120),
        ("Avg Wind Speed @ 80m [m/s]", "", 80),
        ("Wind speed at 33 ft (m/s)", "", 33 * 0.3048),
        ("WS50M (m/s)", "", 50),
        ("ws100 (m/s)", "", 100),
        ("Wind speed (m/s)", "# Anemometer height (m): 60\n# Hub height: 90 m\n", 60),
        ("Wind speed (m/s)", "Elevation: 350 m\nHub height: 90 m\n", 90),
        ("Wind speed (m/s)", "Temperature at 2 m; wind measured at 40 m above ground\n", 40),
        ("Wind speed (m/s)", "Measurement height: 100 ft\n", 30.48),
        ("WS (m/s)", "WS: mean of the cup on the 45.5 m boom (m/s)\n", 45.5),
        ("Wind speed (m/s)", "Wind farm at 350 m above the sea\nStation height: 20 m\n", None),
        ("Wind speed (m/s)", "Wind at 10 m\nWind at 80 m\n", None),
        ("WS (m/s)", "temperature_2m: taken with the wind at 10 m\n", None),
        ("wind_speed__1051 (m/s)", "", None),
        ("Wind speed 2 (m/s)", "", None),
        ("Wind speed (0.1 m/s)", "", None),
    ],
)
def test_the_height_of_the_wind(write, name, above, height):
    assert rl.read_profile(write(name, above)).wind_height == pytest.approx(height)


@pytest.mark.parametrize(
    ("name", "height"), [("Spd80mN", 80), ("Ch2_Anem_59.50m_S_Avg", 59.5), ("WS_10min", None), ("v_1_m_s", None)]
)
def test_the_height_in_a_column_that_the_user_names(write, name, height):
    profile = rl.read_profile(write(name), columns={"wind_speed": name}, units={"wind_speed": "m/s"})
    assert profile.wind_height == height


@pytest.mark.parametrize(
    ("head", "row", "height"),
    [
        (SAM.format("NSRDB"), "2023,6,1,{},30,500,5", 2),
        (SAM.format("Mine"), "2023,6,1,{},30,500,5", None),
        (
            "1,A,XX,1.0,55.5,12.5,30\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Wspd (m/s)\n",
            "06/01/2023,{}:00,5,5",
            10,
        ),
    ],
)
def test_the_height_that_is_a_formats_custom(tmp_path, head, row, height):
    (tmp_path / "year.csv").write_text(head + "".join(f"{row.format(hour)}\n" for hour in (10, 11, 12)))
    assert rl.read_profile(tmp_path / "year.csv", channels=["wind_speed"]).wind_height == height


@pytest.mark.parametrize(
    ("name", "above", "in_plane"),
    [
        ("global_tilted_irradiance (W/m²)", OPEN_METEO, True),
        ("shortwave_radiation (W/m²)", OPEN_METEO, False),
        ("poa_irradiance__1055", "", True),
        ("GTI (W/m2)", "", True),
        ("GlobInc", "", True),
        ("Plane of Array Irradiance (W/m^2)", "Array Tilt (deg): 20\n", True),
        ("Plane of Array Irradiance (W/m^2)", "Array Tilt (deg): 0\n", False),
        ("Irradiance (W/m2)", "The pyranometer lies in the module plane\n", True),
        ("Irradiance (W/m2)", "Array tilt: 30\n", False),
        ("GHI", "POA irradiance was not logged\n", False),
    ],
)
def test_the_plane_of_the_irradiance(write, name, above, in_plane):
    assert rl.read_profile(write(name, above, values=(300, 500, 400))).in_plane is in_plane


@pytest.mark.parametrize(("slope", "azimuth", "in_plane"), [(40, 0, True), (0, 0, False), (0, "-", True)])
def test_pvgis_gives_its_slope_and_the_command_prints_both(tmp_path, capsys, slope, azimuth, in_plane):
    rows = "".join(f"20230321:{hour}10,250.0,10.0,8.0,3.0,0.0\n" for hour in (10, 11, 12))
    text = f"{PVGIS}Slope: {slope} deg. \nAzimuth: {azimuth} deg. \ntime,G(i),H_sun,T2m,WS10m,Int\n{rows}"
    (tmp_path / "series.csv").write_text(text)
    assert main(["profile", str(tmp_path / "series.csv"), "--column", "wind_speed=WS10m", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["in_plane"], facts["wind_height"]) == (in_plane, 10)


@pytest.mark.parametrize(
    ("kind", "slope", "in_plane"), [("fixed", 0, False), ("fixed", 9, True), ("two_axis", 0, True)]
)
def test_the_slope_in_pvgis_json(tmp_path, kind, slope, in_plane):
    content = json.loads((SERVICES / "pvgis_series.json").read_text())
    content["inputs"]["mounting_system"] = {kind: {"slope": {"value": slope}}}
    (tmp_path / "series.json").write_text(json.dumps(content))
    assert rl.read_profile(tmp_path / "series.json").in_plane is in_plane


def test_both_survive_joining_and_resampling(write):
    files = [write("wind_speed_100m (m/s)", values=WINDS * 2), write("POA", values=[400] * 12)]
    profile = rl.read_profile(files, columns={"ambient": "none"}, channels=["wind_speed"], step=1800).averaged(7200)
    assert (profile.wind_height, profile.in_plane) == (100, True)


def test_files_that_follow_each_other_must_agree(write):
    with pytest.raises(rl.InputError, match="different heights, 10 m and 100 m"):
        rl.read_profile([write("WS10m (m/s)"), write("WS100m (m/s)", day=2)], channels=["wind_speed"])
    with pytest.raises(rl.InputError, match="Some files have horizontal"):
        rl.read_profile([write("GHI"), write("POA", day=2)])
    profile = rl.read_profile([write("WS (m/s)"), write("WS100m (m/s)", day=2)], max_missing=1)
    assert profile.wind_height == 100 and "Only some files" in " ".join(profile.warnings)


def life_and_warnings(study):
    result = rl.assess(study)
    return result.b_life(10), " ".join(result.stress.warnings)


@pytest.mark.parametrize("changes", [{"profile.refine_to": 600}, {"machine": None, "converter.phase_voltage": 398}])
def test_a_study_takes_the_files_height_unless_it_gives_its_own(write, changes):
    study = rl.load_case("wind-turbine").replace(QUICK | {"profile.refine_to": None} | changes)
    stated = study.replace({"profile.files": [write("wind_speed_100m (m/s)")]})
    silent = study.replace({"profile.files": [write("wind_speed (m/s)")]})
    life, warnings = life_and_warnings(stated)
    assert life == life_and_warnings(silent.replace({"turbine.wind_height": 100}))[0] and "height" not in warnings
    assert resolve(stated).value("turbine.wind_height") == 100

    overruled, warnings = life_and_warnings(stated.replace({"turbine.wind_height": 10}))
    assert "at 100 m, but turbine.wind_height = 10" in warnings
    assumed, warnings = life_and_warnings(silent)
    assert overruled == assumed != life and "taken as 10 m" in warnings


@pytest.mark.parametrize("changes", [{}, {"turbine.wind_height": 10}])
def test_a_study_that_is_written_out_leaves_the_height_open_if_it_was(changes):
    text = study_toml(portable_settings(rl.load_case("wind-turbine").replace(changes)))
    turbine = rl.Study.parse(tomllib.loads(text)).turbine
    assert (turbine.wind_height, turbine.sets_wind_height) == (10, bool(changes))


def test_irradiance_in_the_plane_is_not_tilted_again(write):
    study = rl.load_case("pv-2l").replace(QUICK | {"profile.refine_to": 60})
    values = (300, 700, 400, 800, 350, 500)
    tilted = study.replace({"profile.files": [write("global_tilted_irradiance", OPEN_METEO, values)], "pv.tilt": 60})
    flat = study.replace({"profile.files": [write("shortwave_radiation", OPEN_METEO, values)]})
    life, warnings = life_and_warnings(tilted)
    assert life == life_and_warnings(flat)[0] != life_and_warnings(flat.replace({"pv.tilt": 60}))[0]
    assert "pv.tilt = 60 is not used" in warnings
    refined = prepare(tilted, resolve(tilted).profile).source
    assert refined.step == 60 and np.mean(refined.channels["irradiance"]) == pytest.approx(np.mean(values))
