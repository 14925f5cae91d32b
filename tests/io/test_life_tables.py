"""Which devices of a laboratory's table failed, however it says so."""

import json

import pytest

import relialib as rl
from relialib.cli import main
from relialib.io.life_tables import read_cycling_table

FAILURES = [(60, 900e3), (60, 1100e3), (80, 250e3), (80, 310e3), (80, 280e3), (100, 90e3), (100, 105e3), (100, 120e3)]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "tests.csv").write_text(text, encoding="utf-8")
        return read_cycling_table(tmp_path / "tests.csv")

    return read


def with_column(name, cells):
    """Return a table of three devices, with cells that are parted by bars."""
    rows = zip((60, 70, 80), (900, 800, 700), cells.split("|"), strict=True)
    return f"swing (K);cycles;{name}\n" + "".join(f"{swing};{cycles};{cell}\n" for swing, cycles, cell in rows)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("failed", "yes|no|Yes"),
        ("Failed?", "TRUE|FALSE|TRUE"),
        ("event", "1|0|1"),
        ("status", "1|0|1"),
        ("censored", "0|1|0"),
        ("is_censored", "0.0|1.0|0.0"),
        ("Right censored", "no|yes|no"),
        ("Run-out", "|x|"),
        ("survived", "N|Y|N"),
        ("not failed", "0|1|0"),
        ("Status", "failed|suspended|Failure (Vce +5 %)"),
        ("State F or S", "F|S|F"),
        ("Censor", "F|C|F"),
        ("Result", "EOL|no failure|broken"),
        ("Test status", "|still running|"),
        ("status (0 = failed, 1 = run-out)", "0|1|0"),
        ("Censor (2=censored)", "1|2|1"),
        ("Remark", "Failure|RunOut|Failure"),
        ("Comment", "bond lift-off|test stopped, did not fail|"),
        ("Failure mode", "solder|no failure|bond wire"),
        ("Bemerkung", "Bruch|Durchläufer|"),
    ],
)
def test_the_second_device_survived(read, name, cells):
    assert read(with_column(name, cells))["failed"].tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("name", "cells", "message"),
    [
        ("censor", "0|1|0", "Row 2 has '0' for 'censor', which does not say"),
        ("result", "1|0|1", "does not say"),
        ("status", "2|1|2", "does not say"),
        ("status", "1|1|1", "does not say"),
        ("status", "yes|no|yes", "does not say"),
        ("status", "failed||suspended", "Row 3 has ''"),
        ("status", "fail|pass|fail", "Row 3 has 'pass'"),
        ("censored", "0|-1|1", "Row 3 has '-1'"),
        ("failed", "x||x", "Row 3 has ''"),
        ("failed", "T|F|T", "Row 2 has 'T'"),
        ("number failed", "2|0|1", "may have survived"),
        ("left censored", "0|1|0", "may have survived"),
        ("Remark", "|stopped|", "Row 3 has 'stopped' for 'Remark', so the device may have survived"),
        ("Remark", "|run-out, failed when tested again|", "may have survived"),
        ("Remark", "|no run-out|", "may have survived"),
        ("Failure mode", "solder|none|solder", "may have survived"),
        ("type", "F|S|F", "may have survived"),
        ("failed;censored", "1;0|1;1|1;0", "Row 3 has '1' for 'failed', but '1' for 'censored'"),
        ("failed;note", "1;|1;run-out|1;", "but 'run-out' for 'note'"),
        ("quantity", "1|2.5|1", "needs whole numbers"),
        ("quantity", "1|1e12|1", "100,000 at most"),
        ("quantity", "1||1", "Row 3 has '' for 'quantity'"),
    ],
)
def test_what_is_ambiguous_is_refused(read, name, cells, message):
    with pytest.raises(rl.InputError, match=message):
        read(with_column(name, cells))


@pytest.mark.parametrize("name", ["quantity", "Qty", "Number in State", "No. of devices", "count"])
def test_a_row_may_stand_for_several_devices(read, name):
    assert read(with_column(name, "1|3|2"))["cycles"].tolist() == [900, 800, 800, 800, 700, 700]


def test_columns_and_rows_that_are_not_used_are_named(read):
    text = (
        "Rig 2,,,,,\n,id,swing (K),cycles,date,status,note,spare\n"
        "0,A,60.125,900,2024-01-05,failed,stopped,\n1,B,80,200,2024-02-05,run-out,,\n"
        ",Total,140.125,1100,,,,\nMeasured by the rig,,,,,,,\n"
    )
    table = read(text)
    assert table.to_dict("list") == {"swing": [60.125, 80], "cycles": [900, 200], "failed": [1, 0]}
    warnings = " ".join(table.attrs["warnings"])
    assert all(word in warnings for word in ("'id'", "'date'", "'note'", "'spare'", "Row 5", "Row 6"))


def test_a_run_out_that_is_named_above_the_table_is_pointed_out(read):
    (warning,) = read("The first test was a run-out\nswing (K),cycles\n60,900\n80,200\n").attrs["warnings"]
    assert "Every row counts as a failure" in warning and "run-out" in warning


def test_a_unit_in_the_cells_or_below_the_name_counts(read):
    assert read(with_column("t_on", "500 ms|500 ms|250 ms"))["heating_time"].tolist() == [0.5, 0.5, 0.25]
    assert read("dT,cycles,t_on\nK,-,ms\n60,900,500\n80,200,250\n")["heating_time"].tolist() == [0.5, 0.25]


@pytest.mark.parametrize(
    "text",
    [
        "swing (K),cycles\n60,900,000\n80,200\n",
        "swing (K),cycles\n" + "80,200\n" * 30 + "60,900,000\n",
        "swing (K),cycles\n60,900K\n80,200K\n",
        "id,swing (K),cycles,status\nA,,,run-out\nB,80,200,failed\nC,90,100,failed\n",
        "cycles,swing (K)\n>900,60\n200,80\n100,90\n",
        "cycles,swing (K)\nrun-out,60\n200,80\n100,90\n",
    ],
)
def test_cycles_are_never_read_in_part(read, text):
    with pytest.raises(rl.InputError):
        read(text)


@pytest.mark.parametrize(
    ("header", "failed", "survivors", "count", "shape"),
    [
        ("status", "failed", "60,500000,suspended\n" * 3, 3, 8.95),
        ("censored", "0", "60,500000,1\n" * 3, 3, 8.95),
        ("Remark", "Failure", "60,500000,RunOut\n" * 3, 3, 8.95),
        ("quantity,failed", "1,yes", "60,1000000,10,no\n", 10, 10.127),
    ],
)
def test_survivors_enter_the_fit_as_such(tmp_path, header, failed, survivors, count, shape):
    rows = "".join(f"{swing},{cycles:.0f},{failed}\n" for swing, cycles in FAILURES)
    (tmp_path / "tests.csv").write_text(f"swing (K),cycles,{header}\n{rows}{survivors}")
    campaign = rl.fit_campaign(tmp_path / "tests.csv", minimum=40, heating_time=2)
    assert (~campaign.failed).sum() == count
    assert campaign.lifetime_table()["weibull_shape"] == pytest.approx(shape, rel=1e-3)


def test_the_command_and_the_library_name_what_is_not_used(tmp_path, capsys):
    rows = "".join(f"{swing},{cycles:.0f},40,{40 + swing},A\n" for swing, cycles in FAILURES)
    (tmp_path / "tests.csv").write_text(f"swing (K),cycles,Tjmin,Tjmax,lot\n{rows}")
    command = ["fit", str(tmp_path / "tests.csv"), "--heating-time", "2", "--out", str(tmp_path / "fit.png")]
    assert main(command) == 0
    assert "# Warning: Column 'lot' is not used." in capsys.readouterr().out
    assert main([*command, "--json"]) == 0
    lot, maximum = json.loads(capsys.readouterr().out)["warnings"]
    assert "'lot'" in lot and "maximum is not used" in maximum
    assert lot in repr(rl.fit_campaign(tmp_path / "tests.csv", heating_time=2))
