"""The threshold model, against a plain enumeration of everyone's thresholds."""

from itertools import combinations, product
from statistics import NormalDist

import networkx as nx
import numpy as np
import pytest

from solver import Constraints, InputError, as_network, choose_seeds, spread, threshold_model
from solver.algorithms.reinforcement import stand_ins
from solver.constraints import rules_for

SMALL = nx.Graph(
    [(0, 2), (1, 2), (0, 3), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5), (3, 5), (5, 6), (4, 6)]
)


def adopters(graph, seeds, needs, steps):
    adopted, before = set(seeds), graph.pred if graph.is_directed() else graph.adj
    for _ in range(steps):
        adopted |= {v for v in graph if len(adopted & set(before[v])) >= needs[v]}
    return adopted


def exact(graph, seeds, steps=4):
    cdf = NormalDist(2, 0.5).cdf
    chances = {1: cdf(1), 2: cdf(2) - cdf(1), 3: cdf(3) - cdf(2), 4: 1 - cdf(3)}
    others = [v for v in graph if v not in seeds]
    return sum(
        np.prod([chances[need] for need in needs])
        * len(
            adopters(
                graph, seeds, dict.fromkeys(seeds, 0) | dict(zip(others, needs, strict=True)), steps
            )
        )
        for needs in product(chances, repeat=len(others))
    )


@pytest.mark.parametrize("graph", [SMALL, nx.DiGraph(list(SMALL.edges))])
@pytest.mark.parametrize("steps", [1, 4])
def test_simulation_and_search_measure_the_exact_reach(graph, steps):
    model = threshold_model(steps=steps)
    found = choose_seeds(graph, 2, model=model)
    truth = exact(graph, found.seeds, steps)
    assert found.spread == pytest.approx(truth, rel=0.025)
    assert spread(graph, found.seeds, model=model, runs=40_000).mean == pytest.approx(
        truth, rel=0.01
    )


@pytest.mark.parametrize("needed", [1, 2, 3, 5])
def test_with_fixed_thresholds_it_finds_the_best_pair(needed):
    graph, model = (
        nx.gnm_random_graph(40, 20 * needed + 50, seed=needed),
        threshold_model(needed, 0, 3),
    )
    needs = dict.fromkeys(graph, needed)
    best = max(len(adopters(graph, pair, needs, 3)) for pair in combinations(graph, 2))
    assert choose_seeds(graph, 2, model=model).spread == best
    many = choose_seeds(graph, 8, model=model)
    assert many.spread == len(adopters(graph, many.seeds, needs, 3))
    assert spread(graph, many.seeds, model=model, runs=3).mean == many.spread


@pytest.fixture(scope="module")
def hubs_and_a_pair():
    """Two stars, which cascades favour, and a smaller group with contacts in common."""
    ties = [(hub, f"{hub}{i}") for hub in "AB" for i in range(30)]
    return as_network(ties + [(one, f"c{i}") for one in "XYZ" for i in range(12 - (one == "Z"))])


def test_it_prefers_a_pair_with_shared_contacts_to_two_hubs(hubs_and_a_pair):
    assert set(choose_seeds(hubs_and_a_pair, 2, 0.1).seeds) == {"A", "B"}
    assert set(choose_seeds(hubs_and_a_pair, 2, model="threshold").seeds) == {"X", "Y"}


def test_it_keeps_to_the_constraints(hubs_and_a_pair):
    def chosen(k, **limits):
        return set(
            choose_seeds(
                hubs_and_a_pair, k, model="threshold", constraints=Constraints(**limits)
            ).seeds
        )

    assert chosen(2, excluded=["Y"]) == {"X", "Z"}
    assert chosen(1, already_seeded=["Y"]) == {"X"}
    assert chosen(2, sites=dict.fromkeys("XY", 1), quotas=1) in ({"X", "Z"}, {"Y", "Z"})
    assert chosen(
        1, weights={who: who[0] == "B" and who != "B" for who in hubs_and_a_pair.labels}
    ) < {f"B{i}" for i in range(30)}
    assert len(chosen(hubs_and_a_pair.n)) == hubs_and_a_pair.n


def test_a_stand_in_shares_the_other_seeds_contacts(hubs_and_a_pair):
    network = hubs_and_a_pair
    found = stand_ins(
        [network], network.index_of(["X", "Y"]), np.zeros(network.n), rules_for(network, None), 0
    )
    assert network.labels[found[0]] == "Z"
    assert found[0] != found[1]


def test_threads_do_not_change_the_answer():
    graph = nx.powerlaw_cluster_graph(150, 3, 0.5, seed=1)
    one, two = (choose_seeds(graph, 5, model="threshold", threads=t, samples=512) for t in (1, 2))
    assert (one.seeds, one.curve) == (two.seeds, two.curve)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: choose_seeds(SMALL, 2, 0.1, model="threshold"), "takes no p"),
        (
            lambda: choose_seeds(SMALL, 2, model="threshold", method="tim"),
            "only with the method auto",
        ),
        (lambda: threshold_model(mean=float("nan")), "from 0 to 6"),
    ],
)
def test_what_cannot_apply_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
