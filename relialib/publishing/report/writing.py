"""A study's report: notebooks/report.ipynb, run through papermill, as one self-contained page without code."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from relialib.base.errors import InputError
from relialib.base.files import NOTEBOOKS, naming_failures, write_whole
from relialib.publishing.inputs import Inputs
from relialib.publishing.notebooks import run_notebook
from relialib.publishing.pages.html import notebook_html, page

TEMPLATE = NOTEBOOKS / "report.ipynb"
LONGEST_CELL = 24 * 3600  # s; MC-DP on a long profile takes hours
_STYLE = """
.wide { break-inside: avoid; }
tbody th { font-weight: normal; }
td:last-child { overflow-wrap: anywhere; }
.printed { columns: 2 22em; overflow-wrap: anywhere; }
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

    The file is replaced only once the new report is complete.
    """
    out, inputs = Path(out), Inputs.of(study, case, changes)
    _require_destination(out)
    if (checked := inputs.resolve()[0]).converter:
        checked.parts()  # A fault in a device file also shows before a kernel starts.
    html, summary = render_report(inputs, sensitivity=sensitivity)
    write_whole(out, html)
    return summary


def render_report(inputs: Inputs, *, sensitivity: bool = True) -> tuple[str, dict[str, Any]]:
    """Return the report's page, and the summary of the very run that it shows."""
    parameters = {"study": inputs.study, "case": inputs.case, "changes": dict(inputs.changes)}
    notebook = run_notebook(TEMPLATE, parameters | {"sensitivity": sensitivity}, timeout=LONGEST_CELL)
    notebook.cells = [cell for cell in notebook.cells if "template-only" not in cell.metadata.get("tags", ())]
    shown = (output.get("metadata", {}) for cell in notebook.cells for output in cell.get("outputs", ()))
    summary = next(own["relialib"]["summary"] for own in shown if "summary" in own.get("relialib", {}))
    body = f"<style>{_STYLE}</style>\n{notebook_html(notebook, code=False)}"
    return page(f"{summary['name']}: lifetime report", body), summary


def _require_destination(out: Path) -> None:
    """Refuse now what would fail, or overwrite an input, only after the whole run."""
    with naming_failures(out, "write"):
        if out.suffix.lower() not in (".html", ".htm") or out.is_dir():
            raise InputError(f"A report is one web page, so it needs a file name that ends in .html, not {out}.")
        folder = next(parent for parent in out.absolute().parents if parent.exists())
        probe = folder / f".{out.name}.{os.getpid()}.tmp"
        probe.touch()
        probe.unlink()
