"""Tables as CSV, xlsx and Stata files in which users' text stays text."""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Self

from solver.errors import InputError
from surveyplan.files.cells import FORMULA
from surveyplan.files.translation import gettext, grouped

Rows = Iterable[Sequence[object]]

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "dta": "application/x-stata-dta",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_XLSX_ROWS, _XLSX_CHARACTERS = 1_048_576, 32_767
_NEGATIVE = re.compile(r"-\d+(?:\.\d+)?")
_NEEDS_QUOTES = re.compile(r'^[#%]|[",;|\t\r\n]')


class Heading(str):
    """A column's name, with the labels that a Stata file keeps beside it."""

    label: str
    #: Each text that a cell may hold, with its label.
    values: Mapping[str, str]

    def __new__(cls, name: str, label: str = "", values: Mapping[str, str] | None = None) -> Self:
        heading = super().__new__(cls, name)
        heading.label, heading.values = label, values or {}
        return heading


def write_table(header: Sequence[str], rows: Rows, kind: str, *, title: str = "Sheet1") -> bytes:
    """A table as "csv", "xlsx" or "dta". Give ids as strings and quantities as numbers."""
    if kind not in CONTENT_TYPES:
        raise InputError(f"A table is written as csv, xlsx or dta, not as “{kind}”.")
    if kind == "dta":
        # pandas takes longer to load than most commands take to run.
        from surveyplan.files.stata import write_stata

        return write_stata(header, [list(map(_text, row)) for row in rows], title)
    return _csv(header, rows) if kind == "csv" else _xlsx(header, rows, title)


def _text(value: object) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.isoformat(timespec="seconds")
    return str(value)


def _csv_cell(value: object) -> str:
    text = _text(value)
    if isinstance(value, str) and FORMULA.match(text) and not _NEGATIVE.fullmatch(text):
        text = "'" + text
    # `csv` quotes only for the comma, but where Excel splits at semicolons, "a;=b" is two cells.
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _csv(header: Sequence[str], rows: Rows) -> bytes:
    # Without the byte-order mark Excel reads UTF-8 as the local code page.
    out = io.StringIO("\ufeff", newline="")
    out.seek(1)
    out.write(",".join(map(_csv_cell, header)) + csv.excel.lineterminator)
    out.writelines(",".join(map(_csv_cell, row)) + csv.excel.lineterminator for row in rows)
    return out.getvalue().encode()


def _xlsx(header: Sequence[str], rows: Rows, title: str) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet(re.sub(r"[^\w -]", "", title)[:31] or None)
        # The Text format keeps 007 as it is when someone edits the cell, too.
        as_text, bold = workbook.add_format({"num_format": "@"}), workbook.add_format({"bold": 1})
        sheet.freeze_panes(1, 0)
        for column, heading in enumerate(header):
            sheet.set_column(column, column, min(40, max(14, len(heading) + 2)))
            sheet.write_string(0, column, heading, bold)
        for number, row in enumerate(rows, 1):
            if number >= _XLSX_ROWS:
                raise InputError(
                    gettext("A sheet holds %(xlsx_rows)s rows, and this has more. Use CSV.")
                    % {"xlsx_rows": grouped(_XLSX_ROWS)}
                )
            for column, value in enumerate(row):
                text = _text(value)
                if len(text) > _XLSX_CHARACTERS:
                    raise InputError(
                        gettext("Row %(row)s has a cell too long for Excel. Use CSV.")
                        % {"row": number + 1}
                    )
                if text and isinstance(value, Real) and not isinstance(value, bool):
                    sheet.write_number(number, column, float(value))
                elif text.startswith("<r>") and text.endswith("</r>"):
                    # XlsxWriter takes such a string for its own markup and would not escape it.
                    sheet.write_rich_string(number, column, text[0], text[1], text[2:], as_text)
                elif text:
                    sheet.write_string(number, column, text, as_text)
    return out.getvalue()
