c = get_config()  # noqa: F821

c.Exchange.root = "/srv/exchange"
c.CourseDirectory.course_id = "eiwidgets"
