"""Seeding without a survey, for comparison."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from solver.survey.coins import People
from solver.survey.design import check_seed_count


def random_seeds(n: int, k: int, *, seed: int = 0, excluded: ArrayLike = ()) -> People:
    """`k` of the `n` people, drawn at random."""
    candidates = np.flatnonzero(~np.isin(np.arange(n), excluded))
    check_seed_count(k, len(candidates))
    return np.random.default_rng(seed).choice(candidates, k, replace=False)


def one_hop_seeds(
    contacts: Callable[[int], ArrayLike],
    n: int,
    k: int,
    *,
    seed: int = 0,
    excluded: ArrayLike = (),
    shuffle: bool = True,
) -> People:
    """Ask people at random for one random contact each, until `k` different people are named.

    `contacts` gives a person's list: `network.influencers`, or `answers.contacts`. If the lists
    run out, the remaining seeds are drawn at random. Without `shuffle`, lists are taken in order,
    for a caller who has drawn the order already.
    """
    free = ~np.isin(np.arange(n), excluded)
    check_seed_count(k, int(free.sum()))
    random = np.random.default_rng(seed)
    seeds: list[int] = []
    for person in random.permutation(n) if shuffle else range(n):
        listed = np.asarray(contacts(person), np.int64)
        listed = listed[listed >= 0]
        if len(listed) and free[contact := random.choice(listed)]:
            free[contact] = False
            seeds.append(contact)
            if len(seeds) == k:
                break
    rest = random.choice(np.flatnonzero(free), k - len(seeds), replace=False)
    return np.concatenate([np.array(seeds, np.int64), rest])
