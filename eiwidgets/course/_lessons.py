"""The lessons as installed, and a student's working copy of them."""

import hashlib
import json
import os
from pathlib import Path

from .._atomic import write_atomically

# Holds the digest of each file as we last wrote it, which is how a later version of the course
# tells an untouched old copy from the student's work.
RECORD = ".eiwidgets.json"


def installed_lessons() -> dict[str, bytes]:
    """Return the content of the lessons and their data files, by relative path, in order."""
    here = Path(__file__).parent
    source = here / "lessons"
    if not source.is_dir():  # an editable install
        source = here.parents[1] / "notebooks"
    notebooks = sorted(source.glob("[!.]*.ipynb"))
    if not notebooks:
        raise FileNotFoundError(f"there are no lessons in {source}; install eiwidgets again")
    paths = [path.relative_to(source) for path in notebooks + sorted(source.glob("data/**/*"))]
    return {
        path.as_posix(): (source / path).read_bytes()
        for path in paths
        if (source / path).is_file() and not any(part.startswith(".") for part in path.parts)
    }


def copy_lessons(lessons: dict[str, bytes], folder: Path) -> list[str]:
    """Write the files that `folder` lacks, and update those that the student has not changed.

    Returns
    -------
    list of str
        The files that have a new version, which was held back to keep the student's own.
    """
    record = _read_record(folder / RECORD)
    held_back = []
    for name, content in lessons.items():
        path, new = folder / name, _digest(content)
        current = _digest(path.read_bytes()) if path.is_file() else None
        untouched = current is not None and current == record.get(name)
        if current == new:
            record[name] = new
        elif untouched or not os.path.lexists(path):
            _write(path, content)
            record[name] = new
        elif record.get(name) != new:
            held_back.append(name)
    _write(folder / RECORD, json.dumps(record, indent=1).encode())
    return held_back


def _read_record(path: Path) -> dict[str, str]:
    # Without a record every file that differs counts as the student's, which is the safe side.
    try:
        return dict(json.loads(path.read_bytes()))
    except (FileNotFoundError, TypeError, ValueError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write(path: Path, content: bytes) -> None:
    # Half a file, left by an interrupt or a full disk, would pass for the student's work.
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)
