"""Whom the seeds reach as p rises, in many simulated cascades at once."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from solver.network import Network

Flags = NDArray[np.bool_]


def rising_cascades(
    network: Network,
    seeds: Flags,
    grid: Iterable[float],
    runs: int,
    random: np.random.Generator,
    *,
    passed_on: bool = True,
) -> Iterator[Flags]:
    """For each p of an ascending grid, who is reached in each run: bool[runs, n].

    A tie draws one number for all p, and is live where that is below p. So the whole grid costs
    what its last cascade does, and reach is smooth in p. The array is reused from step to step.
    Without `passed_on`, only the seeds persuade anyone.
    """
    n, (starts, contacts, _) = network.n, network.outgoing
    reached = np.tile(seeds, runs)
    # The least number drawn by a tie from someone reached.
    least = np.ones(runs * n, np.float32)

    def try_ties_of(cells: NDArray[np.intp]) -> NDArray[np.intp]:
        people = cells % n
        counts = starts[people + 1] - starts[people]
        first = np.repeat(starts[people] - np.cumsum(counts) + counts, counts)
        tried = np.repeat(cells - people, counts) + contacts[first + np.arange(len(first))]
        np.minimum.at(least, tried, random.random(len(tried), np.float32))
        return tried

    try_ties_of(np.flatnonzero(reached))
    for p in grid:
        fresh = np.flatnonzero((least < p) & ~reached)
        while len(fresh):
            reached[fresh] = True
            tried = try_ties_of(fresh if passed_on else fresh[:0])
            fresh = np.unique(tried[(least[tried] < p) & ~reached[tried]])
        yield reached.reshape(runs, n)
