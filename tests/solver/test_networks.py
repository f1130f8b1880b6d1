import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from solver import InputError, Network, as_network, choose_seeds


def labelled_ties(network):
    return set(zip(*map(network.labels_of, network.ties()), strict=True))


def test_self_loops_go_and_a_repeated_tie_keeps_its_largest_weight():
    network = as_network([("a", "b", 0.1), ("b", "a", 0.3), ("c", "c", 1), ("a", "b", 0.2)])
    assert (network.labels, network.tie_count) == (["a", "b", "c"], 1)
    assert network.tie_weights().tolist() == [0.3]
    assert network.influencers(2).size == 0


def test_in_a_directed_tie_the_source_influences_the_target():
    network = as_network([("a", "b"), ("a", "c")], directed=True)
    assert network.labels_of(network.influencers(1)) == ["a"]
    assert network.out_degrees.tolist() == [2, 0, 0]
    assert choose_seeds(network, 1, 1.0).seeds == ["a"]


@pytest.mark.parametrize(
    ("source", "hub"),
    [
        (np.array([[70, 5], [70, 900], [70, -3], [70, 8]]), 70),
        (np.array([[70, 5, 0.5], [70, 900, 0.5], [70, 3, 0.5], [70, 8, 0.5]]), 70),
        (np.array([["007", "7"], ["007", "x"], ["007", "y"]]), "007"),
        (np.array([["hub", 1], ["hub", 2.5], ["hub", "z"]], dtype=object), "hub"),
        (nx.relabel_nodes(nx.star_graph(4), {0: ("village", 1)}), ("village", 1)),
        (nx.MultiGraph([(1, 9), (1, 9), (2, 9), (3, 9)]), 9),
        (nx.to_scipy_sparse_array(nx.star_graph(4), nodelist=[1, 2, 0, 3, 4]), 2),
        (nx.to_numpy_array(nx.star_graph(4), nodelist=[1, 2, 0, 3, 4]), 2),
    ],
)
def test_seeds_come_back_in_the_callers_labels(source, hub):
    (seed,) = choose_seeds(source, 1, 0.3).seeds
    assert seed == hub
    assert type(seed) is type(hub)


def test_a_graph_keeps_its_isolates_direction_and_weights():
    graph = nx.DiGraph()
    graph.add_node("alone")
    graph.add_weighted_edges_from([("a", "b", 0.2), ("b", "a", 0.7)])
    network = as_network(graph)
    assert (network.n, network.directed) == (3, True)
    assert network.tie_weights().tolist() == [0.7, 0.2]
    assert as_network(graph, directed=False).tie_weights().tolist() == [0.7]


def test_a_matrix_is_mutual_only_if_it_is_symmetric():
    one_way = sparse.csr_matrix(([0.5, 0.0], ([0, 1], [2, 2])), shape=(4, 4))
    assert as_network(one_way).directed
    assert labelled_ties(as_network(one_way)) == {(0, 2)}
    assert not as_network(one_way + one_way.T).directed
    assert labelled_ties(as_network(one_way + one_way.T, directed=True)) == {(0, 2), (2, 0)}


def test_a_small_square_array_is_a_matrix_only_if_it_looks_like_one():
    assert labelled_ties(as_network(np.array([[0, 1], [1, 2]]))) == {(0, 1), (1, 2)}
    path = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    assert labelled_ties(as_network(path)) == {(0, 1), (1, 2)}


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("ties.csv", "not str"),
        (np.arange(6), "two or three columns"),
        (np.array([[1, 2], [3, np.nan], [4, 5]]), "missing one of its people"),
        ([(1, 2), (3, None)], "missing one of its people"),
        ([(1, 2), (3, float("nan"))], "missing one of its people"),
        ([(1, 2, float("nan"))], "not a finite number"),
        ([(1, 2, "often")], "must be a number"),
        ([(1, 2), (3,)], "Every tie must be"),
        ([([1], 2)], "label"),
        (sparse.csr_matrix((3, 4)), "must be square"),
    ],
)
def test_what_is_not_a_network_is_refused_with_the_reason(source, complaint):
    with pytest.raises(InputError, match=complaint):
        as_network(source)


def test_indices_must_point_at_distinct_labels():
    with pytest.raises(InputError, match="from 0 to 1"):
        Network.from_indices("ab", [0], [2])
    with pytest.raises(InputError, match="same label"):
        Network.from_indices("aa", [0], [1])


def test_reading_a_network_does_not_import_the_compiler():
    code = "import solver, sys; solver.as_network([(1, 2)]); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
