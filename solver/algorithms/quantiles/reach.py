"""The compiled walks over sampled worlds. They share a file so that numba's cache sees changes."""

import heapq

import numpy as np
from numba import njit

from solver.algorithms.quantiles.costs import ROUNDING
from solver.algorithms.quantiles.worlds import Worlds
from solver.compiling import kernel


@njit
def _walk(
    worlds: Worlds,
    person: int,
    reached: np.ndarray,
    totals: np.ndarray,
    cap: int,
    queue: np.ndarray,
    keep: bool,
) -> int:
    """The people whom `person` adds over all worlds, up to `cap` in each. `keep` seeds them."""
    groups = worlds.groups[person]
    sizes, starts, children = worlds.sizes, worlds.starts, worlds.children
    gain = 0
    for world in range(len(totals)):
        group = groups[world]
        if reached[group] or totals[world] >= cap:
            continue
        reached[group], queue[0] = True, group
        head, tail, people = 0, 1, 0
        while head < tail:
            at = queue[head]
            head += 1
            people += sizes[at]
            if len(children):
                for place in range(starts[at], starts[at + 1]):
                    if not reached[children[place]]:
                        reached[children[place]], queue[tail] = True, children[place]
                        tail += 1
        gain += min(people, cap - totals[world])
        if keep:
            totals[world] += people
        else:
            for place in range(tail):
                reached[queue[place]] = False
    return gain


@kernel
def add_seed(worlds: Worlds, person: int, reached: np.ndarray, totals: np.ndarray) -> None:
    """Update `reached`, by group, and `totals`, by world."""
    n = len(worlds.groups)
    _walk(worlds, person, reached, totals, n, np.empty(n, np.uint32), True)


@kernel
def all_gains(worlds: Worlds, reached: np.ndarray, first: int, end: int, gains: np.ndarray) -> None:
    """Fill `gains[world, person]` for the worlds from `first` to `end`.

    What lies beyond the largest group is counted once, and not by everyone who leads to it.
    """
    n, children = len(worlds.groups), worlds.children
    queue, later = np.empty(n, np.int32), np.empty(n, np.int32)
    by_group = np.empty(n, np.int32)
    for world in range(first, end):
        base, count = worlds.first[world], worlds.first[world + 1] - worlds.first[world]
        sizes, done = worlds.sizes[base : base + count], reached[base : base + count]
        starts = worlds.starts[base : base + count + 1]
        hub = np.argmax(sizes)
        seen, beyond = np.full(count, -1, np.int32), np.zeros(count, np.bool_)
        for turn in range(count + 1):
            group = hub if turn == 0 else turn - 1
            if done[group]:
                by_group[group] = 0
                continue
            seen[group], queue[0] = turn, group
            head, tail, waiting, people = 0, 1, 0, 0
            putting_off = turn > 0 and not beyond[group]
            while head < tail:
                at = queue[head]
                head += 1
                people += sizes[at]
                for place in range(starts[at], starts[at + 1]):
                    child = children[place] - base
                    if seen[child] == turn or done[child]:
                        continue
                    seen[child] = turn
                    if putting_off and beyond[child]:
                        later[waiting] = child
                        waiting += 1
                    else:
                        queue[tail] = child
                        tail += 1
                if head == tail and putting_off:
                    putting_off = False
                    if seen[hub] == turn:
                        people += by_group[hub]
                    else:
                        queue[tail : tail + waiting] = later[:waiting]
                        tail += waiting
            by_group[group] = people
            if turn == 0:
                beyond[queue[:tail]] = True
        for person in range(n):
            gains[world, person] = by_group[worlds.groups[person, world] - base]


@kernel
def capped_greedy(
    worlds: Worlds,
    alone: np.ndarray,
    cap: int,
    goal: float,
    start: np.ndarray,
    costs: np.ndarray,
    divisors: np.ndarray,
    budget: float,
    most: int,
) -> tuple[np.ndarray, float]:
    """Add to `start` the best gain in F_λ for its divisor, until F_λ is `goal` or nothing fits.

    F_λ is the mean over the worlds of the people reached, counted up to λ = `cap`. It is
    submodular, so an old gain bounds a new one. `alone` is each person's reach in each world.
    """
    count, n = alone.shape
    reached, totals = np.zeros(len(worlds.sizes), np.bool_), np.zeros(count, np.int64)
    order, queue, chosen = np.empty(n, np.int32), np.empty(n, np.uint32), len(start)
    order[:chosen], left = start, budget * ROUNDING
    for seed in start.astype(np.int64):
        _walk(worlds, seed, reached, totals, cap, queue, True)
        left -= costs[seed]
    bounds, top = np.zeros(n, np.int64), np.int32(cap)
    for world in range(count):
        for person in range(n):
            bounds[person] += min(alone[world, person], top)
    heap = [(-bounds[one] / divisors[one], one, 0) for one in range(n)]
    heapq.heapify(heap)
    value = np.minimum(totals, cap).sum()
    while heap and chosen < most and value < goal * count / ROUNDING:
        _, person, as_of = heapq.heappop(heap)
        if costs[person] > left:
            continue
        gain = _walk(worlds, person, reached, totals, cap, queue, as_of == chosen)
        if as_of == chosen:
            order[chosen], left = person, left - costs[person]
            chosen += 1
            value += gain
        elif gain:
            heapq.heappush(heap, (-gain / divisors[person], person, chosen))
    return order[:chosen].copy(), value / count
