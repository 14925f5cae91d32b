import datetime
import html
import re
import subprocess
import sys

import numpy as np
import pypdfium2
import pytest
from chromium import offline_page

import relialib as rl
from relialib.analysis import perturbation
from relialib.analysis.perturbation import excerpt
from relialib.analysis.sensitivity import quick_sensitivities
from relialib.analysis.summary import b10_texts
from relialib.base.files import DATA, sha256
from relialib.cli import main
from relialib.mission.refinement import StreamedProfile
from relialib.reporting.notebooks import read_notebook, run_notebook
from relialib.reporting.report import writing as report
from relialib.reporting.report.title_block import title_block
from relialib.reporting.report.writing import TEMPLATE, write_report

TITLE = '<i>Ærø</i> $x^$ **b** [l](u) {{7}} """ \\n'
DEVICE = "<b>part</b> $y$ `z`"
AUTHOR = "<u>R&D</u> *group*"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A report of a user's own files, all of them named awkwardly."""
    folder = tmp_path_factory.mktemp("report")
    power = np.tile([0, 0, 0, 1200, 2400, 2300, 2400, 1200], 12)
    power[20] = -9999
    (folder / "log_$1$ & {x}.csv").write_text(
        "time [s],power [W]\n" + "".join(f"{300 * row},{value}\n" for row, value in enumerate(power))
    )
    igbt = (DATA / "devices" / "FS50R12KT4-igbt.toml").read_text(encoding="utf-8")
    (folder / "igbt.toml").write_text(igbt.replace("FS50R12KT4_B15 IGBT", DEVICE), encoding="utf-8")
    assert main(["new", str(folder / "study.toml")]) == 0
    changes = {
        "name": TITLE,
        "report.author": AUTHOR,
        "profile.files": [folder / "log_$1$ & {x}.csv"],
        "devices.switch": folder / "igbt.toml",
        "monte_carlo.method": "dp",
        "monte_carlo.simulations": 200,
    }
    summary = write_report(folder / "out" / "report.html", folder / "study.toml", changes=changes)
    return folder, (folder / "out" / "report.html").read_text(encoding="utf-8"), summary


def test_sections_come_in_order_and_hold_the_result(made):
    _, page, summary = made
    headings = ["Losses and temperatures", "The whole profile", "Warnings", "Inputs and repairs", "Thermal cycles"]
    closing = ["Damage", "Unreliability", "Sensitivities", "How to repeat it"]
    assert re.findall(r"<h2[^>]*>(.*?)</h2>", page) == [*headings, *closing]
    first_screen = html.unescape(page[: page.index("<h2")])
    assert "about {} years".format(*b10_texts(summary)) in first_screen and "No target" in first_screen
    assert all(summary[key] in first_screen for key in ("weakest", "weakest_reason"))
    assert summary["best_test"] not in first_screen and summary["best_test"] in html.unescape(page)
    assert len(re.findall(r"times as long</td>\s*<td>[\d.]+ (to [\d.]+ )?times<", first_screen)) == 3
    assert "Peak loss of one [W]" in page and "The hottest junction is that of IGBT" in page
    assert "Weibull" not in first_screen and f"read on for {len(summary['warnings'])} warnings" in first_screen
    assert "For example: The profile has no ambient temperature" in first_screen
    assert all(text in html.unescape(page) for text in (*summary["warnings"], *summary["shortcuts"]))
    assert summary["repairs"] and all(repair in html.unescape(page) for repair in summary["repairs"])
    assert "in place of the slower MC-DP" in page
    assert "pivots the life curve at a swing of 1 K" in page


def test_is_self_contained_and_without_code_or_paths(made):
    folder, page, _ = made
    body = page[page.index("<body>") :]
    assert re.findall(r'(?:src|href)="(.{10})', body) == ["data:image"] * 6
    assert not re.search(r"<script|<link|import relialib|papermill|Warning:", body)
    assert str(folder) not in page


def test_users_text_stays_text(made):
    _, page, _ = made
    assert html.unescape(re.search(r"<h1[^>]*>([^<]*)</h1>", page)[1]) == TITLE
    assert html.unescape(page).count(DEVICE) == 2
    assert AUTHOR in html.unescape(page)
    assert not re.search("<i>Ærø|<b>part|<u>|<math", page)


def test_its_last_section_repeats_it(made):
    folder, page, summary = made
    assert all(sha256(path) in page for path in folder.glob("*.*"))
    (folder / "again.txt").write_text(html.unescape(re.search(r'"printed">(.*?)</pre>', page, re.S)[1]), "utf-8")
    again = rl.assess(rl.load_study(folder / "again.txt"))
    assert again.b_life(10) == summary["b10_years"]
    assert title_block(again)["Digest of the inputs"] in page


def test_the_pdf_holds_the_same_and_no_text_is_markup(tmp_path):
    (tmp_path / "curve.csv").write_text("swing (K),cycles\n30,1e7\n100,5e4\n")
    title = '#panic("x") *b* $y$ <l> @r \\ // Ærø'
    changes = {
        "name": title,
        "lifetime.model": "table",
        "lifetime.table": tmp_path / "curve.csv",
        "lifetime.percentile": 5,
    }
    changes |= {"load.days": 2, "monte_carlo.simulations": 1000, "target.years": 1e4, "report.revision": "C.1"}
    summary = write_report(tmp_path / "r.pdf", DATA / "templates" / "measured.toml", changes=changes, sensitivity=False)
    pages = [
        " ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(tmp_path / "r.pdf")
    ]
    assert pages[0].startswith(title) and "Fails the target" in pages[0] and summary["weakest_reason"] in pages[0]
    assert re.search(rf"not given C\.1 \d{{4}}-\d\d-\d\d {rl.__version__} [0-9a-f]{{16}} ", pages[0])
    assert pages[1].startswith("Losses and temperatures") and "The most damaging day" in "".join(pages)
    assert sha256(tmp_path / "curve.csv") in "".join(pages) and 'table = "curve.csv"' in pages[-1]


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """An uncertain verdict with a further reason, parts left out, three changes and a test: a full first screen."""
    changes = {
        "load.days": 2,
        "monte_carlo.simulations": 500,
        "target.years": 20,
        "lifetime.parts": ["IGBT", "capacitor"],
    }
    folder = tmp_path_factory.mktemp("crowded")
    runs = []

    def run_once(*arguments, **options):  # The page is made from the PDF's run.
        if not runs:
            runs.append(run_notebook(*arguments, **options))
        return runs[0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(report, "run_notebook", run_once)
        for name in ("report.pdf", "report.html"):
            summary = write_report(folder / name, DATA / "templates" / "measured.toml", changes=changes)
    assert summary["verdict"] == "uncertain" and summary["verdict_reasons"]
    return folder


def test_the_first_screen_fits_a_laptop(crowded):
    with offline_page(viewport={"width": 1440, "height": 800}) as page:
        page.goto((crowded / "report.html").as_uri())
        last = page.locator("h3:text('What would settle the verdict') + p").bounding_box()
    assert last["y"] + last["height"] <= 800


def test_the_first_screen_is_the_first_page_of_the_pdf(crowded):
    first, second, *_ = (page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(crowded / "report.pdf"))
    assert "What would settle the verdict" in first and second.startswith("Losses and temperatures")


def test_a_pdf_without_its_extra_names_it(monkeypatch, tmp_path):
    monkeypatch.setattr("relialib.reporting.report.pdf.find_spec", lambda _: None)
    with pytest.raises(rl.InputError, match=r"relialib\[pdf\]"):
        write_report(tmp_path / "r.pdf", case="dab")


def test_plain_papermill_stops_at_a_misspelt_parameter(tmp_path):
    command = [sys.executable, "-m", "papermill", TEMPLATE, "out.ipynb", "--inject-paths", "-p", "simulation", "300"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode and "Did you mean 'simulations'?" in run.stderr


def test_plain_papermill_on_a_junction_profile_without_scatter(tmp_path):
    (tmp_path / "tj.csv").write_text(
        "time [s],junction [°C]\n" + "".join(f"{t},{60 + 10 * abs(t % 8 - 4)}\n" for t in range(80)), "utf-8"
    )
    parameters = ["-p", "profile", "tj.csv", "-p", "variation", "0%", "-p", "simulations", "100"]
    changes = ["-y", "changes: {lifetime.model: lesit}"]
    command = [sys.executable, "-m", "papermill", TEMPLATE, "out.ipynb", *parameters, *changes]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    outputs = [output for cell in read_notebook(tmp_path / "out.ipynb").cells for output in cell.get("outputs", ())]
    notes = [output.get("metadata", {}).get("relialib") for output in outputs]
    summary = next(note["summary"] for note in notes if note)
    expected = rl.LESIT.cycles_to_failure(40, 60, 4) * 8 / rl.YEAR
    assert summary["b10_years"] == pytest.approx(expected)
    assert not any(output.get("name") == "stderr" for output in outputs)


def test_a_run_that_fails_in_the_kernel_spoils_no_earlier_report(tmp_path, capsys):
    (tmp_path / "report.html").write_text("earlier")
    arguments = ["--case", "dab", "--set", "lifetime.threshold=500", "--out", str(tmp_path / "report.html")]
    assert main(["report", *arguments]) == 2
    assert "Nothing wears" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give a study file"),
        (["--seed", "3"], "Give a study file"),
        (["--case", "dab", "--out", "file"], "ends in .html"),
        (["--case", "dab", "--out", "file/report.html"], "Cannot write"),
    ],
)
def test_bad_input_is_refused_before_a_kernel_starts(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "run_notebook", lambda *_, **__: pytest.fail("A kernel was started."))
    (tmp_path / "file").touch()
    assert main(["report", *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("value", [datetime.date(2026, 1, 1), {"text": [b"A"]}])
def test_a_value_that_papermill_would_turn_into_text_is_refused(value, tmp_path):
    with pytest.raises(rl.InputError, match=r"report\.revision"):
        write_report(tmp_path / "report.html", case="dab", changes={"report.revision": value})


def test_the_kernel_refuses_a_bad_study_in_the_words_of_assess(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    arguments = ["--case", "dab", "--set", "devices.hv=none.xml"]
    assert main(["assess", *arguments]) == 2
    refusal = capsys.readouterr().err
    assert main(["report", *arguments]) == 2
    assert capsys.readouterr().err == refusal and "none.xml" in refusal
    assert not list(tmp_path.iterdir())


def test_only_the_kernel_imports_the_scientific_libraries(tmp_path):
    program = "import sys; from relialib.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    arguments = ["report", DATA / "templates" / "measured.toml", "--set", "load.days=1", "--no-sensitivity"]
    run = subprocess.run([sys.executable, "-c", program, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.startswith("B10 is about") and (tmp_path / "report.html").is_file()
    loaded = set(run.stdout.splitlines()[-1].split())
    assert "papermill" in loaded and not loaded & {"scipy", "numba", "matplotlib", "fontTools", "lark"}


def test_the_template_is_stored_without_outputs():
    assert not any(cell.get("outputs") for cell in read_notebook(TEMPLATE).cells)


def test_an_excerpt_is_whole_days_from_every_month():
    hours = np.arange(8760.0)
    taken = excerpt(StreamedProfile(rl.Profile(3600, {"power": hours})), 700).channels["power"].reshape(12, 48)
    assert (np.diff(taken) == 1).all() and (taken[:, 0] % 24 == 0).all()
    assert (taken[:, 0] // 730).tolist() == list(range(12))


def test_an_excerpt_gives_nearly_the_sensitivities_of_the_whole(monkeypatch):
    study = rl.load_case("pv-2l").replace({"monte_carlo.simulations": 200, "profile.refine_to": None})
    result, weather = rl.assess(study), rl.load_weather("tucson")
    whole, _ = quick_sensitivities(result, weather)
    monkeypatch.setattr(perturbation, "MOST_SAMPLES", 900)
    part, how = quick_sensitivities(result, weather)
    assert "12 evenly spread excerpts of 3 days" in how
    assert part != whole
    assert part == pytest.approx(whole, rel=0.15)
