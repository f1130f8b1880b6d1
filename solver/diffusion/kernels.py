"""The compiled walks. They share a file because numba's cache sees changes only within one.

No walk tosses a coin for every tie. A tie that passes with chance p is given a Poisson number
of hits at rate -ln(1 - p), and passes if it has any. A person's hits then add up to one Poisson
draw, and each lands on a tie chosen in constant time. Only very likely ties get coins.

One walk at a time spends most of its time on mispredicted branches and on waiting for memory.
So up to 64 walks, the lanes, share one queue and one bit each of a person's mark, and advance
in short loops with hardly a branch. Every draw is a hash of a key, the walk's number and the
person, so neither lanes nor threads can change an outcome.

Indices are unsigned, which spares numba's test for a negative index.
"""

import threading

import numpy as np

from solver.compiling import inner, kernel

#: Not far above this rate the chance of no hits underflows.
HIGHEST_RATE = 600.0

_LANES = 64
# People, and hits, taken through the loops at a time: few enough to stay in the nearest cache.
_PEOPLE, _HITS = 192, 512
_MOST_HITS = 1024  # of one person; 17 standard deviations above HIGHEST_RATE
_SLOT = np.dtype(
    [(name, "u8") for name in ("bits", "start", "degree", "lane", "row", "first")]
    + [("hits", "i8"), ("draw", "f8")],
    align=True,
)
_HIT = np.dtype([("tie", "u8"), ("side", "u4"), ("person", "u4"), ("lane", "u8")], align=True)
_STEP = np.uint64(0x9E3779B97F4A7C15)
_u64 = np.uint64
_kept = threading.local()


def workspace(n: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """This thread's marks, and a queue of people and lanes that one lane can never overfill.

    The kernels clear their marks, so it is kept: touching fresh memory outlasts a short run.
    """
    if not hasattr(_kept, "space") or len(_kept.space[0]) != n:
        room = 2 * n + 2**16
        _kept.space = np.zeros(n, np.uint64), np.empty(room, np.uint32), np.empty(room, np.uint8)
    return _kept.space


@inner
def _mix(state: np.uint64) -> np.uint64:
    """SplitMix64's output function (Steele, Lea and Flood 2014)."""
    state = (state ^ (state >> _u64(30))) * _u64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> _u64(27))) * _u64(0x94D049BB133111EB)
    return state ^ (state >> _u64(31))


@inner
def _uniform(bits: np.uint64) -> float:
    return np.int64(bits >> _u64(11)) * 2.0**-53


@inner
def _many_hits(draw: float, none: float, up_to_one: float, up_to_three: float) -> int:
    """Carry on inverting a Poisson distribution where a row of odds ends."""
    rate = up_to_one / none - 1
    term, left, hits = none * rate * rate * rate / 6, draw - up_to_three, 3
    while left >= 0 and term > 0 and hits < _MOST_HITS:
        hits += 1
        term *= rate / hits
        left -= term
    return hits


@inner
def _follow(
    walk: tuple, space: tuple, keys: np.ndarray, tail: int, forced: int, stops: np.ndarray
) -> tuple[int, np.uint64, bool]:
    """Walk on from the first `tail` people in the queue, of whom `forced` must have a hit.

    Returns the queue's length, the lanes that met one of `stops`, and whether all fitted.
    """
    starts, people, odds, alias, coin_starts, coin_people, coin_chances = walk
    marks, queue, lanes = space
    slots, hits = np.empty(_PEOPLE, _SLOT), np.empty(_HITS + _MOST_HITS, _HIT)
    owners = np.empty(_HITS + _MOST_HITS, np.uint32)
    weighted, coins, head, stopped = len(alias) > 0, len(coin_people) > 0, 0, _u64(0)
    while head < tail:
        taken = min(tail - head, _PEOPLE)
        for at in range(taken):
            slot, person = slots[_u64(at)], _u64(queue[_u64(head + at)])
            slot.lane, slot.start = lanes[_u64(head + at)], starts[person]
            slot.degree = _u64(starts[person + _u64(1)]) - slot.start
            slot.row = person if weighted else slot.degree
            slot.bits = _mix(keys[slot.lane] + person * _STEP)
            slot.draw = _uniform(slot.bits)
        for at in range(min(taken, forced - head)):
            slot, root = slots[_u64(at)], queue[_u64(head + at)]
            if not coins or coin_starts[root] == coin_starts[root + 1]:
                slot.draw += odds[slot.row, 0] * (1 - slot.draw)
        for at in range(taken):
            slot = slots[_u64(at)]
            row, draw = slot.row, slot.draw
            count = (draw >= odds[row, 0]) + (draw >= odds[row, 1])
            count += (draw >= odds[row, 2]) + (draw >= odds[row, 3])
            slot.hits = count * np.int64(~(stopped >> slot.lane) & _u64(1))
        total = 0
        for at in range(taken):
            slot = slots[_u64(at)]
            slot.first, count = total, slot.hits
            for extra in range(4):
                owners[_u64(total + extra)] = at
            if count == 4:
                row = slot.row
                count = _many_hits(slot.draw, odds[row, 0], odds[row, 1], odds[row, 3])
                for extra in range(4, count):
                    owners[_u64(total + extra)] = at
            total += count
            if total >= _HITS:
                taken = at + 1
                break
        if tail + total >= len(queue):
            return tail, stopped, False
        for at in range(total):
            hit, slot = hits[_u64(at)], slots[owners[_u64(at)]]
            bits = _mix(slot.bits + (_u64(at + 1) - slot.first) * _STEP)
            hit.tie = slot.start + (((bits >> _u64(32)) * slot.degree) >> _u64(32))
            hit.side, hit.lane = bits, slot.lane
        for at in range(total):
            hit = hits[_u64(at)]
            if weighted:
                hit.person = alias[hit.tie, _u64(1 + (hit.side >= alias[hit.tie, 0]))]
            else:
                hit.person = people[hit.tie]
        for at in range(total):
            other, lane = hits[_u64(at)].person, hits[_u64(at)].lane
            mark = marks[other]
            marks[other] = mark | _u64(1) << lane
            queue[_u64(tail)], lanes[_u64(tail)] = other, lane
            tail += not (mark >> lane) & _u64(1)
            if len(stops):
                stopped |= _u64(stops[other]) << lane
        for at in range(taken if coins else 0):
            slot, person = slots[_u64(at)], _u64(queue[_u64(head + at)])
            start, end, lane = coin_starts[person], coin_starts[person + _u64(1)], slot.lane
            if tail + end - start >= len(queue):
                return tail, stopped, False
            for tie in range(start, start if (stopped >> lane) & _u64(1) else end):
                other = coin_people[_u64(tie)]
                draw = _uniform(_mix(slot.bits - _u64(tie + 1) * _STEP))
                passes, mark = _u64(draw < coin_chances[_u64(tie)]), marks[other]
                marks[other] = mark | passes << lane
                queue[_u64(tail)], lanes[_u64(tail)] = other, lane
                tail += bool(passes & ~(mark >> lane))
                if len(stops):
                    stopped |= (passes & _u64(stops[other])) << lane
        head += taken
    return tail, stopped, True


@kernel
def reverse_sets(
    walk: tuple,
    space: tuple,
    cumulative: np.ndarray,
    stops: np.ndarray,
    must_leave: bool,
    key: np.uint64,
    first: int,
    strata_start: int,
    strata: int,
    width: int,
    members: np.ndarray,
    ends: np.ndarray,
) -> tuple[int, int]:
    """Draw sets `first`, `first + 1`, ... until `ends` or `members` is full.

    `cumulative` sums people's chances of being the root; it and `stops` may be empty. With
    `strata` > 0, set `strata_start + j` takes its root from the j-th of that many equal slices
    of the population. `width` is the number of lanes to try first. Returns the sets drawn and
    the people visited.
    """
    marks, queue, lanes = space
    keys, places = np.empty(_LANES, np.uint64), np.empty(_LANES, np.int64)
    n, last, slice_width = len(marks), len(cumulative) - 1, 1.0 / max(strata, 1)
    done = filled = visited = root = 0
    width = min(width, _LANES)
    while done < len(ends):
        width, stopped = min(width, len(ends) - done), _u64(0)
        for lane in range(width):
            keys[lane] = _mix(key + _u64(first + done + lane) * _STEP)
            place = _uniform(keys[lane])
            if strata:
                place = (first + done + lane - strata_start + place) * slice_width
            if last < 0:
                root = min(int(place * n), n - 1)
            elif strata and lane:
                while root < last and cumulative[_u64(root)] <= place:
                    root += 1
            else:
                root, span = 0, last + 1
                while span > 1:
                    half = span >> 1
                    root += half * (cumulative[_u64(root + half - 1)] <= place)
                    span -= half
            queue[lane], lanes[lane], places[lane] = root, lane, 0
            marks[_u64(root)] |= _u64(1) << _u64(lane)
            if len(stops):
                stopped |= _u64(stops[_u64(root)]) << _u64(lane)
        forced = width * must_leave
        tail, met, fitted = _follow(walk, space, keys, np.int64(width), forced, stops)
        stopped |= met
        for at in range(tail):
            marks[queue[_u64(at)]] = 0
            places[lanes[_u64(at)]] += 1
        if not fitted:
            width //= 2
            continue
        if filled + tail >= len(members):
            break
        for lane in range(width):
            size = places[lane]
            if (stopped >> _u64(lane)) & _u64(1):
                size, places[lane] = 0, len(members) - 1
            else:
                places[lane] = filled
            filled += size
            ends[_u64(done + lane)] = filled
        for at in range(tail):
            owner = lanes[_u64(at)]
            members[_u64(places[owner])] = queue[_u64(at)]
            places[owner] += np.int64(~(stopped >> _u64(owner)) & _u64(1))
        done += width
        visited += tail
        if 4 * tail < len(queue):
            width = min(_LANES, width + 1)
    return done, visited


@kernel
def independent_cascades(
    walk: tuple, space: tuple, seeds: np.ndarray, key: np.uint64, first: int, tallies: tuple
) -> None:
    """Run cascades `first`, `first + 1`, ... into `sizes`, and count into `times_reached`.

    `tallies` holds people's `weights` and those two. All but `sizes` may be empty.
    """
    weights, sizes, times_reached = tallies
    marks, queue, lanes = space
    keys, counts = np.empty(_LANES, np.uint64), np.empty(_LANES, np.int64)
    no_stops = np.empty(0, np.uint8)
    done, width = 0, 1
    while done < len(sizes):
        width, tail = min(width, len(sizes) - done), 0
        for lane in range(width):
            keys[lane] = _mix(key + _u64(first + done + lane) * _STEP)
            counts[lane] = 0
            for seed in seeds:
                queue[tail], lanes[tail] = seed, lane
                marks[seed] |= _u64(1) << _u64(lane)
                tail += 1
        tail, _, fitted = _follow(walk, space, keys, np.int64(tail), np.int64(0), no_stops)
        for at in range(tail):
            marks[queue[_u64(at)]] = 0
            counts[lanes[_u64(at)]] += 1
        if not fitted:
            width //= 2
            continue
        for lane in range(width):
            sizes[done + lane] = 0 if len(weights) else counts[lane]
        if len(weights):
            for at in range(tail):
                sizes[done + lanes[at]] += weights[queue[at]]
        if len(times_reached):
            for at in range(tail):
                times_reached[queue[at]] += 1
        done += width
        # Weights are summed in the queue's order, which only a single lane keeps fixed.
        if 4 * tail < len(queue) and not len(weights):
            width = min(_LANES, 2 * width)


@kernel
def threshold_cascades(
    walk: tuple, space: tuple, seeds: np.ndarray, key: np.uint64, first: int, tallies: tuple
) -> None:
    """The same for LT, where a tie is live if its target's one draw falls in its interval."""
    weights, sizes, times_reached = tallies
    starts, people, intervals = walk
    marks, queue, _ = space
    for index in range(len(sizes)):
        state = _mix(key + _u64(first + index) * _STEP)
        head = tail = 0
        for seed in seeds:
            marks[seed], queue[tail] = 1, seed
            tail += 1
        while head < tail:
            person = queue[head]
            head += 1
            end = tail
            for tie in range(starts[person], starts[person + 1]):
                other = people[_u64(tie)]
                draw = _mix(state + _u64(other) * _STEP) >> _u64(1)
                queue[_u64(end)] = other
                end += draw - intervals[_u64(tie), 0] < intervals[_u64(tie), 1]
            for at in range(tail, end):
                other = queue[_u64(at)]
                queue[_u64(tail)] = other
                tail += marks[other] == 0
                marks[other] = 1
        sizes[index] = 0
        for at in range(tail):
            person = queue[_u64(at)]
            marks[person] = 0
            sizes[index] += weights[person] if len(weights) else 1.0
            if len(times_reached):
                times_reached[person] += 1


@kernel
def reinforced_cascades(
    walk: tuple, space: tuple, seeds: np.ndarray, key: np.uint64, first: int, tallies: tuple
) -> None:
    """The same where a person adopts once enough contacts have. A mark counts those contacts.

    `enough[c]` is the chance that c of them are enough, and the last entry stands for any more.
    """
    weights, sizes, times_reached = tallies
    starts, people, enough, steps = walk
    marks, queue, _ = space
    adopted = _u64(1) << _u64(63)
    for index in range(len(sizes)):
        state = _mix(key + _u64(first + index) * _STEP)
        head = tail = 0
        for seed in seeds:
            marks[seed], queue[tail] = adopted, seed
            tail += 1
        for _ in range(steps):
            end = tail
            for at in range(head, end):
                for tie in range(starts[queue[at]], starts[queue[at] + 1]):
                    other = people[_u64(tie)]
                    if marks[other] < adopted:
                        marks[other] += _u64(1)
                        count = min(np.int64(marks[other]), len(enough) - 1)
                        if _uniform(_mix(state + _u64(other) * _STEP)) < enough[count]:
                            marks[other], queue[tail] = adopted, other
                            tail += 1
            head = end
        sizes[index] = 0
        for at in range(tail):
            person = queue[_u64(at)]
            marks[person] = 0
            for tie in range(starts[person], starts[person + 1] if at < head else 0):
                marks[people[_u64(tie)]] = 0
            sizes[index] += weights[person] if len(weights) else 1.0
            if len(times_reached):
                times_reached[person] += 1
