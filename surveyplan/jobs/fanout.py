"""Sharing the parts of one job among workers."""

from solver.work import Mapper, map_here
from surveyplan.models.jobs import Job


def mapper(job: Job) -> Mapper:
    """The `Mapper` for a job's handler to give to the solver."""
    return map_here
