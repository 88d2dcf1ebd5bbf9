"""Read the rows of a table whose layout is known."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence

from .listing import INTEGER, NUMBER, Fault, Listing, parse_position, parse_weight, quote
from .rows import SPREADSHEET_ERROR, Row, role

# The header of the tables that `write_network` saves. Saved files depend on it.
SAVED_HEADER = ["source", "target", "weight", "type", "x", "y"]
ADD_HEADER = "Give an edge list the header source,target,weight, and a matrix the nodes' names."
SEPARATORS = re.compile(r"[\s,;|]+")
_ARROWS = {"directed": True, "undirected": False}  # the Type column of Gephi's edge tables
_FRACTION = re.compile(r"\d+[.,]\d+(e.\d+)?")
_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")
# Digits in groups, where a space or the other mark leaves no doubt: 1 250, 1,250.5 or 1.250,5
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(([\s'])\d{3})+([.,]\d+)?|[1-9]\d{0,2}(([.,])\d{3})+(?!\5)[.,]\d+"
)
_Columns = tuple[int, int, int | None, int | None]  # source, target, weight, type


def read_columns(header: Row, body: list[Row], listing: Listing) -> None:
    """Read an edge list below a header. Ends with unknown titles come first."""
    body = [row for row in body if row != header]  # files joined end to end
    if not body:
        raise Fault("there are no links below the header.", header.where)
    one_longer = all(len(row) == len(header) + 1 for row in body)
    if one_longer and all(row[0].isdecimal() and not is_number(row[1]) for row in body):
        header = Row(["", *header], header.where)  # row numbers under no title
    titles = header[: header.width]
    source, target, weight = (_column(header, name) for name in ("source", "target", "weight"))
    others = [i for i, title in enumerate(titles) if role(title) != "index" and i != weight]
    guessed = source is None or target is None
    if source is None or target is None:
        others = [0, 1] if others == [1] else others
        if len(others) < 2:
            raise Fault(f"the columns are not clear. {ADD_HEADER}", header.where)
        rest = (i for i in others if i not in (source, target))
        source, target = (next(rest) if end is None else end for end in (source, target))
    others = [i for i in others if i not in (source, target)]
    numeric = [i for i in others[:100] if any(is_number(row.get(i)) for row in body[:100])]
    if guessed:
        weight = numeric[0] if weight is None and len(numeric) == 1 else weight
        weighted = "" if weight is None else f" weighted by {quote(titles[weight])}"
        listing.notes.append(
            f"{header.where} was taken as a header, with links from {quote(titles[source])} "
            f"to {quote(titles[target])}{weighted}."
        )
    if weight is None:
        for i in others:
            title, cell = (SEPARATORS.split(row.get(i))[0] for row in (header, body[0]))
            if role(title) == "weight" and is_number(cell) and i not in numeric:
                cause = f"{quote(titles[i])} seems to be two columns. Use one separator throughout."
                raise Fault(cause, header.where)
        if numeric:
            listing.note_unweighted(titles[numeric[0]])
    for row in body:
        spills = listing.delimiter and any(row[len(header) :])
        if spills or row.get(len(titles)).isdigit():
            raise Fault(
                f"the row has {row.width} cells but the header has {len(titles)}. Put a name "
                "or number that contains the separator in double quotes.",
                row.where,
            )
    kind = next((i for i in others if titles[i].casefold() == "type"), None)
    _add_links(body, listing, (source, target, weight, kind))


def read_list(rows: list[Row], listing: Listing) -> None:
    """Read an edge list without a header: source, target and perhaps weight."""
    for row in rows:
        if is_number(row.get(3)):
            raise Fault(f"it is not clear which number is the weight. {ADD_HEADER}", row.where)
        for name in row[:2]:
            if _FRACTION.fullmatch(name) and not whole(name):
                raise Fault(f"{name} looks like a weight, not a name. {ADD_HEADER}", row.where)
    _add_links(rows, listing, (0, 1, 2 if any(row.get(2) for row in rows) else None, None))


def _add_links(rows: list[Row], listing: Listing, columns: _Columns) -> None:
    source, target, weight, kind = columns
    weights = ["1" if weight is None else row.get(weight) for row in rows]
    read = _weight_reader(weights, listing.delimiter)
    names = _names({row.get(end) for row in rows for end in (source, target)})
    unnamed = {name for name in names if not name or SPREADSHEET_ERROR.fullmatch(name)}
    for row, cell in zip(rows, weights, strict=True):
        u, v = row.get(source), row.get(target)
        if u in unnamed or v in unnamed:
            end, name = ("source", u) if u in unnamed else ("target", v)
            cause = f"the {end} is {name or 'missing'}. Each row needs both ends of a link."
            raise Fault(cause, row.where)
        arrow = None if kind is None else _ARROWS.get(row.get(kind).casefold())
        listing.add_link(names[u], names[v], read(cell, row.where), arrow)


def read_saved(header: Row, body: list[Row], listing: Listing) -> None:
    """Read what `write_network` saves: a row for each node, then one for each link."""

    def name(cell: str, where: str) -> Hashable:
        if not cell:
            raise Fault("a node's name is missing.", where)
        return int(cell) if INTEGER.fullmatch(cell) else cell.removeprefix("'")

    titles = [title.casefold() for title in header]
    order = [titles.index(title) for title in SAVED_HEADER]
    read = _weight_reader((row.get(order[2]) for row in body), listing.delimiter)
    listing.exact = True
    for row in body:
        u, v, weight, kind, x, y = map(row.get, order)
        arrow, where = _ARROWS.get(kind.casefold()), row.where
        if v or weight:
            listing.add_link(name(u, where), name(v, where), read(weight, where), arrow)
            continue
        if u and not (kind or x or y):
            raise Fault(f"{quote(u)} stands alone. If it is a node, fill in its type.", where)
        position = parse_position(x.replace(",", "."), y.replace(",", "."))
        if position is None and (x or y):
            raise Fault("x and y must be two plain numbers, or both empty.", where)
        listing.nodes[name(u, where)] = position
        listing.directed = arrow


def read_labelled_matrix(header: Row, body: list[Row], listing: Listing) -> None:
    """Read a matrix with names above and to the left, in any order."""
    sides = [row[0] for row in body]
    has_corner = header[0] not in sides or header.width > len(sides)
    spelling = {side.casefold(): side for side in sides} | {side: side for side in sides}
    titles = header[has_corner : header.width]
    labels = [spelling.get(title) or spelling.get(title.casefold(), title) for title in titles]
    known = set(labels)
    for row in body:
        if row[0] not in known:
            raise Fault(f"the matrix has a row {quote(row[0])} but no such column.", row.where)
    if missing := known.difference(sides):
        cause = f"the matrix has a column {quote(min(missing))} but no such row."
        raise Fault(f"{cause} Is it cut off?", header.where)
    read_matrix(drop_columns(body, 1), listing, labels, sides)


def read_matrix(
    rows: list[Row], listing: Listing, labels: list[str], sides: Sequence[str] = ()
) -> None:
    """Read a square of weights. The entry in row u and column v is the arrow from u to v."""
    size, sides = len(labels), sides or labels
    for row in rows:
        # A workbook does not store the empty cells at the end of a row.
        if row.width > size or (listing.delimiter and len(row) < size):
            count = max(row.width, min(len(row), size))
            raise Fault(f"the matrix is ragged: {count} entries here, not {size}.", row.where)
    for names in (labels, sides):
        name, count = Counter(names).most_common(1)[0]
        if count > 1:
            raise Fault(f"the matrix names {quote(name)} twice.", rows[0].where)
    if len(rows) != size:
        cause = f"the matrix has {size} columns but {len(rows)} rows. Is it cut off?"
        raise Fault(f"{cause} {ADD_HEADER}", rows[-1].where)
    listing.is_matrix = True
    node = _names(set(labels))
    listing.nodes = dict.fromkeys(node[name] for name in sides)
    read = _weight_reader((cell for row in rows for cell in row), listing.delimiter)
    for u, row in zip(sides, rows, strict=True):
        for v, cell in zip(labels, row, strict=False):
            if cell in ("", "0") or (u == v and not is_number(cell)):
                continue
            if weight := read(cell, f"{row.where}, column {quote(v)}"):
                listing.add_link(node[u], node[v], weight)


def _column(header: Row, name: str) -> int | None:
    """Find the column with a role. Of several, the one that is called just that wins."""
    found = [i for i, title in enumerate(header) if role(title) == name]
    if len(found) > 1:
        exact = [i for i in found if header[i].casefold() == name]
        if len(exact) != 1:
            both = f"{quote(header[found[0]])} and {quote(header[found[1]])}"
            raise Fault(f"both {both} could be the {name}. Call just one {name}.", header.where)
        return exact[0]
    return found[0] if found else None


def _names(cells: set[str]) -> dict[str, str]:
    """Keep names as typed, unless all are whole numbers that a program wrote as floats."""
    wholes = {cell: number for cell in cells if (number := whole(cell))}
    return wholes if len(wholes) == len(cells) else {cell: cell for cell in cells}


def drop_columns(rows: list[Row], count: int) -> list[Row]:
    """Return rows without their first cells."""
    return [Row(row[count:], row.where) for row in rows]


def _with_point(cell: str) -> str:
    """Spell a number with a decimal point and without groups. Other text stays as it is."""
    grouped = _GROUPED.fullmatch(cell)
    text = (cell.replace(grouped[2] or grouped[5], "") if grouped else cell).replace(",", ".")
    return text if text == cell or NUMBER.fullmatch(text) else cell


def value(cell: str) -> float | None:
    """Return a cell's likely value, good enough to tell layouts apart. An empty cell is 0."""
    text = _with_point(cell).lower()
    return float(text) if NUMBER.fullmatch(text) else {"": 0, "false": 0, "true": 1}.get(text)


def is_number(cell: str) -> bool:
    """Say whether a cell holds a number."""
    return bool(cell) and value(cell) is not None


def whole(cell: str) -> str | None:
    """Return "1" for 1, for pandas' 1.0 and for NumPy's 1.000e+00; None if it is not whole."""
    if re.fullmatch(r"(0|-?[1-9][0-9]{0,14})([.,]0+)?|[0-9]([.,][0-9]+)?[eE]\+0[0-9]", cell):
        number = float(cell.replace(",", "."))
        return str(int(number)) if number.is_integer() else None
    return None


def _weight_reader(cells: Iterable[str], delimiter: str) -> Callable[[str, str], float]:
    """Make the function that reads these cells. 1,250 is read only if its comma is decimal."""
    clear = [cell for cell in set(cells) if not _THOUSANDS.fullmatch(cell) and is_number(cell)]
    marks = {mark for cell in clear for mark in re.findall("[.,]", cell)[-1:]}
    marks = marks or {"," if delimiter == ";" else "."}
    known: dict[str, float] = {}

    def read(cell: str, where: str) -> float:
        if cell in known:
            return known[cell]
        if (match := _THOUSANDS.fullmatch(cell)) and match[1] not in marks:
            advice = f"Write {cell.replace(match[1], '')}, or {cell}0 for a fraction."
            raise Fault(f"the weight {quote(cell)} is ambiguous. {advice}", where)
        return known.setdefault(cell, parse_weight(_with_point(cell), where))

    return read
