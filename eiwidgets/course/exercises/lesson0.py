"""Checks for "Start here"."""

from typing import Any

from ...model import Model
from ...networks import ring
from .comparisons import compare


def threshold(answer: Any) -> str:
    six, seven = (Model(ring(n)).critical_coupling for n in (6, 7))
    mistakes = {
        "That is the threshold of the ring of six. Make a new model on `ei.ring(7)`.": six,
        "That is a new model's coupling, `D`. Its threshold is `critical_coupling`.": 0.0,
    }
    compare(answer, seven, mistakes, rtol=2e-3)
    return "In lesson 5 you will find the threshold of any ring by hand."


CHECKS = {"0.1": threshold}
