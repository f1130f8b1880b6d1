"""The sheets of an xlsx, xls or ods workbook."""

import datetime
import io
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.errors import InputError
from surveyplan.files import limits
from surveyplan.files.cells import DATE_MARK
from surveyplan.files.grids import Block, Row, blocks_of
from surveyplan.files.sources import File


def sheets_of(file: File) -> list["SheetGrid"]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
    except Exception:
        raise _unreadable(file.name) from None
    titles = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    return [
        SheetGrid(f"{file.name}, sheet “{title}”" if titles[1:] else file.name, title, workbook)
        for title in titles
    ]


def _unreadable(name: str) -> InputError:
    return InputError(
        f"{name} cannot be opened as a workbook: it is damaged or has a password. "
        "Save it again without one, or as CSV."
    )


class SheetGrid:
    def __init__(self, name: str, title: str, workbook: CalamineWorkbook) -> None:
        self.name = name
        self.title = title
        self.comments: list[Row] = []
        self._workbook = workbook

    @cached_property
    def _sheet(self) -> CalamineSheet:
        try:
            sheet = self._workbook.get_sheet_by_name(self.title)
        except Exception:
            raise _unreadable(self.name) from None
        limits.check(self.name, sheet.height * sheet.width, limits.SHEET_CELLS, "cells")
        return sheet

    def _rows(self) -> Iterator[Row]:
        if self._sheet.start is None:
            return
        for number, values in enumerate(self._sheet.iter_rows(), 1):
            yield number, [value if type(value) is str else _text(value) for value in values]

    def head(self, count: int) -> list[Row]:
        return list(islice((row for row in self._rows() if any(map(str.strip, row[1]))), count))

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        return blocks_of(self.name, islice(self._rows(), first_row - 1, None), width)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # A spreadsheet keeps 15 digits. Past them the digits are lost, and the text must show it.
        if abs(value) >= 1e15:
            return f"{value:.5E}"
        return str(int(value)) if value == int(value) else repr(value)
    if isinstance(value, datetime.date | datetime.time):
        return DATE_MARK + value.isoformat()
    return DATE_MARK + str(value)
