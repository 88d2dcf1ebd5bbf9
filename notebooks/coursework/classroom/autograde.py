"""Mark one student's work with nbgrader, and keep what the teacher gave by hand."""

import json
import tempfile
from pathlib import Path

import nbformat
from nbgrader.api import MissingEntry
from nbgrader.converters import Autograde

from . import Refusal
from .cells import read_cells
from .choose import choose
from .course import Course, files_in
from .notes import Notes, keep_text
from .times import STAMP, as_stamp, read_stamp


def autograde(root: Path, assignment: str, student: str) -> Notes | str:
    """Return the notes on the marked work, or the reason why it could not be marked."""
    course = Course(root)
    try:
        before = _hand_marks(course, assignment, student)
        with tempfile.TemporaryDirectory(dir=root, prefix=".marking-") as stage:
            notes = _stage(course, assignment, student, Path(stage, student, assignment))
            _convert(course, assignment, student, Path(stage).name)
        _settle(course, assignment, student, before)
        marked = Notes.of(nbformat.read(course.notebook("autograded", assignment, student), 4))
    except Refusal as error:
        return str(error)
    except Exception as error:  # whatever one student's files do, the class is still marked
        return f"{type(error).__name__}: {error}"
    return Notes(notes.repairs + marked.repairs, notes.alerts + marked.alerts)


def _stage(course: Course, assignment: str, student: str, stage: Path) -> Notes:
    """Copy the work to where nbgrader will read it, with the notebook in a form that it can."""
    folder = course.folder("submitted", assignment, student)
    files = files_in(folder)
    by_age = sorted(files, key=lambda name: (folder / name).stat().st_mtime)
    released = read_cells(course.notebook("release", assignment).read_bytes())
    chosen, notes = choose({name: files[name] for name in by_age}, released, assignment)

    cells = [
        {
            "cell_type": cell.kind,
            "id": cell.id,
            "source": cell.source,
            "metadata": {"nbgrader": cell.label},
            "attachments": cell.attachments,
            "outputs": [],
        }
        for cell in read_cells(files[chosen])
    ]
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells}
    staged = {name: content for name, content in files.items() if not name.endswith(".ipynb")}
    staged[f"{assignment}.ipynb"] = json.dumps(notebook).encode()
    time = read_stamp(folder)
    if time is not None:
        staged[STAMP] = as_stamp(time)
    for name, content in staged.items():
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        (stage / name).write_bytes(content)
    return notes


def _convert(course: Course, assignment: str, student: str, stage: str) -> None:
    try:
        course.convert(Autograde, assignment, student, submitted_directory=stage)
    except Refusal as error:
        # Two kernels that start at the same moment can choose the same port.
        if "Kernel di" not in str(error):
            raise
        course.convert(Autograde, assignment, student, submitted_directory=stage)


def _hand_marks(course: Course, assignment: str, student: str) -> dict[str, tuple[object, bool]]:
    """Return, for each cell with a mark by hand, what it was given for and if it is in doubt."""
    path = course.notebook("autograded", assignment, student)
    cells = read_cells(path.read_bytes()) if path.exists() else []
    answers = {cell.name: keep_text(cell.source).split() for cell in cells if cell.is_answer}
    with course.gradebook() as book:
        try:
            grades = book.find_submission_notebook(assignment, assignment, student).grades
        except MissingEntry:
            return {}
        return {
            grade.name: ((answers.get(grade.name), grade.auto_score), grade.needs_manual_grade)
            for grade in grades
            if grade.manual_score is not None
        }


def _settle(
    course: Course, assignment: str, student: str, before: dict[str, tuple[object, bool]]
) -> None:
    """nbgrader asks for every mark by hand again. Ask only where the work under it has changed."""
    after = _hand_marks(course, assignment, student)
    with course.gradebook() as book:
        for name in before.keys() & after.keys():
            basis, in_doubt = before[name]
            grade = book.find_grade(name, assignment, assignment, student)
            grade.needs_manual_grade = in_doubt or after[name][0] != basis
        book.db.commit()
