"""Decide whether a table is an edge list or an adjacency matrix."""

import re
from collections.abc import Sequence

from . import layouts
from .layouts import ADD_HEADER, drop_columns, is_number, value, whole
from .listing import Fault, Listing, quote
from .rows import Row, is_header, role

# Titles of a link's two ends that say nothing alone, such as gene1 and gene2.
_PAIRED_TITLES = re.compile(
    r"(.+)1,\1[2]|(.{3,})a,\2b|u,v|i,j|head,tail|tail,head|parent,child|start,end|ego,alter"
)


def read_table(rows: list[Row], listing: Listing) -> None:
    """Add a table's nodes and links to a listing."""
    rows = _trim(rows)
    for start, top in enumerate(rows[:20]):
        body = rows[start + 1 :]
        if _is_labelled(top, body):
            read = layouts.read_labelled_matrix
        elif set(layouts.SAVED_HEADER) <= {title.casefold() for title in top}:
            read = layouts.read_saved
        elif is_header(top):
            read = layouts.read_columns
        else:
            continue
        if wide := [above for above in rows[:start] if above.width >= top.width]:
            listing.notes.append(f"{wide[0].where} is above the header, so it was skipped.")
        return read(top, body, listing)
    return _read_unnamed(_without_index(rows), listing)


def _trim(rows: list[Row]) -> list[Row]:
    """Drop titles above a table and empty columns to its left."""
    if not rows:
        raise Fault("it is empty, but for comments and blank rows.")
    for start, row in enumerate(rows):
        first, *others = filter(None, row)
        labels_next = not row[0] and any(below[0] == first for below in rows[start + 1 : start + 2])
        if others or labels_next or is_number(first):
            rows = rows[start:]
            break
    else:
        cause = "there is only one column. Separate the two ends of each link with a comma."
        raise Fault(cause, rows[0].where)
    if any(row[0] for row in rows):
        return rows
    return drop_columns(rows, min(next(i for i, cell in enumerate(row) if cell) for row in rows))


def _is_labelled(top: Row, body: list[Row]) -> bool:
    """Say whether the names along a row come again down the side, with numbers between."""
    if not body or not _mostly_numbers([row[1:] for row in body[:100]]):
        return False
    corner, titles, sides = top[0], top[: top.width], [row[0] for row in body]
    if corner and (is_number(corner) or corner in sides):
        return titles == sides and len(body[0]) > len(titles)  # R leaves out the corner
    if top.width <= 4 and titles == ["", *_counting(top.width - 1)]:
        return _is_matrix(drop_columns(body, 1))  # pandas labels an edge list this way too
    if not corner and top.width > 2 and not any(map(is_number, sides)) and not is_header(titles):
        return True
    labels = set(titles[1:])
    return len(labels) > bool(corner) and 2 * len(labels.intersection(sides)) > len(sides)


def _without_index(rows: list[Row]) -> list[Row]:
    """Drop the row numbers that pandas writes, and its titles 0, 1, 2 if it had no others."""
    titles, numbers = rows[0][: rows[0].width], {row[0] for row in rows[1:]}
    if titles[0] or not all(titles[1:]) or not all(map(str.isdecimal, numbers)):
        return rows
    if len(numbers) != len(rows) - 1 or len(titles) < 3 or not numbers:
        return rows
    return drop_columns(rows[titles[1:] == _counting(len(titles) - 1) :], 1)


def _read_unnamed(rows: list[Row], listing: Listing) -> None:
    """Read a table that has neither a known header nor names on both sides."""
    top, body = rows[0], rows[1:]
    titles, sides = top[: top.width], [row.get(0) for row in rows]
    width = max(row.width for row in rows)
    if _names_columns(top, body):
        return layouts.read_matrix(body, listing, titles)
    named_at_side = width - 1 == len(rows) > 1 and not any(map(is_number, sides))
    if named_at_side and _is_matrix(inner := drop_columns(rows, 1)):
        return layouts.read_matrix(inner, listing, sides)
    if _is_matrix(rows):
        if width > 3 and titles == sides == _counting(width):
            listing.notes.append(
                "the first row and column were read as weights. If they are the nodes' numbers, "
                "empty the top left cell."
            )
        return layouts.read_matrix(rows, listing, _counting(len(rows), start=1))
    if body and titles == _counting(width) and not any(map(is_number, sides[1:])):
        return layouts.read_list(body, listing)
    if listing.delimiter and _mixes_separators(rows):
        cause = f"{quote(listing.delimiter.join(top))} seems to have two kinds of separator."
        raise Fault(f"{cause} Use one throughout, below the header source,target.", top.where)
    if body and _is_unfamiliar_header(top, body):
        if not top.get(0) or (width > 3 and _mostly_numbers(drop_columns(body, 1))):
            raise Fault(f"its layout is not clear. {ADD_HEADER}", top.where)
        return layouts.read_columns(top, body, listing)
    if _mostly_numbers(rows) and width > 2:
        if width > 3 or (body and _is_hollow(rows[:3])):
            return layouts.read_matrix(rows, listing, _counting(len(top), start=1))  # says why not
        if len(rows) == 3:
            listing.notes.append(f"it was read as 3 links, not as a matrix. {ADD_HEADER}")
        elif titles == _counting(3):
            listing.notes.append(f"0, 1, 2 was read as a link, not as titles. {ADD_HEADER}")
    return layouts.read_list(rows, listing)


def _names_columns(top: Row, body: list[Row]) -> bool:
    """Say whether a row is the names above a matrix that has none at the side."""
    titles = top[: top.width]
    if not 1 < len(set(titles) - {""}) == len(titles) == len(body):
        return False
    if any(map(is_number, titles)):
        are_integers = all(map(str.isdecimal, titles))
        stand_out = len(body) > 2 or not body[0].get(0).isdecimal()
        counted = len(body) > 3 and titles in (_counting(len(body)), _counting(len(body), start=1))
        if not (are_integers and stand_out and (counted or _is_hollow(body))):
            return False
    return _is_matrix(body)


def _is_matrix(rows: list[Row]) -> bool:
    """Say whether rows are a square of numbers that is not better read as two or three links."""
    size = len(rows)
    if max(row.width for row in rows) > size or max(map(len, rows)) < size:
        return False
    if not _mostly_numbers(rows) or not any(map(is_number, rows[0])):
        return False
    if size > 3:
        return True
    ends = [(whole(row.get(0)), whole(row.get(1))) for row in rows]
    zero_weight = size == 3 and any(value(row.get(2)) == 0 for row in rows)
    clean_list = len(set(ends)) == size and all(u and v and u != v for u, v in ends)
    square = [[value(row.get(i)) for i in range(size)] for row in rows]
    symmetric = all(square[i][j] == square[j][i] for i in range(size) for j in range(i))
    if _is_hollow(rows):
        if clean_list and size == 2 and not symmetric:
            raise Fault(f"it could be two links or a matrix. {ADD_HEADER}", rows[0].where)
        return True
    return not clean_list and (symmetric or zero_weight or not all(u and v for u, v in ends))


def _mixes_separators(rows: list[Row]) -> bool:
    """Say whether the words in the first two cells make better links than the cells themselves."""
    ends = [row[:2] for row in rows[:100]]
    words = [layouts.SEPARATORS.split(" ".join(pair)) for pair in ends]
    if min(map(len, words)) < 3 or _mostly_numbers(ends):
        return False
    if {row.get(0) for row in rows} & {row.get(1) for row in rows}:
        return False
    sources, targets = {row[0] for row in words}, {row[1] for row in words}
    numbered = all(map(is_number, sources | targets))
    weighted = all(len(row) > 3 and is_number(row[2]) for row in words)
    return numbered or weighted or 3 * len(sources & targets) >= len(targets)


def _is_unfamiliar_header(top: Row, body: list[Row]) -> bool:
    """Say whether the first row is a header, as in "gene1,gene2". Refuse to guess blindly."""
    names = {name for row in body for name in row[:2]}
    ends = top[:2]
    if any(map(is_number, top)) or names.intersection(filter(None, ends)):
        return False
    columns = ([row.get(i) for row in body[:100]] for i in range(3))
    if any(column[0] and _mostly_numbers([column]) for column in columns):
        return True
    stems = {re.sub(r"\d", "", name) for name in names}
    if any(re.sub(r"\d", "", end) in stems for end in ends):
        return False  # n1,n2 above n3,n4
    paired = _PAIRED_TITLES.fullmatch(",".join(end[:100] for end in ends).casefold())
    if paired or any(role(cell) not in (None, "index") for cell in top):
        return True
    if min(map(len, ends)) > 2 or not set(map(len, ends)) & set(map(len, names)):
        cause = f"{quote(ends[0])} and {quote(ends[1])} could be a header or a link."
        raise Fault(f"{cause} Make the first row source,target.", top.where)
    return False


def _mostly_numbers(rows: Sequence[list[str]]) -> bool:
    """Allow for a few wrong cells, so that the message can point at them."""
    cells = [cell for row in rows[:100] for cell in row[:100] if cell not in ("", "-")]
    return 3 * sum(map(is_number, cells)) > 2 * len(cells) or not cells


def _is_hollow(rows: list[Row]) -> bool:
    return all(value(row.get(i)) == 0 for i, row in enumerate(rows))


def _counting(count: int, start: int = 0) -> list[str]:
    return [str(start + i) for i in range(count)]
