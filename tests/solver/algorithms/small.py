"""Networks small enough to enumerate, on which a careless choice of seeds is clearly worse."""

from functools import cache

from solver import Network
from tests.naive import Truth, arcs_of

# Two hubs with the same followers, a smaller hub with its own, and three people with no ties.
# The two people of highest degree overlap; the best pair does not.
TIES = [(0, 3), (0, 4), (0, 5), (0, 6), (1, 3), (1, 4), (1, 5), (2, 7), (2, 8), (6, 9)]
PEOPLE = 13
CHAIN = [(0, 1), (1, 2), (1, 3), (3, 4), (5, 6)]


def network(ties=TIES, n=PEOPLE, *, directed=True, weights=None):
    sources, targets = zip(*ties, strict=True) if ties else ([], [])
    return Network.from_indices(range(n), sources, targets, directed=directed, weights=weights)


@cache
def truth(p, model="ic"):
    exact = Truth(PEOPLE, arcs_of(TIES, p, directed=True), model)
    exact.best = cache(exact.best)
    return exact


def quantile(truth, seeds, delta):
    """M_δ: the most people reached with probability δ or more."""
    sizes, chance = truth.sizes(seeds), 0.0
    for size in sorted(sizes, reverse=True):
        chance += sizes[size]
        if chance >= delta - 1e-9:
            return size
    raise AssertionError("the chances do not add up to 1")


def ring(n=64):
    return network([(a, (a + step) % n) for a in range(n) for step in (1, 5)], n, directed=False)
