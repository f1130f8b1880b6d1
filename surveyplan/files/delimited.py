"""Rows of delimited text. Plain stretches are split in bulk; the rest goes through `csv`."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.cells import unguard
from surveyplan.files.columns import headings_in
from surveyplan.files.grids import Block, Row, blocks_of
from surveyplan.files.spans import Spans, split_lines
from surveyplan.files.translation import gettext

SPACES = " "
_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_STRETCH = 1 << 18
_EXCEL_HINT = re.compile(rb'"?sep=([,;|\t])"?[,;\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)', re.ASCII)
#: What may begin a comment, or guard a formula.
_SPECIAL = re.compile(rb"\s[#%{`]|'[=+\-@\t\xef]")
_LOOKS_LIKE_COMMENT = re.compile(r"[#%]+(?:\s|$)")


class DelimitedGrid:
    def __init__(self, name: str, data: bytes, delimiter: str | None, spaces: bool) -> None:
        """`spaces`: a file with no other delimiter has columns, rather than one long cell a row."""
        self.name = self.title = name
        self.comments: list[Row] = []
        self._data = data
        hint = _EXCEL_HINT.match(data)
        self._skip = 1 if hint else 0
        delimiter = _NAMES.get(delimiter or "", delimiter) or (hint and hint[1].decode())
        if delimiter and (len(delimiter) != 1 or delimiter in '"\n\r'):
            raise InputError(
                gettext("“%(delimiter)s” is not a delimiter. Give one character, or “tab”.")
                % {"delimiter": delimiter}
            )
        self.delimiter = delimiter or self._find_delimiter(spaces)

    def _find_delimiter(self, spaces: bool) -> str:
        head = self._data[:_STRETCH].decode(errors="ignore").split("\n", 300)[:300]
        lines = [line for line in head if line.strip() and not _LOOKS_LIKE_COMMENT.match(line)]

        def evidence(delimiter: str) -> tuple[float, int]:
            try:
                rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                return 0, 0
            split = [row for row in rows if len(row) > 1]
            if not split or (len(split) * 2 < len(rows) and not any(map(headings_in, split[:1]))):
                return 0, 0
            headed = max(map(headings_in, split[:5]))
            return min(headed, 2) + len(split) / len(rows), max(Counter(map(len, split)).values())

        # A comma comes last among equals, since it may be a decimal comma.
        scores = {delimiter: evidence(delimiter) for delimiter in "\t;,|"}
        best = max(scores, key=scores.__getitem__)
        # "1 2 0,5" has a comma in every row, and so has networkx's "1 2 {'a': 1, 'b': 2}".
        spaced = spaces and all(re.match(r"\s*\w+ +\w+ +(\d+,\d+\s*$|\{)", x) for x in lines[1:])
        uneven = spaces and best == "\t" and any(re.fullmatch(r"\w+ +\d+", x) for x in lines[1:])
        if scores[best][0] and not (spaced and len(lines) > 1) and not uneven:
            return best
        first = lines[0] if lines else ""
        headed = headings_in(first.split()) == len(first.split()) > 1 and not headings_in([first])
        # R's write.table puts spaces between cells, and quotes round every heading.
        words = [_WORD.findall(line) for line in lines[:20]]
        is_even = len(set(map(len, words[1:]))) == 1 and len(words[0]) == len(words[1]) > 1
        is_listed = is_even and first.lower().startswith("id ") and not headings_in([first])
        headed = headed or is_listed or bool(re.fullmatch(r'(?:"[^"]*" +)+"[^"]*" *', first))
        # With one column there is nothing to split at, and a tab is the least likely to turn up.
        return SPACES if spaces or headed else "\t"

    def head(self, count: int) -> list[Row]:
        self.comments = []
        rows = self._rows(self._offset(self._skip), self._skip + 1)
        return list(islice((row for row in rows if any(map(str.strip, row[1]))), count))

    @cached_property
    def height(self) -> int:
        return self._data.count(b"\n") + 1

    def quotes_row(self, number: int) -> bool:
        return self._data.startswith(b'"', self._offset(number - 1))

    def split(self, line: str) -> list[str]:
        if self.delimiter == SPACES:
            return [quoted or bare for quoted, bare in _WORD.findall(line)]
        return line.rstrip("\n").split(self.delimiter)

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        self.comments = [comment for comment in self.comments if comment[0] < first_row]
        data, start, number = self._data, self._offset(first_row - 1), first_row
        while start < len(data):
            end = data.find(b"\n", start + _STRETCH) + 1 or len(data)
            size_limits.check(
                self.name,
                end - start,
                4 * size_limits.LINE_CHARACTERS,
                gettext_noop("bytes in one row"),
            )
            stretch = data[start:end]
            columns = self._split_in_bulk(stretch, width)
            if columns:
                yield Block(range(number, number + len(columns[0])), columns)
            elif b'"' in stretch and self.delimiter != SPACES:
                # A quoted cell may run over the end of the stretch, so there is no way back.
                yield from blocks_of(self.name, self._rows(start, number), width)
                return
            else:
                yield from blocks_of(self.name, self._rows(start, number, end), width)
            start, number = end, number + stretch.count(b"\n")

    def _split_in_bulk(self, stretch: bytes, width: int) -> list[Spans] | None:
        """The columns, if every line has `width` cells and nothing calls for a closer look."""
        has_signs = any(sign in stretch for sign in b"#%{'`")
        if (has_signs and _SPECIAL.search(b"\n" + stretch)) or not self.delimiter.isascii():
            return None
        return split_lines(stretch.removesuffix(b"\n") + b"\n", self.delimiter, width)

    def _offset(self, lines: int) -> int:
        offset = 0
        for _ in range(lines):
            offset = self._data.find(b"\n", offset) + 1 or len(self._data)
        return offset

    def _is_comment(self, line: str) -> bool:
        """`#12,#13` is a tie between two people; `# people` and `#people` are comments."""
        if line.startswith("```"):
            return True
        if self.delimiter == SPACES:
            return line.lstrip()[:1] in ("#", "%")
        if line[0] not in "#%" or line.startswith(("#N/A", "#REF!")) or line[1:2] == self.delimiter:
            return False
        has_columns = self.delimiter.encode() in self._data[:_STRETCH]
        return bool(_LOOKS_LIKE_COMMENT.match(line)) or (has_columns and self.delimiter not in line)

    def _rows(self, start: int, first: int, end: int | None = None) -> Iterator[Row]:
        stream = io.BytesIO(self._data)
        stream.seek(start)
        # The line on which the row being read began, or 0 between rows.
        began, most = 0, size_limits.LINE_CHARACTERS

        def lines() -> Iterator[str]:
            nonlocal began
            for number, raw in enumerate(stream if end is None else _until(stream, end), first):
                size_limits.check(self.name, len(raw), most, gettext_noop("bytes in one row"))
                line = raw.decode()
                if not began:
                    if line[0] in "#%` \t" and self._is_comment(line):
                        self.comments.append((number, self.split(line.strip().lstrip("#% "))))
                        continue
                    began = number
                yield line
            if began:
                raise csv.Error

        if self.delimiter == SPACES:
            for line in lines():
                yield began, self.split(re.split(r"\s[#{]", line, maxsplit=1)[0])
                began = 0
            return
        try:
            for cells in csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True):
                yield began, [unguard(cell) if cell[:1] in "'=" else cell for cell in cells]
                began = 0
        except csv.Error:
            raise InputError(
                gettext(
                    "%(file)s, row %(began)s: a quotation mark opens a cell and nothing "
                    "closes it, or the cell is far too long. Remove the mark, or add its "
                    "pair."
                )
                % {"file": self.name, "began": began}
            ) from None


def _until(stream: io.BytesIO, end: int) -> Iterator[bytes]:
    while stream.tell() < end:
        yield stream.readline()
