"""Joining loose ends into ties, so that each person gets the number of contacts meant for them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from solver.survey.coins import People

Flags = NDArray[np.bool_]
#: Given the owners of some ends, a number for each. Only ends with equal numbers are joined.
Pools = Callable[[People], People]

_TRIES_NEARBY, _TRIES = 5, 8


def _ends(counts: list[People]) -> tuple[People, Flags | None]:
    """The owner of each end, and whether it is a target.

    `counts` is each person's ends: one array for mutual ties, or one of sources and one of targets.
    """
    ends = [np.repeat(np.arange(len(side)), side) for side in counts]
    owners = np.concatenate(ends)
    return owners, np.arange(len(owners)) >= len(ends[0]) if len(ends) == 2 else None


def join(
    counts: list[People],
    nearby: NDArray[np.float64],
    near_pools: Pools,
    far_pools: Pools,
    random: np.random.Generator,
) -> tuple[People, People]:
    """Sources and targets. `nearby` is the share of each person's ends to join in near pools.

    Ends that find no partner, or would repeat a tie, are tried again, and at last farther off.
    """
    n, made = len(nearby), np.empty(0, np.int64)
    owners, is_target = _ends(counts)
    near = random.random(len(owners)) < nearby[owners]
    for attempt in range(_TRIES):
        near &= attempt < _TRIES_NEARBY
        pools = np.empty(len(owners), np.int64)
        pools[near], pools[~near] = near_pools(owners[near]), -1 - far_pools(owners[~near])
        first, second = _pairs(pools, is_target, random)
        sources, targets = owners[first], owners[second]
        if is_target is None:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        ties, where = np.unique(sources * n + targets, return_index=True)
        new = (ties // n != ties % n) & (np.append(made, -1)[np.searchsorted(made, ties)] != ties)
        made = np.sort(np.concatenate([made, ties[new]]))
        left = np.ones(len(owners), np.bool_)
        left[first[where[new]]] = left[second[where[new]]] = False
        owners, near = owners[left], near[left]
        is_target = None if is_target is None else is_target[left]
    return made // n, made % n


def _pairs(
    pools: People, is_target: Flags | None, random: np.random.Generator
) -> tuple[People, People]:
    """Positions of ends that fall side by side when each pool is shuffled."""
    order = np.argsort(pools + random.random(len(pools)))
    first, second = order[:-1], order[1:]
    fits = pools[first] == pools[second]
    if is_target is None:
        fits[1::2] = False
    else:
        fits &= ~is_target[first] & is_target[second]
    return first[fits], second[fits]
