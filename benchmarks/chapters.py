"""Time and memory of each notebook, run top to bottom as a reader runs it, with its widgets."""

import ast
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass

import nbformat
from nbclient import NotebookClient

from dipkit._resources import resource
from tools.render import USAGE

SECONDS, MEGABYTES = 30, 1000


@dataclass
class Run:
    """Wall time, kernel start included; the kernel's peak resident memory; and the outputs to stderr."""

    name: str
    seconds: float
    megabytes: float
    warnings: int

    @property
    def within_limits(self) -> bool:
        return self.seconds < SECONDS and self.megabytes < MEGABYTES and not self.warnings


def run() -> Iterator[Run]:
    for path in sorted(resource("notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(USAGE))
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            NotebookClient(notebook, kernel_name="python3", store_widget_state=False).execute(cwd=folder)
            seconds = time.perf_counter() - start
        _, peak = ast.literal_eval(notebook.cells[-1].outputs[0].text)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        yield Run(path.stem, seconds, peak / 1e6, sum(output.get("name") == "stderr" for output in outputs))
