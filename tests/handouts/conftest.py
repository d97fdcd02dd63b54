from pathlib import Path

import pytest

import symdisc as sd


@pytest.fixture(scope="session")
def released_set():
    return Path(__file__).with_name("format-1.toml")


@pytest.fixture
def build(tmp_path):
    """Write a set of one problem, and return the file."""

    def build(problem, ending="md", edition=None, **top):
        tables = {"format": 1, "title": "Sheet", "problem": [problem]} | top
        [path] = sd.handout(tables, tmp_path / f"sheet.{ending}", edition=edition)
        return path

    return build


@pytest.fixture
def markdown(build):
    return lambda *args, **options: build(*args, **options).read_text(encoding="utf-8")
