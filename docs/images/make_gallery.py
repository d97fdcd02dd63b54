"""Remake the gallery's pictures by running the commands that docs/gallery.md shows."""

import shlex
import sys
from pathlib import Path

from PIL import Image

from symdisc.cli.main import main as symdisc

FOLDER = Path(__file__).parent


def main():
    for line in (FOLDER.parent / "gallery.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("symdisc plot "):
            *arguments, name = shlex.split(line)[1:]
            path = FOLDER / name
            if status := symdisc([*arguments, str(path), "--dpi", "90"]):
                return status
            # A palette makes each file about a third of the size.
            picture = Image.open(path).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE)
            picture.save(path, optimize=True)
            print(path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
