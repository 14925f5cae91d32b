"""`relialib lab` up to the start of JupyterLab. tests/course/test_browser.py takes over from there."""

import io
import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from jupyterlab.labapp import LabApp

from relialib.base.errors import InputError
from relialib.base.files import NOTEBOOKS
from relialib.cli import main
from relialib.course.classroom import lab
from relialib.course.classroom.cells import exercises_in
from relialib.course.classroom.lab import serve
from relialib.reporting.notebooks import course_notebooks, read_notebook


@pytest.fixture(autouse=True)
def served(monkeypatch, tmp_path):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lab, "serve", lambda folder, arguments: calls.append((folder, arguments)))
    return calls


@pytest.fixture
def installed(monkeypatch):
    """Put the package's code above the notebooks, as a wheel has it."""
    monkeypatch.setattr(lab, "__file__", str(NOTEBOOKS.parent / "course" / "classroom" / "lab.py"))


def contents(paths):
    return {path.name: path.read_bytes() for path in paths if path.is_file()}


def as_copied(path):
    return path.read_bytes().replace(b"](../", b"](")


def dead_links(pages, root):
    """Return the links of notebooks and Markdown pages that lead to no file under the folder that is served."""
    dead = []
    for page in pages:
        for link in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text(encoding="utf-8")):
            target = (page.parent / link).resolve()
            if not (target.is_file() and target.is_relative_to(root.resolve())):
                dead.append(f"{page.name}: {link}")
    return dead


def test_a_checkout_opens_its_own_notebooks_on_loopback(served, tmp_path):
    assert main(["lab"]) == 0
    assert served == [(NOTEBOOKS, ["--ip=127.0.0.1"])]
    assert (NOTEBOOKS / lab.FIRST_NOTEBOOK).is_file() and not list(tmp_path.iterdir())


def test_an_installed_package_opens_a_copy(served, installed, tmp_path):
    assert main(["lab"]) == 0
    assert served[0][0] == tmp_path / "relialib-course"
    assert contents(served[0][0].glob("*.ipynb")) == {path.name: as_copied(path) for path in course_notebooks()}


@pytest.mark.parametrize("flags", [[], ["--student"]])
def test_a_copy_has_the_manual_and_their_links_lead_to_each_other(flags, tmp_path):
    (tmp_path / "README.md").write_text("my notes")
    assert main(["lab", ".", *flags]) == 0
    assert (tmp_path / "docs/notation.md").is_file() and (tmp_path / "README.md").read_text() == "my notes"
    assert dead_links([*tmp_path.glob("*.ipynb"), *tmp_path.rglob("*.md")], tmp_path) == []


def test_a_checkout_is_served_with_its_manual(monkeypatch):
    monkeypatch.setattr(LabApp, "initialize_server", start := Mock())
    serve(NOTEBOOKS)
    options = dict(argument.partition("=")[::2] for argument in start.call_args.args[0])
    root = Path(options["--ServerApp.root_dir"])
    assert (root / options["--LabApp.default_url"].removeprefix("/lab/tree/")).is_file()
    assert (root / "docs/notation.md").is_file() and dead_links(course_notebooks(), root) == []


def test_inside_that_copy_it_makes_no_second_one(served, installed, monkeypatch):
    main(["lab"])
    monkeypatch.chdir("relialib-course")
    main(["lab"])
    assert served[0] == served[1]


def test_edits_are_kept_and_missing_notebooks_come_back(tmp_path, capsys):
    folder = tmp_path / "week 1" / "Übung"
    main(["lab", str(folder)])
    edited, removed = sorted(folder.iterdir())[:2]
    edited.write_text("my answers")
    removed.unlink()
    main(["lab", str(folder)])
    assert edited.read_text() == "my answers"
    assert removed.read_bytes() == as_copied(NOTEBOOKS / removed.name)
    assert "Files copied: 1." in capsys.readouterr().out


def test_copy_only_starts_nothing(served, tmp_path):
    assert main(["lab", "--copy-only"]) == 0
    assert served == [] and (tmp_path / "relialib-course" / lab.FIRST_NOTEBOOK).is_file()


def test_options_reach_jupyterlab(served, tmp_path):
    main(["lab", "--port", "8899", "here", "--no-browser", "--debug", "--ServerApp.base_url=/course/"])
    [(folder, arguments)] = served
    assert folder == tmp_path / "here"
    assert set(arguments) == {
        "--ip=127.0.0.1",
        "--port=8899",
        "--no-browser",
        "--debug",
        "--ServerApp.base_url=/course/",
    }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["one", "two"], "'two'"),
        (["--ServerApp.base_url", "course"], "--NAME=VALUE"),
        (["--copy-only", "--debug"], "'--debug'"),
        (["here", "--port", "70000"], "--port"),
        (["taken"], "is a file"),
        (["taken/below"], "Cannot make the folder"),
    ],
)
def test_bad_input_is_refused_before_anything_is_copied(arguments, cause, served, tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["lab", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert served == [] and [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_a_full_disk_leaves_no_half_notebook(monkeypatch, tmp_path):
    class Full(io.FileIO):
        def write(self, content):
            super().write(content[:10])
            raise OSError(28, "No space left on device")

    real = Path.open
    monkeypatch.setattr(Path, "open", lambda path, mode: Full(path, "x") if mode == "xb" else real(path, mode))
    with pytest.raises(InputError, match="No space left"):
        lab.copy_course(tmp_path)
    assert not list(tmp_path.iterdir())


def test_student_copies_hold_no_answer_and_use_no_name_that_went_with_one(served, tmp_path):
    assert main(["lab", "--student"]) == 0
    folder = tmp_path / "relialib-course"
    assert served[0][0] == folder
    for path in course_notebooks():
        copy, whole = read_notebook(folder / path.name), read_notebook(path)
        text = "\n".join([cell.source + str(cell.get("outputs")) for cell in copy.cells])
        assert not re.search(
            r"<details>|Exercise\(|\.check\(|reveal_answer|load_checks|\*\*Result\.|The takeaways", text
        )
        assert text.count("**Exercise ") == len(exercises_in(whole)) and "**Predict" in text
    names = subprocess.run([sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821", folder])
    assert names.returncode == 0


def test_student_copies_are_refused_where_solutions_would_stay(tmp_path, capsys):
    main(["lab", "course", "--copy-only"])
    (tmp_path / "course" / lab.FIRST_NOTEBOOK).unlink()
    before = contents((tmp_path / "course").iterdir())
    assert main(["lab", "course", "--copy-only", "--student"]) == 2
    assert "holds solutions" in capsys.readouterr().err and contents((tmp_path / "course").iterdir()) == before


def packages_loaded_by(code):
    """Return the packages beyond Python's own that a new process has loaded after some code."""
    program = f"import sys\n{code}\nprint(*(name for name, module in sys.modules.items() if module))"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    return {name.partition(".")[0] for name in run.stdout.splitlines()[-1].split()} - set(sys.stdlib_module_names)


def test_copying_the_course_imports_no_other_package():
    copying = packages_loaded_by("from relialib.cli import main; assert main(['lab', 'course', '--copy-only']) == 0")
    assert copying - packages_loaded_by("") == {"relialib", "lazy_loader"}


def test_serving_the_course_imports_only_what_jupyterlab_does():
    no_server = (
        "from unittest.mock import Mock; from jupyterlab.labapp import LabApp; LabApp.initialize_server = Mock()"
    )
    serving = packages_loaded_by(f"{no_server}; from relialib.cli import main; assert main(['lab']) == 0")
    assert serving - packages_loaded_by(no_server) == {"relialib", "lazy_loader"}
