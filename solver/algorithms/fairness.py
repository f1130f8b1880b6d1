"""Changing a choice of seeds so that no group of people is left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.algorithms.reinforcement.worlds import Worlds, mean_ties, words_for
from solver.constraints import Rules
from solver.diffusion.models import Diffusion
from solver.randomness import stream_key
from solver.sampling.collection import Collection
from solver.sampling.sets import Sets
from solver.threads import thread_count
from solver.wording import gettext_noop
from solver.work import Progress, no_progress

#: A group is left out if the share of it that is reached is below this much of everyone's.
FLOOR = 0.5
_GROUPS_A_TURN, _PEOPLE_A_GROUP = 6, 40
# Closing a group's whole shortfall outweighs the reach of this many average seeds.
_SEEDS_A_GROUP = 8
_SETS, _WORK = 400_000, 6_000_000


class Fair(NamedTuple):
    seeds: np.ndarray
    #: The groups that no swap could bring up to the floor.
    left_out: list[int]


def leave_no_group_out(
    diffusions: Sequence[Diffusion],
    seeds: ArrayLike,
    groups: np.ndarray,
    rules: Rules,
    seed: int,
    progress: Progress = no_progress,
) -> Fair:
    """Swap seeds, at the least cost in reach, until every group is up to the floor.

    Reach is the mean over `diffusions`. `groups` numbers each person's from 0, or is -1 for none.
    The floor is taken from what `seeds` reach. Those swapped in come last.
    """
    chosen, count, ties = (
        np.asarray(seeds).tolist(),
        groups.max() + 1,
        mean_ties([d.network for d in diffusions]),
    )
    groups = np.where(groups < 0, count, groups)
    reach = _reach(diffusions, groups, rules, stream_key(seed, "fairness"))
    reach.switch(chosen)
    sizes = np.bincount(groups, rules.weights)
    floors = FLOOR * reach.reached.sum() / sizes.sum() * sizes * (np.arange(len(sizes)) < count)
    price = len(chosen) / max(reach.reached.sum(), 1e-9) / _SEEDS_A_GROUP

    def shortfalls(reached: np.ndarray) -> np.ndarray:
        return np.maximum(floors - reached, 0) / np.maximum(floors, 1e-12)

    def scores(before: np.ndarray, swaps: np.ndarray, allowed: np.ndarray) -> np.ndarray:
        closed = shortfalls(before).sum() - shortfalls(before + swaps).sum(-1)
        return np.where(allowed & (closed > 1e-9), closed + price * swaps.sum(-1), -np.inf)

    untried, hopeless = rules.eligible.copy(), np.zeros(len(sizes), bool)
    untried[chosen] = False
    for turn in range(turns := 3 * len(chosen) + count):
        progress(turn / turns, gettext_noop("Making sure that no group is left out"))
        before = reach.reached.copy()
        short = shortfalls(before)
        worst = [g for g in np.argsort(-short, kind="stable") if short[g] and not hopeless[g]]
        if not (worst := worst[:_GROUPS_A_TURN]):
            break
        people = np.unique(np.concatenate([_closest(ties, groups == g, untried) for g in worst]))
        # The newcomer is picked as if the halves of a swap added up, and who leaves exactly.
        allowed = _within_quotas(people, chosen, rules)
        guesses = scores(before, reach.changes(people)[:, None] + reach.changes(chosen), allowed)
        if not np.isfinite(guesses).any():
            hopeless[worst] = True
            continue
        new = int(guesses.max(1).argmax())
        added, untried[people[new]] = reach.changes(people[[new]]), False
        reach.switch([people[new]])
        exact = scores(before, added + reach.changes(chosen), allowed[new])
        if np.isfinite(exact).any():
            reach.switch([chosen.pop(int(exact.argmax()))])
            chosen.append(int(people[new]))
        else:
            reach.switch([people[new]])
    return Fair(np.array(chosen), np.flatnonzero(shortfalls(reach.reached)).tolist())


def _closest(ties: sparse.csr_array, members: np.ndarray, free: np.ndarray) -> np.ndarray:
    """The free people with most ties into a group. A member also reaches themselves."""
    scores = (ties @ members.astype(np.float32) + 4 * members) * free
    best = np.argsort(-scores, kind="stable")[:_PEOPLE_A_GROUP]
    return best[scores[best] > 0]


def _within_quotas(people: np.ndarray, chosen: list[int], rules: Rules) -> np.ndarray:
    """By person and seed, whether the one may take the other's place."""
    if rules.sites is None or rules.quotas is None:
        return np.ones((len(people), len(chosen)), bool)
    room = rules.quotas - np.bincount(rules.sites[chosen], minlength=len(rules.quotas))
    sites = rules.sites[people][:, None]
    return (room[sites] > 0) | (sites == rules.sites[chosen])


class _Coverage:
    """What `Worlds` offers, from reverse-reachable sets. Small groups get more than their share."""

    def __init__(
        self, diffusions: Sequence[Diffusion], groups: np.ndarray, rules: Rules, key: int
    ) -> None:
        worth = np.ones(len(groups)) if rules.weights is None else rules.weights
        sizes = np.bincount(groups, worth)
        boost = 1 + sizes.sum() / len(sizes) / np.maximum(sizes, 1e-12)[groups]
        blocks = []
        for at, diffusion in enumerate(diffusions):
            some = Collection(diffusion, seed=key, stream=f"groups {at}", weights=worth * boost)
            some.grow(256, stratified=True)
            most = min(_SETS, _WORK * len(some) / some.visited) / len(diffusions)
            blocks.append(some.grow(most, stratified=True).sets)
        starts, members = Sets.joined(blocks)
        roots, shape = members[starts[:-1]], (len(starts) - 1, len(groups))
        self._sets_of = sparse.csr_array((np.ones(len(members)), members, starts), shape).T.tocsr()
        each = worth @ boost / len(roots) / boost[roots]
        self._worth = sparse.csr_array(
            (each, groups[roots], np.arange(len(starts))), (len(roots), len(sizes))
        )
        self._seeded, self._seeds_in = np.zeros(len(groups), bool), np.zeros(len(roots))
        self.switch(rules.already_seeded)

    def changes(self, people: ArrayLike) -> np.ndarray:
        rows, seeded = self._sets_of[np.asarray(people)], self._seeded[np.asarray(people)]
        leaving = np.repeat(seeded, np.diff(rows.indptr))
        rows.data = (self._seeds_in[rows.indices] == leaving) * np.where(leaving, -1.0, 1.0)
        return (rows @ self._worth).toarray()

    def switch(self, people: ArrayLike) -> None:
        people = np.asarray(people, np.int64)
        self._seeds_in += np.where(self._seeded[people], -1.0, 1.0) @ self._sets_of[people]
        self._seeded[people] ^= True
        self.reached = (self._seeds_in > 0) @ self._worth


def _reach(
    diffusions: Sequence[Diffusion], groups: np.ndarray, rules: Rules, key: int
) -> Worlds | _Coverage:
    if (thresholds := diffusions[0].kind.thresholds) is None:
        return _Coverage(diffusions, groups, rules, key)
    networks = [diffusion.network for diffusion in diffusions]
    words = words_for(len(groups), len(networks))
    return Worlds(networks, thresholds, rules, words, key, thread_count(None), groups)
