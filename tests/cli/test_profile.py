"""`relialib profile`."""

import json

import pytest
from openpyxl import Workbook
from scipy.io import savemat

import relialib as rl
from relialib.cli import build_parser, main


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("time,GHI,T1,T2\n2024-06-01 10:00,-1,50,9\n2024-06-01 11:00,300,68,9\n")
    return str(path)


def test_json(log, capsys):
    flags = ["--column", "ambient=T1", "--unit", "ambient=F", "--timezone", "UTC+2", "--json"]
    assert main(["profile", log, *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["samples"], result["step_s"], result["start"]) == (2, 3600, "2024-06-01T10:00:00+02:00")
    assert result["channels"] == {
        "irradiance": {"mean": 150, "min": 0, "max": 300},
        "ambient": pytest.approx({"mean": 15, "min": 10, "max": 20}),
    }
    assert "negative" in result["repairs"][0]
    assert [warning.split(":")[0] for warning in result["warnings"]] == [
        "The profile is coarse",
        "The profile is short",
    ]


def test_text(log, capsys):
    assert main(["profile", log, "--column", "ambient=T2"]) == 0
    text = capsys.readouterr().out
    for part in ("2 samples of 1 h", "irradiance [W/m²]", "The ambient is column 'T2'", "Repairs:", "Warnings:"):
        assert part in text


def test_a_refusal_has_status_2_and_no_output(log, capsys):
    assert main(["profile", log, "--json"]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert "log.csv" in printed.err
    assert "--column ambient=NAME" in printed.err


@pytest.mark.parametrize("name", ["log.xlsx", "log.mat"])
def test_a_missing_sheet_is_named_as_the_caller_gave_it(name, tmp_path, capsys):
    Workbook().save(tmp_path / "log.xlsx")
    savemat(tmp_path / "log.mat", {"Tj": [50.0, 60.0]})
    assert main(["profile", str(tmp_path / name), "--sheet", "West"]) == 2
    assert "'West' for --sheet." in capsys.readouterr().err
    with pytest.raises(rl.InputError, match="'West' for `sheet`"):
        rl.read_profile(tmp_path / name, sheet="West")


def test_a_guessed_encoding_is_noted_with_the_way_to_change_it(tmp_path, capsys):
    path = tmp_path / "log.csv"
    path.write_text("time (s),Tj (C),датчик\n0,50,1\n1,60,1\n", encoding="cp1251")
    assert main(["profile", str(path)]) == 0
    assert "--encoding" in capsys.readouterr().out
    assert "`encoding` changes that" in " ".join(rl.read_profile(path).notes)


def test_gaps_are_named_in_the_refusal_and_settled_by_the_flag(tmp_path, capsys):
    rows = [f"{at},{40 if at < 60 else 60}" for at in (*range(60), *range(7260, 7320))]
    (path := tmp_path / "trips.csv").write_text("\n".join(["time (s),speed (km/h)", *rows]))
    assert main(["profile", str(path)]) == 2
    assert "--gaps zero" in capsys.readouterr().err
    assert main(["profile", str(path), "--gaps", "zero", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["samples"], result["channels"]["vehicle_speed"]["mean"]) == (7320, pytest.approx(6000 / 3.6 / 7320))


@pytest.mark.parametrize("number", ["-4e1", "-4.0E+1", "-.4e2", "-40.", "-400e-1"])
@pytest.mark.parametrize("words", [["device", "x", "--temperature"], ["fit", "x", "--minimum"]])
def test_a_negative_number_in_any_form_is_a_value(words, number):
    options = build_parser().parse_args([*words, number, "--json"])
    assert (getattr(options, words[-1].lstrip("-")), options.json) == (-40, True)
