"""Inputs and results, written out briefly enough for a hint."""

import reprlib
from typing import Any

import networkx as nx
import numpy as np

from ...model import Model

# A longer sequence is cut down to its first few entries.
_MOST_ENTRIES = 8
_FIRST_FEW = 3


def show(value: Any) -> str:
    """Write a value much as it would be typed, with five digits to a number."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float | complex):
        return f"{value + 0:.5g}"  # adding zero turns -0.0 into 0.0
    if isinstance(value, list):
        return f"[{_join([show(entry) for entry in value])}]"
    if isinstance(value, tuple):
        return f"({_join([show(entry) for entry in value])})"
    if isinstance(value, dict):
        entries = [f"{show(key)}: {show(entry)}" for key, entry in value.items()]
        return "{" + _join(entries) + "}"
    if isinstance(value, nx.Graph):
        links = [(u, v, data) if data else (u, v) for u, v, data in value.edges(data=True)]
        return f"nx.{type(value).__name__}({show(links)})"
    if isinstance(value, Model):
        return f"ei.Model({show(list(value.graph.edges))}, r={show(value.r)}, D={show(value.D)})"
    if isinstance(value, np.random.Generator):
        return "rng"
    return reprlib.repr(value)


def _join(entries: list[str]) -> str:
    if len(entries) > _MOST_ENTRIES:
        entries = [*entries[:_FIRST_FEW], f"… {len(entries)} in all"]
    return ", ".join(entries)


def show_call(name: str, arguments: tuple[Any, ...]) -> str:
    """Write the call of a function, as code."""
    return f"`{name}({', '.join(show(argument) for argument in arguments)})`"


def describe_shape(shape: tuple[int, ...]) -> str:
    """Say in words what an array of this shape is."""
    if shape in [(), (1,)]:
        return "one number"
    if len(shape) == 1:
        return f"a sequence of {shape[0]} numbers"
    return f"an array of shape {shape}"
