"""What people read of a sweep: its table, its figure and a page that holds both."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from relialib.analysis.verdict import range_texts
from relialib.base.files import naming_failures, write_whole
from relialib.plot.labels import label_with_unit
from relialib.plot.style import to_png
from relialib.reporting.formatting import no_formula
from relialib.reporting.html import page
from relialib.reporting.sweep.plots import comparison_figure, life_name, plausible_lives, target_figure, value_text

_NO_TARGET = (
    "The study sets no target, so only an exceeded rating gives a verdict. "
    "Add one with <code>--set target.years=20</code>."
)
_CALIBRATED = "The case's calibration applies. `relialib new` gives the case without it."
_UNFINISHED = "<h1>Sweep</h1>\n<p>It has not finished. If it was interrupted, the same command resumes it.</p>"


def withdraw_pages(folder: Path) -> None:
    """Take an earlier sweep's pages away, so that an interruption cannot leave them to pass for the new one's."""
    if (folder / "index.html").exists():
        write_whole(folder / "index.html", page("Unfinished sweep", _UNFINISHED))
    for name in ("results.csv", "comparison.png"):
        with naming_failures(folder / name, "replace"):
            (folder / name).unlink(missing_ok=True)


def write_pages(folder: Path, runs: pd.DataFrame, keys: Sequence[str]) -> None:
    """Write `results.csv`, `comparison.png` and `index.html`."""
    cells = runs.astype(object).map(spreadsheet_cell).rename(columns=spreadsheet_cell)
    write_whole(folder / "results.csv", cells.to_csv(index=False, lineterminator="\n"))
    picture = to_png(comparison_figure(runs, keys))
    write_whole(folder / "comparison.png", picture)
    lives, verdicts = plausible_lives(runs), runs["verdict"].dropna().tolist()
    heads = [
        *map(label_with_unit, keys),
        "Verdict",
        f"{life_name(runs)} (plausible range) [years]",
        "Weakest part",
        "Peak [°C]",
        "Report",
    ]
    counts = "; ".join(f"{own}: {verdicts.count(own)}" for own in ("meets", "uncertain", "fails") if own in verdicts)
    body = [
        "<h1>Sweep</h1>",
        f"<p>Runs by their verdict against the target. <b>{counts.capitalize()}</b>.</p>"
        if lives["target"].notna().any()
        else f"<p>{_NO_TARGET}</p>",
        *(
            [_image(to_png(target_figure(runs, keys)), "Each run's plausible life")]
            if lives["low"].notna().any()
            else []
        ),
        "<p>Runs with one lifetime model share its doubt, so their order is surer than their overlap suggests.</p>",
        "<table><tr><th>Run</th>" + "".join(f"<th>{escape(head)}</th>" for head in heads) + "</tr>",
        *(_row(number, run, keys) for number, run in enumerate(runs.join(lives).to_dict("records"), 1)),
        '</table>\n<p>Every result is in <a href="results.csv">results.csv</a>.</p>',
        *_reasons(runs),
        "<h2>The trend</h2>\n<p>The same lives, with their 95 % sampling intervals.</p>",
        _image(picture, "The life of each run"),
        *_warnings(runs),
    ]
    write_whole(folder / "index.html", page(f"Sweep over {', '.join(keys)}", "\n".join(body)))


def _image(png: bytes, description: str) -> str:
    return f'<figure><img src="data:image/png;base64,{base64.b64encode(png).decode()}" alt="{description}"></figure>'


def spreadsheet_cell(value: Any) -> Any:
    """Return a value for a CSV file."""
    return no_formula(value_text(value) if isinstance(value, bool | list | dict) else value)


def _row(number: int, run: dict[Any, Any], keys: Sequence[str]) -> str:
    cells = "".join(f"<td>{escape(text)}</td>" for text in (str(number), *(value_text(run[key]) for key in keys)))
    if run["status"] != "done":
        return f'<tr>{cells}<td colspan="5"><b>Failed.</b> {escape(str(run["error"]))}</td></tr>'
    texts = range_texts(run["life"], run["low"], run["high"], None if pd.isna(run["target"]) else run["target"])
    cells += f"<td>{'' if pd.isna(run['verdict']) else escape(run['verdict'])}</td>"
    cells += "<td>{} ({} to {})</td>".format(*texts)
    link = f'<a href="{escape(run["report"])}">open</a>' if isinstance(run["report"], str) else ""
    return f"<tr>{cells}<td>{escape(run['weakest'])}</td><td>{run['peak_temperature']:.0f}</td><td>{link}</td></tr>"


def _reasons(runs: pd.DataFrame) -> list[str]:
    reasons = runs["verdict_reasons"].fillna("").str.split(" | ", regex=False)
    return _by_run("Verdicts that the range alone does not decide", list(reasons))


def _warnings(runs: pd.DataFrame) -> list[str]:
    warnings = []
    for run in runs.to_dict("records"):
        found = []
        if run["status"] == "done":
            found = [_CALIBRATED] if run["calibrated"] else []
            found += [text for text in run["warnings"].split(" | ") if text not in run["verdict_reasons"]]
        warnings.append(found)
    return _by_run("Warnings", warnings)


def _by_run(heading: str, sentences: list[list[str]]) -> list[str]:
    """Return a section that lists each sentence once, with the numbers of the runs that have it."""
    numbers: dict[str, list[str]] = {}
    for number, of_run in enumerate(sentences, 1):
        for sentence in filter(None, of_run):
            numbers.setdefault(sentence, []).append(str(number))
    items = []
    for sentence, runs in numbers.items():
        which = "Every run" if len(runs) == len(sentences) else f"Run {', '.join(runs)}"
        items.append(f"<li><b>{which}:</b> {escape(sentence)}</li>")
    return [f"<h2>{heading}</h2>\n<ul>", *items, "</ul>"] if items else []
