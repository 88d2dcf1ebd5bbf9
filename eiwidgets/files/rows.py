"""Split delimited text into rows of text cells."""

import csv
import itertools
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .columns import is_header
from .listing import WEIGHT_NAMES, Fault, check_size

_PADDING = " \t\n\u00a0\u2009\u202f\u3000\u200b\ufeff"
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!)")
COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR.pattern})(#|%|//)[#%\s]*")
_DICT_WEIGHT = re.compile(rf"(?i)'(?:{'|'.join(WEIGHT_NAMES)})': (?:np\.\w+\()?'?([^,')}}]*)")


class Row(NamedTuple):
    """The cells of a row, without padding, and its place in the file."""

    where: str
    cells: list[str]

    def __call__(self, column: int) -> str:
        """Return a cell, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return next((i for i in range(len(self.cells), 0, -1) if self.cells[i - 1]), 0)


@dataclass
class Table:
    """The rows that are neither empty nor comments. A workbook has no delimiter."""

    rows: list[Row]
    delimiter: str = ""


def trim(cell: str) -> str:
    """Drop padding, and store accents one way, so that names which look the same are the same."""
    return unicodedata.normalize("NFC", cell.strip(_PADDING))


def from_text(text: str, notes: list[str]) -> Table:
    """Split CSV, TSV or text that is separated by spaces."""
    check_size(text.count("\n"), "rows")
    if re.match(r"#.*\n# GMT .*\n# .*\n", text):  # how networkx starts one
        raise Fault("it is an adjacency list. Save it with networkx.write_graphml instead.")
    lines = [_without_dict(line) for line in text.split("\n")]
    if declared := re.match(r'(?i)"?sep=([,;|\t ])', lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _find_delimiter(lines)
    cells = re.finditer(r"\S+", text) if delimiter == " " else None
    check_size(sum(1 for _ in cells) if cells else text.count(delimiter), "cells")

    rows: list[Row] = []
    comments: list[Row] = []
    heading = None
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        where = f"line {number}"
        if mark := COMMENT.match(line):
            words = line[mark.end() :].split(None if delimiter == " " else delimiter)
            comment = Row(where, [trim(word) for word in words])
            heading = heading if rows else comment
            comments += [comment] if mark[0] == mark[0].rstrip() else []
            continue
        # A quoted cell may run on, and then takes its further lines from the same iterator.
        source = itertools.chain([line], (following for _, following in numbered))
        try:
            row = Row(where, _split(source, delimiter))
        except csv.Error as error:
            cause = f"a quotation mark is unmatched or a cell is too long ({error})."
            raise Fault(cause, where) from None
        rows += [row] if any(row.cells) else []

    ends_mid_line = len(rows) > 3 and rows[-1].where == f"line {len(lines)}"
    if ends_mid_line and all(len(row.cells) > len(rows[-1].cells) for row in rows[1:-1]):
        raise Fault("the last row is short, so the file seems to be cut off.", rows[-1].where)
    if rows:
        width = rows[-1].width
        headed = any(is_header(row.cells) for row in rows[:20])
        if heading and heading.width == width and is_header(heading.cells) and not headed:
            rows.insert(0, heading)  # NumPy writes its header as a comment
        if doubtful := [c for c in comments if c.width == width > 1 and not is_header(c.cells)]:
            notes.append(
                f"{doubtful[0].where} looks like a link but was skipped as a comment. Put a name "
                "that starts with #, % or // in double quotes."
            )
    return Table(rows, delimiter)


def _without_dict(line: str) -> str:
    """Replace the attributes that `networkx.write_edgelist` appends with the weight alone."""
    if not line.rstrip().endswith("}") or not (start := re.search(r"[ \t,;|]\{['}]", line)):
        return line
    weights = {match[0].lower(): match[1] for match in _DICT_WEIGHT.finditer(line, start.start())}
    named = [value for key, value in weights.items() if key.startswith("'weight'")]
    return line[: start.start() + 1] + [*named, *weights.values(), "1"][0]


def _split(lines: Iterator[str], delimiter: str) -> list[str]:
    """Split the next row. Only the first of `lines` is used, unless a quoted cell runs on."""

    def tidy(line: str) -> str:
        if delimiter == " ":
            line = " ".join(line.split())
            line = line if '"' in line.partition(" # ")[2] else line.partition(" # ")[0]
        elif '"' in line and delimiter != "\t":
            line = re.sub(rf'(^|[{delimiter}])\s+"', r'\1"', line)
            line = re.sub(rf'"\s+(?=[{delimiter}]|$)', '"', line)
        elif '"' in line:
            line = re.sub(r'" +(?=\t|$)', '"', line)
        return line + "\n"

    reader = csv.reader(map(tidy, lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    return [trim(cell) for cell in next(reader)]


def _find_delimiter(lines: list[str]) -> str:
    """Choose the delimiter that reveals a header, or else the first that most lines have."""
    content = (line.strip() for line in lines if line.strip() and not COMMENT.match(line))
    sample = [re.sub(r'"[^"]*"', "_", line[:1000]) for line in itertools.islice(content, 100)]
    # Tabs beside a comma or a semicolon are padding.
    sample = [
        re.sub(r"\s*([,;])\s*", r"\1", s) if re.search(r"[,;]\t|\t[,;]", s) else s for s in sample
    ]
    for delimiter in "\t;,| ":
        if any(is_header(line.split(delimiter)) for line in sample):
            return delimiter
    spaced = [line.split() for line in sample]
    decimal_commas = all(len(words) > 2 for words in spaced) and all(
        re.fullmatch(r"\d+,\d+", word) for words in spaced for word in words if "," in word
    )
    for delimiter in "\t;|" if decimal_commas else "\t;,|":
        if 2 * sum(delimiter in line for line in sample) >= len(sample):
            return delimiter
    return " "
