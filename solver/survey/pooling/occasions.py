"""The inner loops of the sampler.

A name comes from one or more Poisson *occasions* in groups that the two people share. `weights`
has a group's rate for a pair, for each of four kinds of occasion. The first two are multiplied by
the people's `traits`, and the plain two are not. `heard` is the share of a person's own occasions
that is on record: 0 unless they were interviewed.
"""

import math
from typing import Any

import numpy as np

from solver.compiling import inner, kernel
from solver.survey.coins import coin, stream

ONE_WAY, BOTH_WAYS, PLAIN_ONE_WAY, PLAIN_BOTH_WAYS = range(4)
#: The traits, and then two more tallies: the occasions that are on a person's own list, and the
#: mutual ones that are only on the other person's.
NAMING, NAMED, MUTUAL, LISTED, UNLISTED = range(5)
#: The number of running sums that are kept for each group.
SUMS = 6
# At this rate a name is certain, and much higher ones would overflow.
_CERTAIN = 30.0


@kernel
def with_others(groups: Any, weights: Any, values: Any) -> Any:
    """For each person, the sum over their groups of its weight times the other members' values."""
    n, layers = groups.shape
    sums, totals = np.zeros(len(weights)), np.zeros(n)
    for person in range(n):
        for layer in range(layers):
            sums[groups[person, layer]] += values[person]
    for person in range(n):
        total = 0.0
        for layer in range(layers):
            group = groups[person, layer]
            total += weights[group] * (sums[group] - values[person])
        totals[person] = total if total > 0 else 0.0
    return totals


@inner
def _add(sums: Any, group: int, own: tuple, sign: float) -> None:
    naming, named, mutual, heard = own
    sums[group, 0] += sign * naming * heard
    sums[group, 1] += sign * named
    sums[group, 2] += sign * mutual
    sums[group, 3] += sign * mutual * (1 - heard)
    sums[group, 4] += sign
    sums[group, 5] += sign * heard


@inner
def _on_record(sums: Any, group: int, own: tuple) -> tuple[float, float, float, float]:
    """The occasions of each kind that one more member would put on record, at weights of 1."""
    naming, named, mutual, heard = own
    return (
        heard * naming * sums[group, 1] + named * sums[group, 0],
        mutual * (sums[group, 2] - (1 - heard) * sums[group, 3]),
        heard * sums[group, 4] + sums[group, 5],
        heard * sums[group, 4] + (1 - heard) * sums[group, 5],
    )


@inner
def _own(traits: Any, heard: Any, person: int) -> tuple[float, float, float, float]:
    return traits[NAMING, person], traits[NAMED, person], traits[MUTUAL, person], heard[person]


@kernel
def group_exposures(groups: Any, traits: Any, heard: Any, sums: Any, exposures: Any) -> None:
    """Add up the occasions of each kind that each group would put on record, at weights of 1."""
    for person in range(len(groups)):
        own = _own(traits, heard, person)
        for layer in range(groups.shape[1]):
            group = np.int64(groups[person, layer])
            added = _on_record(sums, group, own)
            exposures[group, 0] += added[0]
            exposures[group, 1] += added[1]
            exposures[group, 2] += added[2]
            exposures[group, 3] += added[3]
            _add(sums, group, own, 1.0)


@inner
def _plus(shared: tuple, weights: Any, group: int) -> tuple[float, float, float, float]:
    return (
        shared[0] + weights[group, 0],
        shared[1] + weights[group, 1],
        shared[2] + weights[group, 2],
        shared[3] + weights[group, 3],
    )


@inner
def _rates(one: tuple, other: tuple, shared: tuple) -> tuple[float, float, float]:
    """Of a pair's occasions that are only on `one`'s list, only on `other`'s, and on both."""
    mutual = one[MUTUAL] * other[MUTUAL] * shared[BOTH_WAYS] + shared[PLAIN_BOTH_WAYS]
    forth = one[NAMING] * other[NAMED] * shared[ONE_WAY] + shared[PLAIN_ONE_WAY]
    back = other[NAMING] * one[NAMED] * shared[ONE_WAY] + shared[PLAIN_ONE_WAY]
    return (
        one[3] * (forth + mutual * (1 - other[3])),
        other[3] * (back + mutual * (1 - one[3])),
        one[3] * other[3] * mutual,
    )


@inner
def _some(rate: float) -> float:
    """The odds that a Poisson number is not 0."""
    return rate * (1 + rate / 2) if rate < 0.05 else math.exp(min(rate, _CERTAIN)) - 1


@inner
def _odds(rates: tuple, returned: bool) -> float:
    """The odds of what the lists show of a pair, against their showing nothing."""
    forth = _some(rates[0])
    if not returned:
        return forth + 1e-100
    back = _some(rates[1])
    return (1 + forth) * (1 + back) * _some(rates[2]) + forth * back + 1e-100


@inner
def _poisson(rate: float, at_least_one: bool, lot: float) -> int:
    rate = min(rate, _CERTAIN)
    count, term = (1, rate) if at_least_one else (0, 1.0)
    left = lot * (_some(rate) + 1 - count)
    while left > term > 1e-3 * rate:
        left -= term
        count += 1
        term *= rate / count
    return count


@kernel
def count_occasions(pairs: tuple, state: tuple, key: Any, by_person: Any, by_group: Any) -> None:
    """Draw the occasions behind each reported pair, and tally them by trait and by group."""
    namers, named, returned = pairs
    groups, weights, traits, heard = state
    for pair in range(len(namers)):
        one, other, lots = namers[pair], named[pair], stream(key, pair)
        shared, used = (0.0, 0.0, 0.0, 0.0), 0
        for layer in range(groups.shape[1]):
            if groups[one, layer] == groups[other, layer]:
                shared = _plus(shared, weights, np.int64(groups[one, layer]))
        rates = _rates(_own(traits, heard, one), _own(traits, heard, other), shared)
        on_both = returned[pair] and (
            coin(lots, 0) * _odds(rates, returned[pair]) >= _some(rates[0]) * _some(rates[1])
        )
        for side in range(1 + returned[pair] + on_both):
            namer, contact = (other, one) if side == 1 else (one, other)
            # The rate of each kind of occasion on this side, for a weight of 1.
            one_way, mutual = (0.0, 1.0) if side == 2 else (1.0, 1 - heard[contact])
            scales = (
                one_way * traits[NAMING, namer] * traits[NAMED, contact],
                mutual * traits[MUTUAL, namer] * traits[MUTUAL, contact],
                one_way,
                mutual,
            )
            total = 0.0
            for kind in range(4):
                total += scales[kind] * shared[kind]
            used += 1
            for _ in range(_poisson(rates[side], side == 2 or not on_both, coin(lots, used))):
                used += 1
                left, group, kind = coin(lots, used) * total, 0, 0
                for layer in range(groups.shape[1]):
                    if left >= 0 and groups[one, layer] == groups[other, layer]:
                        group = groups[one, layer]
                        for kind in range(4):
                            left -= scales[kind] * weights[group, kind]
                            if left < 0:
                                break
                by_group[group, kind] += 1
                by_person[LISTED, namer] += 1
                if kind in (BOTH_WAYS, PLAIN_BOTH_WAYS):
                    by_person[LISTED if side == 2 else UNLISTED, contact] += 1
                if kind < PLAIN_ONE_WAY:
                    by_person[NAMING if kind == ONE_WAY else MUTUAL, namer] += 1
                    by_person[NAMED if kind == ONE_WAY else MUTUAL, contact] += 1


@kernel
def move_people(circles: tuple, neighbours: tuple, state: tuple, key: Any, sums: Any) -> None:
    """One Metropolis-Hastings step for each person's circle, which sets their last groups.

    The circle tried is their own of the `offers`, which were drawn by the prior `chances`, or
    another of their community, or (half the time, if they have any) that of a reported contact.
    """
    circle, above, around, offers, chances = circles
    starts, contacts, ways = neighbours
    groups, weights, traits, heard = state
    n, layers = groups.shape
    fixed = layers - above.shape[1]
    for person in range(n):
        for layer in range(fixed, layers):
            _add(sums, np.int64(groups[person, layer]), _own(traits, heard, person), 1.0)
    for person in range(n):
        old, degree = circle[person], starts[person + 1] - starts[person]
        lot = coin(key, 2 * person) * (4 if degree else 2)
        if lot < 1:
            new = offers[person]
        elif lot < 2:
            new = around[1, old] + int((lot - 1) * around[2, old])
        else:
            new = circle[contacts[starts[person] + int((lot - 2) / 2 * degree)]]
        if new == old or around[0, new] != around[0, old]:
            continue
        own, gain, odds = _own(traits, heard, person), 0.0, 1.0
        for level in range(above.shape[1]):
            left, joined = np.int64(above[old, level]), np.int64(above[new, level])
            _add(sums, left, own, -1.0)
            lost, added = _on_record(sums, left, own), _on_record(sums, joined, own)
            for kind in range(4):
                gain += lost[kind] * weights[left, kind] - added[kind] * weights[joined, kind]
        nearby = (around[1, new] == around[1, old]) / around[2, old]
        forth, back = chances[new] + nearby, chances[old] + nearby
        for at in range(starts[person], starts[person + 1]):
            contact, before, after = contacts[at], (0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0)
            forth += 2 * (circle[contact] == new) / degree
            back += 2 * (circle[contact] == old) / degree
            outer = groups[contact, layers - 1]
            if outer != above[old, -1] and outer != above[new, -1]:
                continue
            for layer in range(layers):
                group = np.int64(groups[contact, layer])
                if group == groups[person, layer]:
                    before = _plus(before, weights, group)
                if group == (groups[person, layer] if layer < fixed else above[new, layer - fixed]):
                    after = _plus(after, weights, group)
            theirs = _own(traits, heard, contact)
            namer, named = (theirs, own) if ways[at] < 0 else (own, theirs)
            odds *= _odds(_rates(namer, named, after), ways[at] == 0)
            odds /= _odds(_rates(namer, named, before), ways[at] == 0)
            if not 1e-50 < odds < 1e50:
                gain, odds = gain + math.log(odds), 1.0
        accepted = odds * math.exp(gain) * chances[new] * back / (chances[old] * forth)
        if coin(key, 2 * person + 1) < accepted:
            circle[person] = new
        for level in range(above.shape[1]):
            groups[person, fixed + level] = above[circle[person], level]
            _add(sums, np.int64(above[circle[person], level]), own, 1.0)
