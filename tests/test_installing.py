"""How run.py installs. A script stands in for the Python in .venv, and answers as uv and pip do."""

import os
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

import run
from tools.installs.lowest import lower_bounds

PLAIN = run.target_for(["lab"])
NO_WHEEL = "ERROR: No matching distribution found for numba"
CONFLICT = "ERROR: ResolutionImpossible: for help visit the documentation"
OFFLINE = f"WARNING: Retrying (Retry(total=0)) after connection broken by NewConnectionError\n{NO_WHEEL}"


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Return a function that sets the errors of uv, and of pip with and without the pins.

    That function returns a reader of the calls that hold some words, which by default are pip's for the project.
    """
    if os.name == "nt":
        pytest.skip("The stand-in is a script with a shebang.")
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "PYTHON", tmp_path / "python")
    monkeypatch.setenv("PATH", str(tmp_path))
    (log := tmp_path / "calls").touch()

    def answer(pinned=None, free=None, version=sys.version, uv="error: Failed to fetch"):
        run.PYTHON.write_text(
            f"#!{sys.executable} -S\nimport sys\n"
            f"if '-c' in sys.argv: print({version!r}); sys.exit()\n"
            f"print(*sys.argv, file=open({str(log)!r}, 'a'))\n"
            f"if '--python' in sys.argv: sys.exit({uv!r})\n"
            f"sys.exit({pinned!r} if '--constraint' in sys.argv else {free!r})\n"
        )
        run.PYTHON.chmod(0o755)
        return lambda words="-m pip install --quiet": [call for call in log.read_text().splitlines() if words in call]

    return answer


@pytest.mark.parametrize("on_path", [False, True])
def test_uv_installs_the_pins_and_then_the_kernels_are_compiled(pip, tmp_path, on_path):
    calls = pip(uv=None)
    if on_path:
        (tmp_path / "uv").symlink_to(run.PYTHON)
    run.install(PLAIN)
    run.install(PLAIN)
    *fetches, install, _, warm_up = calls("")
    assert [call.split()[-1] for call in fetches] == ([] if on_path else ["uv"])
    assert "uv pip install" in install and "--only-binary :all: --constraint constraints.txt" in install
    assert "--compile-bytecode" in install
    assert warm_up.endswith("relialib assess --case pv-2l")


def test_pip_installs_if_uv_cannot_be_started(pip, tmp_path):
    calls = pip()
    (tmp_path / "uv").write_bytes(b"made for another processor")
    (tmp_path / "uv").chmod(0o755)
    run.install(PLAIN)
    assert len(calls()) == 1


def test_the_pins_are_installed_once_and_from_wheels(pip, capsys):
    calls = pip()
    run.install(".[dev]")
    run.install(".[matlab,pdf]")
    (call,) = calls()
    assert "--only-binary :all: --constraint constraints.txt" in call and "instead" not in capsys.readouterr().err


@pytest.mark.parametrize("error", [NO_WHEEL, CONFLICT])
def test_the_ranges_take_their_place_and_that_is_said(pip, capsys, error):
    calls = pip(pinned=error)
    run.install(PLAIN)
    run.install(PLAIN)
    assert len(calls()) == 2 and calls()[1].endswith(f"--only-binary :all: --editable {PLAIN}")
    assert "the newest that pyproject.toml allows are installed instead" in capsys.readouterr().err


def test_where_nothing_installs_it_names_a_python_whose_environment_then_replaces_this_one(pip, monkeypatch):
    pip(NO_WHEEL, NO_WHEEL)
    with pytest.raises(SystemExit, match=r"(?s)found for numba.*Use a 64-bit Python from 3\.11"):
        run.install(PLAIN)
    made = []
    monkeypatch.setattr(run.subprocess, "call", lambda command, **_: made.append(command))
    pip(version="3.15.0")
    run.install(PLAIN)
    assert made == [[sys.executable, "-m", "venv", "--clear", run.VENV]]


@pytest.mark.parametrize("error", [OFFLINE, "OSError: [Errno 28] No space left on device"])
def test_another_failure_is_not_blamed_on_the_python(pip, error):
    calls = pip(error, error)
    with pytest.raises(SystemExit, match="Run this again to retry"):
        run.install(PLAIN)
    assert len(calls()) == 1 and not (run.VENV / "relialib-installed").exists()


def test_the_lowest_versions_cover_markers_and_extras():
    assert {"schemdraw==0.21", "mat-io==1.0", "dask==2025.1", "typst==0.15"} <= set(lower_bounds())


def dependencies():
    project = tomllib.loads((run.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [Requirement(line) for line in project["dependencies"]]


def versions_needed(system, python):
    """Each package's allowed versions on an x86-64 computer."""
    computer = {"sys_platform": system, "platform_machine": "x86_64", "python_version": python}
    applying = [needed for needed in dependencies() if not needed.marker or needed.marker.evaluate(computer)]
    return {needed.name: needed.specifier for needed in applying}


def test_the_conda_environment_has_the_declared_dependencies():
    *conda, from_pip = yaml.safe_load((run.ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    listed = [line.replace("-base", "").replace("-core", "") for line in conda + from_pip["pip"] if ">=" in line]
    needed = versions_needed("linux", "3.11")
    del needed["mat-io"]  # It comes with relialib itself.
    assert sorted(listed) == sorted(f"{name}{versions}" for name, versions in needed.items())


@pytest.mark.parametrize(("python", "comes_along"), [("3.12", True), ("3.13", False)])
def test_mat_io_is_left_out_only_where_it_would_upgrade_colabs_numpy(python, comes_along):
    assert ("mat-io" in versions_needed("linux", python)) == comes_along


@pytest.mark.parametrize(("system", "python"), [("win32", "3.13"), ("darwin", "3.13"), ("linux", "3.12")])
def test_away_from_colab_the_widgets_are_ones_that_jupyterlab_can_draw(system, python):
    assert "7.7.1" not in versions_needed(system, python)["ipywidgets"]


def test_colabs_versions_are_allowed():
    lines = (run.ROOT / "constraints-colab.txt").read_text(encoding="utf-8").splitlines()
    colab = dict(line.split("==") for line in lines if not line.startswith("#"))
    needed = versions_needed("linux", "3.13")
    allowed = {name: colab[name] in versions for name, versions in needed.items() if name in colab}
    assert allowed["numpy"] and all(allowed.values()), allowed
