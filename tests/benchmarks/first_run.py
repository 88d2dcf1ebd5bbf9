"""Lesson 0 on a new install: ``python tests/benchmarks/first_run.py [rounds] [seconds to read]``.

It times Run All, up to the first live widget, with empty caches of numba and matplotlib and then
again. Plain JupyterLab with empty caches is the control. By default Run All is pressed as soon as
the lesson is open, which is the worst case: a student reads for a while first.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "browser"))

from lab import OPTIONS, attach, private_environment, running

EIWIDGETS = [sys.executable, "-c", "from eiwidgets.course.cli import main; main()"]
PLAIN = [sys.executable, "-m", "jupyterlab", "--allow-root"]


def run_all(command, caches, reading):
    """Return the seconds from Run All to the first canvas, in a new folder and a new browser."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home, folder = Path(name), Path(name, "lessons")
        subprocess.run([*EIWIDGETS, "copy", folder], check=True, capture_output=True)
        environment = private_environment(home) | {
            "NUMBA_CACHE_DIR": f"{caches}/numba",
            "MPLCONFIGDIR": f"{caches}/matplotlib",
        }
        command = [*command, "--no-browser", *OPTIONS]
        with (
            running(command, environment, home / "log", cwd=folder) as server,
            attach(server.url, server.token) as lab,
        ):
            lab.open("00_start_here.ipynb")
            lab.page.wait_for_timeout(1000 * reading)
            began = time.monotonic()
            lab.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
            lab.page.locator(".jp-OutputArea canvas").first.wait_for(timeout=120_000)
            return time.monotonic() - began


def main(rounds=3, reading=0):
    times = {"plain JupyterLab, first": [], "eiwidgets lab, first": [], "eiwidgets lab, second": []}
    control, first, second = times.values()
    for _ in range(rounds):
        with tempfile.TemporaryDirectory() as caches:
            control.append(run_all(PLAIN, f"{caches}/control", reading))
            first.append(run_all([*EIWIDGETS, "lab"], caches, reading))
            second.append(run_all([*EIWIDGETS, "lab"], caches, reading))
    for name, seconds in times.items():
        each = ", ".join(f"{value:.1f}" for value in seconds)
        print(f"{name}: median {statistics.median(seconds):.1f} s ({each})")
    print(f"after {reading} s of reading; load average {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
