"""The yardstick, and the scorecard that the stored notebooks hold."""

import re
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import relialib as rl
from relialib.course.cases.scorecard import (
    BASES,
    EVIDENCE,
    PAPERS,
    Score,
    count_findings,
    count_grades,
    published,
    score,
    tally,
)
from relialib.course.figures.scorecard import scorecard_figure
from relialib.course.pages.scorecard import findings_in, scores_in
from relialib.reporting.notebooks import course_notebooks, read_notebook
from relialib.reporting.output import number_text

NOTEBOOKS = [read_notebook(path) for path in course_notebooks()]
SCORES, FINDINGS = {ours.id: ours for ours in scores_in(*NOTEBOOKS)}, findings_in(*NOTEBOOKS)
README = (Path(__file__).parents[3] / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "computed", "difference", "grade"),
    [
        ("pv-double-stage.a.wear-out.b1", 66, 0.10, "match"),
        ("pv-double-stage.a.wear-out.b1", 53.94, -0.101, "near"),
        ("pv-double-stage.a.wear-out.b1", 45, -0.25, "near"),
        ("pv-double-stage.a.wear-out.b1", 75.06, 0.251, "miss"),
        ("dab.average.hv.leakage", 0.098, 2.0, "miss"),
        ("dab.hv.life.leakage-low", 1.0, -0.59, "miss"),  # within 6 % of the life, but none of its change
        ("dab.hv.life.leakage-low", 1.069, 0.10, "match"),
    ],
)
def test_the_yardstick(name, computed, difference, grade):
    ours = Score(name, computed)
    assert (ours.difference, ours.grade, ours.agrees) == (pytest.approx(difference), grade, grade != "miss")


@given(st.sampled_from(list(published().values())), st.floats(-1, 1))
def test_every_row_is_graded_alike(row, difference):
    ours = Score(row.id, row.value + difference * row.scale)
    assert ours.difference == pytest.approx(difference, abs=1e-9)
    assert ours.agrees == (row.low <= ours.computed <= row.high) or abs(difference) == pytest.approx(0.25)


def test_a_cause_is_kept_unless_its_number_matches_and_only_evidence_counts():
    values = {"pv-2l.sp.5.b10": 34.0, "pv-2l.sp.1.b1": 15.0, "bond-wire.year.slow-cycles": 1.0, "dab.slope.hv1": 0.93}
    scores = score(values, dict.fromkeys(values, "why"))
    assert [(ours.grade, ours.cause) for ours in scores] == [
        ("near", "why"),
        ("match", ""),
        ("miss", "why"),
        ("match", ""),
    ]
    assert tally(scores) == "Of the published numbers that are evidence, 2 in all: 0 match, 1 near, 1 miss."
    assert tally([ours for ours in scores if not ours.is_evidence]) == "No published number here counts as evidence."
    with pytest.raises(rl.InputError, match="finite"):
        score({"pv-2l.sp.5.b10": float("nan")})


def test_the_notebooks_score_every_published_number_once():
    assert [ours.id for ours in scores_in(*NOTEBOOKS)] == list(published())
    assert {row.basis for row in published().values()} == set(BASES)
    assert (len(SCORES), sum(ours.is_evidence for ours in SCORES.values())) == (82, 65)


def test_every_paper_has_its_findings_once():
    assert Counter(finding.case for finding in FINDINGS) == dict.fromkeys(PAPERS, 5)
    assert len({finding.id for finding in FINDINGS}) == len(FINDINGS)


def test_a_supposition_is_shown_but_not_counted():
    assert [finding.id for finding in FINDINGS if finding.verdict == "not scored"] == ["dab.life-per-ambient"]
    assert count_findings(FINDINGS)[1] == len(FINDINGS) - 1


def test_whatever_is_no_match_has_its_cause():
    assert [name for name, ours in SCORES.items() if ours.grade != "match" and not ours.cause] == []
    assert [finding.id for finding in FINDINGS if not finding.agrees and not finding.remark] == []


@pytest.mark.parametrize(
    ("pattern", "tolerance"),
    [
        (r"pv-2l\.(sp|sdp|dp)\.", 0.03),
        (r"ups-npc\.(sp|sdp)\.", 0.05),
        (r"bond-wire\.(line|slow|sd|damage|life)\.", 0.07),
        (r"dab\.(slope\.[hl]v\d|life-per|average)", 0.01),
    ],
)
def test_what_is_reproduced_closely_stays_so(pattern, tolerance):
    differences = [ours.difference for name, ours in SCORES.items() if re.match(pattern, name)]
    assert differences and max(map(abs, differences)) < tolerance


def test_the_picture_has_every_row_and_numbers_every_miss():
    axes = scorecard_figure(list(SCORES.values())).axes[0]
    heights = [line.get_ydata()[0] for line in axes.lines if line.get_marker() != "None"]
    ratios = [min(max(ours.computed / ours.published.value, 0.4), 2.5) for ours in SCORES.values()]
    assert heights == pytest.approx(ratios)
    assert len(axes.texts) == count_grades(SCORES.values())["miss"]


def test_the_readme_has_the_counts_of_the_notebooks():
    evidence = [ours for ours in SCORES.values() if ours.is_evidence]
    total = count_grades(evidence)
    text = " ".join(README.split())
    assert (
        "{} that are evidence: **{match} match, {near} are near and {miss} miss.**".format(len(evidence), **total)
        in text
    )
    assert "agree with {} of {}".format(*count_findings(FINDINGS)) in text
    marks = Counter(mark for ours in evidence if ours.grade == "match" for mark in ours.marks)
    assert "a constant would match {constant}, and {seed} lose their grade with another seed".format(**marks) in text
    for basis in EVIDENCE:
        counts = count_grades(ours for ours in evidence if ours.published.basis == basis)
        assert re.search(r"\| {} \|.*\| {match} \| {near} \| {miss} \|".format(basis, **counts), README), basis


@pytest.mark.parametrize(
    "name",
    [
        "bond-wire.life.p10",
        "bond-wire.year.slow-damage",
        "pv-2l.dp.5.b10",
        "ups-npc.dp.5.b10",
        "pv-double-stage.b.wear-out.b1",
        "dab.hv.temperature-change",
    ],
)
def test_the_readme_has_the_results_of_the_notebooks(name):
    ours = SCORES[name]
    before = "needs none" if ours.uncalibrated is None else number_text(ours.uncalibrated)
    cells = [f"{ours.published.value:g}", number_text(ours.computed), before, ours.published.basis, ours.grade]
    assert f"| {' | '.join(cells)} |" in README.replace("**", "")
