"""What the checks are made of.

A check takes the student's answer. It returns a sentence if that is right, and otherwise raises
`Wrong` with a hint. A hint is aimed by working out what a known mistake would have given.
"""

import copy
import dis
import re
import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

Function = Callable[..., Any]


class Untried(Exception):
    """The answer still has a blank in it."""


class Wrong(Exception):
    """The answer is wrong, and the message is the hint."""


def is_blank(value: Any) -> bool:
    """Whether a value is `...`, or holds one."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.tolist()
    if isinstance(value, dict):
        value = list(value.values())
    return value is ... or (isinstance(value, list | tuple | set) and any(map(is_blank, value)))


def call(function: Any, *arguments: Any) -> Any:
    """Call the student's function, on copies of any arrays, and turn its failures into hints."""
    if not callable(function):
        raise Wrong("Give `check` the function itself: its name, with no brackets after it.")
    name = getattr(function, "__name__", "function")
    try:
        result = function(*(copy.copy(a) if isinstance(a, np.ndarray) else a for a in arguments))
    except (Untried, Wrong):  # from a check's own wrapper round the student's function
        raise
    except Exception as error:
        frames = reversed(traceback.extract_tb(error.__traceback__))
        line = next((frame.line for frame in frames if frame.name == name), None) or ""
        if "ellipsis" in str(error).lower() or "..." in re.sub(r"\w\[.*?\]", "", line):
            raise Untried from None
        place = f" in the line `{line}`" if line else ""
        raise Wrong(f"`{name}` stopped{place} with {type(error).__name__}: {error}") from None
    if is_blank(result) or (result is None and _is_empty(function)):
        raise Untried
    if result is None:
        raise Wrong(f"`{name}` returns nothing. Does it end with `return`?")
    return result


def _is_empty(function: Function) -> bool:
    idle = {"RESUME", "NOP", "LOAD_CONST", "RETURN_CONST", "RETURN_VALUE"}
    return all(step.opname in idle for step in dis.get_instructions(function))


def numbers(value: Any, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Return the answer as an array of real or complex numbers, of `shape` if that is given."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise Wrong("The parts of the answer have different lengths.") from None
    if array.dtype.kind not in "biufc":
        raise Wrong(f"The answer should be {_describe(shape)}, not {value!r:.60}.")
    if shape is not None and array.shape != shape:
        raise Wrong(f"The answer should be {_describe(shape)}, not {_describe(array.shape)}.")
    return array * 1.0


def _describe(shape: tuple[int, ...] | None) -> str:
    if shape is None:
        return "made of numbers"
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"a sequence of {shape[0]} number{'s' * (shape[0] != 1)}" if shape else "one number"


def matches(value: Any, expected: Any, rtol: float = 1e-6, atol: float = 1e-9) -> bool:
    """Whether two arrays have one shape and nearly the same entries. NaN matches NaN."""
    same_shape = np.shape(value) == np.shape(expected)
    return same_shape and np.allclose(value, expected, rtol, atol, equal_nan=True)


def compare(
    value: Any,
    expected: Any,
    mistakes: Mapping[str, Any],
    otherwise: str,
    *,
    rtol: float = 1e-6,
    atol: float = 1e-9,
) -> None:
    """Require `value` to be `expected`. `mistakes` maps hints to the values that earn them."""
    array = numbers(value)
    if matches(array, expected, rtol, atol):
        return
    for hint, mistaken in mistakes.items():
        if matches(array, mistaken, rtol, atol):
            raise Wrong(hint)
    numbers(array, np.shape(expected))
    raise Wrong(otherwise)


def compare_function(
    function: Any,
    right: Function,
    cases: Iterable[tuple[Any, ...]],
    mistakes: Mapping[str, Function],
    otherwise: str,
    *,
    rtol: float = 1e-6,
    atol: float = 1e-9,
) -> None:
    """Require `function` to agree with `right` on every case, each a tuple of arguments.

    `mistakes` maps hints to functions. A hint is given if its function agrees on every case.
    """
    results = [(case, numbers(call(function, *case))) for case in cases]

    def differences(other: Function) -> list[tuple[tuple[Any, ...], np.ndarray]]:
        return [(case, got) for case, got in results if not matches(got, other(*case), rtol, atol)]

    if not (failures := differences(right)):
        return
    for hint, mistaken in mistakes.items():
        if not differences(mistaken):
            raise Wrong(hint)
    case, got = failures[0]
    expected = np.asarray(right(*case))
    numbers(got, expected.shape)
    if expected.size <= 4 and all(np.isscalar(a) for a in case):
        given = f"{getattr(function, '__name__', 'function')}({', '.join(map(_short, case))})"
        otherwise = f"`{given}` should be {_short(expected)}, not {_short(got)}. {otherwise}"
    raise Wrong(otherwise)


def _short(value: Any) -> str:
    if np.ndim(value):
        return f"[{', '.join(map(_short, value))}]"
    return repr(value) if isinstance(value, str) else f"{value:.5g}"
