"""A run is a request with the job that answers it: a proposal, an analysis or a seeding."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _

from solver.errors import InputError
from solver.work import Progress
from surveyplan import jobs
from surveyplan.models import Job, Study
from surveyplan.models.analysis import Analysis
from surveyplan.models.runs import Run
from surveyplan.models.seeding import SeedingRun
from surveyplan.studies.audit import audit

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
        raise InputError(_("There are no results yet: the work has not finished."))
    return result
