"""Run the lectures and store their outputs: python notebooks/refresh.py [NOTEBOOK ...]"""

from __future__ import annotations

import argparse
import base64
import io
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image
from tqdm import tqdm

from symdisc.notation.output import write_file

LECTURES = sorted(Path(__file__).parent.glob("*.ipynb"))
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_RICHEST_FIRST = ("image/png", "text/markdown", "text/latex", "text/plain")


def executed(notebook: NotebookNode) -> NotebookNode:
    """Run a notebook in this interpreter, away from the user's IPython settings."""
    with TemporaryDirectory() as folder:
        # With no folders to search, "python3" is this interpreter, whatever else is installed.
        kernels = KernelSpecManager(kernel_dirs=[])
        manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=kernels)
        if os.name == "posix":  # no ports for kernels that start together to fight over
            manager.transport, manager.ip = "ipc", f"{folder}/kernel"
        client = NotebookClient(
            notebook, manager, timeout=600, startup_timeout=300, record_timing=False
        )
        environment = os.environ | {"IPYTHONDIR": folder}
        environment.pop("MPLBACKEND", None)  # it would keep pyplot's figures out of the notebook
        return client.execute(cwd=folder, env=environment, cleanup_kc=True)


def is_exercise(cell: NotebookNode) -> bool:
    """Tell whether a cell is the student's to run."""
    return "exercise" in cell.metadata.get("tags", ())


def for_readers(notebook: NotebookNode) -> NotebookNode:
    """Drop widget state, versions, the verdicts on exercises and spare renderings."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if is_exercise(cell):
            cell.outputs, cell.execution_count = [], None
        for output in cell.get("outputs", ()):
            if "data" in output:
                _compact(output)
    return notebook


def _compact(output: NotebookNode) -> None:
    """Keep one rendering. For a live panel, that is its line of text."""
    kind = next(kind for kind in _RICHEST_FIRST if kind in output.data)
    content = output.data[kind]
    output.data = {kind: _smaller_png(content) if kind == "image/png" else content}


def _smaller_png(encoded: str) -> str:
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    buffer = io.BytesIO()
    image.quantize(128, Image.Quantize.MAXCOVERAGE).save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=LECTURES, help="default: all")
    for path in tqdm(parser.parse_args().notebooks, unit="notebook", disable=None):
        notebook = for_readers(executed(nbformat.read(path, as_version=4)))
        write_file(path, nbformat.writes(notebook) + "\n")


if __name__ == "__main__":
    main()
