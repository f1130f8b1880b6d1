"""Where to draw the traced network. The picture says nothing of who anyone is."""

from typing import Any

import networkx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solver.survey import Answers

# A layout costs the square of its people, and more than these cannot be told apart anyway.
MOST_PEOPLE, MOST_TIES = 400, 2500


def picture_of(answers: Answers, seeds: list[int]) -> dict[str, Any]:
    """The reported ties; of a large study, those around the first seeds."""
    respondents, contacts = answers.named()
    named = sparse.csr_array(
        (np.ones(len(contacts)), (respondents, contacts)), shape=(answers.n, answers.n)
    )
    ties = named + named.T
    degrees = np.diff(ties.indptr)
    steps = csgraph.dijkstra(
        ties, indices=seeds[: MOST_PEOPLE // 20], min_only=True, unweighted=True
    )
    seen = np.flatnonzero(degrees)
    shown = seen[np.lexsort((-degrees[seen], steps[seen]))][:MOST_PEOPLE]
    pairs = np.column_stack(sparse.triu(ties[shown][:, shown]).nonzero())
    pairs = pairs[np.lexsort((pairs[:, 0], pairs[:, 1]))][:MOST_TIES]
    graph = networkx.empty_graph(len(shown))
    graph.add_edges_from(pairs.tolist())
    kinds = np.where(answers.answered[shown], "interviewed", "named")
    return {
        "seen": len(seen),
        "places": _places(graph),
        "kinds": np.where(np.isin(shown, seeds), "seed", kinds).tolist(),
        "ties": pairs.tolist(),
    }


def _places(graph: networkx.Graph) -> list[list[float]]:
    people = len(graph)
    if not people:
        return []
    # A weak pull to one unseen point keeps separate villages from flying apart.
    graph.add_weighted_edges_from((people, person, 0.05) for person in range(people))
    places = networkx.spring_layout(graph, iterations=60, seed=0)
    return [places[person].round(3).tolist() for person in range(people)]
