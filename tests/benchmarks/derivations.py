"""A course-sized derivation, rendered; and the whole `symdisc derive` process."""

import compileall
import statistics
import subprocess
import sys
import time
from pathlib import Path

import symdisc as sd
from tests.benchmarks.growth import METHODS
from tests.benchmarks.peers import PLANTS
from tests.benchmarks.timing import shown, timed


def rendered(H, period, method, options):
    return sd.derive(H, period, method, **options).latex()


def process_seconds(commands, repeats=15):
    times = [[] for _ in commands]
    for _ in range(repeats):
        for command, found in zip(commands, times, strict=True):
            start = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            found.append(time.perf_counter() - start)
    return [statistics.median(found) for found in times]


def main():
    rendered("1/(s^3+s+1)", 1, "zoh", {})
    results = [
        (timed(lambda c=(H, period, method, options): rendered(*c), 3)[0], name, method, period)
        for name, H in PLANTS.items()
        for method, options in METHODS.items()
        for period in ("T", 0.1)
    ]
    median = statistics.median(seconds for seconds, *_ in results)
    seconds, *case = max(results, key=lambda result: result[0])
    print(f"{len(results)} as LaTeX: median {shown(median)}, worst {shown(seconds)} {case}")
    compileall.compile_dir(Path(sd.__file__).parent, quiet=1)  # as pip does when it installs
    program = str(Path(sys.executable).with_name("symdisc"))
    commands = [
        [sys.executable, "-c", "import sympy"],
        [program, "derive", "a/(s+a)"],
        [program, "-h"],
    ]
    baseline, derive, usage = process_seconds(commands)
    print(
        f"import sympy {shown(baseline)}; symdisc derive {shown(derive)} "
        f"({derive / baseline:.2f} times); symdisc --help {shown(usage)}"
    )


if __name__ == "__main__":
    main()
