"""The truth on tiny networks, by enumerating every live-edge graph. Shares no code with `solver`.

People are 0..n-1. `arcs` maps (source, target) to a probability (IC) or a weight (LT).
"""

from collections import Counter
from itertools import combinations, product
from math import prod


def arcs_of(ties, p, *, directed=False):
    """`p` is a number, "wc", or one value for each tie. A mutual tie gives an arc each way."""
    values = p if isinstance(p, list | tuple) else [p] * len(ties)
    arcs = dict(zip(map(tuple, ties), values, strict=True))
    if not directed:
        arcs |= {(target, source): value for (source, target), value in arcs.items()}
    if p == "wc":
        degree = Counter(target for _, target in arcs)
        return {arc: 1 / degree[arc[1]] for arc in arcs}
    return arcs


def live_graphs(arcs, model="ic"):
    """Every live-edge graph, as (probability, list of live arcs)."""
    if model == "ic":
        choices = [[(p, [arc]), (1 - p, [])] for arc, p in arcs.items()]
    else:
        choices = []
        for target in {target for _, target in arcs}:
            options = [(p, [arc]) for arc, p in arcs.items() if arc[1] == target]
            choices.append([*options, (1 - sum(p for p, _ in options), [])])
    possible = [[option for option in options if option[0] > 1e-12] for options in choices]
    for picks in product(*possible):
        yield prod(p for p, _ in picks), [arc for _, live in picks for arc in live]


def reached(live, seeds):
    found = set(seeds)
    while new := {target for source, target in live if source in found} - found:
        found |= new
    return found


class Truth:
    """Exact spreads and optima. Enumerates once; keep to about 12 arcs under IC."""

    def __init__(self, n, arcs, model="ic", weights=None):
        self.n = n
        self.weights = [1] * n if weights is None else weights
        self.worlds = Counter()
        for chance, live in live_graphs(arcs, model):
            self.worlds[tuple(frozenset(reached(live, [one])) for one in range(n))] += chance

    def outcomes(self, seeds):
        """The chance of each possible set of people reached."""
        chances = Counter()
        for reach, chance in self.worlds.items():
            chances[frozenset().union(*(reach[seed] for seed in seeds))] += chance
        return chances

    def sizes(self, seeds):
        """The chance of each (weighted) number of people reached."""
        chances = Counter()
        for people, chance in self.outcomes(seeds).items():
            chances[sum(self.weights[person] for person in people)] += chance
        return chances

    def spread(self, seeds):
        return sum(size * chance for size, chance in self.sizes(seeds).items())

    def chances(self, seeds):
        """Each person's chance of being reached."""
        outcomes = self.outcomes(seeds).items()
        return [sum(c for people, c in outcomes if one in people) for one in range(self.n)]

    def best(self, k, *, allowed=lambda seeds: True, already_seeded=()):
        """The largest spread of any k seeds that `allowed` accepts."""
        others = [person for person in range(self.n) if person not in already_seeded]
        return max(
            self.spread([*seeds, *already_seeded])
            for seeds in combinations(others, k)
            if allowed(seeds)
        )
