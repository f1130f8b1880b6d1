"""The one greedy: maximum coverage of any sets, with a bound on the best possible.

Listing every person's sets would take longer than drawing them did. Only the contenders, those
with the largest gains, are listed; when none of them leads any more, the next lot is.
"""

from dataclasses import dataclass
from math import e

import numpy as np

from solver.compiling import inner, kernel
from solver.constraints import Rules
from solver.sampling.set_index import SetIndex
from solver.sampling.sets import Sets

_NONE = np.empty(0)
# Taking the bound costs a pass over the contenders. With few of them and of seeds it is taken
# after every seed, and otherwise at least eight times, for about this many steps in all.
_BOUND_WORK = 8192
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
    threads: int = 1,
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
    by_person = SetIndex(starts, members, n, threads)
    worth = by_person.counts if set_weights is None else _worth(starts, members, weights, n)
    gains = np.add(worth, 0 if alone is None else alone, dtype=np.float64)
    order, added = np.empty(k, dtype=np.int32), np.empty(k)
    covered, room, free = np.zeros(len(starts) - 1, dtype=bool), quotas.copy(), eligible.copy()
    chosen, upper, wanted = 0, np.inf, 12 * k + 64
    scratch = np.empty(n)  # fresh memory for each pass would cost more than the pass
    while chosen < k:
        if not room.all():
            free &= room[sites] > 0
        scores = gains if costs is None else gains / prices
        level = _level(scores, free, wanted if n > 1000 else n, scratch)
        contenders = np.flatnonzero((scores >= level) & free)
        if not len(contenders):
            break
        # The bound must also allow for people in sites that greedy has filled.
        best_of_rest = max(level, 0.0 if room.all() else gains[eligible & ~free].max(initial=0.0))
        chosen, best = _choose(
            (starts, members, weights, covered),
            by_person.of(contenders),
            (contenders, level, best_of_rest),
            prices[contenders],
            (gains, sites, quotas, room),
            (order, added, chosen),
            bound,
        )
        free[order[:chosen]] = False
        upper, wanted = min(upper, best), 4 * wanted
    left = np.multiply(gains, eligible, out=scratch)
    if bound:
        upper = min(upper, added[:chosen].sum() + _largest(left, sites, quotas, bound))
        if bound <= chosen:
            # Greedy's own guarantee, in case the bounds above were taken too seldom to match it.
            upper = min(upper, added[:chosen].sum() / (1 - 1 / e if len(quotas) == 1 else 1 / 2))
    return Cover(order[:chosen], added[:chosen], float(upper), float(left.max(initial=0.0)))


def _level(scores: np.ndarray, free: np.ndarray, wanted: int, scratch: np.ndarray) -> float:
    """The score that the best `wanted` of the free people reach."""
    if wanted >= len(scores):
        return -np.inf
    np.copyto(scratch, scores)
    scratch[~free] = -np.inf
    scratch.partition(-wanted)
    return float(scratch[-wanted])


def _largest(gains: np.ndarray, sites: np.ndarray, quotas: np.ndarray, k: int) -> float:
    """The largest sum of k gains within the quotas. May reorder `gains`."""
    if len(quotas) > 1:
        ranked = np.lexsort((-gains, sites))
        place = np.arange(len(gains)) - sites[ranked].searchsorted(sites[ranked])
        gains = gains[ranked[place < quotas[sites[ranked]]]]
    if k < len(gains):
        gains.partition(-k)
    # Sorted, since the order that partition leaves differs between processors.
    return float(np.sort(gains[-k:]).sum())


@kernel
def _worth(starts: np.ndarray, members: np.ndarray, weights: np.ndarray, n: int) -> np.ndarray:
    """For each person, the total weight of the sets that hold them."""
    worth = np.zeros(n)
    for holder in range(len(weights)):
        for place in range(starts[holder], starts[holder + 1]):
            worth[members[_u64(place)]] += weights[holder]
    return worth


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
    firsts, set_numbers = index
    contenders, level, best_of_rest = field
    gains, sites, quotas, room = people
    order, added, chosen = seeds
    heap, keys, size = _heap(gains, contenders, costs)
    total, upper, bounded = 0.0, np.inf, -1
    stride = 1 + min(len(order) // 8, len(order) * size // _BOUND_WORK)
    for at in range(chosen):
        total += added[at]
    while True:
        if bound and bounded < chosen and chosen % stride == 0:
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
            holder = set_numbers[_u64(at)]
            if not covered[holder]:
                covered[holder] = True
                worth = weights[holder] if len(weights) else 1.0
                for place in range(starts[holder], starts[holder + 1]):
                    gains[members[_u64(place)]] -= worth
        gains[person] = 0
