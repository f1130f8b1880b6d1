"""What a Celery worker loads: the task of a job, and a thread that looks after the job table."""

import threading
from typing import Any

from celery import signals

from surveyplan.areas import modules_named
from surveyplan.celery import app
from surveyplan.jobs.running import run_if_queued
from surveyplan.jobs.worker import watch_jobs


@app.task(name="surveyplan.run_job")
def run_job(job_id: str) -> None:
    run_if_queued(job_id)


@signals.worker_process_init.connect
def start_watching(**_: Any) -> None:
    # Before the first task, so that two threads do not import the same modules.
    modules_named("tasks")
    threading.Thread(target=watch_jobs, args=[threading.Event()], daemon=True).start()
