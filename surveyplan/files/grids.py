"""Cells before anything is known of their meaning: the common ground of text and workbooks."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

from solver.errors import InputError
from surveyplan.files.translation import ngettext

#: A row's number as the user's editor shows it, and its cells.
Row = tuple[int, list[str]]


class Block(NamedTuple):
    """A run of rows, held by column, so that a large file is never all Python objects at once."""

    numbers: Sequence[int]
    columns: Sequence[Sequence[str]]


class Grid(Protocol):
    #: The file, with the sheet if it has several: for messages.
    name: str
    #: The sheet, or the file's name within a zip: for choosing.
    title: str
    comments: list[Row]

    @property
    def height(self) -> int:
        """About how many rows there are."""

    def quotes_row(self, number: int) -> bool:
        """Whether the row begins with a quotation mark, as R writes its names."""

    def head(self, count: int) -> list[Row]:
        """The first rows that are not empty."""

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        """Every row from `first_row` on, padded to `width`."""


def blocks_of(name: str, rows: Iterable[Row], width: int) -> Iterator[Block]:
    rows = iter(rows)
    while batch := list(islice(rows, 1 + 40_000 // width)):
        for number, cells in batch:
            if len(cells) == width:
                continue
            if any(map(str.strip, cells[width:])):
                raise too_wide(name, number, width)
            cells[width:] = []
            cells += [""] * (width - len(cells))
        numbers, table = zip(*batch, strict=True)
        yield Block(numbers, list(zip(*table, strict=True)))


def too_wide(name: str, number: int, width: int) -> InputError:
    words = ngettext(
        "%(file)s, row %(row)s: there are more cells than the table's %(count)s column. "
        "Put quotes round a cell that holds the delimiter, or give the extra column a heading.",
        "%(file)s, row %(row)s: there are more cells than the table's %(count)s columns. "
        "Put quotes round a cell that holds the delimiter, or give the extra column a heading.",
        width,
    )
    return InputError(words % {"file": name, "row": number, "count": width})
