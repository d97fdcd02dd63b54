"""The commands plot, compare and analyse."""

import csv
import math
import os
import shlex
import subprocess
import sys

import pytest

from symdisc.cli.main import main
from symdisc.plots.output import render


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return command


def test_plot_needs_no_display_and_repeats_across_processes(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k != "DISPLAY"} | {"MPLBACKEND": "TkAgg"}
    line = "plot bode -a/(s+a) --set a=2 -T 0.5 -m zoh,foh -m 'tustin prewarp=3' --unit Hz -o b.pdf"
    command = [sys.executable, "-m", "symdisc", *shlex.split(line)]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    methods = ["zoh", "foh", "tustin prewarp=3"]
    assert (tmp_path / "b.pdf").read_bytes() == render(
        "bode", "pdf", H="-2/(s+2)", T=0.5, methods=methods, unit="Hz"
    )


def test_plot_takes_a_signal(run, tmp_path):
    assert run("plot holds 'sin(t)' -m zoh --duration 4 -o h.SVG")[0] == 0
    assert (tmp_path / "h.SVG").read_bytes() == render(
        "holds", "svg", signal="sin(t)", methods="zoh", duration=4
    )


def test_compare_prints_the_course_results(run):
    status, out, _ = run("compare (s+1)/(0.1s+1) -T 0.25")
    assert status == 0
    assert "5(z - 0.7778)/(z + 0.1111)" in out
    assert "4.150(z - 0.7788)/(z - 0.08208)" in out


def test_a_report_takes_its_format_from_the_file(run, tmp_path):
    run("compare 1/s -T 1 -o table.tex")
    assert r"\begin{tabular}" in (tmp_path / "table.tex").read_text()


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        (
            "(s+1)/(s^2+s+1)",
            ["stable", "1.8158 rad/s", "0.25033 s", "T under 1 s", "-0.5 ± 0.8660j"],
        ),
        ("1/(s(s+1))", ["marginal", "no bandwidth", "T under 2 s"]),
        ("1/(s+5) -T 0.5 -m euler", ["unstable", "z + 1.5"]),
        ("z/(z-0.5) -T 0.1", ["stable", "6.931"]),
        ("'ss([0 1; -2 -3], [0 1; 1 0], [1 0], 0)'", ["0.5, 1.5", "T under 1 s"]),
        ("(s+1)/(s^2+s+1) --show bandwidth", ["0.25033", "20 to 40"]),
        ("1/(s+1) --show rise-time", ["0.21972"]),
        ("a/(s+a) --show euler-limit", ["T_max = 2/a"]),
    ],
)
def test_analyse(run, line, parts):
    status, out, _ = run(f"analyse {line}")
    assert status == 0
    for part in parts:
        assert part in " ".join(out.split())


def test_analyse_writes_responses_as_csv(run):
    rows = list(csv.DictReader(run("analyse 1/(s+1) -T 0.5 --show step --at 0,1")[1].splitlines()))
    assert [float(row["y"]) for row in rows] == pytest.approx([0, 1 - math.exp(-1)])
    (row,) = csv.DictReader(run("analyse [1/s,1/s^3] --show frequency --at 10")[1].splitlines())
    assert (row["gain_db_y1_u2"], row["phase_deg_y1_u2"]) == ("-60", "-270")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plot bod 1/s -o old.png", "Did you mean bode"),
        ("plot bode 1/s -o old.jpg", ".png, .svg or .pdf"),
        ("plot bode -o old.png", "needs a system"),
        ("plot bode a/(s+a) -T 1 -o old.png", "--set a="),
        ("plot step 1/s --unit Hz -o old.png", "no argument unit"),
        ("plot warping 1/s -T 1 -o old.png", "takes no system"),
        ("plot warping -T 1 --dpi 0 -o old.png", "dpi"),
        ("plot warping -T 1 --dpi 20 -o nowhere/new.png", "Cannot write"),
        ("compare 1/s", "-T"),
        ("analyse 1/s --show bandwidth", "no bandwidth"),
        ("analyse 1/s -m tustin", "needs a system in s and a period"),
        ("analyse 1/s --at 1", "--show"),
        ("analyse z/(z-0.5)", "-T"),
    ],
)
def test_bad_input_gets_one_message_and_overwrites_nothing(run, tmp_path, line, words):
    (tmp_path / "old.png").write_text("kept")
    status, out, error = run(line)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert words in error
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.png", "kept")]
