"""nbgrader's course folder, and one run of its autograder for each submission, in a process of its own."""

import importlib.util
import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from relialib.base.errors import InputError, RunError
from relialib.base.files import write_whole
from relialib.reporting.notebooks import read_notebook

_CONFIG = """c = get_config()
c.Execute.timeout_func = lambda cell: cell.metadata["relialib"]["timeout"]
c.Execute.shutdown_kernel = "immediate"
c.Execute.startup_timeout = 180
c.Execute.iopub_timeout = 30
"""
LESSON_ALLOWANCE = 1800  # s for a whole lesson, on top of the student's cells


class Autograder:
    """Runs nbgrader in a folder. Each notebook is a separate assignment, so a crash in one costs nothing in another."""

    def __init__(self, folder: Path) -> None:
        if not importlib.util.find_spec("nbgrader"):
            raise InputError("Grading needs nbgrader. Install it with: pip install 'relialib[grading]'")
        self.folder = folder.absolute()
        write_whole(self.folder / "nbgrader_config.py", _CONFIG)
        # An installed "python3" may be another environment's, so ours comes first on Jupyter's path.
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        kernel = {"argv": launch, "display_name": "Python 3", "language": "python"}
        write_whole(self.folder / "kernels/python3/kernel.json", json.dumps(kernel))

    def register(self, name: str, unanswered: NotebookNode) -> None:
        """Enter a notebook's tests in the gradebook, unless they are there."""
        if not (self.folder / "release" / name / f"{name}.ipynb").exists():
            write_whole(self.folder / "source" / name / f"{name}.ipynb", nbformat.writes(unanswered))
            if not self._run(["generate_assignment", name, "--force"], name, LESSON_ALLOWANCE):
                raise RunError(f"nbgrader could not take in {name}. Its log is in {self.folder / 'logs'}.")

    def run(self, student: str, name: str, notebook: NotebookNode) -> NotebookNode | None:
        """Return the notebook as it ran, or None if its Python died or could not be interrupted."""
        place = Path(student, name, f"{name}.ipynb")
        write_whole(self.folder / "submitted" / place, nbformat.writes(notebook))
        notes = [cell.metadata.relialib for cell in notebook.cells]
        timeout = LESSON_ALLOWANCE + sum(note.timeout for note in notes if note.role != "lesson")
        command = ["autograde", name, f"--CourseDirectory.student_id={student}", "--force"]
        finished = self._run(command, f"{name} {student}", timeout)
        return read_notebook(self.folder / "autograded" / place) if finished else None

    def points(self, student: str, name: str) -> dict[str, int]:
        """Return the gradebook's points by the name of each exercise."""
        from nbgrader.api import Gradebook

        with Gradebook(f"sqlite:///{self.folder / 'gradebook.db'}") as book:
            grades = book.find_submission_notebook(name, name, student).grades
            return {grade.name: round(grade.score) for grade in grades}

    def _run(self, arguments: list[str], log_name: str, timeout: float) -> bool:
        """Run a command of nbgrader, and return whether it succeeded within `timeout` [s]."""
        log = self.folder / "logs" / f"{log_name}.txt"
        write_whole(log, "")
        environment = {**os.environ, "JUPYTER_PATH": str(self.folder), "RELIALIB_PROGRESS": "0"}
        # nbgrader starts the command `alembic`, which is not on the path unless our environment is active.
        environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
        command = [sys.executable, "-P", "-m", "nbgrader", *arguments]
        with log.open("wb") as out:
            process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdin=subprocess.DEVNULL, stdout=out, stderr=out
            )
            try:
                return process.wait(timeout) == 0
            except subprocess.TimeoutExpired:
                return False
            finally:
                _end(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    """Ask a process to stop, and kill it if it does not."""
    process.terminate()  # On this signal nbgrader still stops its kernel.
    try:
        process.wait(timeout=20)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
