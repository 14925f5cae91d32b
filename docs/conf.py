"""Sphinx's settings for the site. `python run.py docs` gathers the sources and builds it."""

from typing import Any

from docutils import nodes
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import relialib
from relialib.reporting.html import mathml

project, release = "relialib", relialib.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "code"
autodoc_typehints = "none"  # Sphinx would spell out ArrayLike over many lines. The docstrings give the units.
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_inherit_docstrings = False
napoleon_google_docstring = False
napoleon_use_ivar = True  # A list of attributes, and no second entry for each field.
napoleon_use_rtype = False

html_theme, html_title = "sphinx_book_theme", "relialib"
html_theme_options = {"use_download_button": False, "use_fullscreen_button": False, "navbar_persistent": []}
html_math_renderer = "mathml"  # MathJax would come from the network.
html_static_path, html_css_files = ["static"], ["math.css"]
html_copy_source = html_show_copyright = False


def _write_formula(writer: Any, node: nodes.Element) -> None:
    writer.body.append(mathml(node.astext(), "inline" if isinstance(node, nodes.math) else "block"))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.add_html_math_renderer("mathml", (_write_formula, None), (_write_formula, None))
