"""Samples of who would reach whom on a fitted network, as sets for the greedy."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.compiling import kernel
from solver.constraints import Rules
from solver.diffusion.catalogue import model_of
from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.randomness import stream_key
from solver.sampling.collection import Collection
from solver.sampling.sets import Sets
from solver.survey.coins import coin, stream
from solver.survey.pooling.posterior import Ties
from solver.survey.pooling.reported import Values


class Sample(NamedTuple):
    """A seed in set i gains `worth[i]`. Those already seeded gain `reached` whatever is chosen."""

    sets: Sets
    worth: Values
    reached: float
    size: int  # the number of reverse-reachable sets that it stands for


def joined(parts: list[Sample], n: int) -> Sample:
    """One sample, whose worths add up to the reach among `n` people."""
    size = sum(part.size for part in parts)
    worth = np.concatenate([part.worth for part in parts]) * n / size
    reached = sum(part.reached for part in parts) * n / size
    return Sample(Sets.joined([part.sets for part in parts]), worth, reached, size)


def sample_components(draws: list[Ties], p: float, rules: Rules, key: int, each: int) -> Sample:
    """For mutual ties under IC, where one live graph gives everyone's set at once.

    Takes `each` graphs from each of the `draws`. The sets are their components of two or more
    people, and then one a person for the times that they were alone.
    """
    n, graphs = len(rules.eligible), each * len(draws)
    weights = np.ones(n) if rules.weights is None else rules.weights
    members, starts = np.empty(n * graphs, np.int32), np.zeros(n // 2 * graphs + 1, np.int64)
    worth, alone, sets, reached = np.empty(len(starts)), np.zeros(n), 0, 0.0
    space = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n), np.empty(n, np.int64)
    for at, ties in enumerate(draws):
        lots, people = np.uint64(stream_key(key, str(at))), (weights, rules.already_seeded)
        found = members, starts, worth, alone
        sets, more = _components(ties, p, people, lots, each, space, found, sets)
        reached += more
    together = Sets(starts[: sets + 1], members[: starts[sets]])
    apart = Sets(np.arange(n + 1), np.arange(n, dtype=np.int32))
    return Sample(
        Sets.joined([together, apart]), np.append(worth[:sets], alone), reached, n * graphs
    )


def sample_reverse(
    network: Network, p: float | str, model: str, rules: Rules, key: int, size: int, work: float
) -> Sample:
    """For any other spread: up to `size` sets on one drawn `network`, stopping early at `work`."""
    if model_of(model).additive and p != "wc":
        # A drawn person can have more influencers than weights of p would leave room for.
        degrees = network.in_degrees
        targets = np.repeat(np.arange(network.n), degrees)
        weights = np.minimum(float(p), 1 / degrees[targets])
        sources, p = network.incoming.people, "weights"
        network = Network.from_indices(
            network.labels, sources, targets, directed=True, weights=weights
        )
    pool = Collection(
        Diffusion(network, p, model),
        seed=key,
        weights=rules.weights,
        stop_at=rules.already_seeded,
        threads=1,
    )
    pool.grow(min(size, 500), stratified=True)
    pool.grow(min(size, len(pool) * work / max(pool.visited, 1)), stratified=True)
    each = rules.total / network.n
    return Sample(pool.sets, np.full(len(pool), each), pool.stopped * each, len(pool))


@kernel
def _components(
    ties: Ties,
    p: float,
    people: tuple,
    key: Any,
    graphs: int,
    space: tuple,
    found: tuple,
    sets: int,
) -> tuple[int, float]:
    """Add to the `sets` already `found`. Returns their number, and what those seeded reach."""
    weights, seeded = people
    root, size, total, fill = space
    members, starts, worth, alone = found
    n, reached, skip = len(weights), 0.0, 1 / math.log1p(-p) if p < 1 else 0.0
    for graph in range(graphs):
        for person in range(n):
            root[person], size[person], total[person] = person, 0, 0.0
        state, tie, live = stream(key, graph), -1.0, 0
        while p > 0:
            tie += 1 + np.floor(math.log(1 - coin(state, live)) * skip)
            if tie >= ties.shape[1]:
                break
            one, other, live = np.int64(ties[0, int(tie)]), np.int64(ties[1, int(tie)]), live + 1
            while root[one] != one:
                root[one] = one = root[root[one]]
            while root[other] != other:
                root[other] = other = root[root[other]]
            root[max(one, other)] = min(one, other)
        # A root is the lowest of its component, so one pass upwards finds everyone's.
        for person in range(n):
            root[person] = top = root[root[person]]
            size[top] += 1
            total[top] += weights[person]
        for person in seeded:
            reached += total[root[person]]
            total[root[person]], size[root[person]] = 0.0, 0
        for person in range(n):
            top = root[person]
            if size[top] < 2:
                alone[person] += total[top]
                continue
            if top == person:
                fill[top], worth[sets] = starts[sets], total[top]
                starts[sets + 1] = starts[sets] + size[top]
                sets += 1
            members[fill[top]] = person
            fill[top] += 1
    return sets, reached
