"""Build the whole course, and hold what its guide says."""

import re
import runpy
import warnings
from pathlib import Path

import pytest

import symdisc as sd
from symdisc.cli.main import main
from symdisc.handouts.problem_set import read_set
from tests.programs import pdf_pages, pdflatex

COURSE = Path(__file__).parents[2] / "course_material"
GUIDE = (COURSE / "README.md").read_text(encoding="utf-8")
SETS = sorted(COURSE.glob("*.toml"))
HEADING = re.compile(
    r"(Problem|Example|Variant) \d+(\. .*)?|Solution|Discussion|"
    r"The right \w+|In summary\.|To run it\."
)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Every PDF by its name, and every warning that building them gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sd.SymdiscWarning)
        paths = runpy.run_path(str(COURSE / "build.py"))["build"](tmp_path_factory.mktemp("course"))
    ours = [str(w.message) for w in caught if w.category is sd.SymdiscWarning]
    return {path.stem: path for path in paths}, ours


def test_every_set_builds_and_nothing_is_too_wide(built):
    paths, warned = built
    assert all(any(name.startswith(source.stem) for name in paths) for source in SETS)
    assert warned == []


def test_no_page_has_raw_latex_or_ends_with_a_heading(built):
    for name, path in built[0].items():
        for number, page in enumerate(pdf_pages(path), start=1):
            assert not re.search(r"[\\$]|\*\*|<<", page), (name, number)
            *_, last, _footer = (line.strip() for line in page.splitlines() if line.strip())
            assert not HEADING.fullmatch(last), (name, number)


def test_the_formula_sheet_has_two_pages(built):
    assert len(pdf_pages(built[0]["formula-sheet"])) == 2


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("1-substitution-worked", "0.7778 0.1111 0.3111 0.5111 0.5915 0.07726 0.5007 0.09215"),
        ("2-sampling-worked", "4.150 0.7788 1.8158 0.25033 0.2479 0.1927 1.723 0.7785 0.1245"),
        ("2-sampling-worked", "0.02752 0.09691 0.2503 0.1883 0.2490 0.1939"),
        ("3-states-and-delays-worked", "0.01187 0.06408 0.009721 0.1693 0.5294 0.04813 0.004159"),
    ],
)
def test_the_textbook_results_are_printed(built, name, figures):
    text = "".join(pdf_pages(built[0][name]))
    assert [figure for figure in figures.split() if figure not in text] == []


def test_the_planted_mistakes_are_the_ones_found(built):
    text = " ".join("".join(pdf_pages(built[0]["find-the-mistake-solutions"])).split())
    found = re.findall(r"first wrong line is line (\d)|Every line is right", text)
    assert found == ["2", "4", "2", "1", "", "2", "2", "3"]


@pytest.mark.parametrize("source", SETS, ids=lambda path: path.stem)
def test_every_set_compiles_with_pdflatex(source, tmp_path):
    [path] = sd.handout(source, tmp_path / "sheet.tex", edition="solutions")
    assert "Overfull \\hbox" not in pdflatex(path)


def test_the_guide_counts_the_problems():
    counts = dict(re.findall(r"\((\S+\.toml)\) \| (\d+) \|", GUIDE))
    assert counts == {name: str(len(read_set(COURSE / name).problems)) for name in counts}
    assert sum(int(count) for name, count in counts.items() if name[0].isdigit()) >= 30


def test_the_sample_work_gets_the_verdicts_in_the_guide(capsys):
    rows = re.findall(r"\| `(\S+)` \| `(\S+)` \| (\w+) \| (\w+) \|", GUIDE)
    assert len(rows) == len(list((COURSE / "work").rglob("*.*")))
    for name, source, problem, verdict in rows:
        main(
            [
                "check",
                "--from",
                str(COURSE / source),
                "--problem",
                problem,
                str(COURSE / "work" / name),
            ]
        )
        assert capsys.readouterr().out.lower().startswith(verdict), name
