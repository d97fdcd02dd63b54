"""Each format, opened by a program that is not ours."""

import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import nbformat
import pytest
from markdown_it import MarkdownIt
from nbclient import NotebookClient

import symdisc as sd
from tests.programs import browser_page, pdf_pages, pdflatex

TITLE = "R&D_1: 50% #2 <b>"
WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
WIDE = "$$" + " + ".join(f"a_{{{i}}} z^{{{i}}}" for i in range(30)) + "$$"


@pytest.fixture(scope="module")
def written(released_set, tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    return lambda name: sd.handout(released_set, folder / name, edition="solutions")[0]


def test_pdf(written, released_set, tmp_path):
    path = written("sheet.pdf")
    command = ["handout", released_set, "-o", tmp_path / "again.pdf", "--edition", "solutions"]
    subprocess.run([sys.executable, "-m", "symdisc", *command], check=True, capture_output=True)
    assert (tmp_path / "again.pdf").read_bytes() == path.read_bytes()
    assert b"CreationDate" not in path.read_bytes()
    first = pdf_pages(path)[0]
    assert first.startswith(TITLE)
    assert '"signals" -- $5 {x} \\y ~ ^ @me [a](b) *c*' in first


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (WIDE, "An equation"),
        (f"| a |\n|---|\n| {WIDE[1:-1]} |", "A table"),
        (f"- {WIDE}", "An equation"),
    ],
    ids=["display", "table", "list"],
)
def test_what_is_too_wide_is_measured_and_kept_whole(build, text, kind):
    with pytest.warns(sd.SymdiscWarning, match=f'{kind} under "Example 1. Wide", on page 1'):
        path = build({"title": "Wide", "text": text}, "pdf")
    assert "29" in pdf_pages(path)[0]


@pytest.mark.filterwarnings("error::symdisc.SymdiscWarning")
def test_long_derivations_and_wordy_tables_fit(build):
    table = f"| a | b |\n|---|---|\n| $x$ | {'many words ' * 40} |"
    problem = {
        "system": "(s+c)/((s+a)(s+b)(s^2+2s+5))",
        "methods": ["zoh", "tustin"],
        "text": table,
    }
    assert build(problem, "pdf").stat().st_size


@pytest.mark.parametrize("name", ["q.pdf", "q.tex"])
def test_a_question_stays_with_its_room(tmp_path, name):
    problems = [{"system": "1/s", "space": 7}] * 4
    tables = {"format": 1, "title": "t", "problem": problems}
    [path] = sd.handout(tables, tmp_path / name, edition="questions")
    if path.suffix == ".tex":
        pdflatex(path)
    pages = pdf_pages(path.with_suffix(".pdf"))
    assert [(page.count("Problem"), page.count("Discretise")) for page in pages] == [(2, 2)] * 2


def test_latex_compiles_with_its_figures(written):
    path = written("my sheet.tex")
    assert "Overfull" not in pdflatex(path)
    assert (path.parent / "my-20sheet-tex-figures" / "1-1-step.pdf").exists()
    assert TITLE in pdf_pages(path.with_suffix(".pdf"))[0]


def test_latex_says_which_letters_it_lacks(build):
    with pytest.warns(sd.SymdiscWarning, match="no letter for Ж"):
        path = build({"text": "Ж ω $ζ_1 ≤ 1$ Łódź z⁻¹"}, "tex")
    pdflatex(path)


def test_docx_has_native_equations_and_png_figures(written):
    with zipfile.ZipFile(written("sheet.docx")) as archive:
        body = ElementTree.fromstring(archive.read("word/document.xml"))
        ElementTree.fromstring(archive.read("word/styles.xml"))
        assert [name[-4:] for name in archive.namelist() if "media/" in name] == [".png"]
    assert "".join(body.find(f".//{WORD}p").itertext()).strip() == TITLE
    formulas = ["".join(x.itertext()) for x in body.iterfind(".//{*}oMath")]
    assert any("0.7869" in formula for formula in formulas)
    assert not any(mark in formula for formula in formulas for mark in "\\&")
    assert ")" not in ["".join(x.itertext()).strip() for x in body.iterfind(".//{*}sSup/{*}e")]
    assert body.find(f".//{WORD}pgSz").get(f"{WORD}w") == "12240"


def test_markdown(written):
    path = written("sheet.md")
    page = MarkdownIt().render(path.read_text(encoding="utf-8"))
    assert page.startswith("<h1>R&amp;D_1: 50% #2 &lt;b&gt;</h1>")
    assert (path.parent / page.split('<img src="')[1].split('"')[0]).exists()


def test_html_in_a_browser(written):
    path, requests = written("sheet.html"), []
    with browser_page() as page:
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        assert page.title() == page.inner_text("h1") == TITLE
        top, bottom = (page.locator(".wide mfrac").first.locator("> *").nth(i) for i in (0, 1))
        assert top.bounding_box()["y"] + top.bounding_box()["height"] <= bottom.bounding_box()["y"]
        style = "(e, name) => getComputedStyle(e)[name]"
        assert page.locator("[notation=box]").evaluate(style, "borderTopStyle") == "solid"
        assert "gradient" in page.locator("menclose menclose").first.evaluate(style, "background")
        assert page.locator("img").evaluate("e => e.naturalWidth") > 0
        clipped = "all => all.filter(e => e.scrollWidth > e.clientWidth).length"
        assert page.locator(".wide").evaluate_all(clipped) == 0
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def test_a_notebook_checks_the_students_work(tmp_path):
    answers = {
        "4z/(z-1)": {
            "system": "a/s",
            "parameters": {"a": 4},
            "methods": {"method": "impulse", "scale": False},
        },
        "(z+1)/(z-1)": {
            "system": "1/s",
            "T": "pi/2",
            "methods": {"method": "tustin", "prewarp": 1},
        },
        "-0.5/(z(z-1))": {"system": "-1/s", "T": 0.5, "delay": 0.5},
        "h/(z-1)": {
            "system": "1/s",
            "T": "h",
            "methods": {"method": "substitution", "rule": "(z - 1)/h"},
        },
        "Ad = [1 T; 0 1]\nBd = [T^2/2; T]": {"system": {"A": "[0 1; 0 0]", "B": "[0; 1]"}},
    }
    tables = {"format": 1, "title": TITLE, "problem": list(answers.values())}
    notebook = nbformat.read(sd.handout(tables, tmp_path / "s.ipynb")[0], as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.source.startswith("%%symdisc_check")]
    for cell, answer in zip(cells, answers, strict=True):
        cell.source += answer
    NotebookClient(notebook, timeout=120).execute()
    verdicts = [cell.outputs[0].get("data", {}).get("text/plain", "")[:8] for cell in cells]
    assert verdicts == ["Correct."] * len(answers)


def test_prose_pulls_in_no_file_and_no_script(build, tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("SWORDFISH")
    attempts = [
        f'#read("{private}") #include "private.txt"',
        '```{=typst}\n#read("private.txt")\n```',
        '`#read("private.txt")`{=typst}',
        r"\input{private.txt}",
        "```{=latex}\n\\end{verbatim}\\input{private.txt}\n```",
        '<script>alert(1)</script> <img src="private.txt"> <iframe src="private.txt">',
        "[a](javascript:alert(1)) $\\text{<script>alert(1)</script>}$",
    ]
    problem = {"title": " ".join(attempts[::3]), "text": "\n\n".join(attempts)}
    page = MarkdownIt().render(build(problem).read_text(encoding="utf-8"))
    for markup in (page, build(problem, "html").read_text(encoding="utf-8")):
        assert not any(tag in markup for tag in ("<script", "<img", "<iframe", "<a ", "SWORDFISH"))
    pages = pdf_pages(build(problem, "pdf"))
    pdflatex(build(problem, "tex"))
    for text in (pages[0], pdf_pages(tmp_path / "sheet.pdf")[0]):
        assert r"\input{private.txt}" in text
        assert "SWORDFISH" not in text


def test_three_formats_need_no_extra(tmp_path):
    script = """
import sys
sys.modules["pypandoc"] = sys.modules["typst"] = None
import symdisc as sd
tables = {"format": 1, "title": "t", "problem": [{"system": "1/s", "text": "*a*"}]}
for ending in ("md", "tex", "ipynb", "pdf", "html", "docx"):
    try:
        print(sd.handout(tables, "s." + ending)[0])
    except sd.SymdiscError as error:
        print("symdisc[handouts]" in str(error))
"""
    finished = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert finished.stdout.decode().split() == ["s.md", "s.tex", "s.ipynb", "True", "True", "True"]
