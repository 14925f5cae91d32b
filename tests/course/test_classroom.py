"""From a class list to a table of marks."""

import csv
import shutil

import nbformat
import pytest
from hypothesis import given, strategies as st
from nbformat.v4 import new_code_cell

from relialib.base.errors import InputError
from relialib.cli import main
from relialib.course.classroom import autograder
from relialib.course.classroom.cells import exercises_in, reveals_answers
from relialib.course.classroom.handouts import ClassRecord, parameter_choices, read_class_list, with_parameters
from relialib.course.classroom.submissions import find_submissions, marking_notebook, read_submission
from relialib.reporting.notebooks import (
    check_parameters,
    course_notebooks,
    declared_parameters,
    has_tag,
    read_notebook,
)

NAME = "01_losses_and_temperature"
MASTER = read_notebook(course_notebooks(["01"])[0])
SOLUTIONS = [exercise.solution_code for exercise in exercises_in(MASTER)]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def hand_out(here, text, *numbers):
    (here / "list.csv").write_text(text, encoding="utf-8")
    return main(["handout", "list.csv", "--notebooks", *(numbers or ["01"])])


def handout_of(here, student):
    return read_notebook(here / "class/handouts" / student / f"{NAME}.ipynb")


def submit(here, student, codes, place=None, change=lambda notebook: None):
    notebook = handout_of(here, student)
    for cell, code in zip([cell for cell in notebook.cells if has_tag(cell, "exercise")], codes, strict=False):
        cell.source = code
    change(notebook)
    path = here / "in" / (place or f"{student}/{NAME}.ipynb")
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def marks(here):
    with (here / "class/marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def test_right_wrong_and_broken_submissions_each_get_their_own_marks(here, monkeypatch, capsys):
    ids = ["right", "wrong", "crashes", "torn", "absent", "twice"]
    groups = ["Ø0", "=1+1", "-5", "", "", ""]
    listed = [f"{student},{groups[k]},{2000 + 200 * k}\n" for k, student in enumerate(ids)]
    assert hand_out(here, "id,group,power\n" + "".join(listed)) == 0

    def back_to_the_defaults(notebook):
        notebook.cells[1].source = MASTER.cells[1].source

    submit(here, "right", SOLUTIONS, "upload 17 (final).ipynb", back_to_the_defaults)
    # It hangs, then is right, then gives the answer for the default parameters, and then misses the edge case.
    euler = "answer = lambda u, p, dt, r, tau: r * p + (u - r * p) * np.exp(-min(dt, 5) / tau)"
    submit(here, "wrong", ["while True: pass", SOLUTIONS[1], "answer = 24.4", euler])
    submit(here, "crashes", ["import os; os._exit(1)", *SOLUTIONS[1:]])
    torn = submit(here, "torn", SOLUTIONS)
    torn.write_bytes(torn.read_bytes()[:5000])
    shutil.copy(submit(here, "twice", SOLUTIONS), here / "in/twice/again.ipynb")
    (here / "in/notes.ipynb").write_text("{}")

    assert main(["grade", "class", "in", "--timeout", "8"]) == 0

    table, printed = marks(here), capsys.readouterr().out
    assert {student: row["total"] for student, row in table.items()} == dict(
        zip(ids, ["4", "1", "0", "0", "0", ""], strict=True)
    )
    assert [table["wrong"][f"01 exercise_{number}"] for number in range(1, 5)] == ["0", "1", "0", "0"]
    assert (table["right"]["group"], table["right"]["out of"], table["right"]["remarks"]) == ("Ø0", "4", "")
    assert (table["wrong"]["group"], table["crashes"]["group"]) == ("'=1+1", "-5"), "a spreadsheet runs no formula"
    causes = ["Exercise 1 ran out of time", "ended Python", "not a whole notebook", "Nothing was", "several files"]
    assert all(cause in table[student]["remarks"] for student, cause in zip(ids[1:], causes, strict=True))
    assert "runs the students' code" in printed and "notes.ipynb" in printed

    ran = []
    monkeypatch.setattr(autograder.Autograder, "run", lambda self, student, *_: ran.append(student))
    assert main(["grade", "class", "in", "--timeout", "8"]) == 0
    assert ran == ["crashes"] and marks(here) == table, "what was marked and has not changed is not run again"


def test_each_student_has_own_parameters_and_no_answers(here):
    ids = [f"{number:03}" for number in range(40)]
    assert hand_out(here, "ID\n" + "\n".join(ids)) == 0
    given = [declared_parameters(handout_of(here, student)) for student in ids]
    assert len({tuple(values.values()) for values in given}) == 40
    assert given == list(ClassRecord.read(here / "class").parameters[NAME].values())
    notebook = handout_of(here, "007")
    assert not reveals_answers(notebook) and not any(cell.get("outputs") for cell in notebook.cells)
    assert "# W through the inverter" in notebook.cells[1].source


def test_a_late_student_changes_nobody_elses_handout(here, capsys):
    hand_out(here, "id\na\nb\n")
    edited, before = here / f"class/handouts/a/{NAME}.ipynb", declared_parameters(handout_of(here, "b"))
    edited.write_text("edited")
    shutil.rmtree(here / "class/handouts/b")
    assert hand_out(here, "id\nlate\nb\na\n") == 0
    assert edited.read_text() == "edited" and declared_parameters(handout_of(here, "b")) == before
    assert "written: 2. Already there, and kept: 1" in capsys.readouterr().out
    assert hand_out(here, "id,power\na,1234\n") == hand_out(here, "id\nA\n") == 2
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
    ],
)
def test_a_bad_class_list_is_refused_before_anything_is_written(here, capsys, text, cause):
    assert hand_out(here, text) == 2
    assert cause in capsys.readouterr().err and not (here / "class").exists()


@given(
    st.lists(st.from_regex(r"[a-z0-9]{1,8}", fullmatch=True), min_size=1, max_size=5, unique=True),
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


def test_only_the_work_under_each_question_is_run_even_if_the_cells_were_renumbered(here):
    def change(notebook):
        first, _, third, last = (index for index, cell in enumerate(notebook.cells) if has_tag(cell, "exercise"))
        notebook.cells.insert(last + 1, new_code_cell("after_the_last"))
        notebook.cells.insert(third, new_code_cell("helper"))
        notebook.cells.insert(first - 1, new_code_cell("above_all"))
        notebook.cells.insert(3, new_code_cell("in_the_lesson"))
        notebook.cells[2].source = "changed_lesson"
        for index, cell in enumerate(notebook.cells):
            cell.id = f"new-{index}"

    hand_out(here, "id\na\n")
    path = submit(here, "a", ["one", "two\nexercise_2.check(answer)", "three", "four"], change=change)
    work = read_submission(path).work
    assert work == {1: ["above_all", "one"], 2: ["two"], 3: ["helper", "three"], 4: ["four", "after_the_last"]}
    cells = marking_notebook(MASTER, work, 5).cells
    assert [cell.metadata.relialib.role[0] for cell in cells[-12:]] == list("lsststsstsst")
    assert not any("_lesson" in cell.source for cell in cells)


@pytest.mark.parametrize("content", ["", "[]", "{}", '{"cells": [1]}', '{"cells": [], "metadata": 1}', "[" * 9999])
def test_a_file_that_is_no_notebook_is_named(here, content):
    (here / "mine.ipynb").write_text(content)
    with pytest.raises(InputError, match=r"mine\.ipynb is not a whole notebook"):
        read_submission(here / "mine.ipynb")


def test_a_students_folder_outranks_the_files_own_word_and_checkpoints_are_skipped(here):
    hand_out(here, "id\na\nb\n")
    copied = submit(here, "a", [], "week 1/b/mine.ipynb")
    submit(here, "a", [], "week 1/b/.ipynb_checkpoints/mine-checkpoint.ipynb")
    assert find_submissions(here / "in", ClassRecord.read(here / "class")) == ({("b", NAME): [copied]}, [])


def test_grading_names_what_it_lacks(here, capsys, monkeypatch):
    assert main(["grade", "class", "in"]) == 2 and "has no class.json" in capsys.readouterr().err
    assert hand_out(here, "id\na\n", "00") == 2 and "no exercises" in capsys.readouterr().err
    hand_out(here, "id\na\n")
    assert main(["grade", "class", "in"]) == 2 and "in is not a folder" in capsys.readouterr().err
    submit(here, "a", [])
    monkeypatch.setattr(autograder.importlib.util, "find_spec", lambda name: None)
    assert main(["grade", "class", "in"]) == 2 and "relialib[grading]" in capsys.readouterr().err
    (here / "class/class.json").write_text('{"format": 2}')
    assert main(["grade", "class", "in"]) == 2 and "of a newer relialib" in capsys.readouterr().err
