"""Many sets of people in two flat arrays."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.compiling import kernel
from solver.threads import in_threads

#: One pass over fewer members than this is over before a second thread has woken.
THREAD_MEMBERS = 200_000


class Sets(NamedTuple):
    """Set i is `members[starts[i]:starts[i + 1]]`, with nobody in it twice."""

    starts: np.ndarray  # int64[sets + 1], from 0
    members: np.ndarray  # int32

    @classmethod
    def of(cls, sets: Iterable[Iterable[int]]) -> "Sets":
        rows = [list(members) for members in sets]
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        return cls(starts, np.array([one for row in rows for one in row], dtype=np.int32))

    @classmethod
    def joined(cls, blocks: list["Sets"], threads: int = 1) -> "Sets":
        """Empties `blocks` as it goes, so that the sets are never in memory twice."""
        if len(blocks) == 1:
            return blocks.pop()
        firsts = [0, *accumulate(block.size for block in blocks)]
        places = [0, *accumulate(len(block.members) for block in blocks)]
        starts, members = np.empty(firsts[-1] + 1, np.int64), np.empty(places[-1], np.int32)
        starts[0] = 0
        waiting = dict(enumerate(blocks))
        blocks.clear()

        def move(at: int) -> None:
            block = waiting.pop(at)
            members[places[at] : places[at + 1]] = block.members
            np.add(block.starts[1:], places[at], out=starts[firsts[at] + 1 : firsts[at + 1] + 1])

        in_threads(move, list(waiting), threads if len(members) > THREAD_MEMBERS else 1)
        return cls(starts, members)

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def part(self, first: int, end: int) -> "Sets":
        starts = self.starts[first : end + 1]
        return Sets(starts - starts[0], self.members[starts[0] : starts[-1]])

    def sums(self, values: np.ndarray) -> np.ndarray:
        """For each set, the total of its members' `values`."""
        totals = np.concatenate(([0], np.cumsum(values[self.members])))
        return np.diff(totals[self.starts])

    def first_hits(self, seeds: ArrayLike, n: int) -> np.ndarray:
        """For each set, the position of the first seed that is in it, or len(seeds) if none is."""
        order = np.asarray(seeds, dtype=np.int64)
        ranks = np.full(n, len(order), dtype=np.int32)
        ranks[order[::-1]] = np.arange(len(order))[::-1]
        return _least_ranks(self.starts, self.members, ranks, len(order))


@kernel
def _least_ranks(
    starts: np.ndarray, members: np.ndarray, ranks: np.ndarray, none: int
) -> np.ndarray:
    least = np.empty(len(starts) - 1, np.int32)
    for index in range(len(least)):
        rank = none
        for place in range(starts[index], starts[index + 1]):
            rank = min(rank, ranks[np.uint32(members[np.uint64(place)])])
        least[index] = rank
    return least
