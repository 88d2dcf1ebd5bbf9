"""Read the rows of a table whose layout is known."""

import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass

from .cells import is_number, weight_reader, whole
from .columns import SAVED_HEADER, role
from .listing import INTEGER, Fault, Listing, parse_position, quote
from .rows import SPREADSHEET_ERROR, Row

ADD_HEADER = "Give an edge list the header source,target,weight, and a matrix the nodes' names."
_ARROWS = {"directed": True, "undirected": False}  # the Type column of Gephi's edge tables


@dataclass
class Layouts:
    """One method for each layout. Each adds to the listing."""

    delimiter: str
    listing: Listing

    def named_columns(self, header: Row, body: list[Row]) -> None:
        """Read an edge list below a header. Ends with unknown titles come first."""
        body = [row for row in body if row.cells != header.cells]  # files joined end to end
        if not body:
            raise Fault("there are no links below the header.", header.where)
        if all(len(row.cells) == len(header.cells) + 1 for row in body) and all(
            row(0).isdecimal() and not is_number(row(1)) for row in body
        ):
            header = Row(header.where, ["", *header.cells])  # row numbers under no title
        titles = header.cells[: header.width]
        source, target, weight = (_column(header, name) for name in ("source", "target", "weight"))
        others = [i for i, title in enumerate(titles) if role(title) != "index" and i != weight]
        if guessed := source is None or target is None:
            others = [0, *others] if others[:1] == [1] and len(others) == 1 else others
            if len(others) < 2:
                raise Fault(f"the columns are not clear. {ADD_HEADER}", header.where)
            rest = iter(i for i in others if i not in (source, target))
            source, target = (next(rest) if end is None else end for end in (source, target))
        assert source is not None and target is not None
        others = [i for i in others if i not in (source, target)]
        numeric = [i for i in others[:100] if any(is_number(row(i)) for row in body[:100])]
        if guessed:
            weight = numeric[0] if weight is None and len(numeric) == 1 else weight
            weighted = "" if weight is None else f" weighted by {quote(titles[weight])}"
            self.listing.notes.append(
                f"{header.where} was taken as a header, with links from {quote(titles[source])} "
                f"to {quote(titles[target])}{weighted}."
            )
        if weight is None and numeric:
            self.listing.note_unweighted(titles[numeric[0]])
        for row in body:
            if row.width > len(titles) and (
                row(len(titles)).isdigit() or (self.delimiter and row.width > len(header.cells))
            ):
                raise Fault(
                    f"the row has {row.width} cells but the header has {len(titles)}. Put a name "
                    "or number that contains the separator in double quotes.",
                    row.where,
                )
        kind = next((i for i in others if titles[i].casefold() == "type"), None)
        self._links(body, source, target, weight, kind)

    def plain_list(self, rows: list[Row]) -> None:
        """Read an edge list without a header: source, target and perhaps weight."""
        for row in rows:
            if is_number(row(3)):
                raise Fault(f"it is not clear which number is the weight. {ADD_HEADER}", row.where)
            for name in row.cells[:2]:
                if re.fullmatch(r"\d+[.,]\d+(e.\d+)?", name) and not whole(name):
                    raise Fault(f"{name} looks like a weight, not a name. {ADD_HEADER}", row.where)
        self._links(rows, 0, 1, 2 if any(row(2) for row in rows) else None, None)

    def _links(
        self, rows: list[Row], source: int, target: int, weight: int | None, kind: int | None
    ) -> None:
        weights = ["1" if weight is None else row(weight) for row in rows]
        read = weight_reader(weights, self.delimiter)
        names = _names({row(end) for row in rows for end in (source, target)})
        for row, cell in zip(rows, weights, strict=True):
            for end, name in (("source", row(source)), ("target", row(target))):
                if not name or SPREADSHEET_ERROR.fullmatch(name):
                    cause = f"the {end} is {name or 'missing'}. Each row needs both ends of a link."
                    raise Fault(cause, row.where)
            arrow = None if kind is None else _ARROWS.get(row(kind).casefold())
            self.listing.add_link(
                names[row(source)], names[row(target)], read(cell, row.where), arrow
            )

    def saved(self, header: Row, body: list[Row]) -> None:
        """Read what `write_network` saves: a row for each node, then one for each link."""

        def name(cell: str, row: Row) -> Hashable:
            if not cell:
                raise Fault("a node's name is missing.", row.where)
            return int(cell) if INTEGER.fullmatch(cell) else cell.removeprefix("'")

        titles = [title.casefold() for title in header.cells]
        order = [titles.index(title) for title in SAVED_HEADER]
        rows = [Row(row.where, [row(i) for i in order]) for row in body]
        self.listing.exact = True
        read = weight_reader((row(2) for row in rows), self.delimiter)
        for row in rows:
            arrow = _ARROWS.get(row(3).casefold())
            if row(1) or row(2):
                ends = name(row(0), row), name(row(1), row)
                self.listing.add_link(*ends, read(row(2), row.where), arrow)
            else:
                place = parse_position(row(4).replace(",", "."), row(5).replace(",", "."))
                if place is None and (row(4) or row(5)):
                    raise Fault("x and y must be two plain numbers, or both empty.", row.where)
                self.listing.nodes[name(row(0), row)] = place
                self.listing.directed = bool(arrow)

    def labelled_matrix(self, top: Row, body: list[Row]) -> None:
        """Read a matrix with names above and to the left, in any order."""
        sides = [row(0) for row in body]
        has_corner = top(0) not in sides or top.width > len(sides)
        spelling = {side.casefold(): side for side in sides} | {side: side for side in sides}
        labels = [
            spelling.get(title) or spelling.get(title.casefold(), title)
            for title in top.cells[has_corner : top.width]
        ]
        known = set(labels)
        for row in body:
            if row(0) not in known:
                raise Fault(f"the matrix has a row {quote(row(0))} but no such column.", row.where)
        if missing := known.difference(sides):
            cause = f"the matrix has a column {quote(min(missing))} but no such row."
            raise Fault(f"{cause} Is it cut off?", top.where)
        self.matrix([Row(row.where, row.cells[1:]) for row in body], labels, sides)

    def matrix(self, rows: list[Row], labels: list[str], sides: list[str] | None = None) -> None:
        """Read a square of weights. The entry in row u and column v is the arrow from u to v."""
        size = len(labels)
        for row in rows:
            # A workbook does not store the empty cells at the end of a row.
            if row.width > size or (self.delimiter and len(row.cells) < size):
                count = max(row.width, min(len(row.cells), size))
                raise Fault(f"the matrix is ragged: {count} entries here, not {size}.", row.where)
        for names in (labels, sides or labels):
            name, count = Counter(names).most_common(1)[0]
            if count > 1:
                raise Fault(f"the matrix names {quote(name)} twice.", rows[0].where)
        if len(rows) != size:
            cause = f"the matrix has {size} columns but {len(rows)} rows. Is it cut off?"
            raise Fault(f"{cause} {ADD_HEADER}", rows[-1].where)
        self.listing.is_matrix = True
        node = _names(set(labels))
        self.listing.nodes = dict.fromkeys(node[name] for name in sides or labels)
        read = weight_reader((cell for row in rows for cell in row.cells), self.delimiter)
        for u, row in zip(sides or labels, rows, strict=True):
            for v, cell in zip(labels, row.cells, strict=False):
                if cell in ("", "0") or (u == v and not is_number(cell)):
                    continue
                if weight := read(cell, f"{row.where}, column {quote(v)}"):
                    self.listing.add_link(node[u], node[v], weight)


def _column(header: Row, name: str) -> int | None:
    """Find the column with a role. Of several, the one that is called just that wins."""
    found = [i for i, title in enumerate(header.cells) if role(title) == name]
    if len(found) > 1:
        exact = [i for i in found if header(i).casefold() == name]
        if len(exact) != 1:
            both = f"{quote(header(found[0]))} and {quote(header(found[1]))}"
            raise Fault(f"both {both} could be the {name}. Call just one {name}.", header.where)
        return exact[0]
    return found[0] if found else None


def _names(cells: set[str]) -> dict[str, str]:
    """Keep names as typed, unless all are whole numbers that a program wrote as floats."""
    wholes = {cell: number for cell in cells if (number := whole(cell))}
    return wholes if len(wholes) == len(cells) else {cell: cell for cell in cells}
