"""How far people are from a seed, along the ties that the survey saw."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver.network import Network
from surveyplan.fieldwork.reports.survey import Survey

#: Stands for this many steps or more, and for no known way at all.
FAR = 3


def reported_ties(survey: Survey) -> Network:
    respondents, contacts = survey.answers.named()
    people = range(len(survey.ids))
    return Network.from_indices(people, contacts, respondents, directed=survey.design.directed)


def steps_from(survey: Survey, seeds: Sequence[int]) -> NDArray[np.int64]:
    """By person number. Unseen ties can only bring people closer."""
    n = len(survey.ids)
    if not seeds:
        return np.full(n, FAR)
    starts, people, _ = reported_ties(survey).outgoing
    ties = csr_array((np.ones(len(people)), people, starts.astype(np.int32)), (n, n))
    steps = dijkstra(ties, indices=seeds, min_only=True, unweighted=True, limit=FAR)
    return np.minimum(steps, FAR).astype(np.int64)
