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
body { margin-top: 0.6em; }
h1 { margin: 0; font-size: 1.6em; }
h3 { margin: 0.9em 0 0.2em; }
h3 + p, h3 + ul, h3 + .wide, h3 + .wide table { margin-top: 0; margin-bottom: 0; }
.panels td { padding: 0.4em 0.8em; }
/* The first screen is all that comes before the first section. */
body > :not(h1, h2, h2 ~ *) { margin: 0.4em 0; font-size: 0.875em; line-height: 1.35; }
body > h3:not(h2 ~ *) { margin: 0.6em 0 0; font-size: 1em; }
body > h3:not(h2 ~ *) + :is(p, ul, div) { margin: 0.1em 0 0; }
body > .wide:not(h2 ~ *) table { width: 100%; margin: 0; font-size: 1em; }
body > .wide:not(h2 ~ *) table:not(.panels) :is(th, td) { padding: 0.1em 0.8em; }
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
    """Assess a study, and write its report as one self-contained web page or as a PDF.

    The report opens with a title block, the verdict, the B10 life, the weakest part and what to change. Then come the
    losses, temperatures, cycles, damage and sensitivities, and all that is needed to repeat the run. It is made by
    running the notebook `notebooks/report.ipynb` in a kernel of its own.

    Parameters
    ----------
    out : str or Path
        The file to write, whose name ends in .html or .pdf. A PDF needs the extra `relialib[pdf]`. An existing file is
        replaced only once the new report is complete.
    study : str or Path, optional
        A study file.
    case : str, optional
        The name of a shipped case, such as "pv-2l", in place of a study file.
    changes : dict, optional
        New values by the study's dotted keys, such as `{"cooling.scale": 0.8}`.
    sensitivity : bool, optional
        Whether to find the sensitivities and the changes that help most, which takes twenty to thirty more runs.

    Returns
    -------
    dict
        The `summary` of the run that the report shows.

    Raises
    ------
    InputError
        If the study cannot be used or the file cannot be written.

    Examples
    --------
    >>> summary = rl.write_report("report.html", "mine.toml", changes={"cooling.scale": 0.8})  # doctest: +SKIP
    >>> summary["verdict"]  # doctest: +SKIP
    'meets'
    """
    out = Path(out)
    inputs = Inputs.of(study, case, changes)
    _require_destination(out)
    _require_inputs(inputs)
    render = render_pdf if out.suffix.lower() == ".pdf" else render_report
    content, summary = render(inputs, sensitivity=sensitivity)
    write_whole(out, content)
    return summary


def render_report(inputs: Inputs, *, sensitivity: bool = True) -> tuple[str, dict[str, Any]]:
    """Return the report's page, and the summary of the very run that it shows."""
    notebook = _run_template(inputs, sensitivity)
    (summary,) = _from_metadata(notebook, "summary")
    body = f"<style>{_STYLE}</style>\n{notebook_html(notebook, code=False)}"
    return page(f"{summary['name']}: lifetime report", body), summary


def render_pdf(inputs: Inputs, *, sensitivity: bool = True) -> tuple[bytes, dict[str, Any]]:
    """Return the same as `render_report` as a PDF, with its figures at the resolution for print."""
    with tempfile.TemporaryDirectory() as folder:
        notebook = _run_template(inputs, sensitivity, {FIGURES_VARIABLE: folder})
        (summary,) = _from_metadata(notebook, "summary")
        pictures = [f"{name}.png" for name in _from_metadata(notebook, "figure")]
        return to_pdf(summary["name"], notebook_html(notebook, code=False), Path(folder), pictures), summary


def _run_template(inputs: Inputs, sensitivity: bool, environment: Mapping[str, str] | None = None) -> NotebookNode:
    """Return the report's notebook after a run, without the cells that only explain the template."""
    parameters = vars(inputs) | {"changes": dict(inputs.changes), "sensitivity": sensitivity}
    notebook = run_notebook(TEMPLATE, parameters, environment=environment, timeout=LONGEST_CELL)
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "template-only")]
    return notebook


def _from_metadata(notebook: NotebookNode, name: str) -> list[Any]:
    """Return the values that a notebook's outputs hold under a name in their metadata."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    notes = [output.get("metadata", {}).get("relialib", {}) for output in outputs]
    return [note[name] for note in notes if name in note]


def _require_destination(out: Path) -> None:
    """Refuse at once a file name that would fail, or overwrite an input, only after the whole run."""
    with naming_failures(out, "write"):
        if out.suffix.lower() not in (".html", ".htm", ".pdf") or out.is_dir():
            raise InputError(f"A report needs a file name that ends in .html or .pdf, not {out}.")
    if out.suffix.lower() == ".pdf":
        require_typst()
    require_writable(out)


def _require_inputs(inputs: Inputs) -> None:
    """Refuse the two faults that the notebook would not see. It refuses all others as `assess` does.

    It would take a case of its own if nothing is named, and papermill turns a value such as a date into text.
    """
    names_a_source = inputs.study or inputs.case or inputs.changes.get("profile.files")
    if not (names_a_source and _is_literal(inputs.changes)):
        inputs.outline()  # This imports the whole library, which otherwise only the kernel does.


def _is_literal(value: object) -> bool:
    """Return whether a value reaches a notebook's parameter as it is."""
    if isinstance(value, Mapping):
        return all(isinstance(key, str) and _is_literal(item) for key, item in value.items())
    if isinstance(value, list):
        return all(_is_literal(item) for item in value)
    return isinstance(value, str | int | float | None)
