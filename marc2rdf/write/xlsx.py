"""An Excel workbook, streamed. Every string is a cell of text, so none is a formula or a number.

openpyxl is not used: it is several times slower, spools each sheet to a temporary file, stamps the
time on the workbook, and cuts a long cell short without a word. XlsxWriter is slower too, and
changes some texts that look like Excel's escapes.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from html import escape
from types import SimpleNamespace
from typing import IO, BinaryIO, TypeAlias, cast

from marc2rdf.write.markup import DECLARATION, element, parent

Row: TypeAlias = Sequence[str | int]

MOST_ROWS = 1_048_576  # of a sheet, with its headings
LONGEST_CELL = 32_767  # in units of UTF-16
MOST_BYTES = 1_900_000_000  # of a sheet; past 2 GB it would need Zip64, which not all can read
_CONTINUED = " [continued in column {}]"
_PIECE = LONGEST_CELL - len(_CONTINUED.format("XFD"))

_FROZEN = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
# What XML forbids or would change is written as _x0007_, and so is the _ of text in that form.
_UNFIT = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")

_SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_OF_PACKAGE = "application/vnd.openxmlformats-package.relationships+xml"
_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
TEXT, HEADING = 1, 2  # places in cellXfs; format 49 keeps a cell text when it is edited
_STYLES = f"""<styleSheet xmlns="{MAIN}">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="3"><xf xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""


class Workbook:
    """Rows that a sheet has no room for go to the next, under the same headings."""

    def __init__(self, archive: zipfile.ZipFile, name: str, widths: Mapping[str, int]) -> None:
        self._archive, self._name, self._widths = archive, name, widths
        self._sheets = self._long_rows = 0
        self._start_sheet()

    def add(self, row: Row) -> None:
        if self._rows == MOST_ROWS or self._bytes > MOST_BYTES:
            self.end_sheet()
            self._start_sheet()
        if any(isinstance(cell, str) and _is_long(cell) for cell in row):
            row = _spread(row)
            self._long_rows += 1
        self._write_row(row, TEXT)

    def notices(self) -> Iterator[str]:
        if self._sheets > 1:
            yield f"One sheet cannot hold all the rows, so the workbook has {self._sheets}."
        if self._long_rows:
            yield (
                "Rows with a text that is too long for a cell, and goes on after the last column: "
                f"{self._long_rows:,}."
            )

    def _start_sheet(self) -> None:
        self._sheets += 1
        self._rows = self._bytes = 0
        self._columns = len(self._widths)
        self._sheet = _entry(self._archive, f"xl/worksheets/sheet{self._sheets}.xml")
        columns = "".join(
            f'<col min="{at}" max="{at}" width="{width}" style="{TEXT}" customWidth="1"/>'
            for at, width in enumerate(self._widths.values(), 1)
        )
        views = f'<sheetViews><sheetView workbookViewId="0">{_FROZEN}</sheetView></sheetViews>'
        self._write(f'{DECLARATION}<worksheet xmlns="{MAIN}">{views}<cols>{columns}</cols>')
        self._write("<sheetData>")
        self._write_row(list(self._widths), HEADING)

    def _write_row(self, row: Row, style: int) -> None:
        self._rows += 1
        self._columns = max(self._columns, len(row))
        cells = [_cell(f"{_column(at)}{self._rows}", one, style) for at, one in enumerate(row)]
        self._write(f'<row r="{self._rows}">{"".join(cells)}</row>')

    def _write(self, text: str) -> None:
        self._bytes += self._sheet.write(text.encode(errors="backslashreplace"))

    def end_sheet(self) -> None:
        with self._sheet:
            last = f"{_column(self._columns - 1)}{self._rows}"
            self._write(f'</sheetData><autoFilter ref="A1:{last}"/></worksheet>')

    def sheet_names(self) -> list[str]:
        return [self._name, *(f"{self._name} {number + 1}" for number in range(1, self._sheets))]


@contextmanager
def workbook(stream: BinaryIO, name: str, widths: Mapping[str, int]) -> Iterator[Workbook]:
    """Open a workbook whose columns have these headings and widths."""
    # Unable to seek, zipfile gives a file the same bytes as a pipe.
    forward = cast(BinaryIO, SimpleNamespace(write=stream.write, flush=stream.flush))
    with zipfile.ZipFile(forward, "w") as archive:
        book = Workbook(archive, name, widths)
        try:
            yield book
        finally:
            book.end_sheet()
        for part, text in _other_parts(book.sheet_names()).items():
            with _entry(archive, part) as file:
                file.write((DECLARATION + text).encode())


def _entry(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    entry = zipfile.ZipInfo(name)  # dated 1980, so that equal runs give equal bytes
    entry.compress_type = zipfile.ZIP_DEFLATED
    return archive.open(entry, "w")


def _cell(place: str, value: str | int, style: int) -> str:
    if isinstance(value, int):
        return f'<c r="{place}"><v>{value}</v></c>'
    if not value:
        return f'<c r="{place}" s="{style}"/>'
    text = escape(value, quote=False)
    if "_x" in text or not text.isprintable():
        text = _UNFIT.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    inner = f'<is><t xml:space="preserve">{text}</t></is>'
    return f'<c r="{place}" s="{style}" t="inlineStr">{inner}</c>'


@cache
def _column(at: int) -> str:
    return (_column(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


def _is_long(text: str) -> bool:
    return 2 * len(text) > LONGEST_CELL and _units(text) > LONGEST_CELL


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _spread(row: Row) -> Row:
    """Move what each cell has no room for to a new one at the end of the row."""
    cells = list(row)
    for at, cell in enumerate(cells):  # which reaches the new cells too
        if isinstance(cell, str) and _is_long(cell):
            end = _PIECE if _units(cell[:_PIECE]) == _PIECE else _PIECE // 2
            cells[at] = cell[:end] + _CONTINUED.format(_column(len(cells)))
            cells.append(cell[end:])
    return cells


def _other_parts(names: list[str]) -> dict[str, str]:
    """Return the styles and the lists of contents by their paths, for sheets of these names."""
    kinds = {f"worksheets/sheet{at + 1}.xml": "worksheet" for at in range(len(names))}
    kinds["styles.xml"] = "styles"
    types = [
        element("Default", "", {"Extension": "rels", "ContentType": _OF_PACKAGE}),
        *(
            f'<Override PartName="/xl/{part}" ContentType="{_MEDIA_TYPE.format(kind)}"/>'
            for part, kind in {"workbook.xml": "sheet.main", **kinds}.items()
        ),
    ]
    sheets = (
        element("sheet", "", {"name": name, "sheetId": str(at), "r:id": f"rId{at}"})
        for at, name in enumerate(names, 1)
    )
    contents = ["<bookViews><workbookView/></bookViews>", parent("sheets", sheets)]
    return {
        "xl/styles.xml": _STYLES,
        "xl/workbook.xml": parent("workbook", contents, {"xmlns": MAIN, "xmlns:r": _RELATIONS}),
        "xl/_rels/workbook.xml.rels": _relationships(kinds),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "[Content_Types].xml": parent(
            "Types", types, {"xmlns": f"{_SCHEMAS}/package/2006/content-types"}
        ),
    }


def _relationships(kinds: Mapping[str, str]) -> str:
    each = (
        f'<Relationship Id="rId{at}" Type="{_RELATIONS}/{kind}" Target="{part}"/>'
        for at, (part, kind) in enumerate(kinds.items(), 1)
    )
    return parent("Relationships", each, {"xmlns": f"{_SCHEMAS}/package/2006/relationships"})
