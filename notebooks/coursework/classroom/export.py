"""The command `export`."""

import html
from functools import partial
from pathlib import Path

from eiwidgets._atomic import write_atomically

from . import Refusal
from .course import Course, digest, files_in
from .feedback import Feedback, for_platform, write_feedback, zipped
from .ids import Ids
from .report import printable
from .results import Result, results
from .roster import BLACKBOARD, CANVAS, MOODLE, PLAIN, Roster, read_roster
from .sheets import as_csv, as_text, number
from .workers import for_each

NEXT = {
    MOODLE: "In Moodle, choose 'Upload grading worksheet' for the sheet, and then 'Upload "
    "multiple feedback files in a zip'.",
    CANVAS: "In Canvas, choose Import in the gradebook for the sheet, and 'Re-Upload "
    "Submissions' on the assignment's page for the zip.",
    BLACKBOARD: "In Blackboard, upload the sheet to the grade centre. It takes no zip: attach "
    "each page to the student's attempt, or send it.",
    PLAIN: "Send each student their page from the zip.",
}


def export(
    course: Course,
    assignment: str,
    *,
    sheet: Path | None,
    out: Path,
    column: str | None,
    unfinished: bool,
    jobs: int,
) -> None:
    """Write the platform's sheet with the marks in it, and a zip of feedback beside it."""
    course.check(assignment)
    _check_destination(out, sheet)
    found = results(course, assignment)
    if all(result.points is None for result in found.values()):
        raise Refusal(f"Nothing is marked. Run `python teach.py mark {assignment}` first.")
    known = course.known_students()
    roster = read_roster(sheet) if sheet else Roster(out, ["Username"], [[key] for key in known])
    Ids(course.root).enrol(roster.students, known)
    _check_sheet(roster, found)
    place = roster.mark_column(assignment, column)
    marks, remarks = _marks(course, assignment, roster, place, found)
    remarks += _unfinished(course, assignment, {key: found[key] for key in marks}, unfinished)

    files, summaries = {}, {}
    job = partial(write_feedback, course.root, assignment)
    for key, feedback in for_each(job, list(marks), jobs, "Writing feedback"):
        if isinstance(feedback, Feedback):
            name, content = for_platform(feedback, assignment, key, found[key].record)
            files[name], summaries[key] = content, feedback.summary
            if roster.platform in (MOODLE, CANVAS) and not found[key].record.reply:
                remarks.append(f"{key}'s work is not from {roster.platform}: send them {name}.")
        else:
            remarks.append(f"{key} has a mark but no feedback: {feedback}")

    remarks += _fill(roster, place, marks, summaries, found)
    archive = out.with_name(f"{out.stem}-feedback.zip")
    write_atomically(archive, zipped(files))
    write_atomically(out, as_csv(_guarded(roster), quote_all=roster.platform == BLACKBOARD))
    print(f"\n{out}: {len(marks)} marks, in the column {roster.header[place]}.")
    print(f"{archive}: feedback for {len(files)}.")
    for remark in remarks:
        print("- " + printable(remark))
    print(NEXT[roster.platform])


def _check_destination(out: Path, sheet: Path | None) -> None:
    if out.suffix.lower() != ".csv":
        raise Refusal(f"The sheet is written as CSV, so {out} should end in .csv.")
    if not out.parent.is_dir():
        raise Refusal(f"There is no folder {out.parent}.")
    if sheet is not None and out.resolve() == sheet.resolve():
        raise Refusal(f"That would overwrite the roster. Give --out another name than {out}.")


def _check_sheet(roster: Roster, found: dict[str, Result]) -> None:
    if not any(student.key in found for student in roster.students):
        raise Refusal(f"Nobody on {roster.path} has handed this assignment in.")
    for student in roster.students:
        if student.key not in found:
            continue
        record = found[student.key].record
        # Moodle numbers the participants anew for each assignment.
        both_moodle = roster.platform == record.platform == MOODLE
        if both_moodle and record.number != student.number:
            raise Refusal(
                f"{roster.path} is the worksheet of another assignment: {student.key} is "
                f"participant {student.number} there, and {record.number} in the download."
            )


def _marks(
    course: Course, assignment: str, roster: Roster, place: int, found: dict[str, Result]
) -> tuple[dict[str, str], list[str]]:
    """Return the marks of those on the roster, out of the platform's maximum, and remarks."""
    with course.gradebook() as book:
        ours = book.find_assignment(assignment).max_score
    written = roster.maximum(place)
    theirs = number(written) if written else ours
    if not theirs or theirs < 0:
        raise Refusal(
            f"In {roster.path} the assignment is out of {written!r}. Give it a number of points "
            f"in {roster.platform}, and download the sheet again."
        )
    remarks = [f"Scaled from {ours:g} to the sheet's {theirs:g} points."] if theirs != ours else []
    if not written and roster.platform != PLAIN:
        remarks.append(f"The sheet gives no maximum, so the marks are out of {ours:g}.")
    decimal_mark = "," if "," in written[-3:] else "."
    on_roster, marks = {student.key for student in roster.students}, {}
    for key, result in found.items():
        if result.points is None:
            continue
        points = result.points * theirs / ours
        if key not in on_roster:
            remarks.append(f"{key} has {points:g} points, but is not on the sheet.")
            continue
        marks[key] = f"{round(points, 2):g}".replace(".", decimal_mark)
        if points > theirs:
            remarks.append(f"{key} has {points:g} of {theirs:g}, which the platform may refuse.")
    return marks, remarks


def _unfinished(
    course: Course, assignment: str, found: dict[str, Result], allowed: bool
) -> list[str]:
    """Refuse while marks are missing or out of date, unless that is allowed."""
    stale = [
        key
        for key, result in found.items()
        if result.record.work
        and course.folder("submitted", assignment, key).exists()
        and result.record.work != digest(files_in(course.folder("submitted", assignment, key)))
    ]
    problems = {
        "Written answers are unmarked": [key for key in found if found[key].unmarked],
        "A mark that you gave is to be confirmed in the formgrader": [
            key for key in found if found[key].to_confirm
        ],
        "The work has changed since `mark` was run": stale,
    }
    lines = [f"{what} for {len(who)}: {_some(who)}." for what, who in problems.items() if who]
    if lines and not allowed:
        raise Refusal(
            "\n".join([*lines, "Finish those, or add --unfinished for the points so far."])
        )
    if lines:
        lines.append("The feedback, too, shows only the points so far.")
    return lines


def _fill(
    roster: Roster,
    place: int,
    marks: dict[str, str],
    summaries: dict[str, str],
    found: dict[str, Result],
) -> list[str]:
    """Put the marks into the roster's rows. Return remarks on the cells that got none."""
    remarks, absent = [], []
    comments = roster.column("feedbacktolearner", "feedbacktouser")  # Blackboard's
    for student in roster.students:
        key, before = student.key, student.row[place].strip()
        # Canvas would take a blank as an order to remove what the teacher entered there.
        if before.upper() == "EX" or (key not in marks and number(before)):
            remarks.append(f"{key} keeps the {before} that the sheet had.")
            continue
        student.row[place] = marks.get(key, "")
        if key in summaries and comments is not None and not student.row[comments].strip():
            student.row[comments] = html.escape(summaries[key], quote=False)
        if key not in found:
            absent.append(key)
        elif key not in marks:
            remarks.append(f"{key} is blank: {found[key].record.failure or 'not marked yet'}.")
    if absent:
        remarks.append(f"Blank, as nothing was handed in: {_some(absent)}.")
    late = [key for key in marks if found[key].late]
    if late:
        remarks.append(f"Late: {_some(late)}.")
    return remarks


def _guarded(roster: Roster) -> list[list[str]]:
    """Return the table. The teacher's comments go back to the platform, so they stay as typed."""
    comments = roster.column("feedbackcomments", "feedbacktolearner", "feedbacktouser")
    return [
        [cell if place == comments else as_text(cell) for place, cell in enumerate(row)]
        for row in [roster.header, *roster.rows]
    ]


def _some(keys: list[str]) -> str:
    return ", ".join(keys[:12]) + (f" and {len(keys) - 12} more" if len(keys) > 12 else "")
