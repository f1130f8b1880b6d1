"""The reach of every prefix of many lists of seeds, measured on one set of samples."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.constraints import Rules
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from solver.sampling.collection import Collection
from solver.sampling.sets import Sets

_FEWEST_SETS, _MOST_SETS = 1000, 1_000_000
# People visited in drawing the sets.
_WORK = 4_000_000
_POINTS, _RUNS = 16, 40

Curve = NDArray[np.float64]


def sample_sets(
    diffusion: Diffusion,
    seed: int,
    rules: Rules | None = None,
    effort: float = 1,
    threads: int | None = None,
) -> Sets:
    """As many reverse-reachable sets as a fixed amount of work allows."""
    sets = Collection(
        diffusion,
        seed=seed,
        stream="yardstick",
        weights=rules.weights if rules else None,
        stop_at=rules.already_seeded if rules else (),
        threads=threads,
    )
    sets.grow(effort * _FEWEST_SETS, stratified=True)
    most = effort * min(_MOST_SETS, 20_000 + 200 * diffusion.network.n)
    sets.grow(min(most, effort * _WORK * len(sets) / max(1, sets.visited)), stratified=True)
    return sets.sets


class Yardstick:
    """Reverse-reachable sets that had no part in choosing any seeds."""

    def __init__(self, diffusion: Diffusion, seed: int, threads: int | None = None) -> None:
        self._sets, self._n = sample_sets(diffusion, seed, threads=threads), diffusion.network.n

    def curve(self, seeds: ArrayLike) -> Curve:
        """The expected reach of the first 1, 2, ... of `seeds`."""
        k = np.size(seeds)
        hits = np.bincount(self._sets.first_hits(seeds, self._n), minlength=k + 1)
        return np.cumsum(hits[:k]) * self._n / self._sets.size

    def random_curve(self, k: int) -> Curve:
        """The same for random seeds, averaged over every draw of them."""
        sizes, counts = np.unique(np.diff(self._sets.starts), return_counts=True)
        missed, curve = counts / counts.sum(), np.empty(k)
        for drawn in range(k):
            missed = missed * np.maximum(0, 1 - sizes / (self._n - drawn))
            curve[drawn] = self._n * (1 - missed.sum())
        return curve


class _Simulated(Yardstick):
    """For spread with no such sets: a few numbers of seeds are simulated, the rest filled in."""

    def __init__(self, diffusion: Diffusion, seed: int, threads: int | None = None) -> None:
        self._run = partial(simulate, diffusion, runs=_RUNS, seed=seed, threads=threads)
        self._random, self._n = np.random.default_rng(seed), diffusion.network.n

    def curve(self, seeds: ArrayLike) -> Curve:
        order = np.asarray(seeds)
        counts = np.unique(np.geomspace(1, len(order), _POINTS).round().astype(int))
        reach = [self._run(order[:count]).mean for count in counts]
        return np.interp(np.arange(1, len(order) + 1), counts, reach)

    def random_curve(self, k: int) -> Curve:
        return np.mean([self.curve(self._random.permutation(self._n)[:k]) for _ in range(8)], 0)


def yardstick_for(diffusion: Diffusion, seed: int, threads: int | None = None) -> Yardstick:
    return (Yardstick if diffusion.kind.sampled else _Simulated)(diffusion, seed, threads)
