"""Drawing the names that nobody was asked for."""

from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.survey.coins import People, coin
from solver.survey.pooling.reported import Values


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
    starts = np.append(0, np.cumsum(np.bincount(groups.ravel(), minlength=len(weights))))
    members = np.sort(groups.astype(np.int64) << 32 | np.arange(n)[:, None], None) & 2**32 - 1
    speaking, mutual = unheard * (room > 0), unheard * mutual
    # Either of the two can start a mutual occasion, so each does at half the rate.
    kinds = [
        (speaking * naming, named, False),
        (mutual / 2, mutual, True),
        (speaking, np.ones(n), False),
        (unheard / 2, unheard, True),
    ]
    ends = [np.empty((2, 0), np.int64)]
    for weight, (giving, taking, both_ways) in zip(weights.T, kinds, strict=True):
        if len(
            layers := np.flatnonzero([each.any() for each in np.split(weight, groups.min(0)[1:])])
        ):
            running = np.append(0, np.cumsum(taking[members]))
            rates, rows = weight * np.diff(running[starts]), np.ascontiguousarray(groups[:, layers])
            counts = random.poisson(
                np.minimum(giving * (rates[rows] @ np.ones(len(layers))), 5 * n)
            )
            places, key = np.empty(counts.sum(), np.int64), np.uint64(random.integers(2**63))
            _pick(rows, rates, counts, starts, running, key, places)
            pairs = np.array([np.repeat(np.arange(n), counts), members[places]])
            ends += [pairs, pairs[::-1]] if both_ways else [pairs]
    namers, contacts = np.hstack(ends)
    # Sorting one array of whole numbers is several times faster than an argsort.
    bits = n.bit_length()
    lots = random.integers(2 ** (63 - 2 * bits), size=len(namers))
    packed = np.sort(namers << 63 - bits | lots << bits | contacts)
    namers, contacts = packed >> 63 - bits, packed & 2**bits - 1
    kept = np.zeros(len(namers), np.bool_)
    _keep_new(namers, contacts, room, np.full(n, -1), kept)
    return namers[kept], contacts[kept]


@kernel
def _pick(
    groups: Any,
    rates: Values,
    counts: People,
    starts: People,
    running: Values,
    key: Any,
    places: People,
) -> None:
    """For each of a person's occasions, one of their groups by its rate, and then a place in the
    `running` sum of the members' traits."""
    done = 0
    for person in range(len(groups)):
        total, group = 0.0, 0
        for layer in range(groups.shape[1]):
            total += rates[groups[person, layer]]
        for _ in range(counts[person]):
            left = coin(key, 2 * done) * total
            for layer in range(groups.shape[1]):
                if left >= 0:
                    group = groups[person, layer]
                    left -= rates[group]
            low, size = starts[group], starts[group + 1] - starts[group]
            lot = running[low] + coin(key, 2 * done + 1) * (running[low + size] - running[low])
            while size > 1:
                half = size >> 1
                low += half * (running[low + half] <= lot)
                size -= half
            places[done] = low
            done += 1


@kernel
def _keep_new(namers: People, contacts: People, room: People, listed_by: People, kept: Any) -> None:
    for i in range(len(namers)):
        namer, contact = namers[i], contacts[i]
        if room[namer] > 0 and namer != contact and listed_by[contact] != namer:
            kept[i], listed_by[contact] = True, namer
            room[namer] -= 1
