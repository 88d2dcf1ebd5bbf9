"""nbgrader reads this file when it is run in this folder."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "eiwidgets"

# Seconds for each cell. The first simulation has to compile if numba's cache is cold.
c.Execute.timeout = 90

# nbgrader gives no marks to a cell that writes to stderr, as a harmless warning does ...
c.IgnorePattern.enabled = True
c.IgnorePattern.pattern = r"[\s\S]"

# ... and full marks to one that was never run, so let no tag skip a cell.
c.Execute.skip_cells_with_tag = "no cell is skipped in marking"

# A marking scheme sits in its question's read-only cell, just above the answer in the formgrader.
c.ClearMarkScheme.enforce_metadata = False

# Feedback says what each hidden test found, but shows neither its code nor a marking scheme.
c.GenerateFeedback.preprocessors = [
    "nbgrader.preprocessors.GetGrades",
    "nbgrader.preprocessors.ClearHiddenTests",
    "nbgrader.preprocessors.ClearMarkScheme",
    "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
]
