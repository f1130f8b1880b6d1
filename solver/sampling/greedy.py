"""The one greedy: maximum coverage of any sets, with a bound on the best possible.

Listing every person's sets would take longer than drawing them did. Only the contenders, those
with the largest gains, are listed; when none of them leads any more, the next lot is.
"""

from dataclasses import dataclass
from math import e

import numpy as np

from solver.compiling import inner, kernel
from solver.constraints import Rules
from solver.sampling.sets import Sets

_NONE = np.empty(0)
# The bound is taken after every seed up to this k, and at about this many points beyond it.
_BOUNDS = 64
_CHUNK = 2048
_u64 = np.uint64


@dataclass(frozen=True, eq=False)
class Cover:
    order: np.ndarray  # the people chosen, first to last
    gains: np.ndarray  # what each added to the coverage
    #: No k people within the rules cover more: OPIM-C's U. Infinite unless it was asked for.
    upper: float
    runner_up: float  # the most that one more person would add, quotas aside

    @property
    def covered(self) -> float:
        return float(self.gains.sum())


def greedy(
    sets: Sets | tuple[np.ndarray, np.ndarray],
    n: int,
    k: int,
    *,
    rules: Rules | None = None,
    set_weights: np.ndarray | None = None,
    alone: np.ndarray | None = None,
    costs: np.ndarray | None = None,
    bound: int = 0,
) -> Cover:
    """Choose k of people 0..n-1, each time the one who covers most that is not yet covered.

    Ties go to the lower index. Fewer than k come back only if `rules` allow no more. `alone` is
    what each person covers outside the sets. With `costs`, the best gain for its cost is chosen.
    `bound` asks for `Cover.upper`, for that many people (usually k) and without costs.
    """
    starts = np.ascontiguousarray(sets[0], dtype=np.int64)
    members = np.ascontiguousarray(sets[1], dtype=np.int32).view(np.uint32)
    weights = _NONE if set_weights is None else np.ascontiguousarray(set_weights, dtype=np.float64)
    eligible = np.ones(n, dtype=bool) if rules is None else rules.eligible
    if rules is not None and rules.sites is not None and rules.quotas is not None:
        sites, quotas = rules.sites, rules.quotas
    else:
        sites, quotas = np.zeros(n, dtype=np.int32), np.array([n], dtype=np.int64)
    k, bound = int(min(k, n)), int(bound) if costs is None else 0
    prices = np.broadcast_to(1.0, n) if costs is None else np.asarray(costs, dtype=np.float64)
    gains = np.zeros(n) if alone is None else np.array(alone, dtype=np.float64)
    counts = _count(starts, members, weights, gains)
    order, added = np.empty(k, dtype=np.int32), np.empty(k)
    covered, room, free = np.zeros(len(starts) - 1, dtype=bool), quotas.copy(), eligible.copy()
    chosen, upper, wanted = 0, np.inf, 4 * k + 64
    while chosen < k:
        if not room.all():
            free &= room[sites] > 0
        scores = np.where(free, gains if costs is None else gains / prices, -np.inf)
        contenders, level = _contenders(scores, wanted if n > 1000 else n)
        if not len(contenders):
            break
        rest = eligible.copy()
        rest[contenders] = False
        chosen, best = _choose(
            (starts, members, weights, covered),
            _holders(starts, members, counts, contenders),
            (contenders, level, (gains * rest).max(initial=0.0)),
            prices[contenders],
            (gains, sites, quotas, room),
            (order, added, chosen),
            bound,
        )
        free[order[:chosen]] = False
        upper, wanted = min(upper, best), 4 * wanted
    left = gains * eligible
    if bound:
        upper = min(upper, added[:chosen].sum() + _largest(left, sites, quotas, bound))
        if bound <= chosen:
            # Greedy's own guarantee, in case the bounds above were taken too seldom to match it.
            upper = min(upper, added[:chosen].sum() / (1 - 1 / e if len(quotas) == 1 else 1 / 2))
    return Cover(order[:chosen], added[:chosen], float(upper), float(left.max(initial=0.0)))


def _contenders(scores: np.ndarray, wanted: int) -> tuple[np.ndarray, float]:
    """At least `wanted` of the best, if there are so many, and a score that nobody else has."""
    level = -np.finfo(float).max
    if wanted < len(scores):
        level = max(level, np.partition(scores, -wanted)[-wanted])
    return np.flatnonzero(scores >= level), float(level)


def _largest(gains: np.ndarray, sites: np.ndarray, quotas: np.ndarray, k: int) -> float:
    """The largest sum of k gains within the quotas."""
    if len(quotas) > 1:
        ranked = np.lexsort((-gains, sites))
        place = np.arange(len(gains)) - sites[ranked].searchsorted(sites[ranked])
        gains = gains[ranked[place < quotas[sites[ranked]]]]
    return float((np.partition(gains, -k)[-k:] if k < len(gains) else gains).sum())


@kernel
def _count(
    starts: np.ndarray, members: np.ndarray, weights: np.ndarray, gains: np.ndarray
) -> np.ndarray:
    """How many sets hold each person. Adds what those sets are worth to `gains`."""
    counts = np.zeros(len(gains), np.uint32)
    for person in members:
        counts[person] += 1
    for index in range(len(weights)):
        for place in range(starts[index], starts[index + 1]):
            gains[members[place]] += weights[index]
    for person in range(0 if len(weights) else len(gains)):
        gains[person] += counts[person]
    return counts


@kernel
def _holders(
    starts: np.ndarray, members: np.ndarray, counts: np.ndarray, contenders: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The sets that hold each contender, as starts and set numbers."""
    firsts = np.zeros(len(contenders) + 1, np.int64)
    fill, listed = np.empty(len(counts), np.int64), np.zeros(len(counts), np.uint8)
    for rank in range(len(contenders)):
        person = contenders[rank]
        fill[person], listed[person] = firsts[rank], 1
        firsts[rank + 1] = firsts[rank] + counts[person]
    holders = np.empty(firsts[-1], np.uint32)
    begun, people = np.empty(_CHUNK, np.int64), np.empty(_CHUNK, np.uint32)
    coming = current = 0
    # A loop for each set would mispredict its end every time; these have no branch to miss.
    for base in range(0, len(members), _CHUNK):
        size, kept = min(_CHUNK, len(members) - base), 0
        for at in range(size):
            begun[at] = 0
        while coming < len(starts) - 1 and starts[_u64(coming)] < base + size:
            begun[_u64(starts[_u64(coming)] - base)] = coming
            coming += 1
        for at in range(size):
            person = members[_u64(base + at)]
            current = max(current, begun[_u64(at)])
            people[_u64(kept)], begun[_u64(kept)] = person, current
            kept += listed[person]
        for at in range(kept):
            person = people[_u64(at)]
            holders[_u64(fill[person])] = begun[_u64(at)]
            fill[person] += 1
    return firsts, holders


@inner
def _sink(heap: np.ndarray, keys: np.ndarray, size: int, at: int) -> None:
    rank = heap[at]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        best = heap[child]
        if child + 1 < size:
            other = heap[child + 1]
            if keys[other] > keys[best] or (keys[other] == keys[best] and other < best):
                child, best = child + 1, other
        if keys[rank] > keys[best] or (keys[rank] == keys[best] and rank < best):
            break
        heap[at] = best
        at = child
    heap[at] = rank


@inner
def _heap(gains: np.ndarray, contenders: np.ndarray, costs: np.ndarray) -> tuple:
    size = len(contenders)
    heap, keys = np.empty(size, np.int64), np.empty(size)
    for rank in range(size):
        heap[rank], keys[rank] = rank, gains[contenders[rank]] / costs[rank]
    for at in range(size // 2 - 1, -1, -1):
        _sink(heap, keys, size, at)
    return heap, keys, size


@inner
def _pop(heap: np.ndarray, keys: np.ndarray, size: int) -> int:
    heap[0] = heap[size - 1]
    _sink(heap, keys, size - 1, np.int64(0))
    return size - 1


@kernel
def _choose(
    sets: tuple,
    index: tuple,
    field: tuple,
    costs: np.ndarray,
    people: tuple,
    seeds: tuple,
    bound: int,
) -> tuple[int, float]:
    """Add seeds for as long as a contender leads. Returns their number, and the least bound."""
    starts, members, weights, covered = sets
    firsts, holders = index
    contenders, level, best_of_rest = field
    gains, sites, quotas, room = people
    order, added, chosen = seeds
    heap, keys, size = _heap(gains, contenders, costs)
    total, upper, bounded = 0.0, np.inf, -1
    for at in range(chosen):
        total += added[at]
    while True:
        if bound and bounded < chosen and chosen % (1 + (len(order) - 1) // _BOUNDS) == 0:
            ranked, values, left = _heap(gains, contenders, costs)
            spare, places, most, bounded = quotas.copy(), bound, total, chosen
            while left and places and values[ranked[0]] > best_of_rest:
                site = sites[contenders[ranked[0]]]
                if spare[site]:
                    spare[site] -= 1
                    most, places = most + values[ranked[0]], places - 1
                left = _pop(ranked, values, left)
            upper = min(upper, most + places * best_of_rest)
        if size == 0 or chosen == len(order) or keys[heap[0]] < level:
            return chosen, upper
        rank = heap[0]
        person = contenders[rank]
        if gains[person] / costs[rank] < keys[rank]:
            keys[rank] = gains[person] / costs[rank]
            _sink(heap, keys, size, np.int64(0))
            continue
        size = _pop(heap, keys, size)
        if not room[sites[person]]:
            continue
        room[sites[person]] -= 1
        order[chosen], added[chosen] = person, max(gains[person], 0.0)
        total += added[chosen]
        chosen += 1
        for at in range(firsts[rank], firsts[rank + 1]):
            holder = holders[_u64(at)]
            if not covered[holder]:
                covered[holder] = True
                worth = weights[holder] if len(weights) else 1.0
                for place in range(starts[holder], starts[holder + 1]):
                    gains[members[_u64(place)]] -= worth
        gains[person] = 0
