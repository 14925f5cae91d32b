"""A lesson as slides. Of the prose, each section's opening and what is in bold get one; the rest becomes notes."""

import math
import re
from dataclasses import dataclass, field
from html import escape

from nbformat import NotebookNode

from relialib.course.cases.scorecard import Finding
from relialib.course.pages.interactive import interactive_page, live_output_html
from relialib.course.pages.lesson import Lesson, notes_of
from relialib.reporting.html import code_html, is_folded, markdown_html
from relialib.reporting.notebooks import has_tag

LEFT_OUT = ("Exercises", "References", "The map")  # sections that are for reading alone
MOST_WORDS = 70  # of prose on a slide
MOST_ROWS = 7  # of a table
_LIST_ITEM = r"- |\d+\. "  # how one starts in Markdown
# The space after a full stop, which may be followed by the end of bold or of a bracket, and before a new sentence.
_SENTENCE_BREAK = re.compile(r"(?:(?<=[.?!])|(?<=[.?!]\*\*)|(?<=\.\)))\s+(?=[A-Z*$(`\[])")


def slides_page(lesson: Lesson) -> str:
    """Return a lesson's deck, for the folder `slides/` beside the pages."""
    slides = Deck(lesson).slides
    sections = []
    for number, slide in enumerate(slides, 1):
        heading = f"<h2>{escape(slide.heading)}</h2>" if slide.heading else ""
        content = f'{heading}<div class="content">{slide.html}</div><aside class="notes">{"".join(slide.notes)}</aside>'
        keys = '<p class="keys">The arrow keys turn the slides, and N shows the notes.</p>' if number == 1 else ""
        foot = f'<footer><a href="{lesson.name}.html">{escape(lesson.title)}</a> {number} / {len(slides)}</footer>'
        sections.append(f'<section class="slide {slide.kind}" id="slide-{number}">{content}{keys}{foot}</section>')
    body = re.sub(r'href="(\d\d_\w+\.html)', r'href="../\1', "\n".join(sections))  # The lessons are one folder up.
    return interactive_page(f"{lesson.title}: slides", body, "slides.css", ["interactive.js", "slides.js"])


@dataclass
class Slide:
    """One idea, under the heading of its section."""

    heading: str
    kind: str  # its class in slides.css
    html: str
    notes: list[str] = field(default_factory=list)


class Deck:
    """Collects the slides of a lesson, cell by cell."""

    def __init__(self, lesson: Lesson) -> None:
        self._heading = lesson.title
        self._skipping = False  # whether this section is left out
        self._section_opens = False  # whether this section has no slide yet
        self._lead = ""  # the paragraph that a formula would continue
        first, *cells = lesson.notebook.cells
        _, _, opening = first.source.partition("\n\n")
        story, _, goals = opening.partition("**You will learn** to\n\n")
        title = f"<h1>{escape(lesson.title)}</h1>{markdown_html(lesson.question)}"
        self.slides = [Slide("", "title", title, notes=[markdown_html(story)])]
        if goals:
            self.slides.append(Slide("You will learn to", "text", markdown_html(goals.partition("\n\n")[0])))
        for cell in cells:
            if cell.cell_type == "markdown":
                self._add_markdown(cell.source)
            elif not self._skipping and not has_tag(cell, "parameters", "injected-parameters"):
                self._add_code(cell)

    def _add(self, kind: str, html: str, heading: str = "") -> None:
        self.slides.append(Slide(heading or self._heading, kind, html))
        self._lead = ""
        self._section_opens = False

    def _add_markdown(self, text: str) -> None:
        """Add each block of a text, by its kind."""
        unbreakable_units = re.sub(r"(?<=\d) (?=%|°C)", "\N{NO-BREAK SPACE}", text)
        for block in unbreakable_units.split("\n\n"):
            if heading := re.fullmatch(r"(?P<level>#{2,3}) (?P<words>.+)", block):
                self._heading = heading["words"]
                self._lead = ""
                self._section_opens = True
                if heading["level"] == "##":
                    self._skipping = self._heading in LEFT_OUT
            elif self._skipping:
                continue
            elif block.startswith("**Predict"):
                self._add("predict", markdown_html(block), "A question for you")
            elif block.startswith("$$"):
                self._add_formula(block)
            elif block.startswith("|"):
                self._add_table(markdown_html(block))
            elif re.match(_LIST_ITEM, block):
                self._add_list(block)
            else:
                self._add_paragraph(block)

    def _add_formula(self, block: str) -> None:
        """Add a formula, with the sentences that lead up to it."""
        lead = _last_sentences(self._lead)
        if lead and self.slides[-1].html == markdown_html(lead):  # That slide would only say the same again.
            self.slides.pop()
        self._add("formula", markdown_html(f"{lead}\n\n{block}"))

    def _add_paragraph(self, block: str) -> None:
        last = self.slides[-1]
        # The paragraph after a formula names its symbols, so it joins that slide.
        if last.kind == "formula" and not last.notes and "$" in block and _words(block) <= MOST_WORDS / 2:
            last.html += markdown_html(block)
            last.notes.append("")  # With a note, it takes no second paragraph.
            return
        if "**" in block or (self._section_opens and _words(block) > MOST_WORDS / 3):
            self._add("text", markdown_html(_around_bold(block)))
        self.slides[-1].notes.append(markdown_html(block))
        self._lead = block

    def _add_list(self, block: str) -> None:
        """Add a list, on as many slides as it needs. Each takeaway gets a slide to itself."""
        most_words = 0 if self._heading == "Takeaways" else MOST_WORDS
        text, *items = re.split(rf"\n(?={_LIST_ITEM})", block)
        for item in items:
            if _words(f"{text} {item}") > most_words:
                self._add("text", markdown_html(text))
                text = item
            else:
                text += f"\n{item}"
        self._add("text", markdown_html(text))

    def _add_table(self, html: str) -> None:
        """Add a table, shared evenly among as many slides as it needs."""
        head, *rows = re.findall(r"<tr.*?</tr>", html, re.DOTALL)
        slides = math.ceil(len(rows) / MOST_ROWS)
        size = math.ceil(len(rows) / slides)
        for first in range(0, len(rows), size):
            self._add("table", f"<table>{head}{''.join(rows[first : first + size])}</table>")

    def _add_code(self, cell: NotebookNode) -> None:
        if not is_folded(cell) and "def " in cell.source:  # A function is a method; the rest only calls the library.
            self._add("code", code_html(cell.source))
        for output in cell.outputs:
            self._add_output(output)

    def _add_output(self, output: NotebookNode) -> None:
        data = output.get("data", {})
        notes = notes_of(output)
        if "image/png" in data:
            self._add("explore" if "explorer" in notes else "figure", live_output_html(output))
        elif "text/markdown" in data:
            self._add_markdown_output(data["text/markdown"])
        elif notes.get("findings"):
            findings = [Finding(**fields) for fields in notes["findings"]]
            self._add_list("\n".join(f"- {finding.claim} **Ours {finding.verdict}.**" for finding in findings))
        elif "text/html" in data and not notes:  # The table of published numbers is too fine for a room.
            self._add_table(data["text/html"])
        elif output.output_type == "stream":
            self._add("code", live_output_html(output))

    def _add_markdown_output(self, text: str) -> None:
        """Add what a cell wrote: the answer to a prediction, a figure's caption, or prose."""
        if text.startswith("<details>"):
            for paragraph in text.split("\n\n")[1:-1]:
                self._add("reveal", markdown_html(paragraph), "The answer")
        elif text.startswith("*Figure "):
            self.slides[-1].html += f'<div class="caption">{markdown_html(text[1:-1])}</div>'
        else:
            self._add_markdown(text)


def _words(text: str) -> int:
    """Return the number of words, with each formula as one."""
    return len(re.sub(r"\$[^$]+\$", "x", text).split())


def _sentences(paragraph: str) -> list[str]:
    """Return a paragraph's sentences, without parting anything in bold or in brackets."""
    first, *pieces = _SENTENCE_BREAK.split(paragraph)
    sentences = [first]
    for piece in pieces:
        last = sentences[-1]
        if last.count("**") % 2 == 1 or last.count("(") > last.count(")"):
            sentences[-1] += f" {piece}"
        else:
            sentences.append(piece)
    return sentences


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
