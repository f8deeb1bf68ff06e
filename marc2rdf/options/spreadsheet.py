"""The rows of a table, however a spreadsheet or an editor saved it."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from marc2rdf.errors import UsageError
from marc2rdf.read import decode_text
from marc2rdf.read.text import SURROGATE, mixed_utf8, wide_encoding

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_DELIMITERS = ",;\t|"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LINE_END = " \xa0\n"
_NOT_WESTERN = re.compile("[\xa1-\xff]{5}")
_WIDEST = 100  # columns of a workbook
_INEXACT = 1e15  # a spreadsheet keeps only the first fifteen digits of a number
_TOO_MANY_CELLS = (
    "a sheet is past the limit of 100 million cells: delete what stands far from the table"
)


class Table(NamedTuple):
    rows: list[list[str]]  # empty ones too, so that each has the number that a spreadsheet shows
    broken: bool = False  # the next row could not be parsed


def readings(path: Path) -> list[Table]:
    """Return each sheet of a workbook, or a text file as split by each possible delimiter."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _sheets(path, data)
    text = _decoded(path, data)
    if "\0" in text:
        raise _not_a_table(path)
    return [_split(text, delimiter) for delimiter in _DELIMITERS]


def _decoded(path: Path, data: bytes) -> str:
    """Refuse a code page other than the Western one: its phrases would silently match nothing."""
    if wide_encoding(data) or not SURROGATE.search(data.decode(errors="surrogateescape")):
        return decode_text(data)
    text = mixed_utf8(data.removeprefix(codecs.BOM_UTF8)) or decode_text(data)
    if _NOT_WESTERN.search(text):
        raise UsageError(f"{path}: this is neither Unicode nor Windows-1252: save it as CSV UTF-8")
    return text


def _split(text: str, delimiter: str) -> Table:
    lines = (f"{line.rstrip(_LINE_END)}\n" for line in io.StringIO(text, newline=None))
    rows = []
    try:
        # Strictly, or a quotation mark left open would swallow the rows below it.
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append([cell.strip() for cell in row])
    except csv.Error:
        return Table(rows, broken=True)
    return Table(rows)


def _sheets(path: Path, data: bytes) -> list[Table]:
    from python_calamine import CalamineError, load_workbook

    try:
        book = load_workbook(io.BytesIO(data))
        tables = [_table(book.get_sheet_by_name(name)) for name in book.sheet_names]
    except CalamineError as error:
        if "limit" in str(error).lower():
            raise UsageError(f"{path}: {_TOO_MANY_CELLS}") from None
        raise _not_a_table(path) from None
    return tables or [Table([])]


def _table(sheet: "CalamineSheet") -> Table:
    if not sheet.start:
        return Table([])
    # The rows begin at the top of the sheet, but at the first column that has a value.
    margin = [""] * min(sheet.start[1], _WIDEST)
    return Table([margin + list(map(_text, row[:_WIDEST])) for row in sheet.iter_rows()])


def _text(value: object) -> str:
    if isinstance(value, int | float) and value >= _INEXACT:
        return f"{value:.2E}"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()


def _not_a_table(path: Path) -> UsageError:
    return UsageError(f"{path}: this cannot be read as a table: save it as CSV, .xlsx or .ods")
