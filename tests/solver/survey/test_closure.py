"""Drawn names that go to a contact's contact, judged by NetworkX."""

import networkx as nx
import numpy as np
import pytest

from solver.survey.pooling.closure import with_triangles
from solver.survey.pooling.prior import PRIOR
from solver.survey.pooling.reported import Reported
from tests.solver.survey.surveys import answers_of

TRUTH = nx.gnm_random_graph(600, 1800, seed=1)
ASKED = range(60)


def closed(complete):
    """Everyone else's names are drawn, and each is returned."""
    lists = {who: [one for one in TRUTH[who] if complete or one > who] for who in ASKED}
    reported = Reported.of(answers_of(600, lists), np.zeros(600, np.int64), np.arange(600))
    assert reported.complete == complete
    drawn = np.array([(one, other) for one in range(60, 600) for other in TRUTH[one]]).T
    names = with_triangles(*drawn, reported, False, np.random.default_rng(0))
    return nx.Graph(np.transpose(names).tolist())


@pytest.mark.parametrize("complete", [True, False])
def test_unseen_ties_move_to_close_triangles_and_reported_ones_stay(complete):
    graph, unseen = closed(complete), TRUTH.subgraph(range(60, 600)).size()
    new = [tie for tie in graph.edges if not TRUTH.has_edge(*tie)]
    assert graph.size() == pytest.approx(1800, abs=25)
    assert len(new) == pytest.approx(PRIOR.closure * unseen, rel=0.15)
    assert all(nx.common_neighbors(graph, *tie) for tie in new)
    assert all(graph.has_edge(*tie) for tie in TRUTH.edges(ASKED))
    assert not nx.number_of_selfloops(graph)
    assert any(min(tie) in ASKED for tie in new) != complete
