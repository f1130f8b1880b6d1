"""What each method promises, against the enumeration of every live-edge graph."""

from itertools import combinations
from math import e, log

import pytest

from solver import choose_seeds
from tests.naive import Truth, arcs_of
from tests.solver.algorithms.small import CHAIN, PEOPLE, network, quantile, truth

MODELS = [(0.8, "ic"), ("wc", "ic"), ("wc", "lt")]


@pytest.mark.parametrize(("p", "model"), MODELS)
@pytest.mark.parametrize("method", ["borgs", "tim", "tim+", "lisa"])
def test_seeds_reach_the_promised_share_of_the_best(method, p, model):
    exact, best = truth(p, model), truth(p, model).best(2)
    for seed in range(2):
        found = choose_seeds(network(), 2, p, method=method, model=model, epsilon=0.3, seed=seed)
        assert exact.spread(found.seeds) >= (1 - 1 / e - 0.3) * best
        # The guarantee is loose enough for poor seeds to meet it; these methods do far better.
        assert exact.spread(found.seeds) >= 0.97 * best
        assert found.spread == pytest.approx(exact.spread(found.seeds), rel=0.05)


@pytest.mark.parametrize("method", ["borgs", "tim", "tim+", "lisa", "multicrit", "inf-sample"])
def test_a_callers_triggering_distribution_is_followed(method):
    def only_person_two_is_heeded(person, influencers, generator):
        return [other for other in influencers if other == 2]

    everyone = network(list(combinations(range(5), 2)), 5, directed=False)
    found = choose_seeds(everyone, 1, method=method, model=only_person_two_is_heeded, samples=200)
    assert (found.seeds, found.spread) == ([2], pytest.approx(5))


def test_tim_plus_meets_its_guarantee_under_a_triggering_distribution():
    def coins(person, influencers, generator):
        return [other for other in influencers if generator.random() < 0.8]

    exact = Truth(7, arcs_of(CHAIN, 0.8))
    found = choose_seeds(
        network(CHAIN, 7, directed=False), 2, method="tim+", model=coins, epsilon=0.5
    )
    assert exact.spread(found.seeds) >= 0.95 * exact.best(2)


@pytest.mark.parametrize("k", [1, 3])
def test_sublinear_seeds_reach_their_share_of_the_best(k):
    exact, best = truth(0.8), truth(0.8).best(k)
    runs = [
        choose_seeds(network(), k, 0.8, method="borgs-sublinear", beta=1e-4, seed=seed)
        for seed in range(10)
    ]
    assert all(len(set(run.seeds)) == k for run in runs)
    assert sum(exact.spread(run.seeds) >= best / 4 for run in runs) >= 6


def test_with_one_seed_sublinear_trusts_greedy_only_once_it_has_seen_enough():
    def seeds(beta):
        runs = [
            choose_seeds(network(), 1, 0.8, method="borgs-sublinear", beta=beta, seed=seed)
            for seed in range(6)
        ]
        return {run.seeds[0] for run in runs}

    assert seeds(0.01) == {0}
    assert len(seeds(1e-4)) > 1


@pytest.mark.parametrize(("p", "model"), MODELS)
def test_one_lisa_run_is_near_the_best_for_every_number_of_seeds(p, model):
    found, exact = choose_seeds(network(), 3, p, method="lisa", model=model), truth(p, model)
    for k in (1, 2, 3):
        assert exact.spread(found.seeds[:k]) >= 0.97 * exact.best(k)
        assert found.curve[k - 1] == pytest.approx(exact.spread(found.seeds[:k]), rel=0.05)


def test_eiva_is_within_epsilon_for_every_prefix():
    seeds = [9, 2, 1, 0]
    found = choose_seeds(network(), 4, 0.8, method="eiva", seeds=seeds, epsilon=0.02)
    assert found.seeds == seeds
    expected = [truth(0.8).spread(seeds[:k]) for k in (1, 2, 3, 4)]
    assert found.curve == pytest.approx(expected, rel=0.02)


def test_the_curve_gives_the_fewest_seeds_for_a_target_and_the_best_value():
    # At p = 1 the best 1, 2, 3, 4 and 5 seeds reach 6, 9, 10, 11 and 12.
    def answers(**questions):
        return choose_seeds(network(), 5, 1, method="lisa", **questions).details

    assert answers(target=8.5)["fewest_seeds"] == 2
    assert answers(target=10.5)["fewest_seeds"] == 4
    assert answers(target=13)["fewest_seeds"] is None
    value = answers(fixed_cost=30, seed_cost=10)
    assert value["cost_effective_k"] == 2
    assert value["cost_per_person"] == pytest.approx(50 / 9, rel=0.05)
    assert answers(fixed_cost=1000, seed_cost=1)["cost_effective_k"] == 5


@pytest.mark.parametrize(("method", "model"), [("inf-sample", "ic"), ("lt-paths", "lt")])
def test_cascade_methods_lose_at_most_epsilon_n(method, model):
    found = choose_seeds(network(), 2, "wc", method=method, model=model, epsilon=0.2)
    exact = truth("wc", model)
    assert exact.spread(found.seeds) >= (1 - 1 / e) * exact.best(2) - 0.2 * PEOPLE
    assert exact.spread(found.seeds) >= 0.97 * exact.best(2)


@pytest.mark.parametrize("delta", [0.1, 0.5, 0.7, 0.95])
def test_mdelta_lies_between_the_neighbouring_quantiles(delta):
    found = choose_seeds(
        network(), 2, 0.8, method="mdelta", seeds=[0, 2], delta=delta, epsilon=0.03
    )
    low, high = (quantile(truth(0.8), [0, 2], delta + error) for error in (0.03, -0.03))
    assert low <= found.details["at_least"] <= high


@pytest.mark.parametrize(("p", "model"), MODELS)
@pytest.mark.parametrize("method", ["multicrit", "simple-greedy", "probinf"])
def test_quantile_methods_find_the_best_quantile_within_k(method, p, model):
    exact = truth(p, model)
    best = max(quantile(exact, seeds, 0.7) for seeds in combinations(range(PEOPLE), 2))
    found = choose_seeds(network(), 2, p, method=method, model=model)
    assert len(found.seeds) == 2
    assert quantile(exact, found.seeds, 0.7) == best


@pytest.mark.parametrize("method", ["multicrit", "simple-greedy"])
def test_the_overspend_buys_the_multi_criteria_guarantee(method):
    exact, delta = Truth(7, arcs_of(CHAIN, 0.5)), 0.8
    best = max(quantile(exact, [one], delta) for one in range(7))
    found = choose_seeds(
        network(CHAIN, 7, directed=False), 1, 0.5, method=method, delta=delta, relax=True
    )
    cap = found.details["lambda"]
    assert cap >= best
    assert quantile(exact, found.seeds, delta / 2) >= delta * cap / 2
    assert 1 < len(found.seeds) <= log(found.samples * cap)


def test_khans_appendix_a_the_best_average_is_not_the_surest():
    """A hub touches 20 groups of 15, each with chance 0.1: two on average, but often none.

    The paper's groups are cliques of certain ties. Chains of them spread alike, and are quicker.
    """
    groups, size, hub = 20, 15, 300
    firsts = range(0, hub, size)
    inside = [(at + a, at + a + 1) for at in firsts for a in range(size - 1)]
    weights = [1] * len(inside) + [2 / groups] * groups
    graph = network(inside + [(hub, at) for at in firsts], hub + 1, directed=False, weights=weights)

    def run(method, **options):
        return choose_seeds(graph, 1, "weights", method=method, **options)

    assert run("tim+", samples=20_000).seeds == [hub]
    assert run("mdelta", seeds=[hub], delta=0.9).details["at_least"] == 1
    for method in ("multicrit", "simple-greedy", "probinf"):
        found = run(method, delta=0.9, samples=1500)
        assert found.seeds != [hub]
        assert found.details["at_least"] == size


@pytest.mark.parametrize("method", ["multicrit", "simple-greedy", "probinf"])
@pytest.mark.parametrize(("k", "budget"), [(3, 4), (1, 10), (3, 13)])
def test_seeds_with_costs_are_the_best_that_the_budget_allows(method, k, budget):
    costs = dict.fromkeys(range(PEOPLE), 1.5) | {0: 10, 1: 2, 2: 2}
    affordable = [
        seeds
        for count in range(1, k + 1)
        for seeds in combinations(range(PEOPLE), count)
        if sum(costs[one] for one in seeds) <= budget
    ]
    found = choose_seeds(network(), k, 1, method=method, costs=costs, budget=budget)
    assert tuple(sorted(found.seeds)) in affordable
    assert found.details["cost"] == sum(costs[one] for one in found.seeds)
    best = max(quantile(truth(1), seeds, 0.7) for seeds in affordable)
    # Greedy under a budget is not optimal; here it may miss by one person.
    assert best - 1 <= quantile(truth(1), found.seeds, 0.7) == found.details["at_least"]
