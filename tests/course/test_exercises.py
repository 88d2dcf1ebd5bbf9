"""Every exercise, as the notebooks have it: solved, left blank, and with typical mistakes."""

import ast
import builtins
import runpy
import symtable
from importlib import import_module
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from lessons import LESSONS, exercises

EXERCISES = {exercise.number: exercise for exercise in exercises()}
MISTAKES = [
    mistake
    for path in sorted(Path(__file__).parent.glob("mistakes_*.py"))
    for mistake in runpy.run_path(path)["MISTAKES"]
]
each_exercise = pytest.mark.parametrize(
    "exercise", EXERCISES.values(), ids=[f"{e.lesson}-{e.number}" for e in EXERCISES.values()]
)


def names(source):
    """The global names that a cell sets, and those that it takes from earlier cells."""
    tables = [symtable.symtable(source, "cell", "exec")]
    own = {s.get_name() for s in tables[0].get_symbols() if s.is_assigned() or s.is_imported()}
    for table in tables:
        tables += table.get_children()
    used = {s.get_name() for table in tables for s in table.get_symbols() if s.is_global()}
    return own, used - own - set(dir(builtins))


def prepare(exercise):
    """Run only the earlier cells that the exercise depends on, and return their variables."""
    wanted, needed = names(exercise.solution)[1] | names(exercise.stub)[1], []
    for source in reversed(exercise.before):
        own, taken = names(source)
        if own & wanted:
            needed.insert(0, source)
            wanted = (wanted - own) | taken
    namespace = {}
    for source in needed:
        exec(source, namespace)
    return namespace


def verdict(source, namespace):
    """Run a cell, and return the value of its last line."""
    cell, namespace = ast.parse(source), namespace.copy()
    last = ast.Expression(cell.body.pop().value)
    exec(compile(cell, "cell", "exec"), namespace)
    return eval(compile(last, "cell", "eval"), namespace)


@pytest.fixture(autouse=True)
def no_windows(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    plt.switch_backend("agg")
    with matplotlib.rc_context():
        yield
    plt.close("all")


@each_exercise
def test_only_the_solution_passes_and_each_mistake_gets_its_hint(exercise, capsys):
    namespace = prepare(exercise)
    solved = verdict(exercise.solution, namespace)
    assert (solved.exercise, solved.status) == (exercise.number, "right"), solved
    blank = verdict(exercise.stub, namespace)
    assert (blank.exercise, blank.status) == (exercise.number, "untried"), blank

    mistakes = [mistake[1:] for mistake in MISTAKES if mistake[0] == exercise.number]
    assert mistakes, "every exercise needs a typical wrong answer"
    for old, new, hint in mistakes:
        assert old in exercise.solution
        mistaken = verdict(exercise.solution.replace(old, new), namespace)
        assert mistaken.status == "wrong" and hint in mistaken.message, (new, mistaken)
    assert capsys.readouterr().err == ""


@each_exercise
def test_nonsense_is_never_right(exercise):
    from eiwidgets.course import check

    nonsense = [None, "text", -7.7, float("nan"), [], {}, [[1], [2, 3]], object(), lambda: 1 / 0]
    for answer in nonsense + [lambda *_, value=value: value for value in nonsense]:
        assert check(exercise.number, answer).status == "wrong" or callable(answer), answer
        assert not check(exercise.number, answer), answer


@pytest.mark.parametrize("lesson", LESSONS)
def test_exercises_are_numbered_without_gaps_and_no_check_is_spare(lesson):
    n = int(lesson[:2])
    numbers = [e.number for e in exercises() if e.lesson == lesson]
    # An exercise keeps its number for good, so a new one may stand before an older one.
    assert sorted(numbers) == sorted(f"{n}.{k + 1}" for k in range(len(numbers)))
    assert set(numbers) == set(import_module(f"eiwidgets.course.exercises.lesson{n}").CHECKS)
    assert {m[0] for m in MISTAKES if m[0].startswith(f"{n}.")} == set(numbers)
