"""A lecture in JupyterLab, as a student meets it."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from notebooks.refresh import LECTURES
from tests.notebooks.lab import jupyter_lab, open_notebook, run_all_cells
from tests.programs import browser_page

# MathJax marks bad syntax as an error, and an unknown command in red.
ERRORS = "mjx-container:has(mjx-merror, [style*='color: red'])"
ALL_TYPESET = """() => {
    const blocks = [...document.querySelectorAll(".jp-Notebook .jp-RenderedMarkdown")];
    return blocks.length > 0 && blocks.every(block => !block.textContent.includes("$"));
}"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Yield the folder that is served, and a function that opens a notebook in it."""
    root = tmp_path_factory.mktemp("lectures")
    with browser_page() as page, jupyter_lab(root, tmp_path_factory.mktemp("jupyter")) as url_of:

        def visit(name):
            tab = page.context.browser.new_page()
            open_notebook(tab, url_of(name))
            return tab

        yield root, visit


@pytest.fixture(scope="module")
def page(lab):
    root, visit = lab
    shutil.copy(LECTURES[0], root)
    page = visit(LECTURES[0].name)
    run_all_cells(page)
    # Neither is stored in the file, so both come from this run.
    page.get_by_role("slider").first.wait_for()
    page.locator(".jp-CodeCell").last.locator(".jp-RenderedMarkdown").wait_for()
    return page


def test_the_mathematics_is_typeset(page):
    page.wait_for_function(ALL_TYPESET)
    derivation = page.locator(".jp-OutputArea-output", has_text="Clear the fractions")
    fraction = derivation.locator("mjx-container[display=true] mjx-frac").first
    fraction.scroll_into_view_if_needed()
    above, below = (fraction.locator(part).first.bounding_box() for part in ("mjx-num", "mjx-den"))
    assert above["y"] < below["y"]
    assert page.locator(ERRORS).count() == 0
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def test_a_slider_changes_the_transfer_function(page):
    # Forward Euler takes 1/(s + 1) to T/(z - 1 + T), and the slider runs from 0.5 up to 3.
    readout = page.locator(".widget-html-content", has_text="H(z)")
    slider = page.locator(".widget-slider", has_text="T (s)")
    assert slider.locator(".widget-readout").inner_text() == "0.5"
    assert "z − 0.5" in readout.inner_text()
    assert "unstable" not in readout.inner_text()
    slider.get_by_role("slider").press("End")
    readout.filter(has_text="z + 2").wait_for()
    assert "z − 0.5" not in readout.inner_text()
    assert "unstable" in readout.inner_text()


def test_every_stored_formula_is_typeset(lab):
    root, visit = lab
    cells = [cell for path in LECTURES for cell in nbformat.read(path, as_version=4).cells]
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    texts += [output["text/markdown"] for output in outputs if "text/markdown" in output]
    # Two planted faults show that a fault would be seen, and that the end has been reached.
    texts.append(r"Planted: $x^1^2$ and $\unknown$")
    whole = new_notebook(cells=[new_markdown_cell("\n\n".join(texts))])
    whole.metadata = nbformat.read(LECTURES[0], as_version=4).metadata
    nbformat.write(whole, root / "whole.ipynb")
    page = visit("whole.ipynb")
    planted = page.locator(".jp-RenderedMarkdown p").last.locator(ERRORS)
    planted.nth(1).wait_for(state="attached")
    page.wait_for_function(ALL_TYPESET)
    assert page.locator(ERRORS).count() == planted.count() == 2
