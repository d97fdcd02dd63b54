"""Outside programs that some tests need."""

import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest


def require(*names):
    """Return the path of the first of these programs. Without one, skip; in CI, fail."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return path


def pdf_pages(path):
    """Return the text of each page of a PDF."""
    command = [require("pdftotext"), "-q", "-layout", "-enc", "UTF-8", str(path), "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode().split("\f")[:-1]


def pdflatex(path):
    """Compile a LaTeX file where it lies, and return the log."""
    command = [require("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", path.name]
    finished = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=120)
    log = finished.stdout.decode(errors="replace")
    assert finished.returncode == 0, log[-2000:]
    return log


@contextmanager
def browser_page():
    """Yield a playwright page in the headless Chromium that is on the PATH."""
    program = require("chromium", "chromium-browser", "google-chrome")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        try:
            yield browser.new_page()
        finally:
            browser.close()
