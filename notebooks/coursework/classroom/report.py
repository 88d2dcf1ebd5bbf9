"""The table that ends `mark`."""

import shutil
import textwrap

from .results import Result
from .roster import Student


def printable(text: str) -> str:
    """Return a student's text without anything that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def table(found: dict[str, Result], students: list[Student], remarks: list[str]) -> str:
    """Return a line or more for each student, and then what needs the teacher."""
    names = {student.key: student.name for student in students}
    rows = [("student", "name", "points", ["notes"])]
    needs = []
    for key in sorted({*found, *names}):
        result = found.get(key)
        if result is None:
            rows.append((key, names[key], "", ["not handed in"]))
            continue
        record = result.record
        notes = ["marked" if result.points is not None else "NOT MARKED"]
        if result.late:
            notes[0] += f", late {result.late}"
        notes += [f"repaired: {note}" for note in record.arrival_repairs + record.repairs]
        alerts = _alerts(result)
        if alerts:
            notes[0] += ", needs you"
        needs += [f"{key}: {alert}" for alert in alerts]
        points = "" if result.points is None else f"{result.points:g}"
        rows.append((key, names.get(key, ""), points, notes))

    lines = _laid_out(rows)
    marked = [result for result in found.values() if result.points is not None]
    counts = {
        "marked": len(marked),
        "repaired": sum(1 for one in marked if one.record.arrival_repairs or one.record.repairs),
        "late": sum(1 for one in marked if one.late),
        "not marked": len(found) - len(marked),
        "not handed in": len(names.keys() - found.keys()),
    }
    lines += ["", ", ".join(f"{count} {what}" for what, count in counts.items()) + "."]
    waiting = sum(1 for result in marked if result.unmarked)
    if waiting:
        needs.append(
            f"Written answers to mark: {waiting}. The points above do not include them. Run "
            "`jupyter lab` in the course folder, and open Nbgrader > Formgrader > Manual Grading."
        )
    if needs or remarks:
        lines += ["", "What needs you:"]
        for need in remarks + needs:
            lines += _wrapped(need, "- ", "  ")
    return "\n".join(lines)


def _alerts(result: Result) -> list[str]:
    record = result.record
    if result.points is None:
        return [f"not marked: {record.failure or 'nothing of theirs is in submitted/'}"]
    changed = [
        f"your mark for {name} is kept, but the work has changed: confirm it in the formgrader"
        for name in result.to_confirm
    ]
    return list(dict.fromkeys(record.arrival_alerts + record.alerts + changed))


def _laid_out(rows: list[tuple[str, str, str, list[str]]]) -> list[str]:
    keys = max(len(row[0]) for row in rows)
    names = min(24, max(len(row[1]) for row in rows))
    lines = []
    for key, name, points, notes in rows:
        start = printable(f"{key:{keys}}  {name:{names}.{names}}  {points:>6}  ")
        margin = " " * len(start)
        lines += _wrapped(notes[0], start, margin + "  ")
        for note in notes[1:]:
            lines += _wrapped(note, margin, margin + "  ")
    return lines


def _wrapped(text: str, first: str, rest: str) -> list[str]:
    width = max(shutil.get_terminal_size((120, 24)).columns, len(first) + 30)
    return textwrap.wrap(
        printable(text), width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
