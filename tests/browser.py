"""Opening a page in headless Chromium."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def opened(path, **options):
    """The page on a phone, and a list that gathers its errors and requests."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    faults = []
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=QUIET) as browser:
        page = browser.new_page(viewport={"width": 390, "height": 800}, offline=True, **options)
        page.on("console", lambda message: faults.append(f"console: {message.text}"))
        page.on("pageerror", lambda error: faults.append(f"error: {error}"))
        page.on("request", lambda asked: asked.url == path.as_uri() or faults.append(f"request: {asked.url}"))
        page.goto(path.as_uri())
        yield page, faults


def visit(path):
    """The page's text, and all that is wrong with it on a phone."""
    with opened(path) as (page, faults):
        if page.evaluate("document.documentElement.scrollWidth") > 390:
            faults.append("sideways scroll")
        if page.evaluate("[...document.images].some(image => !image.naturalWidth)"):
            faults.append("broken picture")
        return page.inner_text("body"), faults
