import pickle

import networkx as nx
import numpy as np
import pytest

from solver import InputError, as_network
from solver.diffusion.models import Diffusion
from solver.sampling import collection
from solver.sampling.collection import Collection
from tests.solver import tiny

SIZE = 150_000


def rows(sets):
    return [sorted(row.tolist()) for row in np.split(sets.members, sets.starts[1:-1])]


@tiny.every_setting
@pytest.mark.parametrize("shortcuts", [False, True])
def test_coverage_estimates_every_spread_without_bias(model, p, directed, shortcuts):
    diffusion = Diffusion(tiny.network(directed), p, model)
    sets = Collection(diffusion, skip_singles=shortcuts).grow(SIZE, stratified=shortcuts)
    for seeds in ([0], [1], [2], [3], [4], [5], [6], [0, 3], [1, 4, 6]):
        estimate = sets.estimate(sets.coverage(seeds)) + sets.alone[seeds].sum()
        assert estimate == pytest.approx(tiny.truth(model, p, directed).spread(seeds), abs=0.035)


@pytest.mark.parametrize("stratified", [False, True])
@pytest.mark.parametrize(("model", "size"), [("ic", SIZE), (tiny.each_with_chance_0_3, 2500)])
def test_weighted_roots_and_stops_estimate_the_weighted_spread(stratified, model, size):
    weights = (0, 5, 1, 0, 2, 3, 0)
    diffusion = Diffusion(tiny.network(True), 0.3, model)
    sets = Collection(diffusion, weights=np.array(weights, dtype=float), stop_at=[4])
    sets.grow(size, stratified=stratified)
    truth = tiny.truth("ic", 0.3, True, weights)
    assert 4 not in sets.sets.members
    assert sets.estimate(sets.stopped) == pytest.approx(truth.spread([4]), abs=20 / size**0.5)
    assert sets.estimate(sets.coverage([0])) == pytest.approx(
        truth.spread([0, 4]), abs=20 / size**0.5
    )


def test_with_certain_ties_a_set_is_its_roots_ancestors_however_large():
    graph = nx.gnm_random_graph(4000, 7000, seed=2, directed=True)
    sets = Collection(Diffusion(as_network(graph), 1.0)).grow(150)
    roots = sets.sets.members[sets.sets.starts[:-1]].tolist()
    expected = [sorted(nx.ancestors(graph, root) | {root}) for root in roots]
    assert rows(sets.sets) == expected
    assert sets.widths(140).tolist() == [
        sum(degree for _, degree in graph.in_degree(row)) for row in expected[140:]
    ]


@pytest.mark.parametrize(("model", "p"), [("ic", 0.1), ("ic", 0.45), ("ic", "wc"), ("lt", "wc")])
def test_sets_do_not_depend_on_threads_steps_or_where_they_are_drawn(model, p, monkeypatch):
    monkeypatch.setattr(collection, "_MAPPER_WORK", 500)
    diffusion = Diffusion(as_network(nx.barabasi_albert_graph(300, 3, seed=1)), p, model)
    sent = []

    def elsewhere(function, parts):
        sent.extend(parts)
        return [function(pickle.loads(pickle.dumps(part))) for part in parts[::-1]][::-1]

    plain = rows(Collection(diffusion, stop_at=[50], threads=1).grow(5000).sets)
    threaded = Collection(diffusion, stop_at=[50], threads=3).grow(7).grow(900).grow(5000)
    mapped = Collection(diffusion, stop_at=[50], mapper=elsewhere).grow(10).grow(5000)
    assert plain == rows(threaded.sets) == rows(mapped.sets)
    assert len(sent) > 1
    assert plain != rows(Collection(diffusion, stop_at=[50], stream="other").grow(5000).sets)


def test_sets_that_cannot_fit_are_refused_before_they_are_drawn():
    sets = Collection(Diffusion(as_network(nx.path_graph(50_000)), 1.0))
    with pytest.raises(InputError, match="GB of memory"):
        sets.grow(50_000_000)
    assert len(sets) < 1000
