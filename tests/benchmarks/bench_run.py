"""A run of the Lee chapter against the fixed cost of papermill and Jupyter Book."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from timing import best_of


def shell(*commands):
    with TemporaryDirectory() as folder:
        cells = [nbformat.v4.new_markdown_cell("# Empty"), nbformat.v4.new_code_cell("")]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), Path(folder, "empty.ipynb"))
        for program, *arguments in map(str.split, commands):
            command = [Path(sys.executable).with_name(program), *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)


bare = "papermill empty.ipynb done.ipynb -k python3 -l python", "jupyter-book build done.ipynb"
empty, _ = best_of(3, lambda: shell(*bare))
ours, _ = best_of(3, lambda: shell("bankcapital run deposit-insurance -p volatility 0.15 --out o"))
print(f"bankcapital run {ours:.1f} s, an empty notebook {empty:.1f} s: {ours / empty:.2f} times")
