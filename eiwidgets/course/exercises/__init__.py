"""The checks of the exercises. Those of lesson N are the table `CHECKS` in lessonN.py.

A check takes the student's answer. It returns a sentence if that is right, and otherwise raises
`Wrong` with a hint. A hint names a mistake only if the answer is what that mistake would give.

`reading` reads a value in whatever form it comes, `calls` runs a student's function,
`comparisons` judges, and `wording` puts inputs and results into a hint.
"""
