"""Seeded sheets, their key, and checking work against them."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import cont2discrete

import symdisc as sd
from symdisc.cli.main import main
from symdisc.handouts.draws import draw
from symdisc.handouts.instance import Instance
from symdisc.handouts.problem_set import read_set

SET = """format = 1
title = "Homework"
seed = 3
[[problem]]
system = "1/s"
T = 1
principles = ["pade"]
methods = ["zoh", "backward_euler"]
detail = "answer"
[[problem]]
id = "lag"
system = "K/(s+a)"
parameters = { K = [2, 3], a = { min = 1, max = 4 }, T = [0.1, 0.25] }
"""


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "set.toml"
    path.write_text(SET)
    return path


def test_a_draw_never_changes(released_set):
    found = read_set(released_set)
    drawn = [Instance(found.problems[0], found.seed, n).drawn for n in (1, 2, 3, 16, 2000)]
    assert [(x["K"], x["a"]) for x in drawn] == [
        ("2", "1"),
        ("5", "3"),
        ("5", "1"),
        ("2", "3"),
        ("1", "2.5"),
    ]


@given(st.integers(1, 4), st.integers(1, 5), st.text(max_size=3))
def test_every_combination_comes_before_any_comes_twice(first, second, seed):
    choices = {"a": list("1234"[:first]), "b": list("12345"[:second])}
    drawn = {tuple(draw(choices, seed, n + 1).values()) for n in range(first * second)}
    assert len(drawn) == first * second


def test_the_key_answers_each_sheet(source, tmp_path):
    *sheets, key = sd.handout(source, tmp_path / "out" / "s.md", variants=5)
    assert [path.name for path in (sheets[0], sheets[-1], key)] == [
        "s-01.md",
        "s-05.md",
        "s-key.md",
    ]
    _, *answers = key.read_text(encoding="utf-8").split("## Variant ")
    problems = set()
    for sheet, answer in zip(sheets, answers, strict=True):
        question = sheet.read_text(encoding="utf-8").split("Problem 2")[1]
        stated = re.search(r"(?s)frac{(\d)}{s \+ (\d)}.*T = ([\d.]+)", question)
        gain, pole, period = map(float, stated.groups())
        b, a, _ = cont2discrete(([gain], [1, pole]), period)
        printed = re.search(r"frac{([\d.]+)}{z - ([\d.]+)}", answer).groups()
        np.testing.assert_allclose(list(map(float, printed)), [b[0, 1], -a[1]], rtol=5e-4)
        problems.add(stated.groups())
    assert len(problems) == 5
    [third] = sd.handout(source, tmp_path / "third.md", edition="questions", variant=3)
    assert third.read_bytes() == sheets[2].read_bytes()


def test_one_impossible_variant_stops_them_all(tmp_path):
    problem = {"system": "1/s", "T": 1, "parameters": {"w": [1, 2, 9]}}
    problem["methods"] = [{"method": "tustin", "prewarp": "w"}]
    with pytest.raises(sd.SymdiscError, match=r"in variant \d \(w = 9\).*Nyquist"):
        sd.handout({"format": 1, "title": "t", "problem": [problem]}, tmp_path / "s.md", variants=3)
    assert not list(tmp_path.iterdir())


def test_too_few_forms_are_warned_of(source, tmp_path):
    with pytest.warns(sd.SymdiscWarning, match="more than 16 forms"):
        sd.handout(source, tmp_path / "s.md", variants=17)


@pytest.mark.parametrize(
    "options",
    [{"variant": 0}, {"variants": 10**6}, {"variant": 1, "variants": 2}, {"edition": "key"}],
)
def test_bad_requests(source, tmp_path, options):
    with pytest.raises(sd.SymdiscError, match=r"variant|edition"):
        sd.handout(source, tmp_path / "s.md", **options)


def answer_to(source, variant):
    x = Instance(read_set(source).problems[1], 3, variant).drawn
    return "H(z) = ({K}/{a})(1 - e^(-{a}*{T}))/(z - e^(-{a}*{T}))".format(**x)


@pytest.mark.parametrize(
    ("flags", "first_line", "status"),
    [
        ("--problem lag --variant 2", "", 0),
        ("--problem 2", "# Variant: 2", 0),
        ("--problem lag --variant 3", "", 1),
        ("--problem lag", "", 2),
        ("--problem lag --variant 3", "# variant 2", 2),
        ("--problem lga --variant 2", "", 2),
        ("--variant 2", "", 2),
        ("--problem lag --variant 2 -m zoh", "", 2),
    ],
)
def test_check_takes_its_problem_from_the_set(source, tmp_path, flags, first_line, status):
    work = tmp_path / "work.txt"
    work.write_text(f"{first_line}\n{answer_to(source, 2)}")
    assert main(["check", "--from", str(source), *flags.split(), str(work)]) == status


@pytest.mark.parametrize(
    ("part", "status"), [("1c", 0), ("1(c)", 0), ("1b", 1), ("1a", 2), ("1", 2)]
)
def test_parts_are_lettered_as_on_the_sheet(source, tmp_path, part, status):
    [sheet] = sd.handout(source, tmp_path / "s.md", edition="questions")
    assert "(c) Discretise by the backward" in sheet.read_text(encoding="utf-8")
    work = tmp_path / "work.txt"
    work.write_text("z/(z-1)")
    assert main(["check", str(work), "--from", str(source), "--problem", part]) == status


def test_mark_gives_each_student_their_own_problem(source, tmp_path, capsys):
    folder = tmp_path / "work"
    folder.mkdir()
    for name, named, solved in (("a", 1, 1), ("b", 2, 2), ("c", 3, 2), ("d", "", 1)):
        (folder / f"{name}.txt").write_text(f"# variant {named}\n{answer_to(source, solved)}")
    assert main(["mark", "--from", str(source), "--problem", "lag", str(folder)]) == 0
    verdicts = [row.split(",")[1] for row in capsys.readouterr().out.splitlines()[1:]]
    assert verdicts == ["correct", "correct", "incorrect", "unreadable"]
