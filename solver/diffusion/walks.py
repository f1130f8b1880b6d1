"""Ties and their chances, laid out as the kernels read them."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from solver.compiling import kernel
from solver.diffusion.catalogue import Thresholds
from solver.diffusion.kernels import HIGHEST_RATE
from solver.network import Adjacency, Network

# A tie likelier than this is cheaper to toss a coin for than to land hits on.
_LIKELY = 0.4
_NO_ALIAS = np.empty((0, 3), dtype=np.uint32)
_NO_COINS = np.empty(0, dtype=np.int64), np.empty(0, dtype=np.uint32), np.empty(0)


class Walk(NamedTuple):
    """What a kernel needs to follow ties in one direction."""

    starts: np.ndarray
    people: np.ndarray
    #: The chances of at most 0, 1, 2 and 3 hits. There is a row for each person if there is an
    #: alias table, and otherwise one for each degree.
    odds: np.ndarray
    alias: np.ndarray  # empty where all of a person's ties are alike
    # The ties that take no hits and get a coin each. All three are empty if there are none.
    coin_starts: np.ndarray
    coin_people: np.ndarray
    coin_chances: np.ndarray


def by_degree(ties: Adjacency, row_degrees: np.ndarray, p: float | str, threshold: bool) -> Walk:
    """For one p, or for "wc" backwards: setting up costs next to nothing."""
    degrees = np.arange(row_degrees.max(initial=0) + 1)
    chances = 1 / np.maximum(degrees, 1) if p == "wc" else np.full(len(degrees), float(p))
    coins = _NO_COINS
    if threshold:
        odds = _one_hit(degrees * chances)
    else:
        rates = -np.log1p(-np.minimum(chances, 0.5)) * degrees
        tossed = (rates > HIGHEST_RATE) | ((chances > _LIKELY) & (p != "wc"))
        odds = _poisson(np.where(tossed, 0, rates))
        odds[1:2] = _one_hit(chances[1:2])
        tossed[:2] = False
        if tossed.any():
            where = np.repeat(tossed[row_degrees], row_degrees)
            coins = _coins(ties, where, np.broadcast_to(chances[0], len(where)))
    return Walk(ties.starts, ties.people.view(np.uint32), odds, _NO_ALIAS, *coins)


def by_tie(ties: Adjacency, chances: np.ndarray, threshold: bool) -> Walk:
    """For a chance of its own on each tie."""
    starts, people, coins = ties.starts, ties.people.view(np.uint32), _NO_COINS
    if threshold:
        shares, odds = chances, _one_hit(row_sums(starts, chances))
    else:
        tossed = chances > _LIKELY
        shares = -np.log1p(-np.where(tossed, 0, chances))
        rates = row_sums(starts, shares)
        crowded = rates > HIGHEST_RATE
        if crowded.any():
            tossed |= np.repeat(crowded, np.diff(starts))
        odds = _poisson(np.where(crowded, 0, rates))
        if tossed.any():
            coins = _coins(ties, tossed, chances)
    return Walk(starts, people, odds, _alias_tables(starts, people, shares), *coins)


def by_interval(network: Network, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    """For LT forwards: each outgoing tie's (start, length) among its target's 2**63 draws."""
    incoming, outgoing = network.incoming, network.outgoing
    lengths = (weights * 2.0**63).astype(np.uint64)
    # The running total wraps around, which differences within a row do not mind.
    before = np.cumsum(lengths) - lengths
    before -= before[np.repeat(incoming.starts[:-1], network.in_degrees)]
    intervals = np.column_stack((before, lengths))[np.argsort(incoming.people, kind="stable")]
    return outgoing.starts, outgoing.people.view(np.uint32), intervals


def row_sums(starts: np.ndarray, values: np.ndarray) -> np.ndarray:
    sums = np.zeros(len(starts) - 1)
    filled = starts[1:] > starts[:-1]
    sums[filled] = np.add.reduceat(values, starts[:-1][filled])
    return sums


def _one_hit(chances: np.ndarray) -> np.ndarray:
    odds = np.full((len(chances), 4), np.inf)
    odds[:, 0] = np.maximum(1 - chances, 0)
    return odds


def _poisson(rates: np.ndarray) -> np.ndarray:
    odds = np.empty((len(rates), 4))
    odds[:, 0] = term = np.exp(-rates)
    for hits in (1, 2, 3):
        term = term * rates / hits
        odds[:, hits] = odds[:, hits - 1] + term
    return odds


def _coins(
    ties: Adjacency, tossed: np.ndarray, chances: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    places = np.flatnonzero(tossed)
    return places.searchsorted(ties.starts), ties.people[places].view(np.uint32), chances[places]


@kernel
def _alias_tables(starts: np.ndarray, people: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Walker's table. Each tie has a 32-bit threshold, a person below it and one from it up."""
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


def chances_of_enough(thresholds: Thresholds) -> np.ndarray:
    """For 0, 1, 2, ... adopting contacts, the chance that they reach a person's threshold."""
    normal = NormalDist(thresholds.mean + 0.0, max(thresholds.deviation, 1e-12))
    # The nudge makes a threshold of exactly 2, with no deviation, need two and not three.
    return np.array([0.0, *(normal.cdf(count + 1e-9) for count in range(1, 24))])
