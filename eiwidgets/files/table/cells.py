"""Numbers and names in the cells of a table, as people and spreadsheets spell them."""

import re
from collections.abc import Iterable, Sequence

from ..faults import Fault, quote
from ..values import NUMBER, is_missing, parse_weight
from .rows import SAMPLE

_FRACTION = re.compile(r"\d+[.,]\d+(e.\d+)?")
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,14})([.,]0+)?|[0-9]([.,][0-9]+)?[eE]\+0[0-9]")
_LONG_ID = re.compile(r"[1-9](?:[.,]([0-9]+))?[eE]\+?([1-9][0-9])")  # 7.20576E+17
FLOAT_DIGITS = 15  # that a spreadsheet keeps of a number
_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")
# Digits in groups, where a space or the other mark leaves no doubt: 1 250, 1,250.5 or 1.250,5
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(([\s'])\d{3})+([.,]\d+)?|[1-9]\d{0,2}(([.,])\d{3})+(?!\5)[.,]\d+"
)


def value(cell: str) -> float | None:
    """Return a cell's likely value, good enough to tell layouts apart. A missing entry is 0."""
    text = _with_point(cell).lower()
    if NUMBER.fullmatch(text):
        return float(text)
    if text == "true":
        return 1
    if text == "false" or is_missing(text):
        return 0
    return None


def is_number(cell: str) -> bool:
    """Say whether a cell holds a number."""
    return not is_missing(cell) and value(cell) is not None


def is_fraction(cell: str) -> bool:
    """Say whether a cell holds a number such as 0.5, which is an unlikely name."""
    return bool(_FRACTION.fullmatch(cell)) and not whole(cell) and not is_rounded_id(cell)


def is_text(column: Iterable[str]) -> bool:
    """Say whether cells hold some words and no number."""
    cells = [cell for cell in column if not is_missing(cell) and cell != "-"]
    return bool(cells) and not any(map(is_number, cells))


def mostly_numbers(rows: Sequence[list[str]]) -> bool:
    """Allow for a few wrong cells, so that the message can point at them."""
    cells = [cell for row in rows[:SAMPLE] for cell in row[:SAMPLE] if cell not in ("", "-")]
    numbers = sum(map(is_number, cells))
    if numbers:  # without any, NA is likelier a name
        cells = [cell for cell in cells if not is_missing(cell)]
    return 3 * numbers > 2 * len(cells) or not cells


def whole(cell: str) -> str | None:
    """Return "1" for 1, for pandas' 1.0 and for NumPy's 1.000e+00; None if it is not whole."""
    if _WHOLE.fullmatch(cell):
        number = float(cell.replace(",", "."))
        if number.is_integer():
            return str(int(number))
    return None


def is_rounded_id(cell: str) -> bool:
    """Say whether a cell is a long number that has lost its last digits, as 7.20576E+17 has."""
    match = _LONG_ID.fullmatch(cell)
    if match is None:
        return False
    decimals, exponent = len(match[1] or ""), int(match[2])
    has_point_or_sign = decimals > 0 or "+" in cell  # 2E12 may well be a name
    return has_point_or_sign and (decimals < exponent or exponent >= FLOAT_DIGITS)


class WeightReader:
    """Reads one table's weights. 1,250 is read only if the others show its comma to be decimal."""

    def __init__(self, cells: Iterable[str], delimiter: str, in_matrix: bool = False) -> None:
        self._in_matrix = in_matrix
        self._known: dict[str, float] = {}
        distinct = set(cells)
        shown = {mark for mark in ".," if any(_is_decimal(mark, cell) for cell in distinct)}
        self._decimal_marks = shown or {"," if delimiter == ";" else "."}

    def read(self, cell: str, where: str) -> float:
        """Return a cell's weight, which is NaN if it is missing."""
        if cell not in self._known:
            match = _THOUSANDS.fullmatch(cell)
            if match and match[1] not in self._decimal_marks:
                advice = f"Write {cell.replace(match[1], '')}, or {cell}0 for a fraction."
                raise Fault(f"the weight {quote(cell)} is ambiguous. {advice}", where)
            self._known[cell] = parse_weight(_with_point(cell), where, self._in_matrix)
        return self._known[cell]


def _is_decimal(mark: str, cell: str) -> bool:
    """Say whether a cell is a number whose last mark is this one, and surely decimal."""
    if mark not in cell or mark != max(".,", key=cell.rfind):
        return False
    return is_number(cell) and not _THOUSANDS.fullmatch(cell)


def _with_point(cell: str) -> str:
    """Spell a number with a decimal point and without groups. Other text stays as it is."""
    if cell.replace(".", "", 1).isdecimal():
        return cell  # as nearly all are
    text = cell
    grouped = _GROUPED.fullmatch(cell)
    if grouped:
        text = text.replace(grouped[2] or grouped[5], "")
    text = text.replace(",", ".")
    return text if text == cell or NUMBER.fullmatch(text) else cell
