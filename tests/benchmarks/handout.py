"""Time `symdisc handout`, as a whole process, on ten problems that each have a figure."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HOMEWORK = Path(__file__).parents[2] / "course_material" / "4-homework.toml"
PROBLEMS = [
    ("2/(s+2)", "zoh", "step"),
    ("1/(s(s+1))", "zoh", "mapping"),
    ("(s+1)/(0.1s+1)", "tustin", "bode"),
    ("(s+1)/(0.1s+1)", "matched", "bode"),
    ("(s+1)/(s^2+s+1)", "foh", "step"),
    ("(s+1)/(s^2+s+1)", "impulse", "impulse"),
    ("(s^2+0.5s+9)/(s^2+5s+9)", "tustin", "warped_response"),
    ("10/(s^2+2s+10)", "forward_euler", "mapping"),
    ("1/((s+1)^2 (s+3))", "backward_euler", "bode"),
    ("10exp(-0.3s)/(s^2+3s+10)", "zoh", "step"),
]
RUNS = 3


def ten_problems():
    problem = '[[problem]]\nsystem = "{}"\nT = 0.25\nmethods = ["{}"]\nfigures = ["{}"]\n'
    return 'format = 1\ntitle = "Ten problems"\n' + "".join(problem.format(*p) for p in PROBLEMS)


def seconds(*arguments):
    """Return the median wall time and CPU time of a command, with the programs that it starts."""
    wall, cpu = [], []
    for _ in range(RUNS):
        started, before = time.perf_counter(), sum(os.times()[2:4])
        command = [sys.executable, "-m", "symdisc", "handout", *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True)
        wall.append(time.perf_counter() - started)
        cpu.append(sum(os.times()[2:4]) - before)
    return statistics.median(wall), statistics.median(cpu)


def main():
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "ten.toml")
        source.write_text(ten_problems())
        jobs = {
            f"ten problems, ten figures, .{ending}": (source, "-o", Path(folder, f"ten.{ending}"))
            for ending in ("pdf", "html", "docx", "tex")
        }
        jobs["30 homework sheets and a key, .pdf"] = (
            HOMEWORK,
            "-o",
            Path(folder, "sheet.pdf"),
            "--variants",
            30,
        )
        print(f"| Handout (median of {RUNS}) | Wall (s) | CPU (s) |\n|---|--:|--:|")
        for name, arguments in jobs.items():
            print("| {} | {:.1f} | {:.1f} |".format(name, *seconds(*arguments)), flush=True)


if __name__ == "__main__":
    main()
