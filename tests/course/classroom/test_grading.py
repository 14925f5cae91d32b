"""Whole classes, marked through nbgrader."""

import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from classes import (
    MASTER,
    NAME,
    SOLUTIONS,
    answered,
    edit_marks,
    hand_out,
    handout_of,
    marks,
    quiz,
    read_csv,
    save,
    zipped,
)
from nbformat.v4 import new_code_cell, new_markdown_cell

from relialib.base.files import NOTEBOOKS
from relialib.cli import main
from relialib.course.classroom.autograder import Autograder
from relialib.course.classroom.cells import exercises_in
from relialib.reporting.notebooks import read_notebook

FORMAT_1 = NOTEBOOKS.parent / "tests/promises/format-1/class.zip"


def edited_as_the_manual_shows():
    """Return notebook 01 without its second exercise, and with the exercise that the teaching guide adds."""
    notebook = read_notebook(NOTEBOOKS / f"{NAME}.ipynb")
    second = exercises_in(notebook)[1]
    notebook.cells = [cell for cell in notebook.cells if cell not in (second.question, second.answer, second.solution)]
    guide = (NOTEBOOKS.parent / "docs/own-material.md").read_text(encoding="utf-8")
    steps = re.split(r"\n\d\. ", guide.partition("## An exercise of your own")[2].partition("\n## ")[0])[1:]
    cells = []
    for step in steps:
        _, language, source = re.search(r"(`{3,})(\w+)\n(.*)\n +\1", step, re.DOTALL).groups()
        new_cell = new_code_cell if language == "python" else new_markdown_cell
        cells.append(new_cell(textwrap.dedent(source), metadata={"tags": re.findall(r"the tag `(\w+)`", step)}))
    assert [cell.metadata.tags for cell in cells] == [["checks"], [], ["exercise"], ["solution"]]
    place = notebook.cells.index(exercises_in(notebook)[-1].solution) + 1
    notebook.cells[place:place] = cells
    return notebook


def test_a_class_of_three_from_the_lecturers_edit_to_the_feedback_pages(capsys):
    folder, name = "autumn [2027]", "week 1 [heat]"
    save(edited_as_the_manual_shows(), f"{name}.ipynb")
    listed = "id;name;=group;ambient\nana;Dvořák, Anežka;A;20\nbo;Łukasz;=1+1;30\ncy;Šťastný;-5;35\n"
    Path("list.csv").write_bytes(listed.encode("cp1250"))
    assert main(["handout", "list.csv", "--notebooks", f"{name}.ipynb", "--encoding", "cp1250", "--out", folder]) == 0
    assert "Warning" not in capsys.readouterr().out

    # Ana is right throughout, in her own way. The guide's exercise has the answer (100 °C − ambient) / 40 W.
    logged = "import logging\nlogging.basicConfig(level=logging.INFO)\n" + SOLUTIONS[3]
    logged += "\nanswer = lambda *values, step=answer: logging.info('stepping') or step(*values)"
    ana = answered(handout_of("ana", name, folder), [SOLUTIONS[0], SOLUTIONS[2], logged, "answer = allowed(80)"])
    first, third, *_ = exercises_in(ana)
    third.question.source = f"### {third.question.source}"
    ana.cells.insert(ana.cells.index(third.answer) + 1, new_code_cell("ambient = 40\nprint(never_defined)"))
    ana.cells.insert(ana.cells.index(first.question), new_markdown_cell("Exercise 4 is the hard one."))
    ana.cells.insert(3, new_code_cell("from math import fsum\ndef allowed(rise): return fsum([rise]) / 40"))
    ana.cells[1].source = MASTER.cells[1].source  # She has put the parameters back to the defaults.
    save(ana, "on time/upload 17 (final).ipynb")
    # Bo hangs, leaves one out, misses an edge case and makes the slip that the lecturer foresaw.
    euler = "answer = lambda u, p, dt, r, tau: r * p + (u - r * p) * np.exp(-min(dt, 5) / tau)"
    bo = answered(handout_of("bo", name, folder), ["while True: pass", "answer = None", euler, "answer = 100 / 40"])
    zipped("on time/bo.zip", {f"homework/{name}.ipynb": bo})
    assert main(["grade", folder, "on time", "--timeout", "8"]) == 0

    table = marks(folder)
    columns = [f"{name} exercise_{number}" for number in (1, 3, 4, 5)]
    assert [[row[column] for column in columns] for row in table.values()] == [["1"] * 4, ["0"] * 4, ["0"] * 4]
    assert [row["name"] for row in table.values()] == ["Dvořák, Anežka", "Łukasz", "Šťastný"]
    assert [row["'=group"] for row in table.values()] == ["A", "'=1+1", "-5"], "a spreadsheet runs no formula"
    assert all(words in table["ana"]["remarks"] for words in ("upload 17", "ambient", "Exercise 3 raised NameError"))
    assert "Exercise 1 ran out of time" in table["bo"]["remarks"] and "Nothing was" in table["cy"]["remarks"]
    assert Autograder(Path(folder, "nbgrader")).points("ana", name) == {f"exercise_{n}": 1 for n in (1, 3, 4, 5)}

    edit_marks(lambda rows: rows[1].update({"report": "=7+2", columns[2]: "0.5"}), folder)
    cy = answered(handout_of("cy", name, folder), [SOLUTIONS[0], "answer = '<b>'", SOLUTIONS[3], "answer = 65 / 40"])
    save(cy, f"late/cy/{name}.ipynb")
    assert main(["grade", folder, "late"]) == 0

    table = marks(folder)
    assert [(row["total"], row["report"]) for row in table.values()] == [("4", ""), ("0.5", "=7+2"), ("3", "")]
    assert [row["success rate [%]"] for row in read_csv(f"{folder}/questions.csv")] == ["67", "33", "67", "67"]
    pages = {student: Path(folder, "feedback", f"{student}.html").read_text(encoding="utf-8") for student in table}
    assert "4 of 4 points" in pages["ana"] and "Not right" not in pages["ana"] and "<code>2</code>" in pages["ana"]
    for words in (
        "ran out of time",
        "No answer.</strong> Change",
        "a step far longer",
        "has set this mark",
        "forgotten the air",
    ):
        assert words in pages["bo"]
    assert "&lt;b&gt;" in pages["cy"] and "The answer is one number" in pages["cy"]
    assert "Dvořák" not in pages["bo"] and "Solution" not in pages["bo"]


def test_a_cell_that_ends_python_or_changes_a_variable_costs_only_what_depends_on_it():
    Path("class/files").mkdir(parents=True)
    Path("class/files/factor.txt").write_text("2")
    Path("class/files/colorsys.py").write_text("raise SystemError")  # Without the safe path it would be imported.
    save(quiz(), "quiz.ipynb")
    assert hand_out("id,ambient\na,30\n", "quiz.ipynb") == 0
    assert Path("class/handouts/a/factor.txt").exists()
    double = "import colorsys\nanswer = lambda x: float(open('factor.txt').read()) * x * answer_2 / 60"
    codes = ["import os; os._exit(1)", "ambient = 0\nlosses.reverse()\nanswer = 60", f"answer_2 = answer\n{double}"]
    notebook = answered(handout_of("a", "quiz"), codes)
    notebook.cells.insert(2, new_code_cell("ambient = 99\nexit()"))
    notebook.cells.append(new_code_cell("answer = 'a note to myself, below the end'"))
    save(notebook, "in/quiz.ipynb")

    assert main(["grade", "class", "in"]) == 0

    row = marks()["a"]
    assert [row[f"quiz exercise_{number}"] for number in (1, 2, 3)] == ["0", "1", "1"]
    assert "Exercise 1 ended Python" in row["remarks"] and "above the exercises raised SystemExit" in row["remarks"]


def test_a_class_folder_of_format_1_keeps_its_marks_and_takes_late_work():
    """Version 1.2 gave `early` 4 points, and then zeroed them when it graded the folder of `second`."""
    shutil.unpack_archive(FORMAT_1, ".")
    assert [row["total"] for row in marks().values()] == ["0", "1", "0"]
    edit_marks(lambda rows: rows[1].update({"oral": "good", "01 exercise_1": "0", "01 exercise_2": "0.5"}))
    late = answered(
        handout_of("late"), ["ambient = 99\n" + SOLUTIONS[0], "answer = 1", "ambient = 60\n" + SOLUTIONS[2]]
    )
    save(late, f"in/late/{NAME}.ipynb")
    by_nbgrader = save(quiz(), f"class/nbgrader/autograded/late/{NAME}/{NAME}.ipynb")
    by_nbgrader.chmod(0o444)  # as that version left each notebook that it had run

    assert main(["grade", "class", "in"]) == 0

    table = marks()
    assert [row["total"] for row in table.values()] == ["4", "0.5", "1"]
    assert "A quiz" not in by_nbgrader.read_text(encoding="utf-8")
    assert table["early"]["remarks"] == "" and table["second"]["oral"] == "good"
    assert "4 of 4 points" in Path("class/feedback/early.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("codes", "passes"), [(["answer = 1"], False), (["answer = 1", "answer = 2", "answer = abs"], True)]
)
def test_nbgraders_validate_passes_only_when_every_exercise_is_answered(codes, passes, monkeypatch):
    monkeypatch.setattr("relialib.course.classroom.masters._failing_solutions", lambda *_: [])
    save(quiz(), "quiz.ipynb")
    hand_out("id\na\n", "quiz.ipynb")
    save(answered(handout_of("a", "quiz"), [f"{code}\nnote_answer(answer)" for code in codes]), "mine.ipynb")
    printed = subprocess.run([sys.executable, "-m", "nbgrader", "validate", "mine.ipynb"], capture_output=True).stdout
    assert (b"Success!" in printed) == passes
    assert passes or b"VALIDATION FAILED ON 2 CELL(S)" in printed
