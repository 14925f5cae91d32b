"""A study and its results show a few facts, and never their arrays."""

from dataclasses import replace
from html import unescape

import numpy as np
import pytest

import relialib as rl
from relialib.base.units import years_text
from relialib.study import assessment, lives
from relialib.study.file.loading import template_file

ROOF = rl.load_case("pv-2l").replace({"monte_carlo.simulations": 1000, "profile.refine_to": None})
JUNCTION = rl.Profile(600.0, {"junction": np.tile([50.0, 80.0], 20)})


def test_a_study_tells_what_it_is():
    study = ROOF.replace({"name": "Roof", "cooling.scale": 1, "target.years": 25})
    expected = (
        "<Study: name: Roof; profile: tucson; topology: two-level; devices: FS50R12KT4-igbt, FS50R12KT4-diode; "
        "cooling: 0.328 K/W; lifetime model: bayerer; method: MC-SDP; target: B10 of 25 years>"
    )
    assert repr(study) == str(study) == expected
    assert "two-level" in study._repr_html_()


@pytest.mark.parametrize(
    ("study", "fact"),
    [
        (rl.load_case("ups-npc"), "profile: ups load"),
        (rl.load_case("electric-vehicle"), "topology: two-level"),
        (rl.load_study(template_file("external")), "profile: synthetic-losses.csv; topology: external"),
        (rl.Study.parse({"profile": {"files": [f"missing/{day}.csv" for day in range(365)]}}), "profile: 0.csv, 1.csv"),
        (rl.Study.parse({"lifetime": {"model": "table", "table": "missing.csv"}}), "lifetime model: table"),
    ],
    ids=["load", "vehicle", "external", "many files", "curve"],
)
def test_any_study_is_short_and_reads_no_file(study, fact):
    assert fact in repr(study) and len(repr(study)) < 400


def test_an_assessment_shows_the_headlines_life_and_every_warning():
    result = rl.assess(ROOF)
    summary = rl.summary(result)
    assert f"B10: {years_text(summary['empirical_b10_years'])} years; weakest part: IGBT" in repr(result)
    table = unescape(result._repr_html_())
    assert summary["warnings"] and all(warning in table for warning in summary["warnings"])


def test_a_plain_repr_simulates_nothing(monkeypatch):
    result = rl.assess(rl.load_case("electric-vehicle").replace({"monte_carlo.simulations": 200}))
    monkeypatch.delattr(assessment, "temperatures")
    monkeypatch.delattr(lives, "standard_normals")
    for shown in (result, result.stress, *result.components, *result.stress.parts, *result.stress.trips):
        assert len(repr(shown)) < 300 and "array" not in repr(shown)


def test_exceeded_ratings_are_shown_beside_the_life():
    result = rl.assess(ROOF.replace({"converter.dc_voltage": 1300}))
    for shown in (result, result.stress):
        assert "ratings exceeded: IGBT voltage" in repr(shown)
    assert "above its rating of 1200 V" in result._repr_html_()


@pytest.mark.parametrize(
    "study", [rl.Study(), ROOF.replace({"lifetime.residue": "repeat"})], ids=["alone", "in a converter"]
)
def test_a_junction_log_is_shown(study):
    result = rl.assess(study, JUNCTION)
    assert "80.0 °C" in repr(result.stress) and "26,280 a year" in repr(result.weakest.stress)
    assert "warning 1" in result._repr_html_()


def test_a_converter_in_which_nothing_wears_is_shown():
    idle = rl.simulate_stress(ROOF, rl.Profile(60.0, {"power": np.zeros(10)}))
    assert "profile cycles: 0 a year" in repr(idle["IGBT"]) and "25.0 °C" in idle._repr_html_()
    result = replace(rl.assess(ROOF), stress=idle, components=[])
    assert "nothing wears" in repr(result) and "25 °C is assumed" in result._repr_html_()


def test_a_capacitor_and_its_time_at_each_stress_are_shown():
    study = rl.load_case("pv-double-stage").replace({"monte_carlo.simulations": 200})
    capacitor = rl.assess(study, rl.Profile(60.0, {"power": np.repeat([0.0, 2000.0], 10)}))["Ci"]
    assert "× Ci" in repr(capacitor) and "cycles" not in repr(capacitor.stress)
    assert "time: 365 days" in repr(capacitor.stress.dwell)


def test_the_table_says_why_the_warnings_could_not_be_made(monkeypatch):
    def refuse(result):
        raise rl.InputError("A file is missing.")

    monkeypatch.setattr("relialib.analysis.diagnostics.diagnostics", refuse)
    assert "could not be checked. A file is missing." in rl.assess(rl.Study(), JUNCTION)._repr_html_()
