"""Each notebook under papermill with other parameters, with every control moved and every solution checked.

Those that reproduce a paper are also given `changes`, which `changed/` holds with what they must then show.

The same run makes its page and its slides, whose explorers must then say what the live ones said.
"""

import runpy
import tomllib
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from chromium import offline_page, set_control

from relialib.course.classroom.cells import exercises_in
from relialib.course.pages.book import Book
from relialib.course.pages.lesson import Lesson, notes_of
from relialib.course.pages.scorecard import findings_in, scores_in
from relialib.course.pages.slides import slides_page
from relialib.course.widgets.explorer import FRAMES_VARIABLE, TRY_VARIABLE
from relialib.reporting.notebooks import course_notebooks, declared_parameters, read_notebook, run_notebook

CHECKS = """
assert {exercise}.check(answer).correct, (answer, {exercise}.check(answer))
miss = (lambda *_: -7) if callable(answer) else "neither" if isinstance(answer, str | dict) else 3 * abs(answer) + 1
wrong = {exercise}.check(miss)
assert not wrong.correct and len(wrong.message) > 40, wrong
"""
# All the frames take minutes, so each explorer draws two, and then its live control is moved to the second.
TWO_FRAMES = """
from relialib.course.widgets.controls import page_options
from relialib.course.widgets.explorer import Explorer


def two_frames(explorer, all_frames=Explorer.frames, page_options=page_options):
    moving = {name: control for name, control in explorer.controls.items() if len(page_options(control)) > 1}
    assert set(explorer.controls) & {"variation", "simulations"} <= set(moving)
    moved = moving.get("variation") or next(iter(moving.values()))
    label, value = [option for option in page_options(moved) if option[1] != moved.value][-1]
    for control in explorer.controls.values():
        control.on_page = [value] if control is moved else []
    frames = all_frames(explorer)
    moved.value = value
    if explorer.waiting:
        explorer.button.click()
    return frames | {"live": [moved.description, label, explorer.text]}


Explorer.frames = two_frames
"""
TOO_WIDE = "document.documentElement.scrollWidth > innerWidth"
CRAMPED_SLIDES = """document.fonts.ready.then(fit).then(() => [...document.querySelectorAll(".content")]
    .filter((box) => box.scrollHeight > box.clientHeight + 1 || parseFloat(getComputedStyle(box).fontSize) < 20)
    .map((box) => box.innerText))"""


def with_solutions(notebook):
    notebook.cells.insert(2, nbformat.v4.new_code_cell(TWO_FRAMES))
    for exercise in exercises_in(notebook):
        solving = nbformat.v4.new_code_cell(exercise.solution_code + CHECKS.format(exercise=exercise.name))
        notebook.cells.insert(notebook.cells.index(exercise.solution), solving)
    return notebook


@pytest.mark.parametrize("path", course_notebooks(), ids=lambda path: path.stem)
def test_runs_with_other_parameters(path, tmp_path):
    parameters = tomllib.loads((Path(__file__).parent / "parameters" / f"{path.stem}.toml").read_text())
    stored = read_notebook(path)
    changed = None
    if "changes" in declared_parameters(stored):
        changed = runpy.run_path(str(Path(__file__).parent / "changed" / f"{path.stem.partition('_')[2]}.py"))
        parameters |= {"changes": changed["changes"](tmp_path), "figures_in": str(tmp_path / "figures")}
    nbformat.write(with_solutions(read_notebook(path)), tmp_path / path.name)

    ran = run_notebook(tmp_path / path.name, parameters, environment={TRY_VARIABLE: "1", FRAMES_VARIABLE: "1"})

    outputs = [output for cell in ran.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert scores_in(ran) == findings_in(ran) == [], "the comparison applies only at the paper's parameters"
    assert takeaways(ran) != takeaways(stored), "the parameters changed no conclusion"
    if changed:
        check_the_changes(changed, parameters, stored, ran)
    own_cells = {cell.id for cell in stored.cells}
    ran.cells = [cell for cell in ran.cells if cell.id in own_cells]
    live = [notes_of(output)["frames"]["live"] for output in outputs if "frames" in notes_of(output)]
    lesson = Lesson(path.stem, ran, {})
    with offline_page() as browser:
        open_page(browser, tmp_path / "page.html", Book([lesson], {}).lesson_page(lesson))
        check_explorers(browser, live)
        check_on_a_phone(browser)
        if not changed:  # Slides state the findings of the paper's case, so none are made of a run with changes.
            open_page(browser, tmp_path / "slides.html", slides_page(lesson))
            assert browser.evaluate(CRAMPED_SLIDES) == []
            check_explorers(browser, live)
            check_on_a_phone(browser)


def check_the_changes(changed, parameters, stored, ran):
    assert "This run has your changes" in said(ran) and "This run has your changes" not in said(stored)
    fixed_text = " ".join(cell.source for cell in stored.cells if cell.cell_type == "markdown")
    for claim in changed["ONLY_OF_THE_PAPERS_CASE"]:
        assert claim in said(stored) and claim not in said(ran) + fixed_text

    folder = Path(parameters["figures_in"])
    captions = [text for text in said(ran).splitlines() if text.startswith("*Figure ")]
    assert len(list(folder.glob("*.png"))) == len(list(folder.glob("*.pdf"))) == len(captions)
    figures = {file.stem: pd.read_csv(file) for file in folder.glob("*.csv")}
    changed["check"](parameters, said(ran), figures)


def said(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    return "\n".join(output.get("data", {}).get("text/markdown", "") for output in outputs)


def open_page(browser, path, html):
    path.write_text(html, encoding="utf-8")
    browser.set_viewport_size({"width": 1280, "height": 720})
    browser.goto(path.as_uri())


def check_explorers(browser, live):
    for explorer, (control, label, text) in zip(browser.locator(".explorer").all(), live, strict=True):
        assert explorer.locator(".readout").text_content() != text
        set_control(explorer, control, label)
        assert explorer.locator(".readout").text_content() == text


def check_on_a_phone(browser):
    browser.set_viewport_size({"width": 360, "height": 700})
    assert not browser.evaluate(TOO_WIDE)


def takeaways(notebook):
    last = [cell for cell in notebook.cells if cell.cell_type == "code"][-1]
    return [output.data.get("text/markdown") for output in last.outputs]
