"""From a download into nbgrader's submitted/. No file is altered, and no version is lost."""

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from itertools import chain, count
from pathlib import Path, PurePosixPath
from typing import Any

from eiwidgets._atomic import write_atomically

from . import Refusal
from .archive import Download
from .cells import Cell
from .choose import UNMARKED, choose
from .course import Course, Record, digest
from .notes import Notes
from .roster import CANVAS, MOODLE, PLAIN, Roster, Student
from .times import STAMP, as_stamp, read_stamp, read_time
from .uploads import Upload, guess_logins, owner_of, platform_of, read_names


def students_in(download: Download, assignment: str) -> list[Student]:
    """Return the class that a download names by itself, when there is no roster."""
    platform = platform_of(download.files, [])
    if platform in (MOODLE, CANVAS):
        raise Refusal(
            f"{download.path} is from {platform}, whose file names hold no logins. "
            "Give its mark sheet with --roster."
        )
    uploads = read_names(download.files, platform, [])
    loose = [one for one in uploads if one.platform == PLAIN and "/" not in one.original]
    uploads = [one for one in uploads if one not in loose or ".ipynb" in one.original]
    return [Student([login], row=[login]) for login in guess_logins(uploads, assignment)]


class Intake:
    """Files one download. `remarks` collects what the teacher must hear of no one student."""

    def __init__(
        self, course: Course, assignment: str, released: list[Cell], records: dict[str, Record]
    ) -> None:
        self.course = course
        self.assignment = assignment
        self.released = released
        self.records = records
        self.remarks: list[str] = []

    def take_class(
        self, download: Download, students: list[Student], roster: Roster | None
    ) -> None:
        platform = platform_of(download.files, students)
        uploads, strays = defaultdict(list), []
        for upload in read_names(download.files, platform, students):
            student = owner_of(upload, students, roster.platform if roster else PLAIN)
            if student is not None:
                uploads[student].append(upload)
            elif roster is None or upload.file.path.name != roster.path.name:
                strays.append(upload.original)
        if not uploads:
            raise Refusal(_nobody(download, platform, roster, strays))
        kind = "named by student" if platform == PLAIN else f"from {platform}"
        print(f"{download.path.name}: the work of {len(uploads)}, {kind}.")
        for student, theirs in uploads.items():
            if roster is not None and roster.platform == platform == MOODLE:
                theirs = [_with_worksheet(upload, student, roster) for upload in theirs]
            self.take(download, student.key, theirs)
            if roster is not None and "draft" in roster.cell(student.row, "status").lower():
                self.remarks.append(f"{student.key} left their work as a draft. It was marked.")
        self.remarks += [f"Not taken: {reason}." for reason in download.left_out]
        self.remarks += [f"Not marked, as it names no one student: {name}" for name in strays]
        if strays:
            self.remarks.append("Use a newer roster, or mark such a file alone with --student.")

    def take_one(self, download: Download, key: str) -> None:
        """Take all the files as one student's, in the place of what they handed in."""
        if not download.files:
            raise Refusal(f"{download.path} holds no files.")
        uploads = [Upload(file, PLAIN, key, str(file.path)) for file in download.files]
        self.take(download, key, uploads, insist=True)
        self.remarks += [f"Not taken: {reason}." for reason in download.left_out]

    def take(
        self, download: Download, key: str, uploads: list[Upload], insist: bool = False
    ) -> None:
        """File a student's latest attempt, unless a later one is there already."""
        times = [upload.time for upload in uploads if upload.time]
        time = max(times, default=None)
        uploads = [
            replace(upload, file=file)
            for upload in uploads
            if upload.time == time
            for file in download.unpack(upload.file)
        ]
        uploads.sort(key=self._age)
        files, chosen, new = self._arrange(uploads)
        folder = self.course.folder("submitted", self.assignment, key)
        record = self.records.setdefault(key, Record())
        version, stored_time = digest(files), read_stamp(folder)
        if chosen.platform == PLAIN:
            time = _time_in(uploads)

        order = _compare(time, stored_time) or _compare(chosen.serial, record.serial)
        is_current = record.received[-1:] == [version] and folder.exists()
        is_earlier = order < 0 or (order == 0 and version in record.received)
        if is_earlier and not is_current and not insist and folder.exists():
            self.remarks.append(
                f"{key}: this download holds an earlier version, which was not used."
            )
            return
        try:
            if not is_current or insist:
                self._store(key, files, time or stored_time)
                record.received.append(version)
                record.arrival_repairs, record.arrival_alerts = new.repairs, new.alerts
            elif time is not None and order >= 0:
                write_atomically(folder / STAMP, as_stamp(time))
        except OSError as error:
            self.remarks.append(f"{key}: the work could not be stored ({error}).")
            return
        if chosen.platform != PLAIN and order >= 0:
            record.platform, record.number, record.reply = (
                chosen.platform,
                chosen.owner,
                chosen.reply,
            )
            record.serial, record.late = chosen.serial, chosen.late
        self.course.save_records(self.assignment, self.records)

    def _age(self, upload: Upload) -> tuple[object, ...]:
        """Sorts the latest last. Moodle dates every file at the download, so its dates tie."""
        file = upload.file
        modified = () if upload.platform == MOODLE else file.modified
        return upload.serial, modified, len(file.content)

    def _arrange(self, uploads: list[Upload]) -> tuple[dict[str, bytes], Upload, Notes]:
        """Return the files to store, with the notebook under the name that nbgrader wants."""
        by_name: dict[str, Upload] = {}
        for upload in uploads:
            if upload.file.path.name != STAMP:
                by_name[_unused(upload.file.path, by_name)] = upload
        files = {name: upload.file.content for name, upload in by_name.items()}
        try:
            chosen, notes = choose(files, self.released, self.assignment)
        except Refusal:
            return files, uploads[-1], Notes()  # marking says what is wrong with them
        arranged = {f"{self.assignment}.ipynb": files.pop(chosen)}
        top = PurePosixPath(chosen).parent
        for name, content in files.items():
            path = PurePosixPath(name)
            # Beside the notebook as they were, for it to import or read.
            path = path.relative_to(top) if path.is_relative_to(top) else path
            if content.lstrip()[:1] == b"{" and ".ipynb" in path.name:
                path = PurePosixPath(UNMARKED, path)
            arranged[_unused(path, arranged)] = content
        if PurePosixPath(chosen).name == f"{self.assignment}.ipynb":
            notes.repairs.clear()
        return arranged, by_name[chosen], notes

    def _store(self, key: str, files: dict[str, bytes], time: datetime | None) -> None:
        """Write the new version beside the old, which then moves to records/replaced/."""
        folder = self.course.folder("submitted", self.assignment, key)
        with tempfile.TemporaryDirectory(dir=self.course.root, prefix=".intake-") as top:
            draft = Path(top, "work")
            draft.mkdir()
            for name, content in (files | ({STAMP: as_stamp(time)} if time else {})).items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(content)
            if folder.exists():
                shelf = self.course.root / "records" / "replaced" / key
                shelf.mkdir(parents=True, exist_ok=True)
                places = (shelf / f"{self.assignment}-{number}" for number in count(1))
                shutil.move(folder, next(place for place in places if not place.exists()))
            folder.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(draft, folder)


def _with_worksheet(upload: Upload, student: Student, roster: Roster) -> Upload:
    """Moodle gives the time of handing in, and whether that was late, only in its worksheet."""
    time = read_time(roster.cell(student.row, "lastmodifiedsubmission"))
    return replace(upload, time=time, late=" late" in roster.cell(student.row, "status"))


def _time_in(uploads: list[Upload]) -> datetime | None:
    """A file's own date changes with every copy, so a plain folder's time is nbgrader's file."""
    stamps = [upload.file.content for upload in uploads if upload.file.path.name == STAMP]
    return read_time(stamps[0].decode(errors="replace")) if len(stamps) == 1 else None


def _compare(new: Any, old: Any) -> int:
    """Return 1 if `new` is the later, -1 if `old` is, and 0 if they tie or one is unknown."""
    if not new or not old or new == old:
        return 0
    return 1 if new > old else -1


def _unused(path: PurePosixPath, used: Mapping[str, object]) -> str:
    """Return the path, numbered if it is in use. Some file systems ignore capitals."""
    taken = {name.lower() for name in used}
    numbered = (path.with_name(f"{path.stem} ({number}){path.suffix}") for number in count(2))
    return next(str(name) for name in chain([path], numbered) if str(name).lower() not in taken)


def _nobody(download: Download, platform: str, roster: Roster | None, strays: list[str]) -> str:
    if not strays:
        return f"{download.path} holds no files."
    problem = f"No file in {download.path}, such as {strays[0]}, names a student"
    if roster is None or platform == PLAIN:
        return f"{problem}. Name each file or folder by a login, or give one with --student."
    return f"{problem} of {roster.path}. Is that {platform}'s sheet for this same assignment?"
