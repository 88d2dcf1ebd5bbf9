"""Split text into rows of cells, and recognise a header among them."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator

from .listing import WEIGHT_NAMES, Fault, Listing, check_size, trim

SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!)")
COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR.pattern})(#|%|//)[#%\s]*")
_DICT_WEIGHT = re.compile(rf"(?i)'(?:{'|'.join(WEIGHT_NAMES)})': (?:np\.\w+\()?'?([^,')}}]*)")
_TITLES = {
    "source": "source src from pre presynaptic sender origin",
    "target": "target tgt dst dest destination to post postsynaptic receiver",
    "weight": " ".join(WEIGHT_NAMES) + " synapse syn syncount synapsecount",
    "index": "index unnamed0",
}
_ROLES = {title: role for role, titles in _TITLES.items() for title in titles.split()}
# Words that add nothing, as in FromNodeId, pre_root_id or "Number of synapses".
_FILLER = re.compile("node|vertex|neuron|cell|root|body|name|label|edge|link|numberof|^num|id$|^id")


class Row(list[str]):
    """The cells of a row, without padding, and its place in the file."""

    __slots__ = ("where",)

    def __init__(self, cells: Iterable[str], where: str) -> None:
        super().__init__(cells)
        self.where = where

    def get(self, column: int) -> str:
        """Return a cell, which is empty past the end of the row."""
        return self[column] if column < len(self) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self)
        while width and not self[width - 1]:
            width -= 1
        return width


def role(title: str) -> str | None:
    """Say whether a column's title means source, target, weight or index."""
    letters = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", title[:100].casefold())
    if letters in ("", "id"):
        return "index"
    return _ROLES.get(_FILLER.sub("", _FILLER.sub("", letters)))


def is_header(cells: list[str]) -> bool:
    """Say whether a row names a source column and a target column."""
    return {"source", "target"} <= {role(cell) for cell in cells[:100]}


def from_text(text: str, listing: Listing) -> list[Row]:
    """Split CSV, TSV or text that is separated by spaces. Skip comments and empty rows."""
    check_size(text.count("\n"), "rows")
    if re.match(r"#.*\n# GMT .*\n# .*\n", text):  # how networkx starts one
        raise Fault("it is an adjacency list. Save it with networkx.write_graphml instead.")
    lines = [_without_dict(line) for line in text.split("\n")]
    if declared := re.match(r'(?i)"?sep=([,;|\t ])', lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _find_delimiter(lines)
    listing.delimiter = delimiter
    cells = sum(1 for _ in re.finditer(r"\S+", text)) if delimiter == " " else text.count(delimiter)
    check_size(cells, "cells")

    rows: list[Row] = []
    comments: list[Row] = []
    heading = None
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        where = f"line {number}"
        if mark := COMMENT.match(line):
            words = line[mark.end() :].split(None if delimiter == " " else delimiter)
            comment = Row(map(trim, words), where)
            heading = heading if rows else comment
            comments += [comment] if mark[0] == mark[0].rstrip() else []
            continue
        try:
            row = Row(map(trim, _split(line, numbered, delimiter)), where)
        except csv.Error as error:
            cause = f"a quotation mark is unmatched or a cell is too long ({error})."
            raise Fault(cause, where) from None
        if any(row):
            rows.append(row)

    ends_mid_line = len(rows) > 3 and rows[-1].where == f"line {len(lines)}"
    if ends_mid_line and all(len(row) > len(rows[-1]) for row in rows[1:-1]):
        raise Fault("the last row is short, so the file seems to be cut off.", rows[-1].where)
    if rows:
        width = rows[-1].width
        headed = any(map(is_header, rows[:20]))
        if heading and heading.width == width and is_header(heading) and not headed:
            rows.insert(0, heading)  # NumPy writes its header as a comment
        if doubtful := [c for c in comments if c.width == width > 1 and not is_header(c)]:
            listing.notes.append(
                f"{doubtful[0].where} looks like a link but was skipped as a comment. Put a name "
                "that starts with #, % or // in double quotes."
            )
    return rows


def _without_dict(line: str) -> str:
    """Replace the attributes that `networkx.write_edgelist` appends with the weight alone."""
    if not line.rstrip().endswith("}") or not (start := re.search(r"[ \t,;|]\{['}]", line)):
        return line
    weights = {match[0].lower(): match[1] for match in _DICT_WEIGHT.finditer(line, start.start())}
    named = [value for key, value in weights.items() if key.startswith("'weight'")]
    return line[: start.start() + 1] + [*named, *weights.values(), "1"][0]


def _split(line: str, following: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """Split a line. A quoted cell may run on, and then uses up some of the following lines."""
    if '"' not in line:
        return _unpad(line, delimiter).split(delimiter)
    lines = itertools.chain([line], (text for _, text in following))
    unpadded = (_unpad(text, delimiter) + "\n" for text in lines)
    return next(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))


def _unpad(line: str, delimiter: str) -> str:
    """Drop the spaces, and the comment after them, that would mislead the csv module."""
    if delimiter == " ":
        line = " ".join(line.split())
        content, _, comment = line.partition(" # ")
        return line if '"' in comment else content
    if '"' not in line:
        return line
    space = " " if delimiter == "\t" else r"\s"
    line = re.sub(rf'(^|[{delimiter}]){space}+"', r'\1"', line)
    return re.sub(rf'"{space}+(?=[{delimiter}]|$)', '"', line)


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
