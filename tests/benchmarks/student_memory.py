"""The memory that one student needs on a Linux server: JupyterLab, and a kernel for each lesson.

    python tests/benchmarks/student_memory.py [notebooks/01_one_patch.ipynb ...]

Each lesson is run in Chromium, and every widget is scrolled into view and left to work for three
seconds. "Peak" is the greatest resident size, which is what a limit must allow. "Private" leaves
out pages that other processes share, and is what one more student adds.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "browser"))
from lab import launch

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def report(name, process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    peak = 1024 * int(status.partition("VmHWM:")[2].split()[0])
    print(f"| {name} | {peak / 1e6:.0f} | {process.memory_full_info().uss / 1e6:.0f} |", flush=True)


def measure(lab, names):
    print("| process | peak, MB | private, MB |\n| --- | --- | --- |")
    for name in names:
        with lab.open(name) as notebook:
            notebook.run_all(timeout=600)
            for widget in notebook.page.locator(".jp-OutputArea-output.jupyter-widgets").all():
                widget.scroll_into_view_if_needed()
                notebook.page.wait_for_timeout(3000)
            kernel = psutil.Process(notebook.value("__import__('os').getpid()"))
            server = kernel.parent()
            report(f"kernel, {Path(name).stem}", kernel)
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
