"""Commands among a user's own files, settings, pipes and signals."""

import io
import os
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from relialib.cli import main
from relialib.reporting.notebooks import run_notebook
from relialib.reporting.processes import occupying
from relialib.reporting.sweep.running import sweep

LOG = "time [s],Tj [C]\n" + "".join(f"{row},{(60, 100)[row % 2]}\n" for row in range(20))
SWEEP = [
    "sweep",
    "--profile",
    "log.csv",
    "--simulations",
    "100",
    "--vary",
    "seed=1,2",
    "--workers",
    "1",
    "--out",
    "out",
]
DRAW = """
import hashlib, pvlib
from relialib.plot.style import new_figure, to_png
figure, axes = new_figure()
axes.plot([0, 1], label="a_b")
axes.legend()
print(hashlib.sha256(to_png(figure)).hexdigest())
"""


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(LOG)


def test_a_kernel_ignores_the_users_modules_and_matplotlibrc(tmp_path):
    (path := tmp_path / "{x}" / "draw.ipynb").parent.mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(DRAW)])
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, path)
    plain = run_notebook(path).cells[0].outputs[-1].text
    for name in ("pvlib", "ipykernel_launcher"):
        (tmp_path / f"{name}.py").write_text("raise SystemError")
    (tmp_path / "matplotlibrc").write_text("savefig.bbox: tight\ntext.usetex: True\naxes.facecolor: black\n")
    assert run_notebook(path).cells[0].outputs[-1].text == plain


def test_a_sweep_outlasts_its_reader_and_the_users_modules(tmp_path):
    (tmp_path / "pandas.py").write_text("raise SystemError")
    with subprocess.Popen([sys.executable, "-m", "relialib", *SWEEP], stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        run.stdout.close()
    assert run.returncode == 0 and (tmp_path / "out" / "results.csv").read_text().count("done") == 2


def test_a_second_sweep_in_a_folder_is_refused(tmp_path, capsys):
    with occupying(tmp_path / "out"):
        assert main(SWEEP) == 2
    assert "Another command is writing" in capsys.readouterr().err


def test_an_interrupted_sweep_leaves_no_page_of_the_one_before(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    (out := tmp_path / "out").mkdir()
    (out / "sweep.json").write_text('{"kind": "relialib sweep", "format": 1}')
    for name in ("index.html", "results.csv", "comparison.png"):
        (out / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        sweep(out, {"seed": [3]}, case="pv-2l", tell=interrupt)
    assert "not finished" in (out / "index.html").read_text() and not [*out.glob("*.csv"), *out.glob("*.png")]


@pytest.mark.parametrize("name", ["out", "out/figures", "out/index.html/kept"])
def test_reproduce_refuses_its_folder_before_it_runs(tmp_path, capsys, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("in the way")
    assert main(["reproduce", "--out", "out"]) == 2
    assert "Running" not in capsys.readouterr().out


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM")
def test_nothing_outlives_a_terminated_reproduce():
    with subprocess.Popen([sys.executable, "-m", "relialib", "reproduce", "--only", "08"]) as run:
        started = []
        while run.poll() is None and not any("ipykernel" in " ".join(own.cmdline()) for own in started):
            time.sleep(0.2)
            started = psutil.Process(run.pid).children(recursive=True)
        run.terminate()
    deadline = time.monotonic() + 60
    while (alive := [own for own in started if _runs(own)]) and time.monotonic() < deadline:
        time.sleep(0.2)
    assert run.returncode < 0 and started and not alive


def _runs(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("text", ["name = " + "[" * 2000 + "]" * 2000, "a" + ".a" * 2000 + " = 1"], ids=["list", "key"])
def test_deeply_nested_toml(tmp_path, capsys, text):
    (tmp_path / "study.toml").write_text(f"format = 1\n{text}")
    assert main(["assess", "study.toml"]) == 2
    assert "limit is 16 levels" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_symbols_that_a_code_page_lacks_are_spelt(encoding, monkeypatch):
    streams = {name: io.TextIOWrapper(io.BytesIO(), encoding) for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    assert main(["device", "electrolytic-390uF-450V"]) == 0
    assert main(["device", "ΔT ≤ 5 mΩ, β1, 10⁻⁶, 温.toml"]) == 2
    out, err = (stream.detach().getvalue().decode(encoding) for stream in streams.values())
    assert ("Ω" if encoding == "cp437" else "ohm") in out and "?" not in out
    assert encoding == "cp437" or r"delta T <= 5 mohm, beta1, 10^-6, \u6e29.toml" in err
