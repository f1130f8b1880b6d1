"""Numbers the distinct ids of a file, a block at a time.

A dict does this in one line, but past a few hundred thousand ids each look-up waits for memory,
and ten times the ties took eighteen times as long. A hash table in arrays makes a block's
look-ups together, and numba would cost more to load than it saved.
"""

import numpy as np
from numpy.typing import NDArray

from surveyplan.files.spans import Places, Spans

Words = NDArray[np.uint64]
_FREE = -1
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Numbering:
    def __init__(self) -> None:
        self._count = 0
        #: Column i holds the text that has number i.
        self._words: Words = np.zeros((1, 0), np.uint64)
        self._slots = np.zeros(0, np.int32)

    def __len__(self) -> int:
        return self._count

    def add(self, cells: Spans) -> tuple[NDArray[np.int32], Places]:
        """Each cell's number, and for each number that is new, the first cell to have it."""
        words = cells.words()
        self._make_room(*words.shape)
        words = np.pad(words, ((0, len(self._words) - len(words)), (0, 0)))
        numbers = np.empty(len(cells), np.int32)
        waiting, slots, firsts = np.arange(len(cells)), self._home(words), []
        while waiting.size:
            found = self._slots[slots]
            if (free := np.flatnonzero(found == _FREE)).size:
                taken, first = np.unique(slots[free], return_index=True)
                firsts.append(waiting[free[first]])
                new = np.arange(self._count, self._count + len(taken))
                self._slots[taken], self._words[:, new] = new, words[:, free[first]]
                self._count += len(taken)
                found[free] = self._slots[slots[free]]
            numbers[waiting] = found
            other = np.flatnonzero((self._words.take(found, axis=1) != words).any(axis=0))
            waiting, slots, words = waiting[other], self._next(slots[other]), words[:, other]
        return numbers, np.concatenate([*firsts, waiting])

    def texts(self, numbers: Places) -> list[str]:
        packed = np.ascontiguousarray(self._words[:, numbers].T, "<u8")
        return list(map(bytes.decode, packed.view(f"S{8 * len(self._words)}").ravel().tolist()))

    def _home(self, words: Words) -> Places:
        mixed = np.zeros(words.shape[1], np.uint64)
        # From the last word, so that more words of padding leave the hash as it was.
        for word in words[::-1]:
            mixed = (mixed ^ word) * _MIX
            mixed ^= mixed >> np.uint64(32)
        return ((mixed * _MIX) >> np.uint64(65 - len(self._slots).bit_length())).astype(np.intp)

    def _next(self, slots: Places) -> Places:
        return (slots + 1) & (len(self._slots) - 1)

    def _make_room(self, words: int, cells: int) -> None:
        if words > len(self._words):
            self._words = np.pad(self._words, ((0, words - len(self._words)), (0, 0)))
        room = self._words.shape[1]
        if self._count + cells < room:
            return
        size = 1 << (self._count + cells).bit_length()
        self._words = np.pad(self._words, ((0, 0), (0, size - room)))
        self._slots = np.full(4 * size, _FREE, np.int32)
        waiting, slots = np.arange(self._count), self._home(self._words[:, : self._count])
        while waiting.size:
            free = self._slots[slots] == _FREE
            self._slots[slots[free]] = waiting[free]
            lost = self._slots[slots] != waiting
            waiting, slots = waiting[lost], self._next(slots[lost])
