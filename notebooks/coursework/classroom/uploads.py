"""Whose each file of a download is, by the way that its platform names it."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import PurePosixPath

from .archive import File
from .roster import BLACKBOARD, CANVAS, MOODLE, PLAIN, Student, fold, plain

NAMES = {
    # In a folder or not, and with or without the last underscore.
    MOODLE: re.compile(
        r"(?:.*?/)??(?P<reply>(?P<name>[^/]*)_(?P<owner>\d+)_assignsubmission_[a-z]+_?)/?"
        r"(?P<file>.+)"
    ),
    # The title may hold underscores, and so may the username. A receipt has no name of its own.
    BLACKBOARD: re.compile(
        r"(?:.*?/)??(?P<owner>[^/]+_[^/]+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})"
        r"(?:_(?P<file>.+)|\.txt)"
    ),
    # Typed text and links have no file id.
    CANVAS: re.compile(
        r"(?:.*/)?(?P<reply>(?P<name>[^/]*?)_(?P<late>LATE_|late_)?(?P<owner>\d+)_"
        r"(?:(?P<serial>\d+)_|(?=(?:text|link)\.html))(?P<file>[^/]+))"
    ),
}


@dataclass(frozen=True)
class Upload:
    """A file under the student's own name for it, and what the platform's name said of it.

    `reply` is the folder (Moodle) or the name (Canvas) under which the platform takes feedback
    back. `serial` is Canvas's file id, which grows with time.
    """

    file: File
    platform: str
    owner: str
    original: str
    name: str = ""
    reply: str = ""
    time: datetime | None = None
    serial: int = 0
    late: bool = False


def platform_of(files: list[File], students: list[Student]) -> str:
    """Return the platform that named most of the files."""
    for platform, pattern in NAMES.items():
        found = list(filter(None, (pattern.fullmatch(str(file.path)) for file in files)))
        # Canvas's names are not distinctive: ada_2027_01_patch.ipynb is in its form too.
        if platform == CANVAS:
            numbers = {student.number for student in students}
            found = [
                match
                for match in found
                if match["owner"] in numbers or not _with_id(match["name"], students)
            ]
        if len(found) > len(files) / 2:
            return platform
    return PLAIN


def read_names(files: list[File], platform: str, students: list[Student]) -> list[Upload]:
    """Return an upload for each file. One that the platform did not name counts as plain."""
    uploads = []
    for file, path in zip(files, _without_wrapper(files, students), strict=True):
        found = NAMES[platform].fullmatch(str(file.path)) if platform in NAMES else None
        if found is None:
            owner = path.parts[0] if len(path.parts) > 1 else path.name.partition(".ipynb")[0]
            inside = PurePosixPath(*path.parts[1:] or path.parts)
            uploads.append(Upload(replace(file, path=inside), PLAIN, owner, str(file.path)))
            continue
        parts = found.groupdict(default="")
        name = PurePosixPath(parts["file"].lstrip("./") or "receipt.txt")
        uploads.append(
            Upload(
                replace(file, path=name),
                platform,
                parts["owner"],
                str(file.path),
                name=parts.get("name", ""),
                reply=parts.get("reply", ""),
                time=_time(parts.get("time", "")),
                serial=int(parts.get("serial") or 0),
                late=bool(parts.get("late")),
            )
        )
    return uploads


def owner_of(upload: Upload, students: list[Student], roster_platform: str) -> Student | None:
    """Return the one student whose file this is, or None."""
    if upload.platform == BLACKBOARD:
        ending = fold(upload.owner)
        lengths = {
            student: max(
                (len(one) for one in _ids(student) if ending.endswith("_" + one)), default=0
            )
            for student in students
        }
        longest = max(lengths.values(), default=0)
        found = [student for student in students if lengths[student] == longest > 0]
    elif upload.platform == PLAIN:
        found = _with_id(upload.owner, students) or _with_name(upload.owner, students)
    elif upload.platform == roster_platform:
        found = [student for student in students if student.number == upload.owner]
    else:
        found = _with_name(upload.name, students)
    return found[0] if len({student.key for student in found}) == 1 else None


def guess_logins(uploads: list[Upload], assignment: str) -> list[str]:
    """Return the logins that a download gives by itself, for a class without a roster."""
    owners = list(dict.fromkeys(upload.owner for upload in uploads))
    if all(upload.platform == BLACKBOARD for upload in uploads):
        words = [owner.split("_") for owner in owners]
        title = 1
        while all(len(one) > title + 1 and one[title] == words[0][title] for one in words):
            title += 1
        owners = ["_".join(one[title:]) for one in words]
    word = re.escape(assignment)
    logins = [re.sub(rf"^{word}[ _-]+|[ _-]+{word}$|^{word}$", "", fold(one)) for one in owners]
    return [login for login in dict.fromkeys(logins) if login]


def _ids(student: Student) -> set[str]:
    return {fold(student.key), *student.ids, *(one.partition("@")[0] for one in student.ids)}


def _runs(text: str) -> set[str]:
    """Return every run of whole words in a name: "a_b c" has a, b, c, a_b, "b c" and itself."""
    pieces = re.split(r"([\s_.,()-]+)", fold(text))  # words, with the marks between them
    starts = range(0, len(pieces), 2)
    return {"".join(pieces[i : j + 1]) for i in starts for j in starts if i <= j}


def _with_id(text: str, students: list[Student]) -> list[Student]:
    """Return the students whose id is in the text. In b_ada.ipynb, that is b_ada and not ada."""
    found = _runs(text) & {one for student in students for one in _ids(student)}
    longest = {one for one in found if not any(one in _runs(other) for other in found - {one})}
    return [student for student in students if longest & _ids(student)]


def _with_name(text: str, students: list[Student]) -> list[Student]:
    """Return the students whose full name is in the text, in either order."""
    runs = {plain(run) for run in _runs(text)} - {""}
    return [
        student
        for student in students
        if runs & {plain(student.name), plain(student.last_name + student.first_name)}
    ]


def _without_wrapper(files: list[File], students: list[Student]) -> list[PurePosixPath]:
    """Return the paths without the folders that hold the whole class."""
    paths = [file.path for file in files]
    while paths and all(len(p.parts) > 1 and p.parts[0] == paths[0].parts[0] for p in paths):
        top = paths[0].parts[0]
        alone = len(paths) == 1 and len(paths[0].parts) == 2 and not students
        if alone or _with_id(top, students) or _with_name(top, students):
            break
        paths = [PurePosixPath(*path.parts[1:]) for path in paths]
    return paths


def _time(text: str) -> datetime | None:
    try:
        return datetime.strptime(text, "%Y-%m-%d-%H-%M-%S").astimezone()
    except ValueError:
        return None
