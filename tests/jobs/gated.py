"""Jobs that wait for a file to appear, so that a test decides when they end.

This is also the settings module of the servers and workers that are to run them.
"""

import os
import time
from pathlib import Path

from django.apps import AppConfig

from surveyplan.settings import *  # noqa: F403
from surveyplan.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.jobs.gated.Handlers"]


def wait_at_gate(job, progress):
    while not Path(job.params["gate"]).exists():
        progress(0.5, "At the gate")
        time.sleep(0.02)
    return {"pid": os.getpid()}


def gated_sum(part):
    """Signs in with its process id, and waits until the test lets everyone go on."""
    folder, numbers, factor = part
    Path(folder, f"{os.getpid()}.here").touch()
    while not Path(folder, "go").exists():
        time.sleep(0.02)
    return int(numbers.sum()) * factor, os.getpid()


def fan_out(job, progress):
    import numpy as np

    from surveyplan import jobs

    numbers = np.arange(100_000)
    parts = [(job.params["folder"], numbers, factor) for factor in range(6)]
    sums, pids = zip(*jobs.mapper(job)(gated_sum, parts), strict=True)
    return {"sums": sums, "pids": pids}


class Handlers(AppConfig):
    name = "tests.jobs.gated"
    path = str(Path(__file__).parent)

    def ready(self):
        from surveyplan import jobs

        for function in (wait_at_gate, fan_out):
            jobs.handler(function.__name__)(function)
