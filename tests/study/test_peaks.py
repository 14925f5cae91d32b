"""The peak losses, the heat sink's temperature and the hottest junction, of all samples and all trips."""

import numpy as np
import pytest

import relialib as rl
from relialib.analysis import hottest_junction
from relialib.plot import new_figure, plot_junction

SINK = 0.5  # K/W. It settles within a sample, so its temperature follows from the loss alone.
STUDY = rl.Study.parse(
    {
        "profile": {"ambient": 20},
        "converter": {"topology": "external", "parts": {"T1": {"loss": "T1 (W)"}, "C1": {"loss": "C1 (W)"}}},
        "devices": {"T1": "FS50R12KT4-igbt", "C1": "electrolytic-390uF-450V"},
        "cooling": {"resistances": [SINK], "time_constants": [0.01]},
    }
)


def log(path, chip, capacitor=1.0, **more):
    """Write a row of losses for every ten minutes, with any further columns of one value."""
    rows = [",".join(map(str, [600 * row, loss, capacitor, *more.values()])) for row, loss in enumerate(chip)]
    path.write_text("\n".join([",".join(["time (s)", "T1 (W)", "C1 (W)", *more]), *rows]))
    return [path]


def test_a_peak_between_the_kept_samples_counts(tmp_path, monkeypatch):
    monkeypatch.setattr("relialib.study.route.MOST_KEPT", 10)
    losses = np.tile([10.0, 12, 11, 13], 10)
    losses[21] = 30
    stress = rl.simulate_stress(STUDY.replace({"profile.files": log(tmp_path / "a.csv", losses)}), chunk=7)
    assert stress["T1"].loss.max() == 10 and stress["T1"].peak_loss == 30
    assert stress.heat_sink_peak == pytest.approx(20 + SINK * 30)
    assert stress.heat_sink_mean == pytest.approx(20 + SINK * losses.mean())


def test_each_peak_is_of_the_trip_that_has_it(tmp_path):
    mix = {
        "hot": {"share": 0.25, "files": log(tmp_path / "hot.csv", [0, 10] * 4), "ambient": 50},
        "hard": {"share": 0.5, "files": log(tmp_path / "hard.csv", [0, 50] * 4), "ambient": 10},
        "rippled": {"share": 0.25, "files": log(tmp_path / "rippled.csv", [0, 4] * 4, capacitor=12), "ambient": 20},
    }
    stress = rl.simulate_stress(STUDY.replace({"usage": {"mix": mix}}))
    assert stress["C1"].peak_temperature > stress["T1"].peak_temperature
    assert (stress["T1"].peak_loss, stress["C1"].peak_loss) == (50, 12)
    assert stress.heat_sink_peak == pytest.approx(50 + SINK * 10)
    assert stress.heat_sink_mean == pytest.approx(np.dot([0.25, 0.5, 0.25], [50 + 2.5, 10 + 12.5, 20 + 1]))
    assert hottest_junction(stress) == ("T1", stress.trips[1].stress)


def test_a_measured_case_is_no_heat_sink(tmp_path):
    files = log(tmp_path / "a.csv", [0, 10] * 4, **{"Tcase (C)": 60})
    stress = rl.simulate_stress(STUDY.replace({"profile.files": files, "profile.columns": {"case": "Tcase (C)"}}))
    assert stress.heat_sink_mean is stress.heat_sink_peak is None and stress["T1"].peak_loss == 10
    axes = plot_junction(new_figure()[1], stress, "T1")
    assert axes.get_legend_handles_labels()[1] == ["T1", "case", "ambient", "peak, 65 °C"]  # 10 W through 0.54 K/W


def test_a_measured_junction_has_no_loss_and_no_heat_sink():
    stress = rl.simulate_stress(rl.Study(), rl.Profile(600.0, {"junction": [50, 80, 50, 80]}))
    assert stress["device"].peak_loss is stress.heat_sink_peak is None
    assert hottest_junction(stress) == ("device", stress)


def test_capacitors_alone_have_no_junction(tmp_path):
    changes = {"converter.parts": {"C1": {"loss": "C1 (W)"}}, "devices": {"C1": "electrolytic-390uF-450V"}}
    stress = rl.simulate_stress(STUDY.replace(changes | {"profile.files": log(tmp_path / "a.csv", [0, 10] * 4)}))
    assert hottest_junction(stress) is None and stress.heat_sink_peak is None
