"""A cell cut into blocks: its headings, paragraphs, formulas, lists, tables, code and pictures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from nbformat import NotebookNode

from relialib.course.cases.scorecard import Finding, Score
from relialib.course.pages.interactive import live_output_html
from relialib.course.pages.lesson import notes_of
from relialib.course.widgets.comparison import brief_scores_html
from relialib.reporting.formatting import table_html
from relialib.reporting.html import code_html, markdown_html

# How each kind of block starts in Markdown. Any other block is a paragraph.
_STARTS = {"heading": r"#+ ", "formula": r"\$\$", "table": r"\|", "list": r"- |\d+\. "}
# What is no block of its own: the fold around an answer, and a caption, which goes with its picture.
_DROPPED = re.compile(r"</?details>|<summary>.*</summary>|^\*Figure \d.*", re.DOTALL)


@dataclass(frozen=True)
class Block:
    """One piece of a cell."""

    kind: str  # heading, paragraph, formula, list, table, code, figure, explorer or printed
    html: str
    text: str = ""  # its Markdown, its code, or a figure's caption

    @property
    def name(self) -> str:
        """What a slide's plan calls it: its kind, or the start of a caption, such as "Figure 3"."""
        label = re.match(r"Figure \d+", self.text)
        return label[0] if label and self.kind == "figure" else self.kind

    def with_rows(self, numbers: Sequence[int]) -> str:
        """Return a table with only some of its rows, or code with only some of its lines. They count from 1."""
        if self.kind == "code":
            lines = self.text.splitlines()
            return code_html("\n".join(lines[number - 1] for number in numbers))
        head, *rows = re.findall(r"<tr.*?</tr>", self.html, re.DOTALL)
        return f"<table>{head}{''.join(rows[number - 1] for number in numbers)}</table>"


def blocks_of(cell: NotebookNode) -> list[Block]:
    """Return a cell's blocks in reading order."""
    if cell.cell_type != "code":
        return _markdown_blocks(cell.source)
    blocks = [Block("code", code_html(cell.source), cell.source)]
    for output in cell.outputs:
        if "text/markdown" in output.get("data", {}):
            blocks += _markdown_blocks(output.data["text/markdown"])
        else:
            blocks.append(_output_block(output))
    return blocks


def _markdown_blocks(markdown: str) -> list[Block]:
    blocks = []
    for text in _DROPPED.sub("", markdown).strip().split("\n\n"):
        kinds = [kind for kind, start in _STARTS.items() if re.match(start, text)]
        if text:
            blocks.append(Block(kinds[0] if kinds else "paragraph", markdown_html(text), text))
    return blocks


def _output_block(output: NotebookNode) -> Block:
    """Return an output as a room can read it. A comparison with a paper loses its remarks."""
    data = output.get("data", {})
    notes = notes_of(output)
    if notes.get("scores"):
        return Block("table", brief_scores_html([Score(**fields) for fields in notes["scores"]]))
    if notes.get("findings"):
        findings = [Finding(**fields) for fields in notes["findings"]]
        rows = [[escape(finding.claim), finding.verdict] for finding in findings]
        return Block("table", table_html(["The paper finds", "Ours"], rows))
    html = live_output_html(output)
    if "explorer" in notes:
        return Block("explorer", html)
    if "image/png" in data:
        caption = data.get("text/plain", "")
        return Block("figure", f'{html}<div class="caption">{markdown_html(caption)}</div>', caption)
    return Block("table" if "text/html" in data else "printed", html)
