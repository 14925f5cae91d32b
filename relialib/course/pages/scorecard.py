"""The scorecard of a run of the course: collected from its notebooks, and written as tables and as HTML."""

import base64
import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from nbformat import NotebookNode

from relialib.course.cases.scorecard import (
    BASES,
    EVIDENCE,
    GRADES,
    PAPERS,
    Finding,
    Score,
    count_grades,
    published,
    tally,
)
from relialib.course.widgets.comparison import YARDSTICK, findings_html, quantity_text, scores_html
from relialib.reporting.output import number_text


def scores_in(*notebooks: NotebookNode) -> list[Score]:
    """Return the scores that notebooks showed when they ran, in the order of the published list."""
    order = list(published())
    return sorted((Score(**row) for row in _shown(notebooks, "scores")), key=lambda one: order.index(one.id))


def findings_in(*notebooks: NotebookNode) -> list[Finding]:
    """Return the findings that notebooks showed when they ran, by paper."""
    order = list(PAPERS)
    return sorted((Finding(**row) for row in _shown(notebooks, "findings")), key=lambda one: order.index(one.case))


def _shown(notebooks: Iterable[NotebookNode], kind: str) -> list[dict[str, Any]]:
    outputs = [output for notebook in notebooks for cell in notebook.cells for output in cell.get("outputs", ())]
    return [row for output in outputs for row in output.get("metadata", {}).get("relialib", {}).get(kind, ())]


def scores_csv(scores: Sequence[Score]) -> str:
    """Return the text of scorecard.csv."""
    rows = [
        (
            *(one.id, f"{one.published.value:g}", f"{one.computed:.6g}", one.published.basis, str(one.agrees).lower()),
            *(one.grade, f"{one.difference:.6g}", "" if one.uncalibrated is None else f"{one.uncalibrated:.6g}"),
            one.cause,
        )
        for one in scores
    ]
    return _csv(
        ["id", "published", "computed", "basis", "agrees", "grade", "difference", "uncalibrated", "cause"], rows
    )


def findings_csv(findings: Sequence[Finding]) -> str:
    """Return the text of findings.csv."""
    rows = [(one.id, one.where, one.claim, one.ours, one.verdict, one.remark) for one in findings]
    return _csv(["id", "where", "published", "computed", "verdict", "remark"], rows)


def _csv(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([heads, *rows])
    return text.getvalue()


def headline(scores: Sequence[Score], findings: Sequence[Finding]) -> str:
    """Return the counts of a run, as sentences."""
    return f"{tally(scores)} We agree with {sum(one.agrees for one in findings)} of {len(findings)} findings."


def counts_html(scores: Sequence[Score]) -> str:
    """Return the yardstick, and a table of the grades by basis."""
    rows = ["<tr><th>Basis</th>" + "".join(f"<th>{grade.title()}</th>" for grade in GRADES) + "</tr>"]
    for basis in EVIDENCE:
        counts = count_grades(one for one in scores if one.published.basis == basis).values()
        cells = [f"<b>{basis.title()}.</b> {escape(BASES[basis])}", *counts]
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    return (
        f"<p>{escape(YARDSTICK)} Each number also has a basis, which says how much its agreement is worth.</p>\n"
        f'<div class="wide"><table>{"".join(rows)}</table></div>'
    )


def summary_html(scores: Sequence[Score], findings: Sequence[Finding], picture: bytes) -> str:
    """Return the counts by basis, the scorecard's picture, and every miss with its cause."""
    uncounted = [
        f"<li><i>{basis}</i>, {sum(one.published.basis == basis for one in scores)} more. {escape(meaning)}</li>"
        for basis, meaning in BASES.items()
        if basis not in EVIDENCE
    ]
    misses = [
        f"<li><b>{escape(one.published.where)}, {escape(quantity_text(one))}:</b> {number_text(one.computed)} against "
        f"{one.published.value:g}. {escape(one.cause or 'The cause is not known.')}</li>"
        for one in scores
        if not one.agrees
    ]
    caption = (
        "Our value over the paper's, for every number. The dark band is a match and the light one is near, except "
        "for a life relative to the rated one, which is graded by its change."
    )
    return "\n".join(
        [
            f"<p><b>{headline(scores, findings)}</b></p>",
            counts_html(scores),
            "<p>Two kinds of number are shown but not counted:</p>\n<ul>",
            *uncounted,
            f'</ul>\n<figure><img src="data:image/png;base64,{base64.b64encode(picture).decode()}" '
            f'alt="{escape(tally(scores))}"><figcaption>{escape(caption)}</figcaption></figure>',
            *(["<h3>The misses, by their numbers in the picture</h3>\n<ol>", *misses, "</ol>"] if misses else []),
        ]
    )


def details_html(notebooks: Mapping[str, NotebookNode]) -> str:
    """Return the numbers and findings of each notebook, under the heading that is its key."""
    pieces = []
    for heading, notebook in notebooks.items():
        scores, findings = scores_in(notebook), findings_in(notebook)
        tables = [scores_html(scores)] * bool(scores) + [findings_html(findings)] * bool(findings)
        if tables:
            pieces += [f"<h3>{heading}</h3>", *(f'<div class="wide">{table}</div>' for table in tables)]
    return "\n".join(pieces)
