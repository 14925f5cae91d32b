import re

import nbformat
import pytest
from decks import stored_lesson
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from docs.links import broken_links
from relialib.base.errors import InputError, RunError
from relialib.cli import main
from relialib.course.pages import reproduce
from relialib.course.refresh import refresh, run_with_solutions
from relialib.reporting import notebooks
from relialib.reporting.html import notebook_html
from relialib.reporting.notebooks import course_notebooks, read_notebook, run_notebook

CELLS = """
from relialib.course.cases.scorecard import Finding
from relialib.course import compare
from relialib.course import compare_findings
from relialib.plot import new_figure
from relialib.reporting import show
figure, axes = new_figure()
axes.plot([1, 2], [3, 4])
show(figure, "01-line", "Figure 1 (Song 2025, Fig. 10). A line.")
show(figure, "01-again", "Figure 2 (after Song 2025, Figs. 9 and 11). The same.")
compare({"pv-2l.sp.5.b10": 34.5 if full else 50.0, "bond-wire.year.slow-cycles": 7}, {"pv-2l.sp.5.b10": "A <cause>."})
compare_findings([Finding("dab.sign", "Table 1", "It falls.", "It rises.", full, "A <remark>.")])
"""


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture
def course(tmp_path, monkeypatch):
    def write(code):
        parameters = new_code_cell("full = False\nsize = 1.5", metadata={"tags": ["parameters"]})
        links = "[this](01_tiny.ipynb), [another](02_other.ipynb) and [extras](../docs/installing.md#extras)"
        cells = [new_markdown_cell(f"# 01 Tiny\n\n$x^2$, {links}"), parameters, new_code_cell(code)]
        kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
        nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / "01_tiny.ipynb")
        return tmp_path / "01_tiny.ipynb"

    monkeypatch.setattr(notebooks, "NOTEBOOKS", tmp_path)
    return write


def test_the_scorecard_is_of_the_run_that_made_the_pages_and_a_failed_run_spoils_nothing(course, tmp_path, capsys):
    course(CELLS)
    out = tmp_path / "out"
    for flags, ours, verdict in (
        (["--full", "--only", "01"], "34.5,calibrated,true,match,0.0126211,,", "agrees"),
        ([], "50,calibrated,false,miss,0.467567,,A <cause>.", "differs"),
    ):
        assert main(["reproduce", "--out", str(out), *flags]) == 0
        assert (out / "scorecard.csv").read_text().splitlines() == [
            "id,published,computed,basis,agrees,grade,difference,uncalibrated,cause,marks",
            f"pv-2l.sp.5.b10,34.07,{ours},",
            "bond-wire.year.slow-cycles,72264,7,illustrated,false,miss,-0.999903,,,",
        ]
        assert (out / "findings.csv").read_text().splitlines()[1:] == [
            f"dab.sign,Table 1,It falls.,It rises.,{verdict},A <remark>."
        ]
    assert "1 in all: 0 match, 0 near, 1 miss. We agree with 0 of 1 findings." in capsys.readouterr().out
    files = contents(out)
    figures = [f"figures/01-{name}.{kind}" for name in ("line", "again") for kind in ("png", "pdf", "csv")]
    pages = ["index.html", "01_tiny.html", "slides/01_tiny.html", "gallery.html", "scorecard.html"]
    scorecard = ["scorecard.csv", "findings.csv", "figures/scorecard.png", "figures/scorecard.pdf"]
    manual = {name for name in files if name.startswith(("README", "docs/", "data/", "downloads/"))}
    assert set(files) - manual == {*pages, *scorecard, *figures} and broken_links(out) == []
    assert b'href="docs/installing.html#extras"' in files["01_tiny.html"]
    gallery = re.findall(rb"<b>([^<]*Fig[^<]*)</b>.*?figures/([^.]+).csv", files["gallery.html"], re.DOTALL)
    assert gallery == [(b"after Figs. 9 and 11", b"01-again"), (b"Fig. 10", b"01-line")]
    assert b"1 in all: 0 match, 0 near, 1 miss" in files["index.html"] and b'class="card"' in files["index.html"]
    shown = [b"<b>miss</b>", b"A &lt;cause&gt;", b"The cause is not known", b"<b>differs</b>", b"A &lt;remark&gt;"]
    assert all(words in files[name] for words in shown for name in ("scorecard.html", "01_tiny.html"))

    course("1 / 0")
    assert main(["reproduce", "--out", str(out)]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert contents(out) == files


@pytest.mark.parametrize("only", [[], ["--only", "03", "10"]], ids=["all", "only"])
def test_every_link_of_the_course_and_the_manual_leads_somewhere(only, monkeypatch, tmp_path):
    def as_stored(paths, *_):
        return [stored_lesson(path.stem, read_notebook(path)) for path in paths]

    monkeypatch.setattr(reproduce, "_run_all", as_stored)
    assert main(["reproduce", "--out", str(tmp_path), *only]) == 0
    assert [fault for fault in broken_links(tmp_path) if ": figures/" not in fault] == []  # Only a run saves figures.
    lesson = (tmp_path / "03_from_damage_to_b10.html").read_text(encoding="utf-8")
    assert 'class="term"' in lesson and '<a href="docs/notation.html">Glossary</a>' in lesson
    assert 'href="../03_from_damage_to_b10.html"' in (tmp_path / "docs/notation.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("parameters", "message"), [({"sise": 2}, "Did you mean 'size'"), ({"full": "false"}, "like False")]
)
def test_parameters_are_checked_before_a_kernel_starts(course, monkeypatch, parameters, message):
    monkeypatch.delattr("papermill.execute_notebook")
    with pytest.raises(InputError, match=message):
        run_notebook(course("pass"), parameters)


def test_refresh_writes_each_solutions_result_and_refuses_a_wrong_solution(course):
    path = course("from relialib.course import Exercise\nexercise_1 = Exercise(lambda: 3 * size, 'Triple it.')")
    notebook = read_notebook(path)
    solution = "<details>\n\n```python\nanswer = 3 * size\n```\n\n**Result.** Stale.\n\n</details>"
    notebook.cells.append(new_code_cell("answer = None", metadata={"tags": ["exercise"]}))
    notebook.cells.append(new_markdown_cell(solution, metadata={"tags": ["solution"]}))
    nbformat.write(notebook, path)
    refresh(["01"])
    stored = read_notebook(path)
    assert stored.cells[-1].source == solution.replace("Stale.", "With the stored settings the answer is **4.50**.")
    stored.cells[-1].source = solution.replace("3 *", "4 *")
    nbformat.write(stored, path)
    with pytest.raises(RunError, match="too high"):
        run_with_solutions(path)


def test_a_cell_that_hangs_is_stopped(course):
    with pytest.raises(RunError, match="did not finish"):
        run_notebook(course("import threading; threading.Event().wait()"), timeout=2)


@pytest.mark.parametrize("path", course_notebooks(), ids=lambda path: path.stem)
def test_a_page_has_rendered_formulas_and_loads_nothing(path):
    html = notebook_html(read_notebook(path))
    prose = re.sub(r"<pre.*?</pre>|<code.*?</code>|<[^>]+>", "", html, flags=re.DOTALL)
    assert not re.search(r"\$|\\[a-zA-Z]{2,}", prose)
    assert "<math" in html and 'class="explorer"' in html
    assert not re.search(r'<script|<link|src="(?!data:)|\.ipynb"', html)
