"""nbgrader's course folder, and one run of its autograder for each submission, in a process of its own."""

import copy
import importlib.util
import json
import os
import re
import stat
import subprocess
import sys
import sysconfig
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from relialib.base.errors import InputError, RunError
from relialib.base.files import read_text, write_whole
from relialib.course.classroom.masters import copy_files
from relialib.reporting.notebooks import KERNEL_FLAGS, read_notebook
from relialib.reporting.processes import SAFE_PATH

_CONFIG = """from relialib.course.classroom.autograder import CellClock

c = get_config()
c.Execute.timeout_func = CellClock().start
c.Execute.shutdown_kernel = "immediate"
c.Execute.startup_timeout = 180
c.Execute.iopub_timeout = 30
"""
_NBGRADER = """from relialib.base.imports import skip_address_grammar

skip_address_grammar()

from nbgrader.apps.nbgraderapp import main

main()
"""
LESSON_ALLOWANCE = 1800  # s for a whole lesson, on top of the student's cells
SLOWER = 3  # how many times longer a cell of the lesson may take when it runs as the student's
_RUNNING = "RELIALIB_RUNNING_CELL"  # names the file that gets the id of each cell as it starts


class Autograder:
    """Runs nbgrader for a folder. Each notebook is a separate assignment, so a crash in one costs nothing in another.

    nbgrader takes the path of its folder for a pattern, and so finds nothing in `autumn [2027]`. It therefore works in
    a temporary folder, and this one gets a copy of its gradebook and its notebooks.
    """

    def __init__(self, folder: Path) -> None:
        if not importlib.util.find_spec("nbgrader"):
            raise InputError("Grading needs nbgrader. Install it with: pip install 'relialib[grading]'")
        self.folder = folder.absolute()
        self._gradebook = self.folder / "gradebook.db"

    def register(self, name: str, unanswered: NotebookNode) -> None:
        """Enter a notebook's tests in the gradebook, unless they are there."""
        tests = copy.deepcopy(unanswered)
        tests.cells = [cell for cell in tests.cells if "nbgrader" in cell.metadata]
        source = self.folder / _source(name)
        content = nbformat.writes(tests)
        if source.exists() and read_text(source) == content and self._gradebook.exists():
            return
        with tempfile.TemporaryDirectory() as scratch:
            write_whole(scratch / _source(name), content)
            if not self._run(["generate_assignment", _plain(name), "--force"], Path(scratch), name, LESSON_ALLOWANCE):
                raise RunError(f"nbgrader could not take in {name}. Its log is in {self.folder / 'logs'}.")
        write_whole(source, content)

    def run(self, student: str, name: str, notebook: NotebookNode) -> NotebookNode | None:
        """Return the notebook as it ran, or None if it cannot be run.

        A student's cell that ends Python, or cannot be interrupted, is left out, and the others are run again.
        """
        notebook = copy.deepcopy(notebook)
        hers = {cell.id: cell for cell in notebook.cells if cell.metadata.relialib.role in ("student", "check")}
        exercises = sum("nbgrader" in cell.metadata for cell in notebook.cells)
        for _ in range(exercises + 2):  # enough for such a cell in every exercise, and one above them
            executed, last_cell = self._autograde(student, name, notebook)
            if executed is not None or last_cell not in hers:
                return executed
            culprit = hers.pop(last_cell)
            culprit.source = ""
            culprit.metadata.relialib["left_out"] = True
        return None

    def points(self, student: str, name: str) -> dict[str, int]:
        """Return the gradebook's points by the name of each exercise."""
        from nbgrader.api import Gradebook

        with Gradebook(f"sqlite:///{self._gradebook}") as book:
            grades = book.find_submission_notebook(_plain(name), _plain(name), student).grades
            return {grade.name: round(grade.score) for grade in grades}

    def _autograde(self, student: str, name: str, notebook: NotebookNode) -> tuple[NotebookNode | None, str]:
        """Run a notebook once. Return it with its outputs, or else None and the id of the cell that was running."""
        place = Path(student, _plain(name), f"{_plain(name)}.ipynb")
        notes = [cell.metadata.relialib for cell in notebook.cells]
        timeout = (1 + SLOWER) * LESSON_ALLOWANCE + sum(note.timeout for note in notes if note.role != "lesson")
        command = ["autograde", _plain(name), f"--CourseDirectory.student_id={student}", "--force"]
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch_name:
            scratch = Path(scratch_name)
            write_whole(scratch / _source(name), read_text(self.folder / _source(name)))
            copy_files(self.folder.parent, scratch / _source(name).parent)  # nbgrader puts them beside the notebook.
            for folder in (scratch, self.folder):
                write_whole(folder / "submitted" / place, nbformat.writes(notebook))
            if not self._run(command, scratch, f"{name} {student}", timeout):
                return None, read_text(scratch / "running")
            executed = read_notebook(scratch / "autograded" / place)
        kept = self.folder / "autograded" / place
        with suppress(OSError):  # If nbgrader itself wrote it, it is read-only, and Windows would not replace it.
            kept.chmod(kept.stat().st_mode | stat.S_IWUSR)
        write_whole(kept, nbformat.writes(executed))
        return executed, ""

    def _run(self, arguments: list[str], scratch: Path, log_name: str, timeout: float) -> bool:
        """Run a command of nbgrader in a temporary folder, and return whether it succeeded within `timeout` [s]."""
        # An installed "python3" may be another environment's, so ours comes first on Jupyter's path.
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *KERNEL_FLAGS]
        kernel = {"argv": launch, "display_name": "Python 3", "language": "python"}
        write_whole(scratch / "kernels/python3/kernel.json", json.dumps(kernel))
        write_whole(scratch / "nbgrader_config.py", _CONFIG)
        write_whole(scratch / "run_nbgrader.py", _NBGRADER)
        write_whole(scratch / "running", "")
        gradebook = scratch / self._gradebook.name
        if self._gradebook.exists():
            write_whole(gradebook, self._gradebook.read_bytes())
        environment = {**os.environ, "JUPYTER_PATH": str(scratch), _RUNNING: str(scratch / "running")}
        environment |= {"RELIALIB_PROGRESS": "0", SAFE_PATH: "1"}
        # nbgrader starts the command `alembic`, which is not on the path unless our environment is active.
        environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
        command = [sys.executable, "run_nbgrader.py", *arguments]
        log = self.folder / "logs" / f"{log_name}.txt"
        write_whole(log, "")
        with log.open("wb") as out:
            process = subprocess.Popen(
                command, cwd=scratch, env=environment, stdin=subprocess.DEVNULL, stdout=out, stderr=out
            )
            try:
                succeeded = process.wait(timeout) == 0
            except subprocess.TimeoutExpired:
                succeeded = False
            finally:
                _end(process)
        if succeeded:
            write_whole(self._gradebook, gradebook.read_bytes())
        return succeeded


class CellClock:
    """Runs within nbgrader, which asks it for each cell's time limit just before it runs that cell."""

    def __init__(self) -> None:
        self._seconds: dict[str, float] = {}  # what each cell of the master's lesson took, by its code
        self._running: NotebookNode | None = None
        self._started = 0.0

    def start(self, cell: NotebookNode) -> int:
        """Note that a cell starts, and return its limit [s]. A slow cell of the lesson is not the student's fault."""
        if self._running and self._running.metadata.relialib.role == "lesson":
            self._seconds[self._running.source] = time.monotonic() - self._started
        self._running = cell
        self._started = time.monotonic()
        if path := os.environ.get(_RUNNING):
            Path(path).write_text(cell.id, encoding="utf-8")
        return int(cell.metadata.relialib.timeout + SLOWER * self._seconds.get(cell.source, 0))


def _plain(name: str) -> str:
    """Return a notebook's name without the characters that nbgrader refuses, or takes for a pattern or a flag."""
    return re.sub(r"\W", "_", name)


def _source(name: str) -> Path:
    return Path("source", _plain(name), f"{_plain(name)}.ipynb")


def _end(process: subprocess.Popen[bytes]) -> None:
    """Ask a process to stop, and kill it if it does not."""
    process.terminate()  # On this signal nbgrader still stops its kernel.
    try:
        process.wait(timeout=20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
