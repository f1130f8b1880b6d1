"""A worker process: Celery runs the jobs, and a thread beside it looks after the job table."""

import logging
import os
import threading
import time
from typing import Any

from celery import signals
from django.conf import settings
from django.db import Error, connection

from surveyplan.areas import modules_named
from surveyplan.celery import app
from surveyplan.jobs import broker
from surveyplan.jobs.running import recover, run_if_queued
from surveyplan.models.jobs import Job

log = logging.getLogger(__name__)

POLL_SECONDS = 0.2
RECOVER_SECONDS = 2

_busy = threading.Event()


def work() -> None:
    """Run jobs, one at a time, until told to stop. The solver's threads use every core."""
    # Requests come first when both want the processor.
    os.nice(10)
    app.Worker(
        pool="solo",
        concurrency=1,
        hostname=f"surveyplan-{os.getpid()}",
        quiet=True,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    ).start()


@app.task(name="surveyplan.run_job")
def run_job(job_id: str) -> None:
    _busy.set()
    try:
        run_if_queued(job_id)
    finally:
        _busy.clear()


@signals.worker_process_init.connect
def start_keeper(**_: Any) -> None:
    modules_named("tasks")
    threading.Thread(target=_keep, name="keeper", daemon=True).start()


def _keep() -> None:
    log.info("worker ready")
    recovered_at = 0.0
    while True:
        time.sleep(POLL_SECONDS)
        try:
            if time.monotonic() - recovered_at > RECOVER_SECONDS:
                recovered_at = time.monotonic()
                recover()
            if not settings.CELERY_BROKER_URL and not _busy.is_set():
                queued = Job.objects.filter(status=Job.Status.QUEUED).order_by("created_at")
                if job_id := queued.values_list("pk", flat=True).first():
                    broker.send(job_id)
        except Error as error:
            log.warning("database unreachable", extra={"fields": {"error": type(error).__name__}})
            connection.close()
            time.sleep(RECOVER_SECONDS)
