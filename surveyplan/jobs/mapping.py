"""Where the parts of a job are done."""

from functools import partial

from django.conf import settings

from solver.work import Mapper, map_here
from surveyplan.models.jobs import Job


def mapper(job: Job) -> Mapper:
    """The `Mapper` for a job's handler to give to the solver."""
    if not settings.CELERY_BROKER_URL.startswith("redis"):
        # There is one machine, and the solver's own threads already fill it.
        return map_here
    # Only now, as it loads Celery: see broker.py.
    from surveyplan.jobs.parts import map_across_workers

    return partial(map_across_workers, job)
