"""Running a notebook through papermill, with its parameters checked before a kernel starts.

Jupyter's packages take seconds to import, so each is imported by the function that uses it.
"""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relialib.base.errors import InputError, RunError, require_choice
from relialib.base.files import NOTEBOOKS
from relialib.base.keys import WIDGET_VIEW
from relialib.reporting.injected import literals_in

if TYPE_CHECKING:
    from nbformat import NotebookNode

KERNEL_SPEC = {"display_name": "Python 3", "language": "python", "name": "python3"}  # for a notebook's metadata
KERNEL_FLAGS = ("--log-level=CRITICAL", "--InteractiveShellApp.ignore_cwd=True")
# The kernel then ends without searching all that the libraries hold for garbage, which takes a second.
QUICK_EXIT = "--InteractiveShellApp.code_to_run=import atexit, gc; atexit.register(gc.freeze)"
# Each rerun needs the same large arrays again. Linux's C library would return their memory to the system in between.
KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 * 2**20), "MALLOC_TRIM_THRESHOLD_": str(256 * 2**20)}


def run_notebook(
    path: Path,
    parameters: Mapping[str, Any] | None = None,
    *,
    environment: Mapping[str, str] | None = None,
    timeout: int | None = 1800,
    appended: Sequence[str] = (),
) -> NotebookNode:
    """Run a notebook in a new kernel of this very Python.

    Parameters
    ----------
    path : Path
        The notebook's file, which is not changed.
    parameters : dict, optional
        New values for the names in its cell tagged `parameters`.
    environment : dict, optional
        Further environment variables for the kernel.
    timeout : int or None, optional
        The longest that one cell may take [s].
    appended : sequence of str, optional
        The code of further cells, to run after the last.

    Returns
    -------
    NotebookNode
        The notebook with its outputs, and without its live widgets.
    """
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient.exceptions import CellTimeoutError, DeadKernelError
    from nbformat.v4 import new_code_cell

    from relialib.reporting.processes import SAFE_PATH

    stored = read_notebook(path)
    check_parameters(stored, parameters or {})
    stored.cells += [new_code_cell(code) for code in appended]

    class ThisPythonKernel(AsyncKernelManager):
        """Ignores installed kernels, of which "python3" may be another environment's."""

        def __init__(self, **options: Any) -> None:
            super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
            if self.kernel_spec:
                self.kernel_spec.env = {"RELIALIB_PROGRESS": "0", SAFE_PATH: "1"}
                self.kernel_spec.env |= {**KEEP_FREED_MEMORY, **(environment or {})}
                self.kernel_spec.argv = [*self.kernel_spec.argv, *KERNEL_FLAGS, QUICK_EXIT]

    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        notebook: NotebookNode = papermill.execute_notebook(
            stored,
            output_path=None,
            parameters=dict(parameters or {}),
            kernel_name="python3",
            kernel_manager_class=ThisPythonKernel,
            progress_bar=False,
            start_timeout=180,
            execution_timeout=timeout,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == "InputError":
            raise InputError(error.evalue) from None
        raise RunError(f"{path.name} failed in cell {error.exec_count}: {error.ename}: {error.evalue}") from error
    except (CellTimeoutError, DeadKernelError) as error:
        raise RunError(f"{path.name} did not finish: {str(error).splitlines()[0]}") from error
    if any(cell.cell_type == "code" and cell.source and not cell.execution_count for cell in notebook.cells):
        raise KeyboardInterrupt  # papermill swallows Ctrl-C, and returns the cells that had run.
    drop_widgets(notebook)
    return notebook


def course_notebooks(only: Sequence[str] = ()) -> list[Path]:
    """Return the numbered notebooks in order, or those with the given numbers."""
    by_number = {path.name[:2]: path for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))}
    numbers = [name.partition("_")[0].zfill(2) for name in only]
    for number in numbers:
        require_choice("notebook number", number, by_number)
    return [path for number, path in by_number.items() if not numbers or number in numbers]


def read_notebook(path: Path) -> NotebookNode:
    """Return a notebook from its file."""
    import nbformat

    notebook: NotebookNode = nbformat.read(path, as_version=4)
    return notebook


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    """Return whether a cell bears any of some tags."""
    return any(tag in cell.metadata.get("tags", ()) for tag in tags)


def declared_parameters(notebook: NotebookNode) -> dict[str, Any]:
    """Return the literals in the cell tagged `parameters`, by their names."""
    return literals_in("\n".join(cell.source for cell in notebook.cells if has_tag(cell, "parameters")))


def check_parameters(notebook: NotebookNode, parameters: Mapping[str, Any]) -> None:
    """Refuse a name that the notebook does not declare, or a value unlike its default. papermill only warns."""
    defaults = declared_parameters(notebook)
    for name, value in parameters.items():
        require_choice("notebook parameter", name, defaults)
        allowed = (int, float) if isinstance(defaults[name], float) else (type(defaults[name]),)
        if defaults[name] is not None and type(value) not in allowed:
            raise InputError(f"The parameter {name} takes a value like {defaults[name]!r}, not {value!r}.")


def drop_widgets(notebook: Mapping[str, Any]) -> None:
    """Leave only each explorer's picture, as a widget without its kernel would show "model not found"."""
    notebook["metadata"].pop("widgets", None)
    for cell in notebook["cells"]:
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(WIDGET_VIEW, None)
