"""How long a class takes from Moodle's zip to its sheet, beside nbgrader alone.

    python tests/benchmarks/class_marking.py [--students 100] [--jobs N]

Everybody hands in the model solution of `patch`, with its plot, and five in eight have a habit
that needs repair. The peer is `nbgrader autograde` with the same settings on the same files. It
uses one core.
"""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from coursework import invented

HABITS = [
    invented.splits_and_copies,
    invented.edits_the_set_up,
    invented.deletes_tests,
    invented.drop_metadata,
    invented.replaces_the_written_cell,
    *[lambda notebook: None] * 3,
]


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    environment = os.environ | invented.jupyter_folders(course.parent) | {"OMP_NUM_THREADS": "1"}
    return subprocess.run(command, cwd=course, env=environment, capture_output=True, text=True)


def timed(name, run, *arguments):
    start = time.perf_counter()
    done = run(*arguments)
    seconds = time.perf_counter() - start
    assert done.returncode == 0, done.stderr
    print(f"| {name} | {seconds:.0f} | {os.getloadavg()[0]:.1f} |", flush=True)
    return done.stdout


def measure(course, logins, options):
    nbgrader(course, "generate_assignment", "patch").check_returncode()
    files = {}
    for login, habit in zip(logins, itertools.cycle(HABITS)):
        notebook = invented.solved(course, "patch", login, plot=True)
        habit(notebook)
        files[invented.moodle_path(login)] = invented.as_bytes(notebook)
    invented.write_zip(course / "download.zip", files)
    invented.write_sheet(course / "worksheet.csv", invented.moodle_sheet(logins))

    options = ["--roster", "worksheet.csv", *options]
    mark = [invented.teach, course, "mark", "patch", "download.zip", *options]
    print("| step | seconds | load average at its end |\n| --- | --- | --- |")
    timed("`mark`", *mark)
    timed("`mark` again, with nothing new", *mark)
    timed("`export`", invented.teach, course, "export", "patch", "--unfinished", *options)
    marks = [row[4] for row in invented.read_sheet(course / "patch-marks.csv")[1:]]
    assert marks == ["76"] * len(logins), marks
    timed("`nbgrader autograde`, for comparison", nbgrader, course, "autograde", "patch", "--force")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=100)
    parser.add_argument("--jobs", help="default: one for each core")
    given = parser.parse_args()
    logins = [f"s{number:03}" for number in range(given.students)]
    print(f"{len(logins)} students, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    with tempfile.TemporaryDirectory() as top:
        course = invented.new_course(Path(top, "course"))
        measure(course, logins, ["--jobs", given.jobs] if given.jobs else [])


if __name__ == "__main__":
    main()
