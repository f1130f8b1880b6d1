"""The compiled walks. They share a file because numba's cache sees changes only within one.

Every cascade and every reverse-reachable (RR) set draws from a random stream of its own, named
by a key and its number, so that how the work is divided cannot change the outcome.

No walk tosses a coin for every tie. A tie that passes with chance p is given a Poisson number
of hits at rate -ln(1 - p), and passes if it has any. A person's hits then add up to one Poisson
draw, and each lands on a tie chosen in constant time.
"""

import numpy as np
from numba import njit

from solver.compiling import kernel

#: In place of a chance of no hits: this person's ties are so likely that coins are cheaper.
COINS = -1.0
#: Above this rate the chance of no hits underflows.
HIGHEST_RATE = 600.0
#: The mark of a person at whom an RR set is abandoned.
STOP = np.iinfo(np.int32).max

_STEP = np.uint64(0x9E3779B97F4A7C15)
_u64 = np.uint64


@njit
def _mix(state: np.uint64) -> np.uint64:
    """SplitMix64's output function (Steele, Lea and Flood 2014)."""
    state = (state ^ (state >> _u64(30))) * _u64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> _u64(27))) * _u64(0x94D049BB133111EB)
    return state ^ (state >> _u64(31))


@njit
def _uniform(state: np.uint64) -> float:
    return np.int64(_mix(state) >> _u64(11)) * 2.0**-53


@njit(inline="always")
def _pick(
    state: np.uint64, start: int, degree: int, people: np.ndarray, alias: np.ndarray
) -> np.uint32:
    """One of a row's people: evenly, or by Walker's alias table if there is one."""
    bits = _mix(state)
    tie = _u64(start) + (((bits >> _u64(32)) * _u64(degree)) >> _u64(32))
    if len(alias) == 0:
        return people[tie]
    return alias[tie, _u64(1) + _u64(np.uint32(bits) >= alias[tie, 0])]


@kernel
def alias_tables(starts: np.ndarray, people: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """For each tie: a 32-bit threshold, the person below it, and the person from it up."""
    alias = np.empty((len(people), 3), np.uint32)
    left = np.empty(len(people))
    for row in range(len(starts) - 1):
        start, end = starts[row], starts[row + 1]
        total = 0.0
        for tie in range(start, end):
            total += shares[tie]
        for tie in range(start, end):
            left[tie] = shares[tie] / total * (end - start) if total > 0 else 1.0
            alias[tie, 0], alias[tie, 1], alias[tie, 2] = 0, people[tie], people[tie]
        large = start
        for tie in range(start, end):
            small = tie
            while left[small] < 1:
                while large < end and left[large] < 1:
                    large += 1
                if large == end:
                    break
                alias[small, 0], alias[small, 2] = np.uint32(left[small] * 2.0**32), people[large]
                left[large] -= 1 - left[small]
                if large > tie:
                    break
                small = large
    return alias


@kernel
def reverse_sets(
    starts: np.ndarray,
    people: np.ndarray,
    odds: np.ndarray,
    chances: np.ndarray,
    alias: np.ndarray,
    single: bool,
    cumulative: np.ndarray,
    marks: np.ndarray,
    key: np.uint64,
    first: int,
    strata_start: int,
    strata: int,
    members: np.ndarray,
    ends: np.ndarray,
) -> tuple[int, int]:
    """Draw sets `first`, `first + 1`, ... until `ends` or `members` is full.

    The first six arguments are a `Walk`. `cumulative` sums people's weights, or is empty.
    `marks` holds STOP or 0. With `strata` > 0, set `strata_start + j` takes its root from the
    j-th of that many equal slices of the population. Returns the sets drawn and people visited.
    """
    n = len(starts) - 1
    by_person = len(chances) > 0
    tail = visited = 0
    width = 1.0 / max(strata, 1)
    for index in range(len(ends)):
        if tail + n + 1 > len(members):
            return index, visited
        state = _mix(key + _u64(first + index) * _STEP)
        place = _uniform(state)
        if strata:
            place = (first + index - strata_start + place) * width
        if len(cumulative):
            root, high = 0, len(cumulative) - 1
            while root < high:
                middle = (root + high) >> 1
                if cumulative[middle] > place:
                    high = middle
                else:
                    root = middle + 1
        else:
            root = min(int(place * n), n - 1)
        stamp = np.int32(index + 1)
        begin = head = tail
        stopped = marks[root] == STOP
        if not stopped:
            marks[root] = stamp
            members[tail] = root
            tail += 1
        while head < tail and not stopped:
            person = _u64(members[_u64(head)])
            head += 1
            start = starts[person]
            degree = starts[person + _u64(1)] - start
            row = person if by_person else _u64(degree)
            term, rate = odds[row, 0], odds[row, 1]
            if term == COINS:
                for tie in range(start, start + degree):
                    state += _STEP
                    other = people[_u64(tie)]
                    mark = marks[other]
                    passes = _uniform(state) < (chances[_u64(tie)] if by_person else rate)
                    new = passes & (mark < stamp)
                    stopped |= passes & (mark == STOP)
                    marks[other] = stamp if new else mark
                    members[_u64(tail)] = other
                    tail += new
                continue
            state += _STEP
            left = _uniform(state) - term
            hits = 0
            while left >= 0 and (term > 0 or single):
                state += _STEP
                other = _pick(state, start, degree, people, alias)
                mark = marks[other]
                stopped |= mark == STOP
                marks[other] = max(mark, stamp)
                members[_u64(tail)] = other
                tail += mark < stamp
                if single:
                    break
                hits += 1
                term *= rate / hits
                left -= term
        visited += tail - begin
        if stopped:
            tail = begin
        ends[index] = tail
    return len(ends), visited


@kernel
def cascades(
    starts: np.ndarray,
    people: np.ndarray,
    odds: np.ndarray,
    chances: np.ndarray,
    alias: np.ndarray,
    single: bool,
    seeds: np.ndarray,
    weights: np.ndarray,
    key: np.uint64,
    first: int,
    sizes: np.ndarray,
    times_reached: np.ndarray,
) -> None:
    """Run cascades `first`, `first + 1`, ... into `sizes`, and count into `times_reached`.

    The first six arguments are a `Walk`. `weights` and `times_reached` may be empty.
    """
    n = len(starts) - 1
    by_person = len(chances) > 0
    marks = np.zeros(n, np.int32)
    queue = np.empty(n + 1, np.uint32)
    for index in range(len(sizes)):
        state = _mix(key + _u64(first + index) * _STEP)
        stamp = np.int32(index + 1)
        head = tail = 0
        for seed in seeds:
            marks[seed] = stamp
            queue[tail] = seed
            tail += 1
        while head < tail:
            person = _u64(queue[_u64(head)])
            head += 1
            start = starts[person]
            degree = starts[person + _u64(1)] - start
            if single:
                for tie in range(start, start + degree):
                    other = people[_u64(tie)]
                    draw = _uniform(state + _u64(other) * _STEP) - odds[_u64(tie), 0]
                    if (draw >= 0) & (draw < odds[_u64(tie), 1]) and marks[other] < stamp:
                        marks[other] = stamp
                        queue[_u64(tail)] = other
                        tail += 1
                continue
            row = person if by_person else _u64(degree)
            term, rate = odds[row, 0], odds[row, 1]
            if term == COINS:
                for tie in range(start, start + degree):
                    state += _STEP
                    other = people[_u64(tie)]
                    mark = marks[other]
                    passes = _uniform(state) < (chances[_u64(tie)] if by_person else rate)
                    marks[other] = stamp if passes else mark
                    queue[_u64(tail)] = other
                    tail += passes & (mark < stamp)
                continue
            state += _STEP
            left = _uniform(state) - term
            hits = 0
            while left >= 0 and term > 0:
                state += _STEP
                other = _pick(state, start, degree, people, alias)
                queue[_u64(tail)] = other
                tail += marks[other] < stamp
                marks[other] = stamp
                hits += 1
                term *= rate / hits
                left -= term
        size = float(tail)
        if len(weights):
            size = 0.0
            for place in range(tail):
                size += weights[queue[place]]
        sizes[index] = size
        if len(times_reached):
            for place in range(tail):
                times_reached[queue[place]] += 1
