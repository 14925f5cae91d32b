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
# Such as "Figure 2 (after Song 2025, Figs. 9 and 11). The caption."
_CAPTION = re.compile(r"Figure (\d+) \((after )?([^,]+), ([^)]+)\)\. (.*)", re.DOTALL)


@dataclass(frozen=True)
class Exhibit:
    """A figure whose caption names a place in a paper."""

    lesson: Lesson
    output: NotebookNode
    number: str  # in the lesson
    after: bool  # whether its layout differs from the paper's
    paper: str
    where: str  # such as "Figs. 14 to 16"
    caption: str

    @property
    def order(self) -> tuple[bool, int, str]:
        """A key that sorts by the first number in `where`, and puts places without one last."""
        number = re.search(r"\d+", self.where)
        return (False, int(number[0]), self.where) if number else (True, 0, self.where)


def gallery(book: Book) -> str:
    """Return the gallery's page."""
    pieces = []
    for paper, figures in exhibits(book).items():
        pieces += [f'<h2>{escape(paper)}</h2><div class="gallery">', *map(_exhibit_html, figures), "</div>"]
    content = "\n".join(pieces) or "<p>None of the notebooks of this run redraws a paper's figure.</p>"
    body = f'<div class="front">\n<h1>The papers\' figures</h1>\n{markdown_html(OPENING)}\n{content}\n</div>'
    return book.page("gallery", "The papers' figures", body)


def exhibits(book: Book) -> dict[str, list[Exhibit]]:
    """Return the papers' figures by paper, in the paper's order. If two lessons show one, the first counts."""
    by_place: dict[tuple[str, str], Exhibit] = {}
    for lesson in book.lessons:
        for output in lesson.figures:
            if match := _CAPTION.match(output.data["text/plain"]):
                number, after, paper, where, caption = match.groups()
                by_place.setdefault((paper, where), Exhibit(lesson, output, number, bool(after), paper, where, caption))
    in_order = sorted(by_place.values(), key=lambda exhibit: exhibit.order)
    by_paper = {paper: [exhibit for exhibit in in_order if exhibit.paper == paper] for paper in PAPERS.values()}
    return {paper: figures for paper, figures in by_paper.items() if figures}


def _exhibit_html(exhibit: Exhibit) -> str:
    notes = notes_of(exhibit.output)
    name = notes["figure"]
    links = f'<a href="figures/{name}.pdf">PDF</a> <a href="figures/{name}.png">PNG</a>'
    if notes["data"]:
        links += f' <a href="figures/{name}.csv">Data as CSV</a>'
    lesson = exhibit.lesson.name
    links += f' <a href="{lesson}.html#{name}">Figure {exhibit.number} of lesson {lesson[:2]}</a>'
    title = f"after {exhibit.where}" if exhibit.after else exhibit.where
    figure = figure_html(exhibit.output) + markdown_html(exhibit.caption)
    return f'<section><b>{escape(title)}</b>{figure}<p class="files">{links}</p></section>'
