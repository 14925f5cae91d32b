"""From a class list and some notebooks to each student's copies."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from classes import MASTER, NAME, hand_out, handout_of, quiz, save
from hypothesis import given, strategies as st

from relialib.cli import main
from relialib.course.classroom import masters
from relialib.course.classroom.cells import exercises_in, reveals_answers
from relialib.course.classroom.class_list import read_class_list
from relialib.course.classroom.handouts import ClassRecord, with_parameters
from relialib.course.classroom.masters import parameter_choices
from relialib.reporting.notebooks import check_parameters, course_notebooks, declared_parameters, read_notebook


@pytest.fixture
def untried(monkeypatch):
    """Hand a lecturer's notebook out without running it first."""
    monkeypatch.setattr(masters, "_failing_solutions", lambda *_: [])


def test_each_student_has_own_parameters_and_no_answers():
    ids = [f"{number:03}" for number in range(40)]
    assert hand_out("ID\n" + "\n".join(ids)) == 0
    given = [declared_parameters(handout_of(student)) for student in ids]
    assert len({tuple(values.values()) for values in given}) == 40
    assert given == list(ClassRecord.read(Path("class")).parameters[NAME].values())
    notebook = handout_of("007")
    assert not reveals_answers(notebook) and not any(cell.get("outputs") for cell in notebook.cells)
    assert "# W through the inverter" in notebook.cells[1].source


def test_a_handout_comes_with_the_pages_of_the_manual_that_it_links_to():
    assert hand_out("id\na\n", "15") == 0
    text = "".join(cell.source for cell in handout_of("a", "15_design_project").cells)
    pages = re.findall(r"\]\(([\w./]+\.md)", text)
    assert pages and all(Path("class/handouts/a", page).is_file() for page in pages)


def test_a_late_student_changes_nobody_elses_handout(capsys):
    hand_out("id\na\nb\n")
    edited, before = Path(f"class/handouts/a/{NAME}.ipynb"), declared_parameters(handout_of("b"))
    edited.write_text("edited")
    shutil.rmtree("class/handouts/b")
    assert hand_out("id\nlate\nb\na\n") == 0
    assert edited.read_text() == "edited" and declared_parameters(handout_of("b")) == before
    assert "written: 2. Already there, and kept: 1" in capsys.readouterr().out
    assert hand_out("id,power\na,1234\n") == hand_out("id\nA\n") == 2
    assert "already handed" in capsys.readouterr().err


def test_every_notebook_with_exercises_has_values_to_draw():
    choices = parameter_choices()
    assert list(choices) == [path.stem for path in course_notebooks()[1:]]
    for path in course_notebooks()[1:]:
        notebook = read_notebook(path)
        for key, values in choices[path.stem].items():
            for value in values:
                check_parameters(notebook, {key: value})
        first = {key: values[0] for key, values in choices[path.stem].items()}
        assert declared_parameters(with_parameters(notebook, first)) == declared_parameters(notebook) | first


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "column named id"),
        ("number,name\n1,x\n", "column named id"),
        ("id\n", "lists no student"),
        ("id,name\n1,x,y\n", "line 2: 3 cells"),
        ("id,name\n,x\n", "line 2: the id ''"),
        ("id\nab\nAB\n", "line 3: the id 'AB' is there twice"),
        ("id\n../up\n", "cannot name a folder"),
        ("id,id\n1,2\n", "twice"),
        ('id,name\n1,"open\n2,x\n', "not a CSV file"),
        ("id,power\na,much\n", "power takes a value like 2500.0, not 'much'"),
        ("id;power\na;2500,5\n", "not '2500,5'"),
        ("id,Power\na,nan\n", "not 'nan'"),
        ("id,Switching Frequency\na,fast\n", "switching_frequency takes a value"),
        ("id,Power (kW)\na,2.5\n", "Name the column 'Power (kW)' just power"),
    ],
)
def test_a_bad_class_list_is_refused_before_anything_is_written(capsys, text, cause):
    assert hand_out(text) == 2
    assert cause in capsys.readouterr().err and not Path("class").exists()


@given(
    st.lists(st.from_regex(r"[a-z]{0,4}[0-9]{1,4}", fullmatch=True), min_size=1, max_size=5, unique=True),
    st.text(',;"é x', max_size=8).map(str.strip),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_class_list_is_read_however_a_spreadsheet_saved_it(tmp_path_factory, ids, note, separator, encoding):
    path = tmp_path_factory.getbasetemp() / "saved.csv"
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(
            [["note", "Id"], *([note, student] for student in ids), ["", ""]]
        )
    assert read_class_list(path) == {student: {"note": note} for student in ids}


@pytest.mark.parametrize(
    ("above", "below", "said"),
    [
        ("sep=;\n", "", ""),
        ("Power electronics, autumn;\n;\n# Exported: 2024-09-01\n", "", ""),
        ("", "Total;2\n", "line 4 is no student"),
        ("Class 3\n", "TOTAL:;2 students\n", "line 5 is no student"),
        ("", ";Average\n---;---\nid;name\n", "line 6 is no student"),
    ],
)
def test_titles_and_totals_are_no_students(capsys, above, below, said):
    Path("list.csv").write_text(f"{above}id;name\nsum;Jose\u0301\xa0Sum\n007;Mean\n{below}", encoding="utf-8")
    assert read_class_list(Path("list.csv")) == {"sum": {"name": "José Sum"}, "007": {"name": "Mean"}}
    printed = capsys.readouterr().out
    assert said in printed and bool(said) == bool(printed)


def test_a_point_that_may_mark_thousands_is_pointed_out(capsys):
    Path("list.csv").write_text("id;power\na;1.800\n")
    assert read_class_list(Path("list.csv")) == {"a": {"power": "1.800"}}
    assert "the point in 1.800 for a decimal mark" in capsys.readouterr().out


def test_a_code_page_is_named_or_else_pointed_out(capsys):
    Path("list.csv").write_bytes("id,name\na,Dvořák\n".encode("cp1250"))
    command = ["handout", "list.csv", "--notebooks", "01"]
    assert main(command) == 0 and "--encoding cp1250" in capsys.readouterr().out
    assert main([*command, "--encoding", "cp1250"]) == 0
    assert ClassRecord.read(Path("class")).students == {"a": {"name": "Dvořák"}}
    assert main([*command, "--encoding", "utf-8"]) == 2 and "not in the encoding utf-8" in capsys.readouterr().err
    assert main([*command, "--encoding", "czech"]) == 2 and "Unknown encoding" in capsys.readouterr().err


def test_an_edited_copy_draws_only_the_parameters_whose_default_was_left_alone(untried):
    save(with_parameters(MASTER, {"power": 1234.0}), "week 1.ipynb")
    assert hand_out("id\na\n", "week 1.ipynb") == 0
    given = declared_parameters(handout_of("a", "week 1"))
    assert given["power"] == 1234 and given["ambient"] in parameter_choices()[NAME]["ambient"]


@pytest.mark.parametrize(
    ("place", "change", "cause"),
    [
        (1, {"source": "ambient = 20 + float(5)"}, "only set plain values"),
        (3, {"metadata": {}}, "cell 4 makes a check"),
        (3, {"metadata": {}, "source": ""}, "no cell has the tag `checks`"),
        (5, {"metadata": {}}, "cell 6 checks an answer"),
        (5, {"source": "answer = None"}, "no line like `exercise_1.check(answer)`"),
        (6, {"metadata": {}, "source": "<details><summary>Solution</summary>"}, "cell 7 holds a solution"),
        (8, {"source": "exercise_1.check(answer)"}, "two cells call exercise_1"),
        (8, {"source": "exercise_9.check(answer)"}, "No cell with the tag `checks` defines exercise_9"),
        (2, {"source": "open('lab.csv')"}, "any file that it reads belongs in"),
    ],
)
def test_a_lecturers_notebook_that_would_fail_or_give_answers_away_is_refused(place, change, cause, capsys):
    notebook = quiz()
    notebook.cells[place].update(change)
    save(notebook, "quiz.ipynb")
    assert hand_out("id\na\n", "quiz.ipynb") == 2
    assert cause in capsys.readouterr().err and not Path("class").exists()


@pytest.mark.parametrize(
    ("word", "cause"), [("gone.ipynb", "Cannot read"), ("list.csv", "not a whole"), ("77", "number")]
)
def test_what_is_no_notebook_is_refused(word, cause, capsys):
    assert hand_out("id\na\n", word) == 2 and cause in capsys.readouterr().err


def test_checks_may_be_mended_after_handing_out_but_questions_may_not(capsys):
    notebook = quiz()
    save(notebook, "quiz.ipynb")
    notebook.cells[3].source = notebook.cells[3].source.replace("junction(50)", "junction(60)")
    save(notebook, "mended/quiz.ipynb")
    assert hand_out("id\na\n", "quiz.ipynb") == 0 and "Warning" not in capsys.readouterr().out
    assert hand_out("id\na\n", "mended/quiz.ipynb") == 0
    assert "does not pass the check of exercise_1." in capsys.readouterr().out
    assert "junction(60)" in Path("class/masters/quiz.ipynb").read_text(encoding="utf-8")
    exercises_in(notebook)[0].question.source += " Or at 60 W?"
    save(notebook, "quiz.ipynb")
    assert hand_out("id\na\n", "quiz.ipynb") == 2 and "another name" in capsys.readouterr().err
