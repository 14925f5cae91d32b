"""A lesson as slides. Of the prose, each section's opening and what is in bold get one; the rest becomes notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from nbformat import NotebookNode

from relialib.course.cases.scorecard import Finding
from relialib.course.pages.interactive import live_output_html
from relialib.course.pages.lesson import Lesson, notes_of
from relialib.reporting.html import code_html, is_folded, markdown_html, page
from relialib.reporting.notebooks import has_tag

LEFT_OUT = ("Exercises", "References", "The map")  # sections that are for reading alone
MOST_WORDS = 70  # of prose on a slide
MOST_ROWS = 7  # of a table


@dataclass
class Slide:
    """One idea, under the heading of its section."""

    heading: str
    kind: str
    html: str
    notes: list[str] = field(default_factory=list)


class Deck:
    """Collects the slides of a lesson, cell by cell."""

    def __init__(self, lesson: Lesson) -> None:
        self._heading, self._skipping, self._section_opens = lesson.title, False, False
        self._lead = ""  # the paragraph that a formula would continue
        opening = f"<h1>{escape(lesson.title)}</h1>{markdown_html(lesson.question)}"
        self.slides = [Slide("", "title", opening)]
        first, *cells = lesson.notebook.cells
        story, _, goals = first.source.partition("\n\n")[2].partition("**You will learn** to\n\n")
        self.slides[0].notes.append(markdown_html(story))
        if goals:
            self.slides.append(Slide("You will learn to", "text", markdown_html(goals.partition("\n\n")[0])))
        for cell in cells:
            if cell.cell_type == "markdown":
                for block in cell.source.split("\n\n"):
                    self._add_markdown(block)
            elif not self._skipping and not has_tag(cell, "parameters", "injected-parameters"):
                self._add_code(cell)

    def _add(self, kind: str, html: str, heading: str = "") -> None:
        self.slides.append(Slide(heading or self._heading, kind, html))
        self._lead, self._section_opens = "", False

    def _add_markdown(self, block: str) -> None:
        block = re.sub(r"(?<=\d) (?=%|°C)", "\N{NO-BREAK SPACE}", block)
        if heading := re.fullmatch(r"(#{2,3}) (.+)", block):
            self._heading, self._lead, self._section_opens = heading[2], "", True
            self._skipping = heading[2] in LEFT_OUT if heading[1] == "##" else self._skipping
        elif self._skipping:
            pass
        elif block.startswith("**Predict"):
            self._add("predict", markdown_html(block), "A question for you")
        elif block.startswith("$$"):
            self._add_formula(block)
        elif block.startswith("|"):
            self._add_table(markdown_html(block))
        elif re.match(r"- |\d+\. ", block):
            self._add_list(block)
        else:
            self._add_paragraph(block)

    def _add_formula(self, block: str) -> None:
        lead, last = _last_sentences(self._lead), self.slides[-1]
        if lead and last.html == markdown_html(lead):  # That slide would only say the same again.
            self.slides.pop()
        self._add("formula", markdown_html(f"{lead}\n\n{block}"))

    def _add_paragraph(self, block: str) -> None:
        last = self.slides[-1]
        # The paragraph after a formula names its symbols, so it joins that slide.
        if last.kind == "formula" and not last.notes and "$" in block and _words(block) <= MOST_WORDS / 2:
            last.html += markdown_html(block)
            last.notes.append("")
            return
        if "**" in block or (self._section_opens and _words(block) > MOST_WORDS / 3):
            self._add("text", markdown_html(_around_bold(block)))
        self.slides[-1].notes.append(markdown_html(block))
        self._lead = block

    def _add_list(self, block: str) -> None:
        items = re.split(r"\n(?=- |\d+\. )", block)
        for group in [[item] for item in items] if self._heading == "Takeaways" else _in_groups(items):
            self._add("text", markdown_html("\n".join(group)))

    def _add_table(self, html: str) -> None:
        head, *rows = re.findall(r"<tr.*?</tr>", html, re.DOTALL)
        parts = -(-len(rows) // MOST_ROWS)
        size = -(-len(rows) // parts)
        for first in range(0, len(rows), size):
            self._add("table", f"<table>{head}{''.join(rows[first : first + size])}</table>")

    def _add_code(self, cell: NotebookNode) -> None:
        if not is_folded(cell) and "def " in cell.source:  # A function is a method; the rest only calls the library.
            self._add("code", code_html(cell.source))
        for output in cell.outputs:
            self._add_output(output)

    def _add_output(self, output: NotebookNode) -> None:
        data, notes = output.get("data", {}), notes_of(output)
        if "image/png" in data:
            self._add("explore" if "explorer" in notes else "figure", live_output_html(output))
        elif "text/markdown" in data:
            self._add_said(data["text/markdown"])
        elif findings := [Finding(**row) for row in notes.get("findings", ())]:
            self._add_list("\n".join(f"- {own.claim} **Ours {own.verdict}.**" for own in findings))
        elif "text/html" in data and not notes:  # The table of published numbers is too fine for a room.
            self._add_table(data["text/html"])
        elif output.output_type == "stream":
            self._add("code", live_output_html(output))

    def _add_said(self, text: str) -> None:
        if text.startswith("<details>"):
            for paragraph in text.split("\n\n")[1:-1]:
                self._add("reveal", markdown_html(paragraph), "The answer")
        elif text.startswith("*Figure "):
            self.slides[-1].html += f'<div class="caption">{markdown_html(text[1:-1])}</div>'
        else:
            for block in text.split("\n\n"):
                self._add_markdown(block)


def _words(text: str) -> int:
    return len(re.sub(r"\$[^$]+\$", "x", text).split())


def _sentences(paragraph: str) -> list[str]:
    """Return a paragraph's sentences, without parting anything in bold or in brackets."""
    sentences = [""]
    for piece in re.split(r"(?:(?<=[.?!])|(?<=[.?!]\*\*)|(?<=\.\)))\s+(?=[A-Z*$(`\[])", paragraph):
        unfinished = sentences[-1].count("**") % 2 or sentences[-1].count("(") > sentences[-1].count(")")
        sentences[-1:] = [f"{sentences[-1]} {piece}"] if unfinished else [sentences[-1], piece]
    return sentences[1:]


def _last_sentences(paragraph: str) -> str:
    """Return as much of a paragraph's end as leaves room for a formula."""
    sentences = _sentences(paragraph)
    while len(sentences) > 1 and _words(" ".join(sentences)) > MOST_WORDS * 2 / 3:
        del sentences[0]
    return " ".join(sentences)


def _around_bold(paragraph: str) -> str:
    """Return a paragraph, shortened from its end and then from its start, but never by a sentence in bold."""
    sentences = _sentences(paragraph)
    for end in (-1, 0):
        while _words(" ".join(sentences)) > MOST_WORDS and "**" not in sentences[end]:
            del sentences[end]
    return " ".join(sentences)


def _in_groups(items: list[str]) -> Iterator[list[str]]:
    group: list[str] = []
    for item in items:
        if group and _words(" ".join([*group, item])) > MOST_WORDS:
            yield group
            group = []
        group.append(item)
    yield group


def slides_page(lesson: Lesson) -> str:
    """Return a lesson's deck, for the folder `slides/` beside the pages."""
    slides = Deck(lesson).slides
    sections = [
        f'<section class="slide {slide.kind}" id="slide-{number}">'
        + f"<h2>{escape(slide.heading)}</h2>" * bool(slide.heading)
        + f'<div class="content">{slide.html}</div><aside class="notes">{"".join(slide.notes)}</aside>'
        + f'<footer><a href="{lesson.name}.html">{escape(lesson.title)}</a> {number} / {len(slides)}</footer></section>'
        for number, slide in enumerate(slides, 1)
    ]
    keys = '<p class="keys">The arrow keys turn the slides, and N shows the notes.</p><footer>'
    body = "\n".join(sections).replace("<footer>", keys, 1)
    body = re.sub(r'href="(\d\d_\w+\.html)', r'href="../\1', body)
    return page(
        f"{lesson.title}: slides",
        body,
        styles=["interactive.css", "slides.css"],
        scripts=["interactive.js", "slides.js"],
        folder=Path(__file__).parent,
    )
