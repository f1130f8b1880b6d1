"""A job's life: started, taken by one worker at a time, and ended once."""

import logging
import time
from contextlib import nullcontext
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.work import Progress, no_progress
from surveyplan.errors import is_outage
from surveyplan.jobs import broker
from surveyplan.jobs.handlers import handler_for
from surveyplan.jobs.liveness import has_exited, heartbeat, silence_limit, this_worker
from surveyplan.models.jobs import Job
from surveyplan.models.studies import Study

log = logging.getLogger(__name__)

#: A job that kills its worker, say by using all memory, must not go round for ever.
MAX_CRASHES = 3

NO_BROKER = gettext_noop("Waiting: the job queue cannot be reached. This starts once it is back.")


class Cancelled(Exception):
    """Raised through a handler whose job is no longer its to finish."""


def start(kind: str, *, study: Study | None = None, user: User | None = None, **params: Any) -> Job:
    """Queue a job. Workers hear of it once the caller's transaction commits."""
    job = Job.objects.create(kind=kind, study=study, created_by=user, params=params)
    if settings.JOBS_RUN_INLINE:
        transaction.on_commit(lambda: run_now(job))
    elif settings.CELERY_BROKER_URL:
        transaction.on_commit(lambda: _announce(job.pk), robust=True)
    return job


def cancel(job: Job) -> None:
    """Stop a job at its next report of progress. One that has ended stays as it is."""
    _end(Job.objects.filter(pk=job.pk, status__in=Job.OPEN), Job.Status.CANCELLED)
    job.refresh_from_db()


def run_now(job: Job, watch: Progress = no_progress) -> Job:
    """Run a job in this process, or wait for the worker that was quicker. Returns it ended."""
    try:
        while True:
            run_if_queued(job.pk, watch)
            job.refresh_from_db()
            if job.finished:
                return job
            watch(job.progress, job.message)
            time.sleep(0.2)
            recover()
    except KeyboardInterrupt:
        cancel(job)
        raise


def run_if_queued(job_id: UUID | str, watch: Progress = no_progress) -> None:
    """Take the job and run it. Of several workers that try, one succeeds."""
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    job = queued.first()
    if job is None:
        return
    now = timezone.now()
    if queued.filter(attempts=job.attempts).update(
        status=Job.Status.RUNNING,
        attempts=job.attempts + 1,
        worker=this_worker(),
        message="",
        started_at=now,
        seen_at=now,
    ):
        job.refresh_from_db()
        Attempt(job, watch).run()


class Attempt:
    """One worker's go at a job. Once the job is cancelled or retaken, it can write nothing."""

    def __init__(self, job: Job, watch: Progress) -> None:
        self.job = job
        self.watch = watch
        self.share, self.message = 0.0, ""
        self.wanted = True
        # Another thread would not see a job whose transaction is still open.
        self.beats_itself = connection.in_atomic_block

    def progress(self, share: float, message: str) -> None:
        self.share, self.message = min(max(0.0, float(share)), 1.0), message
        if self.beats_itself:
            self.beat()
        if not self.wanted:
            raise Cancelled
        self.watch(self.share, message)

    def beat(self) -> None:
        fields = {"progress": self.share, "message": self.message, "seen_at": timezone.now()}
        self.wanted = bool(self.job.this_attempt().update(**fields))

    def run(self) -> None:
        began, row = time.monotonic(), self.job.this_attempt()
        fields = {"job": str(self.job.pk), "kind": self.job.kind}
        try:
            with nullcontext() if self.beats_itself else heartbeat(self.beat):
                result = handler_for(self.job.kind)(self.job, self.progress)
            _end(row, Job.Status.DONE, result=result, progress=1)
        except Cancelled:
            pass
        except InputError as error:
            _end(row, Job.Status.FAILED, error=str(error))
        except MemoryError:
            _end(
                row,
                Job.Status.FAILED,
                error=gettext_noop("This needs more memory than the server has free."),
            )
        except Exception as error:
            log.exception("job failed", extra={"fields": fields})
            if is_outage(error):
                # Left as running and silent, so that `recover` queues it again.
                return
            words = gettext_noop("Something went wrong. The server's log has it under job {id}.")
            _end(row, Job.Status.FAILED, error=words.format(id=self.job.pk))
        log.info("job ended", extra={"fields": fields | {"s": round(time.monotonic() - began, 2)}})


@transaction.atomic
def _end(rows: QuerySet[Job], status: Job.Status, **fields: Any) -> None:
    rows.update(status=status, message="", finished_at=timezone.now(), **fields)


def recover(*, crashed: bool = True) -> None:
    """Queue again the jobs whose worker is gone, and repeat messages that the broker lost.

    Any process may call this at any time. `crashed` is false after stopping workers on purpose.
    """
    limit = silence_limit()
    broker_is_up = bool(settings.CELERY_BROKER_URL)
    for job in Job.objects.filter(status__in=Job.OPEN).defer("params").order_by("created_at"):
        due = job.seen_at is None or job.seen_at < limit
        if job.status == Job.Status.RUNNING:
            due = (due or has_exited(job.worker)) and _take_back(job, crashed)
        if due and broker_is_up:
            broker_is_up = _announce(job.pk)


def _take_back(job: Job, crashed: bool) -> bool:
    """Returns whether the job is queued again."""
    unchanged = job.this_attempt().filter(seen_at=job.seen_at)
    if crashed:
        log.warning("job lost its worker", extra={"fields": {"job": str(job.pk)}})
    if crashed and job.crashes + 1 >= MAX_CRASHES:
        words = gettext_noop(
            "This was interrupted {n} times. The server may be short of memory or disk space."
        )
        _end(unchanged, Job.Status.FAILED, error=words.format(n=MAX_CRASHES))
        return False
    return bool(
        unchanged.update(
            status=Job.Status.QUEUED,
            crashes=F("crashes") + int(crashed),
            progress=0,
            message=gettext_noop("Interrupted. Waiting to start again."),
            seen_at=None,
        )
    )


def _announce(job_id: UUID) -> bool:
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    sent = broker.send(job_id)
    if sent:
        queued.update(seen_at=timezone.now(), message="")
    else:
        queued.update(message=NO_BROKER)
    return sent
