import csv
import json
import multiprocessing
import os
import re
import shutil
import sys
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import relialib as rl
from relialib.base.files import DATA
from relialib.cli import main
from relialib.cli.commands.sweep import listed_values
from relialib.plot.style import to_png
from relialib.reporting.inputs import Inputs
from relialib.reporting.sweep import planning, running as sweep_module
from relialib.reporting.sweep.folder import read_sweep
from relialib.reporting.sweep.pages import write_pages
from relialib.reporting.sweep.planning import plan_runs
from relialib.reporting.sweep.plots import comparison_figure
from relialib.reporting.sweep.running import sweep
from relialib.reporting.sweep.workers import carry_out, carry_out_copy

# Running a notebook with jupyter_client 7, as on Colab, replaces asyncio.run. Dask must get the original before that.
with suppress(ImportError):
    import distributed  # noqa: F401

QUICK = {"monte_carlo.simulations": 100}
FORMAT_1 = Path(__file__).with_name("sweep-format-1")


def write_log(name, peak):
    power = np.tile([0, 0, 0, peak / 2, peak, peak, peak, peak / 2], 6)
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("time [s],power [W]\n" + "".join(f"{300 * row},{value}\n" for row, value in enumerate(power)))


@pytest.fixture(autouse=True)
def own_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_log("a.csv", 2000)
    write_log("b/a.csv", 2400)
    shutil.copy(DATA / "devices" / "FS50R12KT4-igbt.toml", "igbt.toml")
    text = (DATA / "studies" / "pv-2l.toml").read_text(encoding="utf-8").replace('"FS50R12KT4-igbt"', '"igbt.toml"')
    text = text.replace('weather = "tucson"', 'files = ["a.csv"]').replace("10_000\nseed", "100\nseed")
    Path("study.toml").write_text(text, encoding="utf-8")


@pytest.fixture
def carried(monkeypatch):
    """Runs happen in this process, which is quick, and their values are listed."""
    values = []

    def run_here(runs, report, workers):
        for run in runs:
            values.append(run.values)
            yield run, carry_out(run.inputs, report)

    monkeypatch.setattr(sweep_module, "run_locally", run_here)
    return values


def b10(**changes):
    return rl.assess(rl.load_study("study.toml").replace(changes)).b_life(10)


def test_the_command_survives_a_killed_worker_and_failing_runs(capsys):
    finished = threading.Event()

    def kill_the_first_worker(before):
        while not finished.wait(0.05):
            if started := set(multiprocessing.active_children()) - before:
                killed.append(started.pop())
                killed[0].kill()
                break

    killed = []
    threading.Thread(target=kill_the_first_worker, args=[set(multiprocessing.active_children())]).start()
    vary = ["--vary", "profile=a.csv,b/a.csv,none.csv", "--vary", "cooling.scale=1,1000"]
    status = main(["sweep", "study.toml", *vary, "--out", "out", "--workers", "1", "--json"])
    finished.set()

    printed = capsys.readouterr()
    runs = json.loads(printed.out)["runs"]
    assert (status, len(killed)) == (1, 1) and "4 of 6 runs failed" in printed.err
    assert [run["status"] for run in runs] == ["done", "failed", "done", "failed", "failed", "failed"]
    assert [runs[0]["b10_years"], runs[2]["b10_years"]] == [b10(), b10(**{"profile.files": "b/a.csv"})]
    assert "runaway" in runs[1]["error"] and "none.csv" in runs[4]["error"]
    assert pd.read_csv("out/results.csv")["b10_years"][2] == pytest.approx(runs[2]["b10_years"])
    assert Path("out/comparison.png").read_bytes().startswith(b"\x89PNG")


def test_a_dask_cluster_gives_the_same_results_and_reports(carried, tmp_path):
    distributed = pytest.importorskip("distributed")
    vary = {"profile": ["a.csv", "b/a.csv"], "cooling.scale": [1, 1000]}
    local = sweep("local", vary, "study.toml")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        (tmp_path / "empty").mkdir()
        with distributed.Client(cluster) as client:  # The worker cannot reach the files by their paths.
            client.run(os.chdir, str(tmp_path / "empty"))
        remote = sweep("remote", vary, "study.toml", scheduler=cluster.scheduler_address)
        reported = sweep(
            "remote", {"profile": ["b/a.csv"]}, "study.toml", scheduler=cluster.scheduler_address, reports=True
        )
    pd.testing.assert_frame_equal(local, remote, check_exact=True)
    assert list(remote["status"]) == ["done", "failed"] * 2
    assert reported["b10_years"][0] == local["b10_years"][2]
    assert "How to repeat it" in Path("remote", reported["report"][0]).read_text(encoding="utf-8")
    assert reported["report"][0] in Path("remote/index.html").read_text(encoding="utf-8")


def test_a_worker_needs_only_the_contents_and_the_same_version():
    (run,) = plan_runs(
        Inputs("study.toml", changes={"devices.switch.resistance_scale": 1}), {"devices.switch": ["igbt.toml"]}
    )
    expected, files = b10(), {key: (str(path), path.name, path.read_bytes()) for key, path in run.files.items()}
    for path in run.files.values():
        path.unlink()
    assert carry_out_copy(run.inputs, False, files, rl.__version__).summary["b10_years"] == expected
    assert "Install the same" in carry_out_copy(run.inputs, False, files, "0.1").error
    files["devices.switch.file"] = ("my/igbt.toml", "igbt.toml", b"broken")
    assert carry_out_copy(run.inputs, False, files, rl.__version__).error.startswith("my/igbt.toml is not valid")


def test_a_rerun_repeats_only_what_failed_changed_or_is_new(carried, monkeypatch):
    def rerun(scales=(1, 1000)):
        carried.clear()
        table = sweep("out", {"cooling.scale": scales}, "study.toml")
        return [values["cooling.scale"] for values in carried], table

    first = rerun()[1]
    assert rerun((1.0, 1000, 2))[0] == [1000, 2]
    assert rerun([1])[0] == []
    Path("out/runs", first["id"][0] + ".json").write_text('{"id": "cut short')
    assert rerun([1])[0] == [1]
    for name, old, new in (("a.csv", "2000", "2100"), ("igbt.toml", "0.0324", "0.05"), ("study.toml", "16.5", "16")):
        Path(name).write_text(Path(name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        again, table = rerun([1])
        assert again == [1] and table["b10_years"][0] == b10() != first["b10_years"][0]
    monkeypatch.setattr(planning, "__version__", "99")
    assert rerun([1])[0] == [1]


def test_an_interrupted_sweep_keeps_what_it_finished(carried):
    def interrupt(line):
        if "[1/2]" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep("out", {"seed": [1, 2]}, "study.toml", tell=interrupt)
    assert list(read_sweep("out")["status"]) == ["done", "waiting"]
    assert list(sweep("out", {"seed": [1, 2]}, "study.toml")["status"]) == ["done", "done"]
    assert carried == [{"seed": 1}, {"seed": 2}]


@pytest.mark.parametrize(
    ("name", "old", "new"), [("a.csv", "2000", "2300"), ("igbt.toml", "0.0324", "0.09"), ("study.toml", "16.5", "14")]
)
def test_a_file_that_is_saved_during_a_sweep_changes_none_of_its_runs(carried, name, old, new):
    def save(line):
        Path(name).write_text(Path(name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")

    before = [b10(**{"cooling.scale": scale}) for scale in (1, 2)]
    assert list(sweep("out", {"cooling.scale": [1, 2]}, "study.toml", tell=save)["b10_years"]) == before
    assert sweep("out", {"cooling.scale": [1]}, "study.toml")["b10_years"][0] == b10() != before[0]


def test_a_failed_run_names_the_users_file_and_not_its_copy(carried):
    Path("bad.csv").write_text("nothing")
    assert sweep("out", {"profile": ["a.csv", "bad.csv"]}, "study.toml")["error"][1].startswith("bad.csv")


def test_another_profile_is_never_subject_to_the_calibration(carried):
    changes = QUICK | {"profile.refine_to": 3600}
    varied = sweep("out", {"profile": ["tucson", "a.csv"]}, case="pv-2l", changes=changes)
    assert list(varied["calibrated"]) == [False, False]
    assert varied["b10_years"][0] == rl.assess(rl.load_case("pv-2l", calibrated=False).replace(changes)).b_life(10)
    assert list(sweep("out", {"seed": [0]}, case="pv-2l", changes=changes)["calibrated"]) == [True]
    assert "calibration applies" in Path("out/index.html").read_text(encoding="utf-8")


def test_users_text_stays_text(carried):
    names = ["=1+1", "@x", "-2", "$\\frac{$", "<i>x</i>", "_y"]
    table = sweep("out", {"name": names, "profile.ambient": [-5, 5]}, "study.toml")
    rows = list(csv.DictReader(Path("out/results.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["name"] for row in rows[::2]] == ["'=1+1", "'@x", "'-2", *names[3:]]
    assert rows[0]["profile.ambient"] == "-5"
    assert "<i>" not in Path("out/index.html").read_text(encoding="utf-8")
    assert len(comparison_figure(table, ["name", "profile.ambient"]).axes[0].get_legend().texts) == 6
    assert to_png(comparison_figure(table, ["name"]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "something to vary"),
        (["--vary", "cooling.scal=1,2"], "Did you mean 'scale'"),
        (["--vary", "seed=1", "seed=2"], "twice"),
        (["--vary", "seed=1", "monte_carlo.seed=2"], "same key"),
        (["--vary", "seed=,"], "list of values"),
        (["--vary", "cooling.scale=1,nan"], "finite"),
        (["--vary", *(f"{key}={','.join('1' * 101)}" for key in ("seed", "profile.seed"))], "limit is 10,000"),
        (["--vary", "seed=1", "--workers", "0"], "workers must be"),
        (["--vary", "seed=1", "--case", "dab"], "not both"),
        (["--vary", "seed=1", "--scheduler", "nonsense://"], "Dask"),
        (["--vary", "seed=1", "--out", "b"], "no sweep's folder"),
        (["--vary", "seed=1", "--out", "a.csv"], "Cannot use the folder"),
    ],
)
def test_refusals_write_nothing(arguments, message, tmp_path, capsys):
    before = set(tmp_path.rglob("*"))
    assert main(["sweep", "study.toml", "--out", "out", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("arguments", "in_python", "flags", "in_a_command"),
    [
        ({"vary": {}}, 'as in: vary={"cooling.scale": [0.8, 1, 1.2]}', [], "as in: --vary cooling.scale=0.8,1,1.2"),
        (
            {"vary": {"seed": [1]}, "workers": 1, "scheduler": "nonsense://"},
            "Give `workers` or `scheduler`, not both",
            ["--vary", "seed=1", "--workers", "1", "--scheduler", "nonsense://"],
            "Give --workers or --scheduler, not both",
        ),
        (
            {"vary": {"seed": [1]}, "scheduler": "nonsense://"},
            "`scheduler` needs Dask",
            ["--vary", "seed=1", "--scheduler", "nonsense://"],
            "--scheduler needs Dask",
        ),
    ],
)
def test_a_refusal_names_arguments_or_flags(arguments, in_python, flags, in_a_command, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(rl.InputError, match=re.escape(in_python)):
        sweep("out", study="study.toml", **arguments)
    assert main(["sweep", "study.toml", "--out", "out", *flags]) == 2
    assert in_a_command in capsys.readouterr().err


def test_a_folder_of_format_1_can_always_be_read_and_extended(carried):
    shutil.copytree(FORMAT_1, "old")
    table = read_sweep("old")
    assert table[["cooling.scale", "status"]].values.tolist() == [[1, "done"], [-1, "failed"]]
    assert table["b10_years"][0] == pytest.approx(pd.read_csv(FORMAT_1 / "results.csv")["b10_years"][0])
    sweep("old", {"seed": [1]}, "study.toml")
    assert len(list(Path("old/runs").iterdir())) == 2
    Path("old/sweep.json").write_text(json.dumps({"kind": "relialib sweep", "format": 2}))
    with pytest.raises(rl.InputError, match="Upgrade"):
        sweep("old", {"seed": [1]}, "study.toml")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.8,1,1e3", [0.8, 1, 1000.0]),
        ("1%, 5%,.5", ["1%", "5%", 0.5]),
        ("true,false", [True, False]),
        ("[1,2],[3,4]", [[1, 2], [3, 4]]),
        ("[a.csv,b.csv],C:\\x [1].csv,'c,d.csv'", [["a.csv", "b.csv"], "C:\\x [1].csv", "c,d.csv"]),
    ],
)
def test_values_on_the_command_line(text, values):
    assert listed_values(text) == values


def test_a_worker_without_the_users_disk_gets_the_files_of_a_mix():
    inputs = Inputs.of("study.toml", changes={"usage.mix.only": {"share": 1, "files": ["b/a.csv"]}})
    expected = carry_out(inputs, False).summary["b10_years"]
    files = {key: (str(path), path.name, path.read_bytes()) for key, path in inputs.own_files(inputs.outline()).items()}
    shutil.rmtree("b")
    assert carry_out_copy(inputs, False, files, rl.__version__).summary["b10_years"] == expected


def test_the_page_compares_designs_against_the_target():
    table = sweep("out", {"target.years": [1e-3, 1e12]}, "study.toml", workers=1)
    assert table["verdict"].tolist() == ["meets", "fails"]
    assert (table["plausible_low_years"] < table["empirical_b10_years"]).all()
    page = Path("out/index.html").read_text(encoding="utf-8")
    assert "Meets: 1; fails: 1" in page and page.count("<img") == 3


def test_the_progress_the_table_and_the_trend_give_the_life_of_the_verdict(carried):
    lines, changes = [], {"target": {"years": 1e-3, "percent": 20}, "devices.switch.max_temperature": 100}
    table = sweep("out", {"cooling.scale": [1, 5]}, "study.toml", changes=changes, tell=lines.append)
    page, axes = Path("out/index.html").read_text(encoding="utf-8"), comparison_figure(table, ["cooling.scale"]).axes[0]
    assert list(axes.lines[0].get_ydata()) == list(table["target_life_years"]) and axes.get_ylabel() == "B20 [years]"
    life, ends = re.search(r"B20 = (\S+) years, plausibly (.*); meets", lines[1]).groups()
    assert float(life) == pytest.approx(table["target_life_years"][0], rel=0.005) and f"<td>{ends}</td>" in page
    assert lines[2].endswith("fails") and "Run 2:</b> IGBT reaches" in page


def test_the_command_ends_with_the_lives_and_their_ranking(carried, capsys):
    vary = ["--vary", "cooling.resistances.0=0.05,0.5,-1", "--vary", "profile=a.csv"]
    assert main(["sweep", "study.toml", *vary, "--out", "out"]) == 1
    printed, page = capsys.readouterr().out, Path("out/index.html").read_text(encoding="utf-8")
    result = rl.assess(rl.load_study("study.toml").replace({"cooling.resistances.0": 0.05}))

    assert re.search(r"^Run +cooling.resistances.0 +profile +Verdict +B10 \[years\]", printed, re.MULTILINE)
    life = re.search(r"^1 +0.05 +a.csv +(\S+) ", printed, re.MULTILINE)[1]
    assert float(life.replace(",", "")) == pytest.approx(result.b_life(10, empirical=True), rel=0.005)
    for text in ("All credible models rank the runs alike.", "is that of run 1.", "Not ranked: run 3, without"):
        assert text in printed and text in page
    stored = json.loads(pd.read_csv("out/results.csv")["credible_b10_years"][0])
    assert stored == pytest.approx(rl.analysis.credible_lives(result))


def test_runs_from_before_the_credible_models_are_repeated(carried, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(planning, "CREDIBLE_MODELS", {})
        sweep("out", {"cooling.scale": [1]}, "study.toml")
    sweep("out", {"cooling.scale": [1, 2]}, "study.toml")
    assert [values["cooling.scale"] for values in carried] == [1, 1, 2]


def test_a_page_can_be_made_of_a_folder_of_format_1():
    write_pages(Path(), read_sweep(FORMAT_1), ["cooling.scale"])
    assert "Not ranked: run 1, stored by an earlier release" in Path("index.html").read_text(encoding="utf-8")
