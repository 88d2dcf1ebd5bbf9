"""The settings that make nbgrader mark fairly."""

import os
import shutil
import sysconfig

from traitlets.config import Config


def configure(c: Config) -> None:
    """Add the course's settings to `c`. Later lines of `nbgrader_config.py` can change them."""
    # nbgrader runs this program to make a gradebook, and the environment may not be activated.
    if shutil.which("alembic") is None:
        os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])

    c.Autograde.sanitize_preprocessors = [
        "classroom.repair.Repair",
        "nbgrader.preprocessors.OverwriteKernelspec",
        "nbgrader.preprocessors.CheckCellMetadata",
    ]
    c.Autograde.autograde_preprocessors = [
        "classroom.execute.ExecuteApart",
        "nbgrader.preprocessors.IgnorePattern",
        "nbgrader.preprocessors.LimitOutput",
        "nbgrader.preprocessors.SaveAutoGrades",
        "nbgrader.preprocessors.AssignLatePenalties",
        "nbgrader.preprocessors.CheckCellMetadata",
    ]
    c.ExchangeFactory.release_feedback = "classroom.exchange.ReleaseFeedback"

    # nbgrader gives no marks to a cell that writes to stderr, as a harmless warning does.
    c.IgnorePattern.enabled = True
    c.IgnorePattern.pattern = r"[\s\S]"

    # A marking scheme sits in its question's read-only cell, above the answer in the formgrader.
    c.ClearMarkScheme.enforce_metadata = False

    # Feedback says what each hidden test found, but shows neither its code nor a marking scheme.
    c.GenerateFeedback.preprocessors = [
        "nbgrader.preprocessors.GetGrades",
        "classroom.feedback.ClearSecrets",
        "classroom.feedback.KeepComments",
        "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
    ]
