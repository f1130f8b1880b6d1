"""Networks small enough to enumerate, under every model."""

from functools import cache

import pytest

from solver import Network
from tests.naive import Truth, arcs_of

N = 7  # person 6 has no ties
MUTUAL = {(0, 1): 0.1, (1, 2): 0.3, (2, 3): 0.15, (1, 3): 0.25, (3, 4): 0.55, (4, 5): 0.0}
DIRECTED = {
    **{(0, 1): 0.3, (1, 0): 0.9, (1, 2): 0.35, (2, 3): 0.1, (3, 1): 0.2},
    **{(0, 3): 0.05, (4, 3): 0.6, (3, 5): 1.0, (4, 1): 0.25, (5, 2): 0.3},
}

every_setting = pytest.mark.parametrize(
    ("model", "p", "directed"),
    [
        (model, p, directed)
        for model, chances in {
            "ic": (0.3, 0.7, "wc", "weights"),
            "lt": (0.2, "wc", "weights"),
        }.items()
        for p in chances
        for directed in (False, True)
    ],
)


def network(directed=False):
    ties = DIRECTED if directed else MUTUAL
    ends = zip(*ties, strict=True)
    return Network.from_indices(range(N), *ends, directed=directed, weights=list(ties.values()))


@cache
def truth(model, p, directed=False, weights=None):
    ties = DIRECTED if directed else MUTUAL
    chances = list(ties.values()) if p == "weights" else p
    return Truth(N, arcs_of(list(ties), chances, directed=directed), model, weights)


def each_with_chance_0_3(person, influencers, generator):
    """IC, written as a triggering distribution."""
    return [other for other in influencers if generator.random() < 0.3]
