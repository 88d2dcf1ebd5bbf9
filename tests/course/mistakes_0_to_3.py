"""Typical wrong answers: the exercise, an edit of its folded solution, and words of the hint."""

MISTAKES = [
    ("0.1", "ring(6)", "ring(5)", "ring of five"),
]
