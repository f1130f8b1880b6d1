"""A run is a request with the job that answers it: a proposal, an analysis or a seeding."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from solver.errors import InputError
from solver.work import Progress
from surveyplan import jobs
from surveyplan.models import Job, Person, Role, Study
from surveyplan.models.analysis import Analysis
from surveyplan.models.runs import Run
from surveyplan.models.seeding import SeedingRun
from surveyplan.studies.audit import audit
from surveyplan.studies.roster import people_by_id

RESULT_VERSION = 1
Solve = Callable[[Any, Progress], dict[str, Any]]


@dataclass(frozen=True)
class Runs:
    """All runs of one kind. With no `table`, a run is its own job, and the request its params."""

    kind: str
    #: What addresses and audit entries call one.
    noun: str
    table: Any

    def of(self, study: Study) -> QuerySet[Any]:
        """Newest first, without their inputs and results, which can be large."""
        if self.table is None:
            return study.jobs.filter(kind=self.kind).defer("params", "result")
        rows = self.table.objects.filter(study=study)
        return rows.select_related("job").defer("inputs", "job__result")

    def find(self, study: Study, run_id: UUID) -> Any:
        run = self.of(study).filter(pk=run_id).first()
        if run is None:
            raise Http404(f"There is no such {self.noun}.")
        # This is the instance that knows the reader's role.
        run.study = study
        return run

    @transaction.atomic
    def start(self, study: Study, by: User | None, noted: dict[str, Any], **fields: Any) -> Any:
        """Queue a run with these fields, and put `noted` in the audit log."""
        run: Any = jobs.start(self.kind, study=study, user=by, **({} if self.table else fields))
        if self.table:
            run = self.table.objects.create(study=study, job=run, **fields)
        self.audit(run, by, "start", **noted)
        return run

    def audit(self, run: Any, by: User | None, action: str, **noted: Any) -> None:
        audit(run.study, by, f"{self.kind}.{action}", **{self.noun: str(run.pk)}, **noted)

    def handler(self, solve: Solve) -> Solve:
        """Register the function that gives a run's result, which is a stored format."""

        @jobs.handler(self.kind)
        def handle(job: Job, progress: Progress) -> dict[str, Any]:
            # Reached through `job`, so that `run.job` is this attempt of it.
            run = getattr(job, self.table.job.field.related_query_name()) if self.table else job
            return {"version": RESULT_VERSION} | solve(run, progress)

        return solve


PROPOSALS = Runs("proposal", "proposal", None)
ANALYSES = Runs("analysis", "analysis", Analysis)
SEEDINGS = Runs("seeding", "run", SeedingRun)


def job_of(run: Run | Job) -> Job:
    return run if isinstance(run, Job) else run.job


def result_of(run: Run | Job) -> dict[str, Any]:
    if (result := job_of(run).result) is None:
        raise InputError("That has no results: it has not finished.")
    return result


@dataclass(frozen=True)
class Seed:
    rank: int
    person: Person
    stand_in: Person | None


def named_seeds(study: Study, seeds: Sequence[str], stand_ins: Sequence[Any] = ()) -> list[Seed]:
    """A planner, for whom `study` was fetched, is not told the stand-ins' names."""
    people = people_by_id(study, [*seeds, *filter(None, stand_ins)])
    for who in filter(None, stand_ins if study.role == Role.PLANNER else ()):
        people[who].name = ""
    pairs = enumerate(zip_longest(seeds, stand_ins), 1)
    return [Seed(rank, people[who], people.get(other)) for rank, (who, other) in pairs]
