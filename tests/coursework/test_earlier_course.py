"""A course folder and a gradebook that version 0.1.0 made, upgraded as docs/teaching.md says."""

import shutil
import zipfile

from coursework.invented import (
    EARLIER_COURSE,
    give_by_hand,
    moodle_sheet,
    new_course,
    read_sheet,
    table_of,
    write_sheet,
)


def test_its_marks_are_kept_and_its_work_is_marked_fairly(course, run):
    shutil.rmtree(course / "source")
    shutil.rmtree(course / "release")
    with zipfile.ZipFile(EARLIER_COURSE) as archive:
        archive.extractall(course)
    shutil.move(course / "source", course.parent / "source")
    new_course(course)
    shutil.rmtree(course / "source")
    shutil.move(course.parent / "source", course / "source")
    submitted = {path: path.read_bytes() for path in course.glob("submitted/*/*/*")}
    sheet = write_sheet(course / "worksheet.csv", moodle_sheet(["ada", "bob"]))

    run("export", "patch", "--roster", sheet)
    assert [row[4] for row in read_sheet("patch-marks.csv")] == ["Grade", "96", ""]

    table = table_of(run("mark", "patch", "--roster", sheet))
    assert table == {
        "Ada": [96, "marked\n"],
        "bob": [76, "marked\nrepaired: the file was called my patch.ipynb\n"],
    }
    give_by_hand(course, "patch", "bob", 10)
    run("export", "patch", "--roster", sheet)
    assert [row[4] for row in read_sheet("patch-marks.csv")] == ["Grade", "96", "86"]
    page = (course / "feedback/Ada/patch/patch.html").read_text(encoding="utf-8")
    assert "Part (c) has no plot." in page
    assert {path: path.read_bytes() for path in course.glob("submitted/*/*/*")} == submitted
