"""Our results beside a paper's, in a notebook. The scorecard is collected from these very outputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from html import escape

from IPython.display import display

from relialib.course.cases.scorecard import MATCH, NEAR, Finding, Score, score, tally
from relialib.reporting.output import number_text, say

YARDSTICK = (
    f"A number within {100 * MATCH:g} % of the paper's is a match, one within {100 * NEAR:g} % is near, "
    "and any other is a miss."
)
NO_VERDICT = "**This run is not at the paper's parameters, so the results stand side by side with no verdict.**"


def quantity_text(one: Score) -> str:
    """Return what a score is of, with its unit."""
    text = f"{one.published.quantity} [{one.published.unit}]"
    return text.replace("degC", "°C").replace(" uH", " µH").replace(" uF", " µF")


def difference_text(one: Score) -> str:
    """Return a score's difference in percent, and of what if that is not the published value."""
    other_scale = one.published.scale != abs(one.published.value)
    return f"{round(100 * one.difference):+,d} %" + f" of {one.published.scale:g}" * other_scale


def scores_html(scores: Sequence[Score], *, verdicts: bool = True) -> str:
    """Return a table of published beside computed values, with the cause under each one that has one."""
    calibrated = any(one.uncalibrated is not None for one in scores)
    heads = ["Quantity", "Where", "Published", "Computed", *["Uncalibrated"] * calibrated, "Difference", "Basis"]
    rows = []
    for one in scores:
        paper, text = one.published, "{:.3f}".format if one.published.unit == "of rated" else number_text
        before = "" if one.uncalibrated is None else text(one.uncalibrated)
        cells = [quantity_text(one), paper.where, f"{paper.value:g}", text(one.computed), *[before] * calibrated]
        cause = one.cause or ("" if one.agrees else "The cause is not known.")
        rows.append(([*cells, difference_text(one), paper.basis], one.grade, one.agrees, cause))
    return _table("scores", [*heads, "Grade"], rows, verdicts)


def findings_html(findings: Sequence[Finding], *, verdicts: bool = True) -> str:
    """Return a table of a paper's findings beside ours, with the remark under each one that has one."""
    rows = [([one.claim, one.where, one.ours], one.verdict, one.agrees, one.remark) for one in findings]
    return _table("findings", ["The paper finds", "Where", "We find", "Verdict"], rows, verdicts)


def _table(kind: str, heads: Sequence[str], rows: Iterable[tuple[list[str], str, bool, str]], verdicts: bool) -> str:
    lines = ["<tr>" + "".join(f'<th style="text-align:left">{head}</th>' for head in heads) + "</tr>"]
    for cells, word, agrees, remark in rows:
        verdict = (word if agrees else f"<b>{word}</b>") if verdicts else "not compared"
        shown = [*map(escape, cells), verdict]
        lines.append("<tr>" + "".join(f'<td style="text-align:left">{cell}</td>' for cell in shown) + "</tr>")
        if remark and verdicts:
            style = "text-align:left;padding-left:2em"
            lines.append(f'<tr><td colspan="{len(heads)}" style="{style}"><i>{escape(remark)}</i></td></tr>')
    return f'<table class="{kind}">\n' + "\n".join(lines) + "\n</table>"


def compare(
    computed: Mapping[str, float],
    causes: Mapping[str, str] | None = None,
    *,
    applies: bool = True,
    uncalibrated: Mapping[str, float] | None = None,
) -> None:
    """Show our values, by their ids, beside the paper's.

    causes: why a value differs; shown unless it is a match.
    applies: whether the notebook ran at the paper's parameters. If not, there are no grades.
    uncalibrated: the values without the case's calibration.
    """
    scores = score(computed, causes, uncalibrated)
    say(f"**{tally(scores)}** {YARDSTICK}" if applies else NO_VERDICT)
    # As text, the grades are what nbval holds a stored notebook to.
    text = ", ".join(one.grade for one in scores) if applies else "Published beside computed"
    metadata = {"relialib": {"scores": [asdict(one) for one in scores if applies]}}
    display({"text/html": scores_html(scores, verdicts=applies), "text/plain": text}, metadata=metadata, raw=True)


def compare_findings(findings: Sequence[Finding], *, applies: bool = True) -> None:
    """Show a paper's findings beside ours. `applies` is as in `compare`."""
    agreeing = sum(one.agrees for one in findings)
    say(f"**We agree with {agreeing} of these {len(findings)} findings.**" if applies else NO_VERDICT)
    text = "\n".join(f"{one.id}: {one.verdict if applies else 'not compared'}" for one in findings)
    metadata = {"relialib": {"findings": [asdict(one) for one in findings if applies]}}
    display({"text/html": findings_html(findings, verdicts=applies), "text/plain": text}, metadata=metadata, raw=True)
