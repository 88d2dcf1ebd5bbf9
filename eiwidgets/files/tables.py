"""Decide whether a table is an edge list or an adjacency matrix."""

import re

from .cells import is_number, value, whole
from .columns import SAVED_HEADER, is_header, is_plain_title, role
from .layouts import ADD_HEADER, Layouts
from .listing import Fault, Listing, quote
from .rows import Row, Table


def read_table(table: Table, listing: Listing) -> None:
    """Add a table's nodes and links to a listing."""
    read = Layouts(table.delimiter, listing)
    rows = _trim(table.rows)
    for start, row in enumerate(rows[:20]):
        if is_matrix := _is_labelled(row, rows[start + 1 :]):
            break
        if is_header(row.cells):
            break
    else:
        return _read_unnamed(_without_index(rows), read)
    if wide := [above for above in rows[:start] if above.width >= row.width]:
        listing.notes.append(f"{wide[0].where} is above the header, so it was skipped.")
    if is_matrix:
        return read.labelled_matrix(row, rows[start + 1 :])
    if set(SAVED_HEADER) <= {title.casefold() for title in row.cells}:
        return read.saved(row, rows[start + 1 :])
    return read.named_columns(row, rows[start + 1 :])


def _trim(rows: list[Row]) -> list[Row]:
    """Drop titles above a table and empty columns to its left."""
    if not rows:
        raise Fault("it is empty, but for comments and blank rows.")
    for start, row in enumerate(rows):
        first, *others = filter(None, row.cells)
        labels_next = not row(0) and any(below(0) == first for below in rows[start + 1 : start + 2])
        if others or labels_next or is_number(first):
            rows = rows[start:]
            break
    else:
        cause = "there is only one column. Separate the two ends of each link with a comma."
        raise Fault(cause, rows[0].where)
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    return _drop_columns(rows, margin) if margin else rows


def _is_labelled(top: Row, body: list[Row]) -> bool:
    """Say whether the names along a row come again down the side, with numbers between."""
    titles, sides = top.cells[: top.width], [row(0) for row in body]
    if not body or not _mostly_numbers(_drop_columns(body[:100], 1)):
        return False
    if top(0) and (is_number(top(0)) or top(0) in sides):
        return titles == sides and len(body[0].cells) > len(titles)  # R leaves out the corner
    if top.width <= 4 and titles == ["", *_counting(top.width - 1)]:
        return _is_matrix(_drop_columns(body, 1))  # pandas labels an edge list this way too
    if not top(0) and top.width > 2 and not any(map(is_number, sides)) and not is_header(titles):
        return True
    labels = set(titles[1:])
    return len(labels) > bool(top(0)) and 2 * len(labels.intersection(sides)) > len(sides)


def _without_index(rows: list[Row]) -> list[Row]:
    """Drop the row numbers that pandas writes, and its titles 0, 1, 2 if it had no others."""
    titles, numbers = rows[0].cells[: rows[0].width], {row(0) for row in rows[1:]}
    if titles[0] or not all(titles[1:]) or not all(map(str.isdecimal, numbers)):
        return rows
    if len(numbers) != len(rows) - 1 or len(titles) < 3 or not numbers:
        return rows
    return _drop_columns(rows[titles[1:] == _counting(len(titles) - 1) :], 1)


def _read_unnamed(rows: list[Row], read: Layouts) -> None:
    """Read a table that has neither a known header nor names on both sides."""
    top, body = rows[0], rows[1:]
    titles, sides = top.cells[: top.width], [row(0) for row in rows]
    width = max(row.width for row in rows)
    if _names_columns(top, body):
        return read.matrix(body, titles)
    named_at_side = width - 1 == len(rows) > 1 and not any(map(is_number, sides))
    if named_at_side and _is_matrix(inner := _drop_columns(rows, 1)):
        return read.matrix(inner, sides)
    if _is_matrix(rows):
        if width > 3 and titles == sides == _counting(width):
            read.listing.notes.append(
                "the first row and column were read as weights. If they are the nodes' numbers, "
                "empty the top left cell."
            )
        return read.matrix(rows, _counting(len(rows), start=1))
    if body and titles == _counting(width) and not any(map(is_number, sides[1:])):
        return read.plain_list(body)
    if body and _is_unfamiliar_header(top, body):
        if not top(0) or (width > 3 and _mostly_numbers(_drop_columns(body, 1))):
            raise Fault(f"its layout is not clear. {ADD_HEADER}", top.where)
        return read.named_columns(top, body)
    if _mostly_numbers(rows) and width > 2:
        if width > 3 or (body and _is_hollow(rows[:3])):
            return read.matrix(rows, _counting(len(top.cells), start=1))  # to name the fault
        if len(rows) == 3:
            read.listing.notes.append(f"it was read as 3 links, not as a matrix. {ADD_HEADER}")
        elif titles == _counting(3):
            read.listing.notes.append(f"0, 1, 2 was read as a link, not as titles. {ADD_HEADER}")
    return read.plain_list(rows)


def _names_columns(top: Row, body: list[Row]) -> bool:
    """Say whether a row is the names above a matrix that has none at the side."""
    titles = top.cells[: top.width]
    if not 1 < len(set(titles) - {""}) == len(titles) == len(body):
        return False
    if any(map(is_number, titles)):
        are_integers = all(map(str.isdecimal, titles))
        stand_out = len(body) > 2 or not body[0](0).isdecimal()
        counted = len(body) > 3 and titles in (_counting(len(body)), _counting(len(body), start=1))
        if not (are_integers and stand_out and (counted or _is_hollow(body))):
            return False
    return _is_matrix(body)


def _is_matrix(rows: list[Row]) -> bool:
    """Say whether rows are a square of numbers that is not better read as two or three links."""
    size = len(rows)
    if max(row.width for row in rows) > size or max(len(row.cells) for row in rows) < size:
        return False
    if not _mostly_numbers(rows) or not any(map(is_number, rows[0].cells)):
        return False
    if size > 3:
        return True
    ends = [(whole(row(0)), whole(row(1))) for row in rows]
    zero_weight = size == 3 and any(value(row(2)) == 0 for row in rows)
    clean_list = len(set(ends)) == size and all(u and v and u != v for u, v in ends)
    symmetric = all(value(rows[i](j)) == value(rows[j](i)) for i in range(size) for j in range(i))
    if _is_hollow(rows):
        if clean_list and size == 2 and not symmetric:
            raise Fault(f"it could be two links or a matrix. {ADD_HEADER}", rows[0].where)
        return True
    return not clean_list and (symmetric or zero_weight or not all(u and v for u, v in ends))


def _is_unfamiliar_header(top: Row, body: list[Row]) -> bool:
    """Say whether the first row is a header, as in "gene1,gene2". Refuse to guess blindly."""
    names = {name for row in body for name in row.cells[:2]}
    ends = top.cells[:2]
    if any(map(is_number, top.cells)) or names.intersection(filter(None, ends)):
        return False
    if any(_mostly_numbers([Row("", [row(i)]) for row in body]) and body[0](i) for i in range(3)):
        return True
    stems = {re.sub(r"\d", "", name) for name in names}
    if any(re.sub(r"\d", "", end) in stems for end in ends):
        return False  # n1,n2 above n3,n4
    if is_plain_title(*ends) or any(role(cell) not in (None, "index") for cell in top.cells):
        return True
    if min(map(len, ends)) > 2 or not set(map(len, ends)) & set(map(len, names)):
        cause = f"{quote(ends[0])} and {quote(ends[1])} could be a header or a link."
        raise Fault(f"{cause} Make the first row source,target.", top.where)
    return False


def _mostly_numbers(rows: list[Row]) -> bool:
    """Allow for a few wrong cells, so that the message can point at them."""
    cells = [cell for row in rows[:100] for cell in row.cells[:100] if cell not in ("", "-")]
    return 3 * sum(map(is_number, cells)) > 2 * len(cells) or not cells


def _is_hollow(rows: list[Row]) -> bool:
    return all(value(row(i)) == 0 for i, row in enumerate(rows))


def _counting(count: int, start: int = 0) -> list[str]:
    return [str(start + i) for i in range(count)]


def _drop_columns(rows: list[Row], count: int) -> list[Row]:
    return [Row(row.where, row.cells[count:]) for row in rows]
