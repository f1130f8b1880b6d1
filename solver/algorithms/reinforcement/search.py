"""Seeds that reinforce each other.

One seed alone wins almost nobody, so greedy has nothing to go on and no guarantee. The search
adds whichever person or pair gains most for each seed, and then tries to replace each seed.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solver.algorithms.reinforcement.worlds import NOBODY, Worlds, mean_ties, words_for
from solver.constraints import Rules
from solver.diffusion.catalogue import Thresholds
from solver.network import Network
from solver.problem import Choice, Problem
from solver.randomness import stream_key
from solver.wording import gettext_noop
from solver.work import Progress, no_progress

# Pairs are made among the best connected: so many for each seed, each with so many partners.
_PEOPLE_A_SEED, _FEWEST_PEOPLE, _MOST_PEOPLE, _PARTNERS = 30, 300, 4000, 12
# Ties looked at in screening moves, over a whole search.
_WORK = 4e8
_FINALISTS = 6


def search(problem: Problem) -> Choice:
    """The method `auto`, under a model with thresholds."""
    thresholds = problem.diffusion.kind.thresholds or Thresholds()
    words = words_for(problem.n, 1) if problem.samples is None else -(-problem.samples // 64)
    return choose(
        [problem.network],
        problem.k,
        problem.rules,
        problem.seed,
        problem.threads,
        problem.progress,
        thresholds=thresholds,
        words=min(words, 16 * words_for(problem.n, 1)),
    )


def choose(
    networks: Sequence[Network],
    k: int,
    rules: Rules,
    seed: int,
    threads: int,
    progress: Progress = no_progress,
    *,
    thresholds: Thresholds = Thresholds(),  # noqa: B008
    words: int | None = None,
) -> Choice:
    """The k seeds that reach most, on average over `networks` of the same people."""
    words = words or words_for(networks[0].n, len(networks))
    worlds = Worlds(networks, thresholds, rules, words, stream_key(seed, "thresholds"), threads)
    found = _Search(worlds, networks, k, rules)
    while len(found.seeds) < k:
        progress(
            0.6 * len(found.seeds) / k, gettext_noop("Looking for seeds that reinforce each other")
        )
        found.add()
    for place in range(k):
        progress(0.6 + 0.4 * place / k, gettext_noop("Trying to replace each seed"))
        found.improve(place)
    fresh = Worlds(networks, thresholds, rules, words, stream_key(seed, "measure"), threads)
    curve = []
    for person in found.seeds:
        fresh.switch([person])
        curve.append(fresh.reached.sum())
    note = gettext_noop(
        "Seeds work in pairs here, so the first few need not be the best choice of that few."
    )
    return Choice(
        np.array(found.seeds, np.int32), 64 * words, {"notes": [note]}, None, np.array(curve)
    )


def stand_ins(
    networks: Sequence[Network], seeds: np.ndarray, sites: np.ndarray, rules: Rules, seed: int
) -> list[int | None]:
    """For each seed, who in their site would do best in their place. Nobody stands in twice."""
    words = words_for(networks[0].n, len(networks))
    worlds = Worlds(networks, Thresholds(), rules, words, stream_key(seed, "stand-ins"), 1)
    worlds.switch(seeds)
    ties, free = mean_ties(networks), rules.eligible.copy()
    free[seeds] = False
    closeness = ties @ (ties[seeds].sum(0) + 1e-3)
    chosen: list[int | None] = []
    for person in seeds:
        people = np.flatnonzero(free & (sites == sites[person]))
        people = people[np.argsort(-closeness[people], kind="stable")[:_PEOPLE_A_SEED]]
        if not len(people):
            chosen.append(None)
            continue
        swaps = np.column_stack([people, np.full(len(people), person)])
        best = int(people[worlds.changes(swaps).sum(1).argmax()])
        chosen.append(best)
        free[best] = False
    return chosen


class _Search:
    """Keeps a guess at each move's gain, and tries again only those near the last change."""

    def __init__(self, worlds: Worlds, networks: Sequence[Network], k: int, rules: Rules) -> None:
        self.worlds, self.k, self.seeds = worlds, k, list[int]()
        self.ties, self.free = mean_ties(networks), rules.eligible.copy()
        n = len(self.free)
        self.sites = np.zeros(n, np.int32) if rules.sites is None else rules.sites
        self.room = np.array([n]) if rules.quotas is None else rules.quotas.copy()
        self.contacts = self.ties.sum(1)
        people = np.flatnonzero(self.free)
        pairs, shared = self._pairs()
        self.moves = np.vstack([np.column_stack([people, np.full(len(people), NOBODY)]), pairs])
        self.sizes = (self.moves != NOBODY).sum(1)
        self.screen = range(max(1, worlds.words // 8))
        # Moves that the work allowed cannot reach keep this rough guess.
        self.guess = np.concatenate([1e-3 * self.contacts[people], 1e-2 * shared])
        worlds.changes(self.moves[np.argsort(-self.guess, kind="stable")[:8]], self.screen)
        self._rescreen(np.arange(len(self.moves)), self.guess, share=0.4)
        self.last = worlds.touched()
        if len(rules.already_seeded):
            self.last = np.zeros_like(self.last)
            self._rescreen_nearby(self._nearness())

    def add(self) -> None:
        allowed = self._allowed(self.k - len(self.seeds))
        best = self.moves[self._race(allowed)[0]]
        people = best[best != NOBODY].tolist()
        self.seeds += people
        self._switch(people)
        if len(self.seeds) < self.k:
            self._rescreen_nearby(self._nearness())

    def improve(self, place: int) -> None:
        """Replace a seed if someone else does better beside the rest."""
        old, before = self.seeds[place], self.worlds.reached.sum()
        self._switch([old])
        lost, nearness = before - self.worlds.reached.sum(), self._nearness()
        self._rescreen_nearby(nearness, singles=True)
        move, gain = self._race(self._allowed(1))
        self.seeds[place] = int(self.moves[move, 0]) if gain > lost else old
        self._switch([self.seeds[place]])
        self._rescreen_nearby(self._nearness(), singles=True)

    def _pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of well connected people who share contacts, and how many they share."""
        people = np.flatnonzero(self.free & (self.room[self.sites] > 0))
        people = people[np.lexsort((-self.contacts[people], self.sites[people]))]
        rank = np.arange(len(people)) - self.sites[people].searchsorted(self.sites[people])
        # Each site's share of the list goes with the seeds that it may have.
        turn = rank / np.minimum(self.room, self.k)[self.sites[people]]
        places = min(int(np.minimum(self.room, self.k).sum()), 4 * self.k)
        most = int(np.clip(_PEOPLE_A_SEED * places, _FEWEST_PEOPLE, _MOST_PEOPLE))
        people = people[np.argsort(turn, kind="stable")[:most]]
        rows = self.ties[people]
        shared = sparse.coo_array(rows @ rows.T)
        others = shared.row != shared.col
        ones, twos, counts = shared.row[others], shared.col[others], shared.data[others]
        order = np.lexsort((-self.contacts[people[twos]], -counts, ones))
        kept = order[np.arange(len(order)) - ones[order].searchsorted(ones[order]) < _PARTNERS]
        pairs = np.sort(people[np.column_stack([ones[kept], twos[kept]])], axis=1)
        pairs, firsts = np.unique(pairs, axis=0, return_index=True)
        return pairs, counts[kept][firsts]

    def _switch(self, people: list[int]) -> None:
        self.worlds.switch(people)
        for person in people:
            self.room[self.sites[person]] += -1 if self.free[person] else 1
            self.free[person] ^= True

    def _allowed(self, most: int) -> np.ndarray:
        one, two = self.moves.T
        fits = self.free & (self.room[self.sites] > 0)
        both = fits[two] & (self.room[self.sites[one]] > (self.sites[one] == self.sites[two]))
        return np.flatnonzero(fits[one] & ((two == NOBODY) | (both & (most > 1))))

    def _nearness(self) -> np.ndarray:
        """How closely each person is tied to those whose outcome changed since the last call."""
        now = self.worlds.touched()
        changed, self.last = (now != self.last).astype(np.float32), now
        beside = self.ties.T @ changed
        return changed + self.ties @ (changed + np.minimum(beside, 1))

    def _rescreen_nearby(self, nearness: np.ndarray, *, singles: bool = False) -> None:
        moves = self._allowed(1 if singles else self.k - len(self.seeds))
        near = np.append(nearness, 0)[self.moves[moves]].sum(1) / self.sizes[moves]
        self._rescreen(moves[near > 0], near[near > 0], share=0.2 / self.k)

    def _rescreen(self, moves: np.ndarray, promise: np.ndarray, share: float) -> None:
        """Try as many of `moves` as this share of the work allows: singles and pairs by turns."""
        most = max(8 * _FINALISTS, int(share * _WORK / len(self.screen) / (self.worlds.work + 20)))
        if len(moves) > most:
            ranked = moves[np.argsort(-promise, kind="stable")]
            singles, pairs = (ranked[self.sizes[ranked] == size] for size in (1, 2))
            pairs = pairs[: max(most // 2, most - len(singles))]
            moves = np.concatenate([singles[: most - len(pairs)], pairs])
        if len(moves):
            self.guess[moves] = self._gains(moves, self.screen)

    def _race(self, moves: np.ndarray) -> tuple[int, float]:
        """The best move and its gain for each seed. The longer a move lasts, the more worlds."""
        words = self.worlds.words
        for count, some in (
            (4 * _FINALISTS, range(max(1, words // 2))),
            (_FINALISTS, range(words)),
        ):
            moves = moves[np.argsort(-self.guess[moves], kind="stable")[:count]]
            self.guess[moves] = self._gains(moves, some)
        best = int(moves[self.guess[moves].argmax()])
        return best, float(self.guess[best])

    def _gains(self, moves: np.ndarray, words: range) -> np.ndarray:
        return self.worlds.changes(self.moves[moves], words).sum(1) / self.sizes[moves]
