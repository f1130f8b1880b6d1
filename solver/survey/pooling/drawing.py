"""Drawing the names that nobody was asked for."""

import math
from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.survey.coins import People, coin
from solver.survey.pooling.occasions import BOTH_WAYS, PLAIN_BOTH_WAYS
from solver.survey.pooling.reported import Values

# With so many occasions for each member, naming all of a group is nearly certain.
_MOST_A_MEMBER = 8.0


def draw_names(
    groups: Any,
    weights: Values,
    traits: Values,
    unheard: Values,
    room: People,
    random: np.random.Generator,
) -> tuple[People, People]:
    """Namers and named, from the `unheard` share of each person's occasions.

    These come in random order, and a list takes new names while it has `room`.
    """
    n, (naming, named, mutual) = len(groups), traits
    speaking, mutual = unheard * (room > 0), unheard * mutual
    # By kind of occasion. Either of the two can start a mutual one, so each does at half the rate.
    giving = np.column_stack([speaking * naming, mutual / 2, speaking, unheard / 2])
    taking = np.column_stack([named, mutual, np.ones(n), unheard])
    starts = np.append(0, np.cumsum(np.bincount(groups.ravel(), minlength=len(weights))))
    members, running = np.empty(groups.size, np.int64), np.zeros((4, groups.size + 1))
    expected = _line_up(groups, weights, giving, taking, starts, starts.copy(), members, running)
    ends = np.empty((2, int(2 * expected + 20 * expected**0.5) + 100), np.int64)
    keys = random.integers(2**63, size=2, dtype=np.uint64)
    count = _occasions(weights, giving, starts, members, running, keys[0], ends)
    firsts = np.append(0, np.cumsum(np.bincount(ends[0, :count], minlength=n)))
    space = firsts.copy(), np.empty(count, np.int64), np.full(n, -1)
    namers, contacts = ends[:, : _fill_lists(ends, firsts, room, keys[1], space)]
    return namers, contacts


@kernel
def _line_up(
    groups: Any,
    weights: Values,
    giving: Values,
    taking: Values,
    starts: People,
    places: People,
    members: People,
    running: Values,
) -> float:
    """List the `members` group by group, with the `running` sum of what they take of each kind.
    Returns the number of occasions to expect."""
    for person in range(len(groups)):
        for layer in range(groups.shape[1]):
            members[places[groups[person, layer]]] = person
            places[groups[person, layer]] += 1
    expected = 0.0
    for group in range(len(weights)):
        first, end = starts[group], starts[group + 1]
        for kind in range(4):
            given, taken = 0.0, running[kind, first]
            for at in range(first, end):
                given += giving[members[at], kind]
                taken += taking[members[at], kind]
                running[kind, at + 1] = taken
            rate = weights[group, kind] * given * (taken - running[kind, first])
            expected += min(rate, _MOST_A_MEMBER * (end - first) ** 2)
    return expected


@kernel
def _occasions(
    weights: Values,
    giving: Values,
    starts: People,
    members: People,
    running: Values,
    key: Any,
    ends: People,
) -> int:
    """One Poisson process runs along all the rates in turn. Returns the number of `ends` written.

    Where an event falls within a person's rate picks the contact, by the `running` sums.
    """
    count, events, ahead = 0, 1, -math.log(1 - coin(key, 0))
    for group in range(len(weights)):
        first, end = starts[group], starts[group + 1]
        for kind in range(4):
            line = running[kind]
            taken = line[end] - line[first]
            for at in range(first, end):
                namer = members[at]
                rate = weights[group, kind] * giving[namer, kind] * taken
                rate = min(rate, _MOST_A_MEMBER * (end - first))
                while ahead < rate and count + 2 <= ends.shape[1]:
                    low, size, lot = first, end - first, line[first] + ahead / rate * taken
                    while size > 1:
                        half = size >> 1
                        low += half * (line[low + half] <= lot)
                        size -= half
                    ends[0, count] = ends[1, count + 1] = namer
                    ends[1, count] = ends[0, count + 1] = members[low]
                    count += 1 + (kind in (BOTH_WAYS, PLAIN_BOTH_WAYS))
                    ahead -= math.log(1 - coin(key, events))
                    events += 1
                ahead -= rate
    return count


@kernel
def _fill_lists(ends: People, firsts: People, room: People, key: Any, space: tuple) -> int:
    """Overwrite `ends` with the names that find a place on a list, and return their number."""
    places, offered, listed_by = space
    for at in range(len(offered)):
        offered[places[ends[0, at]]] = ends[1, at]
        places[ends[0, at]] += 1
    kept = 0
    for namer in range(len(room)):
        full, end, listed_by[namer] = kept + room[namer], firsts[namer + 1], namer
        for at in range(firsts[namer], end):
            if kept >= full:
                break
            turn = at + int(coin(key, at) * (end - at))
            contact, offered[turn] = offered[turn], offered[at]
            ends[0, kept], ends[1, kept] = namer, contact
            kept += listed_by[contact] != namer
            listed_by[contact] = namer
    return kept
