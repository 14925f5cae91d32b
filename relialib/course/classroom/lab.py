"""The course in JupyterLab: a student's copy of it, and a server that runs it with the Python that relialib is in."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from relialib.base.errors import InputError
from relialib.base.files import NOTEBOOKS, naming_failures
from relialib.course.manual import manual_files
from relialib.course.widgets.stills import put_in_stills, sharing_stills
from relialib.reporting.notebooks import course_notebooks, drop_widgets, read_notebook

DEFAULT_FOLDER = "relialib-course"
FIRST_NOTEBOOK = "00_start_here.ipynb"


def prepare_course(folder: Path | None = None, *, always_copy: bool = False, student: bool = False) -> Path:
    """Return the folder to work in: a checkout's own notebooks, or else a copy, which an upgrade cannot erase."""
    if folder is None:
        installed = NOTEBOOKS.is_relative_to(Path(__file__).resolve().parents[2])
        if not installed and not always_copy and not student:
            return NOTEBOOKS
        folder = Path() if Path.cwd().name == DEFAULT_FOLDER else Path(DEFAULT_FOLDER)
    folder = folder.expanduser().absolute()
    copied, kept = copy_course(folder, student=student)
    print(f"The course is in {folder}. Files copied: {len(copied)}. Already there, and kept: {len(kept)}.", flush=True)
    if kept:
        print("For a fresh copy of a notebook, rename yours and run this again.", flush=True)
    return folder


def copy_course(folder: Path, *, student: bool = False) -> tuple[list[str], list[str]]:
    """Copy the notebooks that a folder lacks. Return their names, and the names of those that it had.

    The manual is copied with them, as they link to it. The copies for a `student` leave out every solution, check
    and answer.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the course.")
    with naming_failures(folder, "make the folder"):
        folder.mkdir(parents=True, exist_ok=True)
    sources = course_notebooks()
    if student:
        _refuse_answers([folder / source.name for source in sources])
    copied = []
    for source in sources:
        content = _student_copy(source) if student else source.read_bytes()
        if write_new(folder / source.name, beside_the_manual(content)):
            copied.append(source.name)
    if not folder.samefile(NOTEBOOKS):
        for name, content in manual_files(".ipynb").items():
            write_new(folder / name, content)
    return copied, [source.name for source in sources if source.name not in copied]


def beside_the_manual(notebook: bytes) -> bytes:
    """Return a notebook of the course with its links made for a folder in which the manual is not one level up."""
    return notebook.replace(b"](../", b"](")


def _student_copy(source: Path) -> bytes:
    """Return a notebook's file without its answers."""
    import nbformat  # It is slow to import, and a plain copy does not need it.

    from relialib.course.classroom.cells import without_answers

    return str(nbformat.writes(without_answers(read_notebook(source)))).encode()


def _refuse_answers(paths: Sequence[Path]) -> None:
    """Refuse a folder whose copies, which would be kept, hold the answers."""
    import nbformat

    from relialib.course.classroom.cells import reveals_answers

    for path in filter(Path.is_file, paths):
        try:
            reveals = reveals_answers(read_notebook(path))
        except (OSError, ValueError, nbformat.ValidationError):  # A damaged copy is its owner's affair.
            continue
        if reveals:
            raise InputError(f"{path} holds solutions, and is never overwritten. Name another folder for the students.")


def write_new(path: Path, content: bytes) -> bool:
    """Write a file unless it exists, and return whether it was written."""
    with naming_failures(path, "write"):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            file = path.open("xb")
        except FileExistsError:
            return False
        try:
            with file:
                file.write(content)
        except BaseException:  # Half a notebook would be kept for ever, as if it were the student's.
            path.unlink()
            raise
    return True


def serve(folder: Path, arguments: Sequence[str] = ()) -> None:
    """Run JupyterLab on a folder until it is stopped. Each of its arguments replaces our default of that name."""
    from jupyterlab.labapp import LabApp

    overridden = {argument.partition("=")[0] for argument in arguments}
    first = FIRST_NOTEBOOK
    if folder.samefile(NOTEBOOKS) and "--ServerApp.root_dir" not in overridden:
        folder, first = NOTEBOOKS.parent, f"{NOTEBOOKS.name}/{first}"  # so that the links to ../docs can be followed
    defaults = ["--allow-root", f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{first}"]
    defaults = [default for default in defaults if default.partition("=")[0] not in overridden]
    server = LabApp.initialize_server([*defaults, *arguments])  # type: ignore[no-untyped-call]
    server.kernel_spec_manager.kernel_dirs = []  # An installed "python3" may be another environment's.
    server.contents_manager.register_pre_save_hook(_save_pictures_of_explorers)
    with sharing_stills():
        server.start()


def _save_pictures_of_explorers(model: dict[str, Any], **_: Any) -> None:
    """Save each explorer as its present picture, as a widget shows an error when it is opened without its kernel."""
    # An uploaded notebook arrives as a file of bytes, and is left as it is.
    if model.get("type") == "notebook" and model.get("content"):
        put_in_stills(model["content"])
        drop_widgets(model["content"])
