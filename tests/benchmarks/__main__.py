"""Run the benchmarks, each in its own process: python -m tests.benchmarks [NAME ...]"""

import platform
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    scripts = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    names = sys.argv[1:] or [
        p.stem for p in scripts if "def main(" in p.read_text(encoding="utf-8")
    ]
    print(f"Python {platform.python_version()} on {platform.machine()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=True)
