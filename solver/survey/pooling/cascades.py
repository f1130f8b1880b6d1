"""Samples of who would reach whom on a fitted network, as sets for the greedy."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.compiling import kernel
from solver.constraints import Rules
from solver.diffusion.catalogue import model_of
from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.sampling.collection import Collection
from solver.sampling.sets import Sets
from solver.survey.coins import People, coin, stream
from solver.survey.pooling.reported import Values
from solver.survey.pooling.unseen import UnseenTies, draw_ties, most_ties


class Sample(NamedTuple):
    """A seed in set i gains `worth[i]`. Those already seeded gain `reached` whatever is chosen."""

    sets: Sets
    worth: Values
    reached: float
    size: int  # the number of reverse-reachable sets that it stands for


def sample_components(
    ties: tuple[People, People], unseen: UnseenTies, p: float, rules: Rules, key: int, graphs: range
) -> Sample:
    """For mutual ties under IC, where one live graph gives everyone's set at once.

    Each graph draws its own unseen ties, so no one guess at them sways the choice.
    """
    n = len(rules.eligible)
    weights = np.ones(n) if rules.weights is None else rules.weights
    starts, members, worth, reached = _components(
        *ties, unseen, p, weights, rules.already_seeded, np.uint64(key), graphs.start, graphs.stop
    )
    return Sample(Sets(starts, members), worth, reached, n * len(graphs))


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
    ones: People,
    others: People,
    unseen: UnseenTies,
    p: float,
    weights: Values,
    seeded: Any,
    key: Any,
    first: int,
    end: int,
) -> tuple[Any, Any, Any, float]:
    """Components of two or more people, then one set a person for the times they were alone."""
    n, graphs = len(weights), end - first
    room = len(ones) + most_ties(unseen, p)
    sources, targets = np.empty(room, np.int32), np.empty(room, np.int32)
    members = np.empty(n * (graphs + 1), np.int32)
    starts = np.zeros(n // 2 * graphs + n + 1, np.int64)
    worth = np.zeros(len(starts) - 1)
    root, size, total = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n)
    fill, alone = np.empty(n, np.int64), np.zeros(n)
    sets, reached = 0, 0.0
    skip = 1 / math.log1p(-p) if p < 1 else 0.0
    for graph in range(first, end):
        live = draw_ties(unseen, p, stream(key, 2 * graph), sources, targets)
        state, tie = stream(key, 2 * graph + 1), -1.0
        while p > 0:
            tie += 1 + np.floor(math.log(1 - coin(state, live)) * skip)
            if tie >= len(ones):
                break
            sources[live], targets[live] = ones[int(tie)], others[int(tie)]
            live += 1
        for person in range(n):
            root[person], size[person], total[person] = person, 0, 0.0
        for i in range(live):
            one, other = sources[i], targets[i]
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
    for person in range(n):
        members[starts[sets]], worth[sets] = person, alone[person]
        starts[sets + 1] = starts[sets] + 1
        sets += 1
    return starts[: sets + 1].copy(), members[: starts[sets]].copy(), worth[:sets].copy(), reached
