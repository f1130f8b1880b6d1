import networkx as nx
import numpy as np
import pytest
from scipy import stats

from solver import InputError, Network, spread
from tests.solver import tiny

RUNS = 100_000


@tiny.every_setting
def test_cascades_have_the_distribution_of_the_live_edge_graphs(model, p, directed):
    truth = tiny.truth(model, p, directed)
    result = spread(tiny.network(directed), [0, 4], p, model=model, runs=RUNS, chances=True)
    seen = np.bincount(result.sizes.astype(int), minlength=tiny.N + 1) / RUNS
    sizes = truth.sizes([0, 4])
    assert seen == pytest.approx([sizes[size] for size in range(tiny.N + 1)], abs=0.006)
    assert result.chances == pytest.approx(truth.chances([0, 4]), abs=0.006)


@pytest.mark.parametrize(("leaves", "p"), [(30, 0.01), (30, 0.39), (1000, 0.3), (4000, 0.2)])
@pytest.mark.parametrize("by_tie", [False, True])
def test_a_hub_reaches_a_binomial_number_of_its_leaves(leaves, p, by_tie):
    ends = np.zeros(leaves, dtype=int), np.arange(1, leaves + 1)
    star = Network.from_indices(range(leaves + 1), *ends, weights=np.full(leaves, p))
    reached = spread(star, [0], "weights" if by_tie else p, runs=4000).sizes - 1
    counts = np.arange(leaves + 1)
    seen = np.searchsorted(np.sort(reached), counts, side="right") / len(reached)
    assert np.abs(seen - stats.binom.cdf(counts, leaves, p)).max() < 0.03


def test_each_of_a_hubs_unequal_ties_passes_with_its_own_chance():
    chances = np.random.default_rng(0).permutation(np.linspace(0, 1, 41) ** 3)
    ties = [("hub", leaf, chance) for leaf, chance in enumerate(chances)]
    result = spread(ties, ["hub"], "weights", runs=RUNS, chances=True)
    assert result.chances[1:] == pytest.approx(chances, abs=0.006)
    assert result.chances[1:][chances == 0] == 0


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_people_count_for_their_weights(model):
    weights = (0, 5, 1, 0.5, 2, 3, 9)
    result = spread(tiny.network(), [1], "wc", model=model, weights=weights, runs=RUNS)
    assert result.mean == pytest.approx(tiny.truth(model, "wc", False, weights).spread([1]), 0.005)


def test_a_triggering_distribution_gives_the_spread_of_the_model_it_describes():
    result = spread(tiny.network(True), [0], model=tiny.each_with_chance_0_3, runs=3000)
    assert result.mean == pytest.approx(tiny.truth("ic", 0.3, True).spread([0]), rel=0.04)


def test_the_interval_holds_the_true_spread_19_times_in_20():
    truth, network = tiny.truth("ic", 0.3).spread([1]), tiny.network()
    intervals = [spread(network, [1], 0.3, runs=200, seed=seed).ci95 for seed in range(400)]
    assert 0.92 <= np.mean([low <= truth <= high for low, high in intervals]) <= 0.98


@pytest.mark.parametrize(("model", "p"), [("ic", 0.45), ("ic", "wc"), ("lt", "wc")])
def test_threads_do_not_change_a_single_cascade(model, p):
    graph = nx.barabasi_albert_graph(3000, 3, seed=1)
    one, three = (
        spread(graph, range(9), p, model=model, runs=400, threads=threads) for threads in (1, 3)
    )
    assert np.array_equal(one.sizes, three.sizes)
    assert one.mean != spread(graph, range(9), p, model=model, runs=400, seed=1).mean


def test_certain_outcomes_are_exact():
    network = tiny.network()
    assert spread(network, [0, 0, 6], 0).ci95 == (2, 2)
    assert spread(network, [0], 1).ci95 == (6, 6)
    assert spread(network, [], 0.5).mean == 0
    assert spread(nx.empty_graph(3), [1], "wc", model="lt").mean == 1


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"seeds": [99]}, "no person 99"),
        ({"seeds": "01"}, "Give a list of people"),
        ({"runs": 0}, "number of runs"),
        ({"runs": 10**15}, "GB of memory"),
        ({"model": lambda person, influencers, generator: ["stranger"]}, "own influencers"),
    ],
)
def test_bad_arguments_are_refused_with_the_reason(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        spread(tiny.network(), **{"seeds": [1], "p": 0.1} | arguments)
