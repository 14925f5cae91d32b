"""The title block, and the digest that says which inputs a report is of."""

import shutil
from datetime import date

import pytest

import relialib as rl
from relialib.base.files import DATA
from relialib.reporting import Inputs, title_block
from relialib.reporting.sweep.planning import plan_runs
from relialib.study import portable_settings

STUDY = """format = 1
[usage]
trips_per_day = 2
[usage.mix]
town = { share = 0.5, files = ["town/log.csv"] }
road = { share = 0.5, files = ["road/log.csv"] }
[converter]
topology = "external"
parts = { T1 = { junction = "Tj (C)" } }
[devices]
T1 = "igbt.toml"
[lifetime]
model = "table"
table = "curve.csv"
percentile = 5
[monte_carlo]
simulations = 100
"""


@pytest.fixture
def folder(tmp_path):
    """A study that reads every kind of file. Its two logs have the same name."""
    folder = tmp_path / "study"
    for trip, peak in (("town", 90), ("road", 110)):
        (folder / trip).mkdir(parents=True)
        (folder / trip / "log.csv").write_text(f"time (s),Tj (C)\n0,50\n10,{peak}\n20,50\n30,{peak}\n")
    (folder / "curve.csv").write_text("swing (K),cycles\n30,1e7\n100,5e4\n")
    shutil.copy(DATA / "devices" / "FS50R12KT4-igbt.toml", folder / "igbt.toml")
    (folder / "study.toml").write_text(STUDY)
    return folder


def digest(folder, changes=None):
    study = rl.load_study(folder / "study.toml").replace(changes or {})
    return title_block(rl.assess(study))["Digest of the inputs"]


def test_the_digest_ignores_the_folder_the_comments_and_the_title_block(folder, tmp_path):
    moved = shutil.copytree(folder, tmp_path / "elsewhere")
    (moved / "study.toml").write_text(f'name = "Another"\n{STUDY}# A remark\n[report]\nauthor = "Lab"\nrevision = 7\n')
    assert digest(moved) == digest(folder)


@pytest.mark.parametrize("name", ["town/log.csv", "road/log.csv", "curve.csv", "igbt.toml"])
def test_the_digest_follows_each_file_as_it_was_read(folder, name):
    before = digest(folder)
    result = rl.assess(rl.load_study(folder / "study.toml"))
    (folder / name).write_bytes((folder / name).read_bytes() + b"\n")
    assert digest(folder) != before
    assert title_block(result)["Digest of the inputs"] == before


def test_the_digest_follows_the_settings(folder):
    changes = [{}, {"monte_carlo.seed": 1}, {"usage.trips_per_day": 3}, {"target.years": 5}, {"lifetime.percentile": 1}]
    assert len({digest(folder, change) for change in changes}) == len(changes)


def test_what_is_not_set_reads_as_not_given(folder):
    study = rl.load_study(folder / "study.toml")
    block = title_block(rl.assess(study.replace({"report.author": " "})))
    assert block["Author"] == block["Revision"] == "not given" and block["relialib"] == rl.__version__
    assert (date.today() - date.fromisoformat(block["Date"])).days in (0, 1)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"revision": 1.10}, "report.revision should be a valid string"),
        ({"autor": "Lab"}, "Did you mean 'author'"),
        ({"author": "x" * 101}, "report.author .*at most 100"),
    ],
)
def test_a_bad_report_table_is_refused(table, message):
    with pytest.raises(rl.InputError, match=message):
        rl.Study.parse({"report": table})


def test_a_sweep_keeps_its_runs_when_the_title_block_changes():
    signed = Inputs.of(case="pv-2l", changes={"report.author": "Lab", "report.revision": "B"})
    runs = plan_runs(signed, {"seed": [1]}) + plan_runs(Inputs.of(case="pv-2l"), {"seed": [1]})
    assert runs[0].id and runs[0].id == runs[1].id
    assert "report" not in portable_settings(signed.outline())  # Stored ids are hashes of settings without that table.
