"""A table in any file: where its header is, which column is which, and what the cells hold."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.wording import gettext_noop
from solver.work import no_progress
from surveyplan.files import size_limits, systems
from surveyplan.files.accounts import LEFT_OUT, ROW_NUMBERS, Account
from surveyplan.files.advice import Choice, Unclear
from surveyplan.files.cells import Blame, clean, is_total, read_ids, read_numbers
from surveyplan.files.columns import fold, synonyms
from surveyplan.files.evidence import is_yes_or_no
from surveyplan.files.grids import Block, Grid
from surveyplan.files.headers import Start, find_header
from surveyplan.files.options import Options
from surveyplan.files.sources import listed
from surveyplan.files.translation import gettext

_WHEN = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d+:\d\d")
#: What R, pandas and readr call a column that had no heading.
_UNNAMED = re.compile(r"|Unnamed: 0(?:\.\d)?|X|\.\.\.1|index|row\.?names")
_MOST_CHOICES = 6


class Table:
    """Columns are numbered from 0, and so are the rows below the header that are not empty."""

    def __init__(
        self, grid: Grid, options: Options, warnings: list[str], start: Start | None = None
    ) -> None:
        self.name, self.title = grid.name, grid.title
        self.options, self.warnings = options, warnings
        self._grid = grid
        found = start or find_header(grid, options.header, warnings)
        self._first_row = found.first_row
        self.has_header = found.headings is not None
        self.comments = [" ".join(words) for _, words in grid.comments]
        width = max(len(found.headings or ()), *(len(cells) for _, cells in found.rows), 1)
        size_limits.check(self.name, width, size_limits.COLUMNS, gettext_noop("columns"))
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
        #: The survey system that wrote it, or "".
        self.system = systems.system_of(self.headings)
        self.is_form_export = self.system in systems.FORMS
        #: The headings without their groups, and "" for what is no question.
        self.questions = [self._question(column) for column in range(width)]
        #: The same, as they are compared with synonyms.
        self.keys = list(map(fold, self.questions))
        #: Each column's question in words, where the file has that too.
        self.labels = _padded(list(found.labels[:width]), width)
        #: By column, what each code of a Stata or SPSS file stands for.
        self.value_labels: dict[int, dict[str, str]] = {}
        #: The columns whose codes only number their labels, so that the labels are the ids.
        self.encoded: set[int] = set()
        #: What each column has been read as.
        self.uses: dict[int, str] = {}
        #: The columns in which R or pandas numbered the rows.
        self.row_names = [column for column in self.filled[:2] if self._numbers_rows(column)]

    def _question(self, column: int) -> str:
        heading = self.headings[column]
        if fold(heading) in ("start", "end") and any(_WHEN.match(r[column]) for r in self.sample):
            return ""
        return systems.question_in(heading, self.system)

    def _numbers_rows(self, column: int) -> bool:
        if not (self.has_header and self.sample and _UNNAMED.fullmatch(self.headings[column])):
            return False
        cells = [row[column] for row in self.sample]
        if self.headings[column] in ("X", "index"):
            counts = (range(first, first + len(cells)) for first in (0, 1))
            return len(self.filled) > 2 and any(cells == list(map(str, c)) for c in counts)
        # pandas starts again after a concat, and R keeps the old numbers of a subset.
        is_placed = column == self.filled[0] or bool(self.headings[column])
        return is_placed and all(cell.removesuffix(".0").isdecimal() for cell in cells)

    def use(self, read_as: str, *columns: int | None) -> None:
        self.uses |= {column: read_as for column in columns if column is not None}

    def unread(self) -> list[int]:
        """The columns with no use so far, other than row numbers and a system's own."""
        return [
            column
            for column in self.filled
            if column not in self.uses
            and column not in self.row_names
            and (self.questions[column] or not self.headings[column])
        ]

    def accounts(self) -> list[Account]:
        uses = dict.fromkeys(self.filled, LEFT_OUT) | dict.fromkeys(self.row_names, ROW_NUMBERS)
        unheaded = gettext("column %(number)s")
        return [
            Account(self.title, self.headings[i] or unheaded % {"number": i + 1}, use)
            for i, use in (uses | self.uses).items()
        ]

    def pointer(self, *columns: int) -> str:
        """How a user would choose these columns: by heading, or else by number."""
        return ",".join(
            heading
            if (heading := self.headings[column])
            and self.headings.count(heading) == 1
            and not re.search(r"[,\n]", heading)
            else str(column + 1)
            for column in columns
        )

    def error(self, number: int, message: str) -> InputError:
        """An error that names a row by the number that the user's editor shows."""
        return InputError(
            gettext("%(file)s, row %(row)s: %(problem)s")
            % {"file": self.name, "row": number, "problem": message}
        )

    def blame(self, column: int, numbers: Sequence[int] | None = None) -> Blame:
        return lambda position, message: InputError(
            gettext("%(file)s, row %(row)s, column “%(column)s”: %(problem)s")
            % {
                "file": self.name,
                "row": (numbers or self.row_numbers)[position],
                "column": self.header[column],
                "problem": message,
            }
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
        raise Unclear(
            gettext("%(file)s has no column “%(wanted)s”. Its columns are: %(columns)s.")
            % {"file": self.name, "wanted": wanted, "columns": listed(self.header)}
        )

    def chosen(self, role: str) -> list[int]:
        """The columns that a user gave for a role of several: q7a,q7b or friend*."""
        wanted = self.options.columns.get(role, "")
        columns: list[int] = []
        for part in [wanted] if wanted in self.header else filter(None, wanted.split(",")):
            pattern = part.strip().lower()
            found = [
                column
                for column, names in enumerate(zip(self.header, self.questions, strict=True))
                if any(fnmatchcase(name.lower(), pattern) for name in names)
            ]
            is_exact = part.strip() in self.header
            columns += found if found and not is_exact else [self.column(part)]
        return list(dict.fromkeys(columns))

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
            if len(matches) > 1 and role in ("source", "target"):
                # Beside `receiver`, a `friend` of yes and no is not a person.
                people = [i for i in matches if not is_yes_or_no(row[i] for row in self.sample)]
                matches = people or matches
            if len(matches) > 1 and role in ("id", "source", "target", "site", "name"):
                raise Unclear(
                    gettext("%(file)s: more than one column could be the %(role)s.")
                    % {"file": self.name, "role": role},
                    *(
                        Choice(
                            gettext("Take “%(heading)s”, column %(number)s")
                            % {"heading": self.header[i], "number": i + 1},
                            columns={role: self.pointer(i)},
                        )
                        for i in matches[:_MOST_CHOICES]
                    ),
                )
            if matches:
                return matches[0]
        return None

    def blocks(self) -> Iterator[Block]:
        """The rows as read, a run at a time. Empty rows are among them."""
        count = 0
        for block in self._grid.blocks(self._first_row, len(self.header)):
            count += len(block.numbers)
            size_limits.check(self.name, count, size_limits.TIES, gettext_noop("rows"))
            if self.options.progress is not no_progress:
                self.options.progress(min(1, count / (self._grid.height + 1)), "Reading the file")
            yield block
        skipped = [number for number, _ in self._grid.comments if number >= self._first_row]
        note = gettext("%(file)s: rows skipped as comments: %(rows)s.") % {
            "file": self.name,
            "rows": listed(skipped, 5),
        }
        if skipped and note not in self.warnings:
            self.warnings.append(note)

    @cached_property
    def _whole(self) -> Block:
        numbers: list[int] = []
        columns: list[list[str]] = [[] for _ in self.header]
        for block in self.blocks():
            keep = [bool(clean("".join(row))) for row in zip(*block.columns, strict=True)]
            numbers += compress(block.numbers, keep)
            size_limits.check(self.name, len(numbers), size_limits.PEOPLE, gettext_noop("rows"))
            for column, cells in zip(columns, block.columns, strict=True):
                column += compress(cells, keep)
        last = [text for column in columns if column and (text := clean(column[-1]))]
        if len(numbers) > 1 and is_total(last[0]) and not self.options.keep_ids:
            self.warnings.append(
                gettext("%(file)s, row %(row)s: left out, as a total.")
                % {"file": self.name, "row": numbers.pop()}
            )
            columns = [column[:-1] for column in columns]
        if self.system == systems.TRELLIS:
            columns = [["" if cell == "NA" else cell for cell in column] for column in columns]
        return Block(numbers, columns)

    def leave_out(self, rows: Sequence[bool], reason: str) -> None:
        """Go on as if the marked rows were not there."""
        if not any(rows):
            return
        numbers = listed(compress(self.row_numbers, rows))
        self.warnings.append(
            gettext("%(file)s: rows left out as %(reason)s: %(numbers)s.")
            % {"file": self.name, "reason": gettext(reason), "numbers": numbers}
        )
        keep = [not out for out in rows]
        columns = [list(compress(column, keep)) for column in self._whole.columns]
        self._whole = Block(list(compress(self.row_numbers, keep)), columns)

    def replace(self, numbers: Sequence[int], columns: Sequence[Sequence[str]]) -> None:
        """Go on with these rows in place of the file's own."""
        self._whole = Block(numbers, columns)

    @property
    def row_numbers(self) -> Sequence[int]:
        return self._whole.numbers

    def cells(self, column: int, most: int | None = None) -> list[str]:
        """A column, or its first cells, with codes rather than their labels."""
        return list(map(clean, self._whole.columns[column][:most]))

    def texts(self, column: int) -> list[str]:
        """A column in words: where a code has a label, the label."""
        return self.labelled(column, self.cells(column))

    def labelled(self, column: int, cells: Sequence[str]) -> list[str]:
        labels = self.value_labels.get(column)
        return [labels.get(cell, cell) for cell in cells] if labels else list(cells)

    def ids(self, column: int, *, required: bool = True) -> list[str]:
        blame = self.blame(column)
        cells = self.texts(column) if column in self.encoded else self._whole.columns[column]
        ids = read_ids(cells, blame, keep=self.options.keep_ids)
        if required and "" in ids:
            raise blame(ids.index(""), gettext("the cell is empty. Fill it in, or remove the row."))
        return ids

    def numbers(self, column: int, *, blank: float | None = None) -> NDArray[np.float64]:
        return read_numbers(self._whole.columns[column], self.blame(column), blank)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def accounts_of(tables: Iterable[Table]) -> list[Account]:
    return list(dict.fromkeys(account for table in tables for account in table.accounts()))


def repeated(values: Sequence[str]) -> tuple[int, int] | None:
    """The positions of the first value that occurs twice."""
    if len(set(values)) == len(values):
        return None
    counts, first = Counter(values), dict[str, int]()
    for position, value in enumerate(values):
        if counts[value] > 1 and first.setdefault(value, position) != position:
            return first[value], position
    return None
