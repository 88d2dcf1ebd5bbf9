"""Where each student stands, by the gradebook and the records together."""

from dataclasses import dataclass, field

from nbgrader.api import MissingEntry

from .course import Course, Record
from .times import in_words


@dataclass
class Result:
    """`points` is None for work that has no mark, which is never the same as 0."""

    record: Record
    points: float | None = None
    unmarked: list[str] = field(default_factory=list)
    to_confirm: list[str] = field(default_factory=list)
    late: str = ""
    has_time: bool = False


def results(course: Course, assignment: str) -> dict[str, Result]:
    """Return a result for each student who handed something in."""
    records = course.read_records(assignment)
    found = {key: Result(records.get(key, Record())) for key in course.handed_in(assignment)}
    with course.gradebook() as book:
        try:
            submissions = book.find_assignment(assignment).submissions
        except MissingEntry:
            submissions = []
        for submission in submissions:
            key = submission.student_id
            result = found.setdefault(key, Result(records.get(key, Record())))
            # nbgrader enters a submission, with 0 points, before it knows if it can mark it.
            if result.record.failure or not course.notebook("autograded", assignment, key).exists():
                continue
            result.points = max(0, submission.score - (submission.late_submission_penalty or 0))
            for grade in submission.notebooks[0].grades:
                if grade.needs_manual_grade:
                    waiting = result.unmarked if grade.manual_score is None else result.to_confirm
                    waiting.append(grade.name)
            result.has_time = submission.timestamp is not None
            if submission.total_seconds_late > 0:
                result.late = f"by {in_words(submission.total_seconds_late)}"
            elif result.record.late and not (result.has_time and submission.duedate):
                result.late = f"says {result.record.platform}"
    return dict(sorted(found.items()))
