"""nbgrader and teach.py read this file. Put your own settings at its end."""

import sys
from pathlib import Path

course = str(Path(__file__).resolve().parent)
if course not in sys.path:
    sys.path.append(course)

from classroom.settings import configure

c = get_config()  # noqa: F821
configure(c)

c.CourseDirectory.course_id = "eiwidgets"
c.CourseDirectory.root = course

# Seconds for each cell. The first simulation has to compile if numba's cache is cold.
c.Execute.timeout = 90
