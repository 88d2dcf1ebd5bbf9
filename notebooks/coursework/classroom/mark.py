"""The command `mark`."""

from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from . import Refusal
from .archive import Download
from .autograde import autograde
from .course import Course, Record, digest, files_in
from .ids import Ids
from .intake import Intake, students_in
from .report import table
from .results import Result, results
from .roster import Student, read_roster
from .times import for_gradebook, read_due_date, read_stamp
from .workers import for_each

# The formgrader pastes names into its page as HTML.
NO_TAGS = str.maketrans("<>", "‹›")


def mark(
    course: Course,
    assignment: str,
    source: Path | None,
    *,
    sheet: Path | None,
    due: str | None,
    student: str | None,
    accept: list[str],
    again: bool,
    jobs: int,
) -> None:
    """Take in a download, mark whatever is new or has changed, and print the table."""
    course.check(assignment)
    due_date = read_due_date(due) if due else None
    roster = read_roster(sheet) if sheet else None
    if (
        source is not None
        and source.resolve() == course.root / course.directory.submitted_directory
    ):
        source = None
    download = Download(source) if source else None
    if student and download is None:
        raise Refusal("--student says whose a file is, so give the file too.")

    ids, known = Ids(course.root), course.known_students()
    students = roster.students if roster else []
    if roster is None and download is not None and not student:
        students = students_in(download, assignment)
    ids.enrol(students, known)
    for pair in accept:
        who, _, typed = pair.partition("=")
        if not typed.strip():
            raise Refusal(f"Write --accept STUDENT=ID, not --accept {pair}.")
        ids.accept(ids.find(who, known), typed)

    records = course.read_records(assignment)
    intake = Intake(course, assignment, course.release(assignment), records)
    if download is not None and student:
        intake.take_one(download, ids.find(student, known))
    elif download is not None:
        intake.take_class(download, students, roster)
    if not course.handed_in(assignment):
        raise Refusal(f"Nothing has been handed in for {assignment}. Give the zip or the folder.")
    ids.save()
    _enter(course, assignment, students, due_date)

    _mark_what_changed(course, assignment, records, ids, again, jobs)
    found = results(course, assignment)
    remarks = intake.remarks + _about_the_class(course, assignment, students, found)
    print("\n" + table(found, students, remarks))


def _enter(course: Course, assignment: str, students: list[Student], due: datetime | None) -> None:
    """Put the names, the due date and the times of handing in into the gradebook."""
    with course.gradebook() as book:
        for student in students:
            entry = book.update_or_create_student(student.key)
            if student.name and not entry.last_name:
                entry.first_name = student.first_name.translate(NO_TAGS)
                entry.last_name = student.last_name.translate(NO_TAGS)
        entry = book.find_assignment(assignment)
        if due is not None:
            entry.duedate = for_gradebook(due)
        for submission in entry.submissions:
            time = read_stamp(course.folder("submitted", assignment, submission.student_id))
            submission.timestamp = for_gradebook(time) or submission.timestamp
        book.db.commit()


def _mark_what_changed(
    course: Course, assignment: str, records: dict[str, Record], ids: Ids, again: bool, jobs: int
) -> None:
    with course.gradebook() as book:
        cells = book.find_notebook(assignment, assignment).source_cells
        tests = {cell.name: cell.checksum.encode() for cell in cells}
    for name in ["marking.py", "reference.py", "nbgrader_config.py"]:
        if (course.root / name).exists():
            tests[name] = (course.root / name).read_bytes()

    waiting = {}
    everyone = course.handed_in(assignment)
    for key in everyone:
        record = records.setdefault(key, Record())
        work = digest(files_in(course.folder("submitted", assignment, key)))
        rules = digest(tests | {"ids": repr(sorted(ids.own.get(key, []))).encode()})
        is_marked = course.notebook("autograded", assignment, key).exists() and not record.failure
        if again or not is_marked or (work, rules) != (record.work, record.rules):
            waiting[key] = work, rules
    print(f"To mark: {len(waiting)}. Unchanged: {len(everyone) - len(waiting)}.", flush=True)

    job = partial(autograde, course.root, assignment)
    for key, outcome in for_each(job, list(waiting), jobs, f"Marking {assignment}"):
        record = records[key]
        record.work, record.rules = waiting[key]
        if isinstance(outcome, str):
            record.failure, record.repairs, record.alerts = outcome, [], []
        else:
            record.failure, record.repairs, record.alerts = "", outcome.repairs, outcome.alerts
        course.save_records(assignment, records)


def _about_the_class(
    course: Course, assignment: str, students: list[Student], found: dict[str, Result]
) -> list[str]:
    remarks = []
    nameless = [student for student in students if not student.ids]
    if nameless:
        remarks.append(
            f"The roster has no login or email for {len(nameless)}, so the ids that they typed "
            "cannot count. Add a column headed Username, and run this again."
        )
    with course.gradebook() as book:
        due = book.find_assignment(assignment).duedate
    timeless = [key for key, one in found.items() if one.points is not None and not one.has_time]
    if due is not None:
        print(f"Due: {due.replace(tzinfo=UTC).astimezone():%Y-%m-%d %H:%M %Z}.")
    if due is not None and timeless:
        remarks.append(
            f"No time of handing in could be read for {len(timeless)}, such as {timeless[0]}. "
            "They are shown as late only where the platform says so."
        )
    return remarks
