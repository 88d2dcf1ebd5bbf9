"""Checks for "Start here"."""

from typing import Any

from .tools import compare


def ring_of_six(answer: Any) -> str:
    mistakes = {
        "That is the threshold of the ring of five. Ask for `ei.ring(6)`.": 6.954053,
        "That is the coupling `D` of a model. Its threshold is `critical_coupling`.": 0,
    }
    compare(answer, 6.29, mistakes, "Build the model on `ei.ring(6)`, with r = 50.", rtol=1e-3)
    return "The ring of six has the same threshold as the ring of four. Lesson 5 explains why."


CHECKS = {"0.1": ring_of_six}
