"""Mark sheets, however they were saved, and who is who."""

import runpy
from datetime import UTC, datetime

import openpyxl
import pytest
from classroom import Refusal
from classroom.ids import Ids
from classroom.roster import read_roster
from classroom.sheets import as_csv, as_text, number
from classroom.times import read_time
from coursework import invented
from coursework.invented import read_sheet, write_sheet
from hypothesis import given
from hypothesis import strategies as st

from eiwidgets.course import variant

LOGINS = ["ada", "zoë"]
SHEETS = {
    "Moodle": (invented.moodle_sheet, "Grade", ["zoë@example.org"]),
    "Canvas": (
        invented.canvas_sheet,
        "Coursework 1: patch (31)",
        ["zoë", f"00{invented.number('zoë') + 500000}"],
    ),
    "Blackboard": (
        invented.blackboard_sheet,
        "Coursework_1 patch [Total Pts: 100 Score] |5501",
        ["zoë", str(invented.number("zoë"))],
    ),
}


def as_xlsx(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


SAVED = {
    "as it comes": write_sheet,
    "semicolons": lambda path, rows: write_sheet(path, rows, "cp1252", ";"),
    "tabs": lambda path, rows: write_sheet(path, rows, "utf-16", "\t"),
    "title": lambda path, rows: write_sheet(path, [["sep=,"], ["Term 1", ""], [], *rows, [""] * 9]),
    "padded": lambda path, rows: write_sheet(path, [["", *(f" {c} " for c in r)] for r in rows]),
    "xlsx": as_xlsx,
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("platform", SHEETS)
def test_a_sheet_reads_the_same_however_it_was_saved(tmp_path, platform, saved):
    make, heading, ids = SHEETS[platform]
    SAVED[saved](tmp_path / "sheet", make(LOGINS))
    roster = read_roster(tmp_path / "sheet")
    column = roster.mark_column("patch", None)
    assert (roster.platform, roster.header[column]) == (platform, heading)
    assert number(roster.maximum(column)) == 100
    assert [student.name for student in roster.students] == ["Ada Placeholder", "Zoë Placeholder"]
    assert roster.students[1].ids == ids


def test_moodle_in_another_language_needs_only_its_column_named(tmp_path):
    rows = invented.moodle_sheet(LOGINS, most="20,00")
    rows[0] = [f"Spalte {letter}" for letter in "ABCDEFGHIJ"]
    for row in rows[1:]:
        row[0] = row[0].replace("Participant ", "Teilnehmer/in")
    roster = read_roster(write_sheet(tmp_path / "sheet", rows))
    assert roster.students[0].number == str(invented.number("ada"))
    assert roster.students[0].ids == ["ada@example.org"]
    with pytest.raises(Refusal, match="--column"):
        roster.mark_column("patch", None)
    assert number(roster.maximum(roster.mark_column("patch", "spalte e"))) == 20


def test_what_a_spreadsheet_does_to_numbers_is_undone(tmp_path):
    rows = [["Login", "Student ID"], ["a", "4101.0"], ["b", "1.23E+11"], ["c", "1.23E+11"]]
    roster = read_roster(write_sheet(tmp_path / "sheet", rows))
    assert [student.ids for student in roster.students] == [["a", "4101"], ["b"], ["c"]]
    assert [number(text) for text in ["1.00E+02", "１００", "1.000,50", "EX"]] == [
        100,
        100,
        1000.5,
        None,
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "lists no students"),
        ("Name,Mark\nAda,3\n", "headed Username"),
        ("Name,Login\nAda One,ada\nAda Two,ADA\n", "two rows have the id ada"),
        ("Name,Login\nPlaceholder,Ada,ada\n", "more cells than headings"),
    ],
)
def test_a_bad_roster_is_refused(tmp_path, text, cause):
    (tmp_path / "sheet").write_text(text)
    with pytest.raises(Refusal, match=cause):
        read_roster(tmp_path / "sheet")


@given(st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\0")), min_size=1))
def test_no_cell_becomes_a_formula_or_loses_its_text(tmp_path_factory, cells):
    cells += ["=1+1", " @SUM(A1)", "-2+3", '="a"&B1&"c"']
    path = tmp_path_factory.getbasetemp() / "guarded.csv"
    path.write_bytes(as_csv([list(map(as_text, cells))]))
    (written,) = read_sheet(path)
    assert all(
        after in (before, "'" + before) for before, after in zip(cells, written, strict=True)
    )
    assert all(cell.startswith("'") for cell in written[-4:])


def enrolled(course, rows, known=()):
    students = read_roster(write_sheet(course / "sheet", rows)).students
    ids = Ids(course)
    ids.enrol(students, list(known))
    ids.save()
    return [student.key for student in students]


def test_a_student_keeps_one_place_in_the_gradebook(course):
    emails = [["Email"], ["ada@example.org"], ["ada@example.com"], ["../b*b@example.org"]]
    assert enrolled(course, emails, ["Ada"]) == ["Ada", "ada@example.com", "_b_b"]
    later = [["Login", "Email"], ["a2", "ada@example.com"], ["a1", "ADA@example.org"]]
    assert enrolled(course, later) == ["ada@example.com", "Ada"]


@pytest.mark.parametrize(
    ("typed", "counts"),
    [
        (" AB123", True),
        ("Ada.P@Example.org", True),
        ("ada.p", True),
        ("00417", True),
        ("nickname", True),
        ("cd456", False),
        ("cd456@example.org", False),
    ],
)
def test_a_typed_id_counts_if_it_is_the_students_own(course, monkeypatch, capsys, typed, counts):
    rows = [["Login", "Email", "Other email", "Student number"]]
    rows += [["ab123", "ada.p@example.org", "cd456@example.com", "417"]]
    rows += [["cd456", "cd456@example.org", "", "418"]]
    enrolled(course, rows)
    ids = Ids(course)
    ids.accept(ids.find("ada.p", []), "Nickname")
    ids.save()
    (course / "autograded/ab123/patch").mkdir(parents=True)
    monkeypatch.chdir(course / "autograded/ab123/patch")
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    student = runpy.run_path(str(course / "marking.py"))["student"]
    assert student(typed) == variant(typed if counts else "ab123")
    assert ("marked as the work of" in capsys.readouterr().out) != counts


def test_a_time_is_read_only_if_it_is_beyond_doubt():
    evening = datetime(2027, 2, 1, 21, 5).astimezone()
    for text in ["Monday, 1 February 2027, 9:05 PM", "February 1, 2027, 21:05", "2027-02-01 21:05"]:
        assert read_time(text) == evening
    assert read_time("2027-02-01 21:05 +01:00") == datetime(2027, 2, 1, 20, 5, tzinfo=UTC)
    for text in ["-", "", "01/02/2027 21:05", "Montag, 1. Februar 2027, 21:05", "21:05"]:
        assert read_time(text) is None
