"""What people read of a sweep: its table, its figure and a page that holds both."""

import base64
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from relialib.base.files import write_whole
from relialib.base.units import years_text
from relialib.display.style import to_png
from relialib.display.sweep_plots import comparison_figure, value_text
from relialib.publishing.pages.html import page


def write_pages(folder: Path, runs: pd.DataFrame, keys: Sequence[str]) -> None:
    """Write `results.csv`, `comparison.png` and `index.html`."""
    cells = runs.astype(object).map(spreadsheet_cell).rename(columns=spreadsheet_cell)
    write_whole(folder / "results.csv", cells.to_csv(index=False, lineterminator="\n"))
    picture = to_png(comparison_figure(runs, keys))
    write_whole(folder / "comparison.png", picture)
    heads = [*keys, "B1 [years]", "B10 [years]", "Weakest part", "Peak [°C]", "Report"]
    body = [
        "<h1>Sweep</h1>",
        "<p>Wear-out lives of the converter from Weibull fits, with 95 % sampling intervals.</p>",
        f'<figure><img src="data:image/png;base64,{base64.b64encode(picture).decode()}" alt="B10 by run"></figure>',
        "<table><tr><th>Run</th>" + "".join(f"<th>{escape(head)}</th>" for head in heads) + "</tr>",
        *(_row(number, run, keys) for number, run in enumerate(runs.to_dict("records"), 1)),
        '</table>\n<p>Every result is in <a href="results.csv">results.csv</a>.</p>',
        *_warnings(runs),
    ]
    write_whole(folder / "index.html", page(f"Sweep over {', '.join(keys)}", "\n".join(body)))


def spreadsheet_cell(value: Any) -> Any:
    """Return a value for a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, bool | list | dict):
        value = value_text(value)
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value


def _row(number: int, run: dict[Any, Any], keys: Sequence[str]) -> str:
    cells = "".join(f"<td>{escape(text)}</td>" for text in (str(number), *(value_text(run[key]) for key in keys)))
    if run["status"] != "done":
        return f'<tr>{cells}<td colspan="5"><b>Failed.</b> {escape(str(run["error"]))}</td></tr>'
    for life in ("b1", "b10"):
        years, low, high = (years_text(run[f"{life}{end}_years"]) for end in ("", "_low", "_high"))
        cells += f"<td>{years} ({low} to {high})</td>"
    link = f'<a href="{escape(run["report"])}">open</a>' if isinstance(run["report"], str) else ""
    return f"<tr>{cells}<td>{escape(run['weakest'])}</td><td>{run['peak_temperature']:.0f}</td><td>{link}</td></tr>"


def _warnings(runs: pd.DataFrame) -> list[str]:
    numbers: dict[str, list[str]] = {}
    calibrated = ["The case's calibration applies. `relialib new` gives the case without it."]
    for number, run in enumerate(runs.to_dict("records"), 1):
        if run["status"] == "done":
            for warning in filter(None, calibrated * run["calibrated"] + run["warnings"].split(" | ")):
                numbers.setdefault(warning, []).append(str(number))
    items = [
        f"<li><b>{'Every run' if len(own) == len(runs) else 'Run ' + ', '.join(own)}:</b> {escape(warning)}</li>"
        for warning, own in numbers.items()
    ]
    return ["<h2>Warnings</h2>\n<ul>", *items, "</ul>"] if items else []
