"""A real browser for the tests, which can reach nothing but this machine's loopback."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest

PATIENCE = 600  # s for any one thing to happen; a quiet machine needs far less
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
_browsers = []  # the one that is running, if any


def find_browser():
    """Return the Chromium that RELIALIB_BROWSER names, or the one on PATH."""
    names = [named] if (named := os.environ.get("RELIALIB_BROWSER")) else ["chromium", "chromium-browser"]
    return next(filter(None, map(shutil.which, names)), None)


def unavailable(reason):
    (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)


@contextmanager
def running_browser():
    """Yield Chromium. Starting it takes a second, so blocks within this one use the same."""
    if _browsers:
        yield _browsers[0]
        return
    if not find_browser():
        unavailable("No browser: install Chromium, or name it in RELIALIB_BROWSER.")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("Playwright is not installed; it comes with relialib[dev].")

    with sync_playwright() as playwright:
        _browsers.append(playwright.chromium.launch(executable_path=find_browser(), args=QUIET_BROWSER))
        try:
            yield _browsers[0]
        finally:
            _browsers.pop().close()


@contextmanager
def browser_page(patience=PATIENCE, **options):
    """Yield a tab with its own storage. The options are those of Playwright's `new_page`."""
    with running_browser() as browser:
        from playwright.sync_api import expect

        expect.set_options(timeout=1000 * patience)
        with browser.new_page(**{"viewport": {"width": 1400, "height": 1000}, **options}) as page:
            page.set_default_timeout(1000 * patience)
            page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: route.abort())
            yield page


@contextmanager
def offline_page(**options):
    """Yield a tab with no network, in which any error and any request for more than a page fails the test."""
    faults = []
    with browser_page(60, offline=True, **options) as page:
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda own: own.is_navigation_request() or own.url.startswith("data:") or faults.append(own))
        yield page
    assert faults == []


def set_control(explorer, name, label):
    """Move a page's control to a value as a reader would, with the keyboard or the menu."""
    control = explorer.locator("label", has=explorer.page.get_by_text(name, exact=True))
    if control.locator("select").count():
        control.locator("select").select_option(label=label)
        return
    slider = control.locator("input")
    slider.press("Tab")  # On a slide, only a slider that is reached with this key keeps the others.
    slider.press("Home")
    for _ in range(int(slider.get_attribute("max"))):
        if control.locator("output").text_content() != label:
            slider.press("ArrowRight")
    assert control.locator("output").text_content() == label
