"""The job of a seeding run."""

import time
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_noop

from solver import Constraints, choose_seeds
from solver.work import Progress
from surveyplan import jobs
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_network import service
from surveyplan.seeds.from_network.results import as_result
from surveyplan.seeds.runs import SEEDINGS
from surveyplan.studies.identity.people import among_current_people
from surveyplan.studies.reference import load_reference
from surveyplan.studies.roster import current_people

_SECONDS_BETWEEN_LOOKS = 0.25


@SEEDINGS.handler
def choose(run: SeedingRun, progress: Progress) -> dict[str, Any]:
    progress(0, gettext_noop("Reading the network"))
    inputs = {name: run.inputs[name] for name in service.FILE_OPTIONS if name in run.inputs}
    options = service.options_now(run.study, run.settings | inputs)
    if run.reference is None:
        network, options["p"] = service.without_ties(run.study), 0
    else:
        network = among_current_people(run.study, load_reference(run.reference))
    if run.constraints:
        options["constraints"] = _constraints(run)
    if service.can_stop_early(run):
        options["stop"] = _stop_signal(run)
    began = time.perf_counter()
    with service.flags_left_out():
        seeding = choose_seeds(
            network,
            run.k,
            method=run.method,
            progress=progress,
            mapper=jobs.mapper(run.job),
            **options,
        )
    return as_result(
        seeding,
        method=run.method,
        people=network.n,
        seconds=time.perf_counter() - began,
        constraints=options.get("constraints"),
    )


def _constraints(run: SeedingRun) -> Constraints:
    limits = Limits(**run.constraints).now(run.study)
    people = current_people(run.study).order_by("number")
    ids, numbers, sites = zip(*people.values_list("roster_id", "number", "site"), strict=True)
    weights = limits.weights(run.study)
    return limits.constraints(
        {who: who for who in ids}, list(sites), weights and [weights[number] for number in numbers]
    )


def _stop_signal(run: SeedingRun) -> Callable[[], bool]:
    looked = float("-inf")

    def requested() -> bool:
        nonlocal looked
        if time.monotonic() - looked < _SECONDS_BETWEEN_LOOKS:
            return False
        looked = time.monotonic()
        return SeedingRun.objects.filter(pk=run.pk, stop_requested=True).exists()

    return requested
