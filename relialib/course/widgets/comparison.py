"""Our results beside a paper's, in a notebook. The scorecard is collected from these very outputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from html import escape

from IPython.display import display

from relialib.course.cases.scorecard import (
    MARKS,
    MATCH,
    NEAR,
    Finding,
    Score,
    count_findings,
    score,
    seed_ranges,
    tally,
)
from relialib.reporting.formatting import number_text, table_html
from relialib.reporting.output import say

YARDSTICK = (
    f"A number within {100 * MATCH:g} % of the paper's is a match, one within {100 * NEAR:g} % is near, "
    "and any other is a miss."
)
NO_VERDICT = "**This run is not at the paper's parameters, so the results stand side by side with no verdict.**"
MARK_LABELS = {"constant": "a constant would match", "seed": "depends on the seed"}
UNKNOWN_CAUSE = "The cause is not known."


def compare(
    computed: Mapping[str, float],
    causes: Mapping[str, str] | None = None,
    *,
    applies: bool = True,
    uncalibrated: Mapping[str, float] | None = None,
) -> None:
    """Show a table of our values beside a paper's, each with its grade.

    The grades are stored with the cell's output, where `relialib reproduce` collects them for the scorecard.

    Parameters
    ----------
    computed : dict of str to float
        Our values, by their ids in `cases.published()` and in the published units.
    causes : dict of str to str, optional
        Why a value differs, by its id. It is shown unless the value is a match.
    applies : bool
        Whether the notebook ran at the paper's parameters. If not, nothing is graded.
    uncalibrated : dict of str to float, optional
        Our values without the case's calibration, by their ids.

    Examples
    --------
    >>> compare({"pv-2l.sp.1.b10": 35.0})  # doctest: +SKIP
    """
    scores = score(computed, causes, uncalibrated)
    say(f"**{tally(scores)}** {YARDSTICK}" if applies else NO_VERDICT)
    # nbval compares the plain text, so that is where the grades go.
    text = ", ".join(row.grade for row in scores) if applies else "Published beside computed"
    metadata = {"relialib": {"scores": [asdict(row) for row in scores] if applies else []}}
    display({"text/html": scores_html(scores, verdicts=applies), "text/plain": text}, metadata=metadata, raw=True)


def compare_findings(findings: Sequence[Finding], *, applies: bool = True) -> None:
    """Show a table of a paper's conclusions beside ours.

    Parameters
    ----------
    findings : sequence of Finding
        The result of a case's `findings`.
    applies : bool
        Whether the notebook ran at the paper's parameters. If not, there are no verdicts.
    """
    agreeing, scored = count_findings(findings)
    say(f"**We agree with {agreeing} of these {scored} findings.**" if applies else NO_VERDICT)
    text = "\n".join(f"{finding.id}: {finding.verdict if applies else 'not compared'}" for finding in findings)
    metadata = {"relialib": {"findings": [asdict(finding) for finding in findings] if applies else []}}
    display({"text/html": findings_html(findings, verdicts=applies), "text/plain": text}, metadata=metadata, raw=True)


def scores_html(scores: Sequence[Score], *, verdicts: bool = True) -> str:
    """Return a table of published beside computed values, with the cause under each that has one."""
    has_uncalibrated = any(row.uncalibrated is not None for row in scores)
    heads = ["Quantity", "Where", "Published", "Computed", "Uncalibrated", "Difference", "Basis", "Grade"]
    if not has_uncalibrated:
        heads.remove("Uncalibrated")
    if not verdicts:  # With other inputs, no value is calibrated or predicted.
        heads.remove("Basis")
    rows = []
    for row in scores:
        paper = row.published
        cells = [quantity_text(row), paper.where, f"{paper.value:g}", _value_text(row.computed, paper.unit)]
        if has_uncalibrated:
            cells.append("" if row.uncalibrated is None else _value_text(row.uncalibrated, paper.unit))
        cause = row.cause if row.cause or row.agrees else UNKNOWN_CAUSE
        remark = f"{cause} {_seed_text(row)}".strip()
        cells.append(difference_text(row))
        if verdicts:
            cells.append(paper.basis)
        rows.append((cells, _grade_text(row), row.agrees, remark))
    table = _table("scores", heads, rows, verdicts)
    if not verdicts:
        return table
    for mark, meaning in MARKS.items():
        if any(mark in row.marks for row in scores):
            table += f"\n<p><i>({MARK_LABELS[mark]})</i>: {escape(meaning)}</p>"
    return table


def brief_scores_html(scores: Sequence[Score]) -> str:
    """Return a table of published beside computed values with only what fits on a slide."""
    rows = []
    for row in scores:
        paper = row.published
        ours = _value_text(row.computed, paper.unit)
        rows.append([escape(quantity_text(row)), f"{paper.value:g}", ours, paper.basis, _grade_text(row)])
    return table_html(["Quantity", "Published", "Computed", "Basis", "Grade"], rows)


def findings_html(findings: Sequence[Finding], *, verdicts: bool = True) -> str:
    """Return a table of a paper's findings beside ours, with the remark under each that has one."""
    rows = []
    for row in findings:
        is_plain = row.agrees or not row.scored
        rows.append(([row.claim, row.where, row.ours], row.verdict, is_plain, row.remark))
    return _table("findings", ["The paper finds", "Where", "We find", "Verdict"], rows, verdicts)


def quantity_text(one: Score) -> str:
    """Return the name of a score's quantity, with its unit."""
    text = f"{one.published.quantity} [{one.published.unit}]"
    return text.replace("degC", "°C").replace(" uH", " µH").replace(" uF", " µF")


def difference_text(one: Score) -> str:
    """Return a score's difference in percent, and of what if that is not the published value."""
    percent = f"{round(100 * one.difference):+,d} %"
    return percent if one.published.scale == abs(one.published.value) else f"{percent} of {one.published.scale:g}"


def _grade_text(one: Score) -> str:
    """Return a score's grade, with its marks in brackets."""
    labels = "; ".join(MARK_LABELS[mark] for mark in one.marks)
    return f"{one.grade} ({labels})" if labels else one.grade


def _seed_text(one: Score) -> str:
    """Return a sentence on what other seeds give, if they change the grade."""
    if not one.depends_on_seed:
        return ""
    measured = seed_ranges()[one.id]
    seeds = sum(measured.grades.values())
    values = f"{number_text(measured.lowest)} to {number_text(measured.highest)} {one.published.unit}"
    grades = ", ".join(f"{count} {grade}" for grade, count in measured.grades.items())
    return f"Over {seeds} seeds ours runs from {values}: {grades}."


def _value_text(value: float, unit: str) -> str:
    return f"{value:.3f}" if unit == "of rated" else number_text(value)


def _table(kind: str, heads: Sequence[str], rows: Iterable[tuple[list[str], str, bool, str]], verdicts: bool) -> str:
    """Return a table. Each row is given as its cells, its verdict, whether that is an agreement, and a remark."""
    lines = [_row_html("th", heads)]
    for cells, verdict, agrees, remark in rows:
        marked = verdict if agrees else f"<b>{verdict}</b>"
        lines.append(_row_html("td", [*map(escape, cells), marked if verdicts else "not compared"]))
        if remark and verdicts:
            style = "text-align:left;padding-left:2em"
            lines.append(f'<tr><td colspan="{len(heads)}" style="{style}"><i>{escape(remark)}</i></td></tr>')
    return f'<table class="{kind}">\n' + "\n".join(lines) + "\n</table>"


def _row_html(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells) + "</tr>"
