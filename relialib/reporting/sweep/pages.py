"""What people read of a sweep: its table, its figure and a page that holds both."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from relialib.analysis.verdict import range_texts
from relialib.base.files import naming_failures, write_whole
from relialib.base.options import spelled
from relialib.plot.labels import label_with_unit
from relialib.plot.style import to_png
from relialib.reporting.formatting import no_formula
from relialib.reporting.html import page
from relialib.reporting.sweep.plots import comparison_figure, life_name, plausible_lives, target_figure, value_text


def write_pages(folder: Path, runs: pd.DataFrame, keys: Sequence[str]) -> None:
    """Write `results.csv`, `comparison.png` and `index.html` from a sweep's table and its varied keys."""
    cells = runs.astype(object).map(spreadsheet_cell).rename(columns=spreadsheet_cell)
    write_whole(folder / "results.csv", cells.to_csv(index=False, lineterminator="\n"))
    comparison = to_png(comparison_figure(runs, keys))
    write_whole(folder / "comparison.png", comparison)

    body = ["<h1>Sweep</h1>", f"<p>{_verdict_counts(runs)}</p>"]
    if plausible_lives(runs)["low"].notna().any():
        body.append(_figure_html(to_png(target_figure(runs, keys)), "Each run's plausible life"))
    body += [
        "<p>Runs with one lifetime model share its doubt, so their order is surer than their overlap suggests.</p>",
        _table_html(runs, keys),
        '<p>Every result is in <a href="results.csv">results.csv</a>.</p>',
        *_section("Verdicts that the range alone does not decide", list(runs["verdict_reasons"].fillna(""))),
        "<h2>The trend</h2>\n<p>The same lives, with their 95 % sampling intervals.</p>",
        _figure_html(comparison, "The life of each run"),
        *_section("Warnings", [_warnings(run) for run in runs.to_dict("records")]),
    ]
    write_whole(folder / "index.html", page(f"Sweep over {', '.join(keys)}", "\n".join(body)))


def withdraw_pages(folder: Path) -> None:
    """Take an earlier sweep's pages away, so that an interruption cannot leave them to pass for the new one's."""
    if (folder / "index.html").exists():
        notice = "<h1>Sweep</h1>\n<p>It has not finished. If it was interrupted, the same command resumes it.</p>"
        write_whole(folder / "index.html", page("Unfinished sweep", notice))
    for name in ("results.csv", "comparison.png"):
        with naming_failures(folder / name, "replace"):
            (folder / name).unlink(missing_ok=True)


def spreadsheet_cell(value: Any) -> Any:
    """Return a value as a cell of a CSV file."""
    return no_formula(value_text(value) if isinstance(value, bool | list | dict) else value)


def _verdict_counts(runs: pd.DataFrame) -> str:
    """Return a sentence on how many runs have each verdict, or on how to set a target."""
    if runs["target_years"].isna().all():
        change = spelled(python='changes={"target.years": 20}', command="--set target.years=20")
        remedy = f"Add one with <code>{change}</code>."
        return f"The study sets no target, so only an exceeded rating gives a verdict. {remedy}"
    counts = runs["verdict"].value_counts()
    text = "; ".join(f"{name}: {counts[name]}" for name in ("meets", "uncertain", "fails") if name in counts)
    return f"Runs by their verdict against the target. <b>{text.capitalize()}</b>."


def _figure_html(png: bytes, description: str) -> str:
    """Return an embedded picture, with a description that is HTML already."""
    return f'<figure><img src="data:image/png;base64,{base64.b64encode(png).decode()}" alt="{description}"></figure>'


def _table_html(runs: pd.DataFrame, keys: Sequence[str]) -> str:
    """Return a table with a row for each run: its number, its values and its results."""
    headings = ["Run", *(label_with_unit(key) for key in keys)]
    headings += ["Verdict", f"{life_name(runs)} (plausible range) [years]", "Weakest part", "Peak [°C]", "Report"]
    rows = ["".join(f"<th>{escape(heading)}</th>" for heading in headings)]
    for number, run in enumerate(runs.join(plausible_lives(runs)).to_dict("records"), 1):
        values = "".join(f"<td>{escape(value_text(run[key]))}</td>" for key in keys)
        rows.append(f"<td>{number}</td>{values}{_result_cells(run)}")
    return "<table>" + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table>"


def _result_cells(run: dict[Any, Any]) -> str:
    """Return the five cells of a run's results, or one as wide with its error."""
    if run["status"] != "done":
        return f'<td colspan="5"><b>Failed.</b> {escape(str(run["error"]))}</td>'
    verdict = "" if pd.isna(run["verdict"]) else escape(run["verdict"])
    target = None if pd.isna(run["target"]) else run["target"]
    life, low, high = range_texts(run["life"], run["low"], run["high"], target)
    link = f'<a href="{escape(run["report"])}">open</a>' if isinstance(run["report"], str) else ""
    cells = [verdict, f"{life} ({low} to {high})", escape(run["weakest"]), f"{run['peak_temperature']:.0f}", link]
    return "".join(f"<td>{cell}</td>" for cell in cells)


def _warnings(run: dict[Any, Any]) -> str:
    """Return a run's warnings with a bar between them, but not those that stand among its verdict's reasons."""
    if run["status"] != "done":
        return ""
    warnings = [text for text in run["warnings"].split(" | ") if text not in run["verdict_reasons"]]
    if run["calibrated"]:
        warnings.insert(0, "The case's calibration applies. `relialib new` gives the case without it.")
    return " | ".join(warnings)


def _section(heading: str, texts: list[str]) -> list[str]:
    """Return the lines of a list of all runs' sentences, each once. A run's text has a bar between its sentences."""
    runs_by_sentence: dict[str, list[str]] = {}
    for number, text in enumerate(texts, 1):
        for sentence in filter(None, text.split(" | ")):
            runs_by_sentence.setdefault(sentence, []).append(str(number))
    items = []
    for sentence, numbers in runs_by_sentence.items():
        which = "Every run" if len(numbers) == len(texts) else f"Run {', '.join(numbers)}"
        items.append(f"<li><b>{which}:</b> {escape(sentence)}</li>")
    return [f"<h2>{heading}</h2>\n<ul>", *items, "</ul>"] if items else []
