"""Remake the gallery by running the commands in docs/gallery.md, and the README's derivation."""

import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from symdisc.cli.main import main as symdisc

FOLDER = Path(__file__).parent


def derivation():
    with tempfile.TemporaryDirectory() as scratch:
        document = f"{scratch}/page.pdf"
        symdisc(["derive", "a/(s+a)", "--detail", "brief", "-o", document])
        subprocess.run(["pdftoppm", "-png", "-singlefile", document, f"{scratch}/page"], check=True)
        page = Image.open(f"{scratch}/page.png").convert("L")
    page = page.crop((0, 0, page.width, int(page.height * 0.92)))  # without the footer
    content = page.crop(ImageOps.invert(page).getbbox())
    ImageOps.expand(content, 20, "white").quantize(16).save(
        FOLDER / "derivation.png", optimize=True
    )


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
    derivation()
    return 0


if __name__ == "__main__":
    sys.exit(main())
