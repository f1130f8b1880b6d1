"""The job that rehearses a proposal."""

from typing import Any

from solver.planning.brief import brief_from
from solver.planning.proposal import propose
from solver.work import Progress, between
from surveyplan import jobs
from surveyplan.models import Job, Study
from surveyplan.seeds.budget import service
from surveyplan.seeds.budget.rehearsal_network import rehearsal_network_for
from surveyplan.seeds.budget.summary import summarise
from surveyplan.seeds.runs import PROPOSALS
from surveyplan.studies.reference import load_reference
from surveyplan.studies.roster import current_people


@PROPOSALS.handler
def run(job: Job, progress: Progress) -> dict[str, Any]:
    study, params = Study.objects.get(jobs=job), job.params
    progress(0, "Building a network to rehearse on")
    people = list(current_people(study).order_by("number").values_list("roster_id", "site"))
    directed, example = study.ties == Study.Ties.INFLUENCER, None
    if params["example"]:
        example = service.unpacked(params["example"], directed=directed)
    elif params["reference"]:
        example = load_reference(study.references.get(pk=params["reference"]))
    network, sites, basis = rehearsal_network_for(
        [who for who, _ in people],
        [site for _, site in people],
        example=example,
        contacts=params["contacts"],
        directed=directed,
        seed=params["seed"],
    )
    brief = brief_from(params["asked"])
    proposal, _ = propose(
        network,
        brief,
        sites=sites,
        seed=params["seed"],
        progress=between(progress, 0.05, 1),
        mapper=jobs.mapper(job),
    )
    return summarise(proposal, people=network.n, k=brief.k, basis=basis, sites=bool(sites))
