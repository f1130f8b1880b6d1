import random

import pytest

from solver.errors import InputError
from surveyplan.files import delimited, read_network
from tests import needs
from tests.files.saving import pairs, text, ties_in, workbook, zipped

PATH = {"1-2", "2-3", "3-4"}
LAYOUTS = {
    "edge list": "source,target\n1,2\n2,3\n3,4\n",
    "synonyms": "Weight;TO;From\n0,5;2;1\n1;3;2\n1;4;3\n",
    "unknown headings": "caller,callee\n1,2\n2,3\n3,4\n",
    "no header": "1,2\n2,3\n3,4\n",
    "title": "Friends in 2026\n\nsource,target\n1,2\n2,3\n3,4\n",
    "title and no header": "Friends in 2026\n1,2\n2,3\n3,4\n",
    "spaces": "# a network\n1 2\n  2   3 # close\n% note\n\n3 4",
    "spaces with a header": "from to\n1 2\n2 3\n3 4\n",
    "spaces under a title": "Friends of the village in 2026\nsource target\n1 2\n2 3\n3 4\n",
    "snap": "# Nodes: 4, Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n",
    "tabs and spaces": "1\t2\n2 3\n3\t4\n",
    "networkx": "1 2 {'a': 1, 'b': 2}\n2 3 {'a': 1, 'b': 2}\n3 4 {'a': 1, 'b': 2}\n",
    "spaces and decimal commas": "1 2 0,5\n2 3 0,5\n3 4 0,5\n",
    "three weighted ties": "1,2,1\n2,3,1\n3,4,1\n",
    "floats": "source,target\n1.0,2\n2.0,3\n 3 ,4.0\n",
    "from R": '"","from","to"\n"1",1,2\n"2",2,3\n"3",3,4\n',
    "empty rows and columns": ",source,,target,\n,1,,2,\n,,,,\n,2,,3,\n\n,3,,4,\n",
    "total row": "source,target,weight\n1,2,1\n2,3,1\n3,4,1\nTotal,,3\n",
    "two friends": "friend1,friend2\n1,2\n2,3\n3,4\n",
    "matrix": ",1,2,3,4\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,1\n4,0,0,1,0\n",
    "matrix out of order": "id;1;2;3;4\n4;;;x;\n1;;x;;\n2;x;;x;\n3;;x;;x\n",
    "matrix with no labels": "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n",
    "matrix labelled on top": "1,2,3,4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
    "matrix from R": '"1" "2" "3" "4"\n"1" 0 1 0 0\n"2" 1 0 1 0\n"3" 0 1 0 1\n"4" 0 0 1 0\n',
    "wide": "id,name,Friend 1,Friend 2,friend1_age\n1,A,2,0,40\n3,C,2,4.0,41\n4,D,,,\n",
    "wide by name": "name,friend1,friend2\n1,2,\n3,2,4\n",
    "wide from R": "id,friend1,friend2\n1,2,NA\n3,2,4\n",
    "wide in one cell": "id,friends\n1,2\n3,2 4\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_network(layout):
    network = read_network(text(LAYOUTS[layout])).network
    assert (network.labels, pairs(network)) == (["1", "2", "3", "4"], PATH)


def test_people_who_look_like_headings_or_missing_values_are_people():
    assert ties_in("NA,007\n7,NA\n") == {"007-NA", "7-NA"}
    assert ties_in("a,b\nb,c\n") == {"a-b", "b-c"}
    assert ties_in("#1,#2\n#2,#3\n") == {"#1-#2", "#2-#3"}
    assert ties_in("id,friend1,friend2\nAl,NA,\nBo,Al,0\n") == {"Al-NA", "Al-Bo"}
    assert ties_in("id,friend1,friend2\n0,1,\n2,0,\n") == {"0-1", "0-2"}


def test_bulk_splitting_agrees_with_the_csv_module(monkeypatch):
    monkeypatch.setattr(delimited, "_STRETCH", 200)
    draw = random.Random(1)
    ties = [(f"p{draw.randrange(200)}", f"q{draw.randrange(200)}") for _ in range(900)]
    lines = [f"{a},{b}" + draw.choice([""] * 50 + ["\n", "\n# note", ",", " "]) for a, b in ties]
    lines[800] = '"{}","{}"'.format(*ties[800])
    content = "source,target\n" + "\n".join(lines)
    assert ties_in(content) == {f"{a}-{b}" for a, b in ties}
    with pytest.raises(InputError, match=f"row {len(content.splitlines()) + 1}: “1-Mar”"):
        ties_in(content + "\np1,1-Mar")


def test_ties_are_mutual_unless_the_caller_or_the_file_says_otherwise():
    assert ties_in("source,target\nb,a\n") == {"a-b"}
    assert ties_in("source,target\nb,a\n", directed=True) == {"b>a"}
    assert ties_in("source,target\nb,a\n", directed=True, reverse=True) == {"a>b"}
    gephi = "Source,Target,Type\nb,a,Directed\nb,c,Undirected\n"
    assert ties_in(gephi) == {"b>a", "b>c", "c>b"}
    assert ties_in(gephi, directed=False) == {"a-b", "b-c"}
    assert ties_in("source,target,type\nb,a,kin\n") == {"a-b"}
    assert ties_in(",a,b\na,0,0\nb,1,0\n", directed=True) == {"b>a"}


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        ("source;target;Trust\na;b;0,25\n;;\nb;c;1\n", "trust"),
        ("a b 0.25\nb c 1\n", "weight"),
        (",a,b,c\na,0,.25,0\nb,.25,0,1\nc,0,1,0\n", "weight"),
    ],
)
def test_weights_follow_their_ties(content, weight):
    network = read_network(text(content), weight=weight).network
    assert network.tie_weights().tolist() == [0.25, 1]


def test_ids_local_to_a_village_are_kept_apart():
    wide = "village,id,friend1\nA,1,2\nA,2,3\nB,1,3\nB,2,0\n"
    assert ties_in(wide) == {"A-1-A-2", "A-2-A-3", "B-1-B-3"}
    edges = "village,source,target\nA,1,2\nB,1,2\n"
    assert ties_in(edges, local_ids=True) == {"A-1-A-2", "B-1-B-2"}


def test_one_of_several_questions_can_be_chosen():
    wide = "id,friend1,advice1,q7a\n1,2,3,99\n"
    assert ties_in(wide) == {"1-2", "1-3"}
    assert ties_in(wide, relation="advice") == {"1-3"}
    assert ties_in(wide, columns={"contacts": "fr*, q7a"}, nobody="99") == {"1-2"}


def test_a_gephi_node_table_adds_the_people_without_ties():
    nodes, edges = [["Id", "Label"], [1, "A"], [2, "B"], [9, "C"]], [["Source", "Target"], [1, 2]]
    network = read_network(workbook({"nodes": nodes, "edges": edges})).network
    assert (network.labels, pairs(network)) == (["1", "2", "9"], {"1-2"})


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("source,target\n1,2\n,3\n", {}, "row 3: the source is empty"),
        ("source,target\n1,2\n2,1.2E+11\n", {}, "row 3.*rounded"),
        ("source,target,p\n1,2,x\n", {"weight": "p"}, "row 2.*“x” is not a number"),
        ("source,target,p\n1,2,1\n2,3,\n", {"weight": "p"}, "row 3: the weight is missing"),
        ("source,target\n1,2\n", {"weight": "p"}, "no column “p”"),
        ("source,target\n", {}, "no ties"),
        ("when,who,whom,where\n1,2,3,4\n", {}, "not clear which columns"),
        ("1 2 3 4 5\n2 3\n", {}, "--layout wide"),
        ("id,name\n1,Asha\n", {}, "list people, not ties"),
        ("1\n2\n", {}, "one column"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", {}, "2 rows and 3 columns"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nd,0,0,0\n", {}, "row 4: “d” has a row but no column"),
        (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,0,0\n", {}, "row 3: “\\?” is not a number"),
        (f"source,target\n1,2\n2,{'x' * 999}\n", {}, "row 3.*not an id"),
        ("id,friend1\n1,2\n1,3\n", {}, "row 3: the id “1” is repeated"),
        ("id,friend1,friend2\n0,1,2\n1,0,0\n", {}, "row 3: 0 seems to stand for nobody"),
        ("source,target\n1,2\n", {"columns": {"colour": "1"}}, "cannot be “colour”"),
        (
            zipped({"e.csv": "Source,Target\n007,8\n8,9\n", "n.csv": "Id,Label\n007,A\n8,B\n"}),
            {},
            "e.csv, row 3: “9” is not in n.csv",
        ),
    ],
)
def test_faulty_ties_are_refused_with_their_row_and_cause(source, options, message):
    with pytest.raises(InputError, match=message):
        ties_in(source, **options)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("source,target\n1,1\n1,2\n", "1 tie from a person to themself"),
        ("source,target\n2,1\n1,2\n", "merged 1 tie"),
        ("source,target\n1,2\n3,\n", "row 3: “3” has no target"),
        ("source,target,weight\n1,2,0\n", "also where “weight” is 0"),
        ("Asha,Juma\nLi,Omar\n", "no header"),
        ("source,target\n1,2\n3,4\n4,NA\n", "row 4: most ids are plain numbers"),
        ("5 4\n0 1\n1 2\n2 3\n3 4\n", "counts the people"),
        ("1 2 3\n", "left out column 3"),
        ("# Directed graph\n1 2\n", "--directed"),
        (",a,b\na,0,1\nb,0,0\n", "not symmetric"),
        ("id,friend1\n1,-9\n2,1\n", "read as nobody: -9"),
    ],
)
def test_nothing_is_dropped_or_guessed_in_silence(content, warning):
    assert warning in " ".join(read_network(text(content)).warnings)


@pytest.mark.parametrize(
    ("path", "people", "ties"),
    [
        ("networks/karnataka_ind_v01.csv.gz", 841, 3398),
        ("formats/gephi/got-edges.csv", 107, 352),
        ("formats/graph-files/Dining-table_partners.net", 26, 52),
        ("formats/graph-files/SmallWorld_N10_E12.graphml", 10, 12),
        ("formats/graph-files/Zachary_Karate_Club.dl", 34, 78),
        ("formats/graph-files/karate.mtx", 34, 78),
    ],
)
def test_published_networks_have_their_published_size(path, people, ties):
    network = read_network(needs.shared(path)).network
    assert (network.n, network.tie_count) == (people, ties)
