import pytest

from symdisc.cli.main import main
from tests.programs import pdf_pages, pdflatex


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("error::symdisc.SymdiscWarning")
def test_the_starter_builds_and_is_never_overwritten(tmp_path, capsys):
    assert main(["handout", "--starter", "set.toml"]) == 0
    assert main(["handout", "set.toml"]) == 0
    assert capsys.readouterr().err == ""
    assert (tmp_path / "set-worked.pdf").read_bytes().startswith(b"%PDF")
    (tmp_path / "set.toml").write_text("mine")
    assert main(["handout", "--starter", "set.toml"]) == 2
    assert (tmp_path / "set.toml").read_text() == "mine"


def test_variants_show_progress(capsys):
    main(["handout", "--starter", "set.toml"])
    assert main(["handout", "set.toml", "-o", "s.tex", "--variants", "2"]) == 0
    printed = capsys.readouterr()
    assert "2/2" in printed.err
    assert "s-01.tex to s-02.tex, and s-key.tex" in printed.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("handout set.md -o s.odt", "End it with one of .pdf"),
        ("handout set.md -o set.md", "the problem set itself"),
        ("handout set.md -o set.md/s.tex", "Cannot make the folder"),
        ("handout missing.toml", "Cannot read missing.toml"),
        ("derive 1/s --format text -o s.pdf", "Leave --format out"),
    ],
)
def test_bad_arguments(capsys, arguments, words):
    main(["handout", "--starter", "set.md"])
    assert main(arguments.split()) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "start"), [("a.html", b"<!DOCTYPE"), ("a.docx", b"PK"), ("a.ipynb", b"{")]
)
def test_derive_writes_a_document(tmp_path, name, start):
    assert main(["derive", "a/(s+a)", "-o", name]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_derive_writes_a_pdf(tmp_path):
    assert main(["derive", "1/(s+1)", "-T", "0.5", "-o", "a.pdf"]) == 0
    assert "0.6065" in pdf_pages(tmp_path / "a.pdf")[0]


def test_latex_is_whole_unless_a_fragment_is_asked_for(tmp_path):
    main(["derive", "a/(s+a)", "--format", "latex", "-o", "part.tex"])
    assert "documentclass" not in (tmp_path / "part.tex").read_text(encoding="utf-8")
    main(["derive", "a/(s+a)", "-o", "whole.tex"])
    assert "Overfull" not in pdflatex(tmp_path / "whole.tex")
