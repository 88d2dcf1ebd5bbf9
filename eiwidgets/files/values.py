"""Names, weights and positions, as every format spells them."""

import math
import re
import unicodedata

from .faults import Fault, quote

WEIGHT_NAMES = ("weight", "weights", "value", "synapses", "strength", "count", "nbr", "w")
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MISSING = {"", "nan", "na", "n/a", "#n/a", "<na>", "null"}
_TRUTH_VALUES = {"true": 1.0, "false": 0.0}
_PADDING = " \t\n\u00a0\u2009\u202f\u3000\u200b\ufeff"

Position = tuple[float, float]


def trim(text: str) -> str:
    """Drop padding, and store accents one way, so that names which look the same are the same."""
    return unicodedata.normalize("NFC", text.strip(_PADDING))


def is_missing(text: str) -> bool:
    """Say whether an entry is empty, or is what a program writes for a missing number."""
    return text.lower() in _MISSING


def parse_weight(value: object, where: str, in_matrix: bool = False) -> float:
    """Return a weight as a float, or say what is wrong with it. A missing weight is NaN."""
    text = str(value).strip()
    if not NUMBER.fullmatch(text):
        if value is None or is_missing(text):
            return math.nan
        if text.lower() in _TRUTH_VALUES:
            return _TRUTH_VALUES[text.lower()]
        raise Fault(f"the weight {quote(text)} is not a plain number such as 1250 or 0.5.", where)
    weight = float(text)
    if math.isinf(weight):
        raise Fault(f"the weight {quote(text)} is too large.", where)
    if weight < 0 and in_matrix:
        raise Fault(
            f"the weight {text} is negative, so this is a signed matrix, such as a correlation. "
            "Weights must be zero or more. Load the matrix with NumPy or pandas, and give "
            "ei.Model its positive part, matrix.clip(0), or its magnitude, abs(matrix).",
            where,
        )
    if weight < 0:
        raise Fault(
            f"the weight {text} is negative. Weights must be zero or more. Remove such links, "
            "or pass weight=False to give every link weight 1.",
            where,
        )
    return weight


def parse_position(x: object, y: object) -> Position | None:
    """Return a position, if both coordinates are finite numbers."""
    if all(NUMBER.fullmatch(str(z)) and math.isfinite(float(str(z))) for z in (x, y)):
        return float(str(x)), float(str(y))
    return None
