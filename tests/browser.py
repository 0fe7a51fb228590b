"""Chromium, cut off from everything but loopback."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def browsers(server):
    """Gives a function that opens a page in a context of its own. None may ask elsewhere, or break the policy."""
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    faults = []

    def open_page(**options):
        page = browser.new_context(base_url=server.url, **options).new_page()
        page.on("request", lambda e: e.url.startswith((server.url, "data:", "blob:")) or faults.append(e.url))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("response", lambda each: each.status >= 500 and faults.append(each.url))
        return page

    with sync_playwright() as playwright:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[only_loopback])
        yield open_page
    assert faults == []
