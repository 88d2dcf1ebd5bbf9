"""Read the numbers in a table's cells, whichever decimal mark they have."""

import re
from collections.abc import Callable, Iterable

from .listing import NUMBER, Fault, parse_weight, quote

_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")
# Digits in groups, where a space or the other mark leaves no doubt: 1 250, 1,250.5 or 1.250,5
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(([\s'])\d{3})+([.,]\d+)?|[1-9]\d{0,2}(([.,])\d{3})+(?!\5)[.,]\d+"
)
_TRUTH = {"": 0.0, "false": 0.0, "true": 1.0}


def _with_point(cell: str) -> str:
    if match := _GROUPED.fullmatch(cell):
        cell = cell.replace(match[2] or match[5], "")
    return cell.replace(",", ".")


def value(cell: str) -> float | None:
    """Return a cell's likely value, good enough to tell layouts apart. An empty cell is 0."""
    text = _with_point(cell).lower()
    return float(text) if NUMBER.fullmatch(text) else _TRUTH.get(text)


def is_number(cell: str) -> bool:
    """Say whether a cell holds a number."""
    return bool(cell) and value(cell) is not None


def whole(cell: str) -> str | None:
    """Return "1" for 1, for pandas' 1.0 and for NumPy's 1.000e+00; None if it is not whole."""
    if re.fullmatch(r"(0|-?[1-9][0-9]{0,14})([.,]0+)?|[0-9]([.,][0-9]+)?[eE]\+0[0-9]", cell):
        number = float(cell.replace(",", "."))
        return str(int(number)) if number.is_integer() else None
    return None


def weight_reader(cells: Iterable[str], delimiter: str) -> Callable[[str, str], float]:
    """Make the function that reads these cells. 1,250 is read only if its comma is decimal."""
    clear = [cell for cell in set(cells) if is_number(cell) and not _THOUSANDS.fullmatch(cell)]
    marks = {mark for cell in clear for mark in re.findall("[.,]", cell)[-1:]}
    marks = marks or {"," if delimiter == ";" else "."}

    def read(cell: str, where: str) -> float:
        if (match := _THOUSANDS.fullmatch(cell)) and match[1] not in marks:
            plain = cell.replace(match[1], "")
            cause = (
                f"the weight {quote(cell)} is ambiguous. Write {plain}, or {cell}0 for a fraction."
            )
            raise Fault(cause, where)
        return parse_weight(_with_point(cell) if is_number(cell) else cell, where)

    return read
