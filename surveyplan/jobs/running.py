"""A job's life: started, taken by one worker, and ended exactly once."""

import json
import logging
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from solver.errors import InputError
from solver.work import Progress, no_progress
from surveyplan.jobs.handlers import handler_for
from surveyplan.models.jobs import Job

if TYPE_CHECKING:
    from django.contrib.auth.models import User

    from surveyplan.models.studies import Study

log = logging.getLogger(__name__)


class Cancelled(Exception):
    """Raised through a handler whose job is no longer its to finish."""


def start(
    kind: str, *, study: "Study | None" = None, user: "User | None" = None, **params: Any
) -> Job:
    """Queue a job. Workers hear of it once the caller's transaction commits."""
    job = Job.objects.create(kind=kind, study=study, created_by=user, params=params)
    if settings.JOBS_RUN_INLINE:
        transaction.on_commit(lambda: run_now(job))
    return job


def cancel(job: Job) -> None:
    """Stop a job at its next report of progress. One that has ended stays as it is."""
    Job.objects.filter(pk=job.pk, status__in=Job.OPEN).update(
        status=Job.Status.CANCELLED, finished_at=timezone.now()
    )
    job.refresh_from_db()


def run_now(job: Job, watch: Progress = no_progress) -> Job:
    """Run a queued job in this process, and return it once it has ended."""
    Job.objects.filter(pk=job.pk, status="queued").update(
        status="running", attempts=F("attempts") + 1
    )
    job.refresh_from_db()
    if job.finished:
        return job
    try:
        job.result = json.loads(json.dumps(handler_for(job.kind)(job, watch)))
        job.status, job.progress = "done", 1
    except InputError as error:
        job.status, job.error = "failed", str(error)
    job.finished_at = timezone.now()
    job.save()
    return job
