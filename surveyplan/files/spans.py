"""Cells as places in a run of bytes, so that millions can be handled with no Python object each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.intp]
_QUOTE, _NEWLINE = ord('"'), ord("\n")
#: For 0 to 8 bytes, the mask that keeps them of a little-endian word.
_MASKS = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


@dataclass(frozen=True, eq=False)
class Spans(Sequence[str]):
    """Cell i is `data[starts[i]:ends[i]]`. It reads as a list of strings where one is wanted."""

    data: bytes
    starts: Places
    ends: Places

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        data = "\0".join([*texts, ""]).encode()
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
        return cls(data, np.r_[0, ends + 1][:-1], ends)

    @cached_property
    def _texts(self) -> list[str]:
        places = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        if self.data.isascii() and len(self) * 100 > len(self.data):
            text = self.data.decode()
            return [text[start:end] for start, end in places]
        return [self.data[start:end].decode() for start, end in places]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, position: Any) -> Any:
        return self._texts[position]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def has_padding(self) -> bool:
        """Whether a cell begins or ends with a space."""
        raw, filled = np.frombuffer(self.data, np.uint8), self.ends > self.starts
        return ord(" ") in raw[self.starts[filled]] or ord(" ") in raw[self.ends[filled] - 1]

    def words(self) -> NDArray[np.uint64]:
        """Shape (words, cells): each cell's bytes, eight to a word, padded with zeros."""
        lengths = self.ends - self.starts
        count = max(1, -(-int(lengths.max(initial=0)) // 8))
        padded = self.data + bytes(8 * count)
        at_any_byte = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
        skipped = 8 * np.arange(count)[:, None]
        return at_any_byte[self.starts + skipped] & _MASKS[np.clip(lengths - skipped, 0, 8)]


def side_by_side(left: Sequence[str], right: Sequence[str]) -> Spans:
    """The cells of two columns, row by row."""
    if isinstance(left, Spans) and isinstance(right, Spans):
        starts, ends = np.c_[left.starts, right.starts], np.c_[left.ends, right.ends]
        return Spans(left.data, starts.ravel(), ends.ravel())
    cells = [""] * (2 * len(left))
    cells[0::2], cells[1::2] = left, right
    return Spans.of(cells)


def split_lines(data: bytes, delimiter: str, width: int) -> list[Spans] | None:
    """The columns of whole lines, or None unless each has `width` cells and quoting is simple."""
    raw = np.frombuffer(data, np.uint8)
    is_newline = raw == _NEWLINE
    newlines = np.flatnonzero(is_newline)
    if delimiter == " ":
        inside = np.r_[False, ~(is_newline | (raw == ord(" ")) | (raw == ord("\t")))]
        edges = np.flatnonzero(inside[1:] != inside[:-1])
        starts, ends = edges[0::2], edges[1::2]
    else:
        ends = np.flatnonzero(is_newline | (raw == ord(delimiter)))
        starts = np.r_[0, ends[:-1] + 1]
    if (
        len(ends) != width * len(newlines)
        or (ends[width - 1 :: width] > newlines).any()
        or (starts[width::width] <= newlines[:-1]).any()
    ):
        return None
    if quotes := data.count(b'"'):
        quoted = (raw[starts] == _QUOTE) & (raw[ends - 1] == _QUOTE) & (ends - starts > 1)
        if 2 * np.count_nonzero(quoted) != quotes:
            return None
        starts, ends = starts + quoted, ends - quoted
    return [Spans(data, starts[column::width], ends[column::width]) for column in range(width)]
