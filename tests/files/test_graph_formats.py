import contextlib
import random

import igraph
import networkx as nx
import pytest
import scipy.io

from solver.errors import InputError
from surveyplan.files import read_network
from tests import needs
from tests.files.saving import pairs, text, ties_in


def with_igraph(kind):
    def write(graph, path):
        copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        if kind == "pajek":
            copy.vs["id"] = copy.vs["name"]
        copy.write(str(path), format=kind)

    return write


WRITERS = {
    "networkx graphml": nx.write_graphml,
    "networkx gexf": nx.write_gexf,
    "networkx gml": nx.write_gml,
    "networkx pajek": nx.write_pajek,
    **{f"igraph {kind}": with_igraph(kind) for kind in ("graphml", "gml", "pajek")},
}


def weighted(network):
    ends = zip(*map(network.labels_of, network.ties()), network.tie_weights(), strict=True)
    return {((a, b) if network.directed else frozenset((a, b))): w for a, b, w in ends}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_other_libraries_write_is_read_back(writer, directed, tmp_path):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from([("007", "Asha Devi", 0.25), ("José", "007", 0.5)])
    graph.add_node("NA")
    WRITERS[writer](graph, tmp_path / "network")
    network = read_network(tmp_path / "network", weight="weight").network
    assert (set(network.labels), network.directed) == (set(graph), directed)
    key = tuple if directed else frozenset
    assert weighted(network) == {key((a, b)): w for a, b, w in graph.edges(data="weight")}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_matrix_market_from_scipy_is_read_back(directed, dense, tmp_path):
    graph = nx.gnp_random_graph(8, 0.3, seed=1, directed=directed)
    matrix = nx.to_scipy_sparse_array(graph)
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix.toarray() if dense else matrix)
    sign = ">" if directed else "-"
    assert ties_in(tmp_path / "m.mtx") == {f"{a + 1}{sign}{b + 1}" for a, b in graph.edges}


PATHS = {
    "dl matrix": "DL N=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nLABELS:\na\nb\nc\nDATA:\n"
    "0 1 0\n1 0 1\n0 1 0",
    "dl embedded": "dl n = 3 labels embedded\ndata:\n a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n",
    "dl half": "dl n=3 format=lowerhalf diagonal=absent\nlabels:\na,b,c\ndata:\n1\n0 1\n",
    "dl edges": "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b\nb a\nb c 1\nc b\n",
    "dl lists": "dl n=3, format=nodelist1\nlabels:\na b c\ndata:\n1 2\n2 1 3\n3 2\n",
    "pajek lists": '% note\n*Network x\n*Vertices 3\n1 "a"\n2 b\n3 c\n*Arcs\n*Edgeslist\n2 1 3\n',
    "gml": 'graph [ node [ id 0 label "a" ] node [ id 1 label "b" graphics [ x 1 ] ] # note\n'
    'node [ id 2 label "&#99;" ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]',
    "gexf": '<gexf xmlns="http://gexf.net/1.2"><graph mode="dynamic"><nodes><node id="0" label="a" '
    'start="May"/><node id="1" label="b"/><node id="2" label="c"/></nodes><edges><edge source="0" '
    'target="1"/><edge source="2" target="1"/></edges></graph></gexf>',
    "pajek project": "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n*Description d\nsome words\n"
    "*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2 c Blue\n2 3 2\n1 3 0\n*Vector v\n*Vertices 3\n.5",
    "graphml": '<?xml version="1.0"?><graphml><graph edgedefault="undirected"><edge source="a" '
    'target="b"/><node id="a"/><node id="b"/><node id="c"/><edge source="c" target="b"/>'
    "</graph></graphml>",
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", PATHS)
def test_a_format_is_known_by_its_content_in_any_encoding(form, encoding):
    content = PATHS[form].replace("\n", "\r\n").encode(encoding)
    assert ties_in(("data.txt", content)) == {"a-b", "b-c"}


def test_a_damaged_file_never_crashes_its_reader():
    draw = random.Random(0)
    mtx = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3 1\n"
    refused = 0
    for content in [*PATHS.values(), mtx] * 60:
        at = draw.randrange(len(content))
        damaged = content[:at] + draw.choice('"\n,*]09-<') + content[at + draw.randrange(9) :]
        refused += 1
        with contextlib.suppress(InputError):
            read_network(text(damaged))
            refused -= 1
    assert 100 < refused < 660


def test_edges_among_arcs_run_both_ways():
    network = read_network(text("*Vertices 4\n*Arcs\n1 2\n*Edges\n2 3\n")).network
    assert (network.n, pairs(network)) == (4, {"1>2", "2>3", "3>2"})


def test_gexf_may_mix_directions():
    content = PATHS["gexf"].replace('target="1"/>', 'target="1" type="directed"/>', 1)
    assert ties_in(content) == {"a>b", "b>c", "c>b"}


@pytest.mark.parametrize(
    ("content", "ties", "word"),
    [
        ("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n", {"1-3", "1-5", "2-4"}, "two-mode"),
        ("*Vertices 3 1\n*Edges\n1 2\n1 3\n", {"1-2", "1-3"}, "two-mode"),
        ("*Vertices 3\n*Matrix\n0 1 -1\n0 0 0\n0 0 0\n", {"1>2"}, "-1"),
        ("dl n=3 format=edgelist1\ndata:\n1 2 2\n2 3 -3\n", {"1>2"}, "-3"),
        (
            "%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 1\n3 1 -1\n",
            {"1-2"},
            "-1",
        ),
        (PATHS["gml"].replace("target 2", "target 2 weight 0"), {"a-b"}, "value 0"),
    ],
)
def test_groups_and_dislikes_are_not_passed_off_as_friends(content, ties, word):
    found = read_network(text(content))
    assert (pairs(found.network), word in found.warnings[0]) == (ties, True)


def test_several_relations_are_joined_unless_one_is_chosen():
    content = "dl n=3 nm=2\nlevel labels:\nkin trade\ndata:\n0 1 0 1 0 0 0 0 0\n0 0 1 0 0 0 1 0 0"
    assert "kin, trade" in read_network(text(content)).warnings[0]
    assert ties_in(content) == {"1-2", "1-3"}
    assert ties_in(content, relation="Trade") == {"1-3"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 2\n*Edges\n1 2\n2 3\n", "line 4: a tie leads to “3”"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", "line 3: the id “1” is repeated"),
        ("graph [ node [ id 1 ]", "cut short"),
        ("<graphml>\n<graph>\n<node id='a'>\n</graph>", "line 4: the XML is broken"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><gexf>&a;</gexf>', "entities"),
        ("<gexf>\n<graph>\n</gexf>", "line 3: the XML is broken"),
        ("dl n=3\ndata:\n0 1 0\n1 0\n", "line 4: the matrix is too short"),
        ("dl nr=2 nc=3\ndata:\n0 1 0\n1 0 0\n", "one set of people"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", "line 3"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "another 1 lines"),
    ],
)
def test_a_faulty_graph_file_is_refused_with_its_line(content, message):
    with pytest.raises(InputError, match=message):
        ties_in(content)


def test_pajek_is_read_where_networkx_loses_ties():
    content = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs\n1 2\n*Edges\n2 3\n*Arcslist\n1 2 3\n'
    assert ties_in(content) == {"a>b", "b>c", "c>b", "a>c"}
    assert not nx.parse_pajek(content).has_edge("a", "c")


def test_a_published_gml_file_is_read_where_networkx_and_igraph_fail():
    path = needs.shared("formats/graph-files/friendship-1.gml")
    assert read_network(path).network.n == 203
    with pytest.raises(nx.NetworkXError):
        nx.read_gml(path, label="id")
    with pytest.raises(igraph.InternalError):
        igraph.Graph.Read_GML(str(path))
