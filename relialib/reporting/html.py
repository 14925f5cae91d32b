"""Self-contained web pages: formulas become MathML, pictures and fonts are embedded, and nothing is loaded."""

import base64
import hashlib
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

from latex2mathml.converter import convert
from nbconvert.filters.ansi import strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from relialib.base.files import read_text
from relialib.reporting.notebooks import has_tag

HERE = Path(__file__).parent


def page(title: str, body: str, *, styles: Sequence[str] = (), scripts: Sequence[str] = (), folder: Path = HERE) -> str:
    """Return a whole page around some HTML, with the style sheets and scripts that are named among a folder's files.

    The page's security policy lets it load nothing, and run no script but those.
    """
    sheets = [read_text(HERE / "page.css"), *(read_text(folder / name) for name in styles)]
    sheets.append(HtmlFormatter().get_style_defs(".highlight"))
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    if "<math" in body:
        from relialib.reporting.math_font import math_font_css  # fontTools is slow to import.

        sheets.append(math_font_css())
        policy += "; font-src data:"
    if script := "\n".join(read_text(folder / name) for name in scripts):
        digest = hashlib.sha256(script.encode()).digest()
        policy += f"; script-src 'sha256-{base64.b64encode(digest).decode()}'"
        body += f"\n<script>{script}</script>"
    style = "\n".join(sheets)
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f"<title>{escape(title)}</title>\n<style>\n{style}\n</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def notebook_html(notebook: NotebookNode, *, code: bool = True) -> str:
    """Return the cells of a notebook that has run, with or without their code, and with nothing that needs a script."""
    pieces = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            pieces.append(markdown_html(cell.source))
        elif cell.cell_type == "code" and not has_tag(cell, "exercise"):
            if code and not is_folded(cell):
                pieces.append(code_html(cell.source))
            pieces += [output_html(output) for output in cell.outputs]
    return "\n".join(pieces)


def is_folded(cell: NotebookNode) -> bool:
    """Return whether JupyterLab folds a cell's code away, as it does imports and drawing."""
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def code_html(source: str) -> str:
    """Return Python code with its syntax in colour."""
    return highlight(source, PythonLexer(), HtmlFormatter())


def output_html(output: NotebookNode) -> str:
    """Return one output of a cell."""
    data = output.get("data", {})
    text = strip_ansi(data.get("text/plain", output.get("text", "")))
    if settings := output.get("metadata", {}).get("relialib", {}).get("explorer"):
        caption = f"<b>{escape(text)}</b><br>A still of the notebook's explorer, at {escape(settings)}."
        picture = image_html(data["image/png"], text)
        return f'<figure class="explorer">{picture}<figcaption>{caption}</figcaption></figure>'
    if "image/png" in data:
        return figure_html(output)
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return markdown_html(data["text/markdown"])
    return f'<pre class="printed">{escape(text)}</pre>'


def figure_html(output: NotebookNode) -> str:
    """Return an output's picture. A screen reader gets its caption, and what its axes hold."""
    notes = output.metadata.get("relialib", {})
    words = f"{output.data.get('text/plain', '').replace('$', '')} {notes.get('description', '')}".strip()
    anchor = f' id="{escape(notes["figure"])}"' if "figure" in notes else ""
    return f"<figure{anchor}>{image_html(output.data['image/png'], words)}</figure>"


def image_html(png: str, words: str) -> str:
    """Return an embedded picture, given in base64, with the words that stand for it."""
    return f'<img src="data:image/png;base64,{png.strip()}" alt="{escape(words)}">'


def markdown_html(markdown: str, *, raw_html: bool = True) -> str:
    """Return Markdown as HTML, with a notebook's links to others and to the manual turned into links to pages."""
    renderer = _OfflineRenderer(escape=not raw_html, exclude_anchor_links=True)
    return str(MarkdownWithMath(renderer=renderer).render(markdown))


def without_local_links(html: str) -> str:
    """Return HTML in which a link to another file is only its words, for a page that is passed on alone."""
    return re.sub(r'<a href="(?!https?:)[^>]*>(.*?)</a>', r"\1", html, flags=re.DOTALL)


def anchor_of(heading: str) -> str:
    """Return the id of a heading, given as plain text, by the rule that GitHub and the manual's links follow."""
    return re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")


def mathml(tex: str, display: str) -> str:
    """Return TeX as MathML, with a `display` of "inline" or "block"."""
    # TeX leaves a gap between a function's name and its argument. Browsers do not, so a thin space is put there.
    spaced = re.sub(r"(\\(?:ln|exp|sin|cos))(?= +[A-Za-z0-9\\]|\\[a-z]{3})", r"\1\\,", tex)
    return convert(spaced, display=display)


class _OfflineRenderer(IPythonRenderer):
    """Renders formulas as MathML, which needs no script, and links to notebooks and the manual as links to pages."""

    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        # Formulas that stand side by side may part on a narrow screen, unless a bracket spans them.
        parts = body.split(r"\qquad")
        if any(part.count("{") != part.count("}") or part.count(r"\left") != part.count(r"\right") for part in parts):
            parts = [body]
        return f'<span class="formula">{"".join(mathml(part, "block") for part in parts)}</span>'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        url = re.sub(r"^(\d\d_\w+)\.ipynb", r"\1.html", url)
        url = re.sub(r"^\.\./([\w/-]+)\.md", r"\1.html", url)  # The lessons' pages lie at the top of the site.
        return super().link(text, url, title)
