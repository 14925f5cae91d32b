"""The whole course as web pages and slides, with the scorecard of the same run."""

import tempfile
import time
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

from relialib.base.compiled import usable_cores
from relialib.base.files import require_writable, write_whole
from relialib.base.options import spelled
from relialib.course.classroom.marking import LESSON_TIMEOUT
from relialib.course.figures.scorecard import scorecard_figure
from relialib.course.pages.book import Book
from relialib.course.pages.front_door import front_door
from relialib.course.pages.gallery import gallery
from relialib.course.pages.glossary import GLOSSARY_PAGE
from relialib.course.pages.lesson import Lesson, run_lesson
from relialib.course.pages.manual import manual_pages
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
from relialib.reporting.processes import first_done, occupying, worker_pools

MOST_AT_ONCE = 4  # notebooks that run side by side
LINKS = {
    "Front page": "index.html",
    "The papers' figures": "gallery.html",
    "Scorecard": "scorecard.html",
    "Glossary": GLOSSARY_PAGE,
    "Manual": "README.html",
    "Teaching": "docs/teaching.html",
}
_FULL_TIMEOUT = 6 * 3600  # s for a cell that runs the paper's numbers of simulations


def reproduce(
    out: Path,
    *,
    full: bool = False,
    only: Sequence[str] = (),
    links: Mapping[str, str] | None = None,
    manual: bool = True,
) -> None:
    """Run the course, and write its pages, slides, figures and scorecard. If a notebook fails, nothing is written.

    Parameters
    ----------
    out : Path
        The folder to write to.
    full : bool
        Whether the convergence study runs the paper's numbers of simulations, which takes far longer.
    only : sequence of str
        The numbers of the notebooks to run, such as "04". The default is all of them.
    links : dict of str to str, optional
        Further addresses for the side bar, by their words.
    manual : bool
        Whether to write the manual's pages too. The pages link to them, so leave them out only where Sphinx's stand.
    """
    paths = course_notebooks(only)
    began = time.monotonic()
    with occupying(out), tempfile.TemporaryDirectory() as figures:
        for name in ("index.html", "slides/index.html", "figures/scorecard.png"):
            require_writable(out / name)
        book = Book(_run_all(paths, full, figures), {**LINKS, **(links or {})})
        files, verdict = _files(book, full, Path(figures))
        if manual:
            files |= manual_pages(book)
        for name, content in files.items():
            write_whole(out / name, book.without_missing_lessons(content) if isinstance(content, str) else content)
    print(f"{verdict}\nOpen {out / 'index.html'} (made in {time.monotonic() - began:.0f} s).")


def _run_all(paths: Sequence[Path], full: bool, figures: str) -> list[Lesson]:
    """Run notebooks side by side, so that they save their figures in a folder, and return them in order."""
    workers = min(usable_cores(), MOST_AT_ONCE, len(paths))
    print(f"Running {len(paths)} notebooks, {workers} at a time.", flush=True)
    with worker_pools() as new_pool:
        pool = new_pool(workers)
        runs = [pool.submit(_run, path, full, figures) for path in paths]
        running = set(runs)
        while running:
            for run in first_done(running):
                running.remove(run)
                lesson = run.result()
                print(f"  {lesson.name}: {lesson.notebook.metadata.papermill.duration:.0f} s", flush=True)
    return [run.result() for run in runs]


def _run(path: Path, full: bool, figures: str) -> Lesson:
    """Run a notebook. Only one that declares the parameter `full` is given it."""
    parameters = {"full": True} if full and "full" in declared_parameters(read_notebook(path)) else {}
    return run_lesson(path, parameters, figures, _FULL_TIMEOUT if full else LESSON_TIMEOUT)


def _files(book: Book, full: bool, figures: Path) -> tuple[dict[str, str | bytes], str]:
    """Return the content of each file by its name, and the scorecard's headline."""
    notebooks = [lesson.notebook for lesson in book.lessons]
    scores = scores_in(*notebooks)
    findings = findings_in(*notebooks)
    summary = "<p>None of the notebooks of this run has a published number.</p>"
    if scores:
        figure = scorecard_figure(scores)
        save_figure(figure, figures, "scorecard")
        summary = f"<h2>Summary</h2>\n{summary_html(scores, findings, to_png(figure))}"
    files: dict[str, str | bytes] = {f"figures/{path.name}": path.read_bytes() for path in figures.iterdir()}
    for lesson in book.lessons:
        files[f"{lesson.name}.html"] = book.lesson_page(lesson)
        files[f"slides/{lesson.name}.html"] = slides_page(lesson)
    files["scorecard.csv"] = scores_csv(scores)
    files["findings.csv"] = findings_csv(findings)
    files["gallery.html"] = gallery(book)
    files["scorecard.html"] = _scorecard_page(book, summary, full)
    files["index.html"] = front_door(book, scores, findings)
    return files, headline(scores, findings)


def _scorecard_page(book: Book, summary: str, full: bool) -> str:
    files = " and ".join(f'<a href="{name}">{name}</a>' for name in ("scorecard.csv", "findings.csv"))
    lead = f"This is from the run that made these pages, and is also in {files}.\n"
    if any(lesson.name.startswith("06") for lesson in book.lessons):
        how = spelled(python="full=True", command="--full")
        counts = "the paper's counts" if full else f"reduced counts; <code>{how}</code> runs the paper's"
        lead += f"The convergence study ran at {counts}."
    by_heading = {
        f'<a href="{lesson.name}.html">{escape(lesson.title)}</a>': lesson.notebook for lesson in book.lessons
    }
    body = f"<h1>Scorecard</h1>\n<p>{lead}</p>\n{summary}\n<h2>Every number and finding</h2>\n"
    return book.page("scorecard", "Scorecard", body + details_html(by_heading))
