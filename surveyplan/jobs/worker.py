"""A worker process. With a broker Celery hands it jobs; without one it watches the job table."""

import logging
import os
import signal
import threading
import time
from contextlib import suppress

import psutil
from django.conf import settings
from django.db import Error, connection

from surveyplan.areas import modules_named
from surveyplan.jobs import broker
from surveyplan.jobs.running import recover, run_if_queued
from surveyplan.models.jobs import Job

log = logging.getLogger(__name__)

POLL_SECONDS = 0.2
RECOVER_SECONDS = 2


def work(*, supervised: bool = False) -> None:
    """Run jobs, one at a time, until told to stop. The solver's threads use every core.

    A signal lets the job finish first, unless `supervised`: a supervisor does not wait for that.
    """
    modules_named("tasks")
    # Requests come first when both want the processor.
    with suppress(psutil.AccessDenied):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    if settings.CELERY_BROKER_URL:
        app = broker.celery_app()
        (app.WorkController if supervised else app.Worker)(
            pool="solo",
            concurrency=1,
            hostname=f"surveyplan-{os.getpid()}",
            quiet=True,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        ).start()
    else:
        watch_jobs(threading.Event() if supervised else stop_request())


def watch_jobs(stopping: threading.Event) -> None:
    """Queue again what was abandoned, and run what is queued unless a broker hands that out."""
    log.info("worker ready")
    queued = Job.objects.filter(status=Job.Status.QUEUED).order_by("created_at")
    recovered_at = 0.0
    while not stopping.is_set():
        try:
            if time.monotonic() - recovered_at > RECOVER_SECONDS:
                recovered_at = time.monotonic()
                recover()
            if not settings.CELERY_BROKER_URL and (job := queued.only("pk").first()):
                run_if_queued(job.pk)
            else:
                time.sleep(POLL_SECONDS)
        except Error as error:
            log.warning("database unreachable", extra={"fields": {"error": type(error).__name__}})
            connection.close()
            time.sleep(RECOVER_SECONDS)


def stop_request() -> threading.Event:
    """Set by Ctrl-C, or by whatever else asks a process to stop here. Ctrl-C twice ends it.

    Poll it between sleeps: on Windows, Ctrl-C does not interrupt waiting for an event.
    """
    stopping = threading.Event()

    def ask(number: int, _: object) -> None:
        stopping.set()
        if number == signal.SIGINT:
            signal.signal(number, signal.SIG_DFL)

    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        number = getattr(signal, name, None)
        # Ignoring SIGHUP is how nohup keeps a server running after its terminal has closed.
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, ask)
    return stopping
