"""The whole course as web pages and slides, with the scorecard of the same run."""

import tempfile
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import as_completed
from html import escape
from pathlib import Path

from nbformat import NotebookNode

from relialib.base.compiled import usable_cores
from relialib.base.files import require_writable, write_whole
from relialib.course.figures.scorecard import scorecard_figure
from relialib.course.pages.book import Book
from relialib.course.pages.front_door import front_door
from relialib.course.pages.gallery import gallery
from relialib.course.pages.lesson import Lesson, run_lesson
from relialib.course.pages.scorecard import (
    details_html,
    findings_csv,
    findings_in,
    headline,
    scores_csv,
    scores_in,
    summary_html,
)
from relialib.course.pages.slides import slides_page
from relialib.plot.style import to_png
from relialib.reporting.notebooks import course_notebooks, declared_parameters, read_notebook
from relialib.reporting.output import save_figure
from relialib.reporting.processes import occupying, worker_pools

MOST_AT_ONCE = 4
LINKS = {"Front page": "index.html", "The papers' figures": "gallery.html", "Scorecard": "scorecard.html"}


def reproduce(
    out: Path, *, full: bool = False, only: Sequence[str] = (), links: Mapping[str, str] | None = None
) -> None:
    """Write the pages, the slides, `figures/` and the scorecard, but only once every notebook has run.

    links: further addresses for the side bar, by their words.
    """
    paths, began = course_notebooks(only), time.monotonic()
    with occupying(out):
        for name in ("index.html", "slides/index.html", "figures/scorecard.png"):
            require_writable(out / name)
        files, verdict = _files(paths, full, links)
        for name, content in files.items():
            write_whole(out / name, content)
    print(f"{verdict}\nOpen {out / 'index.html'} (made in {time.monotonic() - began:.0f} s).")


def _files(paths: Sequence[Path], full: bool, links: Mapping[str, str] | None) -> tuple[dict[str, str | bytes], str]:
    """Return the content of each file by its name, and the scorecard's headline."""
    with tempfile.TemporaryDirectory() as figures:
        book = Book(_run_all(paths, full, figures), {**LINKS, **(links or {})})
        notebooks = [lesson.notebook for lesson in book.lessons]
        scores, findings, summary = scores_in(*notebooks), findings_in(*notebooks), ""
        if scores:
            save_figure(picture := scorecard_figure(scores), figures, "scorecard")
            summary = summary_html(scores, findings, to_png(picture))
        files: dict[str, str | bytes] = {f"figures/{path.name}": path.read_bytes() for path in Path(figures).iterdir()}
    for lesson in book.lessons:
        files |= {f"{lesson.name}.html": book.lesson_page(lesson), f"slides/{lesson.name}.html": slides_page(lesson)}
    files |= {
        "scorecard.csv": scores_csv(scores),
        "findings.csv": findings_csv(findings),
        "gallery.html": gallery(book),
    }
    files |= {"scorecard.html": _scorecard_page(book, summary, full), "index.html": front_door(book, scores, findings)}
    return files, headline(scores, findings)


def title_of(notebook: NotebookNode) -> str:
    """Return a notebook's first heading."""
    return Lesson("", notebook, {}).title


def _run_all(paths: Sequence[Path], full: bool, figures: str) -> list[Lesson]:
    workers = min(usable_cores(), MOST_AT_ONCE, len(paths))
    print(f"Running {len(paths)} notebooks, {workers} at a time.", flush=True)
    with worker_pools() as new_pool:
        pool = new_pool(workers)
        runs = [pool.submit(_run, path, full, figures) for path in paths]
        for run in as_completed(runs):
            lesson = run.result()
            print(f"  {lesson.name}: {lesson.notebook.metadata.papermill.duration:.0f} s", flush=True)
    return [run.result() for run in runs]


def _run(path: Path, full: bool, figures: str) -> Lesson:
    parameters = {"full": True} if full and "full" in declared_parameters(read_notebook(path)) else {}
    return run_lesson(path, parameters, figures, 6 * 3600 if full else 1800)


def _scorecard_page(book: Book, summary: str, full: bool) -> str:
    headings = {f'<a href="{own.name}.html">{escape(own.title)}</a>': own.notebook for own in book.lessons}
    counts = "the paper's counts" if full else "reduced counts; <code>--full</code> runs the paper's"
    files = " and ".join(f'<a href="{name}">{name}</a>' for name in ("scorecard.csv", "findings.csv"))
    pieces = [
        f"<h1>Scorecard</h1>\n<p>This is from the run that made these pages, and is also in {files}.",
        f"The convergence study ran at {counts}." * any(own.name.startswith("06") for own in book.lessons) + "</p>",
        f"<h2>Summary</h2>\n{summary}"
        if summary
        else "<p>None of the notebooks of this run has a published number.</p>",
        "<h2>Every number and finding</h2>",
        details_html(headings),
    ]
    return book.page("scorecard", "Scorecard", "\n".join(pieces))
