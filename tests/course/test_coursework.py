"""Take a class through the coursework with real nbgrader, from release to exported marks."""

import csv
import html
import re
import shutil
import subprocess
import sysconfig
from os import pathsep
from pathlib import Path

import nbformat
import pytest
from lab import private_environment

api = pytest.importorskip("nbgrader.api", reason="needs the teach extra")

COURSE = Path(__file__).parents[2] / "notebooks/coursework"
WRITTEN = {"patch": 24, "pair": 24, "networks": 22}
PERSONAL = {"patch": "fit-hidden", "pair": "fit-hidden", "networks": "design-hidden"}
SECRET = re.compile(r"BEGIN (?:SOLUTION|HIDDEN TESTS|MARK SCHEME)(.*?)END [A-Z]", re.DOTALL)

# For each answer: a piece of the model solution, what a student wrote instead, and the marks
# that the visible and the hidden test then give.
SLIPS = {
    "patch": {
        "linearise": ("b = r / 4", "b = r / 4 + 1 / np.exp(1000.0)", 2, 10),  # only a warning
        "spectral-matrix": ("-J - 1j", "-J + 1j", 2, 10),
        "burst-time": ("born_y = g * V", "born_y = V", 0, 6),
    },
    "pair": {
        "pair-coherence": ("c * (np.eye", "0 * (np.eye", 2, 5),
        "diagnose": ("(x1 + x2) ** 2) - 1", "x1 * x2) / np.mean(x1**2)", 0, 13),
    },
    "networks": {
        "antiphase-chance": (
            "linalg.solve_continuous_lyapunov(J, -np.eye(2 * n))",
            "ei.lna_covariance(ei.Model(W, r=r, D=D))",
            0,
            0,
        ),
        "read-wiring": ("return A.T", "return A", 2, 12),
    },
}
LOOP = {"burst-time": ("while n_x < level:", "while n_x < level or g > 1:")}
NO_PLOT = {"explain-work": ("### BEGIN SOLUTION", "raise NotImplementedError")}  # saves time


def read(folder, name):
    return nbformat.read(folder / name / f"{name}.ipynb", as_version=4)


def outputs_of(cells, ending=""):
    return [
        output for cell in cells if cell.id.endswith(ending) for output in cell.get("outputs", [])
    ]


def answered(course, name, student_id, changes=()):
    """The released notebook, with the model answers typed in and then changed."""
    notebook = read(course / "release", name)
    for cell, model in zip(notebook.cells, read(COURSE / "source", name).cells, strict=True):
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = model.source.replace('"teacher"', repr(student_id))
        if cell.id in changes:
            old, new = changes[cell.id][:2]
            assert old in cell.source
            cell.source = cell.source.replace(old, new)
    return notebook


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """The course folder after the commands of docs/teaching.md, run with a cold numba cache."""
    top = tmp_path_factory.mktemp("teaching")
    course, exchange, home = top / "my course", top / "exchange", top / "student"
    shutil.copytree(COURSE / "source", course / "source")
    for script in COURSE.glob("*.py"):
        shutil.copy(script, course)
    exchange.mkdir()
    home.mkdir()
    environment = private_environment(top / "jupyter") | {"NUMBA_CACHE_DIR": str(top / "numba")}
    scripts = sysconfig.get_path("scripts")
    environment |= {"PATH": scripts + pathsep + environment["PATH"], "OMP_NUM_THREADS": "1"}

    def nbgrader(*arguments, cwd=course):
        options = [f"--Exchange.root={exchange}", "--CourseDirectory.course_id=eiwidgets"]
        command = [Path(scripts, "nbgrader"), *arguments, *options]
        done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    def hand_in(student, name, notebook):
        # The exchange takes the id from the login, and a test has only one login.
        (course / "submitted" / student / name).mkdir(parents=True)
        nbformat.write(notebook, course / "submitted" / student / name / f"{name}.ipynb")

    nbgrader("generate_assignment", "*")
    nbgrader("release_assignment", "patch")
    nbgrader("fetch_assignment", "patch", cwd=home)
    nbgrader("submit", "patch", cwd=home)
    nbgrader("collect", "patch")
    (login,) = (course / "submitted").iterdir()
    login.rename(course / "submitted/blank")

    hand_in("looping", "patch", answered(course, "patch", "looping", LOOP | NO_PLOT))
    nbgrader("autograde", "patch", "--student=looping", "--Execute.timeout=20")
    for name in WRITTEN:
        if name != "patch":
            hand_in("blank", name, read(course / "release", name))
        hand_in("perfect", name, answered(course, name, "Perfect"))
        hand_in("copied", name, answered(course, name, "Perfect", NO_PLOT))
        hand_in("partly", name, answered(course, name, "partly", SLIPS[name] | NO_PLOT))
    nbgrader("autograde", "*")

    with api.Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        for name, points in WRITTEN.items():  # what the teacher does in the formgrader
            grade = book.find_grade("explain", name, name, "perfect")
            assert grade.needs_manual_grade
            grade.manual_score, grade.needs_manual_grade = points, False
        book.db.commit()
    nbgrader("generate_feedback", "*", "--student=partly")
    nbgrader("export")
    return course


def marks(course, student, name):
    """The automatic marks of each cell, and the most that each could have."""
    with api.Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        grades = book.find_submission_notebook(name, name, student).grades
        return {g.name: g.auto_score for g in grades}, {g.name: g.max_score for g in grades}


def secrets(name):
    """The lines that are only in solutions, hidden tests and marking schemes."""
    cells = read(COURSE / "source", name).cells
    written = next(cell for cell in cells if cell.id == "explain")
    public = "\n".join(SECRET.sub("", cell.source) for cell in cells if cell is not written)
    hidden = [part for cell in cells for part in SECRET.findall(cell.source)] + [written.source]
    lines = {line.strip() for part in hidden for line in part.splitlines()}
    return {line for line in lines if len(line) > 20 and line not in public}


@pytest.mark.parametrize("name", WRITTEN)
class TestEachAssignment:
    def test_the_released_copy_holds_no_secret(self, course, name):
        assert [path.name for path in (course / "release" / name).iterdir()] == [f"{name}.ipynb"]
        cells = read(course / "release", name).cells
        text = "\n".join(cell.source for cell in cells)
        assert len(secrets(name)) > 50
        assert [line for line in secrets(name) if line in text] == []
        assert not re.search(r"marking\.|reference\.|BEGIN|Marking scheme", text)
        assert outputs_of(cells) == []

    def test_perfect_work_gets_every_mark_without_an_error(self, course, name):
        got, most = marks(course, "perfect", name)
        assert got == most | {"explain": None} and sum(most.values()) == 100
        cells = read(course / "autograded/perfect", name).cells
        assert [output for output in outputs_of(cells) if output.output_type == "error"] == []
        assert any("Marking scheme" in cell.source for cell in cells)

    def test_blank_work_gets_nothing(self, course, name):
        assert set(marks(course, "blank", name)[0].values()) == {0}

    def test_slips_cost_their_own_marks_only(self, course, name):
        got, expected = marks(course, "partly", name)
        for answer, (_, _, visible, hidden) in SLIPS[name].items():
            expected |= {f"{answer}-visible": visible, f"{answer}-hidden": hidden}
        assert got == expected | {"explain": None}

    def test_another_students_numbers_score_nothing(self, course, name):
        got, most = marks(course, "copied", name)
        assert got == most | {PERSONAL[name]: 0, "explain": None}
        cells = read(course / "autograded/copied", name).cells
        assert "marked as the work of 'copied'" in outputs_of(cells, PERSONAL[name])[0].text

    def test_feedback_explains_but_shows_no_test_or_scheme(self, course, name):
        page = (course / "feedback/partly" / name / f"{name}.html").read_text(encoding="utf-8")
        text = html.unescape(re.sub(r"<[^>]*>", "", page))
        assert re.search(r"^0/\d  \w.*: \w", text, re.MULTILINE)
        assert "@marks.part" not in text and "Marking scheme" not in text


def test_an_endless_loop_costs_one_cell(course):
    got, most = marks(course, "looping", "patch")
    assert got == most | {"burst-time-hidden": 0, "explain": None}


def test_the_exported_marks(course):
    with open(course / "grades.csv") as stream:
        rows = list(csv.DictReader(stream))
    scores = {(row["student_id"], row["assignment"]): float(row["score"]) for row in rows}
    assert {student: [scores[student, name] for name in WRITTEN] for student, _ in scores} == {
        "perfect": [100, 100, 100],
        "blank": [0, 0, 0],
        "partly": [58, 58, 56],
        "copied": [62, 60, 52],
        "looping": [58, 0, 0],
    }
