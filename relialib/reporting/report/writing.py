"""A study's report: notebooks/report.ipynb, run through papermill, as a self-contained page or a PDF."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from relialib.base.errors import InputError
from relialib.base.files import NOTEBOOKS, naming_failures, require_writable, write_whole
from relialib.base.keys import FIGURES_VARIABLE
from relialib.reporting.html import notebook_html, page
from relialib.reporting.inputs import Inputs
from relialib.reporting.notebooks import has_tag, run_notebook
from relialib.reporting.report.pdf import require_typst, to_pdf

TEMPLATE = NOTEBOOKS / "report.ipynb"
LONGEST_CELL = 24 * 3600  # s; MC-DP on a long profile takes hours
_STYLE = """
.wide { break-inside: avoid; }
h1 { margin: 0 0 0.4em; }
h3 { margin: 0.9em 0 0.2em; }
h3 + p, h3 + ul, h3 + .wide, h3 + .wide table { margin-top: 0; margin-bottom: 0; }
.panels td { padding: 0.5em 0.8em; }
tbody th { font-weight: normal; }
td:last-child { overflow-wrap: anywhere; }
.printed { columns: 2 22em; overflow-wrap: anywhere; }
@media print { h2:first-of-type { break-before: page; } }
@media print { body { font-size: 9.5pt; } .printed { font-size: 8pt; } h2 + p { break-after: avoid; } }
"""


def write_report(
    out: str | Path,
    study: str | Path | None = None,
    *,
    case: str | None = None,
    changes: Mapping[str, Any] | None = None,
    sensitivity: bool = True,
) -> dict[str, Any]:
    """Write the report of a study file or a case with dotted keys changed, and return its `summary`.

    Its name ends in .html or .pdf. The file is replaced only once the new report is complete.
    """
    out, inputs = Path(out), Inputs.of(study, case, changes)
    _require_destination(out)
    _require_inputs(inputs)
    content, summary = (render_pdf if out.suffix.lower() == ".pdf" else render_report)(inputs, sensitivity=sensitivity)
    write_whole(out, content)
    return summary


def render_report(inputs: Inputs, *, sensitivity: bool = True) -> tuple[str, dict[str, Any]]:
    """Return the report's page, and the summary of the very run that it shows."""
    notebook = _run(inputs, sensitivity)
    (summary,) = _carried(notebook, "summary")
    body = f"<style>{_STYLE}</style>\n{notebook_html(notebook, code=False)}"
    return page(f"{summary['name']}: lifetime report", body), summary


def render_pdf(inputs: Inputs, *, sensitivity: bool = True) -> tuple[bytes, dict[str, Any]]:
    """Return the same as `render_report` as a PDF, with its figures at the resolution for print."""
    with tempfile.TemporaryDirectory() as folder:
        notebook = _run(inputs, sensitivity, {FIGURES_VARIABLE: folder})
        (summary,), pictures = _carried(notebook, "summary"), [f"{name}.png" for name in _carried(notebook, "figure")]
        return to_pdf(summary["name"], notebook_html(notebook, code=False), Path(folder), pictures), summary


def _run(inputs: Inputs, sensitivity: bool, environment: Mapping[str, str] | None = None) -> NotebookNode:
    parameters = {"study": inputs.study, "case": inputs.case, "changes": dict(inputs.changes)}
    notebook = run_notebook(
        TEMPLATE, parameters | {"sensitivity": sensitivity}, environment=environment, timeout=LONGEST_CELL
    )
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "template-only")]
    return notebook


def _carried(notebook: NotebookNode, name: str) -> list[Any]:
    """Return what the outputs carry under a name in their metadata."""
    shown = (output.get("metadata", {}) for cell in notebook.cells for output in cell.get("outputs", ()))
    return [own["relialib"][name] for own in shown if name in own.get("relialib", {})]


def _require_inputs(inputs: Inputs) -> None:
    """Refuse before a kernel starts what is quick to check. Only the kernel reads the profile, which may be long."""
    study = inputs.outline()
    for name in study.profile.files:
        with naming_failures(path := Path(name).expanduser(), "read"):
            path.open("rb").close()
    if study.converter:
        study.parts()
    study.lifetime.lifetime_model()


def _require_destination(out: Path) -> None:
    """Refuse now what would fail, or overwrite an input, only after the whole run."""
    with naming_failures(out, "write"):
        if out.suffix.lower() not in (".html", ".htm", ".pdf") or out.is_dir():
            raise InputError(f"A report needs a file name that ends in .html or .pdf, not {out}.")
        if out.suffix.lower() == ".pdf":
            require_typst()
    require_writable(out)
