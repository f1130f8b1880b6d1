"""Many sets of people in two flat arrays."""

from collections.abc import Iterable, Sequence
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
    def joined(cls, blocks: Sequence["Sets"]) -> "Sets":
        whole = cls(
            np.zeros(sum(block.size for block in blocks) + 1, dtype=np.int64),
            np.empty(sum(len(block.members) for block in blocks), dtype=np.int32),
        )
        whole.fill(0, blocks)
        return whole

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def empty(self) -> int:
        """How many of the sets hold nobody."""
        return int(np.count_nonzero(self.starts[1:] == self.starts[:-1]))

    def fill(self, first: int, blocks: Sequence["Sets"], threads: int = 1) -> None:
        """Write `blocks` into the arrays as sets `first`, `first + 1`, ..."""
        firsts = list(accumulate((block.size for block in blocks), initial=first))
        places = list(accumulate((len(b.members) for b in blocks), initial=self.starts[first]))

        def write(at: int) -> None:
            self.members[places[at] : places[at + 1]] = blocks[at].members
            ends = self.starts[firsts[at] + 1 : firsts[at + 1] + 1]
            np.add(blocks[at].starts[1:], places[at], out=ends)

        large = places[-1] - places[0] > THREAD_MEMBERS
        in_threads(write, range(len(blocks)), threads if large else 1)

    def part(self, first: int, end: int) -> "Sets":
        starts = self.starts[first : end + 1]
        return Sets(starts - starts[0], self.members[starts[0] : starts[-1]])

    def sums(self, values: np.ndarray) -> np.ndarray:
        """For each set, the total of its members' `values`."""
        totals = np.concatenate(([0], np.cumsum(values[self.members])))
        return np.diff(totals[self.starts])

    def first_hits(self, seeds: ArrayLike, n: int) -> np.ndarray:
        """For each set, the position of the first seed that is in it, or len(seeds) if none is."""
        return self.least(ranks_of(seeds, n), np.size(seeds))

    def least(self, ranks: np.ndarray, none: int) -> np.ndarray:
        """For each set, the least of its members' `ranks`, and at most `none`."""
        return _least_ranks(self.starts, self.members, ranks, none)


def ranks_of(seeds: ArrayLike, n: int) -> np.ndarray:
    """Each person's position among the seeds, or len(seeds) for the others."""
    order = np.asarray(seeds, dtype=np.int64)
    ranks = np.full(n, len(order), dtype=np.int32)
    ranks[order[::-1]] = np.arange(len(order))[::-1]
    return ranks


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
