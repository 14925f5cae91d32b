"""The course as a student meets it: `relialib lab` on loopback, in a real browser."""

import base64
import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.metadata import version

import nbformat
import pytest
from chromium import PATIENCE, browser_page

from relialib.course.classroom.handouts import with_parameters
from relialib.course.widgets.explorer import WIDGET_VIEW
from relialib.reporting.notebooks import read_notebook

LESSON = "03_from_damage_to_b10.ipynb"
PICTURE_BYTES = "async (image) => [...new Uint8Array(await (await fetch(image.src)).arrayBuffer())]"
OFFLINE_SERVER = [
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},  # so that the only save is the test's own
}
if tuple(map(int, version("jupyterlab").split(".")[:2])) < (4, 5):  # It hides far cells, so none could be scrolled to.
    SETTINGS["notebook-extension/tracker"] = {"windowingMode": "none"}


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Still waiting for {what}."
        time.sleep(0.1)
    return result


@contextmanager
def running_lab(home):
    """Start `relialib lab` on home/course with none of the user's Jupyter settings, and yield the address it prints."""
    for name, values in SETTINGS.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    stranger = home / "elsewhere/kernels/python3/kernel.json"  # another environment's kernel, which must not be used
    stranger.parent.mkdir(parents=True)
    stranger.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Stranger", "language": "python"}))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")}
    folders = {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data", "JUPYTER_RUNTIME_DIR": "runtime"}
    folders |= {"JUPYTER_PATH": "elsewhere", "IPYTHONDIR": "ipython"}
    environment |= {name: str(home / folder) for name, folder in folders.items()}
    command = [sys.executable, "-m", "relialib", "lab", "course", "--no-browser", "--port", "0", *OFFLINE_SERVER]
    log = home / "server.log"
    with log.open("w") as out:
        server = subprocess.Popen(command, cwd=home, env=environment, stdin=subprocess.DEVNULL, stdout=out, stderr=out)

    def address():
        assert server.poll() is None, log.read_text()
        return re.search(r"(http://127\.0\.0\.1:\d+/\S*token=\w{20,})\s", log.read_text())

    try:
        yield wait_for(address, "JupyterLab's address")[1]
    finally:
        server.terminate()
        try:
            server.wait(60)
        finally:
            server.kill()
            print(log.read_text())  # pytest shows it after a failure


def open_notebook(page, address, name):
    """Open a notebook alone, and return its panel once its kernel is ready."""
    page.goto(re.sub(r"/lab\S*\?", f"/lab/tree/{name}?reset&", address))
    page.locator("#jp-main-statusbar").get_by_text(re.compile(r"Python 3.* \| Idle")).wait_for()
    return page.locator(".jp-NotebookPanel:visible")


def choose(page, menu, command):
    page.locator(".lm-MenuBar-itemLabel", has_text=re.compile(f"^{menu}$")).click()
    page.locator(f'.lm-Menu-item[data-command="{command}"]:not(.lm-mod-disabled)').click()


def scroll_to(page, target):
    """Wait until the notebook holds something, unless a cell fails first, and bring it on screen."""
    failure = page.locator(".jp-OutputArea-output", has_text="Traceback (most recent call last)")
    target.or_(failure).first.wait_for(state="attached")
    assert failure.all_text_contents() == []
    target.scroll_into_view_if_needed()


def slide(explorer, label, key):
    slider = explorer.locator(".widget-slider", has=explorer.page.get_by_text(label, exact=True))
    slider.locator(".noUi-handle").press(key)


@pytest.fixture
def page():
    with browser_page() as page:
        yield page


def test_a_student_runs_a_lesson_moves_its_controls_and_comes_back(page, tmp_path):
    from playwright.sync_api import expect

    with running_lab(tmp_path) as address:
        assert "/lab/tree/00_start_here.ipynb?token=" in address
        assert page.request.get(address.partition("/lab")[0] + "/api/contents").status == 403, "it needs the token"

        saved = tmp_path / "course" / LESSON
        nbformat.write(with_parameters(read_notebook(saved), {"simulations": 300}), saved)  # to be quick
        panel = open_notebook(page, address, LESSON)
        choose(page, "Run", "runmenu:run-all")
        explorer = panel.locator(".relialib-explorer")
        scroll_to(page, explorer)
        readout, picture = explorer.locator(".relialib-readout"), explorer.locator("img")
        expect(readout).to_contain_text("B10 = ")

        def b10():
            return float(re.search(r"B10 = ([\d.]+)", readout.text_content())[1])

        for label, key in (("Variation", "End"), ("Simulations", "Home")):
            before, text, pixels = b10(), readout.text_content(), picture.screenshot()
            slide(explorer, label, key)
            expect(readout).not_to_have_text(text)
            wait_for(lambda pixels=pixels: picture.screenshot() != pixels, "a new picture")
            assert b10() < before if label == "Variation" else b10() != before

        with page.expect_response(lambda reply: reply.request.method == "PUT" and LESSON in reply.url) as saving:
            choose(page, "File", "docmanager:save")
        assert saving.value.ok
        assert WIDGET_VIEW in saving.value.request.post_data and WIDGET_VIEW not in saved.read_text(encoding="utf-8")
        [still] = next(cell for cell in read_notebook(saved).cells if cell.source.startswith("# The explorer")).outputs
        assert base64.b64decode(still.data["image/png"]) == bytes(picture.evaluate(PICTURE_BYTES))
        assert still.data["text/plain"] == readout.text_content()
        settings = "Spread of β₁: 5.0%, Spread of β₂: 20%, Variation: 30%, Simulations: 100, Devices in series: 6"
        assert still.metadata.relialib.explorer == settings

        shutil.copy(saved, saved.with_name("next_day.ipynb"))  # Under another name it has another kernel.
        panel = open_notebook(page, address, "next_day.ipynb")
        scroll_to(page, panel.locator(".jp-CodeCell", has_text="# The explorer.").locator(".jp-RenderedImage img"))
        expect(panel).not_to_contain_text("model not found")
