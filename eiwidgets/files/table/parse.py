"""Read the rows of a table whose layout is known. Nothing is guessed here."""

import math
from collections.abc import Hashable

from ..builder import Builder
from ..faults import Fault, quote
from ..values import INTEGER, is_missing, parse_position
from .cells import FLOAT_DIGITS, WeightReader, is_number, is_rounded_id, whole
from .layouts import EdgeList, Layout, Matrix, Saved
from .rows import SPREADSHEET_ERROR, Row

_ARROWS = {"directed": True, "undirected": False}  # the Type column of Gephi's edge tables
_EXPORT_AGAIN = "Export the table again from its source, and keep the ids as text."
# So many zeros past the last digit that a spreadsheet keeps are no chance: 1 in a million.
_SUSPECT_ZEROS = 6


def parse(layout: Layout, delimiter: str, builder: Builder) -> None:
    """Add the nodes and links to the builder. `delimiter` is empty for a workbook."""
    if isinstance(layout, EdgeList):
        _parse_edge_list(layout, delimiter, builder)
    elif isinstance(layout, Matrix):
        _parse_matrix(layout, delimiter, builder)
    else:
        _parse_saved(layout, delimiter, builder)


def _parse_edge_list(layout: EdgeList, delimiter: str, builder: Builder) -> None:
    rows = layout.rows
    sources = [row.get(layout.source) for row in rows]
    targets = [row.get(layout.target) for row in rows]
    cells = {*sources, *targets}
    _check_ends(layout, cells)
    names = _names(cells, builder)
    sources = [names[cell] for cell in sources]
    targets = [names[cell] for cell in targets]
    if layout.two_mode:
        targets = _numbered_after(sources, targets)
    weights = _weights(layout, delimiter)
    for row, u, v, weight in zip(rows, sources, targets, weights, strict=True):
        arrow = layout.arrow
        if layout.kind is not None:
            arrow = _ARROWS.get(row.get(layout.kind).casefold())
        builder.add_link(u, v, weight, row.where, arrow)


def _check_ends(layout: EdgeList, cells: set[str]) -> None:
    """Refuse the first row whose source or target is no name."""
    wrong = {
        cell
        for cell in cells
        if not cell or SPREADSHEET_ERROR.fullmatch(cell) or is_rounded_id(cell)
    }
    if not wrong:
        return
    for row in layout.rows:
        for end, cell in (("source", row.get(layout.source)), ("target", row.get(layout.target))):
            if cell in wrong:
                _refuse_rounded_id(cell, row.where)
                cause = f"the {end} is {cell or 'missing'}. Each row needs both ends of a link."
                raise Fault(cause, row.where)


def _refuse_rounded_id(cell: str, where: str) -> None:
    if is_rounded_id(cell):
        raise Fault(
            f"the name {cell} is a long id that a spreadsheet has rounded, so different nodes may "
            f"have become one. {_EXPORT_AGAIN}",
            where,
        )


def _names(cells: set[str], builder: Builder) -> dict[str, str]:
    """Keep names as typed, unless all are whole numbers that a program wrote as floats."""
    last_digits = "".join(cell[FLOAT_DIGITS:] for cell in cells if cell.isdecimal())
    if len(last_digits) >= _SUSPECT_ZEROS and not last_digits.strip("0"):
        builder.notes.append(
            f"every long id has only zeros after its first {FLOAT_DIGITS} digits. If a spreadsheet "
            f"has rounded them, different nodes may have become one. {_EXPORT_AGAIN}"
        )
    numbers = {}
    for cell in cells:
        number = whole(cell)
        if number is None:
            return {cell: cell for cell in cells}
        numbers[cell] = number
    return numbers


def _numbered_after(sources: list[str], targets: list[str]) -> list[str]:
    """Number the second kind of node on from the first, where both are numbered on their own."""
    if not all(name.isdecimal() and INTEGER.fullmatch(name) for name in {*sources, *targets}):
        return targets
    last_source, first_target = max(map(int, sources)), min(map(int, targets))
    if first_target > last_source:
        return targets  # they are apart already
    shift = last_source + 1 if first_target == 0 else last_source
    return [str(int(name) + shift) for name in targets]


def _weights(layout: EdgeList, delimiter: str) -> list[float]:
    column = layout.weight
    if column is None:
        return [1.0] * len(layout.rows)
    reader = WeightReader((row.get(column) for row in layout.rows), delimiter)
    weights = []
    for row in layout.rows:
        # A workbook does not store the empty cells at the end of a row.
        if delimiter and len(row) <= column:
            raise Fault("the weight is missing. Give 1 for an ordinary link.", row.where)
        weights.append(reader.read(row.get(column), row.where))
    if all(map(math.isnan, weights)):
        cause = "the weight is missing in every row. Pass weight=False to give each link weight 1."
        raise Fault(cause, layout.rows[0].where)
    return weights


def _parse_matrix(layout: Matrix, delimiter: str, builder: Builder) -> None:
    all_names = [*layout.row_names, *layout.columns.values()]
    for name in all_names:
        _refuse_rounded_id(name, layout.rows[0].where)
    nodes = _names(set(all_names), builder)
    builder.nodes = dict.fromkeys(nodes[name] for name in all_names)
    builder.is_matrix = True
    cells = (row.get(column) for row in layout.rows for column in layout.columns)
    reader = WeightReader(cells, delimiter, in_matrix=True)
    places = {column: f", column {quote(name)}" for column, name in layout.columns.items()}
    for u, row in zip(layout.row_names, layout.rows, strict=True):
        for column, v in layout.columns.items():
            cell = row.get(column)
            if cell == "0" or (u == v and not is_number(cell)):
                continue
            where = row.where + places[column]
            if is_missing(cell):
                builder.add_missing(1, where)
                continue
            weight = reader.read(cell, where)
            if weight > 0 and layout.rows_are_targets:
                builder.add_link(nodes[v], nodes[u], weight)
            elif weight > 0:
                builder.add_link(nodes[u], nodes[v], weight)


def _parse_saved(layout: Saved, delimiter: str, builder: Builder) -> None:
    rows = [Row(map(row.get, layout.columns), row.where) for row in layout.rows]
    reader = WeightReader((weight for _, _, weight, *_ in rows), delimiter)
    has_links = any(v for _, v, *_ in rows)
    builder.exact = True
    _note_unknown_type([kind for _, _, _, kind, *_ in rows], builder)
    for row in rows:
        u, v, weight, kind, x, y = row
        arrow, where = _ARROWS.get(kind.casefold()), row.where
        if v or weight:
            ends = _saved_name(u, where), _saved_name(v, where)
            builder.add_link(*ends, reader.read(weight, where), where, arrow)
            continue
        if u and not (kind or x or y):
            raise Fault(f"{quote(u)} stands alone. If it is a node, fill in its type.", where)
        position = parse_position(x.replace(",", "."), y.replace(",", "."))
        if position is None and (x or y):
            raise Fault("x and y must be two plain numbers, or both empty.", where)
        builder.nodes[_saved_name(u, where)] = position
        if not has_links:
            builder.directed = arrow


def _note_unknown_type(kinds: list[str], builder: Builder) -> None:
    """Warn of the first entry in the column "type" that names no direction."""
    for kind in kinds:
        if kind and kind.casefold() not in _ARROWS:
            note = f"the type {quote(kind)} is neither Directed nor Undirected, and was left out."
            builder.notes.append(note)
            return


def _saved_name(cell: str, where: str) -> Hashable:
    if not cell:
        raise Fault("a node's name is missing.", where)
    _refuse_rounded_id(cell, where)
    return int(cell) if INTEGER.fullmatch(cell) else cell.removeprefix("'")
