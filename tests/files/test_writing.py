import csv
import io

import igraph
import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Network
from surveyplan.files import RosterRow, read_network, read_roster
from surveyplan.files.cells import clean
from surveyplan.files.downloads import table_download
from surveyplan.files.graphs.graphml import write_graphml
from surveyplan.files.writing import write_table
from tests.files.saving import pairs

AWKWARD = ["=1+1", "+255 7", "-a", "@x", "'=1", "007", "a;=b", '"q", r', "<r>&</r>", "# 1", "علي"]


@pytest.mark.parametrize("delimiter", ",;")
def test_no_csv_cell_starts_a_formula(delimiter):
    content = write_table(["=h"], [[cell] for cell in AWKWARD], "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter))
    assert [len(row) for row in rows] == [1] * (len(AWKWARD) + 1)
    assert not [row for row in rows if row[0][0] in "=+-@"]


def test_xlsx_holds_text_as_text_and_numbers_as_numbers():
    content = write_table(["id", "n"], [[cell, -1.5] for cell in AWKWARD], "xlsx")
    rows = list(openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows(min_row=2))
    assert [(a.value, a.data_type, b.value) for a, b in rows] == [(c, "s", -1.5) for c in AWKWARD]


texts = st.one_of(
    st.sampled_from([*AWKWARD, "id", "name", "_x0041_", '="1"', "%", "NA", "12"]),
    st.text("ab1 =+-@'\",;|#%{<>&é字\t", min_size=1, max_size=6).map(clean),
)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@settings(max_examples=50)
@given(rows=st.dictionaries(texts.filter(bool), st.tuples(texts, texts), min_size=1, max_size=4))
def test_a_written_roster_reads_back_unchanged(kind, rows):
    people = [RosterRow(id_, name, site, {}) for id_, (name, site) in rows.items()]
    content = write_table(["id", "name", "site"], [person[:3] for person in people], kind)
    assert read_roster((f"roster.{kind}", content), keep_ids=True).people == people


@pytest.mark.parametrize("directed", [False, True])
def test_graphml_is_read_back_by_networkx_igraph_and_us(directed, tmp_path):
    network = Network.from_indices(AWKWARD, [0, 8, 7], [5, 10, 6], directed=directed)
    path = tmp_path / "network.graphml"
    path.write_bytes(write_graphml(network, {"label": [f"{x}\x01" for x in AWKWARD]}))
    graph = nx.read_graphml(path)
    assert dict(graph.nodes(data="label")) == {x: f"{x}\ufffd" for x in AWKWARD}
    assert (graph.is_directed(), graph.size()) == (directed, 3)
    assert graph.has_edge("=1+1", "007")
    other = igraph.Graph.Read_GraphML(str(path))
    assert (other.vs["label"][8], other.ecount()) == ("<r>&</r>\ufffd", 3)
    assert pairs(read_network(path).network) == pairs(network)


def test_a_users_text_cannot_break_out_of_a_downloads_file_name():
    response = table_download('../a"\r\nSet-Cookie: b', ["id"], [["1"]])
    assert response["Content-Disposition"] == 'attachment; filename="a-set-cookie-b.csv"'
