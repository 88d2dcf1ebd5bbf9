"""The time and the memory that each lesson takes, in JupyterLab on Linux.

    python tests/benchmarks/lesson_cost.py [notebooks/01_one_patch.ipynb ...]

Each lesson is run in Chromium, and every widget is scrolled into view and left to work for three
seconds. "Peak" is the greatest resident size, which is what a limit must allow. "Private" leaves
out pages that other processes share, and is what one more student adds.
"""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "browser"))
from lab import launch

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def report(name, process, seconds=""):
    status = Path(f"/proc/{process.pid}/status").read_text()
    peak = 1024 * int(status.partition("VmHWM:")[2].split()[0])
    private = process.memory_full_info().uss
    print(f"| {name} | {seconds} | {peak / 1e6:.0f} | {private / 1e6:.0f} |", flush=True)


def measure(lab, names):
    print("| process | Run All, s | peak, MB | private, MB |\n| --- | --- | --- | --- |")
    for name in names:
        with lab.open(name) as notebook:
            began = time.perf_counter()
            notebook.run_all(timeout=600)
            seconds = round(time.perf_counter() - began)
            for widget in notebook.page.locator(".jp-OutputArea-output.jupyter-widgets").all():
                widget.scroll_into_view_if_needed()
                notebook.page.wait_for_timeout(3000)
            kernel = psutil.Process(notebook.value("__import__('os').getpid()"))
            server = kernel.parent()
            report(f"kernel, {Path(name).stem}", kernel, seconds)
    report("server", server)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "notebooks", nargs="*", type=Path, default=sorted(NOTEBOOKS.glob("*.ipynb"))
    )
    paths = parser.parse_args().notebooks
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(NOTEBOOKS / "data", Path(folder, "data"))
        for path in paths:
            shutil.copy(path, folder)
        with launch(folder) as lab:
            measure(lab, [path.name for path in paths])


if __name__ == "__main__":
    main()
