"""Read the rows of an Excel workbook through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import quoteattr

from ..faults import Fault, check_size, library_errors, listed, quote
from ..options import choose
from ..unpack import Archive, decode
from ..values import trim
from ..xml_tree import parse_xml
from .cells import FLOAT_DIGITS
from .rows import COMMENT, SAMPLE, Row, Table
from .titles import is_header

_STYLES = (
    '<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    "<numFmts>{formats}</numFmts><fonts><font/></fonts><fills><fill><patternFill/></fill></fills>"
    "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs>{cells}<xf/></cellXfs>"
    '<cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles></styleSheet>'
)


def is_workbook(archive: Archive) -> bool:
    """Say whether a zip archive is an Excel workbook."""
    return "xl/workbook.xml" in archive.names


def read(archive: Archive, sheet: str | None, notes: list[str]) -> Table:
    """Read the sheet asked for, else the first with a known header, else the first with a table."""
    check_size(sum(map(archive.size, archive.names)), "bytes")
    with library_errors("the workbook"):
        book = _Workbook(_bare_copy(archive))
        titles = book.visible if sheet is None else [choose(sheet, book.titles, "sheet")]
        sheets = {title: book.rows(title) for title in titles}
    sheets = {title: rows for title, rows in sheets.items() if rows}
    if not sheets:
        raise Fault("it is empty." if sheet is None else f"the sheet {quote(sheet)} is empty.")

    headed = [title for title, rows in sheets.items() if any(map(is_header, rows[:SAMPLE]))]
    candidates = headed or list(sheets)
    tables = [title for title in candidates if sheets[title][-1].width > 1]
    chosen = (tables or candidates)[0]
    table = Table(sheets[chosen], notes)
    if chosen in book.unsaved:
        notes.append(
            f"a formula has no saved result ({book.unsaved[chosen]}), so it was read as text. To "
            "get the result, open the workbook in a spreadsheet and save it."
        )
    if len(sheets) > 1:
        others = listed(title for title in sheets if title != chosen)
        table.elsewhere = f"For another sheet, pass its name as sheet: {others}."
        notes.append(
            f"of its {len(sheets)} sheets, only {quote(chosen)} was read. {table.elsewhere}"
        )
    return table


def _bare_copy(archive: Archive) -> bytes:
    """Copy a workbook without what openpyxl would warn of: styles, print areas, menus and so on.

    None of it bears on the network, and warnings cannot be silenced safely on a thread.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as bare:
        for name in dict.fromkeys(archive.names):
            part = archive.read(name)
            if name == "docProps/custom.xml":
                continue
            if name == "xl/styles.xml":
                part = _number_formats(part)
            elif name == "xl/workbook.xml":
                part = _cut(part, rb"<(\w+:)?definedNames>", b"definedNames>")
            elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
                part = _end_after_cells(part)
            bare.writestr(name, part)
    return copy.getvalue()


def _cut(part: bytes, opening: bytes, closing: bytes) -> bytes:
    """Drop everything from the first match of a pattern to the end of the last closing tag."""
    start = re.search(opening, part)
    if start is None:
        return part
    return part[: start.start()] + part[part.rindex(closing) + len(closing) :]


def _end_after_cells(part: bytes) -> bytes:
    cells_end = re.search(rb"</(\w+:)?sheetData>|<(\w+:)?sheetData ?/>", part)
    if cells_end is None:
        return part
    return part[: cells_end.end()] + part[part.rindex(b"</") :]


def _number_formats(part: bytes) -> bytes:
    """Keep of the styles only the number formats, which tell dates and 007 from plain numbers."""
    styles = parse_xml(decode(part, notes=[]).lstrip("\ufeff"))
    formats = [
        f"<numFmt numFmtId={quoteattr(item.get('numFmtId', '0'))} "
        f"formatCode={quoteattr(item.get('formatCode', ''))}/>"
        for item in styles.iterfind("numFmts/numFmt")
    ]
    cells = [
        f"<xf numFmtId={quoteattr(item.get('numFmtId', '0'))}/>"
        for item in styles.iterfind("cellXfs/xf")
    ]
    return _STYLES.format(formats="".join(formats), cells="".join(cells)).encode()


class _Workbook:
    """An open workbook, which counts what is read from it against the limits."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._formulas = self._open(results=False)
        self._results: Any = None  # opened at the first formula
        self._cells = 0
        self._letters = 0
        sheets = self._formulas.worksheets
        self.titles = [sheet.title for sheet in sheets]
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        self.unsaved: dict[str, str] = {}  # each sheet's first formula that has no saved result

    def rows(self, title: str) -> list[Row]:
        """Return the rows of a sheet, without comments and empty rows."""
        rows = []
        results = self._result_rows(title)
        for number, cells in _numbered_rows(self._formulas[title]):
            where = f"sheet {quote(title)}, row {number}"
            self._cells += len(cells) or 1
            check_size(self._cells, "cells")
            formulas = [i for i, cell in enumerate(cells) if cell.data_type == "f"]
            if formulas:
                saved = next(row for place, row in results if place == number)
                for i in formulas:
                    if saved[i].value is None and saved[i].data_type != "str":
                        self.unsaved.setdefault(title, where)
                    else:
                        cells[i] = saved[i]
            # A workbook stores a repeated text only once, so its size does not bound this.
            self._letters += sum(len(cell.value) for cell in cells if isinstance(cell.value, str))
            check_size(self._letters, "bytes")
            row = Row(map(_cell_text, cells), where)
            if row.width > 1 or (row.width == 1 and not COMMENT.match(row[0])):
                rows.append(row)
        return rows

    def _open(self, results: bool) -> Any:
        """openpyxl shows either the formulas or their results, which may not have been saved."""
        import openpyxl

        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=results)

    def _result_rows(self, title: str) -> Iterator[tuple[int, list[Any]]]:
        if self._results is None:
            self._results = self._open(results=True)
        yield from _numbered_rows(self._results[title])


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    for number, cells in enumerate(sheet.iter_rows(), 1):
        yield number, list(cells)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type != "n" or value != int(value):
        return trim(str(value))
    if isinstance(value, float) and abs(value) >= 10**FLOAT_DIGITS:
        return f"{value:.16E}"  # its last digits are lost, and a name must not hide that
    # A number that is formatted to look like 007 is that name.
    digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
    return str(int(value)).zfill(digits)
