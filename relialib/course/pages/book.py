"""The course as a book: each lesson's page, and the side bar that every page has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from nbformat import NotebookNode

from relialib.course.pages.interactive import answer_html, interactive_page, live_output_html
from relialib.course.pages.lesson import Lesson
from relialib.reporting.html import code_html, is_folded, markdown_html
from relialib.reporting.notebooks import has_tag

GROUPS = {"00": "Foundations", "04": "Five papers, reproduced", "10": "Beyond the papers"}  # by their first notebook
INSTRUCTIONS = (
    "Where a question asks for a number or a word, type it into the field below it, and the page tells you whether you "
    "are right. Where it asks for a function, or names a variable that you need, you will have to open this lesson's "
    "notebook and run it. Try each exercise before you open its solution."
)
# Paragraphs that a page leaves out, as it has its own link to the next lesson, and nothing to run.
_NOTEBOOK_ONLY = re.compile(r"\n\nNext: .*|\n\nTo begin, choose \*\*Run.*?(?=\n\n)", re.DOTALL)


@dataclass(frozen=True)
class Book:
    """The lessons of one run. `links` are further entries of the side bar: their addresses by their words."""

    lessons: Sequence[Lesson]
    links: dict[str, str]

    def groups(self) -> dict[str, list[Lesson]]:
        """Return the lessons under the heading of their part of the course."""
        grouped: dict[str, list[Lesson]] = {}
        for lesson in self.lessons:
            first = max(number for number in GROUPS if number <= lesson.name[:2])
            grouped.setdefault(GROUPS[first], []).append(lesson)
        return grouped

    def page(self, name: str, title: str, body: str, *, scripts: Sequence[str] = ()) -> str:
        """Return a whole page, whose sections are listed under its entry in the side bar."""
        body, sections = _with_anchors(body)

        def entry(words: str, address: str) -> str:
            if address != f"{name}.html":
                return f'<li><a href="{address}">{escape(words)}</a></li>'
            return f'<li><a href="#top" aria-current="page">{escape(words)}</a><ul>{"".join(sections)}</ul></li>'

        lists = ["<ul>", *(entry(words, address) for words, address in self.links.items()), "</ul>"]
        for heading, lessons in self.groups().items():
            entries = [entry(lesson.title, f"{lesson.name}.html") for lesson in lessons]
            lists += [f'<p class="group">{heading}</p><ul>', *entries, "</ul>"]
        frame = (
            '<a class="skip" href="#top">Skip to the text</a>\n<nav class="side" aria-label="The course">'
            '<a class="brand" href="index.html">relialib</a>'
            '<label class="menu"><input type="checkbox" autocomplete="off"> Contents</label>'
            f'<div class="contents">{"".join(lists)}</div></nav>\n<main id="top" role="main">\n{body}\n</main>'
        )
        return interactive_page(title, frame, "book.css", scripts)

    def lesson_page(self, lesson: Lesson) -> str:
        """Return a lesson's page, with its explorers and checks."""
        place = [other.name for other in self.lessons].index(lesson.name)
        turns = ""
        for relation, words, index in (("prev", "Previous", place - 1), ("next", "Next", place + 1)):
            if 0 <= index < len(self.lessons):
                other = self.lessons[index]
                turns += f'<a rel="{relation}" href="{other.name}.html"><small>{words}</small>{escape(other.title)}</a>'
        tools = (
            f'<p class="tools"><a href="slides/{lesson.name}.html">Slides</a>'
            '<label><input type="checkbox" id="all-code"> Show all code</label></p>'
        )
        cells = "\n".join(_cell_html(cell, lesson) for cell in lesson.notebook.cells)
        body = f'{tools}\n{cells}\n<nav class="turn" aria-label="Previous and next">{turns}</nav>'
        return self.page(lesson.name, lesson.title, body, scripts=["interactive.js", "book.js"])


def _cell_html(cell: NotebookNode, lesson: Lesson) -> str:
    """Return a cell as the page shows it. An exercise gets a field for its answer, or the function to complete."""
    if cell.cell_type == "markdown":
        return markdown_html(INSTRUCTIONS if has_tag(cell, "instructions") else _NOTEBOOK_ONLY.sub("", cell.source))
    if has_tag(cell, "exercise"):
        if check := lesson.checks.get(cell.id):
            return answer_html(check)
        return code_html(cell.source.partition("\n\n\nanswer = ")[0]) if cell.source.startswith("def ") else ""
    code = code_html(cell.source)
    outputs = map(live_output_html, cell.outputs)
    return "\n".join([f'<div class="plumbing">{code}</div>' if is_folded(cell) else code, *outputs])


def _with_anchors(body: str) -> tuple[str, list[str]]:
    """Return the body with an id on each heading, and a side bar's entry for each."""
    entries: list[str] = []
    taken = {"top", "all-code"}

    def anchored(heading: re.Match[str]) -> str:
        level, content = heading.groups()
        words = re.sub(r"<[^>]+>", "", content)  # without tags
        letters = re.sub(r"&\w+;|&#\w+;|'", "", words).lower()  # without entities and apostrophes
        anchor = "-".join(re.findall(r"[a-z0-9]+", letters))
        while anchor in taken:
            anchor += "-again"
        taken.add(anchor)
        entries.append(f'<li class="level-{level}"><a href="#{anchor}">{words}</a></li>')
        return f'<h{level} id="{anchor}">{content}</h{level}>'

    return re.sub(r'<h([23])(?: id="[^"]*")?>(.*?)</h\1>', anchored, body), entries
