"""Each method draws what its paper's formula says."""

from math import ceil, comb, e, log, log2

import pytest

from solver import choose_seeds
from tests.solver.algorithms.small import network, ring, truth

N, M = 64, 256
C = 2 * (e - 2)
# At p = 1 every RR set on the ring is everyone, so nothing is left to chance.
STEPS_A_SET = N + M


def test_borgs_stops_with_the_set_that_spends_its_budget():
    found = choose_seeds(ring(), 3, 1, method="borgs", epsilon=0.5)
    budget = 144 * 3 * (M + N) * log(N) / 0.5**3
    assert found.details["steps"] == ceil(budget)
    assert found.samples == ceil(budget / STEPS_A_SET)


def test_amplification_repeats_a_longer_run_and_keeps_the_one_with_most_sets():
    found = choose_seeds(ring(), 1, 1, method="borgs", epsilon=0.9, failure=N**-2)
    each = ceil(2 * 144 * (M + N) * log(N) / 0.9**3 / STEPS_A_SET)
    assert found.samples == ceil(2 * log(N)) * each
    varied = choose_seeds(ring(), 1, 0.3, method="borgs", epsilon=0.9, amplify=True)
    assert varied.details["repeats"] == ceil(log(N))
    assert varied.details["samples_kept"] > varied.samples / ceil(log(N))


def test_the_sublinear_budget_is_beta_of_the_full_one():
    found = choose_seeds(ring(), 2, 1, method="borgs-sublinear", beta=1e-4)
    assert found.samples == ceil(1e-4 * 144 * 48 * 6**3 * 2 * (M + N) * log(N) / STEPS_A_SET)


def _lambda(n, k, epsilon, ell):
    return (8 + 2 * epsilon) * n * (ell * log(n) + log(comb(n, k)) + log(2)) / epsilon**2


def _batch(ell, i):
    return ceil((6 * ell * log(N) + 6 * log(log2(N))) * 2**i)


def test_tim_draws_lambda_over_kpt_after_its_estimation():
    found = choose_seeds(ring(), 3, 1, method="tim", epsilon=0.2, failure=2 / N)
    assert found.details["kpt"] == N / 2
    assert found.samples == _batch(1, 1) + ceil(_lambda(N, 3, 0.2, 1) / (N / 2))


def test_kpt_falls_back_to_one_after_every_batch():
    found = choose_seeds(network([], N), 1, 0.5, method="tim", epsilon=0.5, failure=2 / N)
    batches = sum(_batch(1, i) for i in range(1, 6))
    assert found.samples == batches + ceil(_lambda(N, 1, 0.5, 1))


def test_tim_plus_refines_kpt_on_fresh_sets():
    found = choose_seeds(ring(), 3, 1, method="tim+", epsilon=0.1, failure=3 / N)
    slack = 5 * (0.1**2 / (3 + 1)) ** (1 / 3)
    fresh = ceil((2 + slack) * N * log(N) / slack**2 / (N / 2))
    assert found.details["kpt_plus"] == pytest.approx(N / (1 + slack))
    assert found.samples == _batch(1, 1) + fresh + ceil(_lambda(N, 3, 0.1, 1) * (1 + slack) / N)


def test_kpt_estimates_bound_the_best_spread_from_below():
    exact, in_degree = truth(0.8), network().in_degrees / 10
    kpt = sum(
        in_degree[a] * in_degree[b] * exact.spread({a, b})
        for a in range(3, 10)
        for b in range(3, 10)
    )
    best = exact.best(2)
    for seed in range(5):
        details = choose_seeds(network(), 2, 0.8, method="tim+", epsilon=0.2, seed=seed).details
        assert kpt / 4 <= details["kpt"] <= details["kpt_plus"] <= best


@pytest.mark.parametrize(("p", "k_lower", "doublings"), [(1, 1, 1), (0, 1, 6), (0, 4, 4)])
def test_lisa_doubles_until_the_first_seeds_cover_enough(p, k_lower, doublings):
    found = choose_seeds(ring(), 5, p, method="lisa", epsilon=0.5, failure=0.05, k_lower=k_lower)
    sets = sum(comb(N, k) + 1 for k in range(k_lower, 6))
    logs = log(2 / 0.05) + log(sets) + log(log2(N / k_lower))
    upsilon = 8 * C * (1 - 1 / (2 * e)) ** 2 * logs / 0.5**2
    assert found.details["lambda"] == pytest.approx((1 + e * 0.5 / (2 * (2 * e - 1))) * upsilon)
    assert found.samples == ceil(upsilon * 2**doublings)


def test_eiva_stops_at_the_set_that_gives_the_first_seeds_enough_hits():
    hits = ceil(1 + 2 * C * 1.1 * (log(2 / 0.05) + log(2)) / 0.1**2)
    options = {"seeds": [0, 9, 20], "k_lower": 2, "epsilon": 0.1, "failure": 0.05}
    assert choose_seeds(ring(), 3, 1, method="eiva", **options).samples == hits
    found = choose_seeds(ring(), 3, 0.2, method="eiva", **options)
    assert found.curve[1] * found.samples / N == pytest.approx(hits)


def test_inf_sample_takes_rho_cascades_for_each_seed():
    found = choose_seeds(ring(), 3, 0.1, method="inf-sample", epsilon=0.5)
    assert found.samples == 3 * ceil(81 * 3 * log(6 * N * 3 / 0.5) / 0.5**3)
    assert found.details["epsilon"] == pytest.approx(0.5, abs=1e-4)


def test_reverse_paths_count_one_query_for_each_person_asked():
    circle = network([(a, (a + 1) % 5) for a in range(5)], 5)
    found = choose_seeds(circle, 2, "wc", method="lt-paths", model="lt", samples=100)
    assert found.details["queries"] == found.details["query_bound"] == 500
    halves = choose_seeds(circle, 2, 0.5, method="lt-paths", model="lt", samples=20_000)
    expected = 20_000 * sum(0.5**step for step in range(5))
    assert halves.details["queries"] == pytest.approx(expected, rel=0.02)


def test_mdelta_takes_fresh_cascades_for_each_guess():
    found = choose_seeds(ring(), 1, 0.3, method="mdelta", seeds=[0], epsilon=0.1, failure=0.05)
    assert found.samples == 6 * ceil(3 / 0.1**2 * (log(6) + log(2 / 0.05)))


@pytest.mark.parametrize("method", ["multicrit", "simple-greedy", "probinf"])
def test_quantile_methods_sample_the_theorems_number_of_networks(method):
    found = choose_seeds(ring(), 2, 0.2, method=method, epsilon=0.2)
    assert found.samples == ceil(3 / 0.2**2 * (log(N) + log(log2(N))))
