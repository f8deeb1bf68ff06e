"""The worksheet as an Excel workbook, with a drop-down of terms."""

import io
import zipfile
from datetime import datetime

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from marc2rdf.language import Language
from marc2rdf.report.choices import common_choices

_FIXED_DATE = datetime(2000, 1, 1)  # so that the same rows give the same bytes
_SPARE_ROWS = 200  # empty rows at the end that have the drop-down too


def workbook(rows: list[list[str]], language: Language) -> bytes:
    _, choices = language.gettext, common_choices(language)
    book = Workbook()
    book.properties.created = book.properties.modified = _FIXED_DATE
    phrases, terms = book.active, book.create_sheet(_("Terms"))
    phrases.title = _("Phrases")
    _fill(phrases, rows, (80, 34, 10, 10, 30, 48))
    listed = [[one.label if one.property else one.name, one.meaning] for one in choices]
    _fill(terms, [[_("choice"), _("in plain words")], *listed], (60, 110))
    # A warning only, since a map takes more: older licences, and two terms joined by +.
    menu = DataValidation(
        type="list",
        formula1=f"{quote_sheetname(terms.title)}!$A$2:$A${len(choices) + 1}",
        allow_blank=True,
        showErrorMessage=True,
        errorStyle="warning",
        error=_(
            "This is not in the list. Keep it if it is an older licence, or two terms joined by +."
        ),
    )
    menu.add(f"B2:B{len(rows) + _SPARE_ROWS}")
    phrases.add_data_validation(menu)
    return _saved(book)


def _fill(sheet: Worksheet, rows: list[list[str]], widths: tuple[int, ...]) -> None:
    wrapped, bold = Alignment(wrap_text=True, vertical="top"), Font(bold=True)
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(number, column, text or None)
            cell.alignment = wrapped
            if column == 3 and text.isdigit():  # the count, by which one may sort
                cell.value = int(text)
            elif text:  # never a formula, also once it has been edited
                cell.data_type, cell.number_format = "s", "@"
    for cell, width in zip(sheet[1], widths, strict=False):
        cell.font, sheet.column_dimensions[cell.column_letter].width = bold, width
    sheet.freeze_panes = "A2"


def _saved(book: Workbook) -> bytes:
    stamped, plain = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(stamped, "w")).save()
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(plain, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return plain.getvalue()
