"""Time and peak memory of each lesson, on one core of a Linux machine.

    python tests/benchmarks/lesson_cost.py [notebooks/01_one_patch.ipynb ...]

Each lesson runs twice, in a new kernel whose start is counted. "Run All" is what a student waits
for. "Settled" also waits for every widget to finish the work that it does in the background.
Memory is the kernel's peak resident size; the Jupyter server comes on top. The exit status is 1
if Run All takes over 60 s, or either run over 450 MB.
"""

import argparse
import os
import sys
import time
from pathlib import Path

import nbformat

sys.path.insert(0, str(Path(__file__).parents[2] / "scripts"))
from refresh_lessons import LESSONS, execute

WARM_UP = """import eiwidgets as ei, matplotlib.pyplot
for method in ("thinning", "direct", "langevin"):
    ei.simulate(ei.Model(ei.pair(), V=10), 1, method=method)"""
USAGE = """import resource, time
print(time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6)"""


def measure(notebook, folder, settle):
    """Return seconds on the clock, seconds of the kernel's CPU, and megabytes."""
    notebook.cells.append(nbformat.v4.new_code_cell(USAGE))
    began = time.perf_counter()
    execute(notebook, folder, settle)
    return time.perf_counter() - began, *map(float, notebook.cells.pop().outputs[0].text.split())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, default=LESSONS)
    paths = parser.parse_args().notebooks
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    execute(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(WARM_UP)]), ".")

    print("| lesson | Run All, s | CPU, s | MB | settled, s | CPU, s | MB |")
    print("| --- " * 7 + "|")
    over = False
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        plain, settled = (measure(notebook, path.parent, settle) for settle in (False, True))
        print(f"| {path.stem} |", *(f"{value:.0f} |" for value in plain + settled), flush=True)
        over |= plain[0] > 60 or max(plain[2], settled[2]) > 450
    return over


if __name__ == "__main__":
    sys.exit(main())
