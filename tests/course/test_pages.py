"""A lesson's page and its slides, from a small made-up notebook."""

import base64
import html
import io
import re
from itertools import product

import nbformat
import numpy as np
import pytest
from chromium import offline_page, running_browser, set_control
from fontTools.ttLib import TTFont
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from relialib.course import Exercise
from relialib.course.pages.book import Book
from relialib.course.pages.glossary import with_terms_linked
from relialib.course.pages.lesson import Lesson, run_lesson
from relialib.course.pages.slides import slides_page
from relialib.plot import new_figure
from relialib.plot.style import to_png
from relialib.reporting.html import markdown_html
from relialib.reporting.math_font import math_font_css
from relialib.reporting.notebooks import course_notebooks, read_notebook

DRAW = """
def draw(slope, offset, sign, width):
    figure, axes = new_figure(height=1.5)
    axes.plot([0, 1], [offset, offset + sign * slope], linewidth=width)
    axes.set(xlim=(0, 1), ylim=(-5, 25))
    return figure, f"</script> {offset + sign * slope}"
"""
EXPLORER = f"""# The explorer.
from relialib.course import Exercise
from relialib.course import FunctionExercise
from relialib.course.widgets import controls
from relialib.course import explore
from relialib.plot import new_figure
from relialib.reporting import reveal
{DRAW}
explore(
    draw,
    slope=controls.slider("Slope", [1, 2, 3, 4], 2, on_page=[1, 4]),
    offset=controls.slider("Offset", [0, 10, 20], 10, "{{:g}} <K>"),
    width=controls.slider("Width", [1, 2], 2, on_page=[]),
    sign=controls.choice("Sign", {{1: "up", -1: "down"}}),
)
reveal("It **rises**.")
"""
CHECKS = """# The checks.
exercise_1 = Exercise(lambda: 1750.0, "Add *both*.", 0.02, [(lambda: 1.2, "That is in kilowatts.")])
exercise_2 = Exercise(lambda: "swing", "Think again.")
exercise_3 = FunctionExercise(abs, {"one": (1,)}, {"zero": (0,)}, "Drop the sign.")
"""
OPENING = "# 01 Tiny\n\nA story. **Why does\nit wear?** More.\n\n**You will learn** to\n\n- count."
SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 720}},
    "phone": {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True},
}
BROKEN_STORAGE = {
    "refused": "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('', 'SecurityError') }})",
    "full": "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }",
    "damaged": "localStorage['relialib/page/exercise-1'] = '{'; localStorage['relialib/page/exercise-2'] = '7'",
}
MATRIX = r"$$J = \begin{bmatrix} a & b \\ c & d \\ e & f \end{bmatrix}$$"
BODY = (
    f"## The idea\n\nOnly for the notes.\n\nThis is a **term**. It gives\n\n{MATRIX}\n\n## Explore\n\n**Predict:** up?"
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, folded = tmp_path_factory.mktemp("site"), {"jupyter": {"source_hidden": True}}
    cells = [new_markdown_cell(OPENING), new_code_cell("size = 1", metadata={"tags": ["parameters"]})]
    cells.append(new_markdown_cell(BODY, metadata={"slides": [{"title": "A matrix", "show": ["formula"]}]}))
    plans = [{"title": "A line", "show": ["explorer"], "text": "**Predict:** up?"}, {"title": "It @1", "text": "So."}]
    cells += [new_code_cell(EXPLORER, metadata=folded | {"slides": plans}), new_markdown_cell("## Exercises")]
    cells.append(new_markdown_cell("Run the cell.", metadata={"tags": ["instructions"]}))
    cells.append(new_code_cell(CHECKS, metadata=folded))
    for code in ("answer = None", "answer = None", "def size_of(x):\n    ...\n\n\nanswer = size_of"):
        cells.append(new_code_cell(code, metadata={"tags": ["exercise"]}))
        cells.append(new_markdown_cell("<details>\n\nSo.\n\n</details>", metadata={"tags": ["solution"]}))
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / "01_tiny.ipynb")
    lesson = run_lesson(folder / "01_tiny.ipynb", {}, str(folder))
    neighbours = [Lesson(name, new_notebook(cells=[new_markdown_cell(f"# {name}")]), {}) for name in ("00_a", "04_b")]
    (folder / "page.html").write_text(Book([neighbours[0], lesson, neighbours[1]], {}).lesson_page(lesson), "utf-8")
    (folder / "other.html").write_bytes((folder / "page.html").read_bytes())
    (folder / "slides.html").write_text(slides_page(lesson), "utf-8")
    with running_browser():  # for all the tests of these pages
        yield folder


def pixels(picture):
    return np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"))


def check_every_state(page):
    namespace = {"new_figure": new_figure}
    exec(DRAW, namespace)
    explorer = page.locator(".explorer")
    assert explorer.locator(".readout").text_content() == "</script> 12" and "Width: 2" in explorer.inner_text()
    for slope, offset, sign in product((1, 2, 4), (0, 10, 20), (1, -1)):
        for name, label in (("Slope", f"{slope}"), ("Offset", f"{offset} <K>"), ("Sign", {1: "up", -1: "down"}[sign])):
            set_control(explorer, name, label)
        figure, text = namespace["draw"](slope, offset, sign, 2)
        assert explorer.locator(".readout").text_content() == text
        shown = base64.b64decode(explorer.locator("img").get_attribute("src").partition(",")[2])
        assert np.array_equal(pixels(shown), pixels(to_png(figure)))


def check_answers(page):
    number, word, _ = page.locator(".answer").all()

    def verdict(field, text):
        field.locator("input").fill(text)
        field.locator("input").press("Enter")
        return " ".join(field.get_by_role("status").inner_text().split())

    exercise = Exercise(lambda: 1750.0, "Add both.", 0.02, [(lambda: 1.2, "That is in kilowatts.")])
    for value in (1750, 1716, 1714, 1784, 1786, -1750, 1.2, 0):
        assert verdict(number, str(value)) == exercise.check(value).message.replace("**", "")
    assert all(verdict(number, text) == "Correct." for text in ("1,750", "1750,5", " 1 750 ", "1.75e3"))
    assert "one number" in verdict(number, "1750 W") and "Not answered" in verdict(number, " ")
    assert verdict(word, '"Swing"') == "Correct." and verdict(word, "<b>scatter") == "Not yet. Think again."


def check_the_book(page):
    assert not page.get_by_text("# The explorer.").is_visible() and page.get_by_text("size_of").is_visible()
    page.get_by_label("Show all code").check()
    assert page.get_by_text("# The explorer.").is_visible()
    assert [link.get_attribute("href") for link in page.locator(".turn a").all()] == ["00_a.html", "04_b.html"]
    page.locator(".side").get_by_text("Exercises").click()
    assert page.locator("h2:target").inner_text() == "Exercises"
    assert page.evaluate("document.fonts.load('1em \"Course Math\"').then((found) => found.length)") == 1
    heights = [page.locator(part).first.bounding_box()["height"] for part in ("math mo:text('[')", "mtable")]
    assert heights[0] > 0.9 * heights[1], "the bracket is as tall as the matrix"
    page.set_viewport_size({"width": 360, "height": 700})
    assert not page.locator(".contents").is_visible()
    page.get_by_text("Contents").click()
    assert page.locator(".contents").is_visible()
    page.emulate_media(media="print")
    assert not page.locator(".side").is_visible() and "Slope: 4" in page.locator(".still").inner_text()


def check_the_slides(page):
    def shown():
        return page.evaluate("document.elementFromPoint(640, 200).closest('.slide').innerText")

    assert "Why does it wear?" in shown() and "count." in shown()
    for phrase in ("A matrix", "up?", "It rises"):
        page.keyboard.press("ArrowRight")
        assert phrase in shown()
    assert "4 / 4" in shown()
    page.keyboard.press("ArrowLeft")

    slider = page.get_by_label("Slope")
    slider.click(position={"x": slider.bounding_box()["width"] - 2, "y": 5})
    assert "</script> 14" in shown()
    page.keyboard.press("ArrowRight")
    assert "It rises" in shown(), "after a click on a slider, the arrow keys still turn the slides"
    page.keyboard.press("ArrowLeft")
    page.get_by_label("Offset").focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowLeft")
    assert "</script> 12" in shown(), "a slider that was reached by the keyboard keeps them"
    page.keyboard.press("PageUp")
    assert "A matrix" in shown()
    page.keyboard.press("Home")
    page.keyboard.press("n")
    assert "A story." in shown()


def test_the_page_and_the_slides_work_with_no_kernel_and_no_network(site):
    with offline_page(viewport={"width": 1280, "height": 720}) as page:
        page.goto((site / "slides.html").as_uri())
        check_the_slides(page)
        page.goto((site / "page.html").as_uri())
        check_every_state(page)
        check_answers(page)
        check_the_book(page)
    with offline_page(java_script_enabled=False) as page:
        page.goto((site / "page.html").as_uri())
        assert page.locator(".explorer img").is_visible() and "Slope: 2" in page.locator(".still").inner_text()
        assert not page.locator(".controls").is_visible() and not page.locator(".answer").first.is_visible()


def answers_and_verdicts(page):
    answers = page.locator(".answer:has(input)").all()
    return [(answer.locator("input").input_value(), answer.get_by_role("status").inner_text()) for answer in answers]


@pytest.mark.parametrize("screen", SCREENS)
def test_an_answer_comes_back_with_its_verdict_and_a_changed_one_has_none(site, screen):
    with offline_page(**SCREENS[screen]) as page:
        page.goto((site / "page.html").as_uri())
        number, word = page.get_by_label("Your answer").all()
        number.fill("1750")
        page.get_by_role("button", name="Check").first.click()
        word.fill("swing")
        word.press("Enter")
        assert answers_and_verdicts(page) == [("1750", "Correct."), ("swing", "Correct.")]
        word.press("End")
        word.press("s")
        left = [("1750", "Correct."), ("swings", "")]
        assert answers_and_verdicts(page) == left

        page.goto((site / "other.html").as_uri())
        assert answers_and_verdicts(page) == [("", ""), ("", "")], "each lesson has answers of its own"
        page.go_back()
        assert answers_and_verdicts(page) == left
        number.fill("")
        page.reload()
        assert answers_and_verdicts(page) == [("", ""), ("swings", "")]


@pytest.mark.parametrize("storage", BROKEN_STORAGE)
def test_answers_are_checked_without_storage(site, storage):
    with offline_page() as page:
        page.add_init_script(BROKEN_STORAGE[storage])
        page.goto((site / "page.html").as_uri())
        assert answers_and_verdicts(page) == [("", ""), ("", "")]
        check_answers(page)


def test_every_exercise_gives_its_hint_without_an_answer(site):
    with offline_page() as page:
        page.goto((site / "page.html").as_uri())
        hints = ("Add both.", "Think again.", "Drop the sign.")
        for answer, hint in zip(page.locator(".answer").all(), hints, strict=True):
            assert hint not in answer.inner_text()
            answer.get_by_role("button", name="Hint").click()
            assert hint in answer.inner_text() and "Not" not in answer.inner_text()
        page.get_by_label("Your answer").first.fill("3")
        page.keyboard.press("Enter")
        assert page.locator(".answer").first.inner_text().count("Add both.") == 1


@pytest.mark.parametrize("screen", SCREENS)
def test_a_picture_is_enlarged_as_it_stands_and_closed_again(site, screen):
    with offline_page(**SCREENS[screen]) as page:
        page.goto((site / "page.html").as_uri())
        set_control(page.locator(".explorer"), "Slope", "4")
        picture, enlarged = page.locator(".explorer img"), page.locator(".viewer img")
        picture.tap() if screen == "phone" else picture.click()
        assert enlarged.get_attribute("src") == picture.get_attribute("src")
        assert enlarged.bounding_box()["width"] > (2 if screen == "phone" else 1.2) * picture.bounding_box()["width"]
        page.get_by_role("button", name="Close").click()
        assert not enlarged.is_visible()

        page.get_by_role("button", name="Enlarge").press("Enter")
        assert enlarged.bounding_box()["x"] == 0
        if screen == "phone":
            page.keyboard.press("ArrowRight")
            page.wait_for_function("() => document.querySelector('.pane').scrollLeft > 0")
        page.keyboard.press("Escape")
        assert not enlarged.is_visible() and page.locator(":focus").inner_text() == "Enlarge"


def test_the_page_hands_out_its_notebook(site):
    with offline_page() as page:
        page.goto((site / "page.html").as_uri())
        for words in ("Download the notebook", "this lesson's notebook"):
            with page.expect_download() as download:
                page.get_by_role("link", name=words).click()
            assert download.value.suggested_filename == "01_tiny.ipynb"
            assert download.value.path().read_bytes() == (site / "01_tiny.ipynb").read_bytes()


@pytest.mark.parametrize(
    ("markdown", "anchors"),
    [
        ("**Random\nfailures** and **mttf**", ["random-failure", "mean-time-to-failure-mttf"]),
        ("**Switching losses**, **switching loss**", ["switching-loss"] * 2),
        ("**Bayerer's model**", ["bayerers-model-cips-2008-model"]),
        ("MTTF, **an MTTF of 3 years**, [**MTTF**](elsewhere.html) and `**MTTF**`", []),
    ],
)
def test_a_term_in_bold_leads_to_the_glossary(markdown, anchors):
    linked = with_terms_linked(markdown_html(markdown))
    assert re.findall(r'href="docs/notation.html#([^"]+)"', linked) == anchors


def test_the_embedded_font_has_every_character_of_the_courses_formulas():
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"base64,([^)]+)", math_font_css())[1])))
    lessons = [Lesson(path.stem, read_notebook(path), {}) for path in course_notebooks()]
    formulas = re.findall(r"<math.*?</math>", "".join(map(Book(lessons, {}).lesson_page, lessons)), re.DOTALL)
    used = set(html.unescape(re.sub(r"<[^>]+>", "", "".join(formulas))))
    assert "MATH" in font and {letter for letter in used if ord(letter) not in font.getBestCmap()} == set()
