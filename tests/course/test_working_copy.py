"""A student's folder, through new editions and all that a student does to it."""

import contextlib
import hashlib
import json
import os
import tempfile
import time
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lab import serve
from lessons import LESSONS
from nbformat import v4

from eiwidgets.course._editions import installed_lessons
from eiwidgets.course._lessons import RECORD, REPLACED, Outcome, WorkingCopy


def edition(number):
    cells = [v4.new_markdown_cell(f"# Édition {number}"), v4.new_code_cell("a = 1\n\nb = ...")]
    return v4.writes(v4.new_notebook(cells=cells)).encode()


OLD, NEW = edition(1), edition(2)


def change(path, action):
    notebook = json.loads(path.read_bytes())
    action(notebook["cells"])
    path.write_text(json.dumps(notebook), encoding="utf-8")


def run(cells):
    for cell in cells:
        if cell["cell_type"] == "code":
            cell.update(execution_count=7, outputs=[v4.new_output("stream", text="ran")])
            cell["metadata"].update(trusted=True, scrolled=True)


def split(cells):
    first, _, rest = "".join(cells[1]["source"]).partition("\n")
    cells[1:2] = [v4.new_code_cell(first), v4.new_code_cell(rest.strip("\n"))]


def windows(cells):
    for cell in cells:
        cell["source"] = "".join(cell["source"]).replace("\n", "\r\n")


HARMLESS = {
    "run": run,
    "split": split,
    "empty cells": lambda cells: cells.extend([v4.new_code_cell(), v4.new_markdown_cell(" \n")]),
    "line ends": windows,
}
WORK = {
    "answer": lambda cells: cells[1].update(source="a = 1\n\nb = 2"),
    "indent": lambda cells: cells[1].update(source="a = 1\n\n b = ..."),
    "note": lambda cells: cells.append(v4.new_markdown_cell("?")),
    "raw cell": lambda cells: cells.append(v4.new_raw_cell("note")),
    "picture": lambda cells: cells[0].update(attachments={"a.png": {"image/png": "AAAA"}}),
    "order": lambda cells: cells.reverse(),
    "deletion": lambda cells: cells.pop(),
}


@pytest.fixture(autouse=True)
def no_servers(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path_factory.getbasetemp() / "no servers"))


@pytest.fixture
def lesson(tmp_path):
    assert WorkingCopy(tmp_path).update("a.ipynb", OLD) is Outcome.ADDED
    return tmp_path / "a.ipynb"


def update(path, content=NEW):
    return WorkingCopy(path.parent).update(path.name, content)


def test_a_students_lessons_have_every_word_and_no_output():
    lessons = installed_lessons()
    for name, stored in LESSONS.items():
        copy = nbformat.reads(lessons[f"{name}.ipynb"].decode(), as_version=4)
        nbformat.validate(copy)
        assert [cell.source for cell in copy.cells] == [cell.source for cell in stored.cells]
        assert any(cell.get("outputs") for cell in stored.cells)
        assert not any(cell.get("outputs") or cell.get("execution_count") for cell in copy.cells)


@pytest.mark.parametrize("action", HARMLESS)
def test_a_lesson_with_nothing_written_in_it_is_updated_but_only_by_a_new_edition(lesson, action):
    change(lesson, HARMLESS[action])
    saved = lesson.read_bytes()
    assert update(lesson, OLD) is Outcome.CURRENT and lesson.read_bytes() == saved
    assert update(lesson) is Outcome.UPDATED and lesson.read_bytes() == NEW
    assert (lesson.parent / REPLACED / lesson.name).read_bytes() == saved


@pytest.mark.parametrize("action", WORK)
def test_work_is_kept(lesson, action):
    change(lesson, WORK[action])
    saved = lesson.read_bytes()
    assert update(lesson, OLD) is Outcome.EDITED
    assert update(lesson) is update(lesson) is Outcome.EDITED_AND_OLD
    assert lesson.read_bytes() == saved


@pytest.mark.parametrize(
    "damage", [b"", OLD[:-30], b"[1]", b'{"cells": [1]}', b'{"cells": [{"source": 1}]}', b"\xff{"]
)
def test_a_damaged_notebook_is_kept(lesson, damage):
    lesson.write_bytes(damage)
    assert update(lesson) is Outcome.DAMAGED and lesson.read_bytes() == damage


def test_a_renamed_lesson_is_left_alone_and_its_place_is_filled(lesson):
    mine = lesson.rename(lesson.with_name("mine.ipynb"))
    assert update(lesson) is Outcome.ADDED
    assert (mine.read_bytes(), lesson.read_bytes()) == (OLD, NEW)


def test_a_write_protected_lesson_is_kept(lesson, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: path != lesson)  # root may write anything
    assert update(lesson) is Outcome.PROTECTED and lesson.read_bytes() == OLD


def test_a_fresh_copy_never_replaces_work_in_an_earlier_one(lesson):
    copy = WorkingCopy(lesson.parent)
    assert copy.add_beside("a.ipynb", OLD) == copy.add_beside("a.ipynb", NEW) == "a (fresh).ipynb"
    fresh = lesson.with_name("a (fresh).ipynb")
    assert fresh.read_bytes() == NEW
    change(fresh, WORK["answer"])
    assert copy.add_beside("a.ipynb", NEW) == "a (fresh 2).ipynb"
    assert b"b = 2" in fresh.read_bytes()


@pytest.mark.parametrize(
    "record", [b"", b"[1]", b"null", b"\xff\xfe{", b'{"a.ipynb": []}', b'{"/fingerprints": 1}']
)
def test_with_a_damaged_record_every_file_is_kept(lesson, record):
    (lesson.parent / RECORD).write_bytes(record)
    assert update(lesson) is Outcome.EDITED_AND_OLD and lesson.read_bytes() == OLD


@pytest.mark.parametrize("action", [None, *HARMLESS, *WORK])
def test_a_folder_of_the_first_edition(tmp_path, action):
    """Its record holds only the digests of the files, outputs and all."""
    first = Path(__file__).with_name("first_edition_lesson_0.json").read_bytes()
    lesson = tmp_path / "00_start_here.ipynb"
    lesson.write_bytes(first)
    (tmp_path / RECORD).write_text(json.dumps({lesson.name: hashlib.sha256(first).hexdigest()}))
    if action:
        change(lesson, (HARMLESS | WORK)[action])
    saved = lesson.read_bytes()
    update(lesson)
    assert lesson.read_bytes() == (saved if action in WORK else NEW)


def test_an_interrupted_update_leaves_a_whole_file_and_is_finished_later(lesson, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", full_disk)
        update(lesson)
    assert lesson.read_bytes() == OLD
    assert update(lesson) is Outcome.UPDATED


def test_an_open_lesson_waits_until_it_is_closed(lesson, monkeypatch, tmp_path_factory):
    with serve(lesson.parent) as server:

        def sessions(method, path="", body=None):
            url = f"{server.url}api/sessions{path}?token={server.token}"
            request = Request(url, body and json.dumps(body).encode(), method=method)
            with build_opener(ProxyHandler({})).open(request) as reply:
                return reply.read()

        # The file by which a server makes itself known.
        runtime = tmp_path_factory.mktemp("runtime")
        notice = {"url": server.url, "token": server.token, "root_dir": str(server.folder)}
        (runtime / "jpserver-1.json").write_text(json.dumps(notice | {"pid": os.getpid()}))
        monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(runtime))

        for _ in range(100):  # it says that it is running a moment before it listens
            with contextlib.suppress(URLError):
                sessions("GET")
                break
            time.sleep(0.1)
        session = json.loads(sessions("POST", body={"path": lesson.name, "type": "notebook"}))
        assert update(lesson) is Outcome.OPEN and lesson.read_bytes() == OLD
        sessions("DELETE", f"/{session['id']}")
        assert update(lesson) is Outcome.UPDATED


def test_an_old_edition_saved_over_the_new_one_is_updated_again(lesson):
    update(lesson)
    lesson.write_bytes(OLD)
    change(lesson, run)
    assert update(lesson) is Outcome.UPDATED


@given(st.lists(st.sampled_from(["edit", "run", "delete", "forget", OLD, NEW]), max_size=10))
def test_no_history_loses_the_students_work(history):
    with tempfile.TemporaryDirectory() as folder:
        lesson, is_edited = Path(folder, "a.ipynb"), False
        for event in history:
            if event in (OLD, NEW):
                update(lesson, event)
            elif event == "forget":
                Path(folder, RECORD).unlink(missing_ok=True)
            elif event == "delete":
                lesson.unlink(missing_ok=True)
                is_edited = False
            elif lesson.exists():
                change(lesson, WORK["answer"] if event == "edit" else run)
                is_edited = is_edited or event == "edit"
            assert not is_edited or b"b = 2" in lesson.read_bytes()
