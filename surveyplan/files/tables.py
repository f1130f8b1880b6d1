"""A table in any file: where its header is, which column is which, and what the cells hold."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from surveyplan.files import size_limits
from surveyplan.files.cells import Blame, clean, is_total, read_ids, read_numbers
from surveyplan.files.columns import fold, synonyms
from surveyplan.files.delimited import DelimitedGrid
from surveyplan.files.encodings import to_utf8
from surveyplan.files.grids import Block, Grid
from surveyplan.files.headers import find_header
from surveyplan.files.options import Options
from surveyplan.files.sources import File, Source, listed, pick, unpack

_FORM_SIGNS = {
    "SubmissionDate",
    "meta-instanceID",
    "PARENT_KEY",
    "_uuid",
    "_index",
    "_parent_index",
}


class UnclearColumn(InputError):
    """The user has to say which column is meant."""


class Table:
    """Columns are numbered from 0, and so are the rows below the header that are not empty."""

    def __init__(self, grid: Grid, options: Options, warnings: list[str]) -> None:
        self.name, self.title = grid.name, grid.title
        self.options, self.warnings = options, warnings
        self._grid = grid
        found = find_header(grid, options.header, warnings)
        self._first_row = found.first_row
        self.has_header = found.headings is not None
        self.comments = [" ".join(words) for _, words in grid.comments]
        width = max(len(found.headings or ()), *(len(cells) for _, cells in found.rows), 1)
        size_limits.check(self.name, width, size_limits.COLUMNS, "columns")
        #: The headings as written, with "" where there is none.
        self.headings = _padded(found.headings or [], width)
        self.header = [text or f"column {i + 1}" for i, text in enumerate(self.headings)]
        #: The first rows, for a preview and for telling one layout from another.
        self.sample = [_padded(cells, width) for _, cells in found.rows]
        #: The columns that are not empty, going by the header and the first rows.
        self.filled = [
            i for i in range(width) if self.headings[i] or any(row[i] for row in self.sample)
        ]
        self.has_more = found.has_more
        #: Whether ODK Central or Kobo wrote it.
        self.is_form_export = any(map(self.has, _FORM_SIGNS))
        #: The headings as they are compared with synonyms.
        self.keys = [_question(h) if self.is_form_export else fold(h) for h in self.headings]

    def error(self, number: int, message: str) -> InputError:
        """An error that names a row by the number that the user's editor shows."""
        return InputError(f"{self.name}, row {number}: {message}")

    def blame(self, column: int, numbers: Sequence[int] | None = None) -> Blame:
        return lambda position, message: InputError(
            f"{self.name}, row {(numbers or self.row_numbers)[position]}, "
            f"column “{self.header[column]}”: {message}"
        )

    def has(self, heading: str) -> bool:
        """Whether a program's own heading is there: underscores count, and case does not."""
        return heading.lower() in map(str.lower, self.headings)

    def find(self, *headings: str) -> int | None:
        """The column with the first of these headings that the table has, in any spelling."""
        for wanted in headings:
            for found in (self.headings, self._folded, self.keys):
                text = wanted if found is self.headings else fold(wanted)
                if text and text in found:
                    return found.index(text)
        return None

    @cached_property
    def _folded(self) -> list[str]:
        return list(map(fold, self.headings))

    def column(self, wanted: str) -> int:
        """The column that a user named, by its heading or its number from 1."""
        wanted = clean(wanted)
        if wanted in self.header:
            return self.header.index(wanted)
        if (found := self.find(wanted)) is not None:
            return found
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.header):
            return int(wanted) - 1
        raise UnclearColumn(
            f"{self.name} has no column “{wanted}”. Its columns are: {listed(self.header)}."
        )

    def role(self, role: str, taken: Sequence[int | None] = ()) -> int | None:
        """The column for a role in `columns.ROLES`: the user's choice, or one of its synonyms."""
        chosen = self.options.columns
        if role in chosen:
            return self.column(chosen[role]) if chosen[role] else None
        return self.known_as(role, [*taken, *map(self.find, chosen.values())])

    def known_as(self, role: str, taken: Sequence[int | None] = ()) -> int | None:
        """The column whose heading is a synonym of `role`, whatever the user chose."""
        for group in synonyms(role):
            matches = [i for i, key in enumerate(self.keys) if key in group and i not in taken]
            if len(matches) > 1 and role in ("id", "source", "target", "site", "name"):
                raise UnclearColumn(
                    f"{self.name}: more than one column could be the {role}: "
                    f"{listed(f'{self.header[i]} (column {i + 1})' for i in matches)}. "
                    f"Choose one (--column {role}=HEADING)."
                )
            if matches:
                return matches[0]
        return None

    def blocks(self) -> Iterator[Block]:
        """The rows as read, a run at a time. Empty rows are among them."""
        count = 0
        for block in self._grid.blocks(self._first_row, len(self.header)):
            count += len(block.numbers)
            size_limits.check(self.name, count, size_limits.TIES, "rows")
            yield block
        skipped = [number for number, _ in self._grid.comments if number >= self._first_row]
        note = f"{self.name}: rows skipped as comments: {listed(skipped, 5)}."
        if skipped and note not in self.warnings:
            self.warnings.append(note)

    @cached_property
    def _whole(self) -> Block:
        numbers: list[int] = []
        columns: list[list[str]] = [[] for _ in self.header]
        for block in self.blocks():
            keep = [bool(clean("".join(row))) for row in zip(*block.columns, strict=True)]
            numbers += compress(block.numbers, keep)
            size_limits.check(self.name, len(numbers), size_limits.PEOPLE, "rows")
            for column, cells in zip(columns, block.columns, strict=True):
                column += compress(cells, keep)
        last = [text for column in columns if column and (text := clean(column[-1]))]
        if len(numbers) > 1 and is_total(last[0]) and not self.options.keep_ids:
            self.warnings.append(f"{self.name}, row {numbers.pop()}: left out, as a total.")
            columns = [column[:-1] for column in columns]
        return Block(numbers, columns)

    @property
    def row_numbers(self) -> Sequence[int]:
        return self._whole.numbers

    def texts(self, column: int) -> list[str]:
        return list(map(clean, self._whole.columns[column]))

    def ids(self, column: int, *, required: bool = True) -> list[str]:
        blame = self.blame(column)
        ids = read_ids(self._whole.columns[column], blame, keep=self.options.keep_ids)
        if required and "" in ids:
            raise blame(ids.index(""), "the cell is empty. Fill it in, or remove the row.")
        return ids

    def numbers(self, column: int, *, blank: float | None = None) -> NDArray[np.float64]:
        return read_numbers(self._whole.columns[column], self.blame(column), blank)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _question(heading: str) -> str:
    """A form's question without the groups round it, or "" for one of the system's own columns."""
    if heading.startswith(("_", "meta-", "meta/")) or heading in ("KEY", "PARENT_KEY"):
        return ""
    return fold(re.split(r"[-/.]", heading)[-1])


def tables_in(files: list[File], options: Options, *, spaces: bool = False) -> list[Table]:
    """Every table that is not empty, or only the one that the user chose."""
    grids: list[tuple[Grid, list[str]]] = []
    for file in files:
        if file.is_workbook:
            from surveyplan.files.workbooks import sheets_of

            grids += [(sheet, []) for sheet in sheets_of(file)]
        else:
            warnings: list[str] = []
            data = to_utf8(file, options.encoding, warnings)
            if re.match(rb'\s*(?:<[?!a-zA-Z][^>]*>|[\[{]\s*[{"\[])', data[:2000]):
                raise InputError(
                    f"{file.name} holds a web page, XML or JSON, not a table. "
                    "Save it as CSV or as an Excel workbook."
                )
            grids.append((DelimitedGrid(file.name, data, options.delimiter, spaces), warnings))
    if options.sheet:
        chosen = pick([grid for grid, _ in grids], options.sheet)
        grids = [(grid, warnings) for grid, warnings in grids if grid is chosen]
    tables = [Table(grid, options, warnings) for grid, warnings in grids if grid.head(1)]
    if not tables:
        raise InputError(f"{grids[0][0].name if grids else files[0].name} is empty.")
    return tables


def one_of(candidates: list[Table], tables: list[Table], what: str) -> Table:
    """The only table that fits. Where several do, the user chooses."""
    candidates = candidates or tables
    if len(candidates) > 1:
        raise InputError(
            f"More than one sheet or file could be {what}: "
            f"{listed(table.title for table in candidates)}. Choose one (--sheet)."
        )
    table = candidates[0]
    if others := [other.title for other in tables if other is not table]:
        table.warnings.append(f"Read “{table.title}”, and left out: {listed(others)}.")
    return table


def read_table(source: Source, **options: Any) -> Table:
    """The one table in a CSV, TSV, xlsx, xls or ods file, packed or not."""
    tables = tables_in(unpack(source), Options(**options))
    return one_of([table for table in tables if table.has_header], tables, "the table")


def repeated(values: Sequence[str]) -> tuple[int, int] | None:
    """The positions of the first value that occurs twice."""
    if len(set(values)) == len(values):
        return None
    counts, first = Counter(values), dict[str, int]()
    for position, value in enumerate(values):
        if counts[value] > 1 and first.setdefault(value, position) != position:
            return first[value], position
    return None
