"""Recognise a matrix that has names both along a row and down a column."""

from typing import NamedTuple

from ..faults import Fault, quote
from .cells import is_number, is_text, mostly_numbers
from .guess_square import check_unique, is_square, note_left_out, ragged
from .layouts import Matrix
from .rows import SAMPLE, Row, Table, counting, drop_columns
from .titles import ADD_HEADER, letters, role

_MARGIN = 4  # columns at the left that may hold the names, or headings of groups
_MOST_NAMES = (
    10_000  # rows that are searched for names. The limit on cells allows no larger square.
)
_TOTALS = ("total", "grand total")
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")


class Margins(NamedTuple):
    """The row and the column that hold a matrix's names."""

    top: int
    side: int
    lacks_corner: bool = False  # the top row starts above the first weights, as R writes it


def find_names(rows: list[Row], last_top: int) -> Margins | None:
    """Find a row whose names come again down a column, with numbers where they cross.

    The headings of groups can do that too, so the pair that shares the most names wins.
    """
    sample = rows[:_MOST_NAMES]
    width = max(row.width for row in sample[:SAMPLE])
    sides = sorted({*range(min(_MARGIN, width)), max(width - 2, 0), width - 1})
    best, most_shared = None, 0
    for side in sides:
        column = [row.get(side).casefold() for row in sample]
        everywhere = set(column) - {""}
        for top, row in enumerate(sample[:last_top]):
            if everywhere.isdisjoint(cell.casefold() for i, cell in enumerate(row) if i != side):
                continue
            body = sample[top + 1 :]
            lacks_corner = side == 0 and _lacks_corner(row, body)
            header = Row(["", *row], row.where) if lacks_corner else row
            shared = _count_shared(header, body, Margins(top, side, lacks_corner))
            if shared > most_shared:
                best, most_shared = Margins(top, side, lacks_corner), shared
    return best


def _lacks_corner(top: Row, body: list[Row]) -> bool:
    if not top[0] or not body or len(body[0]) <= top.width:
        return False
    sides = [row[0] for row in body]
    if top.filled == sides:
        return True
    one_longer = all(len(row) == len(top) + 1 for row in body[:SAMPLE])
    return one_longer and is_text(top) and top[0].casefold() in map(str.casefold, sides)


def _count_shared(top: Row, body: list[Row], margins: Margins) -> int:
    """Count the names that a row and a column share, or return 0 if they frame no matrix."""
    corner = top.get(margins.side)
    sides = [row.get(margins.side) for row in body]
    if corner and (is_number(corner) or corner in sides):
        return 0
    side_names = {name.casefold() for name in sides if name}
    titles = {i: title.casefold() for i, title in enumerate(top) if title and i != margins.side}
    shared = side_names.intersection(titles.values())
    is_lone_node = len(titles) == len(shared) == len(body) == 1 and not corner
    if len(shared) < 2 and not is_lone_node:
        return 0
    crossing = [i for i, title in titles.items() if title in shared][:SAMPLE]
    named = [row for row in body[:SAMPLE] if row.get(margins.side)]
    if not mostly_numbers([[row.get(i) for i in crossing] for row in named]):
        return 0

    if any(map(is_number, shared)):
        is_matrix = _numbers_are_names(top, body, margins, len(shared))
    else:
        is_matrix = 2 * len(shared) > min(len(side_names), len(titles))
    return len(shared) if is_matrix else 0


def _numbers_are_names(top: Row, body: list[Row], margins: Margins, shared: int) -> bool:
    """Numbers come again by chance in any table, so as names they have more to prove."""
    if margins.side > 0 or not mostly_numbers(drop_columns(body[:SAMPLE], 1)):
        return False
    titles, sides = top.filled[1:], [row[0] for row in body]
    has_pandas_titles = top.filled == ["", *counting(len(titles))] and not margins.lacks_corner
    if has_pandas_titles and len(titles) <= 3:  # pandas labels an edge list this way too
        return is_square(drop_columns(body, 1))
    if not all(titles) or len(set(titles)) < len(titles):
        return False
    if has_pandas_titles:
        return shared == len(titles) == len(sides)
    if 2 * shared > len(sides):
        return True
    # A rectangle with far more rows than columns.
    are_ids = all(map(str.isdecimal, sides)) and len(set(sides)) == len(sides)
    return are_ids and shared == len(titles) and not top[0]


def lay_out(rows: list[Row], margins: Margins, titles_above: list[Row], table: Table) -> Matrix:
    """Lay out a matrix with names along a row and down a column. It may be rectangular."""
    top, body, side = rows[margins.top], rows[margins.top + 1 :], margins.side
    if margins.lacks_corner:
        top = Row(["", *top], top.where)
    span = _weight_span(top, body, side)
    body = _rows_of_weights(top, body, side, span, table)
    row_names = [row.get(side) for row in body]
    columns = _columns_of_weights(top, body, row_names, span, table)
    if not body or not columns:
        raise Fault(f"its layout is not clear. {ADD_HEADER}", top.where)
    _check_lengths(body, columns, span, table)
    check_unique(list(columns.values()), [top] * len(columns))
    check_unique(row_names, body)
    _check_sides_agree(top, body, row_names, list(columns.values()), table)

    matrix = Matrix(body, row_names, columns)
    above = {role(cell) for row in [*titles_above, *rows[: margins.top]] for cell in row[:SAMPLE]}
    beside = {role(cell) for row in body[:SAMPLE] for cell in row[: min(side, span.start)]}
    if "source" in above and "target" in beside and "target" not in above:
        matrix.rows_are_targets = True
        table.notes.append("as its headings say, the arrows were read from columns to rows.")
    return matrix


def _weight_span(top: Row, body: list[Row], side: int) -> range:
    """Return the columns to the right of the names, or to their left if they come last."""
    names = {row.get(side).casefold() for row in body} - {""}
    if any(title.casefold() in names for title in top[:side]):
        return range(side)
    return range(side + 1, top.width)


def _rows_of_weights(top: Row, body: list[Row], side: int, span: range, table: Table) -> list[Row]:
    """Leave out totals, and rows that neither have a column of their name nor hold a number."""
    titles = {top.get(i).casefold() for i in span} - {""}
    kept, remarks = [], []
    for row in body:
        name = row.get(side)
        is_node = name.casefold() in titles or any(is_number(row.get(i)) for i in span)
        is_total = row is body[-1] and name.casefold() in _TOTALS
        if is_node and not is_total:
            kept.append(row)
        elif name:
            remarks.append(name)
    note_left_out("row", remarks, table)
    return kept


def _columns_of_weights(
    top: Row, body: list[Row], row_names: list[str], span: range, table: Table
) -> dict[int, str]:
    """Name the columns as the rows spell them. Leave out totals, remarks and spacers."""
    spelling = {name.casefold(): name for name in row_names} | {name: name for name in row_names}
    columns, remarks = {}, []
    for i in span:
        title = top.get(i)
        name = spelling.get(title, spelling.get(title.casefold()))
        if title and name is not None:
            columns[i] = name
            continue
        cells = [row.get(i) for row in body]
        is_total = i == span[-1] and title.casefold() in _TOTALS
        if is_total or is_text(cells) or letters(title) in _REMARKS:
            if cells != row_names:
                remarks.append(title or next(filter(None, cells)))
        elif title or any(cells):
            columns[i] = title
    note_left_out("column", remarks, table)
    return columns


def _check_lengths(body: list[Row], columns: dict[int, str], span: range, table: Table) -> None:
    """Refuse a row that stops before the last column, or has numbers past it."""
    end = max(columns) + 1
    for row in body:
        # A workbook does not store the empty cells at the end of a row.
        if table.delimiter and len(row) < end:
            raise ragged(row, len(row) - span.start, end - span.start)
        if span.start > 0 and any(map(is_number, row[span.stop :])):
            raise ragged(row, row.width - span.start, len(span))


def _check_sides_agree(
    top: Row, body: list[Row], row_names: list[str], column_names: list[str], table: Table
) -> None:
    """Warn of a rectangle. Refuse a square whose names differ, which is likelier a misspelling."""
    in_rows, in_columns = set(row_names), set(column_names)
    only_rows = [name for name in row_names if name not in in_columns]
    only_columns = [name for name in column_names if name not in in_rows]
    if "" in only_rows or "" in only_columns:
        where = body[row_names.index("")].where if "" in only_rows else top.where
        raise Fault("the matrix has numbers in a row or column with no name.", where)
    if only_rows and len(row_names) == len(column_names):
        raise Fault(
            f"the matrix has a row {quote(only_rows[0])} but no such column, and a column "
            f"{quote(only_columns[0])} but no such row. Spell them alike. If they are different "
            f"nodes, add a row of zeros for {quote(only_columns[0])}.",
            body[row_names.index(only_rows[0])].where,
        )
    lacking = []
    if only_columns:
        lacking.append(f"{quote(only_columns[0])} has no row")
    if only_rows:
        lacking.append(f"{quote(only_rows[0])} has no column")
    if lacking:
        table.notes.append(
            f"the matrix is rectangular, with {len(row_names):,} rows and {len(column_names):,} "
            f"columns: {' and '.join(lacking)}. What it does not list was read as no link. Check "
            "that it is not cut off."
        )


def find_different_names(rows: list[Row]) -> Margins | None:
    """Recognise by its empty corner a matrix whose rows and columns share few names, or none."""
    top, body = rows[0], rows[1:]
    if top[0] or top.width < 3:
        return None
    sides = [row[0] for row in body]
    if all(sides) and is_text(sides) and mostly_numbers(drop_columns(body[:SAMPLE], 1)):
        return Margins(top=0, side=0)
    return None
