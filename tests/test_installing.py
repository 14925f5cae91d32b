"""What run.py does when pip cannot install. A script stands in for the Python in .venv, and answers as pip does."""

import os
import sys

import pytest

import run
from tools.installs.lowest import lower_bounds

pytestmark = pytest.mark.skipif(os.name == "nt", reason="The stand-in is a script with a shebang.")
NO_WHEEL = "ERROR: No matching distribution found for numba"
CONFLICT = "ERROR: ResolutionImpossible: for help visit the documentation"
OFFLINE = f"WARNING: Retrying (Retry(total=0)) after connection broken by NewConnectionError\n{NO_WHEEL}"


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Return a function that sets pip's errors with and without the pins, and returns a reader of its calls."""
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "PYTHON", tmp_path / "python")
    (log := tmp_path / "calls").touch()

    def answer(pinned=None, free=None, version=sys.version):
        run.PYTHON.write_text(
            f"#!{sys.executable}\nimport sys\n"
            f"if '-c' in sys.argv: print({version!r}); sys.exit()\n"
            f"print(*sys.argv, file=open({str(log)!r}, 'a'))\n"
            f"sys.exit({pinned!r} if '--constraint' in sys.argv else {free!r})\n"
        )
        run.PYTHON.chmod(0o755)
        return lambda: log.read_text().splitlines()

    return answer


def test_the_pins_are_installed_once_and_from_wheels(pip, capsys):
    calls = pip()
    run.install(".[dev]")
    run.install(".[pdf]")
    (call,) = calls()
    assert "--only-binary :all: --constraint constraints.txt" in call and "instead" not in capsys.readouterr().err


@pytest.mark.parametrize("error", [NO_WHEEL, CONFLICT])
def test_the_ranges_take_their_place_and_that_is_said(pip, capsys, error):
    calls = pip(pinned=error)
    run.install(".")
    run.install(".")
    assert len(calls()) == 2 and calls()[1].endswith("--only-binary :all: --editable .")
    assert "the newest that pyproject.toml allows are installed instead" in capsys.readouterr().err


def test_where_nothing_installs_it_names_a_python_whose_environment_then_replaces_this_one(pip, monkeypatch):
    pip(NO_WHEEL, NO_WHEEL)
    with pytest.raises(SystemExit, match=r"(?s)found for numba.*Use a 64-bit Python from 3\.11"):
        run.install(".")
    made = []
    monkeypatch.setattr(run.subprocess, "call", lambda command, **_: made.append(command))
    pip(version="3.15.0")
    run.install(".")
    assert made == [[sys.executable, "-m", "venv", "--clear", run.VENV]]


@pytest.mark.parametrize("error", [OFFLINE, "OSError: [Errno 28] No space left on device"])
def test_another_failure_is_not_blamed_on_the_python(pip, error):
    calls = pip(error, error)
    with pytest.raises(SystemExit, match="Run this again to retry"):
        run.install(".")
    assert len(calls()) == 1 and not (run.VENV / "relialib-installed").exists()


def test_the_lowest_versions_cover_markers_and_extras():
    assert {"schemdraw==0.21", "mat-io==1.0", "dask==2025.1", "typst==0.15"} <= set(lower_bounds())
