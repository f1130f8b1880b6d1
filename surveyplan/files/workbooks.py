"""The sheets of an xlsx, xls or ods workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.cells import as_text
from surveyplan.files.grids import Block, Row, blocks_of
from surveyplan.files.sources import File
from surveyplan.files.translation import gettext, grouped

# The addresses of cells that hold something: an empty one closes its own tag.
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,8})\d+"[^>]*+(?<!/)>')
_FAR_ROW = re.compile(rb' r="[A-Z]+(\d{4,12})"[^>]*+(?<!/)>')
_IMPOSSIBLE_ROW = re.compile(rb' r="[A-Z](\d{7,12})"[^>]*+(?<!/)>')


def sheets_of(file: File) -> list["SheetGrid"]:
    try:
        _refuse_far_corners(file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
    except InputError:
        raise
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


def _refuse_far_corners(file: File) -> None:
    """calamine holds a sheet as a full rectangle, and ends the process if that does not fit.

    One stray cell far from the rest is enough. An xls sheet is too small for this, and calamine
    checks ods itself.
    """
    if not zipfile.is_zipfile(stream := io.BytesIO(file.data)):
        return
    with zipfile.ZipFile(stream) as archive:
        for part in archive.namelist():
            if not (part.startswith("xl/worksheets/") and part.endswith(".xml")):
                continue
            xml = archive.read(part)
            letters = {found[1] for found in _FAR_COLUMN.finditer(xml)}
            width = max(map(_column_number, letters), default=26)
            far_rows = _FAR_ROW.finditer(xml) if letters else _IMPOSSIBLE_ROW.finditer(xml)
            height = max((int(found[1]) for found in far_rows), default=0)
            if width * height > size_limits.SHEET_CELLS:
                raise InputError(
                    gettext(
                        "%(file)s has a sheet of more than %(sheet_cells)s cells, which is "
                        "the limit: it reaches row %(height)s and column %(width)s. Delete "
                        "any stray cells beyond the table, or save it as CSV."
                    )
                    % {
                        "file": file.name,
                        "sheet_cells": grouped(size_limits.SHEET_CELLS),
                        "height": grouped(height),
                        "width": grouped(width),
                    }
                )


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - ord("@"), letters, 0)


def _unreadable(name: str) -> InputError:
    return InputError(
        gettext(
            "%(file)s cannot be opened as a workbook: it is damaged, has a password or is too "
            "large. Save it again without a password, or as CSV."
        )
        % {"file": name}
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
        size_limits.check(
            self.name, sheet.height * sheet.width, size_limits.SHEET_CELLS, gettext_noop("cells")
        )
        return sheet

    def _rows(self) -> Iterator[Row]:
        if self._sheet.start is None:
            return
        for number, values in enumerate(self._sheet.iter_rows(), 1):
            yield number, list(map(as_text, values))

    def head(self, count: int) -> list[Row]:
        return list(islice((row for row in self._rows() if any(map(str.strip, row[1]))), count))

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        return blocks_of(self.name, islice(self._rows(), first_row - 1, None), width)

    @property
    def height(self) -> int:
        return self._sheet.total_height

    def quotes_row(self, number: int) -> bool:
        return False
