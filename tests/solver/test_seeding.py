import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from math import e
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest

from solver import Constraints, InputError, as_network, choose_seeds, spread
from tests import needs
from tests.solver import tiny

TOWN = as_network(nx.barabasi_albert_graph(1500, 3, seed=1))


def exact_greedy(truth, k):
    seeds = []
    for _ in range(k):
        seeds.append(max(range(tiny.N), key=lambda person: truth.spread([*seeds, person])))
    return truth.spread(seeds)


@tiny.every_setting
def test_auto_matches_exact_greedy_and_its_certificate_holds(model, p, directed):
    truth = tiny.truth(model, p, directed)
    result = choose_seeds(tiny.network(directed), 2, p, model=model)
    reached, certificate = truth.spread(result.seeds), result.certificate
    assert reached >= 0.99 * exact_greedy(truth, 2)
    assert result.curve == pytest.approx([truth.spread(result.seeds[:1]), reached], rel=0.03)
    assert certificate.lower <= reached + 1e-9
    assert truth.best(2) <= certificate.upper + 1e-9
    assert certificate.ratio >= 1 - 1 / e - 0.1


def test_the_certificate_holds_even_on_far_too_few_samples():
    truth, network = tiny.truth("ic", 0.3), tiny.network()
    results = [choose_seeds(network, 2, 0.3, samples=3, seed=seed) for seed in range(100)]
    reached = {seeds: truth.spread(seeds) for seeds in {tuple(r.seeds) for r in results}}
    best = truth.best(2)
    assert min(reached.values()) < 0.97 * best
    assert all(r.samples == 3 and r.certificate.upper >= best for r in results)
    assert all(r.certificate.lower <= reached[tuple(r.seeds)] for r in results)


def test_the_reported_spread_is_not_flattered_by_the_choice():
    results = [choose_seeds(TOWN, 20, 0.05, samples=150, seed=seed) for seed in range(40)]
    true = [spread(TOWN, result.seeds, 0.05, runs=500).mean for result in results]
    assert np.mean([result.spread for result in results]) == pytest.approx(np.mean(true), rel=0.05)


def test_a_spread_that_the_first_samples_miss_is_still_measured():
    pairs = [(2 * pair, 2 * pair + 1) for pair in range(2000)]
    result = choose_seeds(pairs, 1, "wc", model="lt", method="tim+", samples=10)
    assert result.spread == pytest.approx(2, rel=0.05)


def test_where_cascades_are_large_the_reported_spread_is_still_precise():
    for seed in range(5):
        result = choose_seeds(TOWN, 16, 0.2, epsilon=0.02, seed=seed)
        assert result.details["sentinels"] == 1
        assert result.spread == pytest.approx(spread(TOWN, result.seeds, 0.2, runs=500).mean, 0.03)


def test_a_smaller_epsilon_draws_more_and_proves_what_it_promises():
    coarse, fine = (choose_seeds(TOWN, 20, "wc", epsilon=epsilon) for epsilon in (0.2, 0.02))
    assert fine.samples > 5 * coarse.samples
    assert fine.details["noise"] <= 0.02 * 1.2
    assert fine.certificate.ratio >= 1 - 1 / e - 0.02


def test_sentinels_find_the_best_seeds_where_the_answer_is_known():
    sizes = [900, 500, *range(30, 0, -1)]
    islands = nx.disjoint_union_all(nx.path_graph(size) for size in sizes)
    result = choose_seeds(islands, 16, 1.0, epsilon=0.01)
    assert result.details["sentinels"] == 2
    assert spread(islands, result.seeds, 1.0, runs=1).mean == sum(sizes[:16])
    assert result.curve == pytest.approx(np.cumsum(sizes[:16]), rel=0.02)
    assert result.certificate.lower <= sum(sizes[:16]) <= result.certificate.upper


def test_auto_is_within_one_percent_of_the_best_known_on_a_real_network():
    ties = np.loadtxt(needs.shared("networks/ego_facebook.csv.gz"), int, delimiter=",", skiprows=1)
    # The best figure that the C++ solvers have shown, here by IMM.
    assert spread(ties, choose_seeds(ties, 50, "wc").seeds, "wc").mean >= 0.99 * 1228


@pytest.mark.parametrize(
    ("constraints", "allowed"),
    [
        (Constraints(excluded=[1, 3]), lambda seeds: not {1, 3} & set(seeds)),
        (Constraints(already_seeded=[3]), lambda seeds: 3 not in seeds),
        (Constraints(weights=(0, 0, 4, 0, 0, 0, 3)), lambda seeds: True),
        (
            Constraints(sites=dict.fromkeys(range(6), "north"), quotas={"north": 1}),
            lambda seeds: 6 in seeds,
        ),
    ],
)
def test_constrained_seeds_are_the_best_that_the_constraints_allow(constraints, allowed):
    truth, before = tiny.truth("ic", 0.3, False, constraints.weights), constraints.already_seeded
    best = truth.best(2, allowed=allowed, already_seeded=before)
    result = choose_seeds(tiny.network(), 2, 0.3, constraints=constraints)
    reached = truth.spread([*result.seeds, *before])
    assert allowed(result.seeds)
    assert reached >= 0.99 * best
    assert result.spread == pytest.approx(reached, rel=0.02)
    assert result.certificate.lower <= reached + 1e-9 <= result.certificate.upper + 2e-9


def test_one_quota_applies_to_every_site():
    sites = [person // 300 for person in range(TOWN.n)]
    result = choose_seeds(TOWN, 10, "wc", constraints=Constraints(sites=sites, quotas=2))
    assert Counter(sites[seed] for seed in result.seeds) == dict.fromkeys(range(5), 2)
    assert result.certificate.ratio >= 0.5 - 0.1


def test_seeds_that_can_reach_nobody_who_counts_still_end():
    constraints = Constraints(excluded=[5], weights=[0, 0, 0, 0, 0, 1, 0])
    for p in (0, "weights"):
        result = choose_seeds(tiny.network(), 2, p, epsilon=0.01, constraints=constraints)
        assert result.spread == 0


def test_a_triggering_distribution_is_given_labels():
    def only_elders_are_heeded(person, influencers, generator):
        return [other for other in influencers if other.startswith("elder")]

    ties = [("popular", n) for n in "abcde"] + [("elder Ama", n) for n in "fg"]
    result = choose_seeds(ties, 1, model=only_elders_are_heeded, epsilon=0.05)
    assert result.seeds == ["elder Ama"]
    assert result.spread == pytest.approx(3, rel=0.1)


def test_extreme_cases_just_work():
    network = tiny.network()
    assert choose_seeds(network, 3, 0).curve == [1, 2, 3]
    assert choose_seeds(network, 3, 1e-12).spread == pytest.approx(3)
    assert choose_seeds(network, 2, 1).curve == pytest.approx([6, 7])
    assert sorted(choose_seeds(network, tiny.N, 0.5).seeds) == list(range(tiny.N))
    assert choose_seeds([("me", "me")], 1, "wc", model="lt").seeds == ["me"]
    assert choose_seeds(nx.empty_graph(4), 2, "weights").spread == 2


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"k": 8}, "8 seeds from a network of 7"),
        ({"k": 0}, "whole number"),
        ({"k": 1.5}, "whole number"),
        ({"p": 1.01}, "from 0 to 1"),
        ({"p": -0.1}, "from 0 to 1"),
        ({"p": float("nan")}, "from 0 to 1"),
        ({"p": None}, "from 0 to 1"),
        ({"p": np.array([0.1, 0.2])}, "from 0 to 1"),
        ({"p": 0.4, "model": "lt"}, "those of 1 add up to 1.2"),
        ({"network": [(1, 2, 0.6), (3, 2, 0.6)], "p": "weights", "model": "lt"}, "add up to 1.2"),
        ({"network": [(1, 2, 7)], "p": "weights"}, "not 7"),
        ({"network": [(1, 2)], "p": "weights"}, "has a weight"),
        ({"network": []}, "network of 0"),
        ({"model": "sir"}, "'ic' or 'lt'"),
        ({"method": "best"}, "no method 'best'"),
        ({"rounds": 3}, "no option rounds"),
        ({"epsilon": 0}, "above 0"),
        ({"epsilon": 1e-7}, "GB of memory"),
        ({"epsilon": 1e-300}, "GB of memory"),
        ({"samples": 10**14}, "GB of memory"),
        ({"samples": 10**400}, "too large"),
        ({"seed": -1}, "random seed"),
        ({"threads": 0}, "threads"),
        ({"constraints": Constraints(excluded=range(6))}, "room for 1"),
        ({"constraints": Constraints(excluded=["x"])}, "no person 'x'"),
        ({"constraints": Constraints(quotas=1)}, "needs each person's site"),
        ({"constraints": Constraints(sites=["a"] * 7, quotas=1)}, "room for 1"),
        ({"constraints": Constraints(sites=["a"] * 7, quotas={"b": 1})}, "site 'b'"),
        ({"constraints": Constraints(weights={0: 1})}, "Person 1 has no weight"),
        ({"constraints": Constraints(weights=[0] * 7)}, "nobody to reach"),
        ({"constraints": Constraints(weights=[-1] + [1] * 6)}, "0 or more"),
    ],
)
def test_bad_arguments_are_refused_with_the_reason(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        choose_seeds(**{"network": tiny.network(), "k": 2, "p": 0.3} | arguments)


def solve(threads, p="wc"):
    return choose_seeds(TOWN, 16, p, epsilon=0.03, threads=threads)


@pytest.mark.parametrize("p", ["wc", 0.2, 0.5])
def test_the_same_seed_gives_the_same_answer_on_any_number_of_threads(p):
    assert solve(1, p) == solve(2, p) == solve(5, p)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_can_be_called_from_several_threads_and_after_a_fork():
    expected = solve(2)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(solve, [2] * 4)) == [expected] * 4
    with ProcessPoolExecutor(1, get_context("fork")) as child:
        assert child.submit(solve, 2).result(timeout=60) == expected


def test_progress_never_goes_back_and_raising_from_it_cancels():
    shares = []
    choose_seeds(TOWN, 20, "wc", progress=lambda share, message: shares.append(share))
    assert shares == sorted(shares)
    assert shares[0] == 0 < shares[-1] <= 1

    def cancel(share, message):
        if share > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        choose_seeds(TOWN, 20, "wc", samples=20_000_000, progress=cancel)


def test_compiled_code_is_cached_when_the_install_cannot_be_written_to(tmp_path):
    # A file in the place of the cache folder stops even root from writing there.
    (tmp_path / "__pycache__").touch()
    script = tmp_path / "script.py"
    script.write_text(
        "from solver.compiling import kernel\n"
        "double = kernel(lambda x: 2 * x)\n"
        "print(double(2), len(double.stats.cache_hits))"
    )

    def run(home):
        environment = {key: value for key, value in os.environ.items() if "CACHE" not in key}
        environment |= {"HOME": str(home), "PYTHONPATH": os.pathsep.join(sys.path)}
        return subprocess.check_output([sys.executable, script], env=environment).split()

    assert [run(tmp_path), run(tmp_path)] == [[b"4", b"0"], [b"4", b"1"]]
    assert run(tmp_path / "__pycache__") == [b"4", b"0"]
