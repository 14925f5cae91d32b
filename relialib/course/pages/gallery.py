"""gallery.html: the papers' figures as the course redraws them, each with its PDF and its data."""

import re
from dataclasses import dataclass
from html import escape

from nbformat import NotebookNode

from relialib.course.cases.scorecard import PAPERS
from relialib.course.pages.book import Book
from relialib.course.pages.lesson import Lesson, notes_of
from relialib.reporting.html import figure_html, markdown_html

OPENING = (
    "Every figure here was computed by the course, and none is copied from a paper. Where a paper does not print its "
    "inputs we use stand-ins, so the same figure need not show the same numbers. One marked *after* differs in its "
    "layout too.\n\n"
    "A data file has a row for each point that is drawn, with its panel, its series and the labels of both axes. A "
    "long series is drawn as the band between its extremes, and its file holds that band's outline."
)
_CAPTION = re.compile(r"Figure (\d+) \((after )?([^,]+), ([^)]+)\)\. (.*)", re.DOTALL)


@dataclass(frozen=True)
class Exhibit:
    """A figure whose caption names a place in a paper."""

    lesson: Lesson
    output: NotebookNode
    number: str  # in the lesson
    after: bool
    paper: str
    where: str  # such as "Figs. 14 to 16"
    caption: str

    @property
    def order(self) -> tuple[bool, int, str]:
        """Figures by their first number, and then tables and sections."""
        first = re.search(r"\d+", self.where)
        return not first, int(first[0]) if first else 0, self.where


def exhibits(book: Book) -> dict[str, list[Exhibit]]:
    """Return the papers' figures by paper, in the paper's order."""
    found = [
        Exhibit(lesson, output, parts[1], bool(parts[2]), parts[3], parts[4], parts[5])
        for lesson in book.lessons
        for output in lesson.figures
        if (parts := _CAPTION.match(output.data["text/plain"]))
    ]
    firsts = {(own.paper, own.where): own for own in reversed(found)}.values()  # Two lessons may show the same one.
    by_paper = {paper: [own for own in firsts if own.paper == paper] for paper in PAPERS.values()}
    return {paper: sorted(own, key=lambda exhibit: exhibit.order) for paper, own in by_paper.items() if own}


def gallery(book: Book) -> str:
    """Return the gallery's page."""
    pieces, papers = ["<h1>The papers' figures</h1>", markdown_html(OPENING)], exhibits(book)
    for paper, own in papers.items():
        pieces += [f'<h2>{escape(paper)}</h2><div class="gallery">', *map(_exhibit_html, own), "</div>"]
    pieces += ["<p>None of the notebooks of this run redraws a paper's figure.</p>"] * (not papers)
    return book.page("gallery", "The papers' figures", "\n".join(['<div class="front">', *pieces, "</div>"]))


def _exhibit_html(exhibit: Exhibit) -> str:
    notes, lesson = notes_of(exhibit.output), exhibit.lesson
    kinds = {"pdf": "PDF", "png": "PNG", **({"csv": "Data as CSV"} if notes["data"] else {})}
    links = [f'<a href="figures/{notes["figure"]}.{kind}">{words}</a>' for kind, words in kinds.items()]
    links.append(
        f'<a href="{lesson.name}.html#{notes["figure"]}">Figure {exhibit.number} of lesson {lesson.name[:2]}</a>'
    )
    return (
        f"<section><b>{'after ' * exhibit.after}{escape(exhibit.where)}</b>{figure_html(exhibit.output)}"
        f'{markdown_html(exhibit.caption)}<p class="files">{" ".join(links)}</p></section>'
    )
