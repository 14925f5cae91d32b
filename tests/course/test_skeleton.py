"""What every stored notebook must have."""

import re

import pytest

from relialib.base.keys import WIDGET_VIEW
from relialib.publishing.notebooks import course_notebooks, declared_parameters, read_notebook
from relialib.publishing.pages.scorecard import findings_in, scores_in

PATHS = course_notebooks()
each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


@each_notebook
def test_sections_come_in_order(path):
    notebook = read_notebook(path)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert text.startswith(f"# {path.name[:2]} ")
    assert "You will learn" in notebook.cells[0].source
    assert tagged(notebook, "parameters") == [notebook.cells[1]]
    assert declared_parameters(notebook)
    closing = ["Explore", "Exercises", "Takeaways", "References"]
    if path.name.startswith("00"):
        closing.remove("Exercises")
    if scores_in(notebook) or findings_in(notebook):
        closing.insert(0, "Published beside computed")
    assert re.findall(r"^## (.+)", text, re.MULTILINE)[-len(closing) :] == closing
    assert "**Predict" in text
    links = re.findall(r"\]\((\S+\.ipynb)", text)
    assert all((path.parent / link).exists() for link in links)
    assert path == PATHS[-1] or PATHS[PATHS.index(path) + 1].name in notebook.cells[-1].source


@pytest.mark.parametrize("path", PATHS[1:], ids=lambda path: path.stem)
def test_has_three_exercises_with_collapsed_solutions(path):
    notebook = read_notebook(path)
    assert len(tagged(notebook, "exercise")) == len(tagged(notebook, "solution")) >= 3
    assert all(cell.source.startswith("<details>") for cell in tagged(notebook, "solution"))


@each_notebook
def test_is_stored_as_refresh_leaves_it(path):
    notebook = read_notebook(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1)), "nbval skips cells that never ran"
    assert {output.output_type for output in outputs} <= {"display_data", "execute_result", "stream"}
    assert not any(output.get("name") == "stderr" or WIDGET_VIEW in output.get("data", {}) for output in outputs)
    assert any("explorer" in output.get("metadata", {}).get("relialib", {}) for output in outputs)
    assert not re.search(r"[\s\"'](/(home|root|tmp|work|Users)/|[A-Z]:\\\\)", path.read_text(encoding="utf-8"))
    assert path.stat().st_size < 900_000
