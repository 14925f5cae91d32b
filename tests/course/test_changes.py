"""A reader's changes to a paper's case: what is refused, what the page says, and the saved figures."""

import numpy as np
import pandas as pd
import pytest
from own_weather import write_weather

import relialib as rl
from relialib.course import YourChanges, changes as changes_module
from relialib.course.cases import bond_wire, dab, pv_2l, pv_double_stage, ups_npc
from relialib.plot import new_figure
from relialib.reporting import save_figures_in, show

LIMITS = {
    "pv-2l": pv_2l.LIMITS,
    "bond-wire": bond_wire.LIMITS,
    "ups-npc": ups_npc.LIMITS,
    "pv-double-stage": pv_double_stage.LIMITS,
    "dab": dab.LIMITS,
}


@pytest.fixture
def page(monkeypatch):
    """Return a function that gives the sentences and the table which some changes put at the top of the page."""

    def shown(case, changes, settings=None):
        sentences, rows = [], {}
        monkeypatch.setattr(changes_module, "say", sentences.append)
        monkeypatch.setattr(changes_module, "table", rows.update)
        YourChanges(case, changes, LIMITS[case], settings).show()
        return "\n".join(sentences), {key: tuple(row.values()) for key, row in rows.items()}

    return shown


@pytest.mark.parametrize(
    ("case", "key", "value", "reason"),
    [
        ("pv-2l", "lifetime.modle", "lesit", "Did you mean 'model'"),
        ("pv-2l", "lifetime.model", "skim", "Did you mean 'skim63'"),
        ("pv-2l", "profile.files", ["missing.epw"], "missing.epw"),
        ("pv-2l", "devices.switch", "missing.xml", "missing.xml"),
        ("pv-2l", "converter.dc_voltage", 100, "cannot make the"),
        ("pv-2l", "converter.parallel", 2, "count the devices"),
        ("pv-2l", "monte_carlo.method", "dp", "all three methods"),
        ("pv-2l", "target", {"years": 20}, "no report"),
        ("pv-2l", "profile.average_to", 86400, "whole days"),
        ("bond-wire", "lifetime.line_cycles", False, "about line cycles"),
        ("bond-wire", "profile.refine_to", 300, "no weather cycle"),
        ("ups-npc", "converter.control", "pwm", "predictive control"),
        ("pv-double-stage", "fides", None, "random failures"),
        ("dab", "load.power", 2700, "maps reach"),
        ("dab", "lifetime.weibull_shape", None, "Weibull"),
    ],
)
def test_a_change_that_a_case_cannot_take_is_refused_by_its_key_alone(case, key, value, reason):
    with pytest.raises(rl.InputError, match=f"change of '{key}'\\. .*{reason}"):
        YourChanges(case, {"monte_carlo.seed": 7, key: value}, LIMITS[case])


def test_a_missing_file_is_blamed_and_not_the_weather_that_it_replaces():
    with pytest.raises(rl.InputError, match=r"change of 'profile\.files'\. "):
        YourChanges("pv-2l", {"profile.files": ["missing.epw"], "profile.weather": None}, pv_2l.LIMITS)


def test_a_log_is_refused_where_it_has_no_load_or_the_notebook_needs_one_cycle(tmp_path):
    log = tmp_path / "log.csv"
    for case, column, reason in (("pv-2l", "Tj (C)", "sunlight or power"), ("dab", "Power (W)", "one load cycle")):
        pd.DataFrame({"Time (s)": range(20), column: [40, 90] * 10}).to_csv(log, index=False)
        with pytest.raises(rl.InputError, match=reason):
            YourChanges(case, {"profile.files": [str(log)]}, LIMITS[case])


@pytest.mark.parametrize("text", ['{"cooling.scale": 0.9, "load": null}', "{'cooling.scale': 0.9, 'load': None}"])
def test_changes_may_be_the_text_that_papermill_passes(text):
    assert YourChanges("pv-2l", text, pv_2l.LIMITS).study.cooling.scale == 0.9


@pytest.mark.parametrize("changes", ["lifetime.model=lesit", '"lesit"', ["lifetime.model"], {1: 2}, None])
def test_anything_but_keys_and_values_is_refused(changes):
    with pytest.raises(rl.InputError, match="takes keys and values"):
        YourChanges("pv-2l", changes, pv_2l.LIMITS)


@pytest.mark.parametrize("changes", [{}, {"lifetime.model": "bayerer", "monte_carlo.method": "sdp"}])
def test_the_papers_own_values_are_no_change(changes, page):
    assert not YourChanges("pv-2l", changes, pv_2l.LIMITS, {"monte_carlo.seed": 3})
    assert page("pv-2l", changes) == ("", {})


@pytest.mark.parametrize(("model", "kept"), [("reigosa", {"voltage_class": 6.5}), ("skim63", {})])
def test_another_model_keeps_only_the_cases_coefficients_that_it_has(model, kept):
    assert YourChanges("ups-npc", {"lifetime.model": model}, ups_npc.LIMITS).study.lifetime.coefficients == kept


def test_the_page_lists_all_that_differs_and_no_folder(page, tmp_path):
    changes = {"profile.files": [write_weather(tmp_path)], "lifetime.model": "lesit"}
    said, rows = page("pv-2l", changes, {"monte_carlo.seed": 3})
    assert rows == {
        "profile.weather": ("tucson", "not set"),
        "profile.files": ("not set", "my_site.csv"),
        "lifetime.model": ("bayerer", "lesit"),
        "lifetime.spreads.beta1": ("0.06363", "not set"),
        "lifetime.spreads.beta2": ("0.20949", "not set"),
        "monte_carlo.seed": ("0", "3"),
    }
    assert "The profile is short" in said and tmp_path.name not in said


@pytest.mark.parametrize(
    ("changes", "is_in_use", "acts_on_own"),
    [
        ({"pv.noct": 45}, True, False),
        ({"cooling.resistances.0": 0.1}, True, True),
        ({"cooling.scale": 1}, False, False),
    ],
)
def test_the_page_says_whether_the_calibration_still_applies(page, changes, is_in_use, acts_on_own):
    said, _ = page("pv-2l", changes)
    assert ("= 1.287 is still in use" in said) == is_in_use != ("no longer applies" in said)
    assert ("also acts on your own `cooling`" in said) == acts_on_own


def test_a_figure_is_saved_with_its_points_and_an_edited_one_is_kept(tmp_path):
    figure, axes = new_figure()
    axes.plot([1, 2], [3, 5])
    try:
        save_figures_in(tmp_path)
        show(figure, "line", "A line.")
        show(figure, "line", "The same again.")
        np.testing.assert_array_equal(pd.read_csv(tmp_path / "line.csv")[["x", "y"]], [[1, 3], [2, 5]])
        assert (tmp_path / "line.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / "line.pdf").read_bytes().startswith(b"%PDF")
        (tmp_path / "line.pdf").write_text("mine")
        with pytest.raises(rl.InputError, match=r"line\.pdf was edited.*figures_in"):
            show(figure, "line", "A third time.")
    finally:
        save_figures_in("")
    show(figure, "unsaved", "A line.")
    assert (tmp_path / "line.pdf").read_text() == "mine" and not list(tmp_path.glob("unsaved*"))
