"""Reading an answer, in whatever form a student gives it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from .wording import describe_shape, show


class Untried(Exception):
    """The answer still has a blank in it."""


class Wrong(Exception):
    """The answer is wrong, and the message is the hint."""


def is_blank(value: Any) -> bool:
    """Whether a value is `...`, or holds one."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        return is_blank(value.tolist())
    if isinstance(value, dict):
        return is_blank(list(value.values()))
    if isinstance(value, list | tuple | set):
        return any(is_blank(entry) for entry in value)
    return value is ...


def numbers(value: Any, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Return the answer as a new array of real or complex numbers, of `shape` if that is given.

    Lists, tables, sparse matrices and exact numbers such as SymPy's are all read. Axes of length
    one are dropped, so that a row or a column is a sequence, and `[x]` is the number x.
    """
    try:
        array = _to_array(value)
    except (TypeError, ValueError):
        wanted = "made of numbers" if shape is None else describe_shape(shape)
        raise Wrong(f"The answer should be {wanted}, not `{show(value)}`.") from None
    if shape is None:
        return array
    if array.shape != tuple(length for length in shape if length != 1):
        wanted, given = describe_shape(shape), describe_shape(array.shape)
        raise Wrong(f"The answer should be {wanted}, not {given}.")
    return array.reshape(shape)


def _to_array(value: Any) -> np.ndarray:
    if isinstance(value, str | bytes):
        raise TypeError("text is not a number, even if it spells one")
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, list | tuple | Iterator):
        # Entry by entry, since they need not be of one kind: (array([1.0]), 2.0) is two numbers.
        return np.array([_to_array(entry) for entry in value]).squeeze()
    array = np.asarray(value)
    if array.dtype.kind in "biuf":
        return array.astype(float).squeeze()
    if array.dtype.kind == "O" and array.ndim > 0:
        return _to_array(array.tolist())
    if array.dtype.kind not in "cO":
        raise TypeError("these are not numbers")
    array = np.array(complex(value)) if array.dtype.kind == "O" else array.astype(complex)
    return array.squeeze() if array.imag.any() else array.real.squeeze()


def parts(result: Any, *names: str) -> list[Any]:
    """Split what a function returned into one part for each of `names`."""
    if isinstance(result, np.ndarray) and result.ndim > 0:
        result = list(result)
    if not isinstance(result, tuple | list) or len(result) != len(names):
        raise Wrong(f"Return {' and '.join(names)}, with a comma between them.")
    return list(result)
