"""Notebook 10 on a reader's own files, none of which it may overwrite."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import relialib as rl
from relialib.base.errors import InputError
from relialib.course import OwnFiles, design_values, gate_resistances
from relialib.io.devices.loading import shipped_devices
from relialib.reporting import WorkFolder
from relialib.reporting.notebooks import course_notebooks, read_notebook, run_notebook

STUDY = """format = 1
profile = { files = ["old.csv"], columns = { power = "P_ac" }, units = { power = "kW" }, ambient = 35 }
converter = { topology = "two-level", dc_voltage = 650, switching_frequency = 6000, phase_voltage = 220 }
devices = { switch = "FS50R12KT4-igbt", diode = "FS50R12KT4-diode" }
cooling = { resistances = [0.2], time_constants = [100], scale = 1.1 }
monte_carlo = { simulations = 300, seed = 5 }
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """A synthetic log, a device and a study in the working folder, the log under the example's own name."""
    monkeypatch.chdir(tmp_path)
    Path("kept/notebook-10").mkdir(parents=True)
    times = pd.date_range("2025-03-01", periods=288, freq="10min")
    log = pd.DataFrame({"Time": times, "P_ac": 8 + 7 * np.sin(np.arange(288) / 5)})
    log.to_csv("kept/notebook-10/logger.csv", index=False)
    Path("my switch.toml").write_bytes(shipped_devices()["FS50R12KT4-igbt"].read_bytes())
    Path("own.toml").write_text(STUDY)


def printed(notebook, first_words):
    [cell] = [cell for cell in notebook.cells if cell.source.startswith(first_words)]
    return "\n".join(
        output.get("text") or output.data.get("text/markdown", output.data["text/plain"]) for output in cell.outputs
    )


def test_the_notebook_shows_sweeps_and_reports_the_readers_own_study():
    [path] = course_notebooks(["10"])
    log = Path("kept/notebook-10/logger.csv")
    before = log.read_bytes()
    switch = {"file": "my switch.toml", "switching_scale": 1.5}
    parameters = {"profile_files": [str(log)], "device_files": {"switch": switch}, "study_file": "own.toml"}
    study = rl.load_study("own.toml").replace({"profile.files": [str(log)], "devices.switch": switch})
    expected = rl.assess(study).b_life(10, empirical=True)

    ran = run_notebook(path, parameters | {"keep_in": "kept"})

    shown = printed(ran, "# Lists the three lives")
    assert float(re.search(r"profile +([\d.]+)", shown)[1]) == pytest.approx(expected, rel=0.005)
    assert shown.count("your file") == 3 and "synthetic" not in shown
    runs = rl.read_sweep("kept/notebook-10/sweep").set_index(["cooling.scale", "converter.switching_frequency"])
    assert runs.loc[(1.1, 6000), "empirical_b10_years"] == pytest.approx(expected)
    reported = re.search(r"B10 is about ([\d.]+)", printed(ran, 'with work.writing("report.html")'))[1]
    assert float(reported) == float(f"{expected:.2g}")
    assert f"{reported} years" in Path("kept/notebook-10/report.html").read_text(encoding="utf-8")
    example = re.search(r"repaired +([\d.]+)", printed(read_notebook(path), "# Lists the three lives"))[1]
    assert float(example) != pytest.approx(expected, rel=0.2)
    assert "carelessly" not in printed(ran, "# The takeaways")
    assert log.read_bytes() == before


def test_a_file_is_replaced_only_while_it_is_as_the_notebook_wrote_it():
    WorkFolder("out").write("mine.toml", "first")
    path = WorkFolder("out").write("mine.toml", "second")
    path.write_text("edited")
    with pytest.raises(InputError, match=r"mine\.toml was edited"):
        WorkFolder("out").write("mine.toml", "third")
    assert path.read_text() == "edited"
    with pytest.raises(InputError, match=r"logger\.csv was edited, or was not written by this notebook"):
        WorkFolder("kept/notebook-10").write("logger.csv", "synthetic")


def test_an_interrupted_sweep_may_go_on_but_an_edited_one_is_left_alone():
    work = WorkFolder("out")
    with pytest.raises(KeyboardInterrupt), work.writing("sweep"):
        Path("out/sweep").mkdir()
        Path("out/sweep/results.csv").write_text("half")
        raise KeyboardInterrupt
    work.require_free("sweep")
    Path("out/sweep/results.csv").write_text("edited")
    with pytest.raises(InputError, match=r"results\.csv was edited"):
        work.require_free("sweep")


def test_a_file_that_the_notebook_wrote_is_called_synthetic_until_it_is_edited():
    log = WorkFolder("out").write("logger.csv", "Time (s),Power (W)\n0,1\n1,5\n2,1\n")
    assert "Profile: the synthetic example" in OwnFiles(str(log), {}, "").origins()
    log.write_text("Time (s),Power (W)\n0,1\n1,7\n2,1\n")
    assert "Profile: **your file**" in OwnFiles(str(log), {}, "").origins()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((["june.csv"], {}, ""), "profile_files names june.csv"),
        (([], {"switch": "vendor.xml"}, ""), "device_files names vendor.xml"),
        (([], {}, "none.toml"), "study_file names none.toml"),
        (([], "my switch.toml", ""), "needs the role"),
        (([], {"T1": "my switch.toml"}, ""), "role in device_files: 'T1'"),
        (([], {"T1": "my switch.toml"}, "own.toml"), "devices.T1"),
        (([], {"switch": "own.toml"}, ""), "own.toml"),
        (([], {}, "own.toml"), "old.csv"),
        ((["own.toml"], {}, ""), "own.toml"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        OwnFiles(*arguments)


def test_weather_is_refused_by_name_where_the_study_needs_a_power():
    Path("sun.csv").write_text("Time (s),Irradiance (W/m2)\n0,100\n60,500\n120,300\n")
    for study_file in ("", "plain.toml"):
        Path("plain.toml").write_text(re.sub(r"profile = .*", "", STUDY))
        with pytest.raises(InputError, match=r"sun\.csv.*irradiance"):
            OwnFiles("sun.csv", {}, study_file)


def test_no_command_is_run_on_another_profile_or_study_than_the_one_shown():
    own = OwnFiles("kept/notebook-10/logger.csv", {}, "own.toml")
    study = rl.load_study("own.toml").replace(own.changes)
    with pytest.raises(InputError, match="Name your files"):
        own.arguments("own.toml", rl.assess(study), rl.Profile(600, {"power": [1, 2]}))
    with pytest.raises(InputError, match="Name your files"):
        own.arguments("own.toml", rl.assess(study.replace({"cooling.scale": 1})), own.profile)


def test_nothing_is_varied_that_a_measured_junction_does_not_depend_on():
    result = rl.assess(rl.load_study("own.toml"), rl.Profile(600, {"junction": [50, 80, 50, 80]}))
    assert list(design_values(result)) == ["monte_carlo.variation"]
    assert gate_resistances(result) == {}
