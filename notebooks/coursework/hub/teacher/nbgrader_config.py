from pathlib import Path

c = get_config()  # noqa: F821

c.Exchange.root = "/srv/exchange"
# A hub starts the server in the home folder, where the formgrader would find no course.
c.CourseDirectory.root = str(Path.home() / "eiwidgets-course")
