"""The command's arguments, and its care for a student's files. test_packaging.py runs it."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eiwidgets.course import cli
from eiwidgets.course._lessons import RECORD, copy_lessons

OLD = {"a.ipynb": b"old a", "b.ipynb": b"old b", "data/ring.csv": b"old ring"}
NEW = {"a.ipynb": b"new a", "b.ipynb": b"new b", "data/ring.csv": b"new ring"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def command(monkeypatch, tmp_path):
    """Run the command in an empty folder, and return what it would start JupyterLab with."""
    served = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "installed_lessons", lambda: NEW)
    monkeypatch.setattr(cli, "_serve", lambda lessons, *rest: served.append(rest))

    def command(*argv):
        cli.main(list(argv))
        return served.pop()

    return command


def test_a_new_version_replaces_only_untouched_files(tmp_path):
    assert copy_lessons(OLD, tmp_path) == []
    (tmp_path / "a.ipynb").write_bytes(b"mine")
    assert copy_lessons(OLD, tmp_path) == []
    for _ in range(2):
        assert copy_lessons(NEW, tmp_path) == ["a.ipynb"]
        assert contents(tmp_path) == NEW | {"a.ipynb": b"mine"}

    (tmp_path / "a.ipynb").rename(tmp_path / "my a.ipynb")
    assert copy_lessons(NEW, tmp_path) == []
    assert contents(tmp_path) == NEW | {"my a.ipynb": b"mine"}


@pytest.mark.parametrize("record", [b"", b"[1]", b"null", b"\xff\xfe{", b'{"a.ipynb": null}'])
def test_with_a_damaged_record_every_file_is_kept(tmp_path, record):
    copy_lessons(OLD, tmp_path)
    (tmp_path / RECORD).write_bytes(record)
    assert copy_lessons(NEW, tmp_path) == list(NEW)
    assert contents(tmp_path) == OLD


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.sampled_from(["edit", "delete", "forget", b"1", b"2", b"3"]), max_size=10))
def test_no_history_loses_the_students_work(history):
    with tempfile.TemporaryDirectory() as name:
        folder, work = Path(name), None
        lesson = folder / "a.ipynb"
        for step, event in enumerate(history):
            if event == "edit":
                lesson.write_bytes(work := f"work {step}".encode())
            elif event == "delete":
                lesson.unlink(missing_ok=True)
                work = None
            elif event == "forget":
                (folder / RECORD).unlink(missing_ok=True)
            else:
                held_back = copy_lessons({"a.ipynb": event}, folder)
                assert held_back or lesson.read_bytes() == (work or event)
            assert work is None or lesson.read_bytes() == work


def test_an_interrupted_update_leaves_whole_files_and_is_finished_later(tmp_path, monkeypatch):
    def fill_disk(path, content):
        write(path, content[:2] if content == NEW["b.ipynb"] else content)
        if content == NEW["b.ipynb"]:
            raise OSError("No space left on device")

    copy_lessons(OLD, tmp_path)
    write = Path.write_bytes
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "write_bytes", fill_disk)
        copy_lessons(NEW, tmp_path)
    assert contents(tmp_path) == OLD | {"a.ipynb": NEW["a.ipynb"]}
    assert copy_lessons(NEW, tmp_path) == []
    assert contents(tmp_path) == NEW


@pytest.mark.parametrize(
    ("argv", "folder", "options"),
    [
        ([], "eiwidgets-lessons", []),
        (["--port", "9000"], "eiwidgets-lessons", ["--port", "9000"]),
        (["my work/week 1", "--port", "9000"], "my work/week 1", ["--port", "9000"]),
        (["--no-browser", "work", "--port=9000"], "work", ["--no-browser", "--port=9000"]),
        (["--port=9000", "work"], "work", ["--port=9000"]),
    ],
)
def test_the_folder_is_told_from_jupyterlabs_options(command, tmp_path, argv, folder, options):
    assert command("lab", *argv) == (tmp_path / folder, options)
    assert contents(tmp_path / folder) == NEW


def test_run_from_inside_the_working_folder_it_stays_there(command, monkeypatch):
    folder, _ = command("lab", "work")
    monkeypatch.chdir(folder)
    assert command("lab") == (folder, [])


def test_it_says_which_file_it_kept(command, tmp_path, capsys):
    (tmp_path / "b.ipynb").write_bytes(b"mine")
    command("lab", ".")
    printed = capsys.readouterr().out
    assert "Kept your b.ipynb" in printed and "a.ipynb" not in printed


def test_a_file_given_as_the_folder_is_refused(command, tmp_path):
    (tmp_path / "essay").write_bytes(b"mine")
    with pytest.raises(SystemExit, match="cannot copy the lessons to .*essay"):
        command("lab", "essay")
    assert contents(tmp_path) == {"essay": b"mine"}


@pytest.mark.parametrize(
    ("argv", "status"), [([], 0), (["lab", "--help"], 0), (["lab", "a", "b"], 2), (["lob"], 2)]
)
def test_help_and_mistakes_write_nothing(command, tmp_path, capsys, argv, status):
    with pytest.raises(SystemExit) as stop:
        command(*argv)
    assert stop.value.code == status
    assert "usage: eiwidgets" in "".join(capsys.readouterr())
    assert list(tmp_path.iterdir()) == []
