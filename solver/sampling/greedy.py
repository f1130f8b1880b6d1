"""The one greedy: maximum coverage of any sets, with a bound on the best possible."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from solver.compiling import kernel
from solver.constraints import Rules
from solver.sampling.sets import Sets

_NONE = np.empty(0)
# The bound is taken after every seed up to this k, and at this many points beyond it.
_BOUNDS = 64


@dataclass(frozen=True, eq=False)
class Cover:
    order: np.ndarray  # the people chosen, first to last
    gains: np.ndarray  # what each added to the coverage
    #: No k people within the rules cover more: OPIM-C's U. Infinite unless it was asked for.
    upper: float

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
    costs: np.ndarray | None = None,
    bound: int = 0,
) -> Cover:
    """Choose k of people 0..n-1, each time the one who covers most that is not yet covered.

    Ties go to the lower index. Fewer than k come back only if `rules` allow no more. With
    `costs`, the best gain for its cost is chosen. `bound` asks for `Cover.upper`, for that many
    people (usually k) and without costs.
    """
    starts, members = sets
    if rules is not None and rules.sites is not None and rules.quotas is not None:
        sites, quotas = rules.sites, rules.quotas
    else:
        sites, quotas = np.zeros(n, dtype=np.int32), np.array([n], dtype=np.int64)
    order, gains, upper = _greedy(
        np.ascontiguousarray(starts, dtype=np.int64),
        np.ascontiguousarray(members, dtype=np.int32).view(np.uint32),
        _NONE if set_weights is None else np.ascontiguousarray(set_weights, dtype=np.float64),
        np.ones(n, dtype=bool) if rules is None else rules.eligible,
        sites,
        quotas,
        np.ones(n) if costs is None else 1 / np.asarray(costs, dtype=np.float64),
        int(min(k, n)),
        int(bound) if costs is None else 0,
    )
    return Cover(order, gains, upper)


@njit
def _sink(heap: np.ndarray, keys: np.ndarray, size: int, at: int) -> None:
    person = heap[at]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        best = heap[child]
        if child + 1 < size:
            other = heap[child + 1]
            if keys[other] > keys[best] or (keys[other] == keys[best] and other < best):
                child, best = child + 1, other
        if keys[person] > keys[best] or (keys[person] == keys[best] and person < best):
            break
        heap[at] = best
        at = child
    heap[at] = person


@njit
def _best_possible(
    gains: np.ndarray, people: np.ndarray, sites: np.ndarray, quotas: np.ndarray, k: int
) -> float:
    """The largest sum of k gains within the quotas."""
    heap, size = people.copy(), len(people)
    for at in range(size // 2, -1, -1):
        if size:
            _sink(heap, gains, size, at)
    room, total = quotas.copy(), 0.0
    while size and k:
        person = heap[0]
        if room[sites[person]]:
            room[sites[person]] -= 1
            total += max(gains[person], 0.0)
            k -= 1
        size -= 1
        heap[0] = heap[size]
        _sink(heap, gains, size, 0)
    return total


@kernel
def _greedy(
    starts: np.ndarray,
    members: np.ndarray,
    set_weights: np.ndarray,
    eligible: np.ndarray,
    sites: np.ndarray,
    quotas: np.ndarray,
    values: np.ndarray,
    k: int,
    bound: int,
) -> tuple[np.ndarray, np.ndarray, float]:
    n, weighted = len(eligible), len(set_weights) > 0
    gains, ends = np.zeros(n), np.zeros(n + 1, np.int64)
    for index in range(len(starts) - 1):
        for place in range(starts[index], starts[index + 1]):
            gains[members[place]] += set_weights[index] if weighted else 1.0
            ends[members[place] + 1] += 1
    for person in range(n):
        ends[person + 1] += ends[person]
    fill, holders = ends.copy(), np.empty(len(members), np.uint32)
    for index in range(len(starts) - 1):
        for place in range(starts[index], starts[index + 1]):
            holders[fill[members[place]]] = index
            fill[members[place]] += 1
    heap, keys, size = np.empty(n, np.uint32), np.empty(n), 0
    for person in range(n):
        keys[person] = gains[person] * values[person]
        heap[size] = person
        size += eligible[person]
    people = heap[:size].copy()
    for at in range(size // 2 - 1, -1, -1):
        _sink(heap, keys, size, at)
    order, added = np.empty(k, np.int32), np.empty(k)
    done, room = np.zeros(len(starts) - 1, np.bool_), quotas.copy()
    chosen, covered = 0, 0.0
    upper = _best_possible(gains, people, sites, quotas, bound) if bound else np.inf
    while size and chosen < k:
        person = heap[0]
        if gains[person] * values[person] < keys[person]:
            keys[person] = gains[person] * values[person]
            _sink(heap, keys, size, 0)
            continue
        size -= 1
        heap[0] = heap[size]
        _sink(heap, keys, size, 0)
        if not room[sites[person]]:
            continue
        room[sites[person]] -= 1
        order[chosen], added[chosen] = person, max(gains[person], 0.0)
        covered += added[chosen]
        chosen += 1
        for holder in holders[ends[person] : ends[person + 1]]:
            if not done[holder]:
                done[holder] = True
                for place in range(starts[holder], starts[holder + 1]):
                    gains[members[place]] -= set_weights[holder] if weighted else 1.0
        if bound and (k - chosen) % (1 + (k - 1) // _BOUNDS) == 0:
            upper = min(upper, covered + _best_possible(gains, people, sites, quotas, bound))
    return order[:chosen], added[:chosen], upper
