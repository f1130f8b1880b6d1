"""An index of sets by person: which of them hold a given person."""

import numpy as np

from solver.compiling import kernel
from solver.sampling.sets import THREAD_MEMBERS
from solver.threads import in_threads, split

_CHUNK = 1024
_u64 = np.uint64


class SetIndex:
    """Each thread takes a stretch of the members, and has its own stretch of every list to fill."""

    def __init__(self, starts: np.ndarray, members: np.ndarray, n: int, threads: int) -> None:
        self._starts, self._members = starts, members
        self._parts = split(0, len(members), min(threads, len(members) // THREAD_MEMBERS))
        self._counts = in_threads(
            lambda part: _count(members[slice(*part)], n), self._parts, len(self._parts)
        )
        #: How many sets hold each person.
        self.counts: np.ndarray = sum(self._counts[1:], self._counts[0])

    def of(self, people: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Starts and set numbers: the sets of `people[i]` lie from start i to start i + 1."""
        sizes = np.column_stack([counts[people] for counts in self._counts])
        firsts = np.zeros(sizes.size + 1, dtype=np.int64)
        np.cumsum(sizes, out=firsts[1:])
        ranks = np.zeros(len(self.counts), dtype=np.uint32)
        ranks[people] = np.arange(1, len(people) + 1)
        numbers, parts = np.empty(firsts[-1], dtype=np.uint32), len(self._parts)

        def fill(part: int) -> None:
            places = firsts[part:-1:parts].copy()
            _fill(self._starts, self._members, *self._parts[part], ranks, places, numbers)

        in_threads(fill, range(parts), parts)
        return firsts[::parts].copy(), numbers


@kernel
def _count(members: np.ndarray, n: int) -> np.ndarray:
    counts = np.zeros(n, np.uint32)
    for at in range(len(members)):
        counts[members[at]] += 1
    return counts


@kernel
def _fill(
    starts: np.ndarray,
    members: np.ndarray,
    first: int,
    end: int,
    ranks: np.ndarray,
    places: np.ndarray,
    numbers: np.ndarray,
) -> None:
    """A loop for each set would mispredict its end every time; these have no branch to miss."""
    begun, kept = np.zeros(_CHUNK, np.uint64), np.empty(_CHUNK, np.uint64)
    coming, current = 0, _u64(0)
    for base in range(first, end, _CHUNK):
        size, count = min(_CHUNK, end - base), 0
        # Numbers left over from earlier chunks are lower, so the running maximum ignores them.
        while coming < len(starts) - 1 and starts[_u64(coming)] < base + size:
            begun[_u64(max(starts[_u64(coming)] - base, 0))] = coming
            coming += 1
        for at in range(size):
            rank = _u64(ranks[members[_u64(base + at)]])
            current = max(current, begun[_u64(at)])
            kept[_u64(count)] = current << _u64(32) | rank
            count += rank != 0
        for at in range(count):
            rank = (kept[_u64(at)] & _u64(0xFFFFFFFF)) - _u64(1)
            numbers[_u64(places[rank])] = kept[_u64(at)] >> _u64(32)
            places[rank] += 1
