"""The job that rehearses a proposal."""

from typing import Any

from django.utils.translation import gettext_noop

from solver.planning.brief import brief_from
from solver.planning.proposal import propose
from solver.work import Progress, between
from surveyplan import jobs
from surveyplan.models import Job, Study
from surveyplan.seeds.budget import service
from surveyplan.seeds.budget.options import COMPLETE, GIVEN
from surveyplan.seeds.budget.rehearsal_network import (
    RehearsalNetwork,
    rehearsal_network_for,
    with_unlisted,
)
from surveyplan.seeds.budget.summary import summarise
from surveyplan.seeds.columns import estimator_columns, read_columns
from surveyplan.seeds.runs import PROPOSALS
from surveyplan.studies.reference import load_reference
from surveyplan.studies.roster import current_people

# What version 0.1 assumed, and so left out of the jobs that it queued.
_RELEASED = {"way": "waves", "answers": COMPLETE}


@PROPOSALS.handler
def run(job: Job, progress: Progress) -> dict[str, Any]:
    study, params = Study.objects.get(jobs=job), job.params
    asked = _RELEASED | params["asked"]
    progress(0, gettext_noop("Building a network to rehearse on"))
    people = current_people(study).order_by("number").values_list("number", "roster_id", "site")
    numbers, ids, sites = map(list, zip(*people, strict=True))
    if "sites" in params:
        ids, sites = list(range(len(params["sites"]))), params["sites"]
    elif asked.get("population"):
        ids, sites = with_unlisted(ids, sites, max(asked["population"], len(ids)))
    directed, example = study.ties == Study.Ties.INFLUENCER, None
    if params["example"]:
        example = service.unpacked(
            params["example"], directed=directed or asked["answers"] == GIVEN
        )
    elif params["reference"]:
        example = load_reference(study.references.get(pk=params["reference"]))
    chosen = rehearsal_network_for(
        ids,
        sites,
        example=example,
        contacts=params["contacts"],
        directed=directed,
        seed=params["seed"],
        answers=asked["answers"],
    )
    columns = None
    if chosen.basis == "own" and params["reference"] and len(ids) == len(numbers):
        whole = estimator_columns(read_columns(study, numbers[-1] + 1))
        columns = {name: [cells[number] for number in numbers] for name, cells in whole.items()}
    brief = brief_from(asked)
    proposal, _ = propose(
        chosen.network,
        brief,
        sites=chosen.sites,
        names=chosen.names,
        columns=columns,
        questions=_questions(params.get("questions"), chosen),
        seed=params["seed"],
        progress=between(progress, 0.05, 1),
        mapper=jobs.mapper(job),
    )
    return summarise(proposal, brief, chosen, population=asked.get("population"))


def _questions(stored: dict[str, Any] | None, chosen: RehearsalNetwork) -> dict[str, Any] | None:
    """They were stored by place in the file, which is each person's label."""
    if not stored or chosen.answers != GIVEN:
        return None
    return {name: tuple(map(chosen.network.index_of, ends)) for name, ends in stored.items()}
