"""Read the rows of an Excel workbook."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from .listing import Fault, check_size, quote, trim
from .rows import COMMENT, Row, is_header


def from_workbook(data: bytes, notes: list[str]) -> list[Row]:
    """Read the visible sheet that has a known header, or else the first that holds a table."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's remarks on styles and extensions
            sheets = _read_sheets(data, notes)
    except Fault:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part provokes
        raise Fault(f"the workbook is damaged ({quote(error)}). Save it again.") from None
    if not sheets:
        raise Fault("it is empty.")
    headed = [title for title, rows in sheets.items() if any(map(is_header, rows[:100]))]
    title = max(headed or sheets, key=lambda title: sheets[title][-1].width > 1)
    if len(sheets) > 1:
        notes.append(f"of its {len(sheets)} sheets, only {quote(title)} was read.")
    return sheets[title]


def _read_sheets(data: bytes, notes: list[str]) -> dict[str, list[Row]]:
    sheets: dict[str, list[Row]] = {}
    results = None
    unsaved = []
    size = 0
    for title, number, cells in _workbook_rows(data, data_only=False):
        where = f"sheet {quote(title)}, row {number}"
        if formulas := [i for i, cell in enumerate(cells) if cell.data_type == "f"]:
            # One pass shows the formulas and another their results, which may not have been saved.
            results = results or _workbook_rows(data, data_only=True)
            saved = next(row for *place, row in results if place == [title, number])
            for i in formulas:
                if saved[i].value is None and saved[i].data_type != "str":
                    unsaved.append(where)
                else:
                    cells[i] = saved[i]
        size += sum(len(cell.value) for cell in cells if isinstance(cell.value, str))
        check_size(size, "bytes")  # a workbook stores a repeated text only once
        row = Row(map(_cell_text, cells), where)
        if row.width > 1 or (row.width and not COMMENT.match(row[0])):
            sheets.setdefault(title, []).append(row)
    if unsaved:
        notes.append(
            f"a formula has no saved result ({unsaved[0]}), so it was read as text. To get the "
            "result, open the workbook in a spreadsheet and save it."
        )
    return sheets


def _workbook_rows(data: bytes, data_only: bool) -> Iterator[tuple[str, int, list[Any]]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
    count = 0
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the stated size is often wrong
            for number, cells in enumerate(sheet.iter_rows(), 1):
                count += len(cells) or 1
                check_size(count, "cells")
                yield sheet.title, number, list(cells)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "n" and value is not None and value == int(value):
        # A number that is formatted to look like 007 is that name.
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
        return str(int(value)).zfill(digits)
    return "" if value is None else trim(str(value))
