"""The recommended seeds and their stand-ins, under any model, range of p and limits."""

from typing import NamedTuple

import numpy as np

from solver.algorithms import reinforcement
from solver.algorithms.fairness import leave_no_group_out
from solver.diffusion.catalogue import model_of
from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.planning import advice
from solver.planning.evidence import Evidence
from solver.survey.coins import People
from solver.work import Progress, between
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.groups import groups_of

_FEWEST_NETWORKS, _MOST_NETWORKS, _PEOPLE_IN_ALL = 4, 24, 400_000


class Chosen(NamedTuple):
    seeds: People
    #: The choice before any were swapped to leave no group out.
    free: People
    #: The labels of the groups that are left out even so.
    left_out: list[str]


def choose(
    analysis: Analysis, evidence: Evidence, columns: dict[str, list[str]], progress: Progress
) -> Chosen:
    column = analysis.constraints.get("fair_column")
    groups = groups_of(column, columns.get(column, [])) if column else {}
    seeding = evidence.fitted.choose_seeds(
        evidence.k,
        analysis.p,
        p_range=analysis.p_range,
        model=analysis.model,
        constraints=evidence.constraints,
        seed=analysis.seed,
        progress=between(progress, 0, 0.7 if groups else 1),
    )
    free = np.array(seeding.seeds)
    if not groups:
        return Chosen(free, free, [])
    numbers = np.full(evidence.n, -1)
    for number, members in enumerate(groups.values()):
        numbers[members] = number
    diffusions = [Diffusion(network, analysis.p, analysis.model) for network in _networks(evidence)]
    fair = leave_no_group_out(
        diffusions, free, numbers, evidence.rules, analysis.seed, between(progress, 0.7, 1)
    )
    return Chosen(fair.seeds, free, [list(groups)[number] for number in fair.left_out])


def stand_ins(evidence: Evidence, seeds: People, seed: int) -> list[int | None]:
    if model_of(evidence.model).sampled:
        return advice.stand_ins(evidence, seeds, seed)
    return reinforcement.stand_ins(_networks(evidence), seeds, evidence.sites, evidence.rules, seed)


def _networks(evidence: Evidence) -> list[Network]:
    count = np.clip(_PEOPLE_IN_ALL // evidence.n, _FEWEST_NETWORKS, _MOST_NETWORKS)
    return evidence.fitted.networks(int(count))
