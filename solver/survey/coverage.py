"""SEED (Algorithm 3 of Eckles et al., and section 8.1): the seeds that cover most of a sketch."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse import csgraph

from solver.compiling import kernel
from solver.errors import InputError
from solver.survey.coins import People
from solver.survey.design import check_seed_count
from solver.survey.sketch import Sketch
from solver.wording import gettext_noop


def seed(
    sketch: Sketch,
    k: int,
    *,
    exact: bool = False,
    epsilon: float = 0.1,
    seed: int = 0,
    excluded: ArrayLike = (),
) -> People:
    """Choose `k` seeds, none of them `excluded`, in the order chosen.

    Each step takes the best of (n / k) ln(1 / `epsilon`) people drawn at random, as published,
    or with `exact` the best of everyone.
    """
    if not 0 < epsilon < 1:
        raise InputError(gettext_noop("Epsilon must be between 0 and 1."))
    by_key = np.argsort(sketch.keys, kind="stable")
    candidates = by_key[~np.isin(by_key, excluded)]
    check_seed_count(k, len(candidates))
    members, values = _components(sketch)
    memberships = members.T.tocsr()
    gains = memberships @ values
    draws = math.ceil(len(candidates) / k * math.log(1 / epsilon))
    random = np.random.default_rng(seed)
    seeds = np.empty(k, np.int64)
    for step in range(k):
        tried = candidates
        if not exact and draws < len(candidates):
            tried = random.choice(candidates, draws, replace=False)
        seeds[step] = best = tried[np.argmax(gains[tried])]
        candidates = candidates[candidates != best]
        for component in _row(memberships, best):
            if values[component]:
                gains[_row(members, component)] -= values[component]
                values[component] = 0
    return seeds


def sketch_spread(sketch: Sketch, seeds: ArrayLike) -> float:
    """The sketch's estimate of the spread of `seeds` (equation 5).

    Without a cap it is unbiased for seeds fixed beforehand. For seeds chosen on this sketch it
    is far too high, and is no forecast.
    """
    if not len(sketch.initial):
        raise InputError(
            gettext_noop("No initial node could be reached, so the sketch estimates nothing.")
        )
    members, values = _components(sketch)
    covered = members @ np.isin(np.arange(sketch.n), seeds).astype(np.int64) > 0
    return float(values[covered].sum() * sketch.n / (len(sketch.initial) * sketch.design.rounds))


def _row(matrix: sparse.csr_array, row: int) -> NDArray[Any]:
    return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def _components(sketch: Sketch) -> tuple[sparse.csr_array, People]:
    """Who is in each component, a row each, and how many initial nodes a seed in it covers.

    With influencer ties, a row is everyone who reaches one initial node in one round.
    """
    graph = sketch.graph
    ties = graph.matrix()
    if sketch.design.directed:
        count, values = len(graph.initial), np.ones(len(graph.initial), np.int64)
        rows, nodes = _influencers(
            ties.indptr.astype(np.int64), ties.indices.astype(np.int64), graph.initial
        )
        people = graph.people[nodes]
    else:
        count, rows = csgraph.connected_components(ties, directed=False)
        people, values = graph.people, np.bincount(rows[graph.initial], minlength=count)
    ones = np.ones(len(rows), np.int8)
    return sparse.csr_array((ones, (rows, people)), shape=(count, sketch.n)), values


@kernel
def _influencers(offsets: People, contacts: People, initial: People) -> tuple[People, People]:
    rows, nodes = [0][:0], [0][:0]
    met_by = np.full(len(offsets), -1)
    for row, start in enumerate(initial):
        head = len(nodes)
        nodes.append(start)
        met_by[start] = row
        while head < len(nodes):
            node = nodes[head]
            rows.append(row)
            head += 1
            for contact in contacts[offsets[node] : offsets[node + 1]]:
                if met_by[contact] != row:
                    met_by[contact] = row
                    nodes.append(contact)
    return np.array(rows), np.array(nodes)
