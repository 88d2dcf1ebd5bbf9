"""How a file is refused, and the limits on its size."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

LIMITS = {
    "bytes": 32_000_000,
    "nodes": 100_000,
    "links": 1_000_000,
    "rows": 1_000_000,
    "cells": 10_000_000,
    "elements": 2_000_000,
    "levels of nesting": 100,
    "layers of compression": 3,
}
_LONGEST_QUOTE = 60
_LONGEST_LIST = 20


class Fault(ValueError):
    """Something wrong in a file, at a place such as "line 3". `read_network` adds its name."""

    def __init__(self, cause: str, where: str = "") -> None:
        super().__init__(cause)
        self.where = where


def check_size(count: int, unit: str) -> None:
    """Refuse a count that is past its entry in `LIMITS`."""
    if count > LIMITS[unit]:
        raise Fault(f"it is too large: the limit is {LIMITS[unit]:,} {unit}.")


@contextmanager
def library_errors(what: str) -> Iterator[None]:
    """Report whatever a library raises on a damaged file as a `Fault`.

    The libraries let through errors of any class, from `KeyError` to `zlib.error`.
    """
    try:
        yield
    except (Fault, ImportError):
        raise
    except Exception as error:
        reason = str(error)[:200].rstrip(".") or type(error).__name__
        raise Fault(f"{what} is damaged or cut off ({reason}).") from None


def quote(value: object) -> str:
    """Show a piece of a file in a message, shortened if it is long."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 3] + "..."
    return repr(text)


def listed(names: Iterable[object]) -> str:
    """Show names in a message: 'a', 'b' and 'c'."""
    shown = [quote(name) for name in names]
    if len(shown) > _LONGEST_LIST:
        shown[_LONGEST_LIST:] = [f"{len(shown) - _LONGEST_LIST:,} more"]
    if len(shown) < 2:
        return "".join(shown) or "none"
    return f"{', '.join(shown[:-1])} and {shown[-1]}"
