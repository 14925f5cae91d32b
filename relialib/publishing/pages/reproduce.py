"""The whole course as web pages, with the scorecard of the same run."""

import multiprocessing
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from html import escape
from pathlib import Path

from nbformat import NotebookNode

from relialib import __version__
from relialib.base.compiled import usable_cores
from relialib.base.files import naming_failures, write_whole
from relialib.display.output import FIGURES_VARIABLE, save_figure
from relialib.display.scorecard_plots import scorecard_figure
from relialib.display.style import to_png
from relialib.publishing.notebooks import course_notebooks, declared_parameters, read_notebook, run_notebook
from relialib.publishing.pages.html import notebook_html, page
from relialib.publishing.pages.scorecard import (
    details_html,
    findings_csv,
    findings_in,
    headline,
    scores_csv,
    scores_in,
    summary_html,
)

MOST_AT_ONCE = 4


def reproduce(out: Path, *, full: bool = False, only: Sequence[str] = ()) -> None:
    """Write a page for each notebook, `figures/`, the scorecard and `index.html`, but only once all have run."""
    paths, began = course_notebooks(only), time.monotonic()
    with naming_failures(out, "make the folder"):
        out.mkdir(parents=True, exist_ok=True)
    ran: dict[Path, NotebookNode] = {}
    workers = min(usable_cores(), MOST_AT_ONCE, len(paths))
    print(f"Running {len(paths)} notebooks, {workers} at a time.", flush=True)
    with tempfile.TemporaryDirectory() as figures:
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
        try:
            runs = {pool.submit(_run, path, full, figures): path for path in paths}
            for run in as_completed(runs):
                ran[runs[run]] = notebook = run.result()
                print(f"  {runs[run].stem}: {notebook.metadata.papermill.duration:.0f} s", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
        notebooks = {path.stem: ran[path] for path in paths}
        scores, findings, summary = scores_in(*notebooks.values()), findings_in(*notebooks.values()), ""
        if scores:
            save_figure(picture := scorecard_figure(scores), figures, "scorecard")
            summary = summary_html(scores, findings, to_png(picture))
        for figure in Path(figures).iterdir():
            write_whole(out / "figures" / figure.name, figure.read_bytes())
    for name, notebook in notebooks.items():
        body = f'<nav><a href="index.html">relialib: contents and scorecard</a></nav>\n{notebook_html(notebook)}'
        write_whole(out / f"{name}.html", page(title_of(notebook), body))
    write_whole(out / "scorecard.csv", scores_csv(scores))
    write_whole(out / "findings.csv", findings_csv(findings))
    write_whole(out / "index.html", page("relialib: a course on five papers", _index(notebooks, summary, full)))
    print(f"{headline(scores, findings)}\nOpen {out / 'index.html'} (made in {time.monotonic() - began:.0f} s).")


def title_of(notebook: NotebookNode) -> str:
    """Return a notebook's first heading."""
    return str(notebook.cells[0].source.splitlines()[0].lstrip("# "))


def _run(path: Path, full: bool, figures: str) -> NotebookNode:
    parameters = {"full": True} if full and "full" in declared_parameters(read_notebook(path)) else {}
    return run_notebook(path, parameters, environment={FIGURES_VARIABLE: figures}, timeout=6 * 3600 if full else 1800)


def _index(notebooks: dict[str, NotebookNode], summary: str, full: bool) -> str:
    links = {f'<a href="{name}.html">{escape(title_of(own))}</a>': own for name, own in notebooks.items()}
    counts = "the paper's counts" if full else "reduced counts; <code>--full</code> runs the paper's"
    files = " and ".join(f'<a href="{name}">{name}</a>' for name in ("scorecard.csv", "findings.csv"))
    return "\n".join(
        [
            "<h1>How long does a power converter last?</h1>",
            f"<p>{len(notebooks)} of the {len(course_notebooks())} notebooks on five Aalborg papers, "
            f"run by relialib {__version__}.</p>",
            *(["<h2>Against the papers</h2>", summary] if summary else []),
            "<h2>The course</h2>\n<ul>",
            *(f"<li>{link}</li>" for link in links),
            "</ul>\n<p>The figures are in <code>figures/</code>.",
            f"The convergence study ran at {counts}.</p>" if "06_how_many_simulations" in notebooks else "</p>",
            f"<h2>Scorecard</h2>\n<p>From the run that made the pages: {files}.</p>",
            details_html(links),
        ]
    )
