"""The scorecard of a run of the course: collected from its notebooks, and written as tables and as HTML."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd
from nbformat import NotebookNode

from relialib.course.cases.scorecard import (
    BASES,
    EVIDENCE,
    GRADES,
    MARKS,
    PAPERS,
    Finding,
    Score,
    count_findings,
    count_grades,
    published,
    tally,
)
from relialib.course.pages.lesson import notes_of
from relialib.course.widgets.comparison import UNKNOWN_CAUSE, YARDSTICK, findings_html, quantity_text, scores_html
from relialib.reporting.formatting import number_text, table_html
from relialib.reporting.html import image_html


def scores_in(*notebooks: NotebookNode) -> list[Score]:
    """Return the scores that notebooks showed when they ran, in the order of the published list."""
    scores = [Score(**fields) for fields in _noted(notebooks, "scores")]
    return sorted(scores, key=lambda score: list(published()).index(score.id))


def findings_in(*notebooks: NotebookNode) -> list[Finding]:
    """Return the findings that notebooks showed when they ran, by paper."""
    findings = [Finding(**fields) for fields in _noted(notebooks, "findings")]
    return sorted(findings, key=lambda finding: list(PAPERS).index(finding.case))


def _noted(notebooks: Iterable[NotebookNode], kind: str) -> list[dict[str, Any]]:
    """Return the fields of all "scores" or "findings" that were noted beside the notebooks' outputs."""
    outputs = [output for notebook in notebooks for cell in notebook.cells for output in cell.get("outputs", ())]
    return [fields for output in outputs for fields in notes_of(output).get(kind, ())]


def scores_csv(scores: Sequence[Score]) -> str:
    """Return the text of scorecard.csv."""
    columns = {
        "id": [score.id for score in scores],
        "published": [score.published.value for score in scores],
        "computed": [float(score.computed) for score in scores],
        "basis": [score.published.basis for score in scores],
        "agrees": [str(score.agrees).lower() for score in scores],
        "grade": [score.grade for score in scores],
        "difference": [score.difference for score in scores],
        "uncalibrated": [score.uncalibrated for score in scores],
        "cause": [score.cause for score in scores],
        "marks": [" ".join(score.marks) for score in scores],
    }
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.6g", lineterminator="\n")


def findings_csv(findings: Sequence[Finding]) -> str:
    """Return the text of findings.csv."""
    rows = [(row.id, row.where, row.claim, row.ours, row.verdict, row.remark) for row in findings]
    table = pd.DataFrame(rows, columns=["id", "where", "published", "computed", "verdict", "remark"])
    return table.to_csv(index=False, lineterminator="\n")


def headline(scores: Sequence[Score], findings: Sequence[Finding]) -> str:
    """Return the counts of a run, as sentences."""
    agreeing, scored = count_findings(findings)
    if not scored:
        return tally(scores)
    return f"{tally(scores)} We agree with {agreeing} of {scored} findings."


def counts_html(scores: Sequence[Score]) -> str:
    """Return the yardstick, and a table of the grades by basis."""
    rows = []
    for basis in EVIDENCE:
        counts = count_grades(score for score in scores if score.published.basis == basis)
        rows.append([f"<b>{basis.title()}.</b> {escape(BASES[basis])}", *counts.values()])
    lead = f"{escape(YARDSTICK)} Each number also has a basis, which says how much its agreement is worth."
    return f"<p>{lead}</p>\n" + table_html(["Basis", *map(str.title, GRADES)], rows)


def summary_html(scores: Sequence[Score], findings: Sequence[Finding], picture: bytes) -> str:
    """Return the counts by basis, the scorecard's picture, and every miss with its cause."""
    lines = [f"<p><b>{headline(scores, findings)}</b></p>", counts_html(scores)]
    matches = [score for score in scores if score.is_evidence and score.grade == "match"]
    lines.append("<p>Some matches say less than the others, and are marked in the tables:</p>\n<ul>")
    for mark, meaning in MARKS.items():
        count = sum(mark in score.marks for score in matches)
        lines.append(f"<li>{count} of the {len(matches)}. {escape(meaning)}</li>")
    lines.append("</ul>")
    lines.append("<p>Two kinds of number are shown but not counted:</p>\n<ul>")
    for basis, meaning in BASES.items():
        if basis not in EVIDENCE:
            count = sum(score.published.basis == basis for score in scores)
            lines.append(f"<li><i>{basis}</i>, {count} more. {escape(meaning)}</li>")
    caption = (
        "Our value over the paper's, for every number. The dark band is a match and the light one is near, except "
        "for a life relative to the rated one, which is graded by its change."
    )
    image = image_html(base64.b64encode(picture).decode(), tally(scores))
    lines.append(f"</ul>\n<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>")
    if misses := [_miss_html(score) for score in scores if not score.agrees]:
        lines += ["<h3>The misses, by their numbers in the picture</h3>\n<ol>", *misses, "</ol>"]
    return "\n".join(lines)


def _miss_html(score: Score) -> str:
    name = escape(f"{score.published.where}, {quantity_text(score)}")
    values = f"{number_text(score.computed)} against {score.published.value:g}"
    return f"<li><b>{name}:</b> {values}. {escape(score.cause or UNKNOWN_CAUSE)}</li>"


def details_html(notebooks: Mapping[str, NotebookNode]) -> str:
    """Return the numbers and findings of each notebook, under the heading that is its key."""
    pieces = []
    for heading, notebook in notebooks.items():
        tables = []
        if scores := scores_in(notebook):
            tables.append(f'<div class="wide">{scores_html(scores)}</div>')
        if findings := findings_in(notebook):
            tables.append(f'<div class="wide">{findings_html(findings)}</div>')
        if tables:
            pieces += [f"<h3>{heading}</h3>", *tables]
    return "\n".join(pieces)
