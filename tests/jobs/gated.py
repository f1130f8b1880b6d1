"""Jobs that wait for a file to appear, so that a test decides when they end.

This is also the settings module of the servers and workers that are to run them.
"""

import os
import time
from dataclasses import asdict
from pathlib import Path
from unittest.mock import patch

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
    return int(numbers.sum()) * factor


def fan_out(job, progress):
    import numpy as np

    from surveyplan import jobs

    numbers = np.arange(100_000)
    parts = [(job.params["folder"], numbers, factor) for factor in range(6)]
    return {"sums": jobs.mapper(job)(gated_sum, parts)}


def once_two_are_here(part):
    folder, function, inner = part
    Path(folder, f"{os.getpid()}.{function.__name__}").touch()
    while len(list(Path(folder).glob(f"*.{function.__name__}"))) < 2:
        time.sleep(0.02)
    return function(inner)


def solve(mapper):
    """A rehearsal and a sampling job, with parts small enough that there are several."""
    from solver import choose_seeds
    from solver.survey.rehearsal import rehearse
    from tests.field import village

    rehearsal = rehearse(village(), 2, 0.2, 10, repeats=4, cascades=100, mapper=mapper)
    with patch("solver.sampling.collection._MAPPER_WORK", 20_000):
        seeding = choose_seeds(village(), 3, 0.2, samples=30_000, mapper=mapper)
    runs = [asdict(run) for run in rehearsal.runs]
    return {"runs": runs, "seeds": list(seeding.seeds), "spread": seeding.spread}


def solve_together(job, progress):
    from surveyplan import jobs

    def mapper(function, parts):
        parts = [(job.params["folder"], function, part) for part in parts]
        return jobs.mapper(job)(once_two_are_here, parts)

    return solve(mapper)


class Handlers(AppConfig):
    name = "tests.jobs.gated"
    path = str(Path(__file__).parent)

    def ready(self):
        from surveyplan import jobs

        for function in (wait_at_gate, fan_out, solve_together):
            jobs.handler(function.__name__)(function)
