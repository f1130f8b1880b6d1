"""The job of a seeding run."""

import time
from collections.abc import Callable
from typing import Any

from solver import choose_seeds
from solver.work import Progress
from surveyplan import jobs
from surveyplan.models import Job
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_network import service
from surveyplan.seeds.from_network.population import Population
from surveyplan.seeds.from_network.results import as_result

RESULT_VERSION = 1
_SECONDS_BETWEEN_LOOKS = 0.25


@jobs.handler("seeding")
def choose(job: Job, progress: Progress) -> dict[str, Any]:
    run = SeedingRun.objects.get(job=job)
    progress(0, "Reading the network")
    population = Population(run.study)
    network = population.network(run.reference)
    inputs = {name: run.inputs[name] for name in service.FILE_OPTIONS if name in run.inputs}
    options = population.options(run.settings | inputs)
    if run.reference is None:
        options["p"] = 0
    if run.constraints:
        options["constraints"] = population.constraints(Limits(**run.constraints))
    if service.can_stop_early(run):
        options["stop"] = _stop_signal(run)
    began = time.perf_counter()
    with service.without_flags():
        seeding = choose_seeds(
            network, run.k, method=run.method, progress=progress, mapper=jobs.mapper(job), **options
        )
    return {"version": RESULT_VERSION} | as_result(
        seeding,
        method=run.method,
        people=network.n,
        seconds=time.perf_counter() - began,
        constraints=options.get("constraints"),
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
