"""Build every handout of the course: python course_material/build.py [FOLDER] [--format docx]."""

import argparse
import shutil
import sys
from pathlib import Path

import symdisc as sd

HERE = Path(__file__).resolve().parent
SAMPLE = "2-sampling-worked.pdf"
ALL_EDITIONS = ("worked", "questions", "solutions")
EDITIONS = {
    "4-homework": ("solutions",),
    "find-the-mistake": ("questions", "solutions"),
    "formula-sheet": ("worked",),
}


def build(folder: Path, ending: str = "pdf", students: int = 3) -> list[Path]:
    """Write each set in its editions, and the homework's sheets with their key."""
    written = []
    for source in sorted(HERE.glob("*.toml")):
        editions = EDITIONS.get(source.stem, ALL_EDITIONS)
        for edition in editions:
            name = source.stem if editions == ("worked",) else f"{source.stem}-{edition}"
            written += sd.handout(source, folder / f"{name}.{ending}", edition=edition)
            print(written[-1])
    sheets = folder / "homework" / f"sheet.{ending}"
    written += sd.handout(HERE / "4-homework.toml", sheets, variants=students)
    print(sheets.parent)
    return written


def main() -> None:
    parser = argparse.ArgumentParser(description="Build every handout of the course.")
    parser.add_argument("folder", nargs="?", type=Path, help="default: course_material/build")
    parser.add_argument("--format", default="pdf", help="pdf, html, docx, tex, md or ipynb")
    parser.add_argument("--students", type=int, default=3, help="homework sheets (default: 3)")
    arguments = parser.parse_args()
    try:
        build(arguments.folder or HERE / "build", arguments.format, arguments.students)
    except sd.SymdiscError as error:
        sys.exit(str(error))
    if arguments.folder is None and arguments.format == "pdf":
        shutil.copyfile(HERE / "build" / SAMPLE, HERE / SAMPLE)


if __name__ == "__main__":
    main()
